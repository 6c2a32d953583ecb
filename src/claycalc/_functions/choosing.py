"""Compare the correlations on a sample, and calibrate them on a site."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from claycalc._catalogue import QUANTITIES, InputTable, Kind, Quantity, Topic, procedure, sources
from claycalc._catalogue.procedures import check_number
from claycalc._correlations.calibration import Fit, calibrate
from claycalc._correlations.comparison import Estimate, compare_methods
from claycalc._correlations.methods import COMPARABLE
from claycalc._correlations.samples import PROPERTIES, Sample, complete
from claycalc._errors import InputError, UnreadableError
from claycalc._functions.named_values import checked_meaning, in_our_unit, named_values
from claycalc._functions.results import table, table_of
from claycalc._labels.names import Meaning, quantity_named

if TYPE_CHECKING:
    import pandas as pd

QUANTITY = Quantity(
    "quantity",
    "quantity",
    "",
    "What to estimate",
    "cc",
    options=COMPARABLE,
    synonyms=(
        *((text, "preconsolidation") for text in ("σ′p", "σ'p", "σp", "sigma_p", "sp", "pc")),
        ("k", "permeability"),
        *((text, "void_ratio_100") for text in ("e100", "e*100", "e100*")),
        *((text, "cc_star") for text in ("cc*", "ccstar", "cc-star")),
    ),
)
_INPUTS = Quantity(
    "inputs",
    "inputs",
    "",
    "Names such as LL, PL, w, Gs and e0, with their values beside or below them",
    [["LL", 60.0], ["PL", 25.0]],
    kind=Kind.PAIRS,
)
_SAMPLES = Quantity(
    "samples",
    "samples",
    "",
    "A table with a header row: the measured Cc, and any of LL, PL, PI, SL, w, Gs and e0",
    [
        ["LL", "w", "Cc"],
        [55.0, 48.0, 0.52],
        [68.0, 61.0, 0.71],
        [74.0, 72.0, 0.95],
        [49.0, 40.0, 0.38],
    ],
    kind=Kind.TABLE,
)
_PROPERTIES = {name: QUANTITIES[name] for name in PROPERTIES}
_CC_INPUTS = PROPERTIES[: PROPERTIES.index("liquidity_index")]
_COLUMNS = {name: QUANTITIES[name] for name in (*_CC_INPUTS, "void_ratio", "cc")}


@procedure(
    Topic.CHOOSING,
    table_of("A row for each method: value, range, bias and scatter (Cc only), soil type, source"),
    sources.CLAYCALC,
    quantities={"quantity": QUANTITY, "inputs": _INPUTS},
    notes=(
        "Inputs that follow from others are derived, and shown. Gs is never assumed. "
        "e*100 and Cc* take w_slurry or e_slurry, never the natural w or e0."
    ),
)
def compare(quantity: str, inputs: Mapping[str, Any]) -> "pd.DataFrame":
    """Every method that the inputs allow for Cc, Cs, σ′p, k, cv, e*100 or Cc*, side by side."""
    import pandas as pd

    estimates = compare_methods(quantity, complete(named_properties(inputs)))
    rows = pd.DataFrame([_row(estimate) for estimate in estimates])
    return rows if quantity == "cc" else rows.drop(columns=["bias", "scatter"])


@procedure(
    Topic.CHOOSING,
    table_of("A row for each Cc formula, the best first, with its bias and errors on the site"),
    sources.CLAYCALC,
    quantities={"samples": _SAMPLES},
    notes=(
        "Multiply a formula by its bias to correct it. Errors are root mean squares of "
        "ln(measured/predicted). choice_error, the same in every row, is the one to expect of the "
        "best formula: it leaves each sample out of the ranking too."
    ),
)
def site_calibration(samples: InputTable) -> "pd.DataFrame":
    """Rank the Cc formulas on three or more measured samples, each corrected for its bias."""
    calibration = calibrate(*_measured_samples(samples))
    return table(Fit._fields, calibration.ranking).assign(choice_error=calibration.choice_error)


def _row(estimate: Estimate) -> dict[str, Any]:
    formula, accuracy = estimate.formula, estimate.accuracy
    return {
        "method": formula.name,
        "value": estimate.value,
        "unit": formula.returns.unit,
        "range": estimate.range,
        "bias": accuracy.bias if accuracy else math.nan,
        "scatter": accuracy.scatter if accuracy else math.nan,
        "soil": formula.soil,
        "source": str(formula.source),
        "derived": "; ".join(estimate.derived),
        "note": estimate.note,
    }


def named_properties(inputs: Mapping[str, Any]) -> dict[str, Any]:
    """The inputs by argument name, in our units. An unknown name is refused with a suggestion."""
    return named_values(inputs, _PROPERTIES, "inputs", remarks=True)


def _measured_samples(source: InputTable) -> tuple[list[Sample], list[float]]:
    """Each row's sample and its measured Cc. Columns such as a name or a depth are passed over."""
    columns: dict[str, tuple[int, Meaning]] = {}
    for position, heading in enumerate(source.header):
        if quantity_named(heading) in _COLUMNS and (
            meaning := checked_meaning(heading, _COLUMNS, "samples", remarks=True)
        ):
            if meaning.name in columns:
                raise UnreadableError(f"samples has two columns for {meaning.name}; keep one.")
            columns[meaning.name] = position, meaning
    if "cc" not in columns:
        raise UnreadableError("samples needs a column headed Cc, of the measured values.")
    samples, measured = [], []
    for number, row in enumerate(source.rows, 1):
        try:
            given = {
                name: in_our_unit(row[at], meaning, _COLUMNS)
                for name, (at, meaning) in columns.items()
            }
            cc = check_number(given.pop("cc"), QUANTITIES["cc"], "Cc")
            if not math.isnan(cc):
                samples.append(complete(given))
                measured.append(cc)
        except InputError as error:
            raise type(error)(f"samples, row {number} below the header: {error}") from None
    return samples, measured
