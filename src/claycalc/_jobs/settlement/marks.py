"""Which edits the live formulas follow, and the marks that show when a result is out of date."""

from dataclasses import dataclass

from claycalc._excel.expression import Expr, Ref, first_of, where
from claycalc._forms.changes import out_of_date
from claycalc._forms.filled import Filled
from claycalc._ground.response import load_size
from claycalc._ground.static import SettlementResult
from claycalc._ground.stresses import permanent_loads
from claycalc._jobs.settlement import estimates, loads
from claycalc._jobs.settlement.forms import BY_LAYER, DRAINS, FLOW, LAYERS, LOADS
from claycalc._sheets.book import Book

_REMEDY = "Press Run settlement, or run claycalc build."
_OUT_OF_DATE = "out of date"
_TIME_ONLY = {
    *("drainage", "date", "creep_start", "design_life", "large_strain", "times.time"),
    *("layers.cv", "layers.c_alpha", "loads.start", "loads.ramp_time"),
    *(field.key for field in DRAINS.fields),
    *(f"{FLOW.key}.{field.key}" for field in FLOW.fields),
}
# These decide where the sublayers end.
_MOVE_SUBLAYERS = {"layers.sublayers", "loads.depth"}


@dataclass(frozen=True)
class Marks:
    """Two cells that turn TRUE after an edit."""

    edited: Ref  # any input differs, so every value is out of date
    unfollowed: Ref  # the live formulas are out of date too

    def on_value(self) -> Expr:
        """The word beside a result that is a plain value."""
        return where(self.edited, _OUT_OF_DATE, "")

    def on_formula(self) -> Expr:
        """The word beside a live total. Its sublayers were chosen for the inputs as they were."""
        return first_of((self.unfollowed, _OUT_OF_DATE), (self.edited, "provisional"), otherwise="")

    def values_line(self, what: str = "this sheet") -> Expr:
        """The warning above plain values."""
        return where(self.edited, f"Out of date: {what}. An input has changed. {_REMEDY}", "")

    def formulas_line(self, values: str = "") -> Expr:
        """The warning above live formulas. `values` names what else on the sheet is not live."""
        provisional = "The formulas follow your edits, on the sublayers of the last run."
        if values:
            provisional = f"Out of date: {values}. The rest follows your edits."
        return first_of(
            (self.unfollowed, f"Out of date: only a new run can follow this edit. {_REMEDY}"),
            (self.edited, f"{provisional} {_REMEDY}"),
            otherwise="",
        )


def watch_inputs(book: Book, filled: Filled, result: SettlementResult) -> Marks:
    """Record the inputs of this run."""
    tables = (LAYERS, LOADS, *BY_LAYER)
    followed = {f"{table.key}.{field.key}" for table in tables for field in table.fields}
    followed = (followed | {"water_depth"}) - _MOVE_SUBLAYERS
    point = {"x", "y"}  # live even if they were blank
    case = result.case
    for load in loads.elastic_circles(case):
        point, followed = set(), followed - {"loads.x", "loads.y"}
        if loads.off_centre(case, load):
            followed -= {"loads.diameter", "layers.thickness"}
    # An unloading may lift the ground between two mid-points, which only a run finds.
    unloads = any(load_size(load) < 0 for load in permanent_loads(case))
    if unloads or not all(map(estimates.prints, estimates.of_compression(result))):
        point, followed = set(), set()
    return Marks(
        out_of_date(book, filled),
        out_of_date(book, filled, _TIME_ONLY | point, followed=followed, purpose="structure"),
    )
