"""A ground model as the contents of the settlement template."""

import textwrap
from collections.abc import Iterable, Iterator
from typing import Any

from claycalc._forms.form import Contents, Field
from claycalc._jobs.settlement.forms import FIELD_OF
from claycalc._jobs.site_sheets.form import (
    BETWEEN,
    ESTIMATES,
    LOADS,
    LONGEST_TEXT,
    MISSING,
    MOST_ESTIMATES,
    SOURCE,
)
from claycalc._messages import Message
from claycalc._oedometer.results import CurveResult, found, index_of
from claycalc._site.checks import Finding
from claycalc._site.model import Appraisal
from claycalc._site.profiles import cone_profile, marks_of, virgin_cv
from claycalc._site.records import Site, Value, rounded

_LONGEST_TITLE = 250
_MOST_NAMED = 30  # layers, which is as many as a cell holds
_PLOTTED = {each.key for each in ESTIMATES.fields}
_NO_LOAD = "Add at least one row to the table Loads."
_MODULUS = "youngs_modulus"  # the one value that goes on the sheet More soil


def contents_of(site: Site, model: Appraisal, file: str) -> Contents:
    """The layers and water, the evidence for them, and the model's checks on itself."""
    hole, layers, pressure = model.hole, model.column.layers, model.given.pressure
    general = {"water_depth": model.column.water, "drainage": model.drainage}
    entries = [("", FIELD_OF["case"][key], value) for key, value in general.items()]
    entries += [
        (layer.name, FIELD_OF["layer"][key], value)
        for layer in layers
        for key, value in layer.values.items()
    ]
    return {
        "project": f"{site.project[: _LONGEST_TITLE - 120]}, {hole.name[:100]}".strip(", "),
        "job_number": site.job_number[:_LONGEST_TITLE],
        **{key: value.value for key, value in general.items()},
        "layers": [
            {"name": layer.name} | {k: v.value for k, v in layer.values.items() if k != _MODULUS}
            for layer in layers
        ],
        "stiffness": [
            {"layer": layer.name, _MODULUS: layer.values[_MODULUS].value}
            for layer in layers
            if _MODULUS in layer.values
        ],
        "loads": [{"name": "Wide load", "pressure": pressure}] if pressure else [],
        "site_findings": [_finding(each) for each in model.findings],
        "origins": [
            *([] if pressure else [{"parameter": LOADS, "basis": MISSING, "origin": _NO_LOAD}]),
            *(_origin(*entry) for entry in entries),
            {"basis": SOURCE, "origin": _text([f"The hole {hole.name} of the file {file}."])},
            *_notes(model),
        ],
        "site_tests": [_test(result) for layer in layers for result in layer.bed.tests],
        "site_samples": _samples(model),
        "site_checks": [
            {"layer": layer.name, "in_situ_stress": layer.stress, "load": model.given.increase}
            | {"settlement": own, "from_curves": read}
            for layer, own, read in zip(layers, model.by_layer, model.from_curves, strict=True)
        ],
        "site_estimates": [
            {"source": source, "depth": depth} | {k: v for k, v in said.items() if k in _PLOTTED}
            for source, depth, said in marks_of(model)[:MOST_ESTIMATES]
        ],
        "site_cone": [
            {"name": model.cone and model.cone.name[:100]} | row for row in cone_profile(model)
        ],
    }


def _finding(finding: Finding) -> dict[str, str]:
    fields = FIELD_OF["layer" if finding.layers else "case"]
    return {
        "kind": finding.kind,
        "text": _text([finding.text]),
        "layers": BETWEEN.join(finding.layers[:_MOST_NAMED]),
        "inputs": BETWEEN.join(fields[key].label for key in finding.inputs),
    }


def _text(sentences: Iterable[str]) -> str:
    return textwrap.shorten(" ".join(sentences), LONGEST_TEXT, placeholder=" …")


def _origin(layer: str, field: Field, value: Value) -> dict[str, Any]:
    numeric = isinstance(value.value, int | float)
    shown = Message("{:g} {}", value.number, field.quantity.unit) if numeric else value.value
    return {
        "layer": layer,
        "parameter": field.label,
        "value": str(shown or "").strip(),
        "basis": value.basis,
        "origin": _text([value.origin]),
        "cautions": _text(value.cautions),
    }


def _notes(model: Appraisal) -> Iterator[dict[str, Any]]:
    for result in model.borrowed:
        if result.warnings:
            origin = f"The test {result.test.name}, of another hole"
            yield {"origin": origin, "cautions": _text(result.warnings)}
    for note in model.reading_notes:
        yield {"basis": SOURCE, "origin": "In reading the file", "cautions": _text([note])}


def _test(result: CurveResult) -> dict[str, Any]:
    stress = result.adopted_preconsolidation
    numbers = {
        "cc": index_of(result.cc),
        "cs": index_of(result.cs),
        "preconsolidation": found(stress),
        "cv": virgin_cv(result),
    }
    return {
        "name": result.test.name,
        "depth": result.test.depth,
        "void_ratio": result.initial_void_ratio,
        "in_situ_stress": result.test.in_situ_stress,
        **{key: number and rounded(number) for key, number in numbers.items()},
        "warnings": _text([*([] if found(stress) else [f"σ′p is {stress}."]), *result.warnings]),
    }


def _samples(model: Appraisal) -> list[dict[str, Any]]:
    """One row to a depth, unless its results differ."""
    keys = ("water_content", "liquid_limit", "plastic_limit")
    rows: list[dict[str, float]] = []
    samples = (sample for layer in model.column.layers for sample in layer.bed.samples)
    for sample in sorted(samples, key=lambda sample: sample.depth):
        if results := {key: number for key in keys if (number := getattr(sample, key))}:
            row = {"depth": sample.depth, **results}
            same = next((r for r in rows if all(r.get(k, v) == v for k, v in row.items())), None)
            if same is None:
                rows.append(row)
            else:
                same |= row
    return rows
