"""The tests as rows for the settlement template's table of layers."""

from collections.abc import Iterator

from claycalc._catalogue import sources
from claycalc._constants import UNIT_WEIGHT_OF_WATER
from claycalc._jobs.settlement.forms import LAYERS
from claycalc._messages import Message
from claycalc._oedometer.analysis import Interpreted
from claycalc._oedometer.results import CurveResult, TrilinearFit, Undetermined, found
from claycalc._sheets import styles
from claycalc._sheets.book import Book
from claycalc._sheets.live import dashed
from claycalc._sheets.page import Column, Page

_FORMATS = {
    "unit_weight": "0.0",
    "void_ratio": "0.000",
    "cc": "0.000",
    "cs": "0.0000",
    "preconsolidation": "0",
    "cv": "0.000",
    "c_alpha": "0.0000",
}
# The field of the result, the field of that, and its column
_PARAMETERS = (
    ("intrinsic", "void_ratio_100", Column("e*100", "", "0.000", name="void ratio 100")),
    ("intrinsic", "cc_star", Column("Cc*", "", "0.000", name="cc star")),
    ("chai", "log_slope", Column("Chai λ1", "", "0.000", name="log slope")),
    ("chai", "void_ratio_shift", Column("Chai ec", "", "0.000", name="void ratio shift")),
    ("chai", "rmse", Column("Chai error", "", "0.000")),
    ("trilinear", "n", Column("N", "", "0.000")),
    *(("trilinear", f"cc{n}", Column(f"Cc{n}", "", "0.000")) for n in (1, 2, 3)),
    *(("trilinear", f"stress{n}", Column(f"σ′{n}", "kPa", "#,##0")) for n in (2, 3)),
    ("trilinear", "rmse", Column("NCL error", "", "0.000")),
)
_MODELS = {"intrinsic": "e*100 and Cc*", "chai": "Chai's law", "trilinear": "The NCL"}


def write_layers(book: Book, tests: list[Interpreted]) -> None:
    """Add the sheet. Its cells are plain values, so that they can be pasted."""
    if not tests:
        return
    widths = [22, *[10] * (len(LAYERS.fields) - 1)]
    page = book.page(
        "For settlement", "Parameters for the settlement template", widths, landscape=True
    )
    page.heading("One row to a test")
    page.note(
        "The unit weight is the specimen's, from Gs, w and e0. cv and Cα are medians over the "
        "first-time loading beyond σ′p, or over all of it without a σ′p.",
        styles.PARAGRAPH,
        leads=True,
    )
    table = page.table(
        [Column(f.label, f.quantity.unit, _FORMATS.get(f.key)) for f in LAYERS.fields]
    )
    rows = [test.as_layer() for test in tests]
    for test, row in zip(tests, rows, strict=True):
        shown = {key: float(f"{value:.4g}") for key, value in row.items() if value}
        table.row(*(test.name if f.key == "name" else shown.get(f.key) for f in LAYERS.fields))
    page.warnings(_cautions(tests, rows), "Before you use them")
    _write_models(page, tests)
    page.end_printing("How to use the rows")
    page.note(
        f"Paste the rows as values into the table {LAYERS.title}, and give each its thickness. For "
        "an AGS file with borehole logs, the button Ground model fills the whole template."
    )


def _cautions(tests: list[Interpreted], rows: list[dict[str, float | None]]) -> Iterator[str]:
    cautions = {
        "Cc is a lower bound, and may understate the settlement": [
            test.name for test in tests if test.result.cc_is_lower_bound
        ],
        "The specimen was remoulded, so its Cc and σ′p are not those of the ground": [
            test.name for test in tests if test.result.test.remoulded
        ],
        "The specimen is lighter than water: give a saturated unit weight below the water table": [
            test.name
            for test, row in zip(tests, rows, strict=True)
            if 0 < (row["unit_weight"] or 0) <= UNIT_WEIGHT_OF_WATER
        ],
        "There is no σ′p, and a layer without one is taken as normally consolidated": [
            test.name for test, row in zip(tests, rows, strict=True) if not row["preconsolidation"]
        ],
    }
    yield from (f"{words}: {', '.join(names)}." for words, names in cautions.items() if names)


def _write_models(page: Page, tests: list[Interpreted]) -> None:
    """A section, unless no test gives any of them."""
    results = [test.result for test in tests]
    if not any(found(getattr(result, model)) for result in results for model in _MODELS):
        return
    page.heading("Other compression models")
    page.note(
        f"e*100 and Cc* are from the liquid limit by {sources.BURLAND_1990.label}, or from the "
        "test itself if you mark it as reconstituted. Chai's law and the NCL are fitted from the "
        "start of the virgin line, the NCL with as many slopes as the points support. An error is "
        "the root mean square in void ratio.",
        leads=True,
    )
    table = page.table([Column("Test"), *(column for _, _, column in _PARAMETERS)])
    for result in results:
        values = (_value(getattr(result, model), key) for model, key, _ in _PARAMETERS)
        table.row(result.test.name, *map(dashed, values))
    for remark in _reasons(results):
        page.note(remark)


def _value(fit: object, key: str) -> float | None:
    if isinstance(fit, TrilinearFit) and key != "rmse":
        return fit.supported.get(key)
    return getattr(fit, key, None)


def _reasons(results: list[CurveResult]) -> Iterator[str]:
    for model, title in _MODELS.items():
        names: dict[str, list[str]] = {}
        for result in results:
            if isinstance(fit := getattr(result, model), Undetermined):
                names.setdefault(fit.reason, []).append(result.test.name)
        for reason, each in names.items():
            yield Message("{} cannot be given for {}: {}.", title, ", ".join(each), reason)
