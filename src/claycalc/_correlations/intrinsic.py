"""A soil's intrinsic compression line, from whichever source suits it, as rules on cells."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from claycalc._catalogue import Values
from claycalc._catalogue.native import expression, formula_of, in_published_range
from claycalc._correlations.lines import USUAL
from claycalc._excel.expression import Expr, is_number, where
from claycalc._formulas.icl import yield_stress_habibbeygi_2017, yield_stress_hong_2010
from claycalc._formulas.index import ABOVE_A_LINE
from claycalc._formulas.intrinsic_constants import MIXABLE, OF_THE_SLURRY

SMECTITE_YIELD = formula_of(yield_stress_habibbeygi_2017)
OTHER_YIELD = formula_of(yield_stress_hong_2010)
# An ICL and its yield stress come from different correlations, which can disagree.
_MOST_OVER_MIXED = 1.1


class IvLine(NamedTuple):
    """A cubic in log σ′, and the stresses between which it was published."""

    label: Values
    coefficients: Sequence[Values]
    least: Values
    greatest: Values

    def at(self, stress: Values) -> Values:
        """Iv at a stress."""
        a0, a1, a2, a3 = self.coefficients
        x = np.log10(stress)
        return a0 + a1 * x + a2 * x**2 + a3 * x**3

    def covers(self, stress: Values) -> Values:
        return (stress >= self.least) & (stress <= self.greatest)


def on_icl(e100: Values, cc: Values, index: Values) -> Values:
    """The void ratio at a void index."""
    return e100 + cc * index


def is_physical_icl(e100: Values, cc: Values, loosest: Values) -> Values:
    """It falls, keeps some voids at 1000 kPa, and is denser at 100 kPa than its slurry can be."""
    return (cc > 0) & (e100 > cc) & (e100 < loosest)


def looser_than_mixed(at_yield: Values, as_mixed: Values) -> Values:
    """Whether an ICL starts plainly above the void ratio of its own slurry."""
    return at_yield / as_mixed > _MOST_OVER_MIXED


def uses_the_slurry(source: str) -> bool:
    """Whether a source's constants depend on how wet the clay is mixed."""
    return bool(OF_THE_SLURRY.keys() & formula_of(f"e100_{source}").names)


def judge_source(
    source: str, e100: Expr, cc: Expr, soil: Mapping[str, Values], steps: dict[str, Values]
) -> tuple[Expr, Expr]:
    """Whether its constants for a soil are physical, and whether the soil is in its range."""
    loosest = np.maximum(steps["eL"], soil["initial_void_ratio"])
    physical = is_number(e100) & is_physical_icl(e100, cc, loosest)
    if uses_the_slurry(source):
        physical &= MIXABLE.holds(soil)
    inside = in_published_range(formula_of(f"e100_{source}"), soil, steps)
    if source == "burland_1990":
        inside &= where(is_number(soil["plastic_limit"]), ABOVE_A_LINE.holds(soil), True)
    return physical, inside


def preferred_icls(
    has_slurry: Values, usable: Mapping[str, Values], in_range: Mapping[str, Values]
) -> list[tuple[Values, str]]:
    """Tests, each with a method's key. The first that holds uses most of what is known of a soil.

    If none holds, the usual method stays.
    """
    burland = USUAL["icl"].key
    model1, model2, model4 = (f"habibbeygi_2018_model{number}" for number in (1, 2, 4))
    return [
        (has_slurry & usable[model4], model4),
        (has_slurry & usable[model2], model2),
        (in_range[burland], burland),
        (in_range[model1], model1),
        (np.logical_not(usable[burland]) & usable[model1], model1),
    ]


def remoulded_yield(is_smectite: Expr, soil: Mapping[str, Expr]) -> tuple[Expr, Expr]:
    """The yield stress by the formula for the soil's mineral, and whether that is in its range."""
    stress, inside = (
        where(is_smectite, part(SMECTITE_YIELD, soil), part(OTHER_YIELD, soil))
        for part in (expression, in_published_range)
    )
    return stress, inside
