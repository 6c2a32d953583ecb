"""After any ordinary edit, each page has the numbers of a fresh run or a visible mark.

IronCalc makes the edits and recalculates. Set CLAYCALC_EDITS to a number for a longer search.
"""

import contextlib
import math
import os
import random
from dataclasses import dataclass

import ironcalc
import pytest

from claycalc._errors import InputError
from claycalc._forms.filled import BAD_INPUT
from claycalc._forms.form import UNIT_SYSTEM
from claycalc._forms.reading import read_form
from claycalc._grid import ERRORS_BY_TEXT, Grid, cell_name
from claycalc._jobs.registry import jobs
from claycalc._sheets import styles
from claycalc._sheets.page import NO_ANSWER
from claycalc._sheets.xlsx import write_xlsx

ROUNDS = int(os.environ.get("CLAYCALC_EDITS", "1"))


NAN = math.nan


class NothingToEditError(Exception):
    """The example has no cell of the kind that an edit needs."""


@dataclass
class Session:
    """An open workbook. Positions are (sheet, row, column), counted from 0."""

    model: object
    sheets: list
    filled: object
    draw: random.Random
    percent_cell: tuple | None = None

    def at(self, sheet, row, column):
        return [each.name for each in self.sheets].index(sheet), row + 1, column + 1

    def value(self, *position):
        value = self.model.get_cell_value(*self.at(*position))
        return float(value) if type(value) is int else ERRORS_BY_TEXT.get(value, value)

    def type(self, position, value):
        if value is None:
            self.model.clear_cell_contents(*self.at(*position))
        elif isinstance(value, str):
            self.model.update_cell_with_text(*self.at(*position), value)
        else:
            self.model.update_cell_with_number(*self.at(*position), value)

    def one_of(self, choices):
        if not choices:
            raise NothingToEditError
        return self.draw.choice(choices)

    def an_input(self, wanted):
        return self.one_of(
            [each for each in self.filled.inputs() if each.on_sheet and wanted(each)]
        )

    def a_table(self):
        return self.one_of([rows for rows in self.filled.tables.values() if len(rows) > 1])

    def a_result(self):
        sheet = self.one_of([each for each in self.sheets if each.result and not each.hidden])
        return sheet.name, *self.one_of(list(numbers(values_of(sheet))))

    def grids(self):
        """The input sheets as they now stand."""
        return [
            Grid(
                sheet.name,
                [
                    [self.value(sheet.name, row, column) for column in range(len(sheet.widths) + 1)]
                    for row in range(len(sheet.heights) + 1)
                ],
                frozenset(at[1:] for at in [self.percent_cell] if at and at[0] == sheet.name),
            )
            for sheet in self.sheets
            if not sheet.result
        ]


def place(read):
    return read.ref.sheet, read.ref.row, read.ref.column


def is_number(read):
    return isinstance(read.ref.value, float)


def rearrange(session, rows, order, keys=None):
    for row, other in zip(rows, order, strict=True):
        for key in keys or row:
            session.type(place(row[key]), other[key].ref.value)
    return f"{len(rows)} rows from {next(iter(rows[0].values())).place}"


def sort(session):
    rows = session.a_table()
    return rearrange(session, rows, session.draw.sample(rows, len(rows)))


def swap_rows(session):
    rows = session.a_table()
    pair = session.draw.sample(rows, 2)
    return rearrange(session, pair, pair[::-1])


def swap_cells(session):
    rows = session.a_table()
    pair = session.draw.sample(rows, 2)
    key = session.draw.choice([key for key, each in pair[0].items() if each.given])
    return f"{key} in {rearrange(session, pair, pair[::-1], [key])}"


def insert_row(session):
    rows = session.a_table()
    above, copied = session.draw.choice(rows), session.draw.choice(rows)
    first = next(iter(above.values()))
    session.model.insert_rows(*session.at(*place(first))[:2], 1)
    for key, each in above.items():
        value = copied[key].ref.value
        session.type(place(each), f"{value} 2" if key == "name" and value else value)
    return first.place


def insert_column(session):
    read = session.an_input(is_number)
    sheet, _, column = session.at(*place(read))
    session.model.insert_columns(sheet, column, 1)
    return read.place


def delete_row(session):
    rows = session.a_table()
    first = next(iter(session.draw.choice(rows).values()))
    session.model.delete_rows(*session.at(*place(first))[:2], 1)
    return first.place


def clear(session):
    read = session.an_input(lambda each: each.given)
    session.type(place(read), None)
    return read.place


def retype(session):
    read = session.an_input(is_number)
    value = read.ref.value * session.draw.choice([0.5, 0.9, 1.1, 2])
    session.type(place(read), value)
    return f"{read.place} = {value}"


def fill_in(session):
    read = session.an_input(lambda each: not each.given and each.field.quantity.example)
    session.type(place(read), read.field.quantity.example)
    return f"{read.place} = {read.field.quantity.example}"


