"""Site calibration as live formulas; `_correlations/calibration.py` does the same on numbers."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from claycalc._catalogue.native import equation_text
from claycalc._correlations.calibration import FEWEST_SAMPLES, TIE_DIGITS
from claycalc._correlations.methods import OUR_ESTIMATE, method_title
from claycalc._excel.expression import Call, Expr, Ref, Span, is_number, where
from claycalc._jobs.correlations.estimate import EstimateCells
from claycalc._jobs.correlations.methods import MethodCells, shown_methods
from claycalc._jobs.correlations.properties import SampleCells
from claycalc._jobs.job import Listing
from claycalc._sheets import styles
from claycalc._sheets.arranging import batches
from claycalc._sheets.book import Book
from claycalc._sheets.live import or_dash
from claycalc._sheets.page import NO_ANSWER, Column, Page

_SAMPLES_ACROSS = 8
WIDTHS = (44, *[10] * _SAMPLES_ACROSS)
_RANKS_SHOWN = 10
_FIT_COLUMNS = (
    Column("Samples", "", "0"),
    Column("Bias", "", "0.000"),
    Column("Error as published", "", "0.000"),
    Column("Leave-one-out error", "", "0.000"),
)


class Predictions(NamedTuple):
    """A sample, and what our estimate and the published methods make of its Cc."""

    sample: SampleCells
    estimate: EstimateCells
    published: MethodCells

    @property
    def values(self) -> list[Ref]:
        """Our estimate, and then each published method."""
        return [self.estimate.median, *self.published.values]


class Best(NamedTuple):
    """The winning method. `place` counts from 1 in the order of `Predictions.values`."""

    place: Ref
    method: Ref
    bias: Ref
    leave_one_out_error: Ref
    choice_error: Ref


class _Fits(NamedTuple):
    """Columns with a cell for each method."""

    method: list[Ref]
    samples: list[Ref]
    bias: list[Ref]
    error: list[Ref]
    leave_one_out_error: list[Ref]


def write_calibration(
    book: Book, page: Page, ratios_page: Page, results: Sequence[Predictions]
) -> tuple[Best, Listing]:
    """The ranking on `page`, and its working on `ratios_page`."""
    measurements = [each for each in results if each.sample.record["cc"].given]
    published = shown_methods("cc", results[0].sample)
    names = list(map(method_title, [OUR_ESTIMATE, *(each.name for each in published)]))
    logs = _write_log_ratios(ratios_page, names, measurements)
    fits = _write_fits(ratios_page, names, logs)
    working = book.hidden_page("ranking", [12] * (2 + len(measurements)))
    keys = _write_keys(working, fits)

    page.heading("Best method for this site")
    page.note(
        "Multiply a method by its bias to correct it. Errors are root mean squares of "
        "ln(measured/predicted): 0.1 is about 10 %. Among so many methods one wins partly by luck, "
        "so the error to expect is found by leaving each sample out of the choice of method as "
        "well as out of the bias. The calibration holds only for soils like those measured.",
        leads=True,
    )
    text = replace(styles.ANSWER, align="left")
    method = page.labelled("Method", style=text, span=6, name="best_method")
    equation = page.labelled("Equation", style=styles.TEXT, span=6)
    bias = page.labelled("Bias", None, "0.000", styles.ANSWER, name="bias")
    left_out = page.labelled(
        "Leave-one-out error", "Each sample is left out in turn when the bias is found.", "0.000"
    )
    choice = page.labelled(
        "Error to expect", "It is also left out when the method is chosen.", "0.000", name="error"
    )

    page.heading("Ranking")
    page.note("Only methods that have a value for every measured sample are ranked.", leads=True)
    table = page.table([Column("Method"), *_FIT_COLUMNS])
    ranking = []
    for rank in range(1, _RANKS_SHOWN + 1):
        slots = table.row().slots
        place = working.labelled(f"Place of the method ranked {rank}").put(
            or_dash(Call("MATCH", Call("SMALL", keys, rank), keys, 0))
        )
        cells = [
            slot.put(or_dash(Call("INDEX", Span(each), place)))
            for slot, each in zip(slots, fits, strict=True)
        ]
        ranking.append([*cells, place])
    first = ranking[0]
    error = _choice_error(working, keys, fits, logs)
    equations = working.table([Column("Equation")])
    for words in ("It is worked out on the sheet Properties.", *map(equation_text, published)):
        equations.row(words)
    equation.put(or_dash(Call("INDEX", equations.column(0), first[-1])), lines=2)
    best = Best(
        first[-1],
        method.put(first[0]),
        bias.put(first[2]),
        left_out.put(first[4]),
        choice.put(error),
    )
    header = [str(column.heading) for column in table.columns]
    return best, Listing("Site calibration", header, [row[:-1] for row in ranking[:5]])


def _write_log_ratios(
    page: Page, names: Sequence[str], measurements: Sequence[Predictions]
) -> list[list[Span]]:
    """For each method, its cells in each table."""
    page.heading("ln(measured/predicted)")
    logs: list[list[Span]] = [[] for _ in names]
    for batch in batches(measurements, _SAMPLES_ACROSS):
        table = page.table(
            [Column("Method"), *(Column(each.sample.name, "", "0.000") for each in batch)]
        )
        for index, (name, spans) in enumerate(zip(names, logs, strict=True)):
            ratios = (or_dash(np.log(each.sample.measured / each.values[index])) for each in batch)
            spans.append(Span(table.row(name, *ratios).cells[1:]))
        page.kept_with_next.update(table.rows[:-1])
        page.gap()
    return logs


def _write_fits(page: Page, names: Sequence[str], logs: Sequence[Sequence[Span]]) -> _Fits:
    page.heading("Every method on the measured samples")
    page.note(
        "The bias is exp(mean of ln(measured/predicted)). A sample's leave-one-out error is its "
        "distance from that mean, times n/(n − 1) for n samples.",
        leads=True,
    )
    table = page.table([Column("Method"), *_FIT_COLUMNS])
    for name, spans in zip(names, logs, strict=True):
        row = table.row(name)
        count = row.add(Call("COUNT", *spans))
        for value in (
            np.exp(Call("AVERAGE", *spans)),
            np.sqrt(Call("SUMSQ", *spans) / count),
            np.sqrt(Call("DEVSQ", *spans) * count) / (count - 1),
        ):
            row.add(where(count >= FEWEST_SAMPLES, value, NO_ANSWER))
    page.kept_with_next.update(table.rows[:-1])
    return _Fits(*map(table.cells, range(len(_Fits._fields))))


def _write_keys(page: Page, fits: _Fits) -> Span:
    """One number for each rival to sort by; its last digits break ties."""
    most = page.labelled("Samples").put(Call("MAX", FEWEST_SAMPLES, Span(fits.samples)))
    table = page.table([Column("Method"), Column("Sort key")])
    for index, (name, count, _, error, left_out) in enumerate(zip(*fits, strict=True)):
        key = Call("ROUND", left_out, TIE_DIGITS) + error * 1e-7 + index * 1e-13
        table.row(name, where(count == most, key, NO_ANSWER))
    return table.column(1)


def _choice_error(page: Page, keys: Span, fits: _Fits, logs: Sequence[Sequence[Span]]) -> Expr:
    cells = [[cell for span in spans for cell in span.cells] for spans in logs]
    columns = [Column(f"Sample {number}") for number, _ in enumerate(cells[0], 1)]
    residuals = page.table([Column("Residual when left out"), *columns])
    for name, key, count, bias, row in zip(
        fits.method, keys.cells, fits.samples, fits.bias, cells, strict=True
    ):
        left_out = ((cell - np.log(bias)) * count / (count - 1) for cell in row)
        residuals.row(name, *(or_dash(where(is_number(key), each, NO_ANSWER)) for each in left_out))
    squares = page.table([Column("Sum of squares of the others"), *columns])
    by_sample = [residuals.cells(number) for number, _ in enumerate(columns, 1)]
    for name, count, error, *row in zip(
        fits.method, fits.samples, fits.leave_one_out_error, *by_sample, strict=True
    ):
        without = ((error**2 * (count - 1) - each**2) * (count - 1) / count for each in row)
        squares.row(name, *(or_dash(Call("ROUND", each, TIE_DIGITS)) for each in without))
    chosen = squares.row("Residual of the best", total=True)
    for number, column in enumerate(by_sample, 1):
        others = squares.column(number)
        chosen.add(
            or_dash(Call("INDEX", Span(column), Call("MATCH", Call("MIN", others), others, 0)))
        )
    errors = Span(chosen.cells[1:])
    return or_dash(np.sqrt(Call("SUMSQ", errors) / Call("COUNT", errors)))
