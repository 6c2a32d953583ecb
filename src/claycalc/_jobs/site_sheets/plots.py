"""The plots against depth: the evidence as points, and the values in use as lines."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from claycalc._forms.filled import Record
from claycalc._jobs.oedometer.drawing import linear_axis
from claycalc._jobs.site_sheets.review import Review, number
from claycalc._sheets import styles
from claycalc._sheets.arranging import batches
from claycalc._sheets.charts import Chart, Series, colour, log_axis
from claycalc._sheets.description import Axis, Look, Marker
from claycalc._site import evidence
from claycalc._site.profiles import Point, lines_in_use

Plotted = list[tuple[str, list[Point], Look]]
_WIDE = 30.0  # ratio of values from which only a logarithmic axis shows them all
_PLOT_AREA = (0.19, 0.09, 0.73, 0.64)  # the same in all, so that their depths line up
_BOUNDARY = Look(styles.paler(styles.COLOURS[8]), width=1, in_legend=False)
_IN_USE = Look(colour(1), width=2)
# Each kind of evidence has the same name and look in every plot.
_SOURCES: dict[str, tuple[str, int, Marker]] = {
    evidence.CONE.name: ("Cone", 8, "x"),
    evidence.STRENGTHS["spt"].name: ("SPT", 4, "x"),
    evidence.STRENGTHS["hand"].name: ("Hand", 5, "triangle"),
    evidence.STRENGTHS["vane"].name: ("Vane", 2, "triangle"),
    evidence.STRENGTHS["triaxial"].name: ("Triaxial", 3, "diamond"),
    evidence.INDEX.name: ("Index", 6, "diamond"),
    evidence.LOG.name: ("Log", 7, "square"),
    evidence.OEDOMETER.name: ("Oedometer", 0, "circle"),
}
_WEIGHED = {
    "preconsolidation": ("Stress history", "σ′p (kPa)"),
    "compression_ratio": ("Beyond σ′p", "Cc/(1 + e0)"),
    "recompression_ratio": ("Below σ′p", "Cs/(1 + e0)"),
    "youngs_modulus": ("Stiffness of sand", "E (MPa)"),
    "cv": ("Rate of consolidation", "cv (m²/yr)"),
}
_LIMITS: dict[str, tuple[str, Marker]] = {
    "water_content": ("w", "circle"),
    "liquid_limit": ("LL", "triangle"),
    "plastic_limit": ("PL", "square"),
}
_OF_THE_CONE = {
    "resistance": "qt (kPa)",
    "friction": "fs (kPa)",
    "pore_pressure": "u2 (kPa)",
    "bq": "Bq",
    "ic": "Ic",
}


def chart_rows(review: Review) -> Iterator[Sequence[Chart]]:
    """A plot with nothing to show is left out."""
    yield from batches(list(_of_the_soil(review)), 3)
    if rows := review.filled.tables["site_cone"]:
        title = f"Cone {rows[0]['name'].text}"
        lines = {across: _points(rows, key) for key, across in _OF_THE_CONE.items()}
        if lines["Ic"]:
            del lines["Bq"]
        look = Look(colour(0), width=1, in_legend=False)
        yield [_chart(review, title, x, [(x, line, look)]) for x, line in lines.items() if line]


def _of_the_soil(review: Review) -> Iterator[Chart]:
    tables, lines = review.filled.tables, lines_in_use(review.ground, review.water_depth)
    for key, (title, across) in _WEIGHED.items():
        plotted: Plotted = []
        for source, (label, place, marker) in _SOURCES.items():
            rows = [row for row in tables["site_estimates"] if row["source"].text == source]
            if source == evidence.OEDOMETER.name and not tables["site_estimates"]:
                rows = [row for row in tables["site_tests"] if key in row]  # an older workbook
            plotted.append((label, _points(rows, key), Look(colour(place), "none", marker=marker)))
        if key == "preconsolidation":
            stresses = [point for line in lines["stress"] for point in line]
            plotted.append(("σ′v0", stresses, Look(styles.NAVY, width=1)))
        plotted += [
            ("In use", line, replace(_IN_USE, in_legend=not at))
            for at, line in enumerate(lines[key])
        ]
        tested = any(points for label, points, _ in plotted if label not in ("Log", "In use"))
        if key == "preconsolidation" or (lines[key] and tested):
            yield _chart(review, title, across, plotted)
    water = [
        (label, _points(tables["site_samples"], key), Look(colour(place), "none", marker=marker))
        for place, (key, (label, marker)) in enumerate(_LIMITS.items())
    ]
    if tables["site_samples"]:
        yield _chart(review, "Water content and limits", "w, LL and PL (%)", water)


def _points(rows: Sequence[Record], key: str) -> list[Point]:
    return [(value, row["depth"].number) for row in rows if (value := number(row[key])) is not None]


def _chart(review: Review, title: str, across: str, plotted: Plotted) -> Chart:
    values = [value for _, points, _ in plotted for value, _ in points]
    evident = [
        v for label, points, _ in plotted for v, _ in points if label not in ("σ′v0", "In use")
    ]
    if evident and max(evident) > _WIDE * min(evident) > 0:
        x = log_axis(across, [*evident, max(values)])
        plotted = [(a, [(max(v, x.least or 0), z) for v, z in line], b) for a, line, b in plotted]
    else:
        x = linear_axis(across, [0, *(values or [1])], 4)
    depths = [*review.boundaries, *(z for _, points, _ in plotted for _, z in points)]
    y = replace(linear_axis("Depth (m)", depths), reverse=True)
    series = [
        Series(label, [value for value, _ in points], [z for _, z in points], look)
        for label, points, look in [("Layers", _boundaries(review, x), _BOUNDARY), *plotted]
        if points
    ]
    return Chart(title, x, y, series, plot_area=_PLOT_AREA)


def _boundaries(review: Review, x: Axis) -> list[Point]:
    """One line that snakes down the plot, with its upright parts outside the frame."""
    least, greatest = x.least or 0.0, x.greatest or 1.0
    ends = least / 10 if x.log else 2 * least - greatest, 10 * abs(greatest) - min(least, 0)
    return [
        (end, z) for at, z in enumerate(review.boundaries) for end in ends[:: -1 if at % 2 else 1]
    ]
