"""Which edits the live formulas follow, and the marks that show when a result is out of date."""

from dataclasses import dataclass

from claycalc._excel.expression import Expr, Ref, first_of, is_number, where
from claycalc._forms.changes import asks_for_a_run, out_of_date
from claycalc._forms.filled import Filled
from claycalc._ground.response import load_size
from claycalc._ground.static import SettlementResult
from claycalc._ground.stresses import resolved_loads
from claycalc._ground.water import piezometric_levels
from claycalc._jobs.settlement import estimates, increases
from claycalc._jobs.settlement.forms import (
    BY_LAYER,
    DRAINS,
    FLOW,
    LAYERS,
    LIMITS,
    LOADS,
    MORE_LOADS,
    POINTS,
)
from claycalc._sheets.book import Book

BUTTON = "Run settlement"
_REMEDY = f"Press {BUTTON}, or run claycalc build."
OUT_OF_DATE, PROVISIONAL = "out of date", "provisional"
# These have no bearing on the table of sublayers.
_NOT_IN_THE_TABLE = {
    *("creep", "level", "piezometric_start", "stiffness.creep_ratio"),
    *(f"{POINTS.key}.{field.key}" for field in POINTS.fields),
    *("drainage", "date", "creep_start", "design_life", "large_strain", "times.time"),
    *("layers.cv", "layers.c_alpha", "loads.start", "loads.ramp_time"),
    *(field.key for field in (*DRAINS.fields, *LIMITS.fields)),
    *(f"{FLOW.key}.{field.key}" for field in FLOW.fields),
}
# These decide where the sublayers end.
_MOVE_SUBLAYERS = {"layers.sublayers", "loads.depth"}


@dataclass(frozen=True)
class Marks:
    """Cells that turn TRUE after an edit."""

    edited: Ref  # any input differs, so every value is out of date
    unfollowed: Ref  # the live formulas are out of date too
    typed_over: Ref  # a result is no longer as the run wrote it
    follows: bool  # the live total can follow an edit at all

    def on_value(self, otherwise: str) -> Expr:
        """The word beside a result that is a plain value."""
        return where(self.edited | self.typed_over, OUT_OF_DATE, otherwise)

    def on_formula(self, total: Ref, otherwise: Expr) -> Expr:
        """The words beside a live total. Its sublayers were chosen for the inputs as they were."""
        return first_of(
            (self.unfollowed | self.typed_over, OUT_OF_DATE),
            (~is_number(total), "No total. Run again to find the fault."),
            (self.edited, PROVISIONAL),
            otherwise=otherwise,
        )

    def formulas_line(self, only: str = "") -> Expr:
        """The warning above live formulas. `only` names them, if the sheet has values too."""
        provisional = "The formulas follow your edits, on the sublayers of the last run."
        if only:
            provisional = f"Out of date: only {only} follows your edits."
        return first_of(
            (self.unfollowed, f"Out of date: only a new run can follow this edit. {_REMEDY}"),
            (self.edited, f"{provisional} {_REMEDY}"),
            otherwise="",
        )


def watch_inputs(book: Book, filled: Filled, result: SettlementResult) -> Marks:
    """Record the inputs of this run."""
    edited = out_of_date(book, filled)
    book.stale = asks_for_a_run(edited, BUTTON)  # of the pages that hold only values
    if _needs_a_run(result):
        return Marks(edited, edited, book.typed_over, follows=False)
    tables = (LAYERS, LOADS, MORE_LOADS, *BY_LAYER)
    followed = {f"{table.key}.{field.key}" for table in tables for field in table.fields}
    followed = (followed | {"water_depth", "unit_weight_of_water"}) - _MOVE_SUBLAYERS
    point = {"x", "y"}  # live even if they were blank
    case = result.case
    for load in increases.elastic_circles(case):
        point, followed = set(), followed - {"loads.x", "loads.y"}
        if increases.off_centre(case, load):
            followed -= {"loads.diameter", "layers.thickness"}
    if any(map(increases.is_drawn, increases.lasting_loads(case))):  # its factors are values
        point = set()
        followed = {key for key in followed if "loads." not in key} - {"layers.thickness"}
    live = _NOT_IN_THE_TABLE | point
    unfollowed = out_of_date(book, filled, live, followed=followed, purpose="structure")
    return Marks(edited, unfollowed, book.typed_over, follows=True)


def _needs_a_run(result: SettlementResult) -> bool:
    """Whether the table holds values that any edit changes, or relies on the checks of a run.

    An unloading or a water pressure may lift the ground between two mid-points.
    """
    case = result.case
    unloads = any(load_size(load) < 0 for load in resolved_loads(case) if load.end is None)
    stored = not all(map(estimates.prints, estimates.of_compression(result)))
    stored |= bool(case.footings or any(load.rigid for load in case.loads))
    return unloads or stored or case.submergence or bool(piezometric_levels(case))
