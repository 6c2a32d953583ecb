"""The sheet Strength: the screen for bearing failure, and su against depth at each stage."""

import itertools
import math

import numpy as np

from claycalc._ground.bearing import BearingScreen, is_screened
from claycalc._ground.limits import BEARING, Limit
from claycalc._ground.model import boundaries
from claycalc._ground.strength import has_history, shansep
from claycalc._ground.sublayers import Floats
from claycalc._jobs.settlement.cells import WIDTHS, numbered
from claycalc._messages import Message, joined
from claycalc._sheets import styles
from claycalc._sheets.arranging import batches
from claycalc._sheets.book import Book
from claycalc._sheets.charts import Chart, Series, colour
from claycalc._sheets.description import Axis, Look
from claycalc._sheets.live import dashed
from claycalc._sheets.page import Column, Page

_DEPTHS, _STAGES_ACROSS, _MOST_CURVES, _MOST_FOOTINGS = 12, 5, 8, 12
_INSIDE = 1e-6  # m
_EARLIEST = (
    "The factor counts no gain in strength while the load is placed; the next column does. The "
    "earliest start keeps the dates of the loads before it. A dash means that waiting is not "
    "enough, or that there is no solution in time."
)


def is_wanted(screen: BearingScreen, asked: bool) -> bool:
    """A single load that the ground can carry needs no sheet, unless the user asks about it."""
    stages = {load.start for load in screen.case.loads if (load.pressure or load.height or 0) > 0}
    return screen.worst is not None and (asked or len(stages) > 1 or bool(screen.warnings))


def write_strength(book: Book, screen: BearingScreen) -> None:
    """The screen has at least one load."""
    title = "Strength, and a screen for bearing failure"
    page = book.page("Strength", title, WIDTHS)
    _write_checks(page, screen)
    caveat, *method = screen.notes
    page.note(caveat, styles.PARAGRAPH)
    page.note(joined(" ", [*method, _EARLIEST]))

    lift, stages, depths = screen.worst, screen.stages, _depths(screen)
    assert lift is not None
    places = ("Under the centre", "At the edge") if lift.kind == "footing" else ("Crest", "Toe")
    profiles = dict(zip(places, screen.profiles(depths), strict=True))
    greatest = 10 * math.ceil(np.nanmax(list(profiles.values())) / 10)
    charts = (_chart(place, stages, depths, su, greatest) for place, su in profiles.items())
    book.charts(page, *charts, height=340)

    page.heading("Undrained strength, for a stability program")
    toe = "in unloaded ground" if lift.toe is None else Message("at x = {:.10g m}", lift.toe[0])
    where = Message("{}: at x = {:.10g m}. {}: {}.", places[0], lift.crest[0], places[1], toe)
    page.note(
        Message("{} Depths are those before settlement. {}", where, _soils(screen)), leads=True
    )
    for batch in batches(range(len(stages)), _STAGES_ACROSS):
        pairs = list(itertools.product(places, batch))
        titles = (Message("{}, {:.3g yr}", place, stages[at]) for place, at in pairs)
        columns = [Column(title, "kPa", "0.0") for title in titles]
        several = len(batch) < len(stages)  # one table alone can be shrunk to end on its page
        table = page.table([Column("Depth", "m", "0.00"), *columns], own_headers=several)
        for row, depth in enumerate(depths):
            table.row(round(depth, 5), *(profiles[place][at, row] for place, at in pairs))
        page.gap()


def _write_checks(page: Page, screen: BearingScreen) -> None:
    page.heading(f"Each load against a factor of {screen.wanted:g}")
    checks = list(screen.checks)
    if len(checks) > _MOST_FOOTINGS:
        page.note(f"These are the {_MOST_FOOTINGS} worst of {len(checks)}.", leads=True)
        checks = sorted(checks, key=lambda each: each.factor)[:_MOST_FOOTINGS]
    table = page.table(
        [
            Column("Load", span=2),
            Column("Starts", "yr", "0.00"),
            Column("q", "kPa", "0"),
            Column("From depth", "m", "0.0"),
            Column("To depth", "m", "0.0"),
            Column("Mean su", "kPa", "0.0"),
            Column("Nc", "", "0.00"),
            Column("Factor", "", "0.00", name="bearing_factor"),
            Column("Factor once placed", "", "0.00"),
            Column("Earliest start", "yr", "0.00", name="earliest_start"),
            Column("Screen"),
        ]
    )
    for each in checks:
        verdict = Limit(BEARING, screen.wanted, each.factor).verdict
        table.row(*each[:-1], dashed(each.earliest), verdict)
    verdicts = table.cells(-1)
    page.highlight(verdicts, verdicts[0] != "pass", styles.RED, styles.PALE_RED)


def _depths(screen: BearingScreen) -> Floats:
    """Both faces of each layer that is screened, and even steps between."""
    faces = boundaries(screen.case)
    found = [
        np.linspace(
            top + _INSIDE, base - _INSIDE, 1 + math.ceil(_DEPTHS * (base - top) / faces[-1])
        )
        for layer, top, base in zip(screen.case.layers, faces, faces[1:], strict=False)
        if is_screened(layer)
    ]
    return np.concatenate(found)


def _soils(screen: BearingScreen) -> str:
    case, found = screen.case, []
    for index, (layer, top) in enumerate(zip(case.layers, boundaries(case), strict=False)):
        if is_screened(layer):
            ratio, exponent, *_ = shansep(case, index, top + layer.thickness / 2)
            origin = "assumed" if layer.strength_ratio is None else "given"
            if layer.undrained_strength and not has_history(layer):
                origin += ", with σ′p from su"
            elif layer.undrained_strength and layer.strength_ratio is None:
                origin = "from su at its middle"
            found.append(f"{numbered(index, layer)}: S = {ratio:.2f} ({origin}), m = {exponent:g}")
    return f"su = S·σ′v·OCR^m (Ladd and Foott 1974), with no gain from creep. {'; '.join(found)}."


def _chart(place: str, stages: list[float], depths: Floats, su: Floats, greatest: float) -> Chart:
    shown = np.unique(np.linspace(0, len(stages) - 1, _MOST_CURVES).round().astype(int))
    series = [
        Series(Message("{:.3g yr}", stages[at]), list(su[at]), list(depths), Look(colour(count)))
        for count, at in enumerate(shown)
    ]
    across = Axis("su (kPa)", least=0, greatest=greatest)
    return Chart(place, across, Axis("Depth (m)", least=0, reverse=True), series)
