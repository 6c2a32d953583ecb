"""The ground model of one hole, with its checks."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from claycalc._constants import UNIT_WEIGHT_OF_WATER
from claycalc._errors import InputError
from claycalc._ground.fields import FIELDS
from claycalc._ground.model import Layer, Load, Part, SettlementCase
from claycalc._ground.static import settle
from claycalc._messages import Message
from claycalc._oedometer.results import CurveResult
from claycalc._site.beds import Log
from claycalc._site.checks import Checks, Finding
from claycalc._site.evidence import CONE
from claycalc._site.layers import USUAL_INCREASE, Column, Given, ModelLayer, Survey
from claycalc._site.records import GroundModel, Hole, Site, Value
from claycalc._site.weighing import Estimate, nearness

__all__ = ["USUAL_INCREASE", "Appraisal", "Given", "appraise", "appraise_all"]


@dataclass(frozen=True)
class Appraisal:
    """A ground model with all that lies behind it."""

    hole: Hole
    given: Given
    column: Column
    drainage: Value
    findings: list[Finding]
    by_layer: tuple[float, ...]  # m, under the wide load
    from_curves: list[float | None]  # m; None for a layer that no specimen stands for
    cone: Hole | None  # the one that counts for most
    reading_notes: list[str]

    @property
    def borrowed(self) -> list[CurveResult]:
        """The oedometer tests of other holes that count."""
        others = (each for each in _estimates(self.column) if each.bed.hole is not self.hole)
        return list({each.test.test.name: each.test for each in others if each.test}.values())

    @property
    def model(self) -> GroundModel:
        """What a program needs of it."""
        said = {
            kind: [each.text for each in self.findings if each.kind == kind]
            for kind in ("question", "warning", "note")
        }
        layers = self.column.layers
        of_log = [f"{each.name}: {text}" for each in layers for text in each.bed.cautions]
        of_log += self.drainage.cautions
        pairs = zip(self.by_layer, self.from_curves, strict=True)
        second = sum(own if read is None else read for own, read in pairs)
        return GroundModel(
            [_layer(each) for each in layers],
            self.column.water.number,
            str(self.drainage.value),
            said["question"],
            said["warning"],
            [*said["note"], *self.column.water.cautions, *of_log, *self.reading_notes],
            sum(self.by_layer),
            None if set(self.from_curves) == {None} else second,
        )


def appraise(
    site: Site, hole: Hole, given: Given, logs: dict[Hole, Log] | None = None
) -> Appraisal:
    """Weigh the evidence for each layer, and then check the result."""
    _check(given)
    survey = Survey(site, hole, given, {} if logs is None else logs)
    column = survey.column()
    by_layer = settlements([_layer(each) for each in column.layers], column, given)
    checks = Checks(survey, column, by_layer)
    curves, cones = checks.from_curves(), _cones_used(hole, column)
    findings = [*checks.blanks(), *checks.conflicts(), *checks.against_curves(curves)]
    for doubt in dict.fromkeys(each.bed.doubt for each in column.layers if each.bed.doubt):
        names = tuple(each.name for each in column.layers if each.bed.doubt == doubt)
        text = f"{', '.join(names)}: {doubt}"
        findings.append(Finding("warning", text, names, ("youngs_modulus",)))
    findings += [
        Finding("note", text) for text in (*survey.logs[hole].notes, *_unused(site, cones))
    ]
    notes = [*hole.warnings, *(each for cone in cones[:1] for each in cone.warnings)]
    notes += [each for each in site.warnings if _concerns(site, hole, each)]
    return Appraisal(
        hole,
        given,
        column,
        _drainage(column.layers[-1]),
        sorted(findings, key=lambda each: ("question", "warning", "note").index(each.kind)),
        by_layer,
        curves,
        cones[0] if cones else None,
        list(dict.fromkeys(notes)),
    )


def appraise_all(site: Site, holes: Iterable[Hole], given: Given) -> Iterator[Appraisal]:
    """Several holes of one site, whose tests are then interpreted only once."""
    logs: dict[Hole, Log] = {}
    return (appraise(site, hole, given, logs) for hole in holes)


def settlements(layers: Sequence[Layer], column: Column, given: Given) -> tuple[float, ...]:
    """Of each layer, under the wide load and with a column's water table."""
    load, water = Load(pressure=given.increase), column.water.number
    return tuple(settle(SettlementCase(layers=layers, loads=[load], water_depth=water)).by_layer)


def _check(given: Given) -> None:
    parts: dict[str, Part] = {"pressure": "load", "water_depth": "case", "unit_weight": "layer"}
    for name, part in parts.items():
        value = getattr(given, name)
        if value is not None and (fault := FIELDS[part][name].fault(value)):
            raise InputError(Message("{} {:g} {}.", name, value, fault))
    if given.pressure is not None and given.pressure <= 0:
        raise InputError(f"pressure {given.pressure:g} must be above 0.")
    if given.unit_weight is not None and given.unit_weight <= UNIT_WEIGHT_OF_WATER:
        raise InputError(f"unit_weight {given.unit_weight:g} must exceed that of water.")


def _layer(layer: ModelLayer) -> Layer:
    values = {key: each.value for key, each in layer.values.items()}
    return Layer(name=layer.name, **values)  # type: ignore[arg-type]


def _estimates(column: Column) -> Iterator[Estimate]:
    for layer in column.layers:
        for weighed in layer.weighed.values():
            yield from weighed.estimates


def _cones_used(hole: Hole, column: Column) -> list[Hole]:
    """The nearest first, and the longer of two at one place."""
    used = dict.fromkeys(e.bed.hole for e in _estimates(column) if e.source.name == CONE.name)
    return sorted(used, key=lambda each: (-round(nearness(hole, each), 1), -len(each.cone)))


def _unused(site: Site, cones: list[Hole]) -> Iterator[str]:
    if site.unused:
        yield f"These may bear on settlement, and are not used: {'; '.join(site.unused)}."
    if (others := [each.name for each in site.holes if each.cone]) and not cones:
        yield (
            f"No cone is used, as none is known to be near this hole or in its strata. The file "
            f"has {len(others)}, such as {others[0]}."
        )


def _concerns(site: Site, hole: Hole, warning: str) -> bool:
    named = [each for each in site.holes if f" {each.name} " in f" {warning}"]
    return not named or hole in named


def _drainage(last: ModelLayer) -> Value:
    depth = Message(
        "The log ends at {:.2f m} in {}", last.bed.stratum.base, last.bed.soil.name.lower()
    )
    if last.bed.behaviour != "fine":
        return Value("both", "log", f"{depth}, which is taken to drain.")
    caution = "The hole does not prove the base of the compressible ground, which may go deeper."
    return Value("top", "log", f"{depth}, so the base is taken not to drain.", (caution,))
