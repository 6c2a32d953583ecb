"""The charts of the readings, the forecasts, the piezometers and the two constructions."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from claycalc._constants import MM
from claycalc._forecast.constructions import Construction
from claycalc._forecast.ensemble import BAND
from claycalc._forecast.piezometers import Dissipation
from claycalc._forecast.record import Floats
from claycalc._forecast.screening import Kind
from claycalc._forecast.site import CAUTIOUS, Station
from claycalc._jobs.monitoring.plates import Clock
from claycalc._jobs.uncertainty.drawing import SETTLEMENT_AXIS, band_series
from claycalc._sheets import styles
from claycalc._sheets.book import Book
from claycalc._sheets.charts import Chart, Series, colour
from claycalc._sheets.description import Axis, Look
from claycalc._sheets.page import Page
from claycalc._sheets.units import Units

_READINGS = Look("#000000", "none", marker="circle", marker_size=3, in_legend=False)
_USED = Look(colour(0), "none", marker="circle", marker_size=5)
_NOT_USED = Look(styles.GREY, "none", marker="circle", marker_size=5, hollow=True)
_GUIDE = Look(styles.GREY, "dot", 1)
_AS_GIVEN = Look(styles.GREY, width=1)
_MARKS = {
    "Jump": ((Kind.JUMP,), Look(colour(1), "none", marker="triangle", marker_size=8)),
    "Set aside": ((Kind.STRAY, Kind.LATEST), Look(colour(3), "none", marker="square")),
    "Step": ((Kind.STEP,), Look(styles.RED, "none", marker="diamond", marker_size=9)),
}
_MOST_POINTS = 300
_KEY = (
    "Black dots are the readings, with the jumps taken out. Blue is the forecast, between the "
    "dashes of its 90 % band. Grey is the case before fitting, or if dotted the end of filling. An "
    "orange triangle marks a jump, a pink square a reading set aside, and a red diamond a step."
)


def write_charts(book: Book, page: Page, stations: Sequence[Station], clock: Clock) -> None:
    """Those of every instrument, two abreast."""
    page.heading("Each instrument")
    page.note(_KEY, leads=True)
    read = [each for each in stations if each.alone.readings[0].size]
    drawn = []
    for each in read:
        drawn.append(_plate_chart(each, clock))
        if not each.fitted and (asaoka := each.alone.constructions[0]):
            chart = asaoka_chart(asaoka, page.units)
            drawn.append(replace(chart, title=f"{each.name}: {chart.title}"))
    drawn += [_piezometer_chart(found, each, clock) for each in read for found in each.dissipations]
    drawn = [replace(chart, series=[*map(_unlisted, chart.series)]) for chart in drawn]
    if filled := [each for each in read if not np.isnan(each.alone.fill).all()]:
        drawn.append(_fill_chart(filled, clock))
    book.in_pairs(page, drawn, height=234)


def overview_chart(stations: Sequence[Station], clock: Clock) -> Chart:
    """The readings of every plate."""
    series = [
        _series(each.name, clock, each.alone.readings[0], MM * each.alone.readings[1], _line(index))
        for index, each in enumerate(stations)
    ]
    return Chart("Settlement so far", _so_far(stations, clock), SETTLEMENT_AXIS, series)


def removal_chart(stations: Sequence[Station], clock: Clock) -> Chart:
    """What would remain at each plate against the date, with the limits."""
    fits = [(index, each, each.fitted) for index, each in enumerate(stations) if each.fitted]
    series = []
    for index, each, fitted in fits:
        left = MM * fitted.removal.remaining(CAUTIOUS)
        series.append(_series(each.name, clock, fitted.removal.dates, left, _line(index)))
    ends = np.array([[each.removal.dates[0], each.removal.dates[-1]] for *_, each in fits])
    span = np.array([ends.min(), ends.max()])
    for at, limit in enumerate({each.design.allowed for *_, each in fits} - {None}):
        look = Look(styles.RED, "dash", in_legend=not at)
        series.append(_series("Limit", clock, span, np.full(2, MM * (limit or 0)), look))
    across, up = clock.axis(span[1], span[0]), Axis("Cautious figure (mm)", least=0)
    return Chart("What would remain, by date of removal", across, up, series)


def _plate_chart(station: Station, clock: Clock) -> Chart:
    """The readings with what was found in them, and the forecast for some way on."""
    alone, fitted, (time, readings) = station.alone, station.fitted, station.alone.readings
    last, series = 2 * time[-1] - time[0], []
    if fitted:
        near = fitted.time < fitted.far_off[0]
        at, band, last = fitted.time[near], fitted.band[:, near], fitted.time[near][-1]
        band[::2, at < time[-1]] = np.nan  # behind the latest reading it would hide the readings
        series.append(_series("As given", clock, at, MM * fitted.as_given[near], _AS_GIVEN))
        series += _band("Fitted", clock, at, band)
    elif alone.forecast:
        at = np.linspace(max(alone.start, time[0]), last, 40)
        band = alone.forecast.quantile(at, BAND)
        ends = MM * np.array([min(0, readings.min()), max(band.max(), readings.max())])
        series += _band("Forecast", clock, at, band)
        series.append(_series("End of filling", clock, np.full(2, alone.start), ends, _GUIDE))
    for name, (kinds, look) in _MARKS.items():
        if (at := np.array([each.time for each in alone.findings if each.kind in kinds])).size:
            series.append(_series(name, clock, at, MM * np.interp(at, time, readings), look))
    series.append(_series("Readings", clock, time, MM * readings, _READINGS))
    down = replace(SETTLEMENT_AXIS, least=0 if readings.min() > -0.01 else None)
    return Chart(station.name, clock.axis(last), down, series)


def _piezometer_chart(found: Dissipation, station: Station, clock: Clock) -> Chart:
    series = []
    if found.predicted is not None:
        series.append(_series("As given", clock, found.time, found.predicted[0], _AS_GIVEN))
        series += _band("Fitted", clock, found.time, found.predicted[1:] / MM)
    series.append(_series("Readings", clock, found.time, found.excess, _READINGS))
    title = f"{found.piezometer.name}, under {station.name}"
    return Chart(title, clock.axis(found.time[-1]), Axis("Excess pressure (kPa)"), series)


def _fill_chart(stations: Sequence[Station], clock: Clock) -> Chart:
    series = []
    for index, each in enumerate(stations):
        given = ~np.isnan(each.alone.fill)
        time, height = each.alone.plate.time[given], each.alone.fill[given]
        series.append(_series(each.name, clock, time, height, _line(index)))
    return Chart("Fill as surveyed", _so_far(stations, clock), Axis("Height (m)"), series)


def _so_far(stations: Sequence[Station], clock: Clock) -> Axis:
    return clock.axis(max(each.alone.plate.time[-1] for each in stations))


def _unlisted(series: Series) -> Series:
    return replace(series, look=replace(series.look, in_legend=False))


def _line(index: int) -> Look:
    return Look(colour(index), width=1.5)


def _band(name: str, clock: Clock, time: Floats, band: Floats) -> list[Series]:
    return band_series(name, np.array(clock.across(time)), band, colour(0), False)


def _series(name: str, clock: Clock, time: Floats, values: Floats, look: Look) -> Series:
    every = -(time.size // _MOST_POINTS + 1)
    return Series(name, clock.across(time[::every][::-1]), list(values[::every][::-1]), look)


def asaoka_chart(drawn: Construction, units: Units) -> Chart:
    """The line runs on to where it meets the diagonal, unless that is far off."""
    x, y = MM * drawn.x, MM * drawn.y
    reach = 2 * np.ptp(x)
    ends = np.array([x[0], np.clip(MM * drawn.final, x[-1] - reach, x[-1] + reach)])
    line = MM * drawn.intercept + drawn.slope * ends
    series = [
        *_points(x, y, drawn.first),
        Series("Line", ends.tolist(), line.tolist(), Look(colour(1))),
        Series("No change", ends.tolist(), ends.tolist(), replace(_GUIDE, in_legend=False)),
    ]
    shown = np.r_[x, y, ends] / units.scale("mm")
    step = 10 ** np.floor(np.log10(np.ptp(shown) / 2))
    step *= next(each for each in (1, 2, 5) if np.ptp(shown) / step / each < 6)
    least, greatest = np.floor(shown.min() / step), np.ceil(shown.max() / step)
    step *= units.scale("mm")
    up = Axis("Settlement (mm)", least=least * step, greatest=greatest * step, step=step)
    across = replace(up, title="Settlement one interval before (mm)")
    return Chart("Asaoka's construction", across, up, series)


def hyperbolic_unit(units: Units) -> tuple[str, float]:
    """The workbook's unit of time over settlement, and what to multiply yr/m by to have it."""
    return f"{units.symbol('yr')}/{units.symbol('m')}", units.scale("m") / units.scale("yr")


def hyperbolic_chart(drawn: Construction, units: Units) -> Chart:
    """Early points that lie far off the line are left out, since they would hide it."""
    unit, scale = hyperbolic_unit(units)
    ends, top = np.array([0, drawn.x[-1]]), 1.5 * np.abs(drawn.y[drawn.first :]).max()
    line = scale * (drawn.intercept + drawn.slope * ends)
    series = [
        *_points(drawn.x, scale * np.where(np.abs(drawn.y) < top, drawn.y, np.nan), drawn.first),
        Series("Line", ends.tolist(), line.tolist(), Look(colour(1))),
    ]
    across = Axis("Time t since the end of filling (yr)", least=0)
    return Chart("Hyperbolic construction", across, Axis(f"t / settlement ({unit})"), series)


def _points(x: Floats, y: Floats, first: int) -> list[Series]:
    used = Series("Used", x[first:].tolist(), y[first:].tolist(), _USED)
    return [used, Series("Too early", x[:first].tolist(), y[:first].tolist(), _NOT_USED)][
        : 1 + (first > 0)
    ]
