"""Empty templates."""

import pytest

from claycalc._cli import main
from claycalc._files.grids import read_grids
from claycalc._forms.form import Rows
from claycalc._forms.reading import template_kind
from claycalc._jobs.registry import job_for, templates


@pytest.mark.parametrize("kind", templates())
def test_a_blank_template_holds_no_example_and_asks_for_its_inputs(kind, tmp_path, capsys):
    path = tmp_path / "blank.xlsx"
    assert main(["new", kind, str(path), "--blank"]) == 0
    grids = read_grids(path)
    assert job_for(template_kind(grids)).form.kind == templates()[kind].form.kind
    assert all(template_kind([grid]) for grid in grids)
    texts = {cell for grid in grids for row in grid.rows for cell in row}
    example = templates()[kind].example()
    tables = [block.key for block in templates()[kind].form.blocks() if isinstance(block, Rows)]
    names = {row.get("name") for key in tables for row in example.get(key, ())} - {None}
    assert not texts & {*names, "Worked example"}
    assert main(["build", str(path)]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert "has no tests" in line or any(grid.name in line for grid in grids), line


def test_a_blank_template_takes_its_units(tmp_path):
    assert main(["new", "settlement", str(tmp_path / "a.xlsx"), "--blank", "--units", "US"]) == 0
    assert "Thickness (ft)" in {
        cell for row in read_grids(tmp_path / "a.xlsx")[0].rows for cell in row
    }
