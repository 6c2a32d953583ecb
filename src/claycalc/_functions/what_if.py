"""What-if tables and tornado rankings of any function or case, and solving a case backwards."""

import itertools
import numbers
import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from claycalc._catalogue import InputTable, Kind, Quantity, Topic, find, procedure, sources
from claycalc._catalogue.coerce import is_blank, to_measure, to_option
from claycalc._errors import ExtrapolationWarning, InputError, ResultWarning, UnreadableError
from claycalc._functions.ground import OPTIONS_ARGUMENT, Options
from claycalc._functions.ground_tables import case_from_tables, key_of
from claycalc._functions.results import table_of
from claycalc._ground.model import SettlementCase
from claycalc._messages import Gravity, gravity_of
from claycalc._what_if import backwards
from claycalc._what_if.case import RESULT, RESULTS, CaseSubject
from claycalc._what_if.function import FunctionSubject
from claycalc._what_if.subject import Subject
from claycalc._what_if.table import WhatIfTable, tabulate, varied
from claycalc._what_if.target import (
    ALLOWED,
    DATE,
    DEGREE,
    FINAL_PRIMARY,
    MEANT,
    REMAINING,
    required,
    target_of,
)
from claycalc._what_if.tornado import CHANGE, DEFAULT_CHANGE, Span, every_span, rank, span_of

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["allowed_load", "drain_spacing_for", "surcharge_for"]

_TABLE = table_of("The first input down the side, any second along the top, and a column of notes")
_RANKING = table_of("Each input with its low and high, the results, and the swing; widest first")
_VARY = (
    "One or two columns, each an input's name above its values or above text like 20 to 200 in 10"
)
_RANGES = "A row for each input to rank: its name, low and high. If blank, every input"

_BACKWARDS = {
    **OPTIONS_ARGUMENT,
    **{each.name: each for each in (ALLOWED, DATE, DEGREE, MEANT, REMAINING)},
    "load": Quantity(
        "load", "load", "", "The load's name or number, if there are several", 1.0, kind=Kind.ANY
    ),
}

# Linear ground is quick to solve, and can be checked by hand.
_ONE_LAYER = {
    "layers": [["thickness", "unit_weight", "mv", "cv"], [6, 17, 0.5, 2]],
    "loads": [["pressure"], [80]],
}


def _any(name: str, meaning: str, example: Any) -> dict[str, Quantity]:
    return {name: Quantity(name, name, "", meaning, example, kind=Kind.ANY)}


_OF_FUNCTION = {
    **_any("subject", "A function's name, with or without CLAY_", "ncl_al_badran_2022"),
    "inputs": Quantity(
        "inputs",
        "inputs",
        "",
        "Two columns: the names and values of its arguments",
        [["stress", 200.0], ["liquid_limit", 60.0]],
        kind=Kind.PAIRS,
    ),
    "change": CHANGE,
    **_any("vary", _VARY, [["stress"], [100.0], [200.0]]),
    **_any("ranges", _RANGES, [["stress", 100.0, 300.0], ["liquid_limit", 50.0, 70.0]]),
}
_OF_GROUND = {
    **OPTIONS_ARGUMENT,
    "result": RESULT,
    "change": CHANGE,
    **_any("vary", _VARY, [["load", "layer 2 cc"], [40.0, 0.3], [80.0, 0.6]]),
    **_any("ranges", _RANGES, [["load", 60.0, 100.0], ["layer 2 cc", 0.3, 0.6]]),
}


@procedure(Topic.WHAT_IF, _TABLE, sources.CLAYCALC, quantities=_OF_FUNCTION)
def what_if(subject: Any, vary: Any, inputs: Options = None) -> "pd.DataFrame":
    """A table of any function against one or two of its inputs.

    In Python, `vary` may be a dict, and `subject` a function or a `SettlementCase`. The `inputs`
    of a case are `result` and `time`, as for `ground_what_if`.
    """
    return _table(_subject(subject, inputs or {}), vary)


@procedure(Topic.WHAT_IF, _RANKING, sources.CLAYCALC, quantities=_OF_FUNCTION)
def tornado(
    subject: Any, inputs: Options = None, ranges: Any = None, change: float = DEFAULT_CHANGE
) -> "pd.DataFrame":
    """The inputs of any function, ranked by how far each alone moves its result.

    In Python, `ranges` may be a dict of (low, high), and `subject` is as for `what_if`.
    """
    return _ranking(_subject(subject, inputs or {}), ranges, change)


@procedure(Topic.WHAT_IF, _TABLE, sources.CLAYCALC, quantities=_OF_GROUND)
def ground_what_if(
    layers: InputTable,
    loads: InputTable,
    water_depth: float,
    vary: Any,
    result: str = "settlement",
    time: float | None = None,
    options: Options = None,
) -> "pd.DataFrame":
    """A table of the settlement of layered ground, or of its rate, against one or two inputs.

    Inputs have names such as "layer 2 cc", "load 1 width", "drains spacing" and "time". The result
    "design" is the settlement to design for, and "settlement" the final primary one.
    """
    with case_from_tables(layers, loads, water_depth, options) as case:
        return _table(_case_subject(case, result, time), vary)


