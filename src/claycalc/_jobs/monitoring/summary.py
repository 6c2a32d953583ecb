"""The sheet Monitoring: what can be decided for each plate."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from claycalc._constants import MM
from claycalc._forecast.factors import NAMES
from claycalc._forecast.screening import Kind
from claycalc._forecast.site import CAUTIOUS, Station, Status
from claycalc._forms.filled import Filled
from claycalc._forms.listing import write_inputs
from claycalc._jobs.job import Listing
from claycalc._jobs.monitoring import charts
from claycalc._jobs.monitoring.details import Row, Site, write_table
from claycalc._jobs.uncertainty.drawing import WHOLE
from claycalc._messages import Message, joined
from claycalc._sheets import styles
from claycalc._sheets.book import Book
from claycalc._sheets.page import MUST_KNOW, Column, Page

_HEADLINE = replace(styles.PARAGRAPH, size=12, bold=True, colour=styles.NAVY)
_STATUS = replace(styles.TEXT, bold=True, indent=1)
_RED_STATUS = replace(_STATUS, colour=styles.RED, fill=styles.PALE_RED)
_WIDTHS = (9, 10.5, 9, 8.5, 8, 7, 7, 8, 8.5, 6.5, 10.5, 10.5, 13)
_WITH_NO_CASE = (11, 11, 9, 10, 9, 8, 8, 9, 9, 13)
_UNSETTLED = (Status.CHECK, Status.NEVER, Status.TOO_FEW)
_FIT = (
    "Three factors on the case of each plate are fitted by Bayes' rule to all its readings, and to "
    "its piezometers where they agree. The fitted case is then solved for ten dates of removal. "
    "Its bands allow for errors that persist, and for the case being wrong in other ways."
)
_ALONE = (
    "With no case, the forecast weighs many curves of consolidation and creep by how well they fit "
    "the readings since the end of filling. It holds only while the load and the water table stay "
    "as they are, so the date of removal needs a case."
)


def headline(site: Site) -> str:
    """The state of the whole site, in a sentence or two."""
    stations, clock, horizon, _ = site
    by_status = {status: [each for each in stations if each.status is status] for status in Status}
    waiting, count = by_status[Status.WAIT], len(stations)

    def where(own: Sequence[Station]) -> str:
        if len(own) == count:
            return "" if count == 1 else " at every plate"
        names = ", ".join(each.name for each in own)
        return f" at {names}" if len(own) <= 3 else f" at {len(own)} of the {count} plates"

    words = []
    if own := by_status[Status.GO]:
        words.append(f"The surcharge can come off now{where(own)}.")
    if own := by_status[Status.MET]:
        words.append(f"The limit is met{where(own)}.")
    if waiting:
        last = clock.not_before(max(each.dates()[1] for each in waiting))
        text = "Wait until {2}{0}{1}." if len(waiting) == 1 else "Wait{}{}; the last date is {}."
        loaded = all(each.fitted and each.fitted.removal.has_surcharge for each in waiting)
        aim = " to take the surcharge off" if loaded else " for the limit to be met"
        words.append(Message(text, aim, where(waiting), clock.words(last)))
    if own := by_status[Status.NEVER]:
        words.append(f"No date is sure to meet the limit{where(own)}.")
    left = [(found[0], each.name) for each in stations if (found := each.remaining()) is not None]
    if left and not words and not any(each.design and each.design.allowed for each in stations):
        most, name = max(left)
        text = "The most still to come by {} is about {:.0f mm}, at {}."
        words.append(Message(text, clock.far_off(horizon), MM * most, name))
    if own := by_status[Status.CHECK]:
        words.append(f"Check the warnings first{where(own)}.")
    return joined(" ", words or ["There are too few readings for a forecast."])


def write_summary(book: Book, site: Site, cautions: Sequence[str], filled: Filled) -> Listing:
    """Describe the sheet, and return the decision for the terminal."""
    stations, clock = site.stations, site.clock
    has_case = any(each.design for each in stations)
    page = book.page("Monitoring", "Monitoring", _WIDTHS if has_case else _WITH_NO_CASE)
    page.gap()
    page.note(headline(site), _HEADLINE)
    page.gap()
    listing = _write_decision(page, site, has_case)
    page.note(_meanings(site))
    page.warnings(cautions, MUST_KNOW)
    drawn = [charts.overview_chart(stations, clock)]
    if any(each.fitted for each in stations):
        drawn.append(charts.removal_chart(stations, clock))
    book.charts(page, *drawn, height=330)
    if any(each.fitted for each in stations):
        _write_cases(page, stations)
    write_inputs(page, filled)
    page.heading("Method")
    methods = (_FIT if each.fitted else _ALONE for each in stations)
    page.note(" ".join(dict.fromkeys(methods)), styles.PARAGRAPH)
    return listing


def _write_decision(page: Page, site: Site, has_case: bool) -> Listing:
    def mm(title: str, name: str) -> Column:
        return Column(title, "mm", WHOLE, name=name)

    stations, clock, horizon, _ = site
    kind = "fit" if has_case else "forecast"
    columns = [
        Column("Plate"),
        clock.column("Last read"),
        mm("Settled", "latest"),
        Column("Rate, in a month", "mm", "0", name="rate"),
        mm("Forecast", f"{kind} median"),
        mm("5 %", f"{kind} low"),
        mm("95 %", f"{kind} high"),
        mm("Would remain" if has_case else "Still to come", "remaining"),
        mm("Cautious", "remaining cautious"),
    ]
    if has_case:
        columns += [mm("Limit", "limit"), clock.column("Likely date", "removal")]
        columns.append(clock.column("Cautious date", "removal cautious"))
    rows, printed = [], []
    for each in stations:
        (time, settlement), band, left = each.alone.readings, each.forecast(), each.remaining()
        row: Row = [
            each.name,
            *((clock.cell(time[-1]), MM * settlement[-1]) if time.size else (None, None)),
            MM * each.rate / 12,
            *([None] * 3 if band is None else MM * band[[1, 0, 2]]),
            *([None] * 2 if left is None else MM * left),
            MM * each.design.allowed if each.design and each.design.allowed else None,
        ]
        dates = [clock.not_before(date) for date in each.dates()]
        rows.append([*[*row, *map(clock.cell, dates)][: len(columns)], each.status.value])
        said = [None if math.isnan(date) else clock.words(date) for date in dates]
        printed.append([row[0], row[2], row[4], row[7], *said, each.status.value])
    table = write_table(page, [*columns, Column("Status", style=_STATUS, name="status")], rows)
    for station, index in zip(stations, table.rows, strict=True):
        if station.status in _UNSETTLED:
            page.put(index, len(columns), station.status.value, _RED_STATUS)
    header = ["Plate", "Settled (mm)", "Forecast (mm)", "Would remain (mm)"]
    header += ["Likely date", "Cautious date", "Status"]
    title = Message("The decision, with the forecast for {}", clock.far_off(horizon))
    return Listing(title, header, printed)


def _meanings(site: Site) -> str:
    stations, clock, horizon, found = site
    words = [
        Message(
            "Settlement is counted from each plate's own zero. The forecast is for {}, with creep, "
            "and lies between 5 % and 95 % nine times in ten.",
            clock.far_off(horizon),
        )
    ]
    fits = [each.fitted for each in stations if each.fitted]
    if fits:
        handovers = {each.design.handover for each in fits if each.design.handover}
        one = clock.words(min(handovers)) if len(handovers) == 1 else "the date of the case"
        words.append(
            Message(
                "It has the surcharge going as the case plans. What would remain is for its going "
                "at once, and is counted from then{} to the design life. The likely date has an "
                "even chance of meeting the limit. Act on the cautious one, which has {:.0%}.",
                Message(", or from {} if that is later,", one) if handovers else "",
                CAUTIOUS,
            )
        )
    else:
        words.append(Message("The cautious figure is the 95 % one."))
    counts = Counter(each.kind is Kind.JUMP for each in found if not each.is_open)
    if counts:
        text = (
            "Jumps taken out: {:d}. Readings set aside: {:d}. The sheet Plate details lists them."
        )
        words.append(Message(text, counts[True], counts[False]))
    return joined(" ", words)


def _write_cases(page: Page, stations: Sequence[Station]) -> None:
    page.heading("The case of each plate, and the factors fitted to it")
    columns = [Column("Plate"), Column("Case", span=3), Column("Point x", "m", "0.0")]
    columns += [Column("Fill placed", "m", "0.0"), Column("Fill that stays", "m", "0.0")]
    columns += [Column("Group"), Column("Factor on Cc", "", "0.00")]
    columns += [Column(f"Factor on {name}", "", "0.00") for name in ("cv, ch", "Cα")]
    columns += [
        Column(f"Design, {title}", "mm", WHOLE, name=name)
        for title, name in (("as given", "design"), ("as fitted", "design fitted"))
    ]
    rows: list[Row] = []
    periods = set()
    for each in stations:
        if fitted := each.fitted:
            design, factors = fitted.design, fitted.factors
            fill = (each.placed.thickness, each.placed.stays) if each.placed else (None, None)
            medians = (factors[name][4] if name in factors else None for name in NAMES)
            own = design.title, design.case.x, *fill, design.group or None
            rows.append([each.name, *own, *medians, *(MM * total for total in fitted.totals)])
            periods.add(fitted.period)
    write_table(page, columns, rows)
    page.note(
        Message(
            "The design settlement is counted {}. Where the fill placed is shown, it stands in for "
            "the fill of the case. The first factor acts on Cs, Cα and mv too.",
            joined(" or ", sorted(periods)),
        )
    )
