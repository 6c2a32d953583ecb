"""pywin32's view of pyOpenVBA's Excel, so that the real xlwings can drive it.

Every member, its spelling, its arguments and whether it can be set are held to Excel's type
library, as pyvbaanalysis ships it. What pyOpenVBA does not model is recorded by `Recorded`.
"""

import contextlib
import functools
import importlib.metadata
import json
import re
from collections import Counter

from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter._intrinsics import INTRINSICS
from pyopenvba.interpreter._objects import VBAObject
from pyopenvba.interpreter._values import (
    EMPTY,
    MISSING,
    NOTHING,
    NULL,
    VBAArray,
    VBADate,
    VBAErrorValue,
    VBAInt,
    error,
)

from tests.support import xlwings_server
from tests.support.xlwings_server import ComError, Wrapped, com_error_value

CALLS = Counter()  # of each member, across the process boundary
STEPS = Counter()  # and by name from VBA, inside Excel
_counters = [CALLS]
_INDEXED_PROPERTIES = {"Range", "End"}  # pywin32 makes methods of these


def before_call(kind):
    """Tests replace this, to see or refuse a call such as "Range.Formula =" or "Range.Copy"."""


def _count(target, member):
    _counters[-1][member.removesuffix(" =")] += 1
    before_call(f"{target.type_name}.{member}")


@functools.cache
def type_library():
    package = importlib.metadata.distribution("pyvbaanalysis")  # importing it takes seconds
    return json.loads(package.locate_file("pyvbaanalysis/data/excel_host_model.json").read_bytes())


@functools.cache
def _library():
    return {
        name: {each["name"]: each for each in entry["members"]}
        for name, entry in type_library()["types"].items()
    }


def declared(type_name, name):
    """The type library's entry. Early-bound pywin32 minds the case."""
    members = _library().get(f"Excel.{type_name}") or _library()[f"Office.{type_name}"]
    if name not in members:
        raise AttributeError(f"{type_name} has no member {name}")
    return members[name]


def _check_settable(type_name, name):
    assert declared(type_name, name).get("access") == "read/write", f"{type_name}.{name}"


def parameters(entry):
    """Whether each of a method's parameters is optional, by name."""
    signature = entry.get("signature", "()")
    inside = signature[signature.index("(") + 1 : signature.rindex(")")]
    return {name: bool(bracket) for bracket, name in re.findall(r"(?:^|, )(\[?)(\w+)", inside)}


def _bound(entry, args, kwargs):
    """A method's arguments by name."""
    names = parameters(entry)
    assert len(args) <= len(names) and set(kwargs) <= set(names), entry["signature"]
    given = dict(zip(names, args, strict=False)) | kwargs
    assert all(optional or name in given for name, optional in names.items()), entry["signature"]
    return given


def _without_gaps(entry, args, kwargs):
    """Late-bound pywin32 would drop what follows a skipped argument."""
    given = _bound(entry, args, kwargs)
    assert given.keys() == _bound(entry, list(given), {}).keys(), entry["signature"]
    return given


def to_python(value):
    """A VBA value as pywin32 delivers it."""
    if isinstance(value, VBAArray):
        items = [to_python(item) for item in value.items]
        if value.dimensions == 1:
            return tuple(items)
        height = value.bounds[0][1] - value.bounds[0][0] + 1
        return tuple(tuple(items[row::height]) for row in range(height))
    if isinstance(value, VBAErrorValue):
        return com_error_value(value.number)
    if isinstance(value, _Opaque):
        return value.wrapped
    if isinstance(value, _RecordedInVba):
        return value.recorded
    if isinstance(value, VBAObject):
        return Com(value)
    if isinstance(value, VBADate):
        return value.to_datetime()
    if value is MISSING:
        return xlwings_server.MISSING
    if value is EMPTY or value is NOTHING or value is NULL:
        return None
    return int(value) if isinstance(value, VBAInt) else value


def to_vba(value):
    """A Python value as pywin32 sends it. It knows no NumPy types."""
    if isinstance(value, list | tuple):
        if not (value and isinstance(value[0], list | tuple)):
            return VBAArray([(0, len(value) - 1)], items=[to_vba(item) for item in value])
        items = [to_vba(item) for column in zip(*value, strict=True) for item in column]
        return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=items)
    if isinstance(value, Com):
        return value.vba
    if isinstance(value, Recorded):
        return _RecordedInVba(value)
    if isinstance(value, Wrapped):
        return _Opaque(value)
    if value is None:
        return NULL
    assert type(value) in (bool, int, float, str), f"COM cannot carry {value!r}"
    return VBAInt(value, "Long") if type(value) is int else value


