"""A ground model's checks on itself: what is in doubt, and how much settlement hangs on it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np

from claycalc._catalogue import unchecked
from claycalc._constants import MM
from claycalc._formulas.one_layer import linear_strain, settlement_oc
from claycalc._ground.soil_models.elastic import DRAINED_POISSONS_RATIO, constrained_mv
from claycalc._messages import Measure, Message, joined
from claycalc._oedometer.branches import split
from claycalc._oedometer.results import CurveResult
from claycalc._site.evidence import Quantity
from claycalc._site.layers import Column, ModelLayer, Survey
from claycalc._site.overburden import OF_A_STRIKE
from claycalc._site.weighing import nearness

_SLICES = 12
_MATTERS = 0.1, 0.01  # a change by this share of the total and by so many metres
_MOST_SPELT_OUT = 3  # questions, or conflicts; one more sentence names all the rest
_DISAGREE = 2.0
_LEAST_NEARNESS = 0.1  # of a specimen whose curve stands for a layer
_SYMBOLS = {"cc": "Cc", "cs": "Cs", "pop": "POP", "youngs_modulus": "E"}
_UNITS = {"pop": "kPa", "youngs_modulus": "MPa"}
# The input that each quantity becomes, and how a sentence calls the quantity
_COMPARED: dict[Quantity, tuple[str, str]] = {
    "preconsolidation": ("pop", "σ′p"),
    "compression_ratio": ("cc", "Cc"),
    "recompression_ratio": ("cs", "Cs"),
    "youngs_modulus": ("youngs_modulus", "E"),
}


class Finding(NamedTuple):
    """A sentence for the top of the page. It stands until its inputs have been changed."""

    kind: Literal["question", "warning", "note"]
    text: str
    layers: tuple[str, ...] = ()  # none for the site as a whole
    inputs: tuple[str, ...] = ()  # by the names of their fields


class _Blank(NamedTuple):
    question: str
    assumed: str
    changes: tuple[float, float]  # m, in the total, at the two ends of what is plausible
    layers: tuple[str, ...]
    inputs: tuple[str, ...]

    @property
    def effect(self) -> float:
        return max(map(abs, self.changes))


class Checks:
    """All under a wide load. `by_layer` holds the model's own settlements, in metres."""

    def __init__(self, survey: Survey, column: Column, by_layer: Sequence[float]) -> None:
        self.survey, self.column, self.by_layer = survey, column, by_layer
        self.increase, self.total = survey.given.increase, sum(by_layer)

    def matters(self, change: float) -> bool:
        """Whether an engineer would mind such a change in the total."""
        return abs(change) > max(_MATTERS[0] * self.total, _MATTERS[1])

    def blanks(self) -> Iterator[Finding]:
        """A question for each blank that matters, the weightiest first, and notes of the others."""
        blanks = sorted(self._blanks(), key=lambda each: (bool(each.layers), -each.effect))
        asked = [each for each in blanks if self.matters(each.effect)][:_MOST_SPELT_OUT]
        for blank in sorted(asked, key=lambda each: -each.effect):
            text = Message("{} For now: {}. {}", *blank[:2], self._range(blank.changes))
            yield Finding("question", text, blank.layers, blank.inputs)
        rest = [each for each in blanks if each not in asked]
        # They are not all wrong in one direction.
        together = math.hypot(*(each.effect for each in rest))
        chief = [each for each in rest if each.layers and each.effect > together / 4]
        if any(self.matters(each.effect) for each in rest) or self.matters(together / 1.5):
            layers = tuple(dict.fromkeys(name for each in chief or rest for name in each.layers))
            text = Message(
                "Are the estimated values of {} right? No test nearby fixes them, and together "
                "they may move the settlement by {:.0f mm}.",
                _listed(layers, 8),
                MM * together,
            )
            inputs = tuple(dict.fromkeys(key for each in chief or rest for key in each.inputs))
            yield Finding("question", text, layers, inputs)
        elif rest:
            assumed = [e.assumed + f" for {_listed(e.layers)}" * bool(e.layers) for e in rest]
            text = Message(
                "No test nearby fixes these values, so they are estimated or assumed: {}. Together "
                "they may move the settlement by {:.0f mm}.",
                _listed(assumed, 4, "; "),
                MM * together,
            )
            yield Finding("note", text)
        yield from self._rates()

    def conflicts(self) -> Iterator[Finding]:
        """Where the estimates differ by more than a factor of two, those that matter first."""
        found = [each for layer in self.column.layers for each in self._conflicts(layer)]
        found.sort(key=lambda each: -each[0])
        grave = [each for each in found if self.matters(each[0])][:_MOST_SPELT_OUT]
        yield from (finding for _, _, finding in grave)
        if rest := [each for each in found if each not in grave]:
            subjects = _listed([subject for _, subject, _ in rest], 8)
            text = "With less effect, the estimates differ by more than a factor of two for "
            yield Finding("warning" if self.matters(rest[0][0]) else "note", f"{text}{subjects}.")

    def _conflicts(self, layer: ModelLayer) -> Iterator[tuple[float, str, Finding]]:
        """Each with half the range of settlement between its witnesses, and its subject."""
        for quantity, (key, symbol) in _COMPARED.items():
            weighed = layer.weighed.get(quantity)
            if not weighed or not _disagree(weighed.by_witness()):
                continue
            said, subject = weighed.without_correlations().by_witness(), f"{symbol} of {layer.name}"
            scale = 1 + layer.values["void_ratio"].number if key in ("cc", "cs") else 1.0
            offset = layer.stress if key == "pop" else 0.0
            ends = [scale * end(said.values()) - offset for end in (min, max)]
            low, high = (self._change(layer, {key: end}) for end in ends)
            figures = [_shown(scale * value, key) + f" by {who}" for who, value in said.items()]
            text = Message(
                "The evidence for {} disagrees: {}. {} is used. {}",
                subject,
                _listed(figures if len(figures) < 6 else [*figures[:2], *figures[-2:]], 5),
                _shown(layer.values[key].number + offset, key),
                self._range((low, high)),
            )
            effect = abs(high - low) / 2 * _disagree(said)
            yield effect, subject, Finding("warning", text, (layer.name,), (key,))

    def from_curves(self) -> list[float | None]:
        """Each layer's settlement read off the specimens' curves, with no Cc, Cs or σ′p."""
        return [self._from_curves(layer) for layer in self.column.layers]

    def against_curves(self, curves: Sequence[float | None]) -> Iterator[Finding]:
        """A warning if the two totals are far apart."""
        layers = zip(self.column.layers, self.by_layer, curves, strict=True)
        tested = [(layer.name, own, read) for layer, own, read in layers if read is not None]
        own, read = (sum(each[at] for each in tested) for at in (1, 2))  # type: ignore[misc]
        if max(own, read) > _DISAGREE * min(own, read) and self.matters(read - own):
            reason = (
                "Disturbed specimens overstate it; if these were sound, the model is too stiff."
                if read > own
                else "Other evidence shows softer ground than these specimens do."
            )
            text = Message(
                "Straight from the specimens' curves, the settlement under {:g kPa} is {:.0f mm}, "
                "against {:.0f mm} by the model. ",
                *(self.increase, MM * (self.total + read - own), MM * self.total),
            )
            yield Finding("warning", text + reason, tuple(e[0] for e in tested), tuple(_SYMBOLS))

    def _blanks(self) -> Iterator[_Blank]:
        water = self.column.water
        if water.plausible:
            # Deeper water raises σ′v0 but lowers the POP, so the worst may lie between the ends.
            least, greatest = water.plausible
            depths = least, least + (greatest - least) / 3, greatest
            low, _, high = sorted(self._moved(self.survey.column(depth)) for depth in depths)
            reasons = [each for each in water.cautions if each != OF_A_STRIKE]
            question = joined(" ", ("How deep is the water table?", water.origin, *reasons))
            assumed = Message("water at {:g m}", water.number)
            yield _Blank(question, assumed, (low, high), (), ("water_depth",))
        if light := [each for each in self.column.layers if each.values["unit_weight"].plausible]:
            low, high = (self._moved(self.survey.column(weight_end=end)) for end in (0, 1))
            names = tuple(each.name for each in light)
            weights = sorted({each.values["unit_weight"].number for each in light})
            span = (weights[0], weights[-1]) if len(weights) > 1 else weights[0]
            question = Message("What is the unit weight of {}?", _listed(names))
            assumed = Message("a unit weight of {:g kN/m³}", span)
            yield _Blank(question, assumed, (low, high), names, ("unit_weight",))
        for layer in self.column.layers:
            ends = {
                k: v.plausible for k, v in layer.values.items() if k in _SYMBOLS and v.plausible
            }
            if not ends:
                continue
            # Each at its ends in turn, as they are unlikely all to be at their worst.
            changes = [[self._change(layer, {k: end}) for end in pair] for k, pair in ends.items()]
            low = -math.hypot(*(min(*pair, 0) for pair in changes))
            low = max(
                low, self._change(layer, {k: p[k not in ("cc", "cs")] for k, p in ends.items()})
            )
            high = math.hypot(*(max(*pair, 0) for pair in changes))
            question = Message(
                "How compressible is {}, from {:g m}? No test nearby fixes it.",
                layer.name,
                layer.bed.stratum[:2],
            )
            given = [f"{_SYMBOLS[key]} " + _shown(layer.values[key].number, key) for key in ends]
            yield _Blank(question, _listed(given), (low, high), (layer.name,), tuple(ends))

    def _rates(self) -> Iterator[Finding]:
        untimed = [
            (layer, part)
            for layer, part in zip(self.column.layers, self.by_layer, strict=True)
            if "cv" in layer.values and layer.values["cv"].plausible
        ]
        part = sum(part for _, part in untimed)
        if part > self.total / 2 and self.matters(part):
            chief = [layer for layer, own in untimed if own >= part / len(untimed) / 2]
            names = tuple(layer.name for layer in chief)
            rates = sorted({layer.values["cv"].number for layer in chief})
            text = Message(
                "What is cv of {}? No test nearby gives it. For now: {:g m²/yr}. It sets how soon "
                "{:.0f mm} of the settlement comes, not how much.",
                *(_listed(names), (rates[0], rates[-1]) if rates[1:] else rates[0], MM * part),
            )
            yield Finding("question", text, names, ("cv",))

    def _range(self, changes: Sequence[float]) -> str:
        ends = tuple(MM * max(self.total + end(*changes, 0), 0) for end in (min, max))
        return Message("Under {:g kPa} the settlement could be {:.0f mm}.", self.increase, ends)

    def _change(self, layer: ModelLayer, trial: Mapping[str, float]) -> float:
        own = self._settlement(self.column, layer, {})
        return self._settlement(self.column, layer, trial) - own

    def _moved(self, other: Column) -> float:
        after, before = (
            sum(self._settlement(column, layer, {}) for layer in column.layers)
            for column in (other, self.column)
        )
        return after - before

    def _settlement(self, column: Column, layer: ModelLayer, trial: Mapping[str, float]) -> float:
        """In a few slices, which is close enough for the effect of a change."""
        values = {key: value.number for key, value in layer.values.items()} | dict(trial)
        if "youngs_modulus" in values:
            mv = constrained_mv(values["youngs_modulus"], DRAINED_POISSONS_RATIO)
            return float(linear_strain(mv, self.increase) * values["thickness"])
        if not values["cc"]:
            return 0.0
        stress = np.array([max(column.overburden.stress(z), 0.1) for z in _depths(layer)])
        parts = unchecked(settlement_oc)(
            values["thickness"] / _SLICES,
            *(values["void_ratio"], values["cc"], min(values["cs"], values["cc"])),
            *(stress, self.increase, stress + max(values["pop"], 0)),
        )
        return float(parts.sum())

    def _from_curves(self, layer: ModelLayer) -> float | None:
        weighed, hole = layer.weighed.get("recompression_ratio"), layer.bed.hole
        specimens = [
            (each, each.test)
            for each in (weighed.estimates if weighed else ())
            if each.test and nearness(hole, each.bed.hole) > _LEAST_NEARNESS
        ]
        strains = []
        for depth in _depths(layer) if specimens else ():
            _, test = max(
                specimens, key=lambda s: nearness(hole, s[0].bed.hole, s[0].depth - depth)
            )
            stress = max(self.column.overburden.stress(depth), 0.1)
            before, after = (_void_ratio(test, each) for each in (stress, stress + self.increase))
            strains.append(max(before - after, 0) / (1 + before))
        return layer.bed.thickness * sum(strains) / _SLICES if strains else None


