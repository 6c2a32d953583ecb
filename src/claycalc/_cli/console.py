"""What the commands print. Rich loads only where it draws, as it is slow to import."""

import contextlib
import sys
import time
from collections.abc import Iterator

from claycalc._excel.expression import Ref
from claycalc._grid import CellValue, cell_text, printable
from claycalc._jobs.job import Listing
from claycalc._progress import Progress

_MOST_ROWS = 12
_PIPE_WIDTH = 200  # nothing is folded when the output goes to a file
_PATIENCE = 0.5  # seconds before a progress bar appears


def say(text: str, *, error: bool = False) -> None:
    """Print one line as it is; a user's text is never markup or a control code."""
    print(printable(text), file=sys.stderr if error else sys.stdout)


def show(listing: Listing, *, whole: bool = False) -> None:
    """Print a table, cut short unless it is wanted `whole`."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    rows = [[cell.value if isinstance(cell, Ref) else cell for cell in row] for row in listing.rows]
    shown = rows if whole or len(rows) <= _MOST_ROWS + 1 else rows[:_MOST_ROWS]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for index, heading in enumerate(listing.header):
        numeric = any(isinstance(row[index], float | int) for row in shown)
        table.add_column(
            Text(printable(heading)), justify="right" if numeric else "left", overflow="fold"
        )
    for row in shown:
        table.add_row(*(Text(printable(_cell(value))) for value in row))
    say(listing.title)
    Console(width=None if sys.stdout.isatty() else _PIPE_WIDTH).print(table)
    if len(shown) < len(rows):
        say(f"... and {len(rows) - len(shown)} more rows in the workbook.")
    say("")


@contextlib.contextmanager
def progress_bar(description: str) -> Iterator[Progress]:
    """A callback that draws a bar on the terminal once the work has proved long."""
    from rich.console import Console
    from rich.progress import Progress as ProgressBar

    bar = ProgressBar(console=Console(stderr=True), transient=True)
    task, started = bar.add_task(description), time.monotonic()

    def advance(done: int, total: int) -> None:
        bar.update(task, completed=done, total=total)
        if time.monotonic() - started > _PATIENCE and sys.stderr.isatty():
            bar.start()

    try:
        yield advance
    finally:
        if bar.live.is_started:
            bar.stop()


def _cell(value: CellValue) -> str:
    if isinstance(value, float):
        if value != value:
            return ""
        return f"{value:.0f}" if 1000 <= abs(value) < 1e9 else f"{value:.4g}"
    return cell_text(value)
