"""The sheet Basis: the stresses, every remark, and the method with its sources."""

from collections.abc import Iterator

from claycalc._catalogue import sources
from claycalc._ground.consolidation import ConsolidationResult
from claycalc._ground.design import DesignSettlement
from claycalc._ground.soil_models import model_of
from claycalc._ground.soil_models.yielding import GREATEST_CLOSURE
from claycalc._ground.static import SettlementResult
from claycalc._jobs.settlement import charts
from claycalc._jobs.settlement.cells import MM
from claycalc._jobs.settlement.estimates import write_estimates
from claycalc._jobs.settlement.marks import Marks
from claycalc._jobs.settlement.remarks import Remarks
from claycalc._messages import Message
from claycalc._sheets import styles
from claycalc._sheets.arranging import start_page
from claycalc._sheets.book import Book


def write_basis(book: Book, marks: Marks, design: DesignSettlement, remarks: Remarks) -> None:
    """Describe the sheet. With no solution in time, the summary has the chart of stresses."""
    page = start_page(book, "Basis", "Settlement: basis", [8.5] * 12, marks.values_line())
    result, solution = design.static, design.solution
    if solution is not None:
        book.charts(page, charts.stress_chart(result), height=280)
    if result.estimates:
        write_estimates(page, result)
    sections = {
        "Warnings": remarks.warnings,
        "Assumptions": remarks.assumptions,
        "Method: how much": list(_static_method(result)),
        "Method: how fast": list(_time_method(solution)) if solution else [],
    }
    for title, sentences in sections.items():
        if sentences:
            page.heading(title)
        for sentence in sentences:
            page.note(sentence, styles.PARAGRAPH)


def _static_method(result: SettlementResult) -> Iterator[str]:
    case = result.case
    spread = sources.BOUSSINESQ if case.spread == "boussinesq" else sources.TWO_TO_ONE
    yield Message(
        "Compression is one-dimensional. Water weighs {:g kN/m³}, and there is no suction. Loads "
        "are flexible, and their stresses add. Source: {}.",
        case.unit_weight_of_water,
        spread,
    )
    yield from dict.fromkeys(
        Message("{}: {}", model.title, model.describe(layer))
        for layer in case.layers
        if (model := model_of(layer)).compresses
    )
    if case.natural_strain:
        yield "Strain is natural: a sublayer shortens by h·(1 − exp(−ε))."
    if result.immediate:
        yield f"Immediate settlement is elastic, from E and ν. Source: {sources.STEINBRENNER_1934}."
    yield Message(
        "The {} sublayers give {:.2f mm}, and very thin ones would give {:.2f mm}. Unless a layer "
        "sets their number, they are chosen to keep the two within 0.1 %. Near the surface, where "
        "σ′0 tends to zero, no sublayer may lose more than {:.0%} of its voids.",
        result.sublayers.depth.size,
        MM * result.total,
        MM * result.converged_total,
        GREATEST_CLOSURE,
    )


def _time_method(solution: ConsolidationResult) -> Iterator[str]:
    case = solution.static.case
    yield (
        "One numerical solution runs through all the layers, with pressure and flow continuous "
        "between them. Stiffness follows each layer's model, and changes at σ′p. A layer that is "
        "given cv keeps that value. In a layer that is given k, it falls with the void ratio by "
        f"the law of {sources.TAYLOR_1948}."
    )
    if case.large_strain:
        yield "Large strain: drainage paths shorten in the layers that have k."
    if case.drains is not None:
        yield f"Radial flow to the drains allows for smear. Source: {sources.HANSBO_1981}."
    if solution.isotache:
        yield (
            "Creep is coupled to the flow. Its rate falls as the soil becomes overconsolidated, so "
            "a surcharge reduces later creep. "
            f"Source: {sources.ISOTACHE}."
        )
    elif solution.creeps:
        yield "Secondary compression is h·Cα/(1 + ep)·log(t/tp), with ep at the end of primary."
