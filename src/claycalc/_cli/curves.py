"""The commands that lead into a curves workbook and out of it: points and to-settlement."""

from pathlib import Path
from typing import Annotated

import typer

from claycalc._cli.console import say
from claycalc._cli.saving import Force, checked_output, output_option, save
from claycalc._errors import InputError
from claycalc._files.grids import grids_of
from claycalc._files.source import read_bytes
from claycalc._files.workbook import is_workbook
from claycalc._forms.reading import template_kind
from claycalc._jobs.curves import links
from claycalc._jobs.soil_tables.opening import CURVES, contents_from
from claycalc._labels.measures import read_measure
from claycalc._labels.numbers import quoted

_Soils = Annotated[
    Path, typer.Argument(help="A curves workbook, a CSV or xlsx table of soils, or an AGS file.")
]


def points(
    soils: _Soils,
    tests: Annotated[Path, typer.Argument(help="A laboratory's file, or an oedometer workbook.")],
    output: Annotated[Path | None, output_option("SOILS-points")] = None,
    match: Annotated[
        list[str] | None,
        typer.Option(
            metavar="SOIL=TEST",
            help="Which test is of which soil, where their names differ. SOIL alone will do if "
            "the file has one test.",
        ),
    ] = None,
    force: Force = False,
) -> None:
    """Draw oedometer tests on the curves, fit a line to each, and rank the methods against it."""
    output = checked_output(output, "points", force, soils, tests)

    def pair(soil_names: list[str], test_names: list[str]) -> dict[str, str]:
        only = test_names[0] if len(test_names) == 1 else ""
        if not match:
            return {soil_names[0]: only} if only and len(soil_names) == 1 else {}
        return {soil: test or only for soil, _, test in (each.partition("=") for each in match)}

    save(links.with_points(_opened(soils), tests, pair), output)


def to_settlement(
    soils: _Soils,
    output: Annotated[Path | None, output_option("SOILS-settlement")] = None,
    layer: Annotated[
        list[str] | None,
        typer.Option(
            metavar="SOIL=THICKNESS,WEIGHT[,LINE]",
            help='One for each layer, from the top, as in "Clay=6,16" or "Sand=2,19,'
            'incompressible".'
            " With none, each soil becomes a layer for you to complete.",
        ),
    ] = None,
    water_depth: Annotated[str | None, typer.Option(help="Depth of the water table, m.")] = None,
    pressure: Annotated[str | None, typer.Option(help="That of a wide load, kPa.")] = None,
    force: Force = False,
) -> None:
    """Start a settlement workbook from soils, each with its chosen or fitted line.

    A number is in m, kN/m³ or kPa unless it has its unit, as in "20 ft".
    """
    output = checked_output(output, "settlement", force, soils)
    site = _measure(water_depth, "m", "--water-depth"), _measure(pressure, "kPa", "--pressure")
    save(links.to_settlement(_opened(soils), list(map(_stratum, layer or ())), *site), output)


def _stratum(text: str) -> links.Stratum:
    name, _, values = text.rpartition("=")
    parts = [part.strip() for part in values.split(",", 2)]
    if not name.strip() or len(parts) < 2:
        raise InputError(
            f'--layer {quoted(text)} must be like "Clay=6,16": thickness, unit weight.'
        )
    sizes = (
        _measure(part, unit, "--layer") for part, unit in zip(parts, ("m", "kN/m³"), strict=False)
    )
    return links.Stratum(name.strip(), next(sizes), next(sizes), "".join(parts[2:]))


def _measure(text: str | None, unit: str, flag: str) -> float | None:
    try:
        return None if text is None else read_measure(text, unit)
    except InputError as error:
        raise InputError(f"{flag}: {error}") from None


def _opened(path: Path) -> links.Curves:
    content = read_bytes(path)
    grids = grids_of(content, path.name) if is_workbook(content) else []
    if template_kind(grids):
        return links.Curves.in_grids(grids, path.name)
    contents, notes = contents_from(path, CURVES)
    for note in notes:
        say(f"Note: {note}")
    return links.Curves(CURVES.job, contents, path.name)


COMMANDS = {"points": points, "to-settlement": to_settlement}