def choose(session):
    read = session.an_input(lambda each: each.field.quantity.options)
    option = session.draw.choice(read.field.quantity.options)
    session.type(place(read), option)
    return f"{read.place} = {option}"


def type_with_unit(session):
    read = session.an_input(lambda each: is_number(each) and each.field.quantity.unit)
    session.type(place(read), f"{1.1 * read.number:g} {read.field.quantity.unit}")
    return read.place


def type_percentage(session):
    read = session.an_input(lambda each: each.field.quantity.unit == "%")
    session.type(place(read), session.draw.choice([4.27, 11.4]))
    session.percent_cell = place(read)
    return read.place


def type_over_result(session):
    position = session.a_result()
    session.type(position, session.draw.choice([None, 1.1 * session.value(*position) + 1]))
    return f"{position[0]}, cell {cell_name(*position[1:])}"


def delete_result_row(session):
    sheet, row, _ = session.a_result()
    session.model.delete_rows(*session.at(sheet, row, 0)[:2], 1)
    return f"{sheet}, row {row + 1}"


EDITS = (
    *(sort, swap_rows, swap_cells, insert_row, insert_column, delete_row, clear, retype, fill_in),
    *(choose, type_with_unit, type_percentage, type_over_result, delete_result_row),
)


def is_marked(session, sheet):
    """Whether the line below the title, or a red line, has come to say something."""
    lines = [(1, 0), *(at for at, cell in sheet.cells.items() if cell.style == styles.ALERT)]
    return any(
        (text := session.value(sheet.name, *at)) and text != sheet.cells[at].value for at in lines
    )


def numbers(cells):
    return {at: value for at, value in cells.items() if isinstance(value, float)}


def values_of(sheet):
    return {at: cell.value for at, cell in sheet.cells.items()}


def fresh_sheets(job, session):
    """By name, or None if a run would refuse the inputs."""
    try:
        filled = read_form(job.form, session.grids())
        same = [each.typed for each in filled.inputs()] == [
            each.typed for each in session.filled.inputs()
        ]
        sheets = session.sheets if same else job.workbook(filled.contents()).sheets
    except InputError:
        return None
    return {sheet.name: sheet for sheet in sheets}


def faults(job, session):
    """What is wrong on the pages that have no mark."""
    shown = [sheet for sheet in session.sheets if sheet.result and not sheet.hidden]
    unmarked = [sheet for sheet in shown if not is_marked(session, sheet)]
    fresh = fresh_sheets(job, session) if unmarked else None
    for sheet in unmarked:
        live, expected = (
            {at: session.value(sheet.name, *at) for at in sheet.cells},
            values_of(sheet),
        )
        if fresh is None:
            # The page must withhold what the bad input spoils, and otherwise stay as it was.
            if any(live[at] in (BAD_INPUT, NO_ANSWER) and live[at] != expected[at] for at in live):
                continue
        elif sheet.name in fresh:
            expected = values_of(fresh[sheet.name])
        else:
            yield f"{sheet.name} would not be written"
        live, expected = numbers(live), numbers(expected)
        for at in sorted(live | expected):
            if not math.isclose(
                live.get(at, NAN), expected.get(at, NAN), rel_tol=1e-7, abs_tol=1e-11
            ):
                yield f"{sheet.name}!{cell_name(*at)} is {live.get(at)}, not {expected.get(at)}"
                break


EXAMPLES = {
    f"{kind} {ending}".strip(): (job, example)
    for kind, job in jobs().items()
    for ending, example in {"": job.example, **job.more_examples}.items()
}


@pytest.mark.slow
@pytest.mark.parametrize("name", EXAMPLES)
def test_an_edit_gives_the_numbers_of_a_fresh_run_or_a_mark(name, tmp_path):
    (job, example), found = EXAMPLES[name], []
    # Where there is a choice, in the units that have more that could go wrong
    units = {UNIT_SYSTEM.key: "US customary"} if UNIT_SYSTEM in job.form.choices else {}
    sheets = job.workbook({**example(), **units}).sheets
    write_xlsx(tmp_path / "example.xlsx", sheets)
    saved = ironcalc.load_from_xlsx(str(tmp_path / "example.xlsx"), "en", "UTC").to_bytes()
    filled = read_form(job.form, [sheet.grid() for sheet in sheets if not sheet.result])

    def session(seed):
        return Session(ironcalc.load_from_bytes(saved), sheets, filled, random.Random(seed))

    untouched = session(0)
    untouched.model.evaluate()
    assert [
        each.name
        for each in sheets
        if each.result and not each.hidden and is_marked(untouched, each)
    ] == []
    for seed in range(ROUNDS):
        for edit in EDITS:
            edited = session(f"{edit.__name__} {seed}")
            with contextlib.suppress(NothingToEditError):
                what = edit(edited)
                edited.model.evaluate()
                found += [f"{edit.__name__} {what}: {fault}" for fault in faults(job, edited)]
    assert not found, "\n".join(found)
