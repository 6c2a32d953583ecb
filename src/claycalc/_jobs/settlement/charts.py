"""The charts. They show the values of the last run."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from claycalc._constants import MM
from claycalc._ground import stresses
from claycalc._ground.consolidation import ConsolidationResult
from claycalc._ground.design import DesignSettlement, end_of_loading
from claycalc._ground.model import SettlementCase
from claycalc._ground.soil_models import model_of
from claycalc._ground.static import SettlementResult
from claycalc._ground.sublayers import Floats
from claycalc._jobs.settlement.cells import numbered
from claycalc._messages import Measure, Message
from claycalc._sheets import styles
from claycalc._sheets.charts import Chart, Series, colour, log_axis
from claycalc._sheets.description import Axis, Look
from claycalc._sheets.units import Units

_TIME_AXIS, _SETTLEMENT_AXIS = "Time (yr)", "Settlement (mm)"
_POINTS_DOWN = 80
_MOST_LAYERS = 8  # more curves could not be told apart
_CURVES = {
    "Total": Look(colour(0), width=2),
    "Primary": Look(colour(2), "dash"),
    "With no load": Look(styles.GREY, "dot"),
    "Since building began": Look(colour(6), width=2),
}
_INSIDE = 1e-6  # m; either side of a step


def stress_chart(result: SettlementResult) -> Chart:
    """σ′0, σ′f and σ′p against depth."""
    case, rows = result.case, result.sublayers
    loads, bounds = stresses.permanent_loads(case), stresses.boundaries(case)
    corners = np.array([*bounds, *stresses.break_depths(case, loads)])
    depths = np.union1d(
        np.linspace(0, bounds[-1], _POINTS_DOWN), [corners - _INSIDE, corners + _INSIDE]
    )
    depths = depths[(depths > 0) & (depths < bounds[-1])]
    initial = stresses.initial_stress(case, depths)
    final = initial + stresses.stress_increase(case, loads, depths)
    final -= np.interp(depths, rows.depth, rows.submergence)
    left = depths > stresses.dug_depth(case)
    series = [
        Series("σ′0", list(initial), list(depths), Look(colour(0), width=2)),
        Series("σ′f", list(final[left]), list(depths[left]), Look(colour(1), width=2)),
    ]
    for index, layer in enumerate(case.layers):
        own, model = left & (depths > bounds[index]) & (depths < bounds[index + 1]), model_of(layer)
        if model.yields and own.any():
            limit = model.state(layer, initial[own]).yield_stress + 0 * depths[own]
            look = Look(colour(2), "dash", 2, in_legend=len(series) == 2)
            if np.any(limit != initial[own]):
                series.append(Series("σ′p", list(limit), list(depths[own]), look))
    greatest = max(float(np.max(each.x)) for each in series)  # type: ignore[arg-type]
    return Chart(
        "Stress against depth",
        _axis("Effective stress (kPa)", [greatest]),
        _depth_axis(case),
        series,
    )


def time_chart(design: DesignSettlement, date: float | None) -> Chart:
    """Settlement against the logarithm of time, with the date and the design life marked."""
    assert design.solution is not None
    marked = sorted({time for time in (date, design.case.design_life) if time})
    times = _log_times(design.solution, marked)
    series, axis = _settlement_series(design, times, marked)
    return Chart("Settlement against time", log_axis(_TIME_AXIS, times), axis, series)


def early_chart(design: DesignSettlement, date: float | None, units: Units) -> Chart:
    """The same on a plain axis, as far as the end of loading and most of the consolidation."""
    assert design.solution is not None
    end = np.nanmax([1.3 * design.solution.t90, 1.5 * end_of_loading(design.case), 1e-3])
    step = round_step(end, 8, units, "yr")
    end = step * math.ceil(end / step)
    times = np.union1d(end * np.linspace(0, 1, 50) ** 2, design.solution.times())
    series, axis = _settlement_series(
        design, times[times <= end], [date] if date and date <= end else []
    )
    across = Axis(_TIME_AXIS, least=0, greatest=end)
    return Chart("Settlement against time, plain scale", across, axis, series)


def layer_chart(solution: ConsolidationResult) -> Chart:
    """The settlement against time of each layer, or of those that move most."""
    case = solution.static.case
    times = _log_times(solution, [case.design_life])
    shares = MM * solution.layer_settlement(times).T
    movement = np.abs(shares).max(axis=1)
    chosen = [at for at in np.argsort(-movement)[:_MOST_LAYERS] if movement[at] > 0] or [0]
    series = [
        Series(
            numbered(at, case.layers[at])[:24], list(times), list(shares[at]), Look(colour(count))
        )
        for count, at in enumerate(sorted(chosen))
    ]
    down = _axis(_SETTLEMENT_AXIS, shares.ravel(), reverse=True)
    return Chart("Settlement of each layer", log_axis(_TIME_AXIS, times), down, series)


def degree_chart(solution: ConsolidationResult) -> Chart:
    """U against the logarithm of time, with t50 and t90."""
    times = solution.times()
    degrees = 100 * solution.degree(times)
    series = [Series("U", list(times), list(degrees), Look(colour(0), width=2, in_legend=False))]
    for degree, time in ((50, solution.t50), (90, solution.t90)):
        if time > 0:
            series.append(Series(f"t{degree}", [time], [degree], _point_look()))
    down = _axis("U (%)", degrees.round(1), reverse=True)
    return Chart("Degree of consolidation", log_axis(_TIME_AXIS, times), down, series)


def isochrone_chart(solution: ConsolidationResult, times: Sequence[float]) -> Chart:
    """Excess pore pressure against depth."""
    case, pressures = solution.static.case, solution.pore_pressure(times)
    bounds = np.searchsorted(solution.depth, stresses.boundaries(case))
    kept = np.union1d(np.arange(0, solution.depth.size, 3), [bounds - 1, bounds, bounds + 1])
    kept = kept[(kept >= 0) & (kept < solution.depth.size)]
    depths = list(solution.depth[kept])
    series = [
        Series(Message("{:.4g yr}", time), list(each[kept]), depths, Look(colour(index)))
        for index, (time, each) in enumerate(zip(times, pressures, strict=True))
    ]
    across = _axis("Excess pore pressure, u (kPa)", pressures.ravel().round(2))
    return Chart("Isochrones", across, _depth_axis(case), series)


def profile_chart(title: str, x: Floats, curves: Mapping[str, Floats], units: Units) -> Chart:
    """Settlements in m along x, by their names."""
    series = [
        Series(name, list(x), list(MM * values), Look(colour(at), width=2, in_legend=name != title))
        for at, (name, values) in enumerate(curves.items())
    ]
    down = _axis(_SETTLEMENT_AXIS, MM * np.concatenate(list(curves.values())), reverse=True)
    step = round_step(x[-1] - x[0], 14, units)
    ends = step * math.floor(x[0] / step + 1e-6), step * math.ceil(x[-1] / step - 1e-6)
    return Chart(title, Axis("x (m)", least=ends[0], greatest=ends[1], step=step), down, series)


def round_step(span: float, parts: int, units: Units, unit: str = "m") -> float:
    """The least step of 1, 2, 5, 10 and so on, in the unit shown, that covers a span in parts."""
    span = units.shown(float(span), unit)
    power = 10.0 ** math.floor(math.log10(span / parts))
    steps = (power * each for each in (1, 2, 5, 10))
    return units.to_si(next(step for step in steps if step * parts >= span * 0.999999), unit)


def _axis(title: str, values: Sequence[float] | Floats, *, reverse: bool = False) -> Axis:
    """An axis that takes in zero. Its other end follows the data, and so is round in any unit."""
    least, greatest = np.nanmin([0, *values]), np.nanmax([0, *values])
    negligible = 1e-3 * (greatest - least)
    if -least <= negligible:
        return Axis(title, least=0, reverse=reverse)
    return Axis(title, greatest=0 if greatest <= negligible else None, reverse=reverse)


def _depth_axis(case: SettlementCase) -> Axis:
    return Axis("Depth (m)", least=0, greatest=stresses.boundaries(case)[-1], reverse=True)


def _point_look() -> Look:
    return Look(colour(1), "none", marker="circle", in_legend=False, labelled=True)


def _log_times(solution: ConsolidationResult, marked: Sequence[float]) -> Floats:
    """Times that draw the curve well, and reach the marked ones."""
    times = solution.times()
    return np.union1d(times, np.geomspace(min(times[0], *marked), max(times[-1], *marked), 20))


def _settlement_series(
    design: DesignSettlement, times: Floats, marked: Sequence[float]
) -> tuple[list[Series], Axis]:
    solution = design.solution
    assert solution is not None
    curves = {"Total": design.movement(times)}
    if solution.creeps or design.static.immediate:
        curves["Primary"] = solution.primary(times)
    if solution.isotache:
        curves["With no load"] = solution.without_load(times)
    if design.built:
        curves["Since building began"] = design.settlement(times)
    series = [
        Series(name, list(times), list(MM * values), _CURVES[name])
        for name, values in curves.items()
    ]
    if marked:
        name = Message("At {}", Measure(tuple(marked), "yr", link=" and "))
        settlements = [MM * design.at(time).total for time in marked]
        series.append(Series(name, marked, settlements, Look(colour(1), "none", marker="circle")))
    return series, _axis(_SETTLEMENT_AXIS, MM * np.concatenate(list(curves.values())), reverse=True)
