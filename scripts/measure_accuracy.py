"""Measure every Cc formula on real soils, and write the figures that ship and the manual's tables.

Run `python -m scripts.measure_accuracy`. Our own estimate is judged only on sources left out of its
fit, so that it is on the same footing as the published formulas.
"""

import itertools
import re
from collections.abc import Collection
from pathlib import Path

import numpy as np
import pandas as pd

from claycalc._catalogue import QUANTITIES
from claycalc._correlations.accuracy import FIGURES_FILE, Accuracy, estimate_key
from claycalc._correlations.comparison import BAND
from claycalc._correlations.lines import LINE_METHODS
from claycalc._correlations.methods import OUR_ESTIMATE, applies, apply, methods_for
from claycalc._correlations.samples import Sample, complete
from claycalc._formulas.estimate import INPUTS
from scripts.fit_cc_estimate import Array, Folds, left_out, log_error, predict
from scripts.measured_cc import read_soils

PAGE = Path(__file__).parents[1] / "docs/reference/accuracy.md"
SUBSETS = [each for size in (4, 3, 2, 1) for each in itertools.combinations(INPUTS, size)]

_SPECIFIC_GRAVITY = 2.7  # the file has none
_E0, _W, _LL, _PI = INPUTS
_SUBSETS_SHOWN = (INPUTS, (_E0,), (_W, _LL, _PI), (_W,), (_LL, _PI), (_LL,), (_PI,))


def measure(soils: pd.DataFrame, predicted: Array) -> Accuracy:
    """The statistics over the soils that have a prediction."""
    has_value = np.isfinite(predicted)
    soils, predicted = soils[has_value], predicted[has_value]
    ratios = soils.cc.to_numpy() / predicted
    return Accuracy(
        soils=len(soils),
        bias=float(np.median(ratios)),
        scatter=float(np.log(ratios).std(ddof=1)),
        log_error=log_error(soils, predicted),
        soft_bias=float(np.median(ratios[soils.soft])),
    )


def published_figures(soils: pd.DataFrame) -> dict[str, Accuracy]:
    """Each published formula whose inputs the file has, the most accurate first."""
    rows = soils.assign(specific_gravity=_SPECIFIC_GRAVITY).to_dict("records")
    samples = [Sample({str(name): value for name, value in row.items()}, {}) for row in rows]
    measured = {
        formula.name: measure(soils, apply(formula, samples).values)
        for formula in methods_for("cc")
        if formula.name != OUR_ESTIMATE and applies(formula, samples[0])
    }
    return dict(sorted(measured.items(), key=lambda item: item[1].log_error))


def line_figures(soils: pd.DataFrame) -> dict[str, Accuracy]:
    """The slope of each whole line that is no Cc formula, for illite mixed at its liquid limit."""
    limits = soils[[_LL, _PI]].assign(specific_gravity=_SPECIFIC_GRAVITY, mineral="illite")
    samples = [complete({str(k): v for k, v in row.items()}) for row in limits.to_dict("records")]
    slopes = (method.parts["cc"] for method in LINE_METHODS.values())
    return {
        slope.name: measure(soils, apply(slope, samples).values)
        for slope in slopes
        if slope not in methods_for("cc")
    }


def coverage(soils: pd.DataFrame, folds: Folds, known: tuple[str, ...]) -> "pd.Series[bool]":
    """Which soils lie inside the band of the model that did not see them."""
    low, high = (predict(soils, folds, known, probability) for probability in BAND)
    return (soils.cc >= low) & (soils.cc <= high)


def outputs(
    soils: pd.DataFrame, by_source: Folds, by_region: Folds, leave_out: Collection[str] = ()
) -> dict[Path, str]:
    """The text of the file of figures and of the manual's page."""
    published = {
        name: each for name, each in published_figures(soils).items() if name not in leave_out
    }
    published |= line_figures(soils)
    ours = {estimate_key(each): measure(soils, predict(soils, by_source, each)) for each in SUBSETS}
    lines = [",".join(("method", *Accuracy._fields))]
    lines += [",".join(_cells(*item, digits=4)) for item in (ours | published).items()]

    formulas = [_cells(f"`{name}`", each, digits=2) for name, each in published.items()]
    estimates = [_estimate_row(soils, (by_source, by_region), each) for each in _SUBSETS_SHOWN]
    page = _with_table(PAGE.read_text(encoding="utf-8"), "| Formula |", formulas)
    return {FIGURES_FILE: "\n".join(lines) + "\n", PAGE: _with_table(page, "| Inputs |", estimates)}


def _cells(name: str, accuracy: Accuracy, digits: int) -> list[str]:
    return [name, f"{accuracy.soils:.0f}", *(f"{figure:.{digits}f}" for figure in accuracy[1:])]


def _estimate_row(
    soils: pd.DataFrame, trials: tuple[Folds, ...], known: tuple[str, ...]
) -> list[str]:
    row = [", ".join(QUANTITIES[name].symbol for name in known)]
    for folds in trials:
        inside = coverage(soils, folds, known)
        error = log_error(soils, predict(soils, folds, known))
        row += [
            f"{error:.3f}",
            *(f"{100 * part.mean():.0f} %" for part in (inside, inside[soils.soft])),
        ]
    return row


def _with_table(page: str, header_start: str, rows: list[list[str]]) -> str:
    """The page with new rows under the header and rule of one table."""
    body = "".join(f"| {' | '.join(row)} |\n" for row in rows)
    pattern = rf"(?m)^({re.escape(header_start)}.*\n.*\n)(\|.*\n)*"
    page, found = re.subn(pattern, lambda table: table[1] + body, page)
    if found != 1:
        raise SystemExit(f"{PAGE.name} needs one table that starts with {header_start}")
    return page


if __name__ == "__main__":
    data = read_soils()
    for path, text in outputs(data, left_out(data, "source"), left_out(data, "region")).items():
        path.write_text(text, encoding="utf-8", newline="\n")
        print(f"Wrote {path}")
