"""The charts of the Correlations template."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from claycalc._catalogue import QUANTITIES, unchecked
from claycalc._catalogue.checked import to_arrays
from claycalc._catalogue.native import formula_of
from claycalc._excel.expression import Call, Ref, is_number, where
from claycalc._formulas.index import a_line, u_line
from claycalc._jobs.correlations.properties import SampleCells
from claycalc._jobs.correlations.summary import SummaryRow
from claycalc._sheets import styles
from claycalc._sheets.arranging import batches
from claycalc._sheets.book import Book
from claycalc._sheets.charts import Chart, Series, colour, equal_chart
from claycalc._sheets.description import Axis, Look
from claycalc._sheets.page import NO_ANSWER

_SAMPLES_TO_A_CHART = 15
_USUAL_GS = 2.7
# For each property, the span that is always drawn, and the correlations
_DRAWN = {
    "liquid_limit": (
        (20, 90),
        (
            *("cc_skempton_1944", "cc_terzaghi_peck_1948", "cc_mayne_1980", "cc_nath_dedalal_2004"),
            *("cc_nagaraj_murthy_1985", "cc_sharma_bora", "ncl_cc1_al_badran_2022"),
        ),
    ),
    "initial_void_ratio": (
        (0.55, 2),
        (
            *("cc_nishida_1956_natural", "cc_hough_1957", "cc_cozzolino_1961", "cc_bowles_1979"),
            *("cc_rendon_herrero_1980", "cc_park_koumoto_2004"),
        ),
    ),
}
_DOT = Look(colour(1), "none", marker="circle", marker_size=7)
_GUIDE = Look(styles.GREY, width=1, in_legend=False)


def plasticity_chart(book: Book, samples: Sequence[SampleCells]) -> Chart:
    """Casagrande's chart. Its lines run as far as the most plastic sample."""
    limits = [each.used["liquid_limit"] for each in samples]
    indices = [each.used["plasticity_index"] for each in samples]
    end, named = Call("MAX", 90, book.column(limits)), replace(_GUIDE, in_legend=True)
    series = [
        Series("A-line", [4, 20 + 4 / 0.73, end], [4, 4, unchecked(a_line)(end)], named),
        Series("U-line", [16, 16, end], [0, u_line(16), u_line(end)], replace(named, line="dash")),
        Series("LL 50", [50, 50], [0, u_line(50)], _GUIDE),
    ]
    if len(samples) <= len(styles.COLOURS):
        for index, sample in enumerate(samples):
            look = replace(_DOT, colour=colour(index))
            series.append(Series(sample.name, [limits[index]], [indices[index]], look))
    else:
        series.append(Series("Samples", limits, indices, replace(_DOT, marker_size=5)))
    axes = Axis("Liquid limit, LL (%)", least=0), Axis("Plasticity index, PI (%)", least=0)
    return Chart("Plasticity chart", *axes, series)


def correlation_charts(samples: Sequence[SampleCells], rows: Sequence[SummaryRow]) -> list[Chart]:
    """Well-known correlations against LL and against e0, with the samples among them."""
    unmeasured = [where(is_number(row.measured), NO_ANSWER, row.estimate) for row in rows]
    charts = []
    for name, (usual, names) in _DRAWN.items():
        places = [sample.used[name] for sample in samples]
        greatest = max([usual[1], *(at.value for at in places if isinstance(at.value, float))])
        along = np.linspace(usual[0], 1.1 * greatest, 12).tolist()
        series = []
        for place, method in enumerate(map(formula_of, names)):
            arguments = to_arrays(method, {name: along, "specific_gravity": _USUAL_GS})
            look = Look(colour(2 + place), "dash" if place % 2 else "solid", 1.25)
            values = method.evaluate(arguments).values.tolist()
            series.append(Series(method.source.label, along, values, look))
        estimated = replace(_DOT, colour=colour(0), marker="square", hollow=True)
        series.append(Series("Measured", places, [row.measured for row in rows], _DOT))
        series.append(Series("Untested, as estimated", places, unmeasured, estimated))
        quantity = QUANTITIES[name]
        x = Axis(quantity.help, least=0)
        title = f"Correlations with the {quantity.meaning.lower()}"
        title += f", for Gs {_USUAL_GS}" * any(
            "specific_gravity" in formula_of(at).names for at in names
        )
        charts.append(Chart(title, x, Axis("Cc", least=0), series))
    return charts


def cc_charts(rows: Sequence[SummaryRow]) -> Iterator[Chart]:
    """Each sample's band beside the spread of the methods, with its measured Cc."""
    for batch in batches(range(1, len(rows) + 1), _SAMPLES_TO_A_CHART):
        part = [rows[number - 1] for number in batch]
        ours = [(row.low, row.estimate, row.high) for row in part]
        published = [(row.least, row.median, row.greatest) for row in part]
        series = [
            *_bars("Estimate, 5–95 %", [at - 0.24 for at in batch], ours, colour(0)),
            *_bars(
                "Published, least to greatest", [at - 0.08 for at in batch], published, styles.GREY
            ),
            Series("Measured", [at + 0.08 for at in batch], [row.measured for row in part], _DOT),
            Series(
                "Calibrated",
                [at + 0.24 for at in batch],
                [row.calibrated for row in part],
                replace(_DOT, colour=colour(2), marker="diamond"),
            ),
        ]
        # With fewer than six steps, Excel would put ticks between the samples.
        last = max(batch[-1] + 1, batch[0] + 5)
        x = Axis("Sample number", least=batch[0] - 1, greatest=last, number_format="0")
        yield Chart("Compression index of each sample", x, Axis("Cc", least=0), series)


def _bars(
    name: str, places: list[float], cells: Sequence[tuple[Ref, Ref, Ref]], tint: str
) -> Iterator[Series]:
    """An upright line from each low to its high, and a mark at the middle value."""
    for place, (low, _, high) in zip(places, cells, strict=True):
        yield Series(name, [place, place], [low, high], Look(tint, in_legend=place == places[0]))
    middles = [middle for _, middle, _ in cells]
    yield Series(name, places, middles, Look(tint, "none", marker="square", in_legend=False))


def calibration_chart(rows: Sequence[SummaryRow], frame: tuple[int, int]) -> Chart:
    """Measured against calibrated Cc, with the line on which they would agree."""
    measured, calibrated = [row.measured for row in rows], [row.calibrated for row in rows]
    values = [0, *(at.value for at in (*measured, *calibrated) if isinstance(at.value, float))]
    titles = "The best method, corrected", "Calibrated Cc", "Measured Cc"
    return equal_chart(*titles, values, [Series("Samples", calibrated, measured, _DOT)], frame)
