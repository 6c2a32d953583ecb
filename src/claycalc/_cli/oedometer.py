"""The command that interprets a laboratory's file."""

import json
from pathlib import Path
from typing import Annotated

import typer

from claycalc._catalogue import QUANTITIES
from claycalc._cli.console import progress_bar, say, show
from claycalc._cli.saving import Force, check_output
from claycalc._errors import InputError
from claycalc._forms.filled import Filled
from claycalc._jobs.oedometer.as_json import as_json
from claycalc._jobs.oedometer.inputs import analyse_form
from claycalc._jobs.oedometer.lab_source import Reading, key_of
from claycalc._jobs.oedometer.opening import open_file, template_contents
from claycalc._oedometer.analysis import Analysis, analyse

# Quantity, and so flag: the readers' name for that fact
_FACTS = {
    "initial_void_ratio": "initial_void_ratio",
    "in_situ_stress": "in_situ_stress",
    "height_mm": "initial_height",
    "drainage_path_mm": "drainage_path",
}


def oedometer(
    file: Annotated[
        Path, typer.Argument(help="An AGS file, a workbook, a CSV file or a template.")
    ],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Also write a workbook with the charts.")
    ] = None,
    json_: Annotated[bool, typer.Option("--json", help="Print JSON in place of a table.")] = False,
    initial_void_ratio: Annotated[
        float | None, typer.Option(help="e0, for a table of strains or heights.")
    ] = None,
    in_situ_stress: Annotated[
        float | None, typer.Option(help="Vertical effective stress in the ground, kPa, for OCR.")
    ] = None,
    height_mm: Annotated[float | None, typer.Option(help="Initial height of the specimen.")] = None,
    drainage_path_mm: Annotated[
        float | None, typer.Option(help="Drainage path of a load step, for cv.")
    ] = None,
    use: Annotated[
        list[str] | None,
        typer.Option(
            metavar="QUANTITY=PLACE",
            help="Read a quantity from this header, column letter, cell or AGS heading; or none.",
        ),
    ] = None,
    force: Force = False,
) -> None:
    """Interpret a laboratory's oedometer tests: Cc, Cs, preconsolidation stress and cv."""
    values = initial_void_ratio, in_situ_stress, height_mm, drainage_path_mm
    given = {name: value for name, value in zip(_FACTS, values, strict=True) if value is not None}
    for name, value in given.items():
        if fault := QUANTITIES[name].fault(value):
            raise InputError(f"--{name.replace('_', '-')} {value:g} {fault}.")
    if output:
        check_output(output, force, file)
    facts = {_FACTS[name]: value for name, value in given.items()}
    reading = Reading(file, facts, _places(use or []))
    source = open_file(reading)
    if isinstance(source, Filled) and (given or use):
        raise InputError(f"{file.name} is a template. Type the values into it, not as options.")
    analysis = analyse_form(source) if isinstance(source, Filled) else analyse(source)
    if not (analysis.tests or analysis.steps):
        name, reason = analysis.failures[0]
        raise InputError(f"Nothing in {file.name} could be interpreted. {name}: {reason}")
    if output:
        # The sheets load only when they are wanted, as they bring the whole catalogue.
        from claycalc._jobs.oedometer.job import OEDOMETER
        from claycalc._sheets.xlsx import write_xlsx

        with progress_bar(OEDOMETER.title) as progress:
            write_xlsx(
                output, OEDOMETER.workbook(template_contents(source, reading), progress).sheets
            )
    if json_:
        print(json.dumps(as_json(analysis), indent=2, allow_nan=False))
    else:
        _print(analysis)
    if output:
        say(f"Wrote {output}", error=json_)


def _places(use: list[str]) -> dict[str, str]:
    places: dict[str, str] = {}
    for each in use:
        key, _, place = (part.strip() for part in each.partition("="))
        if not (key and place):
            raise InputError(f"--use {each} must be QUANTITY=PLACE, such as stress=C.")
        if places.setdefault(key_of(key), place) != place:
            raise InputError(f"--use names two places for {key}. Keep one.")
    return places


def _print(analysis: Analysis) -> None:
    from claycalc._jobs.oedometer.summary_sheet import details, headlines, listings, sources

    for listing in listings(analysis):
        show(listing, whole=True)
    for note in headlines(analysis) + details(analysis) + sources(analysis):
        say(f"Note: {note}")
    if any(result.step.drainage_path_mm is None for result in analysis.steps):
        say("Note: For cv, add --drainage-path-mm, or type the path into the workbook.")


COMMANDS = {"oedometer": oedometer}
