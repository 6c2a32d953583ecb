"""A job runs one way: cells, typed inputs, the core, and a description of result sheets."""

import dataclasses
import functools
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from claycalc._errors import InputError
from claycalc._excel.expression import Ref, Span, join, where
from claycalc._files.workbook import formulas_in
from claycalc._forms.changes import asks_for_a_run, out_of_date
from claycalc._forms.filled import Filled, Record
from claycalc._forms.finding import marker_of
from claycalc._forms.form import PAPER, Contents, Form, Placed
from claycalc._forms.input_formulas import carry_formulas
from claycalc._forms.layout import lay_out
from claycalc._forms.left_behind import left_behind
from claycalc._forms.reading import read_form
from claycalc._grid import CellValue, Grid
from claycalc._jobs.site_sheets.review import provisional
from claycalc._progress import Progress, silent
from claycalc._sheets.book import TITLE_BLOCK, Book
from claycalc._sheets.description import Sheet
from claycalc._sheets.units import Units, split_heading
from claycalc._sheets.xlsx_parts import WorkbookParts, parts_of

_PROVISIONAL = "Provisional: questions about the ground are still open."


class Listing(NamedTuple):
    """A short table of results for the terminal. A `Ref` stands for its value."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[CellValue | Ref]]

    def in_units(self, units: Units) -> "Listing":
        """Converted by the unit that ends each heading, or that stands in a column "Unit"."""
        rows = []
        for row in self.rows:
            values = [cell.value if isinstance(cell, Ref) else cell for cell in row]
            beside = str(values[self.header.index("Unit")]) if "Unit" in self.header else ""
            for at, (heading, value) in enumerate(zip(self.header, values, strict=False)):
                if isinstance(value, str):
                    values[at] = units.symbol(value) if heading == "Unit" else units.reword(value)
                elif isinstance(value, int | float):
                    values[at] = units.shown(value, split_heading(heading)[1] or beside)
            rows.append(values)
        header = [units.reword(units.heading(heading)) for heading in self.header]
        return Listing(units.reword(self.title), header, rows)


@dataclass
class Report:
    """What a run yields. `notes` are things that the user must be told, one line each."""

    sheets: list[Sheet]
    listings: list[Listing] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    names: dict[str, str] = field(default_factory=dict)  # defined names, for a new file only
    outdated: str = ""  # why the workbook's input sheets would gain from `Job.rebuilt`


@dataclass(frozen=True)
class Task:
    """The inputs of one run, and where to report its progress if it is long."""

    filled: Filled
    progress: Progress = silent
    in_place: bool = False  # True if the results go into the open workbook, not a new file
    folder: Path | None = None  # of the workbook, from which it may name other files

    @functools.cached_property
    def units(self) -> Units:
        """The units that the workbook shows."""
        return self.filled.units

    def book(self, name: str, button: str = "", live: Collection[str] = ()) -> Book:
        """An empty book of results whose title block follows the input sheet's.

        With a `button`, its pages ask for a run after an edit of any input that is not `live`.
        """
        settings = self.filled.settings
        titles = {key: join(settings[key].cell, "") for key in TITLE_BLOCK if key in settings}
        # Those of the title block have no heading, and no number follows them.
        inputs: list[Ref | Span] = [
            each.ref for each in self.filled.inputs() if each.heading is not None
        ]
        inputs += [span for table in self.filled.columns.values() for _, span in table.values()]
        if paper := settings.get(PAPER.key):
            titles[PAPER.key] = where(paper.ref == paper.text, paper.text, paper.live())
        book = Book(name, titles, self.units, inputs, _PROVISIONAL * bool(provisional(self.filled)))
        if button:
            changed = out_of_date(book, self.filled, live)
            book.stale = asks_for_a_run(changed, button, some_follow=bool(live))
        return book


@dataclass(frozen=True)
class Job:
    """A template and its calculation. The form's kind is its name on the command line."""

    form: Form
    title: str  # as a menu shows the template
    button: str  # the ribbon button that runs it
    description: str
    example: Callable[[], Contents]
    run: Callable[[Task], Report]
    # Further worked examples for `claycalc demo`, by the ending of their file names
    more_examples: Mapping[str, Callable[[], Contents]] = field(default_factory=dict)

    def results(self, grids: Sequence[Grid], progress: Progress = silent) -> Report:
        """Result sheets for an open workbook, whose formulas read its cells where they stand."""
        filled = read_form(self.form, grids)
        return self._run(Task(filled, progress, in_place=True, folder=grids[0].folder))

    def workbook(
        self, contents: Contents, progress: Progress = silent, folder: Path | None = None
    ) -> Report:
        """A whole new workbook: fresh input sheets, then the results."""
        inputs = lay_out(self.form, contents)
        filled = read_form(self.form, [sheet.grid() for sheet in inputs])
        _name_original_places(filled.settings, contents)
        for key, records in filled.tables.items():
            for record, given in zip(records, contents.get(key, ()), strict=False):
                _name_original_places(record, given)
        report = self._run(Task(filled, progress, folder=folder))
        return dataclasses.replace(report, sheets=inputs + report.sheets)

    def rebuilt(
        self,
        grids: Sequence[Grid],
        progress: Progress = silent,
        file: bytes | None = None,
        amended: Contents | None = None,
    ) -> Report:
        """A whole new workbook, in the newest format, with the inputs of an earlier one.

        With the `file` that the grids came from, the formulas in its input cells are kept. A note
        names whatever else is left behind. `amended` is its contents with further rows at the foot
        of their tables.
        """
        if file:
            ours = {grid.name for grid in grids if marker_of(grid)}
            formulas = formulas_in(file, "The workbook", ours)
            grids = [dataclasses.replace(at, formulas=formulas.get(at.name, {})) for at in grids]
        old = read_form(self.form, grids)
        report = self.workbook(amended or old.contents(), progress, grids[0].folder)
        notes = list(old.warnings)
        if old.unconverted:
            notes.append("The inputs have been converted to the units that you chose.")
        if any(grid.formulas for grid in grids):
            inputs = [sheet for sheet in report.sheets if not sheet.result]
            new = read_form(self.form, [sheet.grid() for sheet in inputs])
            if lost := carry_formulas(grids, old, new, inputs):
                notes.append(
                    "These inputs keep their values but not their formulas, which read cells that "
                    f"were not copied or have been converted: {'; '.join(lost)}."
                )
        if phrases := left_behind(grids, old, parts_of(file) if file else WorkbookParts()):
            notes.append(f"Not copied to the new workbook: {'; '.join(phrases)}.")
        return dataclasses.replace(report, notes=list(dict.fromkeys(notes + report.notes)))

    def _run(self, task: Task) -> Report:
        filled, units = task.filled, task.units
        try:
            report = self.run(task)
        except InputError as error:
            if (worded := units.reword(str(error))) == str(error):
                raise
            raise InputError(worded) from None
        if units.converts:
            report.listings = [listing.in_units(units) for listing in report.listings]
        notes = [each for each in provisional(filled) if each not in report.notes]
        notes += filled.warnings + [units.reword(note) for note in report.notes]
        return dataclasses.replace(report, notes=notes, outdated=filled.outdated)


def _name_original_places(record: Record, given: Any) -> None:
    """Messages must name the cell of the user's own file, not that of the fresh copy."""
    for key, read in record.items():
        if isinstance(original := given.get(key), Placed):
            record[key] = dataclasses.replace(read, place=original.place)
