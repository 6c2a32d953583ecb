"""Turn a catalogue entry into a function that xlwings' server can call."""

import inspect
from collections.abc import Callable
from typing import Any

import xlwings as xw
from xlwings.conversion import Accessor, Ensure2DStage, Pipeline

from claycalc._catalogue import Entry
from claycalc_udfs._cells import OMITTED
from claycalc_udfs._evaluate import answer
from claycalc_udfs._signature import arguments, description


class _Unconverted(Accessor):  # type: ignore[misc]
    """Skips xlwings' own cleaning of each element, which costs more than the calculation."""

    @classmethod
    def writer(cls, options: Any) -> Any:
        return Pipeline([Ensure2DStage()])


def udf(entry: Entry) -> Callable[..., Any]:
    """The entry's UDF."""
    wizard = arguments(entry)
    signature = inspect.Signature(
        [
            inspect.Parameter(
                name,
                inspect.Parameter.POSITIONAL_OR_KEYWORD,
                default=inspect.Parameter.empty if required else OMITTED,
            )
            for name, _, required in wizard
        ]
    )

    def function(*args: Any, **kwargs: Any) -> Any:
        given = signature.bind(*args, **kwargs)
        given.apply_defaults()
        return answer(entry, given.args)

    function.__name__ = function.__qualname__ = entry.name
    function.__doc__ = description(entry)
    function.__signature__ = signature  # type: ignore[attr-defined]
    xw.func(function, category="Clay")
    xw.ret(_Unconverted)(function)
    for argument in wizard:
        # Raw, because xlwings would turn an error cell into a blank.
        xw.arg(argument.name, "raw", doc=argument.help)(function)
    return function
