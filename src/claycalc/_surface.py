"""The public names that know no template. Importing this module completes the catalogue."""

from claycalc import _formulas, _functions
from claycalc._catalogue import entries, find
from claycalc._catalogue.discovery import public_names
from claycalc._files import public as files

__all__ = ["CALCULATING", "entries", "find"]

CALCULATING = public_names(_formulas.__name__) | public_names(_functions.__name__)
CALCULATING |= {name: getattr(files, name) for name in files.__all__}
