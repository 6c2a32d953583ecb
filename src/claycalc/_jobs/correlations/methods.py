"""The methods side by side: a row for each method and a column for each sample."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from claycalc._catalogue import QUANTITIES, Formula, sources
from claycalc._catalogue.native import (
    equation_text,
    expression,
    in_published_range,
    requirements_met,
    within_limits,
)
from claycalc._correlations.accuracy import accuracy_of, accuracy_rank
from claycalc._correlations.comparison import NO_RANGE
from claycalc._correlations.methods import OUR_ESTIMATE, method_title, methods_for, needs
from claycalc._excel.expression import Call, Expr, Ref, Span, is_number, where
from claycalc._jobs.correlations.properties import SampleCells
from claycalc._sheets import styles
from claycalc._sheets.arranging import OUTSIDE_MARK, batches
from claycalc._sheets.live import or_dash
from claycalc._sheets.page import NO_ANSWER, Column, Page, Table

_SAMPLES_ACROSS = 7
SOURCE_WIDTHS = (36, 46, 15, 24, 50, 8)
_FORMATS = {
    "cc": "0.000",
    "cs": "0.000",
    "preconsolidation": "#,##0",
    "permeability": "0.0E+00",
    "cv": "0.00",
}
OTHER_QUANTITIES = tuple(_FORMATS)[1:]
_MARK = replace(styles.FLAG, bold=True, align="center", wrap=False)
_SMALL = replace(styles.TEXT, size=9)
_KEY = (
    f"A {OUTSIDE_MARK} marks a value outside the method's published range. A dash means "
    "that an input is missing, or that the result would not be physical."
)


class MethodRange(NamedTuple):
    """Of the methods that have a value for one sample."""

    methods: Ref
    least: Ref
    median: Ref
    greatest: Ref


class MethodCells(NamedTuple):
    """One sample's column, in the order of `shown_methods`."""

    values: list[Ref]
    marks: list[Ref]
    spread: MethodRange


def widths(samples: int) -> tuple[float, ...]:
    """No wider than the samples need, so that the print stays large."""
    return (44, 6, 7, *(8, 1.5) * min(max(samples, 3), _SAMPLES_ACROSS))


def shown_methods(quantity: str, sample: SampleCells) -> list[Formula]:
    """The published methods whose inputs the template has; for Cc, the most accurate first."""
    methods = [
        each
        for each in methods_for(quantity)
        if each.name != OUR_ESTIMATE and set(needs(each)) <= set(sample.used)
    ]
    return sorted(methods, key=lambda each: accuracy_rank(accuracy_of(each.name)))


def write_methods(page: Page, quantity: str, samples: Sequence[SampleCells]) -> list[MethodCells]:
    """The tables of one quantity, a few samples to each."""
    methods, is_cc = shown_methods(quantity, samples[0]), quantity == "cc"
    page.heading(page.units.heading(f"{QUANTITIES[quantity].symbol}: {QUANTITIES[quantity].help}"))
    if is_cc:
        page.note(
            f"Bias is the median of measured over predicted Cc on 1223 soils ({sources.HAMDAOUI}), "
            "and scatter the standard deviation of its natural logarithm. The most accurate come "
            f"first. {_KEY}",
            leads=True,
        )
    elif quantity == OTHER_QUANTITIES[0]:
        page.note(f"The accuracy of these methods has not been measured. {_KEY}", leads=True)
    lead = [Column("Method", span=3)]
    if is_cc:
        lead = [Column("Method"), Column("Bias", "", "0.00"), Column("Scatter", "", "0.00")]
    columns = []
    for number, batch in enumerate(batches(samples, _SAMPLES_ACROSS)):
        if number:
            page.gap()
        table = page.table([*lead, *(Column(each.name, span=2) for each in batch)])
        columns += _write_batch(table, methods, batch, quantity)
    return columns


