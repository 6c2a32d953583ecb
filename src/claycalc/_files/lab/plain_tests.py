"""The tests and load steps of every plain table in a file."""

import re
from collections.abc import Mapping
from dataclasses import replace

from claycalc._errors import BlankError, InputError
from claycalc._files.lab.choices import Overrides
from claycalc._files.lab.columns import LabColumn, note_choice, ranked, separate
from claycalc._files.lab.contents import Failure, LabFile, listed
from claycalc._files.lab.facts import Fact
from claycalc._files.lab.plain_curves import read_test
from claycalc._files.lab.plain_steps import StepRows, read_steps, runs_on, steps_in
from claycalc._files.lab.roles import MEASURES
from claycalc._files.lab.specimens import TableSpecimen, goes_on, joined, specimens_of
from claycalc._files.lab.tables import LabTable, find_tables, missing_column, turned
from claycalc._grid import Grid
from claycalc._labels.numbers import quoted
from claycalc._oedometer.records import LoadStep, OedometerTest

_A_COPY = re.compile(r"plot|chart|graph|copy|summary|calc|report|result", re.IGNORECASE)
_LONGEST_STEP = 0.05  # of strain, in one increment of unloading or reloading


def add_plain_tests(
    grids: list[Grid], stem: str, given: Mapping[str, float], overrides: Overrides, lab: LabFile
) -> None:
    """A test with no name of its own takes that of its sheet, or the `stem` of the file's."""
    tables = [table for grid in grids for table in find_tables(grid, overrides)]
    across = not tables
    if across:
        tables = [table for grid in grids for table in find_tables(turned(grid), overrides)]
    if across and tables:
        lab.warn("The table runs across the sheet: where a note says row 1, read column A.")
    sheets = {table.grid.name for table in tables}
    specimens: list[TableSpecimen] = []
    for table in tables:
        overrides.mark_found(*(column.role for column in table.columns if column.chosen))
        if not table.rows:
            lab.warn(
                f"{table.grid.name} has no numbers under the headers in row {table.above.stop + 1}."
            )
        found = specimens_of(table, given, overrides)
        if specimens and found and (whole := joined(specimens[-1], found[0])):
            specimens[-1], found = whole, found[1:]
        specimens += found
        _report_rows_below(table, lab)
    for specimen in specimens:
        name = specimen.name or (specimen.table.grid.name if len(sheets) > 1 else stem)
        may_repeat = bool(_A_COPY.search(name)) or not (specimen.name or len(sheets) > 1)
        _add_specimen(name, specimen, may_repeat, lab)
    for grid in grids:
        if grid.name not in sheets:
            missing = missing_column(grid, overrides) or missing_column(turned(grid), overrides)
            if missing:
                lab.warn(missing)


def _add_specimen(name: str, specimen: TableSpecimen, may_repeat: bool, lab: LabFile) -> None:
    if cells := steps_in(specimen):
        loaded = [each for each in cells if len(each.rows) > 1 or len(cells) == 1]
        named = {lab.unique_name(f"{name} {each.label}"): each for each in loaded}
        steps, failures = read_steps(specimen, named)
        lab.steps += steps
        lab.failures += failures
        if len(cells) > 2 and specimen.table.all("stress"):
            _add_curve_of_steps(name, specimen, cells, [] if failures else steps, lab)
        return
    measures = _measures(specimen)
    if not measures:
        empty = [quoted(c.title) for c in specimen.table.columns if c.role in MEASURES]
        reason = f"Nothing under {listed(empty)} gives the specimen's state at each stress."
        lab.failures.append(Failure(lab.unique_name(name), reason))
        return
    # Only void ratios need no facts of their own, so only they can share one column of stresses.
    first = measures[0]
    apart = separate(first, specimen.rows) if first[0].role == "void_ratio" else []
    tests = {f"{name} {c.title}": [[c]] for c in apart} if len(apart) > 1 else {name: measures}
    if len(tests) < len(apart):
        tests = {f"{name} {c.letter}": [[c]] for c in apart}
    for test_name, choices in tests.items():
        try:
            test = _first_possible(specimen, choices)
        except InputError as error:
            lab.failures.append(Failure(lab.unique_name(test_name), str(error)))
            continue
        if may_repeat and len(tests) == 1 and (same := _repeated(test, lab)):
            lab.warn(f"{specimen.table.grid.name}: a table that repeats {same} was passed over.")
        elif goes_on(test_name) and lab.tests and _follows(test, last := lab.tests[-1]):
            lab.warn(f"{quoted(test_name)} was read as the next part of the test {last.name}.")
            increments, warnings = last.increments + test.increments, last.warnings + test.warnings
            lab.tests[-1] = replace(last, increments=increments, warnings=warnings)
        else:
            lab.tests.append(replace(test, name=lab.unique_name(test_name)))


