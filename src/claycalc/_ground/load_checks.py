"""Checks of the fields of a load or the drains against one another."""

from collections.abc import Iterator
from typing import Any

from claycalc._formulas.drains import drain_radius_of_influence
from claycalc._ground.fields import Place, anywhere
from claycalc._ground.model import Drains, Load, SettlementCase
from claycalc._ground.rule import Rule, given
from claycalc._ground.stresses import drawdown_of, final_water_depth
from claycalc._messages import Message

SHAPE_FIELDS = {
    "wide": ("pressure",),
    "strip": ("pressure", "width"),
    "rectangle": ("pressure", "width", "length"),
    "circle": ("pressure", "diameter"),
    "embankment": ("pressure", "width", "slope_width"),
    "drawdown": ("drawdown",),
}
_FILL = ("height", "unit_weight")
_OPTIONAL = {"right_slope_width": "slope_width", "unit_weight_below_water": "height"}  # goes with
_SIZES = (
    *dict.fromkeys(name for names in SHAPE_FIELDS.values() for name in names),
    *_FILL,
    *_OPTIONAL,
)


def size_fields(load: Load) -> tuple[str, ...]:
    """The fields that give a load its size, with that of its magnitude first."""
    magnitude, *plan = SHAPE_FIELDS[load.shape]
    if load.excavation:
        needed = ("depth", *plan)
    elif magnitude == "pressure" and load.pressure is None and given(load, _FILL):
        needed = (*_FILL, *plan)
    else:
        needed = (magnitude, *plan)
    return (*needed, *given(load, tuple(name for name in _OPTIONAL if _OPTIONAL[name] in needed)))


def load_rules(case: Any, load: Any, base: Any) -> Iterator[Rule]:
    """The rules that the numbers of a load keep. `base` is the depth of the base of the layers."""
    if load.shape in ("strip", "rectangle"):
        yield Rule(load.width == 0, "width", Message("must be greater than {0 m}"), "no width")
    problem = "is not above the base of the layers; add the ground beneath it"
    yield Rule(load.depth >= base, "depth", problem, "below the layers")
    if load.excavation:
        yield Rule(load.depth == 0, "depth", "must be the depth of the excavation", "no depth")
    if load.existing and load.height is None:
        problem = "cannot be negative in an existing load; describe the ground as it is now"
        yield Rule(load.pressure < 0, "pressure", problem, "negative")
    if load.height is not None:
        yield from _wet_fill_rules(case, load)
    if load.unit_weight_below_water is not None:
        lighter = load.unit_weight_below_water < load.unit_weight
        problem = Message("is below `unit_weight`; give the bulk weight, not the buoyant one")
        yield Rule(lighter, "unit_weight_below_water", problem, "lighter below water")


def _wet_fill_rules(case: Any, load: Any) -> Iterator[Rule]:
    """Height times unit weight is not the pressure of fill that is placed in water."""
    drawdown = drawdown_of(case)
    wet = load.depth > (case.water_depth if load.existing else final_water_depth(case))
    remedy = "give its net pressure in place of its height"
    if case.submergence and not load.existing:
        if drawdown is None or drawdown.end is None:
            return
        wet = wet & (load.depth > 0)
    elif not load.existing:
        remedy = Message("switch submergence on, or {}", remedy)
    yield Rule(
        wet, "height", Message("is of fill that stands in water; {}", remedy), "stands in water"
    )


def check_loads(case: SettlementCase, base: Any) -> None:
    """Each load has the sizes of its shape and no others, and a possible history."""
    for index, load in enumerate(case.loads):
        place, earlier = Place("load", index), case.loads[:index]
        _check_kind(load, place)
        _check_sizes(load, place)
        if load.shape == "drawdown":
            place.refuse(load.depth != 0, "depth", load.depth, "has no meaning for a drawdown")
            if any(each.shape == "drawdown" for each in earlier):
                raise place.error("shape", "this is a second drawdown; give their sum as one.")
        if load.excavation and any(each.excavation for each in earlier):
            problem = "this is a second excavation; give it as a negative pressure at its depth."
            raise place.error("excavation", problem)
        if load.end is not None:
            early = (load.end < load.start + load.ramp_time - 1e-9) | (load.end <= load.start)
            place.refuse(early, "end", load.end, "must be after the load is fully placed")
    for index, load in enumerate(case.loads):
        Place("load", index).enforce(load, load_rules(case, load, base))


def _check_kind(load: Load, place: Place) -> None:
    kinds = [name for name in ("existing", "excavation") if getattr(load, name)]
    if kinds and load.shape == "drawdown":
        raise place.error(kinds[0], f"a drawdown cannot be marked as {kinds[0]}.")
    if len(kinds) > 1:
        raise place.error("existing", "for an existing excavation, start the layers at its base.")
    if load.excavation and load.end is not None:
        raise place.error("end", "an excavation has no end; add the backfill as another load.")
    if load.existing:
        for name in given(load, ("start", "ramp_time", "end")):
            if anywhere(getattr(load, name) != 0):
                problem = Message(
                    "an existing load has no `{}`; to take it away, add a negative load.", name
                )
                raise place.error(name, problem)


def _check_sizes(load: Load, place: Place) -> None:
    needed = size_fields(load)
    for name in _SIZES:
        filled = getattr(load, name) is not None
        if name in needed and not filled:
            owner = "fill given by its height" if name in _FILL else f"the shape {load.shape}"
            raise place.error(name, Message("`{}` is blank; {} needs it.", name, owner))
        if filled and name not in needed:
            raise place.error(name, _why_not(load, name))


def _why_not(load: Load, name: str) -> str:
    if name in ("pressure", *_FILL, "unit_weight_below_water") and load.shape != "drawdown":
        if load.excavation:
            return Message(
                "an excavation has no `{}`, as its depth gives the weight removed; clear it.", name
            )
        return Message(
            "pressure and `{}` are both given; keep the pressure, or height and `unit_weight`.",
            name,
        )
    return Message("the shape {} has no `{}`; clear it or change the shape.", load.shape, name)


def check_drains(drains: Drains) -> None:
    """A drain and its smeared zone fit in the cylinder that it serves, and a vacuum is in order."""
    place = Place("drains")
    served = 2 * drain_radius_of_influence(drains.spacing, drains.pattern)
    smeared = drains.diameter * drains.smear_ratio
    rule = "leaves no undisturbed soil round the drain; widen it, or check the diameter's unit"
    place.refuse(served <= 1.001 * smeared, "spacing", drains.spacing, rule)
    if drains.vacuum is None and (dates := given(drains, ("vacuum_start", "vacuum_end"))):
        raise place.error("vacuum", Message("vacuum is blank, but `{}` is given.", dates[0]))
    start = drains.start if drains.vacuum_start is None else drains.vacuum_start
    place.refuse(start < drains.start, "vacuum_start", start, "is before the drains are installed")
    if drains.vacuum_end is not None:
        rule = "must be after the vacuum is applied"
        place.refuse(drains.vacuum_end <= start, "vacuum_end", drains.vacuum_end, rule)
