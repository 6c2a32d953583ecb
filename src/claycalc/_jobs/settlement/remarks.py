"""What a checker must be told about this case: warnings, limits and assumptions."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from claycalc._forms.left_behind import listed
from claycalc._ground import stresses
from claycalc._ground.design import DesignSettlement, end_of_loading, no_times, unloads
from claycalc._ground.notes import has_history_under_fill
from claycalc._ground.plan import SettlementInPlan
from claycalc._jobs.settlement.estimates import author_of
from claycalc._jobs.settlement.forms import BEARING_FACTOR, GROUND
from claycalc._jobs.settlement.inputs import CaseInputs, in_sheet_words
from claycalc._jobs.settlement.section import section_notes
from claycalc._messages import Message, Piece, gravity_of, pieces_of

_STILL_STRESSED = 0.2  # Δσ over σ′0, the usual limit of the ground that a load affects


class Remarks(NamedTuple):
    """Whole sentences. The summary shows the warnings and limits, and Basis the assumptions."""

    warnings: list[str]
    limits: list[str]
    assumptions: list[str]


def remarks_on(inputs: CaseInputs, plan: SettlementInPlan, first: Sequence[str]) -> Remarks:
    """The core's remarks, what the inputs leave unused, and what the calculation leaves out."""
    design = plan.design
    static, solution = design.static, design.solution
    authors: dict[Piece, str] = {each.function: author_of(each) for each in static.estimates}

    def readable(text: str) -> str:
        pieces = (authors.get(piece, piece) for piece in pieces_of(text))
        return in_sheet_words(Message.of(pieces, gravity_of(text)))

    warnings = list(plan.warnings)
    if design.lacking:  # the sheet can name its cell
        at = warnings.index(no_times(str(design.lacking)))
        warnings[at] = no_times(inputs.message(design.lacking))
    warnings = [*first, *map(readable, warnings), *inputs.unused(), *_oversights(inputs, design)]
    warnings.sort(key=gravity_of, reverse=True)
    # Basis has a table of the estimates.
    notes = [
        note for note in static.notes if all(each.function not in note for each in static.estimates)
    ]
    # The template chooses a method of creep unasked, and the summary says that none is counted.
    notes = [note for note in notes if not note.startswith("creep is not used")]
    notes += solution.notes if solution else ()
    notes += section_notes(static.case)
    wanted = inputs.settings[BEARING_FACTOR.key].number
    return Remarks(warnings, list(_limits(design, wanted)), list(map(readable, notes)))


def _oversights(inputs: CaseInputs, design: DesignSettlement) -> Iterator[str]:
    case = design.case
    if not stresses.actions(case):
        yield f"Nothing loads the ground. Add a row to the table of loads on {GROUND.name}."
    if case.creep_start is not None and design.solution and design.solution.isotache:
        yield "The start of creep is not used. Clear it, or choose the classical creep method."
    if end_of_loading(case) < design.end <= (inputs.date or 0):
        yield Message(
            "The design life of {:g yr} ends no later than the date, {:g yr}. Both are counted "
            "from time 0; lengthen the design life.",
            design.end,
            inputs.date,
        )


def _limits(design: DesignSettlement, wanted: float) -> Iterator[str]:
    case, solution = design.case, design.solution
    loads = stresses.permanent_loads(case)
    if solution is not None and not solution.creeps:
        yield "No layer has Cα, so no creep is counted."
    elif solution is None and not design.lacking:
        yield "No layer has cv or k, so there is no settlement against time, and no creep."
    if has_history_under_fill(case):
        yield f"σ′p was measured {case.history_measured or 'under'} the existing fill."
    if least := design.bearing.limit:
        short = f", which is short of {wanted:g}" if least.found < wanted else ""
        yield (
            f"A screen for undrained bearing failure gives a least factor of {least.found:.2f}, "
            f"for {least.place}{short}. It is no stability analysis, and sideways movement is not "
            "checked."
        )
    else:
        yield "Stability, bearing capacity and sideways movement are not checked."
    shapes = {
        load.shape for load in loads if load.pressure and not load.rigid and not unloads(load)
    }
    if shapes & {"strip", "rectangle", "circle", "polygon"} and not case.footings:
        yield "The loads are flexible; a stiff foundation settles more evenly."
    if any(load.shape != "wide" for load in loads if load.pressure):
        founded = min(load.depth for load in loads if load.pressure)
        layers = enumerate(zip(case.layers, stresses.boundaries(case)[1:], strict=True), 1)
        rigid = [str(at) for at, (e, base) in layers if base > founded and not e.youngs_modulus]
        if not any(each.youngs_modulus for each in case.layers):
            yield "No layer has E, so immediate settlement is not included."
        elif rigid:
            named = listed("layer", rigid)
            yield f"E is blank for {named}, so no immediate settlement is counted there."
    rows = design.static.sublayers
    if rows.settlement[-1] and rows.stress_increase[-1] > _STILL_STRESSED * rows.initial_stress[-1]:
        yield Message(
            "The ground below {:g m} is taken as incompressible, although the loads still add "
            "about {:.0f kPa} there.",
            rows.bottom[-1],
            rows.stress_increase[-1],
        )
