"""The commands that forecast: from the readings of plates, and from likely ranges."""

from pathlib import Path
from typing import Annotated, Any

import typer

from claycalc._cli.console import progress_bar
from claycalc._cli.saving import Force, checked_output, output_option, save
from claycalc._errors import InputError
from claycalc._files.grids import read_grids
from claycalc._files.readings import Stated
from claycalc._files.readings_dates import ORDERS
from claycalc._files.source import read_bytes
from claycalc._forms.form import Contents, Placed
from claycalc._forms.reading import read_form, template_kind
from claycalc._jobs.monitoring.cases import SCHEME
from claycalc._jobs.monitoring.form import PLATES
from claycalc._jobs.monitoring.importing import contents_of, readings_in
from claycalc._jobs.monitoring.job import MONITORING, from_readings, with_readings_added
from claycalc._jobs.uncertainty.job import STARTING_RANGES, UNCERTAINTY, with_starting_ranges
from claycalc._labels.measures import number_and_unit
from claycalc._labels.units import is_unit_like


def monitor(
    file: Annotated[Path, typer.Argument(help="A CSV file or workbook of plate readings.")],
    output: Annotated[Path | None, output_option("FILE-monitoring")] = None,
    case: Annotated[
        Path | None, typer.Option(help="A settlement, uncertainty or scheme workbook to fit.")
    ] = None,
    limit: Annotated[
        str | None, typer.Option(help="With --case: settlement allowed after its date, as 150mm.")
    ] = None,
    start: Annotated[
        str | None, typer.Option(help="End of filling: a date, or a time such as 379d.")
    ] = None,
    time_zero: Annotated[str | None, typer.Option(help="The date of time 0.")] = None,
    drainage_path: Annotated[str | None, typer.Option(help="For cv, such as 4m.")] = None,
    dates: Annotated[str | None, typer.Option(help="day-first, month-first or year-first.")] = None,
    time_unit: Annotated[str | None, typer.Option(help="If the heading has none: day.")] = None,
    settlement_unit: Annotated[
        str | None, typer.Option(help="If the heading has none: mm.")
    ] = None,
    force: Force = False,
    add_to: Annotated[
        Path | None, typer.Option(help="A monitoring workbook whose inputs and decisions to keep.")
    ] = None,
) -> None:
    """Forecast from the readings of plates and piezometers, and date a surcharge's removal."""
    output = checked_output(output, "monitoring", force, file, case, add_to)
    order = dates and dates.lower().replace("-", " ")
    if order not in (None, *ORDERS):
        raise InputError(f"--dates must be day-first, month-first or year-first, not {dates!r}.")
    grids, stated = read_grids(file), Stated(time_unit, settlement_unit, order)
    if add_to:
        if any((case, limit, start, time_zero, drainage_path)):
            raise InputError("--add-to keeps the workbook's settings. Change them on its sheets.")
        with progress_bar(MONITORING.title) as progress:
            held = read_bytes(add_to), add_to.name, add_to.parent
            report = with_readings_added(*held, grids, stated, progress)
        save(report, output)
        return
    if limit and not case:
        raise InputError("--limit needs --case, since the readings alone cannot judge a surcharge.")
    readings = readings_in(grids, stated)
    given: dict[str, Any] = {}
    notes: list[str] = []
    if case and template_kind(read_grids(case)) == SCHEME:
        beside = case.resolve().parent == output.resolve().parent
        given["case_workbook"] = Placed(case.name if beside else str(case.resolve()), "--case")
    elif case:
        ground, notes = _ground(case)
        given |= ground
    for key, flag, value in (
        ("time_zero", "--time-zero", time_zero),
        ("drainage_path", "--drainage-path", _measure(drainage_path, "--drainage-path", "4m")),
        ("plate_limit", "--limit", _measure(limit, "--limit", "150mm")),
    ):
        if value:
            given[key] = Placed(value, flag)
    if start:
        ended = {_start_key(start): Placed(start, "--start")}
        given[PLATES.key] = [row | ended for row in contents_of(readings)[PLATES.key]]
    with progress_bar(MONITORING.title) as progress:
        report = from_readings(readings, given, progress, output.parent)
    report.notes += notes
    save(report, output)


def uncertainty(
    file: Annotated[Path, typer.Argument(help="A settlement or uncertainty workbook.")],
    output: Annotated[Path | None, output_option("FILE-uncertainty")] = None,
    force: Force = False,
) -> None:
    """Give the settlement of a workbook its likely range, and rank the inputs that matter."""
    output = checked_output(output, "uncertainty", force, file)
    contents, notes = _ground(file)
    with progress_bar(UNCERTAINTY.title) as progress:
        report = UNCERTAINTY.workbook(contents, progress)
    report.notes[:0] = notes
    save(report, output)


def _ground(path: Path) -> tuple[Contents, list[str]]:
    """A workbook's ground with its own ranges, or else with ranges to start from."""
    grids = read_grids(path)
    if template_kind(grids) in (UNCERTAINTY.form.kind, MONITORING.form.kind):
        return read_form(UNCERTAINTY.form, grids).contents(), []
    return with_starting_ranges(grids), [STARTING_RANGES]


def _unit_of(text: str) -> str | None:
    try:
        return number_and_unit(text)[1] or ""
    except InputError:
        return None


def _measure(text: str | None, flag: str, example: str) -> str | None:
    if text and not is_unit_like(_unit_of(text), "m"):
        raise InputError(f"{flag} needs a length with its unit, such as {example}, not {text!r}.")
    return text


def _start_key(text: str) -> str:
    if _unit_of(text) == "":
        raise InputError(f"--start needs a date, or a time with its unit, such as {text}d.")
    return "end_time" if _unit_of(text) else "end_date"


COMMANDS = {"uncertainty": uncertainty, "monitor": monitor}
