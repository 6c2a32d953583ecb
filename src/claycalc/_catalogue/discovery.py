"""Load the modules that declare functions, so that a new one needs no list edited."""

import functools
import importlib
import pkgutil
from typing import Any

from claycalc._catalogue.describe import docstring, signature
from claycalc._catalogue.entry import entries


@functools.cache
def public_names(package: str) -> dict[str, Any]:
    """The catalogue's functions so far, and whatever the package's modules name in `__all__`."""
    public: dict[str, Any] = {}
    for found in pkgutil.iter_modules(importlib.import_module(package).__path__, f"{package}."):
        module = importlib.import_module(found.name)
        public |= {name: getattr(module, name) for name in getattr(module, "__all__", ())}
    return public | {entry.name: entry.function for entry in entries()}


def with_help(name: str, public: Any) -> Any:
    """A function of the catalogue gets its full help only when asked for, to keep imports quick."""
    for entry in entries():
        if entry.name == name:
            public.__doc__, public.__signature__ = docstring(entry), signature(entry)
    return public
