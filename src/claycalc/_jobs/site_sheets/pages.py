"""The result sheets of a ground model that came from a file."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from claycalc._constants import MM
from claycalc._excel.expression import Call
from claycalc._forms.filled import Filled, Input, Record
from claycalc._jobs.oedometer.pages import figures
from claycalc._jobs.site_sheets.form import NOTE, QUESTION, SOURCE, WARNING
from claycalc._jobs.site_sheets.plots import chart_rows
from claycalc._jobs.site_sheets.review import YOURS, Review, number, provisional
from claycalc._messages import Gravity, Message, Subject, joined, once_each
from claycalc._sheets import styles
from claycalc._sheets.book import Book
from claycalc._sheets.description import Style
from claycalc._sheets.live import dashed
from claycalc._sheets.page import NO_ANSWER, Column, Content, Page

_ALWAYS_SHOWN = ("unit_weight", "void_ratio", "cc", "cs")
_SHOWN_IF_USED = ("preconsolidation", "ocr", "pop", "mv", "youngs_modulus", "cv", "c_alpha")
_PLOT_WIDTHS = (14.5,) * 10
_TALLEST_PLOT, _BETWEEN_PLOTS = 620, 45  # pixels
_MARKS = {"nearby tests": "n", "correlation": "c", "log": "g", "assumed": "a", YOURS: "y"}
_KEY = (
    "A value with no mark rests chiefly on the layer's own tests. Otherwise: n = tests nearby; "
    "g = the log; c = a correlation; a = assumed; y = yours. An amber value has a caution below. "
    "The evidence for each is at the foot of this sheet."
)
_METHOD = (
    "Each value is the median of all its estimates, weighted by the kind of test and by nearness. "
    "σ′p comes from oedometer tests (Casagrande 1936), strengths (Ladd and Foott 1974), "
    "cones (Mayne) and the logged consistency. Index correlations count for least."
)
_HOW_TO_ANSWER = (
    "To answer, type your own value on the sheet Ground (E is on More soil), or accept this one on "
    "the sheet Questions. Then run again."
)
_BETWEEN_SENTENCES = re.compile(r"(?<=\.) ")
_MOST_NOTES = 4
_ASKED = replace(styles.PARAGRAPH, colour=styles.RED, fill=styles.PALE_RED)


class SiteRemarks(NamedTuple):
    """What a summary should say of its ground model."""

    provisional: list[str]  # one warning, or none
    questions: list[str]
    warnings: list[str]
    notes: list[str]

    @property
    def headlines(self) -> list[str]:
        """The warnings for a summary, which leaves the details to the sheet Ground model."""
        text = "The ground model fails some of its own checks. Read them on the sheet Ground model."
        return [*self.provisional, *[Message(text)] * bool(self.warnings)]

    @property
    def printed(self) -> list[str]:
        """All of it, for a terminal or a message box."""
        questions = [f"Question: {each}" for each in self.questions]
        return [*self.provisional, *questions, *self.warnings, *self.notes]


def review_of(filled: Filled) -> Review | None:
    """None, unless the inputs came from a file."""
    from_file = any(filled.tables.get(key) for key in ("origins", "site_tests", "site_samples"))
    return Review(filled) if from_file else None


def site_remarks(filled: Filled) -> SiteRemarks:
    """Empty, unless the inputs came from a file."""
    review = review_of(filled)
    if review is None:
        return SiteRemarks([], [], [], [])
    questions = review.findings(QUESTION)
    return SiteRemarks(provisional(filled), questions, _warnings(review), list(_summary(review)))


def write_ground_model(book: Book, filled: Filled) -> None:
    """Add the sheets, if the inputs came from a file."""
    if (review := review_of(filled)) is None:
        return
    keys = [*_ALWAYS_SHOWN, *filter(review.is_used, _SHOWN_IF_USED)]
    page = book.page("Ground model", "Ground model", (23, 7, 7, *[9.5] * len(keys)))
    if questions := review.findings(QUESTION):
        page.heading("Questions: the results are provisional until you answer")
        for place, question in enumerate(questions, 1):
            page.note(f"{place}. {question}", _ASKED)
        page.note(_HOW_TO_ANSWER)
    page.warnings(_warnings(review), "Where the evidence disagrees")
    for note in review.findings(NOTE):
        page.note(note)
    _write_layers(page, review, keys)
    _write_check(page, review)
    _write_tests(page, review)
    page.warnings(_changes(review), "Changed from the file")
    page.warnings(review.accepted(), "Accepted as they stand")
    page.warnings(_cautions(review), "Cautions")
    page.heading("Method and assumptions")
    method = [_METHOD] * bool(filled.tables["site_checks"])  # not of an older workbook
    for note in (*method, *_still_missing(review)):
        page.note(note)
    _write_evidence(page, review)
    title = "The evidence against depth"
    plots = book.page("Depth plots", title, _PLOT_WIDTHS)
    layers = zip(review.layers, review.boundaries[1:], strict=True)
    bases = joined("; ", (Message("{} to {:.2f m}", each["name"].text, z) for each, z in layers))
    plots.note(Message("Points are estimates, and thin lines the bases of the layers: {}.", bases))
    rows = list(chart_rows(review))
    height = min(plots.height_left // len(rows) - _BETWEEN_PLOTS, _TALLEST_PLOT)
    for charts in rows:
        book.charts(plots, *charts, height=max(height, _TALLEST_PLOT // 2))


def _warnings(review: Review) -> list[str]:
    outdated = once_each(
        Message(
            "{} {has|have} a POP that was found for another water table or unit weight. To keep "
            "σ′p as the evidence gave it, type {:.0f kPa}, or make the ground model again.",
            Subject("", name=name),
            pop,
            gravity=Gravity.GRAVE,
        )
        for name, pop in review.outdated_pops()
    )
    return [*outdated, *review.findings(WARNING)]


def _write_check(page: Page, review: Review) -> None:
    rows = review.filled.tables["site_checks"]
    if not any(row["from_curves"].given for row in rows):
        return
    page.heading("A second total, straight from the specimens' curves")
    words = (
        "Both are the final primary settlement under a wide load of {:g kPa}, for the layers as "
        "the file gave them. The curves use no Cc, Cs or σ′p, and overstate it if the specimens "
        "were disturbed."
    )
    page.note(Message(words, rows[0]["load"].number), leads=True)
    columns = [Column(title, "mm", "0", span=2) for title in ("By the model", "From the curves")]
    table = page.table([Column("Layer"), *columns])
    for row in (row for row in rows if row["from_curves"].given):
        parts = (MM * row[key].number for key in ("settlement", "from_curves"))
        table.row(row["layer"].text, *parts)
    if others := [row["settlement"].number for row in rows if not row["from_curves"].given]:
        table.row("Layers with no specimen", *[MM * sum(others)] * 2)
    totals = [Call("SUM", table.column(at)) for at in (1, 2)]
    page.name(table.row("Total", *totals, total=True).cells[2], "from curves")


def _write_layers(page: Page, review: Review, keys: list[str]) -> None:
    page.heading("Layers")
    page.note(_KEY, leads=True)
    fields = [next(each[key].field for each in review.layers if key in each) for key in keys]
    table = page.table(
        [
            Column("Layer"),
            *(Column(name, "m", "0.00") for name in ("Top", "Base")),
            *(Column(field.label, field.quantity.unit, "General") for field in fields),
        ]
    )
    for layer, ends in zip(review.layers, pairwise(review.boundaries), strict=True):
        row = table.row(layer["name"].text, *ends)
        for key in keys:
            row.add(*_shown(review, layer.get(key)))
    for cell in (review.filled.settings[key] for key in ("water_depth", "drainage")):
        label, unit = cell.field.label, cell.field.quantity.unit
        origin = next((row["origin"].text for row, each in review.standing if each is cell), None)
        page.labelled(f"{label} ({unit})" if unit else label, origin or "", span=2).put(
            *_shown(review, cell)
        )


def _shown(review: Review, cell: Input | None) -> tuple[Content, Style]:
    if cell is None or not cell.given:
        return None, styles.NUMBER
    value = number(cell)
    style = figures(value) if value is not None else replace(styles.NUMBER, wrap=True)
    if value and (mark := _MARKS.get(review.basis(cell))):
        style = replace(style, number_format=f'{style.number_format}" {mark}"')
    if any(each is cell and row["cautions"].given for row, each in review.standing):
        style = replace(style, colour=styles.AMBER, fill=styles.PALE_AMBER)
    return cell.typed, style


def _write_tests(page: Page, review: Review) -> None:
    tests, overburden = review.filled.tables["site_tests"], review.overburden
    if not tests:
        return
    page.heading("Oedometer tests in this hole")
    indices = ("void_ratio", "cc", "cs")
    table = page.table(
        [
            Column("Test"),
            *(Column(name, "kPa", "General") for name in ("σ′v0", "σ′p")),
            *(Column(name, "", "0.0") for name in ("OCR", "e0", "Cc", "Cs")),
        ]
    )
    for test in tests:
        stress = overburden.stress(test["depth"].number)
        row, yield_stress = table.row(test["name"].text), number(test["preconsolidation"])
        before, after = (row.add(dashed(each), figures(each)) for each in (stress, yield_stress))
        row.add(after / before if stress and yield_stress else NO_ANSWER)
        for value in (number(test[key]) for key in indices):
            row.add(dashed(value), figures(value))
    for test in (each for each in tests if each["warnings"].given):
        page.note(f"{test['name'].text}: {test['warnings'].text}")


def _write_evidence(page: Page, review: Review) -> None:
    """Of the values that stand as the file gave them. The water and the faces have theirs above."""
    found: dict[str, dict[str, list[str]]] = {}
    for row, _ in review.standing:
        if row["layer"].given and row["origin"].given:
            sources = found.setdefault(row["layer"].text, {})
            sources.setdefault(row["origin"].text, []).append(row["parameter"].text)
    page.heading("The evidence for each value")
    rows = review.filled.tables["origins"]
    source = (
        e["origin"].text for e in rows if e["basis"].text == SOURCE and not e["cautions"].given
    )
    page.note(" ".join([*source, "Percentages are shares of the weight of evidence."]), leads=True)
    small = replace(styles.TEXT, size=9)
    spans = {"Layer": 1, "Value": 2, "Evidence": page.columns - 3}
    table = page.table([Column(title, span=span, style=small) for title, span in spans.items()])
    for layer, sources in found.items():
        for origin, labels in sources.items():
            table.row(layer, ", ".join(labels), origin)


def _still_missing(review: Review) -> list[str]:
    return _merged(review.missing, "origin")


def _changes(review: Review) -> Iterator[str]:
    for row, cell in review.changed:
        fate = "is now your own value" if cell.given else "has been cleared"
        yield f"{_subjects([row])} {fate}. The file gave {row['value'].text}."
    if review.gone:
        yield f"The file's layers {', '.join(review.gone)} have been renamed or deleted."


def _subjects(rows: Iterable[Record]) -> str:
    """Such as "Cc, Cs of Soft clay, Firm clay; mv of Peat"."""
    labels: dict[str, dict[str, None]] = {}
    for row in rows:
        labels.setdefault(row["layer"].text, {})[row["parameter"].text] = None
    layers: dict[str, list[str]] = {}
    for layer, each in labels.items():
        layers.setdefault(", ".join(each), []).append(layer)
    return "; ".join(
        f"{each} of {', '.join(names)}" if any(names) else each for each, names in layers.items()
    )


def _merged(rows: Iterable[Record], key: str) -> list[str]:
    """Each sentence of a column once, after all that it concerns."""
    concerned: dict[str, list[Record]] = {}
    for row in rows:
        for sentence in filter(None, _BETWEEN_SENTENCES.split(row[key].text)):
            concerned.setdefault(sentence, []).append(row)
    sentences: dict[str, list[str]] = {}
    for sentence, each in concerned.items():
        sentences.setdefault(_subjects(each), []).append(sentence)
    return [f"{subjects}: {' '.join(each)}" for subjects, each in sentences.items()]


def _cautions(review: Review) -> Iterator[str]:
    # Cautions about a layer as a whole are kept with its thickness, which has the log's words.
    whole = f"{review.layers[0]['thickness'].field.label} of "
    for caution in _merged((row for row, _ in review.standing), "cautions"):
        yield caution.removeprefix(whole)
    for row in review.notes:
        subject = "" if row["basis"].text == SOURCE else f"{row['origin'].text}: "
        yield subject + row["cautions"].text


def _summary(review: Review) -> Iterator[str]:
    rows = [row for row, _ in review.standing]
    yield from review.findings(NOTE)
    yield from (f"Not in the file. {each}" for each in _still_missing(review))
    # Those of the site, and those of the log, which are kept with a layer's thickness
    whole = ("", review.layers[0]["thickness"].field.label)
    general = [row for row in rows if not row["layer"].given or row["parameter"].text in whole]
    yield from (each.removeprefix(f"{whole[1]} of ") for each in _merged(general, "cautions"))
    notes = [row["cautions"].text for row in review.notes if row["basis"].text == SOURCE]
    yield from notes[:_MOST_NOTES]
    if len(notes) > _MOST_NOTES:
        yield f"The sheet Ground model has {len(notes) - _MOST_NOTES} more notes on the file."
