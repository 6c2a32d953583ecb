"""The workings of one plate: its forecasts in figures, and the two constructions."""

from typing import NamedTuple

import numpy as np

from claycalc._forecast.constructions import Construction
from claycalc._forecast.ensemble import BAND
from claycalc._forecast.plate import Analysis
from claycalc._forecast.record import Floats
from claycalc._forecast.site import Fitted, Station
from claycalc._jobs.monitoring import charts
from claycalc._jobs.monitoring.plates import Clock
from claycalc._jobs.uncertainty.drawing import WHOLE, BandPages, band_columns, round_times
from claycalc._jobs.uncertainty.inputs import MM
from claycalc._messages import Message, joined
from claycalc._sheets import styles
from claycalc._sheets.page import Column, Page


class Flow(NamedTuple):
    """What turns a rate into cv or ch."""

    drainage_path: float | None
    cell: tuple[float, float] | None  # the radius of influence of a drain, and Hansbo's factor


def write_plate(
    pages: BandPages, name: str, station: Station, clock: Clock, horizon: float, flow: Flow
) -> None:
    """Describe the sheet, unless the plate has no results."""
    found, fitted = station.alone, station.fitted
    if found.record is None or not (fitted or found.forecast):
        return
    page, latest = pages.start(name, f"{station.name}: workings"), found.record.time[-1]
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
        _write_results(page, found, flow)
        drawn = [charts.asaoka_chart(by_asaoka, page.units)] if by_asaoka else []
        drawn += [charts.hyperbolic_chart(by_hyperbola, page.units)] if by_hyperbola else []
        pages.book.charts(page, *drawn, height=260)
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
    path, cell = flow
    columns = [Column("Construction", span=2), Column("Final settlement", "mm", WHOLE)]
    columns += [Column("Still to come", "mm", WHOLE), Column("U so far", "%", "0")]
    columns += [Column(name, "m²/yr", "0.00") for name, on in (("cv", path), ("ch", cell)) if on]
    table = page.table(columns)
    for title, drawn in zip(("Asaoka (1978)", "Hyperbolic"), found.constructions, strict=True):
        if drawn:
            rates = [drawn.cv(path)] if path else []
            rates += [drawn.ch(*cell)] if cell else []
            left = drawn.final - drawn.latest
            table.row(title, MM * drawn.final, MM * left, 100 * drawn.degree, *rates)
    words = [
        "Neither includes later creep, so both fall short of the forecast on soil that creeps."
    ]
    if path:
        words.append(Message("cv takes all flow to be vertical, over a path of {:.3g m}.", path))
    if cell:
        words.append(
            Message(
                "ch takes all flow to be to drains with a radius of influence of {:.3g m} and "
                "Hansbo's factor μ = {:.3g}.",
                *cell,
            )
        )
    if not (path or cell):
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
