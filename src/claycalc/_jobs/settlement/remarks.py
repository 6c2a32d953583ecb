"""What a checker must be told about this case: warnings, limits and assumptions."""

from collections.abc import Iterator
from typing import NamedTuple

from claycalc._forms.left_behind import listed
from claycalc._ground import stresses
from claycalc._ground.design import DesignSettlement, end_of_loading, no_times
from claycalc._ground.model import SettlementCase
from claycalc._ground.notes import has_history_under_fill
from claycalc._ground.points import corners
from claycalc._ground.zone import zone_in_words
from claycalc._jobs.settlement.estimates import author_of
from claycalc._jobs.settlement.forms import FIELD_OF, GROUND
from claycalc._jobs.settlement.inputs import CaseInputs, in_sheet_words
from claycalc._jobs.settlement.section import FILL_WEIGHT, assumes_fill_weight
from claycalc._messages import Message, Piece, gravity_of, pieces_of

_FACES = {
    "both": "The top and the base of the layers both drain",
    "top": "The top of the layers drains, and the base is sealed",
    "bottom": "The base of the layers drains, and the top is sealed",
}
_STILL_STRESSED = 0.2  # Δσ over σ′0, the usual limit of the ground that a load affects


class Remarks(NamedTuple):
    """Whole sentences. The summary shows the warnings and limits, and Basis all three kinds."""

    warnings: list[str]
    limits: list[str]
    assumptions: list[str]


def remarks_on(inputs: CaseInputs, design: DesignSettlement) -> Remarks:
    """The core's remarks, what the inputs leave unused, and what the calculation leaves out."""
    static, solution = design.static, design.solution

    authors: dict[Piece, str] = {each.function: author_of(each) for each in static.estimates}

    def readable(text: str) -> str:
        pieces = (authors.get(piece, piece) for piece in pieces_of(text))
        return in_sheet_words(Message.of(pieces, gravity_of(text)))

    warnings = list(design.warnings)
    if design.lacking:  # the sheet can name its cell
        at = warnings.index(no_times(str(design.lacking)))
        warnings[at] = no_times(inputs.message(design.lacking))
    warnings = [*map(readable, warnings), *inputs.unused(), *_oversights(inputs, design)]
    # Basis has a table of the estimates.
    notes = [
        note for note in static.notes if all(each.function not in note for each in static.estimates)
    ]
    notes += solution.notes if solution else ()
    if assumes_fill_weight(static.case):
        notes.append(
            Message(
                "The section draws a fill of known pressure as if it weighed {:g kN/m³}.",
                FILL_WEIGHT,
            )
        )
    return Remarks(warnings, list(_limits(design)), list(map(readable, notes)))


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


def _limits(design: DesignSettlement) -> Iterator[str]:
    case, solution = design.case, design.solution
    loads = stresses.permanent_loads(case)
    if solution is not None:
        yield _drainage(case)
        if solution.creeps:
            yield f"Creep is by the {'isotache' if solution.isotache else 'classical'} method."
        else:
            yield "No layer has Cα, so no creep is counted."
    elif not design.lacking:
        yield "No layer has cv or k, so there is no settlement against time, and no creep."
    if case.drains is not None:
        yield zone_in_words(case)
    if has_history_under_fill(case):
        yield f"σ′p was measured {case.history_measured or 'under'} the existing fill."
    if case.natural_strain:
        yield "Strain is natural: it is reckoned on the thickness that is left."
    if case.submergence:
        yield "Fill and soil lose weight as they sink below the water table."
    if least := design.bearing.limit:
        yield (
            f"A screen for undrained bearing failure gives a least factor of {least.found:.2f}, "
            f"for {least.place}. It is no stability analysis, and sideways movement is not checked."
        )
    else:
        yield "Stability, bearing capacity and sideways movement are not checked."
    if any(corners(load) for load in loads if load.pressure):
        yield "The loads are flexible; a stiff foundation settles more evenly."
        rigid = [str(at) for at, each in enumerate(case.layers, 1) if not each.youngs_modulus]
        if len(rigid) == len(case.layers):
            yield "No layer has E, so immediate settlement is not included."
        elif rigid:
            layers = listed("layer", rigid)
            yield f"E is blank for {layers}, so no immediate settlement is counted there."
    rows = design.static.sublayers
    if rows.settlement[-1] and rows.stress_increase[-1] > _STILL_STRESSED * rows.initial_stress[-1]:
        yield Message(
            "The ground below {:g m} is taken as incompressible, although the loads still add "
            "about {:.0f kPa} there.",
            rows.bottom[-1],
            rows.stress_increase[-1],
        )
    by_author: dict[str, dict[str, None]] = {}
    for each in design.static.estimates:
        by_author.setdefault(author_of(each), {})[FIELD_OF["layer"][each.field].label] = None
    if by_author:
        estimates = (f"{', '.join(labels)} by {author}" for author, labels in by_author.items())
        yield f"Some values are estimated, not measured: {'; '.join(estimates)}."


def _drainage(case: SettlementCase) -> str:
    drains = case.drains
    if drains is None:
        return f"{_FACES[case.drainage]}. There are no vertical drains."
    reach = "through every layer" if drains.depth is None else Message("to {:g m}", drains.depth)
    smear = f"smear ratio {drains.smear_ratio:g}, kh/ks = {drains.permeability_ratio:g}"
    text = Message(
        "{}. Vertical drains of {:g m} diameter run {}, at {:g m} on a {} grid, from {:g yr}. "
        "They have {}",
        _FACES[case.drainage],
        drains.diameter,
        reach,
        drains.spacing,
        drains.pattern,
        drains.start,
        smear,
    )
    if drains.discharge_capacity is not None:
        text += Message(", discharge capacity {:g m³/yr}", drains.discharge_capacity)
    if drains.vacuum:
        text += Message(", vacuum {:g kPa}", drains.vacuum)
        text += " under a membrane" * drains.membrane
        text += "" if drains.vacuum_end is None else Message(" until {:g yr}", drains.vacuum_end)
    return Message("{}.", text)
