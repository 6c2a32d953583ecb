"""The commands for a road: start a scheme from an AGS file, and open one of its sections."""

import re
from pathlib import Path
from typing import Annotated

import typer

from claycalc._cli.console import progress_bar
from claycalc._cli.saving import Force, checked_output, output_option, save
from claycalc._files.grids import read_grids
from claycalc._jobs.scheme.from_site import scheme_workbook
from claycalc._jobs.scheme.job import section_workbook


def scheme(
    file: Annotated[Path, typer.Argument(help="An AGS file with borehole logs.")],
    holes: Annotated[
        str,
        typer.Option(help="The holes, in order along the road: BH1,BH4,BH2. By default, all."),
    ] = "",
    pressure: Annotated[
        float | None,
        typer.Option(help="The weight of the fill, kPa. The soils are read for it, or for 100."),
    ] = None,
    output: Annotated[Path | None, output_option("FILE-scheme")] = None,
    force: Force = False,
) -> None:
    """Fill the scheme template with a section, its strata and its soils for each borehole."""
    output = checked_output(output, "scheme", force, file)
    with progress_bar("Boreholes") as progress:
        report = scheme_workbook(file, holes, pressure, progress)
    save(report, output)


def section(
    file: Annotated[Path, typer.Argument(help="A filled scheme template.")],
    name: Annotated[str, typer.Argument(help="The section's name, or its chainage.")],
    output: Annotated[Path | None, output_option("FILE-NAME")] = None,
    force: Force = False,
) -> None:
    """Open one section of a scheme as a full settlement workbook, for the checker."""
    plain = "-".join(re.findall(r"\w+", name))[:40]
    output = checked_output(output, plain, force, file)
    save(section_workbook(read_grids(file), name), output)


COMMANDS = {"scheme": scheme, "section": section}
