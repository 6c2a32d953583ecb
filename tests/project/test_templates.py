"""What holds for every template: fresh, recalculable, clean, and proof against users' habits."""

import dataclasses
import random
import zipfile

import openpyxl
import pytest

from claycalc._errors import InputError
from claycalc._files.grids import read_grids
from claycalc._forms.layout import lay_out
from claycalc._forms.reading import read_form
from claycalc._grid import CellError, Grid
from claycalc._jobs.registry import jobs, template_titles
from scripts.regenerate import TEMPLATES, TEXTS, same_workbook
from tests.support import spreadsheets

each_job = pytest.mark.parametrize("kind", jobs())


def inputs(kind, grids):
    return [(each.field.key, each.typed) for each in read_form(jobs()[kind].form, grids).inputs()]


def changed(grids, change):
    """The grids with `change` applied to every cell."""
    return [
        dataclasses.replace(grid, rows=[[change(value) for value in row] for row in grid.rows])
        for grid in grids
    ]


@pytest.fixture(scope="module")
def grids_of():
    read = {kind: read_grids(TEMPLATES / f"{kind}.xlsx") for kind in jobs()}
    return read.__getitem__


@pytest.fixture(scope="module")
def through_libreoffice(tmp_path_factory):
    """Each template without its stored values, calculated and saved by LibreOffice."""
    folder = tmp_path_factory.mktemp("libreoffice")
    bare = [
        spreadsheets.edited(TEMPLATES / f"{kind}.xlsx", folder / f"{kind}.xlsx") for kind in jobs()
    ]
    return dict(zip(jobs(), spreadsheets.libreoffice(bare, folder / "saved"), strict=True))


@pytest.mark.slow
@pytest.mark.parametrize("kind", template_titles())
def test_the_committed_template_is_fresh(kind, template):
    assert same_workbook(template(kind), TEMPLATES / f"{kind}.xlsx"), (
        "Run python -m scripts.regenerate"
    )


@pytest.mark.parametrize("path", TEXTS, ids=lambda path: path.name)
def test_the_generated_text_is_fresh(path):
    assert path.read_text("utf-8") == TEXTS[path](), "Run python -m scripts.regenerate"


def test_one_changed_value_makes_a_template_stale(tmp_path):
    with (
        zipfile.ZipFile(TEMPLATES / "ncl.xlsx") as source,
        zipfile.ZipFile(tmp_path / "ncl.xlsx", "w") as copy,
    ):
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(b"<v>67.5</v>", b"<v>67.6</v>"))
    assert not same_workbook(tmp_path / "ncl.xlsx", TEMPLATES / "ncl.xlsx")


@pytest.mark.slow
@each_job
def test_both_programs_recalculate_to_the_stored_values(kind, through_libreoffice):
    path = TEMPLATES / f"{kind}.xlsx"
    stored = spreadsheets.stored_values(path)
    saved = openpyxl.load_workbook(through_libreoffice[kind], data_only=True)
    assert stored
    assert spreadsheets.differences(stored, spreadsheets.ironcalc_values(path, stored)) == []
    assert (
        spreadsheets.differences(
            stored, {(sheet, cell): saved[sheet][cell].value for sheet, cell in stored}
        )
        == []
    )


@each_job
def test_no_visible_sheet_shows_an_error_or_is_out_of_date(kind, grids_of):
    workbook = openpyxl.load_workbook(TEMPLATES / f"{kind}.xlsx", read_only=True)
    shown = {sheet.title for sheet in workbook if sheet.sheet_state == "visible"}
    values = [
        value for grid in grids_of(kind) if grid.name in shown for row in grid.rows for value in row
    ]
    assert [
        value
        for value in values
        if isinstance(value, CellError) or str(value).startswith("Out of date")
    ] == []


@pytest.mark.slow
@each_job
def test_a_save_from_libreoffice_reads_the_same(kind, grids_of, through_libreoffice):
    assert inputs(kind, read_grids(through_libreoffice[kind])) == inputs(kind, grids_of(kind))


@each_job
@pytest.mark.parametrize("seed", range(5))
def test_inserted_rows_columns_and_sheets_read_the_same(kind, seed, grids_of):
    draw, moved = random.Random(seed), [Grid("My notes", [["LL (%)", "Soils"], [1.0, 2.0]])]
    for grid in grids_of(kind):
        rows = [list(row) for row in grid.rows]
        for column in sorted(draw.sample(range(8), 3), reverse=True):
            for row in rows:
                row.insert(column, None)
        for _ in range(8):
            rows.insert(draw.randrange(len(rows)), [])
        moved.append(Grid(f"{grid.name} B" if seed == 0 else grid.name, rows))
    assert inputs(kind, moved[::-1]) == inputs(kind, grids_of(kind))


@each_job
def test_numbers_typed_as_text_read_the_same(kind, grids_of):
    typed = changed(
        grids_of(kind), lambda value: f" {value:.15g}" if isinstance(value, float) else value
    )
    assert inputs(kind, typed) == inputs(kind, grids_of(kind))


@each_job
def test_a_newer_format_is_refused(kind):
    job = jobs()[kind]
    now, later = (f"{kind}, format {job.form.version + step}" for step in (0, 1))
    fresh = [sheet.grid() for sheet in lay_out(job.form, job.example())]
    newer = changed(fresh, lambda cell: cell.replace(now, later) if isinstance(cell, str) else cell)
    with pytest.raises(InputError, match=rf"format {job.form.version + 1}.* Install a newer"):
        job.results(newer)
