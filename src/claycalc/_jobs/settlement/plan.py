"""Settlement in plan: the drawing with its contours, the distortions, and the sheet Plan."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from claycalc._constants import MM
from claycalc._errors import InputError
from claycalc._ground import contours, limits, stresses
from claycalc._ground.design import unloads
from claycalc._ground.distortion import Distortion, Places
from claycalc._ground.footings import footing_loads
from claycalc._ground.model import Load
from claycalc._ground.plan import MEASURES, PointSettlement, SettlementInPlan, places_of
from claycalc._ground.points import one_in
from claycalc._ground.spreading import outline_of
from claycalc._ground.zone import treated_zone
from claycalc._jobs.settlement.cells import ONE_IN, SMALL, WHOLE_MM, WIDTHS
from claycalc._jobs.settlement.charts import round_step
from claycalc._jobs.settlement.summary import put_measure
from claycalc._messages import Message, joined
from claycalc._sheets import styles
from claycalc._sheets.book import Book
from claycalc._sheets.charts import BREAK, Chart, Series, colour
from claycalc._sheets.description import Axis, Look
from claycalc._sheets.live import dashed
from claycalc._sheets.page import Column, Content, Page
from claycalc._sheets.units import Units

_MARGINS = (52, 34, 14, 74)  # pixels round the plot: left, top, right, bottom
_LEVELS, _MOST_LABELS, _WORST_PAIRS = 10, 30, 12
_LEAST_RANGE = 1.0  # mm, and so the closest interval
_CONTOURS = tuple(Look(colour(at), width=1, in_legend=False) for at in (0, 7))


def plan_chart(
    plan: SettlementInPlan, units: Units, width: int, height: int
) -> tuple[Chart, list[str]]:
    """The chart for a frame of so many pixels, with one scale on both axes, and notes on it."""
    left, top, right, bottom = _MARGINS
    inner = complex(width - left - right, height - top - bottom)
    low, high = contours.frame_of(plan)
    pixel = max((high - low).real / inner.real, (high - low).imag / inner.imag)
    step = round_step(pixel * max(inner.real, inner.imag), 14, units)
    # The axes start on the grid, so the frame grows by up to a step, and then to the plot's shape.
    corner = (low + high - pixel * inner) / 2
    low = step * complex(math.floor(corner.real / step), math.floor(corner.imag / step))
    high = low + inner * max((high - low).real / inner.real, (high - low).imag / inner.imag, pixel)
    title, notes = "Plan, to scale", []
    series: list[Series] = []
    try:
        surfaces = contours.surfaces(plan, low, high)
    except InputError:
        notes.append("The plan has no contours, as some of the ground has no answer.")
    else:
        for surface, look in zip(surfaces, _CONTOURS, strict=False):
            series += _contours(surface, look, units)
        title = Message("Plan, to scale, with the design settlement in {:unit}", "mm")
        if len(surfaces) > 1:
            notes.append(
                "Purple contours join the footings, and blue ones follow the ground outside."
            )
    series += _works(plan, (low.imag, high.imag), low, high)
    x = Axis("x (m)", least=low.real, greatest=high.real, step=step)
    y = Axis("y (m)", least=low.imag, greatest=high.imag, step=step)
    area = left / width, top / height, inner.real / width, inner.imag / height
    return Chart(title, x, y, series, plot_area=area), notes


def _drawn(name: str, lines: Iterable[Places], look: Look) -> Iterator[Series]:
    """One series for many lines, as a chart takes only so many."""
    points = [each for line in lines for each in (BREAK, *line.round(4).tolist())][1:]
    if points:
        x, y = (
            [at if at is BREAK else getattr(at, part) for at in points] for part in ("real", "imag")
        )
        yield Series(name, x, y, look)


def _label(text: str, place: complex, ink: str) -> Series:
    look = Look(ink, "none", in_legend=False, labelled=True)
    return Series(text, [place.real], [place.imag], look)


def _contours(surface: contours.Surface, look: Look, units: Units) -> Iterator[Series]:
    least, greatest = MM * np.nanmin(surface.settlement), MM * np.nanmax(surface.settlement)
    if not greatest - least > _LEAST_RANGE:
        return
    step = round_step(max(greatest - least, _LEVELS * _LEAST_RANGE), _LEVELS, units, "mm")
    levels = [at * step for at in range(math.floor(least / step) + 1, math.ceil(greatest / step))]
    for count, level in enumerate(each for each in levels if each):
        if lines := [each[:, 0] + 1j * each[:, 1] for each in surface.contours(level / MM)]:
            name = f"{units.shown(level, 'mm'):.6g}"
            yield from _drawn(name, lines, look)
            # Each label goes on another side of its line, so that close lines do not crowd them.
            longest = max(lines, key=lambda line: np.abs(np.diff(line)).sum())
            middles = (longest[1:] + longest[:-1]) / 2
            side = np.angle((middles - longest.mean()) * np.exp(-1j * (0.5 + 0.75 * count)))
            yield _label(name, middles[np.abs(side).argmin()], look.colour)


def _works(
    plan: SettlementInPlan, ends: tuple[float, float], low: complex, high: complex
) -> Iterator[Series]:
    def rims(shapes: Iterable[Load]) -> Iterator[Places]:
        for rim in filter(len, (outline_of(each, ends) for each in shapes)):
            rim = np.clip(rim.real, low.real, high.real) + 1j * rim.imag
            yield np.append(rim, rim[0])

    case, loads = plan.case, stresses.resolved_loads(plan.case)
    pressing = [each for each in loads if each.pressure is not None and not unloads(each)]
    yield from _drawn("Drains", rims(treated_zone(case)), Look(colour(5), "dash", 2.5))
    yield from _drawn(
        "Pits and wells", rims(e for e in loads if e not in pressing), Look(colour(8))
    )
    yield from _drawn("Existing", rims(e for e in pressing if e.existing), Look(styles.GREY))
    yield from _drawn("Loads", rims(e for e in pressing if not e.existing), Look(colour(1)))
    yield from _drawn("Footings", rims(footing_loads(case)), Look(styles.NAVY, width=1))
    yield from _drawn("Lines", map(places_of, plan.lines.values()), Look(colour(3), width=2.5))
    named = [*plan.compared[bool(case.footings) :], *(each for each in case.points if each.line)]
    yield from _drawn("Points", [places_of(named)], Look(colour(2), "none", marker="triangle"))
    # Of many footings, only those that the page names
    cited = {plan.points[0].name, plan.compared[0].name, *(plan.pairs and plan.pairs[0][:2])}
    for each in footing_loads(case):
        if len(case.footings) <= _MOST_LABELS or each.name in cited:
            yield _label(each.name, complex(outline_of(each, ends).real.max(), each.y), styles.NAVY)
    for point in case.points[:_MOST_LABELS]:
        yield _label(point.name, complex(point.x, point.y + (high - low).imag / 40), styles.NAVY)


def write_distortions(page: Page, distortions: Sequence[Distortion]) -> None:
    """A row for each building and line, the worst first."""
    if not distortions:
        return
    page.gap()
    columns = [Column("Building or line", span=2)]
    for kind, name in MEASURES.items():
        columns += [Column(kind.title, name=name), Column("Between", span=2, style=SMALL)]
    table = page.table([*columns, Column("Tilt", name="tilt")])
    for found in distortions:
        row = table.row(found.name)
        for kind, name in MEASURES.items():
            worst = getattr(found, name)
            put_measure(row.take()[0], kind, worst.value if worst else math.nan)
            bends = {found.hogging: ", hogging", found.sagging: ", sagging"}
            curved = worst and kind is limits.DEFLECTION and worst.value * limits.FLATTEST > 1
            row.add(worst and worst.place + (bends[worst] if curved else ""))
        put_measure(row.take()[0], limits.TILT, found.tilt)


def write_plan(book: Book, plan: SettlementInPlan, titles: Mapping[str, str]) -> None:
    """The sheet Plan: the worst pairs of neighbours, and then every point."""
    page = book.page("Plan", "Settlement in plan", WIDTHS)
    if plan.pairs:
        shown = plan.pairs[:_WORST_PAIRS]
        page.heading(f"The {len(shown)} worst of the {len(plan.pairs)} pairs of neighbours")
        table = page.table(
            [
                Column("Settles more", span=2),
                Column("Settles less", span=2),
                Column("Apart", "m", "0.00", 2),
                Column("Difference", "mm", WHOLE_MM, 2),
                Column("Slope", "", ONE_IN, 2),
                Column("Angular distortion", "", ONE_IN, 2),
            ]
        )
        for pair in shown:
            slopes = (one_in(each, 1) for each in (pair.slope, pair.angular_distortion))
            table.row(pair.first, pair.second, pair.distance, MM * pair.differential, *slopes)
    page.heading("Each point, with the greatest settlement first")
    page.note(joined(" ", _key(plan)), leads=True)
    with_rest = "remaining" in titles and not any(math.isnan(e.remaining) for e in plan.points)
    columns = [
        Column("Point", span=3 - with_rest),
        Column("x", "m", "0.00"),
        Column("y", "m", "0.00"),
        Column("Design", "mm", WHOLE_MM),
        *[Column(titles.get("remaining"), "mm", WHOLE_MM)] * with_rest,
    ]
    table, half = page.table(columns * 2), math.ceil(len(plan.points) / 2)
    footings = {each.name for each in plan.case.footings}
    for first in range(half):
        row = table.row()
        for point in plan.points[first::half]:
            *_, cell = (row.add(each) for each in _cells(plan, point))
            if point.name in footings:
                page.name(cell, "footing", point.name)
            if with_rest:
                row.add(MM * point.remaining)


def _cells(plan: SettlementInPlan, point: PointSettlement) -> tuple[Content, ...]:
    other_start = point.start >= 0 and point.start != plan.design.start
    name = Message("{}, from {:g yr}", point.name, point.start) if other_start else point.name
    return name, point.x, point.y, dashed(MM * point.total)


def _key(plan: SettlementInPlan) -> Iterator[str]:
    yield Message("The design settlement is counted {}.", plan.design.period)
    if plan.design.solution and plan.solved_in_time < 2:
        yield "Nothing creeps and consolidation is over by then, so it is the final settlement."
    if plan.lines:
        yield "Distances along a line are from its first point."
    yield "To follow any point in full, make it the point in plan on the sheet Options."
