"""The likely range of an input, given by the engineer or brought by a correlation."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from claycalc._catalogue import Kind, unchecked
from claycalc._correlations.accuracy import accuracy_of
from claycalc._correlations.methods import OUR_ESTIMATE
from claycalc._errors import InputError
from claycalc._forecast.record import Floats
from claycalc._formulas.estimate import INPUTS, cc_estimate
from claycalc._ground.estimates import Estimate
from claycalc._ground.model import layer_title
from claycalc._ground.prepare import prepare
from claycalc._ground.reliance import Z95
from claycalc._ground.sweep import Input, changed
from claycalc._messages import Message
from claycalc._what_if.case import CaseSubject
from claycalc._what_if.subject import Variable


@dataclass(frozen=True)
class Range:
    """An uncertain input. `value` turns normal scores into its values."""

    variable: Variable
    place: Input
    value: Callable[[Floats], Floats]
    estimate: Estimate | None = None  # whose scatter this is

    def percentiles(self) -> tuple[float, float, float]:
        """Its 5, 50 and 95 % values."""
        low, middle, high = self.value(np.array([-Z95, 0, Z95])).tolist()
        return low, middle, high


def likely_range(subject: CaseSubject, variable: Variable, low: float, high: float) -> Range:
    """The value in the case is the median, and one in twenty lies beyond each end."""
    name, quantity, place = variable.name, variable.quantity, subject.inputs[variable]
    if quantity.kind is not Kind.NUMBER or quantity.whole or place.field == "design_life":
        raise InputError(f"{name} is a choice, so it cannot have a range.")
    if not low < high:
        raise InputError(f"The low value of {name} must be less than its high value.")
    for end, value in (("low", low), ("high", high)):
        try:
            prepare(changed(subject.case, {place: value}))
        except InputError as error:
            raise InputError(
                Message("The {} value of {} is not possible. {}", end, name, error)
            ) from None
    ratios = low > 0
    middle = subject.base.get(variable, math.sqrt(low * high) if ratios else (low + high) / 2)
    if not low <= middle <= high:
        raise InputError(
            f"The range of {name} must include its value in the case, which is the best estimate."
        )
    least, greatest = quantity.bounds
    # A range that stops at normally consolidated does not reach beyond it.
    normal = {"ocr": 1.0, "pop": 0.0}.get(place.field, -math.inf)
    least = max(least, normal) if low >= normal else least

    def values(score: Floats) -> Floats:
        end, reach = np.where(score < 0, low, high), np.abs(score) / Z95
        drawn = middle * (end / middle) ** reach if ratios else middle + (end - middle) * reach
        return np.asarray(np.clip(drawn, least, greatest))

    return Range(variable, place, values)


def with_scatter(subject: CaseSubject, given: Sequence[Range]) -> list[Range]:
    """The ranges given, and the measured scatter of each estimate that has none."""
    places = [each.place for each in given]
    for each in given:
        if places.count(each.place) > 1:
            raise InputError(f"{each.variable.name} has two ranges. Keep one.")
    variables = {place: variable for variable, place in subject.inputs.items()}
    ranges = list(given)
    for estimate in prepare(subject.case).estimates:
        if _place(estimate) not in places and (value := _scatter(estimate)):
            ranges.append(Range(variables[_place(estimate)], _place(estimate), value, estimate))
    return ranges


def taken_as_exact(subject: CaseSubject, ranges: Sequence[Range]) -> Iterator[str]:
    """A warning for each estimate that has no range."""
    case, estimates = prepare(subject.case)
    for each in estimates:
        if _place(each) not in [ranged.place for ranged in ranges]:
            yield (
                Message(
                    "{}: `{}` is estimated by a correlation whose scatter has not been measured, "
                    "so the band takes it as exact. Give it a range.",
                    layer_title(each.layer, case.layers[each.layer]),
                    each.field,
                )
            )


def _place(estimate: Estimate) -> Input:
    return Input("layer", estimate.layer, estimate.field)


def _scatter(estimate: Estimate) -> Callable[[Floats], Floats] | None:
    if estimate.function == OUR_ESTIMATE:
        from scipy.special import ndtr

        known: list[Any] = [np.float64(estimate.inputs.get(name, math.nan)) for name in INPUTS]
        # No further than the probabilities for which the estimate was checked
        return lambda score: unchecked(cc_estimate)(*known, np.clip(ndtr(score), 0.01, 0.99))
    accuracy = accuracy_of(estimate.function)
    if accuracy is None or estimate.field != "cc":
        return None
    return lambda score: estimate.value * accuracy.bias * np.exp(accuracy.scatter * score)