def _void_ratio(test: CurveResult, stress: float) -> float:
    """On the first loading, which runs on straight beyond its ends."""
    curve = split(test.test)
    if (known := curve.loading_void_ratio(stress)) is not None:
        return known
    leg = curve.loading[-2:] if stress > curve.loading.stress[-1] else curve.loading[:2]
    slope = np.diff(leg.void_ratio)[0] / np.diff(leg.log)[0] if len(leg) > 1 else 0.0
    return max(float(leg.void_ratio[0] + slope * (math.log10(stress) - leg.log[0])), 0.0)


def _depths(layer: ModelLayer) -> list[float]:
    top, height = layer.bed.stratum.top, layer.bed.thickness / _SLICES
    return [top + (at + 0.5) * height for at in range(_SLICES)]


def _disagree(said: Mapping[str, float]) -> bool:
    return max(said.values()) > _DISAGREE * min(said.values())


def _shown(value: float, key: str) -> str:
    return Message.of([Measure(value, _UNITS.get(key, ""), ".0f" if value >= 10 else ".3g")])


def _listed(items: Sequence[str], most: int = 4, between: str = ", ") -> str:
    if len(items) > most + 1:
        items = [*items[:most], f"{len(items) - most} more"]
    last = " and " if between == ", " else between
    return joined(last, filter(None, (joined(between, items[:-1]), *items[-1:])))
