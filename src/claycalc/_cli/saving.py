"""Write a command's workbook without ever replacing a user's work."""

from pathlib import Path
from typing import Annotated, Any

import typer

from claycalc._cli.console import say, show
from claycalc._errors import InputError
from claycalc._jobs.job import Report
from claycalc._sheets.xlsx import is_untouched_output, write_xlsx

Force = Annotated[bool, typer.Option("--force", help="Replace the output file if it exists.")]


def output_option(default: str) -> Any:
    """The --output of a command that always writes a workbook."""
    return typer.Option("--output", "-o", help=f"The workbook to write; by default {default}.xlsx.")


def checked_output(
    output: Path | None, ending: str, force: bool, source: Path, *others: Path | None
) -> Path:
    """The path to write: by default beside the source, with its name and this ending."""
    path = output or source.with_name(f"{source.stem}-{ending}.xlsx")
    check_output(path, force, source, *others)
    return path


def check_output(path: Path, force: bool, *sources: Path | None) -> None:
    """Refuse, before any work is done, a path that must not be written.

    Only an earlier output that nobody has saved since is replaced without `force`.
    """
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"The output {path} must end in .xlsx.")
    if not path.exists():
        return
    if any(each and each.exists() and path.samefile(each) for each in sources):
        raise InputError(f"{path} is the input, which is never overwritten. Choose another name.")
    if not force and not is_untouched_output(path):
        raise already_there(path)


def already_there(path: Path) -> InputError:
    """The refusal to replace a file."""
    return InputError(f"{path} already exists. Choose another name, or add --force to replace it.")


def save(report: Report, path: Path) -> None:
    """Write the workbook, then print its results, its notes and its path."""
    write_xlsx(path, report.sheets, report.names)
    for listing in report.listings:
        show(listing)
    for note in report.notes:
        say(f"Note: {note}")
    say(f"Wrote {path}")
