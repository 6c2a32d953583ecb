"""How each Cc formula did on measured soils. scripts/measure_accuracy.py writes the figures."""

import csv
import functools
import math
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from claycalc._correlations.methods import OUR_ESTIMATE
from claycalc._formulas.estimate import INPUTS

FIGURES_FILE = Path(__file__).with_name("accuracy.csv")
# Table 2 of Al-Badran, Baille and Schanz (2022), doi:10.1515/jmbm-2022-0234. It is
# model-transcribed from a damaged scan, and its last column says which cells were inferred.
TABLE_2 = Path(__file__).with_name("al-badran-table2.csv")


class Accuracy(NamedTuple):
    """Statistics of measured over predicted Cc."""

    soils: float  # those for which the formula gives a value
    bias: float  # the median
    scatter: float  # the standard deviation of its natural logarithm
    log_error: float  # the root mean square of that logarithm
    soft_bias: float  # the median where e0 > 1.5


def accuracy_of(method: str, known: Collection[str] = INPUTS) -> Accuracy | None:
    """None if it could not be measured. Our estimate's figures depend on the `known` inputs."""
    return figures().get(estimate_key(known) if method == OUR_ESTIMATE else method)


def accuracy_rank(accuracy: Accuracy | None) -> float:
    """A key that sorts the most accurate first and the unmeasured last."""
    return accuracy.log_error if accuracy else math.inf


def estimate_key(known: Collection[str]) -> str:
    """The row of the figures for our estimate from these inputs."""
    return f"{OUR_ESTIMATE}({' '.join(name for name in INPUTS if name in known)})"


@functools.cache
def figures() -> dict[str, Accuracy]:
    """Every row of the figures, by method."""
    with FIGURES_FILE.open(encoding="utf-8", newline="") as file:
        _, *rows = csv.reader(file)
    return {method: Accuracy(*map(float, numbers)) for method, *numbers in rows}


def al_badran_points(column: str) -> tuple[list[float], list[float]]:
    """The liquid limits of the soils of Table 2 that have a value in a column, and those values."""
    with TABLE_2.open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row[column]]
    return [float(row["ll_pct"]) for row in rows], [float(row[column]) for row in rows]
