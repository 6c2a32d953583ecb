"""The extension for LibreOffice Calc.

LibreOffice's own Python has no NumPy. `_component`, `_documents` and `_link` are copied into the
extension and run there, so they keep to the standard library of Python 3.9. They pass all the work
to `_worker`, which runs on claycalc's Python.
"""
