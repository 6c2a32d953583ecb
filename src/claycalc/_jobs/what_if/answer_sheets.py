"""The tornado chart with its ranking, and the answers to the backward questions."""

import math
from collections import Counter
from collections.abc import Sequence

from claycalc._jobs.what_if.inputs import Chosen
from claycalc._jobs.what_if.pages import (
    CAUTION,
    GROUND_BASIS,
    StudyPages,
    result_format,
    write_basis,
)
from claycalc._jobs.what_if.questions import Reply
from claycalc._jobs.what_if.study import results_of, tornado_notes
from claycalc._messages import Measure, Message
from claycalc._sheets import styles
from claycalc._sheets.charts import Chart, Series, colour
from claycalc._sheets.description import Axis, Look
from claycalc._sheets.page import Column
from claycalc._sheets.units import Units
from claycalc._what_if.subject import with_unit
from claycalc._what_if.tornado import Bar, Tornado

_MOST_BARS = 15
_WIDTHS = (30, 9, 9, 9, 11, 11, 11)
_ANSWER_WIDTHS = (16, 24, 14, 16, 20)
_FORMATS = {"kPa": "#,##0.0", "m": "0.00"}


def write_tornado(pages: StudyPages, chosen: Chosen, tornado: Tornado) -> None:
    """The chart first; inputs that have no effect are only named."""
    subject = tornado.subject
    page = pages.start("Tornado", "What if: the inputs that matter most", _WIDTHS)
    look = result_format(subject, [tornado.base, *(bar.swing for bar in tornado.bars[:1])])
    page.gap()
    label = with_unit(f"{subject.label}, as given", subject.result)
    page.labelled(label, None, look, styles.ANSWER, span=2, name="as given").put(tornado.base)
    moving = [bar for bar in tornado.bars if bar.swing]
    if drawn := moving[:_MOST_BARS]:
        pages.book.charts(page, _chart(tornado, drawn, page.units), height=150 + 26 * len(drawn))

    page.heading("Ranking")
    page.note(
        "Each input moves alone, and the others stay as given. The swing runs from the least to "
        "the greatest of the three results."
        + (f" The chart shows the first {_MOST_BARS}." if moving[_MOST_BARS:] else ""),
        leads=True,
    )
    table = page.table(
        [
            Column("Input"),
            *(Column(title, "", "General") for title in ("Low", "As given", "High")),
            *(
                Column(title, subject.result.unit, look)
                for title in ("Result at low", "Result at high")
            ),
            Column("Swing", subject.result.unit, look, name="swing"),
        ],
        own_headers=True,
    )
    for bar in tornado.bars:
        if bar.swing or bar.note:
            variable, low, high = bar.span
            own = variable.quantity.unit
            values = [low, bar.base, high]
            if page.units.symbol(own) != own:
                values = [float(f"{page.units.shown(each, own):.4g}") for each in values]
            heading = page.units.heading(variable.heading)
            table.row(heading, *values, *results_of(bar), bar.swing, key=variable.label)
    if idle := [bar.span.variable.label for bar in tornado.bars if not (bar.swing or bar.note)]:
        page.note(f"These inputs have no effect on this result: {'; '.join(idle)}.")
    for note in tornado_notes(tornado):
        page.note(note, CAUTION)
    write_basis(page, chosen, [bar.span.variable for bar in tornado.bars], span=2)


def _chart(tornado: Tornado, bars: Sequence[Bar], units: Units) -> Chart:
    subject = tornado.subject
    bars = bars[::-1]  # a bar chart is drawn from the bottom up
    names = [units.reword(_name(bar)) for bar in bars]
    low = [bar.at_low - tornado.base for bar in bars]
    high = [bar.at_high - tornado.base for bar in bars]
    series = [
        Series("Input at its low", names, low, Look(colour(0))),
        Series("Input at its high", names, high, Look(colour(1))),
    ]
    # Where both bars go the same way, the longer would hide the shorter.
    hidden = [a if 0 < a * b < b * b else math.nan for a, b in zip(low, high, strict=True)]
    if not all(map(math.isnan, hidden)):
        series.append(Series(series[0].name, names, hidden, Look(colour(0), in_legend=False)))
    given = Measure(tornado.base, subject.result.unit, ".0f" if abs(tornado.base) > 100 else ".3g")
    title = units.reword(Message("Change from the {} as given", given))
    change = Axis(with_unit(title, subject.result))
    return Chart(f"{subject.label}: effect of each input", Axis(""), change, series, "bar")


def _name(bar: Bar) -> str:
    variable, low, high = bar.span
    ends = Measure((low, high), variable.quantity.unit, ".4g")
    return Message("{}, {}{}", variable.label, ends, " (see the note)" if bar.note else "")


def write_answers(pages: StudyPages, replies: Sequence[Reply]) -> None:
    """Each answer, or why there is none, and the case worked forwards with it."""
    page = pages.start("Solved backwards", "What if: solved backwards", _ANSWER_WIDTHS)
    asked: Counter[str] = Counter()
    for question, solution, reason, checks, cautions, remark in replies:
        page.heading(Message("{} for {}", question.find.text.capitalize(), question.aim))
        asked[question.find.text] += 1  # with an answer or not, so that the names do not shift
        if solution is None:
            page.note(reason, styles.ALERT)
            continue
        unit = question.unit
        answer = page.labelled(solution.unknown, unit, _FORMATS[unit], styles.ANSWER, label_span=3)
        repeat = [str(count)] if (count := asked[question.find.text]) > 1 else []
        page.name(answer.put(solution.value), question.find.text, *repeat)
        if remark:
            page.note(remark)
        page.note("As a check, the case was calculated again with this value:")
        for label, value in checks:
            page.labelled(label, "mm", "#,##0", label_span=3).put(1000 * value)
        for caution in cautions:
            page.note(caution, CAUTION)
    page.heading("Basis")
    page.note(
        f"{GROUND_BASIS} Each question is solved by itself, and takes no account of another's "
        "answer. It is solved at the point in plan only, and other points may settle more. "
        "The answers just meet their targets, with no margin: round a load or a spacing "
        "down, and a surcharge or a fill up. Stability needs an analysis of its own.",
        styles.PARAGRAPH,
    )