@procedure(Topic.WHAT_IF, _RANKING, sources.CLAYCALC, quantities=_OF_GROUND)
def ground_tornado(
    layers: InputTable,
    loads: InputTable,
    water_depth: float,
    ranges: Any = None,
    change: float = DEFAULT_CHANGE,
    result: str = "settlement",
    time: float | None = None,
    options: Options = None,
) -> "pd.DataFrame":
    """The inputs of layered ground, ranked by how far each alone moves its settlement or rate."""
    with case_from_tables(layers, loads, water_depth, options) as case:
        return _ranking(_case_subject(case, result, time), ranges, change)


def _subject(given: Any, inputs: Mapping[str, Any]) -> Subject:
    subject: Subject
    if isinstance(given, SettlementCase):
        inputs = dict(inputs)
        subject = CaseSubject(
            given, to_option(inputs.pop("result", "settlement"), RESULT, "result")
        )
    elif isinstance(name := getattr(given, "__name__", given), str):
        subject = FunctionSubject(find(name))
    else:
        raise UnreadableError("subject must be the name of a function, or a SettlementCase.")
    named = [subject.variable_and_unit(name) for name in inputs]
    for (variable, unit), value in zip(named, inputs.values(), strict=True):
        if sum(variable is each for each, _ in named) > 1:
            raise UnreadableError(f"inputs gives {variable.name} twice. Keep one.")
        subject.fix(variable, variable.measured(value, unit))
    return subject


def _case_subject(case: SettlementCase, result: str, time: float | None) -> Subject:
    dated = time is not None and RESULTS[result].dated
    return _subject(case, {"result": result} | ({"time": time} if dated else {}))


def _named(given: Any, *, by_column: bool) -> list[tuple[str, Any]]:
    """A mapping's items, or each row or column of a range as its first cell and the rest.

    There are none unless each has a name.
    """
    if isinstance(given, Mapping) or (by_column and hasattr(given, "items")):
        named = list(given.items())
    else:
        cells = np.array(given, dtype=object, ndmin=1)
        rows = cells.reshape(len(cells), -1) if cells.size else cells
        filled = (each for each in (rows.T if by_column else rows) if not all(map(is_blank, each)))
        named = [(each[0], each[1:]) for each in filled]
        heads = [str(each).strip().lower() for each in named[0][1]] if named else []
        if not by_column and heads == ["low", "high"]:
            del named[0]
    return named if all(isinstance(name, str) for name, _ in named) else []


def _table(subject: Subject, vary: Any) -> "pd.DataFrame":
    import pandas as pd

    if not (named := _named(vary, by_column=True)):
        raise UnreadableError("vary must have each input's name above its values.")
    columns = [(*subject.variable_and_unit(name), each) for name, each in named]
    table = tabulate(subject, [varied(variable, each, unit) for variable, unit, each in columns])
    for words in itertools.islice(table.outside.values(), 1):
        warnings.warn(f"{subject.name}: {words}", ExtrapolationWarning, stacklevel=4)
    corner = " \\ ".join(each.variable.name for each in table.varied)
    frame = pd.DataFrame(
        table.values, columns=table.columns.values if table.columns else [subject.name]
    )
    frame.insert(0, corner, table.rows.values, allow_duplicates=True)
    frame["note"] = _notes(table)
    return frame


def _notes(table: WhatIfTable) -> list[str]:
    """For each row, its first failure and first breach of a range, and how many there are."""
    notes: list[list[str]] = [[] for _ in table.rows.values]
    for lead, found in (("Fails", table.failures), ("Out of range", table.outside)):
        for row, group in itertools.groupby(found.items(), key=lambda item: item[0][0]):
            words = [text for _, text in group]
            share = f" in {len(words)} of {table.values.shape[1]}" if table.columns else ""
            notes[row].append(f"{lead}{share}: {words[0]}")
    for (row, _), caution in table.cautions():
        notes[row].append(caution)
        if gravity_of(caution) is Gravity.GRAVE:
            warnings.warn(caution, ResultWarning, stacklevel=5)
    return [" ".join(each) for each in notes]


def _ranking(subject: Subject, ranges: Any, change: float) -> "pd.DataFrame":
    import pandas as pd

    if ranges is None:
        spans = every_span(subject, change)
    elif named := _named(ranges, by_column=False):
        spans = [_span(subject, name, ends, change) for name, ends in named]
    else:
        raise UnreadableError("ranges must have a row for each input: its name, low and high.")
    ranked = rank(subject, spans)
    for words in subject.cautions({}):
        warnings.warn(words, ResultWarning, stacklevel=4)
    rows = [
        (variable.name, low, base, high, at_low, ranked.base, at_high, swing, note)
        for (variable, low, high), base, at_low, at_high, swing, note in ranked.bars
    ]
    header = ["input", "low", "base", "high", "at_low", "at_base", "at_high", "swing", "note"]
    return pd.DataFrame(rows, columns=header)


