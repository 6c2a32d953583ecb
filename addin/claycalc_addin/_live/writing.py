"""Put described result sheets into an open workbook, writing only what has changed."""

import contextlib
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from xlwings.constants import SheetVisibility

from claycalc._log import log_path, record
from claycalc._progress import Progress, silent
from claycalc._sheets import styles
from claycalc._sheets.description import PlacedChart, Sheet
from claycalc_addin._live import ownership
from claycalc_addin._live.book import OpenBook
from claycalc_addin._live.cells import write_contents, write_highlights, write_looks
from claycalc_addin._live.charts import (
    add_chart,
    add_notice,
    chart_names,
    format_chart,
    is_drawn_by_ribbon,
)
from claycalc_addin._live.names import write_names
from claycalc_addin._live.ownership import Earlier
from claycalc_addin._live.pages import set_up_inputs, set_up_results
from claycalc_addin._live.pointers import displaced_pointers
from claycalc_addin._live.ranges import colour
from claycalc_addin._live.undo import Undo

_MOST_LISTED = 8
_MANY_CHARTS, _FIRST_CHARTS = 30, 8


class DeclinedError(Exception):
    """The user chose not to go on, and nothing was changed."""


@dataclass
class WritingNotes:
    """What the user must be told. `failures` spoil the look of the results, not their numbers."""

    notes: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)

    @contextlib.contextmanager
    def may_fail(self, activity: str) -> Iterator[None]:
        """Report a failure of the block, and go on."""
        try:
            yield
        except Exception:  # pywin32's exist only on Windows
            record(activity)
            self.failures.append(f"{activity} failed.")

    def messages(self) -> list[str]:
        """The failures take one note, so that they cannot crowd out a warning."""
        if not self.failures:
            return self.notes
        first, *others = self.failures
        more = f" So did {len(others)} more of the steps that give the results their look."
        return [
            f"{first}{more if others else ''} The numbers are complete. "
            f"The details are in {log_path()}",
            *self.notes,
        ]


def write_results(
    book: OpenBook,
    sheets: Sequence[Sheet],
    progress: Progress = silent,
    inputs: Sequence[str] = (),
    *,
    all_charts: bool = False,
) -> WritingNotes:
    """Replace this job's earlier results, and show them. `inputs`: the input sheets' names.

    If the cells or their names cannot be written, the workbook is restored and the error raised.
    """
    earlier, adopted = ownership.earlier_results(book, {sheet.owner for sheet in sheets})
    ownership.check_room(book, sheets, earlier)
    changed = [sheet for sheet in sheets if not _stands(book, sheet, earlier)]
    standing = {each.name.lower() for each in sheets} - {each.name.lower() for each in changed}
    replaced = {name: found for name, found in earlier.items() if name not in standing}
    _ask_before_moving(book, displaced_pointers(book, replaced, sheets))
    for found in replaced.values():
        ownership.lift_filter(book, found.sheet)

    outcome = WritingNotes(
        [
            f"{name} was left as it is, as it has been copied or renamed. Its formulas and charts "
            "may now read other cells than they did: do not rely on them."
            for name in adopted
        ]
    )
    with contextlib.suppress(Exception):
        book.excel.ScreenUpdating = False
    shown, active = [sheet for sheet in sheets if not sheet.hidden], book.api.ActiveSheet.Name
    book.api.Activate()
    book.api.ActiveSheet.Select()  # ungroups: Excel would add as many sheets as are selected
    undo = Undo(book, active)
    try:
        with book.calculation_paused():
            _write_cells(book, sheets, changed, replaced, undo)
            # A copy of a result sheet has twins of the names, which win while it is active.
            _show(book, shown[0].name)
            write_names(book, sheets, earlier)
    except Exception:
        undo.restore()
        raise

    with outcome.may_fail("Deleting the copy of the earlier results"):
        undo.discard()
    for name, found in replaced.items():
        with outcome.may_fail(f"Tidying {found.sheet.name}"):
            needed = any(sheet.name.lower() == name for sheet in sheets)
            (ownership.reset_heights if needed else ownership.retire)(book, found)
    with_charts = _with_charts(shown, active, all_charts)
    for number, sheet in enumerate(sheets):
        progress(number, len(sheets) + 1)
        if sheet.hidden:
            with outcome.may_fail(f"Hiding {sheet.name}"):
                _hide(book, sheet.name)
        if sheet.name.lower() not in standing:
            with outcome.may_fail(f"Part of the formatting of {sheet.name}"):
                _dress(book, sheet, new=sheet.name.lower() not in earlier)
                ownership.mark_finished(book, sheet)
        if not sheet.hidden:
            with outcome.may_fail(f"Replacing the charts on {sheet.name}"):
                _draw_charts(book, sheet, earlier, outcome, wanted=sheet.name in with_charts)
    with outcome.may_fail("Showing the results"):
        _show(book, active if any(sheet.name == active for sheet in shown) else shown[0].name)
    printing = WritingNotes()  # no fault of the add-in's, on a PC that has no printer
    for sheet in shown:
        with printing.may_fail(f"Page set-up of {sheet.name}"):
            outcome.notes += set_up_results(book, sheet, earlier.get(sheet.name.lower()))
    for name in inputs:
        with printing.may_fail(f"Page set-up of {name}"):
            outcome.notes += set_up_inputs(book, name, shown[0])
    if printing.failures:
        outcome.notes.append(
            "The results are complete, but Excel refused part of the page set-up, which needs a "
            f"printer. The details are in {log_path()}"
        )
    return outcome