def _follows(test: OedometerTest, earlier: OedometerTest) -> bool:
    """For a branch that stands beside the last, or on another sheet."""
    end = earlier.increments[-1].void_ratio
    return abs(test.increments[0].void_ratio - end) < _LONGEST_STEP * (1 + end)


def _measures(specimen: TableSpecimen) -> list[list[LabColumn]]:
    """The ranked columns of each measure that is given on more than a row or two."""
    rows = specimen.rows
    found = [each for role in MEASURES if (each := ranked(specimen.table.headed, role, rows))]
    counts = [len(each[0].filled(rows)) for each in found]
    least = min(3, max(counts, default=0)) or 1
    filled = [each for each, count in zip(found, counts, strict=True) if count >= least]
    filled = [each for each in filled if each[0].chosen] or filled
    filled = [each for each in filled if each[0].varies(rows)] or filled
    return sorted(filled, key=lambda each: bool(each[0].qualifiers & {"uncorrected", "derived"}))


def _first_possible(specimen: TableSpecimen, measures: list[list[LabColumn]]) -> OedometerTest:
    """The curve from the most direct measure for which the table has the facts."""
    lacking = []
    for column, *others in measures:
        own = specimen.copy()
        note_choice(column, others, own.rows, own.log)
        try:
            return read_test("", own, column)
        except BlankError as error:
            left_out = [warning for warning in own.log.warnings if warning.endswith("left out.")]
            lacking.append(InputError(" ".join([*left_out, str(error)])))
    barred = [fact.place for fact in specimen.facts.candidates if fact.role not in specimen.facts]
    passed = f" Passed over as something else: {listed(barred)}." if barred else ""
    raise InputError(f"{lacking[0]}{passed}")


def _repeated(test: OedometerTest, lab: LabFile) -> str | None:
    """The name of an earlier test that has all the points of this one."""

    def points(each: OedometerTest) -> set[tuple[float, float]]:
        return {(round(i.stress, 1), round(i.void_ratio, 3)) for i in each.increments}

    return next((other.name for other in lab.tests if points(test) <= points(other)), None)


def _add_curve_of_steps(
    name: str, specimen: TableSpecimen, cells: list[StepRows], steps: list[LoadStep], lab: LabFile
) -> None:
    """The last reading under each stress makes a compression curve, if enough else is known."""
    # The stress is often written on the first row of its step only.
    headed = tuple(replace(c, carries_down=c.role == "stress") for c in specimen.table.headed)
    table = replace(specimen.table, headed=headed)
    ends = replace(specimen, table=table, rows=[each.rows[-1] for each in cells])
    measures = _measures(ends)
    if steps and steps[0].minutes[0] == 0:
        ends = ends.copy()
        datum = Fact("initial_reading", steps[0].settlement_mm[0], "the first reading", -1)
        ends.facts.candidates.append(datum)
    try:
        if not (steps and runs_on(steps)):
            measures = [each for each in measures if each[0].role in ("void_ratio", "height")]
        if not measures:
            raise InputError("The readings do not run on from zero through all the steps.")
        lab.tests.append(replace(_first_possible(ends, measures), name=lab.unique_name(name)))
    except InputError as error:
        lab.warn(f"The steps of {name} give no compression curve. {error}")


def _report_rows_below(table: LabTable, lab: LabFile) -> None:
    """A mistyped last stress must not pass for a footnote."""
    measure = next((column for role in MEASURES for column in table.all(role)), None)
    below = table.below if table.alone else table.below[:1]
    if measure and (rows := [str(row + 1) for row in measure.typed(below)]):
        lab.warn(f"{table.grid.name}: not read as part of the table above: row {listed(rows)}.")
