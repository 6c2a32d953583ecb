"""From the boreholes of an AGS file to a new scheme workbook."""

import itertools
import math
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from claycalc._errors import InputError
from claycalc._files.site import hole_named, logged, read_site
from claycalc._forms.form import Contents
from claycalc._forms.layout import lay_out
from claycalc._ground.model import Layer
from claycalc._jobs.job import Listing, Report
from claycalc._jobs.scheme.form import BUTTON, BY_SOIL, FORM, LONGEST_TEXT, QUESTIONS
from claycalc._messages import Message
from claycalc._progress import Progress, silent
from claycalc._scheme.model import MOST_SECTIONS
from claycalc._site.model import Appraisal, Given, appraise_all
from claycalc._site.records import Hole, Site
from claycalc._site.sharing import TOLERANCE, SharedSoil, shared_soils

_SHORT = 0.4  # of the depth of the deeper holes; a shorter log is a pit, or was abandoned
_LONGEST_NAME = 40
_MEASURED = (
    "The file gives no chainages, so these are the distances from hole to hole. Are they right, "
    "and is each hole on the line of the road?"
)


def scheme_workbook(
    path: Path, names: str = "", pressure: float | None = None, progress: Progress = silent
) -> Report:
    """The input sheets, with a section at each hole. `names` lists the holes, with commas."""
    site = read_site(path)
    wanted = [each for each in names.split(",") if each.strip()]
    holes = list(dict.fromkeys(hole_named(site, each, path.name) for each in wanted))
    holes = holes or _along_the_road(_deep_logs(site))
    if len(holes) > MOST_SECTIONS:
        raise InputError(f"A scheme takes {MOST_SECTIONS} holes at most. Name those that you want.")
    models = []
    for model in appraise_all(site, holes, Given(pressure)):
        models.append(model)
        progress(len(models), len(holes) + 1)
    contents = _contents(site, models)
    notes = [
        f"Like layers share a soil if that changes no hole's settlement by over {TOLERANCE:.0%}. "
        "For the evidence behind a hole, use claycalc ground or the button Ground model.",
        f"Fill in the sheet Road and each section's height, then press {BUTTON} or run claycalc "
        "build.",
    ]
    if left_out := [each.name for each in logged(site) if each not in holes and not wanted]:
        listed = textwrap.shorten(", ".join(left_out), 400, placeholder=" …")
        notes.insert(
            0, f"These {len(left_out)} are cones or short logs, and have no section: {listed}"
        )
    return Report(lay_out(FORM, contents), [_listing(contents)], notes)


def _deep_logs(site: Site) -> list[Hole]:
    """A pit that stops in the crust would show no settlement at all."""
    depths = {each: each.strata[-1].base for each in logged(site) if each.strata}
    if not depths:
        return logged(site)
    deeper = np.percentile(list(depths.values()), 90)
    return [each for each, depth in depths.items() if depth >= _SHORT * deeper]


def _along_the_road(holes: list[Hole]) -> list[Hole]:
    """In order along the line that fits them best, from the west."""
    places = [each.position for each in holes if each.position]
    if len(places) < max(len(holes), 2):
        return holes
    offsets = np.array(places) - np.mean(places, axis=0)
    direction = np.linalg.svd(offsets, full_matrices=False)[2][0]
    return [holes[at] for at in np.argsort(offsets @ direction * math.copysign(1, direction[0]))]


def _chainages(holes: Sequence[Hole]) -> Iterator[float | None]:
    """Blank if a hole has no position. Two at one place are a metre apart."""
    steps = [one.distance(other) for one, other in itertools.pairwise(holes)]
    if None in steps:
        return itertools.repeat(None, len(holes))
    return itertools.accumulate((max(round(each or 0), 1) for each in steps), initial=0)


def _contents(site: Site, models: Sequence[Appraisal]) -> Contents:
    holes, columns = [each.hole for each in models], shared_soils(models)
    own = all(each.chainage is not None for each in holes)
    chainages = [each.chainage for each in holes] if own else list(_chainages(holes))
    soils = [
        _soil(each) for each in sorted({e.name: e for e in itertools.chain(*columns)}.values())
    ]
    questions = [] if own or None in chainages else [{"text": _MEASURED}]
    for model, column in zip(models, columns, strict=True):
        soil_of = {e.name: soil.name for e, soil in zip(model.model.layers, column, strict=True)}
        questions += [
            {"ground": model.hole.name, "text": each.text[:LONGEST_TEXT]}
            | {"soils": ", ".join(dict.fromkeys(map(soil_of.get, each.layers, each.layers)))}
            for each in model.findings
            if each.kind != "note"
        ]
    return {
        "project": site.project[:250],
        "job_number": site.job_number[:250],
        "stages": [{"start": 0}],
        "sections": [
            {"name": each.hole.name[:_LONGEST_NAME], "chainage": chainage, "ground": each.hole.name}
            | {"water_depth": each.model.water_depth, "ground_level": each.hole.level}
            | {"drainage": each.model.drainage}
            for each, chainage in zip(models, chainages, strict=True)
        ],
        "soils": soils,
        "strata": [
            {"ground": model.hole.name, "soil": soil.name, "base": round(base, 6)}
            for model, column in zip(models, columns, strict=True)
            for soil, base in zip(
                column, itertools.accumulate(e.thickness for e in model.model.layers), strict=True
            )
        ],
        QUESTIONS.key: questions,
    } | {
        table.key: [
            soil | {"layer": soil["name"]}
            for soil in soils
            if any(each.key in soil for each in table.fields)
        ]
        for table in BY_SOIL
    }


def _soil(soil: SharedSoil) -> dict[str, Any]:
    blank = vars(Layer(thickness=1, unit_weight=0))
    given = {key: value for key, value in vars(soil.layer).items() if value != blank[key]}
    origin = Message("{}, {:g m}", soil.hole[:_LONGEST_NAME], (soil.top, soil.base))
    return given | {"name": soil.name, "origin": origin}


def _listing(contents: Contents) -> Listing:
    def count(table: str, name: str) -> int:
        return sum(each.get("ground") == name for each in contents[table])

    return Listing(
        f"Sections: {len(contents['sections'])}. Soils: {len(contents['soils'])}.",
        ("Section", "Chainage (m)", "Water depth (m)", "Strata", "Questions"),
        [
            (
                *(each[key] for key in ("name", "chainage", "water_depth")),
                *(count(table, each["ground"]) for table in ("strata", QUESTIONS.key)),
            )
            for each in contents["sections"]
        ],
    )
