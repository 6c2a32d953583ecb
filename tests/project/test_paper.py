"""What holds on paper for every example: the results come first, and no input is left off."""

import math
import re

import pytest

from claycalc._forms.form import Rows
from claycalc._forms.reading import read_form
from claycalc._jobs.registry import templates

EXAMPLES = {
    f"{kind} {ending}".strip(): (job, example)
    for kind, job in templates().items()
    for ending, example in {"": job.example, **job.more_examples}.items()
}
# Gs plays no part in the line. It serves only the soil on which the methods are compared.
IDLE = {("ncl", "specific_gravity")}


def printed_values(sheet):
    rows = sheet.grid().rows[: sheet.printed_rows] * (not sheet.hidden)
    return [value for row in rows for value in row if value is not None]


def numbers_in(value):
    if not isinstance(value, str):
        return [value]
    found = re.findall(r"(-?\d+\.?\d*(?:e-?\d+)?)( ?%)?", value.replace(",", ""))
    return [float(text) / by for text, percent in found for by in (1, 100 if percent else 1)]


@pytest.mark.slow
@pytest.mark.parametrize("name", EXAMPLES)
def test_only_results_print_and_they_give_every_number_that_was_typed(name):
    job, example = EXAMPLES[name]
    sheets = job.workbook(example()).sheets
    assert [sheet.name for sheet in sheets if not sheet.result and printed_values(sheet)] == []

    filled = read_form(job.form, [sheet.grid() for sheet in sheets if not sheet.result])
    blocks = [block for found in filled.sheets for block in found.sheet.blocks]
    listed = {block.key for block in blocks if isinstance(block, Rows) and block.printed}
    records = [filled.settings, *(record for key in listed for record in filled.tables[key])]
    on_paper = {n for sheet in sheets for value in printed_values(sheet) for n in numbers_in(value)}
    assert [
        (cell.place, cell.field.label, cell.typed)
        for record in records
        for cell in record.values()
        if isinstance(cell.typed, float)
        and (name, cell.field.key) not in IDLE
        and not any(math.isclose(cell.typed, each, rel_tol=1e-9) for each in on_paper)
    ] == []
