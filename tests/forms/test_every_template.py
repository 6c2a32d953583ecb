"""Every template gives one answer in any units, and runs its released workbook in place."""

import re
from pathlib import Path

import pytest

from claycalc._files.grids import read_grids
from claycalc._forms.form import TIME_UNIT, UNIT_SYSTEM
from claycalc._forms.reading import template_kind
from claycalc._jobs.registry import job_for, jobs
from claycalc._sheets import styles
from claycalc._sheets.description import Cell, Sheet
from claycalc._sheets.units import US_CUSTOMARY, Units
from claycalc._sheets.xlsx import write_xlsx
from tests.support import spreadsheets

RELEASED = sorted(Path(__file__).parents[1].glob("project/format-1/*.xlsx"))
OTHER_UNITS = {UNIT_SYSTEM.key: "US customary", TIME_UNIT.key: "days"}
SCALES = [1, *map(Units(True, "days").scale, (*US_CUSTOMARY, "yr", "mm/yr"))]


def named_results(report):
    return {
        name: sheet.cells[area.top, area.left].value
        for sheet in report.sheets
        for name, area in sheet.names.items()
    }


@pytest.mark.slow
@pytest.mark.parametrize("kind", [kind for kind, job in jobs().items() if job.form.units])
def test_named_results_differ_only_by_their_unit(kind):
    job = jobs()[kind]
    si, us = (named_results(job.workbook({**job.example(), **each})) for each in ({}, OTHER_UNITS))
    assert si
    # A section with no name is called by its chainage, as that is shown.
    assert [re.sub(r"_ch_[\d_]+", "_", name) for name in si] == [
        re.sub(r"_ch_[\d_]+", "_", name) for name in us
    ]
    for (name, value), other in zip(si.items(), us.values(), strict=True):
        if isinstance(value, float):
            assert any(other * scale == pytest.approx(value, rel=1e-7) for scale in SCALES), name


def as_sheet(grid):
    sheet = Sheet(grid.name, [70] * max(map(len, grid.rows)), "", heights=[20] * len(grid.rows))
    for row, values in enumerate(grid.rows):
        for column, value in enumerate(values):
            sheet.cells[row, column] = Cell(value, None, styles.PLAIN)
    return sheet


@pytest.mark.slow
@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.stem)
def test_live_formulas_read_a_released_workbook_where_it_stands(path, tmp_path):
    grids = [grid for grid in read_grids(path) if template_kind([grid])]
    report = job_for(template_kind(grids)).results(grids)
    assert "format 1" in report.outdated
    write_xlsx(tmp_path / "run.xlsx", [*map(as_sheet, grids), *report.sheets])
    stored = spreadsheets.stored_values(tmp_path / "run.xlsx")
    found = spreadsheets.ironcalc_values(tmp_path / "run.xlsx", stored)
    assert spreadsheets.differences(stored, found) == []
    assert not [text for text in found.values() if str(text).startswith("Out of date")]
