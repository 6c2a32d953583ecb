"""The commands that make workbooks: new, build and demo."""

import functools
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from claycalc._cli.console import progress_bar, say
from claycalc._cli.saving import (
    Force,
    already_there,
    check_output,
    checked_output,
    output_option,
    save,
)
from claycalc._errors import InputError
from claycalc._files.grids import grids_of
from claycalc._files.source import read_bytes
from claycalc._files.workbook import is_workbook
from claycalc._forms.form import PAPER, TIME_UNIT, UNIT_SYSTEM, Field
from claycalc._forms.reading import template_kind
from claycalc._jobs.ground_model.job import EXAMPLE, example_workbook
from claycalc._jobs.job import Report
from claycalc._jobs.registry import (
    blank_workbook,
    job_for,
    new_workbook,
    template_titles,
    templates,
)
from claycalc._jobs.soil_tables.opening import CURVES, SAMPLES, workbook_from
from claycalc._output import replacing

_DESTINATIONS = {"curves": CURVES, "correlations": SAMPLES}


def new(
    template: Annotated[str, typer.Argument(help=f"One of {', '.join(template_titles())}.")],
    file: Annotated[Path, typer.Argument(help="The .xlsx file to write.")],
    force: Force = False,
    units: Annotated[str | None, typer.Option(help="SI, or US for US customary units.")] = None,
    time: Annotated[str | None, typer.Option(help="years, months or days.")] = None,
    paper: Annotated[str | None, typer.Option(help="A4 or Letter.")] = None,
    blank: Annotated[bool, typer.Option("--blank", help="Leave out the example.")] = False,
) -> None:
    """Write a template, with a worked example filled in or blank."""
    kind = template.strip().lower().replace("_", "-").replace("whatif", "what-if")
    if kind not in template_titles():
        kinds = ", ".join(template_titles())
        raise InputError(f"There is no template {template!r}. Choose from {kinds}.")
    if file.exists() and not force:
        raise already_there(file)
    check_output(file, force)
    asked = (
        ("--units", UNIT_SYSTEM, units),
        ("--time", TIME_UNIT, time),
        ("--paper", PAPER, paper),
    )
    chosen = {field.key: _choice(kind, flag, field, text) for flag, field, text in asked if text}
    if blank:
        save(blank_workbook(kind, chosen), file)
    elif chosen:
        save(templates()[kind].workbook({**templates()[kind].example(), **chosen}), file)
    else:
        save(new_workbook(kind), file)


def _choice(kind: str, flag: str, field: Field, text: str) -> str:
    if kind not in templates() or field not in templates()[kind].form.choices:
        raise InputError(f"The {kind} template has no choice of {flag[2:]}. Leave out {flag}.")
    option = field.quantity.option(text)
    if option is None:
        raise InputError(f"{flag} must be {field.quantity.limits}, not {text!r}.")
    return option


def build(
    source: Annotated[
        Path,
        typer.Argument(
            metavar="INPUT", help="A filled template, a CSV or xlsx table of soils, or an AGS file."
        ),
    ],
    output: Annotated[Path | None, output_option("INPUT-results")] = None,
    force: Force = False,
    template: Annotated[
        str | None,
        typer.Option(help="For a table of soils or an AGS file: curves (default) or correlations."),
    ] = None,
) -> None:
    """Calculate a filled template, or the curves or correlations of soils, into a new workbook."""
    into = _DESTINATIONS.get((template or "curves").strip().lower())
    if into is None:
        raise InputError(f"--template must be curves or correlations, not {template!r}.")
    content = read_bytes(source)
    grids = grids_of(content, source.name, source.parent) if is_workbook(content) else []
    output = checked_output(output, "results", force, source)
    kind = template_kind(grids)
    if kind and template:
        raise InputError(f"{source} is already a {kind} template. Leave out --template.")
    job = job_for(kind) if kind else into.job
    with progress_bar(job.title) as progress:
        if kind:
            report = job.rebuilt(grids, progress, content)
        else:
            report = workbook_from(source, into, progress)
    save(report, output)


def demo(
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FOLDER", help="Where to write.")
    ] = Path("claycalc-demo"),
    force: Force = False,
) -> None:
    """Write every template's worked examples to a folder."""
    makers: dict[Path, Callable[[], Report]] = {}
    for kind in template_titles():
        makers[output / f"{kind}.xlsx"] = functools.partial(new_workbook, kind)
        for ending in templates()[kind].more_examples if kind in templates() else ():
            makers[output / f"{kind}-{ending}.xlsx"] = functools.partial(_example, kind, ending)
    makers[output / "ground-model.xlsx"] = example_workbook
    for path in makers:
        check_output(path, force)
    site_file, site = output / EXAMPLE.name, EXAMPLE.read_bytes()
    if site_file.exists() and not force and site_file.read_bytes() != site:
        raise already_there(site_file)
    with replacing(site_file) as temporary:
        temporary.write_bytes(site)
    for path, make in makers.items():
        report = make()
        save(replace(report, listings=report.listings[:1], notes=[]), path)
        say("")


def _example(kind: str, ending: str) -> Report:
    job = templates()[kind]
    return job.workbook(job.more_examples[ending]())


COMMANDS = {"demo": demo, "new": new, "build": build}