def _write_batch(
    table: Table, methods: Sequence[Formula], samples: Sequence[SampleCells], quantity: str
) -> list[MethodCells]:
    unit, number_format = QUANTITIES[quantity].unit, _FORMATS[quantity]
    page, style = table.page, replace(styles.NUMBER, number_format=number_format)
    lead, starts = len(table.columns) - len(samples), table.starts[-len(samples) - 1 : -1]
    values: list[list[Ref]] = [[] for _ in samples]
    marks: list[list[Ref]] = [[] for _ in samples]
    for method in methods:
        accuracy = accuracy_of(method.name)
        figures = (accuracy.bias, accuracy.scatter) if accuracy else (NO_ANSWER, NO_ANSWER)
        row = page.new_row(keep_with_next=True)
        for at, content in enumerate((method_title(method.name), *figures)[:lead]):
            page.put(row, table.starts[at], content, table.styles[at], table.columns[at].span)
        for at, (sample, start) in enumerate(zip(samples, starts, strict=True)):
            values[at].append(page.put(row, start, _value(method, sample), style, unit=unit))
            marks[at].append(page.put(row, start + 1, _mark(method, sample, values[at][-1]), _MARK))
    spreads = _write_spreads(page, [Span(each) for each in values], starts, number_format, unit)
    return [MethodCells(*each) for each in zip(values, marks, spreads, strict=True)]


def _write_spreads(
    page: Page, columns: Sequence[Span], starts: Sequence[int], number_format: str, unit: str
) -> list[MethodRange]:
    rows = []
    for label, function in (
        ("Methods with a value", "COUNT"),
        ("Least", "MIN"),
        ("Median", "MEDIAN"),
        ("Greatest", "MAX"),
    ):
        row = page.new_row(keep_with_next=function != "MAX")
        page.put(row, 0, label, replace(styles.TOTAL, align="left"), starts[0])
        cells = []
        for column, start in zip(columns, starts, strict=True):
            value, style = Call(function, column), replace(styles.TOTAL, number_format="0")
            if function != "COUNT":
                value = Call("IF", Call("COUNT", column) > 0, value, NO_ANSWER)
                style = replace(style, number_format=number_format)
            cells.append(
                page.put(row, start, value, style, unit="" if function == "COUNT" else unit)
            )
            page.put(row, start + 1, None, styles.TOTAL)
        rows.append(cells)
    return [MethodRange(*each) for each in zip(*rows, strict=True)]


def _value(method: Formula, sample: SampleCells) -> Expr:
    value = expression(method, sample.used)
    possible = within_limits(method.returns, value)
    if method.requires:
        possible = requirements_met(method, sample.used) & possible
    return or_dash(where(possible, value, NO_ANSWER))


def _mark(method: Formula, sample: SampleCells, value: Ref) -> Expr | None:
    if not method.published_range:
        return None
    return where(
        is_number(value), where(in_published_range(method, sample.used), "", OUTSIDE_MARK), ""
    )


def write_sources(page: Page, sample: SampleCells) -> None:
    """Each method's equation, range, soil and source."""
    page.heading("Published methods")
    page.note(
        "Below each method is the name of its worksheet function. The equations are in SI units. "
        "The last column is the median of measured over predicted Cc for soils with e0 above "
        "1.5.",
        leads=True,
    )
    titles = ("Method", "Equation", "Published range", "Soil", "Source")
    table = page.table(
        [
            *(Column(title, style=_SMALL) for title in titles),
            Column("Bias in soft soil", "", "0.00"),
        ]
    )
    for quantity in _FORMATS:
        for method in shown_methods(quantity, sample):
            accuracy = accuracy_of(method.name)
            table.row(
                f"{method_title(method.name)}\n{method.cell_name}",
                equation_text(method),
                method.range_text or NO_RANGE,
                method.soil,
                str(method.source),
                accuracy.soft_bias if accuracy else NO_ANSWER,
            )
