"""The command that makes a ground model from an AGS file."""

from pathlib import Path
from typing import Annotated

import typer

from claycalc._cli.saving import Force, checked_output, output_option, save
from claycalc._errors import InputError
from claycalc._ground.fields import FIELDS
from claycalc._jobs.ground_model.job import ground_workbook
from claycalc._site.model import Given


def ground(
    file: Annotated[Path, typer.Argument(help="An AGS file, or a table of cone readings.")],
    hole: Annotated[
        str | None,
        typer.Option(help="The borehole or cone. Leave it out to see those in the file."),
    ] = None,
    output: Annotated[Path | None, output_option("FILE-ground")] = None,
    pressure: Annotated[
        float | None,
        typer.Option(help="A wide load, kPa. The evidence is read for it, or for 100 kPa."),
    ] = None,
    water_depth: Annotated[
        float | None, typer.Option(help="Depth of the water table, m, in place of the file's.")
    ] = None,
    unit_weight: Annotated[
        float | None, typer.Option(help="kN/m³, for the layers that the file gives none.")
    ] = None,
    force: Force = False,
    cone: Annotated[
        Path | None, typer.Option(help="A further file, with a cone beside the borehole.")
    ] = None,
) -> None:
    """Fill the settlement template from a borehole or a cone, weighing all the evidence."""
    for flag, quantity, value in (
        ("--pressure", FIELDS["load"]["pressure"], pressure),
        ("--water-depth", FIELDS["case"]["water_depth"], water_depth),
        ("--unit-weight", FIELDS["layer"]["unit_weight"], unit_weight),
    ):
        if value is not None and (fault := quantity.fault(value)):
            raise InputError(f"{flag} {value:g} {fault}.")
    if pressure is not None and pressure <= 0:
        raise InputError(
            f"--pressure {pressure:g} must be above 0. Type an unloading on the sheet."
        )
    output = checked_output(output, "ground", force, file, cone)
    save(ground_workbook(file, hole, Given(pressure, water_depth, unit_weight), cone), output)


COMMANDS = {"ground": ground}
