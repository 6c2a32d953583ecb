"""A compression curve from a plain table: stress with void ratio, height, strain or settlement."""

from claycalc._errors import InputError
from claycalc._files.cells import is_blank
from claycalc._files.lab.choices import ReadingLog, how_to_choose
from claycalc._files.lab.columns import LabColumn
from claycalc._files.lab.contents import listed
from claycalc._files.lab.plain_measures import _Points
from claycalc._files.lab.plain_stresses import _effective_stresses
from claycalc._files.lab.roles import COLUMN_UNITS
from claycalc._files.lab.specimens import TableSpecimen
from claycalc._files.lab.weighing import best
from claycalc._labels.numbers import quoted
from claycalc._oedometer.records import Increment, IndexTests, OedometerTest, Reported

_SEATING = 0.005  # of the greatest stress: a load cell reads a little below zero at the start


def read_test(name: str, specimen: TableSpecimen, measure: LabColumn) -> OedometerTest:
    """One specimen's curve, from the column `measure`. It adds to the specimen's log."""
    columns, facts, log = specimen.table.headed, specimen.facts, specimen.log
    stress = best(columns, "stress", specimen.rows, log)
    if stress is None:
        raise InputError(f"No column gives the stress. If one does, {how_to_choose('stress')}.")
    rows = _complete_rows(specimen.rows, stress, measure, log.warnings)
    rows = _in_test_order(rows, best(columns, "increment", rows, ReadingLog()), specimen)
    stresses = _effective_stresses(stress, rows, specimen)
    for position, value in enumerate(stresses):
        if value > _SEATING * max(stresses):
            break
        stresses[position] = 0.0 if -_SEATING * max(stresses) < value < 0 else value
    points = _Points(specimen, rows, stresses)
    initial, void_ratios = points.void_ratios(measure)
    points.cross_check(measure, void_ratios)
    cv, mv = (_coefficients(role, rows, specimen) for role in ("cv", "mv"))
    index = ("liquid_limit", "plastic_limit", "water_content", "specific_gravity")
    return OedometerTest(
        name,
        tuple(map(Increment, stresses, void_ratios, cv, mv)),
        initial_void_ratio=initial,
        in_situ_stress=_in_situ_stress(specimen),
        depth=facts.get("depth"),
        index=IndexTests(*map(facts.get, index)),
        reported=Reported(facts.get("preconsolidation")),
        warnings=log.distinct_warnings(),
        origins=log.origins(),
        unused=specimen.unused(),
    )


def _in_situ_stress(specimen: TableSpecimen) -> float | None:
    facts = specimen.facts
    if "in_situ_stress" not in facts:
        specimen.log.warnings += [
            f"The in-situ stress in {fact.place} is "
            + ("total and not effective" if "total" in fact.qualifiers else "some other stress")
            + ", and was not used."
            for fact in facts.candidates
            if fact.role == "in_situ_stress"
        ]
    return facts.get("in_situ_stress")


def _complete_rows(
    rows: list[int], stress: LabColumn, measure: LabColumn, warnings: list[str]
) -> list[int]:
    grid = stress.grid
    complete: list[int] = []
    partial: list[int] = []
    width = len(grid.rows[stress.header_row])
    for row in rows:
        blanks = is_blank(stress.value(row)) + is_blank(measure.value(row))
        if blanks < 2:
            (partial if blanks else complete).append(row)
    if not complete:
        raise InputError(f"No row has both {quoted(stress.title)} and {quoted(measure.title)}.")
    split = [
        r for r in complete if len(grid.rows[r]) > width and all(_is_whole(c) for c in grid.rows[r])
    ]
    if split and measure.index < width:
        raise InputError(
            f"{grid.place(split[0], width)}: the row is longer than the header, as when commas "
            "both part the columns and mark decimals. Save the file with semicolons."
        )
    if partial:
        numbers = listed([str(row + 1) for row in partial])
        warnings.append(f"Left out, with no stress or no {quoted(measure.title)}: row {numbers}.")
    return complete


def _is_whole(value: object) -> bool:
    return isinstance(value, float) and value.is_integer()


def _in_test_order(rows: list[int], column: LabColumn | None, specimen: TableSpecimen) -> list[int]:
    if column is None:
        return rows
    # The row at zero stress often has no number.
    order = ({} if column.value(rows[0]) else {rows[0]: 0.0}) | column.typed(rows)
    if len(set(order.values())) == len(rows):
        specimen.log.places["increment"] = column.place
        return sorted(rows, key=order.__getitem__)
    # A continuous test numbers its phases, and those numbers never go back.
    if len(order) == len(rows) and list(order.values()) != sorted(order.values()):
        specimen.log.warnings.append(
            f"The numbers under {quoted(column.title)} repeat, so the file's order was kept. "
            'If these are several tests, name them in a column headed "Test".'
        )
    return rows


def _coefficients(role: str, rows: list[int], specimen: TableSpecimen) -> list[float | None]:
    log = specimen.log
    column = best(specimen.table.headed, role, rows, log)
    if column and not column.header.unit:
        log.warnings.append(
            f"{quoted(column.title)} gives no unit that is known, and was left out."
        )
        del log.places[role]
        column = None
    return [_optional(column, row, log.warnings) if column else None for row in rows]


def _optional(column: LabColumn, row: int, warnings: list[str]) -> float | None:
    try:
        value = column.number(row, COLUMN_UNITS[column.role])
    except InputError as error:
        warnings.append(f"{error} It was left out.")
        return None
    return value if value is not None and value > 0 else None
