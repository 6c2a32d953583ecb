"""The sheet Plate details: the charts, the constructions, and each reading out of line."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from claycalc._forecast.cautions import finding_words
from claycalc._forecast.screening import Finding, Kind
from claycalc._forecast.site import Station, about
from claycalc._forms.filled import Filled, Record
from claycalc._forms.listing import write_inputs
from claycalc._jobs.job import Listing
from claycalc._jobs.monitoring.charts import write_charts
from claycalc._jobs.monitoring.plate_sheet import Flow
from claycalc._jobs.monitoring.plates import Clock, Instruments
from claycalc._jobs.uncertainty.drawing import WHOLE, BandPages, band_columns
from claycalc._jobs.uncertainty.inputs import MM
from claycalc._messages import Gravity, Message, once_each
from claycalc._sheets.page import NO_ANSWER, Column, Page, Table

Row = list[float | str | None]
_WIDTHS = (12, 11, 10, 11, 9, 9, 9, 9, 10, 10, 10)
_ASIDE = "Set aside: "
_SHORT, _MOST_LISTED = 20, 300  # rows


class Entry(NamedTuple):
    """A jump, or a reading that is set aside or in doubt."""

    instrument: str
    time: float
    row: int  # on its input sheet, from 1
    kind: Kind
    brief: str
    sentence: str = ""  # blank if the engineer or the surveyor has said so already
    is_open: bool = False

    @property
    def is_news(self) -> bool:
        """Whether it was settled without asking, so that the engineer must be told."""
        return bool(self.sentence) and not self.is_open

    @property
    def question(self) -> str:
        """The warning of an open one, with the way to answer."""
        answers = {
            Kind.STEP: "jump to take the step out, or real",
            Kind.LATEST: "real, jump or leave out",
            Kind.JUMP: "jump or real; better still, give the length of rod added",
        }
        words = "{} Which is it? Under Decision in row {} of Readings, choose {}."
        return Message(words, self.sentence, self.row, answers[self.kind], gravity=Gravity.GRAVE)


def entries(stations: Sequence[Station], read: Instruments) -> Iterator[Entry]:
    """Instrument by instrument, in order of time."""
    for station, listed in zip(stations, read.plates, strict=True):
        alone, name = station.alone, station.name
        own = list(_not_read(name, alone.plate.time.tolist(), listed.rows))
        for each in alone.findings:
            cells = listed.rows[each.row]
            words = Message(
                "{}: the reading{} ", name, "" if each.kind is Kind.FILL else _typed(cells)
            )
            words += Message("{} {}", read.clock.at(each.time), finding_words(each))
            brief, is_open = _brief(each, cells), alone.is_question(each)
            sentence = "" if each.decided else words
            own.append(Entry(name, each.time, _row(cells), each.kind, brief, sentence, is_open))
        yield from sorted(own, key=lambda each: each.time)
        for found in station.dissipations:
            name, time = found.piezometer.name, found.piezometer.time.tolist()
            rows = read.piezometer_rows[name]
            yield from _not_read(name, time, rows)
            for at in found.wild:
                words = Message("{}: the reading{} ", name, _typed(rows[at]))
                words += Message("{} is out of line, and is left out.", read.clock.at(time[at]))
                brief = Message("The reading{} is out of line: left out", _typed(rows[at]))
                yield Entry(name, time[at], _row(rows[at]), Kind.STRAY, brief, words)


def _row(cells: Record) -> int:
    return cells["date"].ref.row + 1


def _typed(cells: Record) -> str:
    for key in ("settlement", "level", "pressure", "head"):
        if key in cells and isinstance(value := cells[key].typed, float):
            return Message(f" of {{:g {cells[key].field.quantity.unit}}}", value)
    return ""


def _not_read(name: str, times: Sequence[float], rows: Sequence[Record]) -> Iterator[Entry]:
    for time, cells in zip(times, rows, strict=True):
        words = [
            f'{_ASIDE}"{each.text}"' for each in cells.values() if each.field.words and each.text
        ]
        if cells["remark"].text.startswith(_ASIDE) and not _typed(cells):
            words.append(cells["remark"].text)
        for each in words[:1]:
            yield Entry(name, time, _row(cells), Kind.STRAY, each)


def _brief(found: Finding, cells: Record) -> str:
    size, way = MM * abs(found.size), "up" if found.size < 0 else "down"
    if found.kind is Kind.JUMP:
        how = "as given or confirmed" if found.decided else "found from the readings"
        return Message("Jump of {:.0f mm} {}, {}: taken out", size, way, how)
    if found.kind is Kind.STEP:
        return Message("Step of {:.0f mm} {}, which may be real: left in", size, way)
    if found.kind is Kind.FILL:
        return Message(
            "The height of fill of {:g m} is out of line: left out", cells["fill"].number
        )
    if found.decided:
        return Message("The reading{} is left out, as decided", _typed(cells))
    return Message("The reading{} is {:.0f mm} out of line: left out", _typed(cells), size)


def write_table(page: Page, columns: Sequence[Column], rows: Sequence[Row]) -> Table:
    """With a dash for each result that there is not."""
    table = page.table(columns, own_headers=len(rows) > _SHORT)
    for row in rows:
        blank = (cell is None or (isinstance(cell, float) and math.isnan(cell)) for cell in row)
        table.row(*(NO_ANSWER if none else cell for cell, none in zip(row, blank, strict=True)))
    return table


def write_details(
    pages: BandPages,
    stations: Sequence[Station],
    clock: Clock,
    horizon: float,
    flows: Sequence[Flow],
    found: Sequence[Entry],
    filled: Filled,
) -> Listing:
    """Describe the sheet, and return its first table for the terminal."""
    page = pages.start("Plate details", "Monitoring: details for the checker", _WIDTHS)
    write_charts(pages, page, stations, clock)
    listing = _write_alone(page, stations, clock, horizon, flows)
    if any(each.dissipations for each in stations):
        _write_piezometers(page, stations)
    if found:
        page.heading("Jumps, and readings set aside")
        page.note(
            "To confirm or overrule one, fill in Decision in its row of the readings.", leads=True
        )
        columns = [Column("Instrument"), clock.column("Read"), Column("Row", "", "0")]
        rows: list[Row] = [
            [each.instrument, clock.cell(each.time), each.row, each.brief] for each in found
        ]
        write_table(page, [*columns, Column("What was found", span=8)], rows[:_MOST_LISTED])
        if len(rows) > _MOST_LISTED:
            page.note(f"There are {len(rows) - _MOST_LISTED} more. Have the survey checked.")
    write_inputs(page, filled)
    return listing


def _write_alone(
    page: Page, stations: Sequence[Station], clock: Clock, horizon: float, flows: Sequence[Flow]
) -> Listing:
    page.heading("From the readings alone")
    columns = [Column("Plate"), clock.column("Filling ended")]
    columns += [
        Column(each, "mm", WHOLE, name=each) for each in ("Asaoka final", "Hyperbolic final")
    ]
    columns += [Column("U by Asaoka", "%", "0"), *band_columns("")]
    columns += [Column(name, "m²/yr", "0.00") for name in ("cv", "ch")]
    columns += [Column("Error on trial", "mm", WHOLE)]
    rows: list[Row] = []
    printed: list[Row] = []
    for station, (path, cell) in zip(stations, flows, strict=True):
        alone = station.alone
        asaoka, trial, read = alone.constructions[0], alone.trial, alone.readings[1]
        results: Row = [
            *(MM * each.final if each else None for each in alone.constructions),
            100 * asaoka.degree if asaoka else None,
            *([None] * 3 if alone.at_horizon is None else MM * alone.at_horizon),
        ]
        rates: Row = [
            asaoka.cv(path) if asaoka and path else None,
            asaoka.ch(*cell) if asaoka and cell else None,
        ]
        start = clock.cell(alone.start) if alone.record else None
        rows.append(
            [station.name, start, *results, *rates, MM * trial.last_error if trial else None]
        )
        said = clock.words(alone.start) if clock.zero and alone.record else start
        printed.append([station.name, said, MM * read[-1] if read.size else None, *results])
    write_table(page, columns, rows)
    by = clock.far_off(horizon)
    page.note(
        Message(
            "The constructions of Asaoka (1978) and the hyperbola give the end of consolidation, "
            "without later creep. Under 5, 50 and 95 % is the forecast for {}, with creep, if the "
            "load stays as it is. cv and ch are Asaoka's, each for all flow going one way. The "
            "trial forecasts the latest reading from the first half of the rest period.",
            by,
        )
    )
    beside_a_fit = (
        about(each.name, caution)
        for each in stations
        if each.fitted
        for caution in each.alone.cautions
    )
    for caution in once_each(beside_a_fit):
        page.note(caution)
    header = [str(each.heading) for each in columns[:8]]
    title = Message("From the readings alone; 5, 50 and 95 % are the settlement by {}", by)
    return Listing(title, [*header[:2], "Latest (mm)", *header[2:]], printed)


def _write_piezometers(page: Page, stations: Sequence[Station]) -> None:
    page.heading("Piezometers")
    columns = [Column("Piezometer", span=2), Column("Plate"), Column("Depth of tip", "m", "0.0")]
    columns += [Column("Tip has sunk", "mm", WHOLE), Column("Greatest excess", "kPa", "0")]
    columns += [Column("Latest excess", "kPa", "0", name="excess"), Column("Fitted", "kPa", "0")]
    columns += [Column(f"U by {by}", "%", "0", name=f"u {by}") for by in ("tip", "plate")]
    rows: list[Row] = [
        [
            each.piezometer.name,
            station.name,
            each.piezometer.depth,
            MM * each.sunk,
            each.excess.max(),
            each.excess[-1],
            None if each.predicted is None else each.predicted[2, -1],
            *((100 * degree for degree in each.degrees[:2]) if each.degrees else (None, None)),
            "yes" if each.in_fit else "no",
        ]
        for station in stations
        for each in station.dissipations
    ]
    write_table(page, [*columns, Column("In the fit")], rows)
    page.note(
        "The excess is over the steady pressure at the depth to which the tip has sunk. With a "
        "case, U is the share of the added stress that the soil carries at the tip, as measured "
        "and as the plate alone implies. With none, it counts from the end of filling."
    )
