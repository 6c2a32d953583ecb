"""The long section: the strata and the fill, and below them the settlement."""

import itertools
import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence

from claycalc._constants import MM
from claycalc._jobs.settlement.charts import round_step
from claycalc._scheme.model import is_placed
from claycalc._scheme.road import SchemeResult
from claycalc._scheme.sections import SectionResult
from claycalc._sheets import styles
from claycalc._sheets.book import Book
from claycalc._sheets.charts import Chart, Series, colour
from claycalc._sheets.description import Axis, Look
from claycalc._sheets.page import Page
from claycalc._sheets.units import Units

_MOST_STRATA = 220  # each takes a series, and a chart holds 255 at most
_MOST_JOINED = 140  # strata, so that the lines between them fit too
_MOST_SOILS = 8  # in the legend. More are drawn by their kind, and the thinnest in grey.
_KINDS = re.compile(r"made ground|\b(?:fill|topsoil|peat|clay|silt|sand|gravel|rock)\b")
_LEFT, _WIDTH = 0.085, 0.89  # of both plots, so that their chainages line up
_INK = "#000000"


def write_long_section(book: Book, page: Page, result: SchemeResult) -> None:
    """Nothing is drawn if no section has a result."""
    solved = [each for each in result.sections if not each.fault]
    if not solved:
        return
    structures = result.scheme.structures
    places = [each.section.chainage for each in result.sections if is_placed(each.section)]
    places += [end for each in structures for end in each.ends]
    span = max(max(places) - min(places), 10)
    step = round_step(span, 10, book.units)
    along = Axis(
        "Chainage (m)",
        least=step * math.floor((min(places) - span / 100) / step),
        greatest=max(places) + span / 40,
        step=step,
    )
    book.charts(page, _ground_chart(result, solved, along, book.units), height=340)
    book.charts(page, _settlement_chart(solved, along), height=225)


def _ground_chart(
    result: SchemeResult, solved: Sequence[SectionResult], along: Axis, units: Units
) -> Chart:
    levelled = all(each.section.ground_level is not None for each in solved)
    x = [each.section.chainage for each in solved]
    ground = [(each.section.ground_level or 0) * levelled for each in solved]

    def line(name: str, heights: Sequence[float], look: Look) -> Series:
        return Series(name, x, [a + b for a, b in zip(ground, heights, strict=True)], look)

    heights = [each.section.height for each in solved]
    series = [
        line("Road", heights, Look(_INK, width=2)),
        line("Ground", [0] * len(x), Look(_INK, width=1)),
        line("Base of the fill", [-each.settlement for each in solved], Look(_INK, "dash", 1)),
        line("Water", [-each.section.water_depth for each in solved], Look(colour(5), "dot")),
    ]
    counts = [len(each.section.strata) for each in solved]
    every = next(n for n in itertools.count(1) if sum(counts[::n]) <= max(_MOST_STRATA, counts[0]))
    series[:0] = _strata(solved[::every], ground[::every])
    top = max(a + b for a, b in zip(ground, heights, strict=True))
    bottom = min(a - e.section.strata[-1][1] for a, e in zip(ground, solved, strict=True))
    for at, each in enumerate(result.scheme.structures[:20]):
        (start, end), look = each.ends, Look(styles.GREY, width=3, in_legend=not at)
        name = each.name if len(result.scheme.structures) == 1 else "Structures"
        series.append(Series(name, [start, start, end, end], [bottom, top, top, bottom], look))
    title = "Long section" + f", with the strata of one section in {every}" * (every > 1)
    if not levelled and any(each.section.ground_level is not None for each in solved):
        title += ", drawn flat as some ground levels are blank"
    step = round_step(top - bottom, 10, units)
    up = Axis(
        "Level (m)" if levelled else "Height above the ground (m)",
        least=step * math.floor(bottom / step),
        greatest=step * math.ceil(top / step + 0.1),
        step=step,
    )
    return Chart(title, along, up, series, plot_area=(_LEFT, 0.1, _WIDTH, 0.6))


def _strata(sections: Sequence[SectionResult], levels: Sequence[float]) -> Iterator[Series]:
    """A bar for each stratum, and a line along the base of a soil that neighbours share."""
    thickness: dict[str, float] = {}
    bars = []
    many = len({soil for each in sections for soil, _ in each.section.strata}) > _MOST_SOILS
    for at, (result, level) in enumerate(zip(sections, levels, strict=True)):
        seen = Counter[str]()
        for (_, top), (name, base) in itertools.pairwise([("", 0.0), *result.section.strata]):
            kind = _KINDS.search(name.casefold())
            soil = kind[0].capitalize() if many and kind else name
            thickness[soil] = thickness.get(soil, 0) + base - top
            seen[soil] += 1
            bars.append((soil, seen[soil], at, result.section.chainage, level - top, level - base))
    named = sorted(thickness, key=lambda soil: -thickness[soil])[:_MOST_SOILS]
    palette = [each for each in styles.COLOURS if each not in (_INK, colour(5))]
    inks = dict(zip((soil for soil in thickness if soil in named), palette, strict=False))
    listed: set[str] = set()
    for soil, _, _, x, top, base in bars:
        first = soil in inks and soil not in listed
        listed.add(soil)
        look = Look(inks.get(soil, styles.CHART_FRAME), width=5, in_legend=first)
        yield Series(soil, [x, x], [top, base], look)
    if many or len(bars) > _MOST_JOINED:
        return
    runs = itertools.groupby(enumerate(sorted(bars)), lambda e: (*e[1][:2], e[1][2] - e[0]))
    for (soil, *_), run in runs:
        if len(points := [(x, base) for _, (*_, x, _, base) in run]) > 1:
            look = Look(inks.get(soil, styles.CHART_FRAME), width=0.75, in_legend=False)
            yield Series(soil, [x for x, _ in points], [base for _, base in points], look)


def _settlement_chart(solved: Sequence[SectionResult], along: Axis) -> Chart:
    x = [each.section.chainage for each in solved]
    total, remaining = Look(colour(0), marker="circle"), Look(colour(1), marker="square")
    series = [
        Series("Settlement", x, [MM * each.settlement for each in solved], total),
        Series("Remaining after opening", x, [MM * each.remaining for each in solved], remaining),
    ]
    if any(each.section.limit_remaining for each in solved):
        allowed = [MM * (each.section.limit_remaining or math.nan) for each in solved]
        series.append(Series("Remaining allowed", x, allowed, Look(styles.RED, "dash", 1)))
    down = Axis("Settlement (mm)", least=0, reverse=True, number_format="0")
    return Chart(
        "Settlement along the road", along, down, series, plot_area=(_LEFT, 0.15, _WIDTH, 0.52)
    )
