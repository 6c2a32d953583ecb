"""The Monitoring job."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from claycalc._errors import BlankError, InputError
from claycalc._files.grids import grids_of
from claycalc._files.readings import Readings, Stated
from claycalc._files.readings_dates import date_text
from claycalc._forecast.constructions import Flow
from claycalc._forecast.plate import analyse_site
from claycalc._forecast.site import Design, Station, about, fit_site
from claycalc._forms.filled import Filled, Record
from claycalc._forms.form import Contents
from claycalc._forms.reading import read_form
from claycalc._grid import Grid
from claycalc._ground.model import Drains
from claycalc._jobs.job import Job, Report, Task
from claycalc._jobs.monitoring import details, summary
from claycalc._jobs.monitoring.cases import Cases
from claycalc._jobs.monitoring.example import example, with_surcharge
from claycalc._jobs.monitoring.form import BUTTON, DRAIN_FIELDS, FORM, HORIZON
from claycalc._jobs.monitoring.importing import contents_of, with_more
from claycalc._jobs.monitoring.plates import Instruments
from claycalc._messages import Message, once_each
from claycalc._progress import Progress

_NO_SPACING = "The drain spacing on Plates is blank, so the other drain inputs there are not used."


def run_monitoring(task: Task) -> Report:
    """Describe the result sheets."""
    filled, book = task.filled, task.book("Monitoring", BUTTON)
    read = Instruments(filled)
    clock, cases = read.clock, Cases(task, read.plates)
    designs = [cases.design(each) for each in read.plates]
    lives = [each.case.design_life for each in designs if each]
    horizon = _horizon(filled, lives, max(each.plate.time[-1] for each in read.plates))
    interval, plates = filled.settings["interval"].number_if_given, read.plates
    analyses = analyse_site(
        [e.plate for e in plates], horizon, interval, clock.words, task.progress
    )
    stations = [
        Station(alone, design, _flow(filled, design), listed.piezometers)
        for alone, design, listed in zip(analyses, designs, plates, strict=True)
    ]
    if not any(each.alone.record for each in stations):
        raise BlankError(about(stations[0].name, stations[0].alone.cautions[0]))
    stations = fit_site(stations, horizon, task.progress)

    cautions = [*read.cautions, *cases.cautions]
    if lives and clock.zero and not filled.settings["time_zero"].given:
        cautions.append(
            f"Time 0 of the case is taken to be the first reading, on {date_text(clock.zero)}. "
            "If its loads count from another date, give that on the sheet Plates."
        )
    drains = _drain_cells(filled)
    if not drains["spacing"].given and any(each.given for each in drains.values()):
        cautions.append(_NO_SPACING)
    for each in stations:
        cautions += each.cautions
        if not each.fitted:
            cautions += [about(each.name, caution) for caution in each.alone.cautions]
    found = list(details.entries(stations, read))
    cautions = list(once_each([*(each.question for each in found if each.is_open), *cautions]))

    site = details.Site(stations, clock, horizon, found)
    decision = summary.write_summary(book, site, cautions, filled)
    alone = details.write_details(book, site)
    for station, listed, title in zip(stations, plates, _sheet_titles(stations), strict=True):
        if listed.own and listed.own["workings"].text == "yes":
            details.write_plate(book, f"Forecast {title}", station, site)
    notes = [summary.headline(site), *cautions]
    notes += [each.sentence for each in found if each.is_news]
    if len(stations) == 1:
        notes += filter(None, [details.trial_words(stations[0].alone, clock)])
    return Report(book.sheets(), [decision] if lives else [alone], notes)


def _horizon(filled: Filled, lives: Sequence[float], latest: float) -> float:
    cell = filled.settings["horizon"]
    horizon = cell.number if cell.given else min(lives, default=max(HORIZON, 2 * latest))
    if horizon <= latest:
        words = "{}: {} must be later than the latest reading, at {:.4g yr}."
        raise InputError(Message(words, cell.place, cell.field.label, latest))
    return horizon


def _drain_cells(filled: Filled) -> Record:
    return {name: filled.settings[f"plate_drain_{name}"] for name in DRAIN_FIELDS}


def _flow(filled: Filled, design: Design | None) -> Flow:
    """The drains of the sheet Plates, or else those of the plate's case."""
    cells, drains = _drain_cells(filled), design.case.drains if design else None
    if cells["spacing"].given:
        numbers: dict[str, Any] = {
            name: each.number for name, each in cells.items() if name != "pattern"
        }
        drains = Drains(pattern=cells["pattern"].text, **numbers)
    try:
        return Flow.of(filled.settings["drainage_path"].number_if_given, drains)
    except InputError as error:
        raise cells["spacing"].error(f"does not suit the drain: {error}") from None


def _sheet_titles(stations: Sequence[Station]) -> list[str]:
    """The plates' names as Excel allows them; their numbers if two would then be alike."""
    names = [
        re.sub(r"[\[\]:*?/\\'\"]|[^\x00-\uffff]", " ", each.name)[:22].strip() for each in stations
    ]
    distinct = len({name.casefold() for name in names} - {""}) == len(names)
    return names if distinct else [str(number) for number in range(1, len(names) + 1)]


MONITORING = Job(
    FORM,
    "Monitoring",
    BUTTON,
    "Forecasts from settlement plates and piezometers, and when a surcharge can come off.",
    example,
    run_monitoring,
    more_examples={"surcharge": with_surcharge},
)
JOBS = (MONITORING,)


def from_readings(
    readings: Readings, given: Contents, progress: Progress, folder: Path | None = None
) -> Report:
    """A new workbook with the readings of a file, and whatever else is given."""
    report = MONITORING.workbook({**contents_of(readings), **given}, progress, folder)
    report.notes[:0] = readings.notes
    return report


def with_readings_added(
    content: bytes,
    name: str,
    folder: Path | None,
    file: Sequence[Grid],
    stated: Stated,
    progress: Progress,
) -> Report:
    """A copy of the workbook that is kept in `folder`, with the new readings of a file."""
    grids = grids_of(content, name, folder)
    contents, notes = with_more(read_form(FORM, grids), file, stated)
    report = MONITORING.rebuilt(grids, progress, content, contents)
    report.notes[:0] = notes
    return report
