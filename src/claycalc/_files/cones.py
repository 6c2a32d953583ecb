"""A piezocone's readings from a plain table: a CSV file, or a sheet of a workbook."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from statistics import median

from claycalc._catalogue import unchecked
from claycalc._constants import UNIT_WEIGHT_OF_WATER
from claycalc._errors import InputError
from claycalc._files.cells import is_comment, is_summary, read_number, unit_in
from claycalc._formulas.piezocone import AREA_RATIO, cone_qt
from claycalc._grid import Grid, cell_text
from claycalc._labels.headers import split_header
from claycalc._labels.units import convertible
from claycalc._site.records import ConeReading, Hole

# By the words of a header. The first that fits counts.
_ROLES = {
    "rf": r"^(r ?f|friction ratio( r ?f)?)$",
    "other": r"\b(ratio|rf|fr|bq|net|qnet|qn|normali[sz]ed|excess|hydrostatic|u0|u1|u3|ic|qtn"
    r"|situ|static|equilibrium|angle|water (depth|table))\b",
    "name": r"^(cpt|cptu|cone|hole|test|location|loca|sounding)( (id|no|name|ref|number))?$|^name$",
    "depth": r"\bdepth\b|^z$|penetration",
    "qt": r"\bq ?t\b|\bcorrected (cone|tip)",
    "qc": r"\bq ?c\b|\b(cone|tip) (\w+ )?(resistance|stress)|^tip$",
    "fs": r"\bf ?s\b|\bsleeve|\bfriction",
    "u2": r"\bu ?2\b|^u$|\bpore ?(water )?pressure|\bpwp|^pore$",
}
_UNITS = {"depth": "m", "qc": "kPa", "qt": "kPa", "fs": "kPa", "u2": "kPa", "rf": "%"}
_LAST_HEADER_ROW = 100
_DEEPEST = 200.0  # m
_POSSIBLE = {"resistance": (0, 150_000), "fs": (-50, 5000), "u2": (-150, 20_000)}  # kPa
_FRICTION_RATIOS = (0.001, 0.3)  # of a whole sounding, beyond which fs is in another unit
_AREA_RATIO = re.compile(r"(?i)\b(?:area (?:ratio|quotient|factor)|a ?=)\D{0,20}(0[.,][3-9]\d*)")
_US_UNITS = ("tsf", "ksf", "psf", "psi")


def cone_reading(
    depth: float | None,
    qc: float | None,
    qt: float | None,
    fs: float | None,
    u2: float | None,
    area_ratio: float = AREA_RATIO,
) -> ConeReading | None:
    """From values in kPa. Loggers write -9999 where they have none, and 0 in a drilled hole."""
    qc, qt = (_possible(each or None, "resistance") for each in (qc, qt))
    fs, u2 = _possible(fs, "fs"), _possible(u2, "u2")
    if qt is None and qc is not None:
        qt = unchecked(cone_qt)(qc, u2 or 0, area_ratio)
    if qt is None or depth is None or not 0 <= depth <= _DEEPEST:
        return None
    return ConeReading(depth, qt, fs, u2)


def _possible(value: float | None, name: str) -> float | None:
    least, greatest = _POSSIBLE[name]
    return value if value is not None and least <= value <= greatest else None


def check_cone(hole: Hole, rows: int) -> None:
    """Say how many of its rows gave no reading. A cone in the wrong unit is not used at all."""
    resistances = [each.resistance for each in hole.cone]
    if resistances and max(resistances) < 50:
        hole.cone = []
        hole.warnings.append(f"The cone {hole.name} never reads 50 kPa. Check the unit of qc.")
    elif resistances and min(resistances) > 30_000 and rows > 2 * len(resistances):
        hole.cone = []
        hole.warnings.append(
            f"The cone {hole.name} reads more than any soil. Check the unit of qc."
        )
    elif rows > len(hole.cone):
        hole.warnings.append(
            f"{rows - len(hole.cone)} of the {rows} rows of the cone {hole.name} have no possible "
            "depth or resistance, and were left out."
        )
    ratios = [each.friction / each.resistance for each in hole.cone if each.friction]
    if ratios and not _FRICTION_RATIOS[0] < median(ratios) < _FRICTION_RATIOS[1]:
        hole.cone = [each._replace(friction=None) for each in hole.cone]
        hole.warnings.append(
            f"The sleeve friction of the cone {hole.name} is no soil's, and was left out. Check "
            "the unit of fs."
        )


def cones_in(grids: Sequence[Grid], file: str) -> list[Hole]:
    """Each takes its name from a column of names, from its sheet, or from the file."""
    tables = [(grid, header) for grid in grids if (header := _header(grid))]
    return [
        hole
        for grid, header in tables
        for hole in _cones(grid, *header, grid.name if len(tables) > 1 else Path(file).stem)
    ]


def _header(grid: Grid) -> tuple[int, dict[str, int]] | None:
    for row, cells in enumerate(grid.rows[:_LAST_HEADER_ROW]):
        columns: dict[str, int] = {}
        for column, cell in enumerate(cells):
            header = split_header(cell if isinstance(cell, str) else "")
            words = " ".join(header.words)
            role = next((role for role, fits in _ROLES.items() if re.search(fits, words)), "other")
            role = "qc" if words == "cone" and header.unit else role
            # Qt, unlike qt, has no unit.
            if role != "qt" or header.unit not in ("-", None) or "Qt" not in str(cell):
                columns.setdefault(role, column)
        if "depth" in columns and columns.keys() & {"qc", "qt"}:
            return row, columns
    return None


def _cones(grid: Grid, header: int, columns: dict[str, int], name: str) -> list[Hole]:
    units = {role: _unit(grid, header, at, role) for role, at in columns.items() if role in _UNITS}
    title = " ".join(cell_text(cell) for cells in grid.rows[:header] for cell in cells)
    stated = _AREA_RATIO.search(title)
    ratio = float(stated[1].replace(",", ".")) if stated else AREA_RATIO
    if not units["depth"] and any(unit in _US_UNITS for unit in units.values()):
        place = grid.place(header, columns["depth"])
        raise InputError(f"{place}: give the unit, as in Depth (ft) or Depth (m).")
    # A pore pressure may be given as a head of water.
    head = convertible(units.get("u2") or "kPa", "m")
    wanted = _UNITS | ({"u2": "m"} if head else {})
    first = header + 1 + bool(unit_in(grid.value(header + 1, columns["depth"])))
    holes: dict[str, Hole] = {}
    counts = Counter[str]()
    for row in range(first, len(grid.rows)):
        cells = grid.rows[row]
        footer = not any(re.match(r"[-+.]?\d", cell_text(cell)) for cell in cells)
        if footer or is_comment(cells) or is_summary(cell_text(cells[0])):
            continue
        name = cell_text(grid.value(row, columns["name"])) or name if "name" in columns else name
        hole = holes.setdefault(name, Hole(name))
        depth, *others = (
            read_number(grid, row, columns[role], to, units[role]) if role in columns else None
            for role, to in wanted.items()
        )
        counts[name] += 1
        qc, qt, fs, u2, rf = others
        u2 = u2 and u2 * (UNIT_WEIGHT_OF_WATER if head else 1)
        if "fs" not in columns and rf:
            fs = rf / 100 * (qc or qt or 0)
        # Some rigs count depth upwards.
        if reading := cone_reading(depth and abs(depth), qc, qt, fs, u2, ratio):
            hole.cone.append(reading)
    for name, hole in holes.items():
        check_cone(hole, counts[name])
        if "qt" not in columns and not stated:
            hole.warnings.append(uncorrected(hole))
    return list(holes.values())


def uncorrected(hole: Hole) -> str:
    """What was assumed for a cone that gives neither qt nor its area ratio."""
    if all(each.pore_pressure is None for each in hole.cone):
        return f"The cone {hole.name} has no pore pressure, so qc stands for qt: low in soft clay."
    return f"The cone {hole.name} gives no qt, so its area ratio is taken as {AREA_RATIO}."


def _unit(grid: Grid, header: int, column: int, role: str) -> str | None:
    """Cones are reported in both MPa and kPa, so neither can be assumed."""
    title = cell_text(grid.value(header, column))
    unit = split_header(title).unit or unit_in(grid.value(header + 1, column))
    if role == "rf":
        return unit if unit == "-" else "%"
    if (role == "depth" and unit is None) or (role == "u2" and unit in ("m", "ft")):
        return unit
    if unit is None or not convertible(unit, _UNITS[role]):
        example = "Depth (m)" if role == "depth" else f"{role} (MPa) or {role} (kPa)"
        raise InputError(f"{grid.place(header, column)}: give the unit, as in {example}.")
    return unit
