"""Open a laboratory's file or a filled template, and give it as the template's contents."""

import textwrap
from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Any

from claycalc._errors import InputError
from claycalc._files.grids import grids_of
from claycalc._files.lab.ags_samples import is_remoulded
from claycalc._files.lab.contents import LabFile
from claycalc._files.lab.read import lab_file_in, lab_file_of
from claycalc._files.source import read_bytes
from claycalc._files.workbook import is_workbook
from claycalc._forms.filled import Filled
from claycalc._forms.form import Contents, Rows
from claycalc._forms.reading import read_form, template_kind
from claycalc._jobs.oedometer.form import FORM, STEPS, TESTS
from claycalc._jobs.oedometer.lab_source import Reading, source_contents
from claycalc._oedometer.records import IndexTests, LoadStep, OedometerTest, Reported

NOT_READ = "Not read: "
_LONGEST_TEXT = 250  # of a cell in a template


def open_file(reading: Reading) -> LabFile | Filled:
    """A template is taken as it stands."""
    content, name = read_bytes(reading.path), reading.path.name
    if not is_workbook(content):
        return _checked(lab_file_of(content, name, reading.given, reading.use), reading)
    grids = grids_of(content, name)
    if template_kind(grids) is None:
        return _checked(lab_file_in(grids, name, reading.given, reading.use), reading)
    return read_form(FORM, grids)


def _checked(lab: LabFile, reading: Reading) -> LabFile:
    keys = reading.given.keys() & {"initial_void_ratio", "in_situ_stress"}
    for key in sorted(keys) if len(lab.tests) > 1 else ():
        raise InputError(
            f"--{key.replace('_', '-')} is for one test, and {reading.path.name} has "
            f"{len(lab.tests)}. Give each its own in the file, or on the sheet Tests of a workbook."
        )
    return screened(lab)


def template_contents(opened: LabFile | Filled, reading: Reading) -> Contents:
    """The inputs of a fresh template."""
    if isinstance(opened, Filled):
        return opened.contents()
    return {**contents_of(opened), **source_contents(opened, reading)}


def screened(lab: LabFile) -> LabFile:
    """The file without the optional facts that are impossible, each with a warning."""
    tests = []
    for test in lab.tests:
        facts = _possible(TESTS, _facts(test), test.warnings)
        tests.append(replace(with_facts(test, facts), warnings=facts["warnings"]))
    steps = [replace(at, **_possible(STEPS, _step_facts(at), at.warnings)) for at in lab.steps]
    return replace(lab, tests=tests, steps=steps)


def _possible(block: Rows, facts: dict[str, Any], warnings: tuple[str, ...]) -> dict[str, Any]:
    """The facts less those that are impossible, and the warnings with one more for each."""
    for field in block.fields:
        value = facts.get(field.key)
        if isinstance(value, float) and (fault := field.quantity.fault(value)):
            warnings += (f"{field.label} was left out: {value:g} {fault}.",)
            facts[field.key] = None
    return facts | {"warnings": warnings}


def _facts(test: OedometerTest) -> dict[str, Any]:
    return {
        "name": test.name,
        "depth": test.depth,
        "initial_void_ratio": test.initial_void_ratio,
        "in_situ_stress": test.in_situ_stress,
        "description": textwrap.shorten(test.description, _LONGEST_TEXT),
        "condition": test.condition[:_LONGEST_TEXT],
        **asdict(test.index),
        **{f"reported_{key}": value for key, value in asdict(test.reported).items()},
    }


def with_facts(test: OedometerTest, facts: dict[str, Any]) -> OedometerTest:
    """A test with the facts in its row of the table of specimens."""
    return replace(
        test,
        depth=facts["depth"],
        initial_void_ratio=facts["initial_void_ratio"],
        in_situ_stress=facts["in_situ_stress"],
        description=facts["description"] or "",
        condition=facts["condition"] or "",
        remoulded=is_remoulded(facts["condition"] or ""),
        index=IndexTests(**{key: facts[key] for key in asdict(test.index)}),
        reported=Reported(**{key: facts[f"reported_{key}"] for key in asdict(test.reported)}),
    )


def _step_facts(step: LoadStep) -> dict[str, Any]:
    return {
        key: getattr(step, key) for key in ("name", "drainage_path_mm", "height_mm", "void_ratio")
    }


def contents_of(lab: LabFile) -> Contents:
    """The template's inputs, from a file that has been `screened`."""
    contents: dict[str, Any] = {
        "project": lab.project[:_LONGEST_TEXT],
        "job_number": lab.job_number[:_LONGEST_TEXT],
        "tests": [_facts(test) for test in lab.tests],
        "choices": [{"name": test.name} for test in lab.tests],
        "increments": [
            {"name": test.name, **vars(increment)}
            for test in lab.tests
            for increment in test.increments
        ],
        "steps": [_step_facts(step) for step in lab.steps],
        "readings": [
            {"name": None if at else step.name, "minutes": minutes, "settlement_mm": reading}
            for step in lab.steps
            for at, (minutes, reading) in enumerate(
                zip(step.minutes, step.settlement_mm, strict=True)
            )
        ],
        "notes": [
            {"name": name, "note": part}
            for name, note in _notes(lab)
            for part in textwrap.wrap(note, _LONGEST_TEXT)
        ],
    }
    for block in FORM.blocks():
        if isinstance(block, Rows) and len(contents.get(block.key, ())) > block.at_most:
            raise InputError(
                f"The file has {len(contents[block.key]):,} {block.key}, and a workbook takes "
                f"{block.at_most:,}. Split the file, or run claycalc oedometer without -o."
            )
    return contents


def _notes(lab: LabFile) -> Iterator[tuple[str, str]]:
    yield from ((name, NOT_READ + reason) for name, reason in lab.failures)
    yield from (("", warning) for warning in lab.warnings)
    yield from ((test.name, warning) for test in lab.tests for warning in test.warnings)
    yield from ((step.name, warning) for step in lab.steps for warning in step.warnings)
