"""The buttons for a road."""

import pytest

from claycalc._forms.layout import lay_out
from claycalc._jobs.ground_model.job import EXAMPLE
from claycalc._jobs.scheme.form import FORM
from claycalc._sheets.xlsx import write_xlsx
from tests.jobs.scheme.test_workbook import short
from tests.support.com_additions import kept


def texts(excel):
    return {value for sheet in excel.sheets() for row in sheet.rows() for value in row}


@pytest.mark.slow
def test_road_from_boreholes_asks_which_holes(excel):
    kept(excel.application).update({"chosen file": str(EXAMPLE), "typed": [False]})
    assert excel.press("Road from boreholes") == []
    kept(excel.application)["typed"] = ["bh2", "40"]
    assert "Run scheme" in excel.press("Road from boreholes")[0]
    assert {"BH1", "BH2"} & texts(excel) == {"BH2"}


@pytest.mark.slow
def test_a_scheme_runs_in_place_and_a_section_opens_from_it(excel, tmp_path):
    write_xlsx(tmp_path / "road.xlsx", lay_out(FORM, short()))
    excel.open_workbook(tmp_path / "road.xlsx")
    excel.press("Run scheme")
    assert {"Scheme: summary", "Ch 120"} <= texts(excel)
    kept(excel.application)["typed"] = ["60"]
    excel.press("Open section")
    assert "Road to a bridge (made-up ground), Ch 60" in texts(excel)
