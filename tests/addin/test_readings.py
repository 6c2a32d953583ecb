"""The buttons that take a surveyor's file."""

import pytest

from claycalc._forms.layout import lay_out
from claycalc._jobs.monitoring.form import FORM
from claycalc._sheets.xlsx import write_xlsx
from tests.addin.test_macros import texts
from tests.support.com_additions import kept

MONTHLY = [0, 180, 290, 355, 395, 420]


def choose(excel, path, lines):
    path.write_text("\n".join(["Date,Settlement (mm)", *lines]))
    kept(excel.application)["chosen file"] = str(path)


@pytest.mark.slow
def test_ambiguous_dates_get_a_question(excel, tmp_path):
    choose(excel, tmp_path / "p.csv", [f"01/{n}/2024,{mm}" for n, mm in enumerate(MONTHLY, 1)])
    (refusal,) = excel.press("Import plate readings")
    assert "Type day first, month first or year first" in refusal
    kept(excel.application)["typed"] = ["Day-first"]
    excel.press("Import plate readings")
    assert "2024-06-01" in texts(excel)


@pytest.mark.slow
def test_a_newer_file_is_added_to_the_open_workbook(excel, tmp_path):
    rows = [{"date": f"2024-0{n}-01", "settlement": mm} for n, mm in enumerate(MONTHLY, 1)]
    rows[0]["plate"], rows[2]["decision"] = "SP4", "leave out"
    write_xlsx(tmp_path / "site.xlsx", lay_out(FORM, {"readings": rows}))
    excel.open_workbook(tmp_path / "site.xlsx")
    choose(excel, tmp_path / "p.csv", ["2024-06-01,420", "2024-07-01,434"])
    (message,) = excel.press("Add readings")
    assert "New readings added: 1." in message
    assert {434, "leave out"} <= set(texts(excel))
