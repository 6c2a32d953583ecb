"""What the result sheets share: the out-of-date marks, number formats, and the basis of a study."""

import functools
import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from claycalc._catalogue import Formula
from claycalc._catalogue.native import equation_text
from claycalc._excel.expression import Expr, Ref, where
from claycalc._forms.changes import out_of_date
from claycalc._grid import cell_text
from claycalc._ground.notes import static_notes
from claycalc._ground.prepare import prepare
from claycalc._jobs.job import Task
from claycalc._jobs.settlement.inputs import in_sheet_words
from claycalc._jobs.what_if.form import BUTTON, FIXED, TABLES
from claycalc._jobs.what_if.inputs import Chosen
from claycalc._messages import Message
from claycalc._sheets import styles
from claycalc._sheets.page import Content, Page
from claycalc._sheets.units import Units
from claycalc._what_if.case import TIME, CaseSubject
from claycalc._what_if.function import FunctionSubject
from claycalc._what_if.subject import Subject, Variable
from claycalc._what_if.table import Varied

GROUND_BASIS = "The ground, loads and drains are as listed under Inputs."
CAUTION = replace(styles.NOTE, colour=styles.AMBER)
_FIGURES = 4
_POWERS = "0.00E+00"


class StudyPages:
    """The book of results, whose sheets each start with an out-of-date line."""

    def __init__(self, task: Task) -> None:
        self.book, self._filled = task.book(BUTTON), task.filled
        self.progress = task.progress
        self.watching: list[Page] = []  # those that any edit puts out of date

    def start(
        self,
        name: str,
        title: str,
        widths: Sequence[float],
        *,
        live: bool = False,
        landscape: bool = False,
    ) -> Page:
        """A sheet of values, or of formulas that follow the fixed inputs."""
        page = self.book.page(name, title, widths, landscape=landscape)
        words = f"Out of date: an input has changed. Press {BUTTON}, or run claycalc build."
        page.alert(where(self._not_followed if live else self._changed, words, ""))
        if not live:
            self.watching.append(page)
        return page

    @functools.cached_property
    def _changed(self) -> Ref:
        return out_of_date(self.book, self._filled)

    @functools.cached_property
    def _not_followed(self) -> Ref:
        columns = {key: self._filled.columns[key] for key in (TABLES.key, FIXED.key)}
        read = replace(self._filled, settings={}, columns=columns)
        return out_of_date(self.book, read, followed=[f"{FIXED.key}.value"], purpose="live record")


def number_format(values: Iterable[Any]) -> str:
    """A format that shows the largest number to four figures, or to three if it is below 1."""
    sizes = [abs(each) for each in values if isinstance(each, float) and math.isfinite(each)]
    largest = max(sizes, default=0) or 1
    if not 1e-3 <= largest < 1e7:
        return _POWERS
    places = _FIGURES - 1 - math.floor(math.log10(largest)) - (largest < 1)
    # In a table over several decades, the smallest must not show as 0.
    smallest = min(filter(None, sizes), default=1)
    places = max(places, min(1 - math.floor(math.log10(smallest)), places + 2))
    return "#,##0" + ("." + "0" * places if places > 0 else "")


def result_format(subject: Subject, values: Iterable[Any]) -> str:
    """The ground's settlements are in whole millimetres."""
    whole = isinstance(subject, CaseSubject) and subject.result.unit == "mm"
    return "#,##0" if whole else number_format(values)


def input_format(varied: Varied, units: Units) -> str:
    """Round inputs show as they were typed."""
    unit = varied.variable.quantity.unit
    shown = [units.shown(each, unit) for each in varied.values if not isinstance(each, str)]
    exact = all(math.isclose(each, float(f"{each:.6g}"), rel_tol=1e-12) for each in shown)
    return general_format(shown) if exact else number_format(varied.values)


def general_format(values: Iterable[Any]) -> str:
    """General, unless that would be a row of zeros, as it is for a permeability."""
    return _POWERS if number_format(values) == _POWERS else "General"


def write_basis(
    page: Page, chosen: Chosen, varied: Collection[Variable], *, live: bool = False, span: int = 1
) -> dict[Variable, Ref]:
    """Say how the result is worked out, and list the inputs that stay fixed, with their cells."""
    subject = chosen.subject
    page.heading("Basis")
    if isinstance(subject, FunctionSubject):
        entry = subject.entry
        page.note(f"{entry.summary} Source: {entry.source.label}.", styles.PARAGRAPH)
        if isinstance(entry, Formula):
            if entry.native and len(equation := equation_text(entry)) < 600:
                page.note(equation, styles.PARAGRAPH)
                if page.units.converts:
                    page.note("The equation is written for SI units and years.")
            page.note(f"Published range: {entry.range_text or 'none'}.")
    elif isinstance(subject, CaseSubject):
        _write_ground(page, subject)
    fixed = [each for each in subject.base if isinstance(subject, FunctionSubject) or each is TIME]
    cells = {}
    for variable in sorted(fixed, key=lambda each: each not in chosen.numbers):
        if variable not in varied:
            content: Content = _shown(subject.base[variable])
            style = replace(styles.NUMBER, wrap=True, number_format=general_format([content]))
            if live and variable in chosen.numbers:
                content = _live(chosen, variable)
            slot = page.labelled(variable.heading, style=style, span=span)
            cells[variable] = slot.put(content)
    return cells


def _write_ground(page: Page, subject: CaseSubject) -> None:
    method = "Each value is from a full calculation."
    if not subject.in_time:
        method = (
            "Each value is for the permanent loads. It is integrated over depth, so it may differ "
            "by up to 0.1 % from the sum of the settlement template's sublayers."
        )
    page.note(Message("{} {} {}", GROUND_BASIS, method, subject.period()), styles.PARAGRAPH)
    case, estimates = prepare(subject.case)
    if subject.in_time and any(layer.c_alpha or layer.creep_ratio for layer in case.layers):
        page.note(
            Message(
                "As given: Creep is by the {} method, up to {:g yr}.", case.creep, case.design_life
            )
        )
    for note in static_notes(case, estimates):
        page.note(Message("As given: {}", in_sheet_words(note)))


def _shown(value: Any) -> float | str:
    if isinstance(value, float | int | str):
        return value
    return ", ".join(cell_text(float(each)) for each in np.ravel(value))


def _live(chosen: Chosen, variable: Variable) -> Expr:
    """The user's cell, held to the limits of the argument that it stands for."""
    cell = chosen.numbers[variable]
    field = replace(cell.field, quantity=variable.quantity, required=True)
    return replace(cell, field=field).live()