class _Opaque(VBAObject):
    def __init__(self, wrapped):
        self.wrapped = wrapped


class _RecordedInVba(VBAObject):
    def __init__(self, recorded):
        self.recorded = recorded

    def vba_get(self, name, args=(), named=None):
        with _inside_excel():
            found = self.recorded if name == "Item" else getattr(self.recorded, name)
            return to_vba(found(*map(to_python, args)) if args else found)

    def vba_set(self, name, value, *_, **__):
        with _inside_excel():
            setattr(self.recorded, name, to_python(value))


@contextlib.contextmanager
def _inside_excel():
    _counters.append(STEPS)
    try:
        yield
    except ComError as refusal:
        raise error(1004, str(refusal)) from None
    finally:
        _counters.pop()


def _call_by_name(interpreter, args, named):
    """VBA's CallByName, held to the type library like a call from Python."""
    target, name, call_type, *given = map(to_python, args)
    is_method = declared(target.type_name, name)["kind"] == "method"
    assert is_method == (call_type == 1), f"{target.type_name}.{name}"
    with _inside_excel():
        if call_type == 4:
            setattr(target, name, *given)
            return EMPTY
        found = getattr(target, name)
        return to_vba(found(*given) if is_method else found)


INTRINSICS["callbyname"] = _call_by_name


class Com:
    """One of pyOpenVBA's objects. `ADDITIONS` supplies members that it lacks."""

    ADDITIONS = {}  # noqa: RUF012  (type, member) -> function of the object and the arguments

    def __init__(self, vba):
        vars(self).update(vba=vba, type_name=vba.vba_type_name)

    def __getattr__(self, name):
        entry = declared(self.type_name, name)
        _count(self, name)
        addition = self.ADDITIONS.get((self.type_name, name))
        if entry["kind"] == "method":
            if addition:
                return lambda *args, **kwargs: addition(self, **_bound(entry, args, kwargs))
            return lambda *args, **kwargs: self._get(
                name, args, _bound(entry, args, kwargs) and kwargs
            )
        if name in _INDEXED_PROPERTIES:
            return lambda *args: self._get(name, args, {})
        return addition(self) if addition else self._get(name, (), {})

    def __setattr__(self, name, value):
        _check_settable(self.type_name, name)
        _count(self, f"{name} =")
        if name == "Formula":
            assert not self.vba.sheet.FilterMode(), "Excel would misplace these values"
        with _as_com_error():
            self.vba.vba_set(name, to_vba(value))

    def __call__(self, *args):
        _count(self, "Item")
        return self._get("Item", args, {})

    def __iter__(self):
        for item in self.vba.vba_iterate():
            _count(self, "Next")
            yield to_python(item)

    def _get(self, name, args, kwargs):
        positional = [MISSING if each is None else to_vba(each) for each in args]
        named = {key: to_vba(each) for key, each in kwargs.items() if each is not None}
        with _as_com_error():
            return to_python(self.vba.vba_get(name, positional, named))


@contextlib.contextmanager
def _as_com_error():
    try:
        yield
    except VBARuntimeError as refusal:
        raise ComError(
            -2147352567, "Exception occurred.", (0, "Excel", str(refusal)), None
        ) from None


class Recorded:
    """An object that only remembers what was set. Subclasses give the methods that matter."""

    def __init__(self, type_name, **values):
        vars(self).update(type_name=type_name, values=values)

    def __getattr__(self, name):
        entry = declared(self.type_name, name)
        _count(self, name)
        if entry["kind"] == "method":
            method = getattr(type(self), f"do_{name}", lambda *_, **__: None)
            return lambda *args, **kwargs: method(self, **_without_gaps(entry, args, kwargs))
        if name not in self.values:
            self.values[name] = Recorded(entry["returns"].partition(".")[2])
        return self.values[name]

    def __setattr__(self, name, value):
        _check_settable(self.type_name, name)
        _count(self, f"{name} =")
        to_vba(value)
        self.values[name] = value
