"""Tell what kind of laboratory file this is, and read it."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from claycalc._errors import InputError
from claycalc._files import source
from claycalc._files.grids import grids_of
from claycalc._files.lab.ags_rows import (
    Groups,
    groups_in_grids,
    groups_in_text,
    other_oedometer_groups,
)
from claycalc._files.lab.ags_tests import add_ags_tests
from claycalc._files.lab.choices import GIVEN, Overrides
from claycalc._files.lab.contents import LabFile, listed
from claycalc._files.lab.plain_tests import add_plain_tests
from claycalc._files.lab.tables import find_tables
from claycalc._files.workbook import is_workbook
from claycalc._grid import Grid
from claycalc._oedometer.records import Origin

_OF_ONE_TEST = ("initial_void_ratio", "in_situ_stress")


def lab_file_of(
    content: bytes, name: str, given: Mapping[str, float], use: Mapping[str, str] | None = None
) -> LabFile:
    """The tests and load steps in an AGS file, a workbook or a text table.

    `given` holds facts that the file lacks, by the names in `roles.FACT_UNITS`. `use` names the
    column or cell that gives a quantity, by the names in `choices.USE_KEYS`.
    """
    decoded = None if is_workbook(content) else source.decode(content, name)
    groups = groups_in_text(decoded.text) if decoded else None
    if decoded is None or groups is None:
        return lab_file_in(grids_of(content, name), name, given, use)
    lab, overrides = LabFile(warnings=list(decoded.warnings)), Overrides(use)
    _add_ags(groups, given, overrides, lab)
    if others := other_oedometer_groups(decoded.text):
        lab.warn(
            f"Not read: {listed(others)}, which may hold oedometer data but is no standard group "
            "for them. Save its stresses and void ratios as a plain table."
        )
    if lab.is_empty:
        advice = " ".join(lab.warnings) or "Ask the laboratory for them."
        raise InputError(
            f"{name} has no oedometer increments (rows of the group CONS or ESCT). {advice}"
        )
    overrides.check_found(name)
    return lab


def lab_file_in(
    grids: list[Grid], name: str, given: Mapping[str, float], use: Mapping[str, str] | None = None
) -> LabFile:
    """As `lab_file_of`, for the sheets of a workbook or the table of a text file."""
    lab, overrides = LabFile(), Overrides(use)
    groups = groups_in_grids(grids)
    if "CONS" in groups or "ESCT" in groups:
        _add_ags(groups, given, overrides, lab)
        _report_plain_sheets(grids, groups, lab)
    else:
        add_plain_tests(grids, Path(name).stem, given, overrides, lab)
    overrides.check_found(name)
    if lab.is_empty:
        advice = " ".join(lab.warnings) or (
            'It needs AGS headings, or rows under "Stress (kPa)" and "Void ratio" (or strain, or '
            'height), or under "Time (min)" and "Settlement (mm)".'
        )
        raise InputError(f"{name} has no oedometer data that can be read. {advice}")
    lab.warnings[:0] = [warning for grid in grids for warning in grid.warnings]
    return lab


def _add_ags(
    groups: Groups, given: Mapping[str, float], overrides: Overrides, lab: LabFile
) -> None:
    add_ags_tests(groups, overrides, lab)
    own: dict[str, Any] = {key: given[key] for key in _OF_ONE_TEST if key in given}
    for at, test in enumerate(lab.tests):
        origins = dict(test.origins) | dict.fromkeys(own, GIVEN)
        lab.tests[at] = replace(test, **own, origins=tuple(map(Origin._make, origins.items())))


def _report_plain_sheets(grids: list[Grid], groups: Groups, lab: LabFile) -> None:
    read = {row.table.grid.name for rows in groups.values() for row in rows}
    plain = [g.name for g in grids if g.name not in read and any(find_tables(g, Overrides()))]
    if plain:
        lab.warn(
            f"Not read, as the workbook has AGS headings elsewhere: the oedometer data in "
            f"{listed(plain)}. To read them, save that sheet as a file of its own."
        )
