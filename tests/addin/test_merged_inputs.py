import pytest

from tests.addin.small_job import cell


@pytest.mark.slow
def test_the_ribbon_refuses_one_value_merged_over_two_rows(excel, book):
    sheet, first = book.Worksheets("Soils"), cell(book, "Soils", "two")
    sheet.Range(f"B{first.Row + 1}").ClearContents()
    sheet.Range(f"B{first.Row}:B{first.Row + 1}").Merge(False)
    (message,) = excel.press("Build NCL")
    assert f"Soils, cell B{first.Row + 1} " in message
    assert f"merged with B{first.Row}" in message
