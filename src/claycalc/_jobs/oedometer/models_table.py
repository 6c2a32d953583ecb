"""The parameters of the other compression models, one row to a test."""

from collections.abc import Iterator

from claycalc._catalogue import sources
from claycalc._jobs.oedometer.analysis import Interpreted
from claycalc._jobs.oedometer.pages import dashed
from claycalc._messages import Message
from claycalc._oedometer.results import CurveResult, TrilinearFit, Undetermined, found
from claycalc._sheets.page import Column, Page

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


def write_models(page: Page, tests: list[Interpreted]) -> None:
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
