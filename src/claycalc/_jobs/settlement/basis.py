"""What the calculation assumes and how it works, in words, and the sheet Basis that says so."""

from collections.abc import Iterator
from typing import NamedTuple

from claycalc._catalogue import sources
from claycalc._constants import UNIT_WEIGHT_OF_WATER
from claycalc._formulas.icl import IV_LINES
from claycalc._ground.compression import GREATEST_CLOSURE
from claycalc._ground.consolidation import ConsolidationResult
from claycalc._ground.model import SettlementCase, layer_title
from claycalc._ground.static import SettlementResult
from claycalc._jobs.settlement.cells import MM
from claycalc._jobs.settlement.estimates import write_estimates
from claycalc._jobs.settlement.forms import DRAINS
from claycalc._jobs.settlement.inputs import CaseInputs, in_sheet_words
from claycalc._jobs.settlement.marks import Marks
from claycalc._sheets import styles
from claycalc._sheets.arranging import start_page
from claycalc._sheets.book import Book

_FACES = {
    "both": "The top and the base of the layers both drain",
    "top": "The top of the layers drains, and the base is sealed",
    "bottom": "The base of the layers drains, and the top is sealed",
}
_MODELS = {
    "cc": "Δe = Cs·log(σ′p/σ′i) + Cc·log(σ′f/σ′p), each term as far as the stress goes. "
    f"Source: {sources.AL_OBAIDY}.",
    "mv": "S = mv·Δσ·h, with the same mv for loading and unloading.",
    "chai": "Cs up to σ′p; beyond it, e + ec falls in proportion to σ′^(−λ1). "
    f"Source: {sources.CHAI}.",
    "ncl": "Cs up to σ′p; beyond it, the slope is Cc up to σ′2, Cc2 up to σ′3, and then Cc3. "
    f"Source: {sources.AL_BADRAN_2022}.",
    "icl": "Cs up to σ′p; beyond it, Δe = Cc*·ΔIv along the intrinsic compression line. "
    f"Source: {sources.BURLAND_1990}.",
}


class Remarks(NamedTuple):
    """Sentences for the checker."""

    warnings: list[str]
    assumptions: list[str]


def remarks_on(
    inputs: CaseInputs, result: SettlementResult, solution: ConsolidationResult | None
) -> Remarks:
    """The core's remarks, and what the inputs leave unused."""
    warnings = [*map(in_sheet_words, result.warnings), *_unused(inputs, result.case, solution)]
    assumptions = list(map(in_sheet_words, result.notes))
    if solution is not None:
        assumptions = [_drainage(result.case), *assumptions, *map(in_sheet_words, solution.notes)]
    return Remarks(warnings, assumptions)


def write_basis(
    book: Book, marks: Marks, result: SettlementResult, remarks: Remarks, *, in_time: bool
) -> None:
    """Describe the sheet."""
    page = start_page(book, "Basis", "Settlement: basis", [8.5] * 12, marks.values_line())
    if result.estimates:
        write_estimates(page, result)
    sections = {
        "Warnings": remarks.warnings,
        "Assumptions": remarks.assumptions,
        "Method: how much": list(_static_method(result)),
        "Method: how fast": list(_time_method(result.case)) if in_time else [],
    }
    for title, sentences in sections.items():
        if sentences:
            page.heading(title)
        for sentence in sentences:
            page.note(sentence, styles.PARAGRAPH)


def _unused(
    inputs: CaseInputs, case: SettlementCase, solution: ConsolidationResult | None
) -> Iterator[str]:
    if not case.loads:
        yield "The table of loads is empty."
    if case.drains is None and any(inputs.settings[each.key].given for each in DRAINS.fields):
        yield "The drain spacing is blank, so the other inputs for drains are not used."
    if solution is None:
        timed = {
            "the drains": case.drains is not None,
            "Cα": any(layer.c_alpha for layer in case.layers),
            "the surcharge": any(load.end is not None for load in case.loads),
        }
        if left_out := [name for name, given in timed.items() if given]:
            yield f"No layer has cv or k, so the results leave out {' and '.join(left_out)}."
    elif solution.creep_start is not None and solution.creep_start >= case.design_life:
        yield "Creep starts after the design life, so none is counted. Set its start on Options."


def _drainage(case: SettlementCase) -> str:
    drains = case.drains
    if drains is None:
        return f"{_FACES[case.drainage]}. There are no vertical drains."
    reach = "through every layer" if drains.depth is None else f"to {drains.depth:g} m"
    smear = f"smear ratio {drains.smear_ratio:g}, kh/ks = {drains.permeability_ratio:g}"
    return (
        f"{_FACES[case.drainage]}. Vertical drains of {drains.diameter:g} m diameter run {reach}, "
        f"at {drains.spacing:g} m on a {drains.pattern} grid, from {drains.start:g} yr; {smear}."
    )


def _static_method(result: SettlementResult) -> Iterator[str]:
    case = result.case
    spread = sources.BOUSSINESQ if case.spread == "boussinesq" else sources.TWO_TO_ONE
    yield (
        "Compression is one-dimensional; immediate settlement is not included. Water is "
        f"hydrostatic, with γw = {UNIT_WEIGHT_OF_WATER} kN/m³ and no suction. Loads are flexible, "
        f"and their stresses add. Source: {spread}."
    )
    for model, words in _MODELS.items():
        if any(layer.model == model for layer in case.layers):
            yield f"Model {model}: {words}"
    for index, layer in enumerate(case.layers):
        if layer.model == "icl":
            yield f"{layer_title(index, layer)} takes Iv from {IV_LINES[layer.line].source}."
    yield (
        f"The {result.sublayers.depth.size} sublayers give {MM * result.total:.2f} mm, and ever "
        f"thinner ones {MM * result.converged_total:.2f} mm. Unless a layer sets their number, "
        "they are chosen to keep the two within 0.1\u00a0%. Near the surface, where σ′0 tends to "
        f"zero, Δe is held to {GREATEST_CLOSURE:.0%} of e0, so that no void ratio is negative."
    )


def _time_method(case: SettlementCase) -> Iterator[str]:
    yield (
        "One numerical solution runs through all the layers, with pressure and flow continuous "
        "between them. Stiffness follows each layer's model, and changes at σ′p. A layer keeps "
        f"its cv, or else its k follows the void ratio. Source: {sources.TAYLOR_1948}."
    )
    if case.large_strain:
        yield "Large strain: drainage paths shorten in the layers that have k."
    if case.drains is not None:
        yield f"Radial flow to the drains allows for smear. Source: {sources.HANSBO_1981}."
    if any(layer.c_alpha for layer in case.layers):
        yield "Secondary compression is h·Cα/(1 + ep)·log(t/tp), with ep at the end of primary."