def _span(subject: Subject, name: str, ends: Any, change: float) -> Span:
    variable, unit = subject.variable_and_unit(name)
    cells = [] if ends is None else list(np.array(ends, dtype=object).flat)
    if len(cells) not in (0, 2):
        raise InputError(f"ranges must give {name} a low and a high, or neither.")
    numbers = (
        None if is_blank(end) else to_measure(end, variable.quantity, name, unit) for end in cells
    )
    return span_of(subject, variable, change, *numbers)


def allowed_load(
    case: SettlementCase,
    settlement: float | None = None,
    load: str | int | None = None,
    result: str = FINAL_PRIMARY,
) -> float:
    """The pressure in kPa that gives a settlement in metres, or else just meets the case's limits.

    `load` is the name, or the number from 1, of the permanent load to vary if there are several.
    Footings are scaled together, and the answer is the greatest pressure under any of them.
    `result` is "final primary" or "design". For what is built after an excavation it is always
    the design settlement, which is what the building feels.
    """
    design = to_option(result, MEANT, "result") not in (FINAL_PRIMARY, None)
    allowed = None if settlement is None else required(settlement, ALLOWED)
    return _value(backwards.solve_load(case, allowed, _name(load), design=design))


def drain_spacing_for(
    case: SettlementCase, time: float, degree: float | None = None, remaining: float | None = None
) -> float:
    """The widest spacing in metres of the case's drains that meets a target at `time`, in years.

    The target is a `degree` (0.9 if neither is given), or the settlement `remaining` in metres.
    If neither is given and the case has limits, the target is to meet them all.
    """
    target = target_of(case, time, degree, remaining, backwards.DRAIN_DEGREE)
    return _value(backwards.solve_spacing(case, target))


def surcharge_for(
    case: SettlementCase,
    time: float,
    degree: float | None = None,
    remaining: float | None = None,
    load: str | int | None = None,
) -> float:
    """The least surcharge in kPa that, taken off at `time`, meets a target.

    The target is a `degree` (1 if neither is given), or the settlement `remaining` in metres.
    If neither is given and the case has limits, the target is to meet them all.
    What remains is the greatest later downward movement, which rebound cannot cancel.
    `load` is the temporary load to size, or the permanent one whose plan and timing it takes.
    """
    target = target_of(case, time, degree, remaining, backwards.SURCHARGE_DEGREE)
    return _value(backwards.solve_surcharge(case, target, _name(load)))


@procedure(
    Topic.WHAT_IF,
    "pressure",
    sources.CLAYCALC,
    quantities=_BACKWARDS,
    example={"settlement": ALLOWED.example},
)
def ground_allowed_load(
    layers: InputTable,
    loads: InputTable,
    water_depth: float,
    settlement: float | None = None,
    load: Any = None,
    options: Options = None,
    result: str = FINAL_PRIMARY,
) -> float:
    """The pressure of a load at which layered ground settles by the amount allowed.

    The pressure in the table of loads is only a trial value. Choose the result "design" to count
    immediate settlement and creep too.
    """
    with case_from_tables(layers, loads, water_depth, options) as case:
        return allowed_load(case, settlement, load, result)


@procedure(
    Topic.WHAT_IF,
    "spacing",
    sources.CLAYCALC,
    quantities=_BACKWARDS,
    example={**_ONE_LAYER, "time": 0.5, "options": [["drain_diameter", 0.066]]},
)
def ground_drain_spacing(
    layers: InputTable,
    loads: InputTable,
    water_depth: float,
    time: float,
    options: dict[str, Any],
    degree: float | None = None,
    remaining: float | None = None,
) -> float:
    """The widest drain spacing that reaches a degree (0.9), or leaves a settlement, by a date.

    The options describe the drains, and must give drain_diameter.
    """
    others = {name: each for name, each in options.items() if key_of(name) != "drain_spacing"}
    trial = others | {"drain_spacing": backwards.WIDEST_SPACING}
    with case_from_tables(layers, loads, water_depth, trial) as case:
        return drain_spacing_for(case, time, degree, remaining)


@procedure(
    Topic.WHAT_IF,
    "pressure",
    sources.CLAYCALC,
    quantities=_BACKWARDS,
    example={**_ONE_LAYER, "time": 4.0, "degree": 1.0},
)
def ground_surcharge(
    layers: InputTable,
    loads: InputTable,
    water_depth: float,
    time: float,
    degree: float | None = None,
    remaining: float | None = None,
    load: Any = None,
    options: Options = None,
) -> float:
    """The least surcharge that reaches a degree (1), or leaves a settlement, by its removal."""
    with case_from_tables(layers, loads, water_depth, options) as case:
        return surcharge_for(case, time, degree, remaining, load)


def _name(load: Any) -> str | None:
    if load is None or isinstance(load, str):
        return load
    if isinstance(load, bool) or not isinstance(load, numbers.Real):
        raise UnreadableError("load must be the name or the number of one load.")
    return f"{float(load):g}"


def _value(solution: backwards.Solution) -> float:
    for warning in solution.warnings:
        warnings.warn(warning, ResultWarning, stacklevel=3)
    return solution.value
