"""What was released keeps working: the public surface, and workbooks filled in with it."""

import json
from pathlib import Path

import openpyxl
import pytest

from claycalc._cli import main
from claycalc._files.grids import read_grids
from claycalc._forms.reading import read_form, template_kind
from claycalc._jobs.registry import job_for, jobs
from claycalc._labels.measures import converted
from scripts.public_surface import RECORD, broken, surface

# These are never made again: they stand for the files that users hold.
RELEASED = sorted(Path(__file__).parent.glob("format-*/*.xlsx"))
# By workbook and name: a result that a release got wrong, its right value, and the reason
CORRECTED = json.loads(Path(__file__).with_name("corrections.json").read_text("utf-8"))


def named_results(path):
    """The stored number of each defined name of a result, or of its first cell."""
    book, found = openpyxl.load_workbook(path, data_only=True), {}
    for name, defined in book.defined_names.items():
        for sheet, cells in defined.destinations if name.startswith("clay.") else ():
            found[name] = book[sheet.replace("''", "'")][cells.partition(":")[0]].value
    return {name: value for name, value in found.items() if isinstance(value, int | float)}


def released_results(path):
    """Format 1 named no results, so those that its workbooks store are listed beside them."""
    listed = path.with_name("results.json")
    return (
        json.loads(listed.read_text("utf-8"))[path.stem] if listed.exists() else named_results(path)
    )


def as_shown(read):
    """An input as it was read, in the unit of its heading."""
    own = read.field.quantity.unit
    if read.unit in ("", own) or isinstance(read.typed, str):
        return read.typed
    return pytest.approx(converted(read.typed, own, read.unit), rel=1e-6)


@pytest.mark.slow
def test_the_public_surface_is_kept_and_grows_only_on_purpose():
    promised, now = json.loads(RECORD.read_text("utf-8")), surface()
    assert list(broken(promised, now)) == []
    assert now == promised, "If the addition is meant, run python -m scripts.public_surface"


@pytest.mark.parametrize(
    ("ordered", "named", "count"),
    [
        (["a [m]", "b=1", "c=2"], ["--x=", "--y="], 0),
        (["a [m]=", "b=1"], ["--x="], 0),
        (["a [m]", "b"], ["--x="], 1),
        (["b=1", "a [m]"], ["--x="], 1),
        (["a [mm]", "b=1"], ["--x="], 1),
        (["a [m]", "b=2"], ["--x="], 1),
        (["a [m]", "b=1", "c"], [], 2),
    ],
)
def test_what_counts_as_a_break(ordered, named, count):
    promised = {"f": {"ordered": ["a [m]", "b=1"], "named": ["--x="]}}
    assert len(list(broken(promised, {"f": {"ordered": ordered, "named": named}}))) == count
    assert list(broken(promised, {})) == ["f is gone"]


def test_every_template_has_a_released_workbook():
    for kind, job in jobs().items():
        assert Path(__file__).parent / f"format-{job.form.version}" / f"{kind}.xlsx" in RELEASED


@pytest.mark.slow
@pytest.mark.parametrize("path", RELEASED, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_released_workbook_opens_whole_and_gives_its_results(path, tmp_path):
    typed = {
        (sheet.title, cell.row - 1, cell.column - 1): cell.value
        for sheet in openpyxl.load_workbook(path, read_only=True)
        for row in sheet.iter_rows()
        for cell in row
        if cell.value is not None and cell.fill.fgColor.rgb == "FFFFF9DB"
    }
    grids = read_grids(path)
    form = job_for(template_kind(grids)).form
    inputs = list(read_form(form, grids).inputs())
    read = {
        (each.ref.sheet, each.ref.row, each.ref.column): as_shown(each)
        for each in inputs
        if each.given and each.on_sheet
    }
    for each in inputs:  # an option may have been respelt
        place = each.ref.sheet, each.ref.row, each.ref.column
        if each.field.quantity.options and each.on_sheet and place in typed:
            typed[place] = each.field.quantity.option(typed[place])
    assert len(typed) > 10
    assert {place: typed.get(place) for place in read} == read
    # Only what stands in several title blocks is read once.
    sheets = {grid.name: grid for grid in grids}
    unread = {
        (sheets[sheet].value(row, column - 1), value)
        for (sheet, row, column), value in typed.items()
        if (sheet, row, column) not in read
    }
    assert unread <= {(e.field.heading, e.typed) for e in inputs if e.field in form.title_fields}
    assert main(["build", str(path), "-o", str(tmp_path / "built.xlsx")]) == 0
    released, now = released_results(path), named_results(tmp_path / "built.xlsx")
    assert len(released) >= 5
    for name, correction in CORRECTED.get(f"{path.parent.name}/{path.stem}", {}).items():
        assert released[name] == pytest.approx(correction["was"], rel=2e-4)
        released[name] = correction["now"]
    assert {name: now.get(name) for name in released} == pytest.approx(released, rel=2e-4, abs=1e-9)
