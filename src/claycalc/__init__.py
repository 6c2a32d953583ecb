"""Compressibility, settlement and consolidation of clay.

`claycalc.list()` names the functions that are also `CLAY_NAME` in a worksheet, and `help` on one
gives its equation and source. For layered ground, build a `SettlementCase` and pass it to
`design_settlement`. Units are % for water contents and limits, kPa, kN/m³, m, m/s, m²/MN, m²/yr and
years; in the laboratory, mm and minutes.
"""

import importlib as _importlib
import typing as _typing

from claycalc._errors import ExtrapolationWarning as ExtrapolationWarning
from claycalc._errors import InputError as InputError
from claycalc._errors import ResultWarning as ResultWarning
from claycalc._version import __version__ as __version__


def __getattr__(name: str) -> _typing.Any:
    """Load the catalogue when a name is first asked for; the installer runs without NumPy."""
    if name == "__all__":
        public = _importlib.import_module("claycalc._public").PUBLIC
        # `from claycalc import *` must not replace Python's own `list`.
        return sorted({*public, "ExtrapolationWarning", "InputError", "ResultWarning"} - {"list"})
    if not name.startswith("_"):
        discovery = _importlib.import_module("claycalc._catalogue.discovery")
        # The closed forms first: most callers need no more, and they load in a third of the time.
        public = discovery.public_names("claycalc._formulas")
        if name not in public:
            public = _importlib.import_module("claycalc._public").PUBLIC
        if name in public:
            globals()[name] = discovery.with_help(name, public[name])
            return globals()[name]
    raise AttributeError(f"module 'claycalc' has no attribute {name!r}")


def __dir__() -> _typing.Iterable[str]:
    return [*__getattr__("__all__"), "list", "__version__"]
