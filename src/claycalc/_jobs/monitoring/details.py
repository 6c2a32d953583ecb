"""The sheets for the checker: Plate details, and the workings of any plate that asks for them."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from claycalc._constants import MM
from claycalc._forecast.constructions import Construction, Flow
from claycalc._forecast.ensemble import BAND
from claycalc._forecast.plate import Analysis
from claycalc._forecast.record import Floats, finding_words
from claycalc._forecast.screening import Finding, Kind
from claycalc._forecast.site import Fitted, Station, about
from claycalc._forms.filled import Record
from claycalc._jobs.job import Listing
from claycalc._jobs.monitoring import charts
from claycalc._jobs.monitoring.charts import write_charts
from claycalc._jobs.monitoring.plates import Clock, Instruments
from claycalc._jobs.uncertainty.drawing import WHOLE, band_columns, round_times
from claycalc._messages import Gravity, Message, joined, once_each
from claycalc._sheets import styles
from claycalc._sheets.book import Book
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


class Site(NamedTuple):
    """All that the result sheets show."""

    stations: Sequence[Station]
    clock: Clock
    horizon: float  # yr, of the forecasts
    entries: Sequence[Entry]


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


def write_details(book: Book, site: Site) -> Listing:
    """Describe the sheet, and return its first table for the terminal."""
    stations, clock, _, found = site
    page = book.page("Plate details", "Monitoring: details for the checker", _WIDTHS)
    write_charts(book, page, stations, clock)
    listing = _write_alone(page, site)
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
    return listing


def _write_alone(page: Page, site: Site) -> Listing:
    stations, clock, horizon, _ = site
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
    for station in stations:
        alone = station.alone
        asaoka, trial, read = alone.constructions[0], alone.trial, alone.readings[1]
        results: Row = [
            *(MM * each.final if each else None for each in alone.constructions),
            100 * asaoka.degree if asaoka else None,
            *([None] * 3 if alone.at_horizon is None else MM * alone.at_horizon),
        ]
        rates = asaoka.coefficients(station.flow) if asaoka else (None, None)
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
    if remarks := once_each(beside_a_fit):
        lead = "These remarks are about this table, and not about the fit of a case."
        page.note(joined(" ", (lead, *remarks)))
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


def write_plate(book: Book, name: str, station: Station, site: Site) -> None:
    """Describe the sheet, unless the plate has no results."""
    found, fitted, clock, horizon = station.alone, station.fitted, site.clock, site.horizon
    if found.record is None or not (fitted or found.forecast):
        return
    page, latest = book.page(name, f"{station.name}: workings", (13,) * 7), found.record.time[-1]
    times = np.append(latest, round_times(page, min(1.1 * latest, horizon), horizon))
    if fitted:
        _write_fit(page, fitted, clock)
    elif found.forecast:
        page.heading("Forecast, with creep, if the load stays as it is")
        _write_band(page, clock, times, found.forecast.quantile(times, BAND))
        if words := trial_words(found, clock):
            page.note(words)
    if any(found.constructions):
        by_asaoka, by_hyperbola = found.constructions
        page.heading("End of consolidation, by the two constructions")
        page.note(
            Message("Filling ended {}, {}.", clock.at(found.start), found.start_from), leads=True
        )
        _write_results(page, found, station.flow)
        drawn = [charts.asaoka_chart(by_asaoka, page.units)] if by_asaoka else []
        drawn += [charts.hyperbolic_chart(by_hyperbola, page.units)] if by_hyperbola else []
        book.charts(page, *drawn, height=260)
        _write_points(page, by_asaoka, by_hyperbola)


def _write_fit(page: Page, fitted: Fitted, clock: Clock) -> None:
    page.heading("Loads of the fitted case")
    columns = [
        Column("Load", span=2),
        Column("Pressure", "kPa", "0.0"),
        Column("Height", "m", "0.00"),
    ]
    table = page.table([*columns, *map(clock.column, ("Starts", "In place", "Goes"))])
    for load in fitted.design.case.loads:
        dates = load.start, load.start + load.ramp_time, load.end or np.nan
        table.row(load.name or load.shape, load.pressure, load.height, *map(clock.cell, dates))
    page.heading("Factors on every layer")
    titles = [f"{when} {share} %" for when in ("Before:", "Fitted:") for share in (5, 50, 95)]
    table = page.table([Column("Factor"), *(Column(title, "", "0.00") for title in titles)])
    for name, values in fitted.factors.items():
        table.row(name.capitalize(), *values)
    page.note("A factor whose range has hardly narrowed is one that the readings cannot yet fix.")
    removal = fitted.removal
    page.heading("What would remain" + ", by the date of removal" * removal.has_surcharge)
    _write_band(page, clock, removal.dates, np.array([removal.remaining(each) for each in BAND]))
    page.heading("Forecast, with those loads")
    _write_band(page, clock, fitted.far_off, fitted.band[:, -fitted.far_off.size :])


def _write_band(page: Page, clock: Clock, times: Floats, band: Floats) -> None:
    table = page.table([clock.column("Date" if clock.zero else "Time"), *band_columns()])
    for time, values in zip(times, MM * band.T, strict=True):
        table.row(clock.cell(time), *values)


def trial_words(found: Analysis, clock: Clock) -> str:
    """How the method would have done on this plate; nothing if the record is too short to tell."""
    if not (found.trial and found.record):
        return ""
    split, mean, last, in_band = found.trial
    return Message(
        "As a check, the readings after {} were forecast from those before. The mean error is "
        "{:.0f mm}, or {:.1%} of the settlement. For the latest reading the forecast is {:.0f mm} "
        "too {}, and the reading lies {}side the 90 % band.",
        clock.words(split),
        MM * mean,
        mean / found.record.size,
        MM * abs(last),
        "high" if last > 0 else "low",
        "in" if in_band else "out",
    )


def _write_results(page: Page, found: Analysis, flow: Flow) -> None:
    path, radius, factor = flow
    columns = [Column("Construction", span=2), Column("Final settlement", "mm", WHOLE)]
    columns += [Column("Still to come", "mm", WHOLE), Column("U so far", "%", "0")]
    columns += [Column(name, "m²/yr", "0.00") for name, on in (("cv", path), ("ch", radius)) if on]
    table = page.table(columns)
    for title, drawn in zip(("Asaoka (1978)", "Hyperbolic"), found.constructions, strict=True):
        if drawn:
            rates = filter(None, drawn.coefficients(flow))
            left = drawn.final - drawn.latest
            table.row(title, MM * drawn.final, MM * left, 100 * drawn.degree, *rates)
    words = [
        "Neither includes later creep, so both fall short of the forecast on soil that creeps."
    ]
    if path:
        words.append(Message("cv takes all flow to be vertical, over a path of {:.3g m}.", path))
    if radius:
        text = (
            "ch takes all flow to be to drains with a radius of influence of {:.3g m} and "
            "Hansbo's factor μ = {:.3g}."
        )
        words.append(Message(text, radius, factor))
    if not (path or radius):
        words.append("For cv or ch, give the drainage path or the drains on the sheet Plates.")
    page.kept_with_next.add(table.rows[-1])
    page.note(joined(" ", words))


def _write_points(page: Page, asaoka: Construction | None, hyperbola: Construction | None) -> None:
    """The lines, and the points that they were fitted to, side by side."""
    columns: dict[Column, np.ndarray] = {}
    if asaoka:
        page.note(
            Message(
                "Asaoka: the points are {:.3g yr} apart, read off a smooth curve through the "
                "readings. Their line has the slope β1 = {:.4f} and the intercept β0 = {:.4g mm}. "
                "The final settlement is β0/(1 − β1).",
                asaoka.time[1] - asaoka.time[0],
                asaoka.slope,
                MM * asaoka.intercept,
            ),
            styles.PARAGRAPH,
        )
        used = np.s_[asaoka.first :]
        columns[Column("Asaoka: time", "yr", "0.000")] = asaoka.time[used]
        columns[Column("One interval before", "mm", "#,##0.0")] = MM * asaoka.x[used]
        columns[Column("Settlement", "mm", "#,##0.0")] = MM * asaoka.y[used]
    if hyperbola:
        gain = hyperbola.final - hyperbola.origin
        page.note(
            Message(
                "Hyperbolic: t and the settlement count from the first reading after filling, "
                "which is {:.0f mm}. One over the slope of the line is {:.0f mm}. On the "
                "theoretical curve that is most like the readings, consolidation ends at {:.3f} of "
                "that, which is {:.0f mm} here. The final settlement adds the first reading.",
                MM * hyperbola.origin,
                MM / hyperbola.slope,
                gain * hyperbola.slope,
                MM * gain,
            ),
            styles.PARAGRAPH,
        )
        used, (unit, scale) = np.s_[hyperbola.first :], charts.hyperbolic_unit(page.units)
        columns[Column("Hyperbolic: t", "yr", "0.000")] = hyperbola.x[used]
        columns[Column("Settlement since", "mm", "#,##0.0")] = (
            MM * (hyperbola.x / hyperbola.y)[used]
        )
        columns[Column("Their ratio", unit, "0.000" if scale < 10 else "0.0")] = (
            scale * hyperbola.y[used]
        )
    page.note("The lines are fitted to these points.", leads=True)
    table = page.table(list(columns))
    for row in range(max(map(len, columns.values()))):
        table.row(*(values[row] if row < len(values) else None for values in columns.values()))
