"""The method: in a few lines for the summary, and in full on the sheet Basis."""

from collections.abc import Iterator, Mapping, Sequence

from claycalc._catalogue import sources
from claycalc._constants import MM
from claycalc._ground import stresses
from claycalc._ground.consolidation import ConsolidationResult
from claycalc._ground.footings import footing_loads
from claycalc._ground.plan import SettlementInPlan
from claycalc._ground.soil_models import model_of
from claycalc._ground.soil_models.yielding import GREATEST_CLOSURE
from claycalc._ground.static import SettlementResult
from claycalc._jobs.settlement import summary
from claycalc._jobs.settlement.answers import Answer
from claycalc._jobs.settlement.cells import WIDTHS
from claycalc._jobs.settlement.estimates import write_estimates
from claycalc._jobs.settlement.marks import Marks
from claycalc._messages import Message, joined
from claycalc._sheets import styles
from claycalc._sheets.book import Book
from claycalc._sheets.charts import Chart
from claycalc._sheets.page import Page


def write_method(page: Page, plan: SettlementInPlan) -> None:
    """The summary's few lines."""
    page.heading("Method")
    page.note(joined(" ", _in_brief(plan)), styles.PARAGRAPH)


def write_basis(
    book: Book,
    marks: Marks,
    plan: SettlementInPlan,
    further: Sequence[Answer],
    titles: Mapping[str, str],
    assumptions: Sequence[str],
    charts: Sequence[Chart],
) -> Page:
    """The results and the charts that the summary leaves out, and every assumption and law."""
    line = marks.formulas_line("the final primary settlement")
    page = book.page("Basis", "Settlement: basis", WIDTHS, line)
    result, solution = plan.design.static, plan.design.solution
    if further:
        page.heading("Further results")
        summary.write_answers(page, marks, "At the point calculated", further)
    if titles:
        summary.write_points(page, plan, titles)
    if charts:
        book.charts(page, *charts, height=270)
    if result.estimates:
        write_estimates(page, result)
    laws = [*_static_method(result), *(_time_method(solution) if solution else ())]
    for title, sentences in {"Assumptions": assumptions, "The method in full": laws}.items():
        if sentences:
            page.heading(title)
        for sentence in sentences:
            page.note(sentence, styles.PARAGRAPH)
    return page


def _in_brief(plan: SettlementInPlan) -> Iterator[str]:
    case, result, solution = plan.case, plan.design.static, plan.design.solution
    spread = f"of {sources.BOUSSINESQ.label}" if case.spread == "boussinesq" else "spread at 2:1"
    models = dict.fromkeys(
        model_of(each).title for each in case.layers if model_of(each).compresses
    )
    yield (
        f"Compression is one-dimensional{' (' + '; '.join(models) + ')' if models else ''}, "
        f"under the stresses {spread}, and is summed over {result.sublayers.depth.size} sublayers."
    )
    if case.natural_strain:
        yield "Strain is natural: it is reckoned on the thickness that is left."
    if case.submergence:
        yield "Fill and soil lose weight as they sink below the water table."
    if result.immediate:
        yield f"Immediate settlement is elastic, after {sources.STEINBRENNER_1934.label}."
    for load in stresses.rigid_loads(case) or [
        each for each in (*case.loads, *footing_loads(case)) if each.rigid
    ]:
        places = "over its area" if load.shape == "polygon" else "at its characteristic points"
        yield f"A rigid foundation settles as flexible ground does under the mean stress {places}."
        break
    if solution is not None:
        large = ", with drainage paths that shorten" * case.large_strain
        yield f"The rate comes from one numerical solution through all the layers{large}."
        if case.drains is not None:
            yield f"Flow to the drains follows {sources.HANSBO_1981.label}."
        if solution.isotache:
            yield "Creep is by the isotache method."
        elif solution.creeps:
            yield Message("Creep is by the classical method, from {:.3g yr}.", solution.creep_start)
    if plan.distortions:
        yield (
            f"Angular distortion is slope less tilt, as in {sources.BURLAND_WROTH_1974.label}. The "
            "stiffness of the structure is not counted."
        )
    yield "The sheets that follow give the working."


def _static_method(result: SettlementResult) -> Iterator[str]:
    case = result.case
    yield Message("Water weighs {:g kN/m³}, and there is no suction.", case.unit_weight_of_water)
    yield from dict.fromkeys(
        Message("{}: {}", model.title, model.describe(layer))
        for layer in case.layers
        if (model := model_of(layer)).compresses
    )
    if any(each.rigid and each.shape != "polygon" for each in (*case.loads, *footing_loads(case))):
        yield (
            "The characteristic points of a rigid load (Grasshoff, Kany) lie 0.74 of the way from "
            "its centre to its edges, or 0.845 in a circle."
        )
    yield Message(
        "The {} sublayers give {:.1f mm}, and very thin ones would give {:.1f mm}. Unless a layer "
        "sets their number, they are chosen to keep the two within 0.1 %. Near the surface, where "
        "σ′0 tends to zero, no sublayer may lose more than {:.0%} of its voids.",
        result.sublayers.depth.size,
        MM * result.total,
        MM * result.converged_total,
        GREATEST_CLOSURE,
    )


def _time_method(solution: ConsolidationResult) -> Iterator[str]:
    yield (
        "Pressure and flow are continuous between the layers. Stiffness follows each layer's "
        "model, and changes at σ′p. A layer that is given cv keeps that value. In a layer that is "
        f"given k, it falls with the void ratio by the law of {sources.TAYLOR_1948.label}."
    )
    if solution.isotache:
        yield (
            "Creep is coupled to the flow. Its rate falls as the soil becomes overconsolidated, so "
            f"a surcharge reduces later creep. Source: {sources.ISOTACHE.label}."
        )
    elif solution.creeps:
        yield "Secondary compression is h·Cα/(1 + ep)·log(t/tp), with ep at the end of primary."