def _stands(book: OpenBook, sheet: Sheet, earlier: dict[str, Earlier]) -> bool:
    found = earlier.get(sheet.name.lower())
    if found is None or not found.intact:
        return False
    return book.records(sheet.name).get(ownership.MEANT_NAME) == ownership.meant(sheet)


def _ask_before_moving(book: OpenBook, pointers: list[str]) -> None:
    if len(pointers) > _MOST_LISTED:
        pointers[_MOST_LISTED:] = [f"and {len(pointers) - _MOST_LISTED} more"]
    question = (
        "This run will move or relabel results that your own formulas read. They will then read "
        "whatever takes that place:\n\n" + "\n".join(pointers) + "\n\n"
        "A name follows its result from run to run. Each sheet lists its names at the foot.\n\n"
        "Write the results anyway?"
    )
    if pointers and not book.ask(question):
        raise DeclinedError


def _write_cells(
    book: OpenBook,
    sheets: Sequence[Sheet],
    changed: list[Sheet],
    replaced: dict[str, Earlier],
    undo: Undo,
) -> None:
    undo.keep(list(replaced.values()))
    # All must exist first: a formula that names a missing sheet makes Excel ask for a file.
    existing = {each.name.lower() for each in book.sheets}
    visible = [each.name for each in book.sheets if each.visible]
    previous = visible[-1]
    for sheet in sheets:
        if sheet.name.lower() not in existing:
            # Named afterwards, or xlwings would ask every other sheet for its name.
            book.xlwings.sheets.add(after=book.xlwings.sheets[previous]).api.Name = sheet.name
            visible.append(sheet.name)
        if sheet.name in visible:
            previous = sheet.name
    with book.script(book.api.Names) as names:
        for sheet in changed:
            ownership.claim(names, sheet)
    for found in replaced.values():
        undo.clearing(found.sheet.name)
        ownership.clear(book, found)
    for sheet in changed:
        undo.writing(sheet)
        write_contents(book, sheet)


def _dress(book: OpenBook, sheet: Sheet, *, new: bool) -> None:
    if sheet.hidden:
        return
    _show(book, sheet.name)
    try:
        with book.script(book.worksheet(sheet.name), go_on=True) as target:
            write_looks(target, sheet)
            if new:
                target.Application.ActiveWindow.DisplayGridlines = False
                target.Tab.Color = colour(styles.NAVY)
    finally:
        # No step of these may be skipped: a rule would then colour the wrong cells.
        with book.script(book.worksheet(sheet.name)) as target:
            write_highlights(target, sheet)
            target.Range("A1").Select()


def _hide(book: OpenBook, sheet: str) -> None:
    if not any(each.name == sheet and not each.visible for each in book.sheets):
        book.worksheet(sheet).Visible = SheetVisibility.xlSheetHidden


def _show(book: OpenBook, sheet: str) -> None:
    with book.script(book.worksheet(sheet)) as target:
        target.Visible = SheetVisibility.xlSheetVisible
        target.Activate()


def _with_charts(shown: Sequence[Sheet], active: str, all_charts: bool) -> set[str]:
    """The sheets whose charts are wanted. Each chart takes Excel hundreds of steps."""
    totals = list(itertools.accumulate(len(sheet.charts) for sheet in shown))
    most = totals[-1] if all_charts or totals[-1] <= _MANY_CHARTS else _FIRST_CHARTS
    first = (sheet.name for sheet, total in zip(shown, totals, strict=True) if total <= most)
    return {shown[0].name, active, *first}


def _draw_charts(
    book: OpenBook,
    sheet: Sheet,
    earlier: dict[str, Earlier],
    outcome: WritingNotes,
    *,
    wanted: bool,
) -> None:
    def is_undisturbed(placed: PlacedChart) -> bool:
        """A chart follows its cells if the user moves or deletes them."""
        homes = {sheet.name, *(cells.sheet for series in placed.series for cells in series[:3])}
        return all(home.lower() in earlier and earlier[home.lower()].intact for home in homes)

    found = ownership.our_drawings(book, sheet.name) if sheet.name.lower() in earlier else {}
    wanted = wanted or any(map(is_drawn_by_ribbon, found.values()))
    charts = chart_names(sheet) if wanted else {}
    kept = {name for name in found.values() if name in charts and is_undisturbed(charts[name])}
    ownership.delete_drawings(book, sheet.name, (at for at in found if found[at] not in kept))
    for name, placed in charts.items():
        if name not in kept:
            chart = f'the chart "{placed.title}" on {sheet.name}'
            with outcome.may_fail(f"Drawing {chart}"):
                frame = add_chart(book, sheet.name, name, placed)
                with outcome.may_fail(f"Part of the formatting of {chart}"):
                    format_chart(book, frame, name, placed)
    if sheet.charts and not wanted:
        with outcome.may_fail(f"Marking the place of the charts on {sheet.name}"):
            add_notice(book, sheet)
