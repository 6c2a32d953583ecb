"""A workbook in US units gives the answer of the same job in SI, and reads in its own units."""

import math
import re

import pytest

from claycalc._forms.layout import lay_out
from claycalc._grid import CellError
from tests.jobs.settlement.cases import CASES
from tests.jobs.settlement.workbook import JOB, Opened, Results, Run
from tests.support.spreadsheets import differences

US = {"unit_system": "US customary", "time_unit": "days"}
FT, PSF, PCF, INCH, DAYS = 0.3048, 0.0478802590, 0.1570874638, 25.4, 365.25
# The size in SI of the unit that each input of the road is typed in
SIZES = {
    **dict.fromkeys(("water_depth", "thickness", "width", "slope_width"), FT),
    **dict.fromkeys(("drain_spacing", "drain_diameter"), FT),
    **dict.fromkeys(("pressure", "preconsolidation", "pop"), PSF),
    **dict.fromkeys(("date", "start", "ramp_time", "end"), 1 / DAYS),
    **dict.fromkeys(("cv", "ch"), FT**2 * DAYS),
    "unit_weight": PCF,
}
SI_UNIT = re.compile(r"(?:\d[ \xa0]|\()(?:m|mm|kPa|MPa|kN/m³|m²/yr|m²/MN|yr)(?![\w/²·])")


@pytest.mark.slow
def test_the_road_typed_in_us_units_gives_the_same_answer(run):
    si = run("road")
    sheets = lay_out(JOB.form, JOB.more_examples["road"]() | US)
    grids = {sheet.name: sheet.grid() for sheet in sheets}
    for read in si.filled.inputs():
        if read.given and read.field.key in SIZES:
            cell = read.ref
            grids[cell.sheet].rows[cell.row][cell.column] = read.number / SIZES[read.field.key]
    us = Results(JOB.results(list(grids.values())))
    for name in ("design", "remaining", "final_primary", "toe_design", "peat_at_design_life"):
        assert INCH * us.named(name) == pytest.approx(si.named(name), rel=1e-4)
    assert us.named("t90") / DAYS == pytest.approx(si.named("t90"), rel=1e-4)
    assert us.named("toe_design_slope") == pytest.approx(si.named("toe_design_slope"), rel=1e-4)
    for sheet in us.report.sheets:
        if not sheet.hidden:
            assert SI_UNIT.findall(us.text(sheet.name)) == [], sheet.name
        titles = [axis.title for chart in sheet.charts for axis in (chart.x, chart.y)]
        assert SI_UNIT.findall(" ".join(titles)) == []
    assert SI_UNIT.findall(" ".join(us.report.notes)) == []


def test_a_checker_can_follow_a_sublayer_in_us_units():
    clay = {"name": "Clay", "thickness": "10 ft", "unit_weight": "110 pcf", "sublayers": 1}
    clay |= {"void_ratio": 1.2, "cc": 0.4}
    contents = {"water_depth": 0, "layers": [clay], "loads": [{"pressure": "1000 psf"}]}
    result = Run(contents | US | {"unit_weight_of_water": "62.4 pcf"})
    (row,) = result.table("Sublayers", "Branch")
    initial = 5 * (110 - 62.4)
    assert (row["z (ft)"], row["σ′0 (psf)"]) == pytest.approx((5, initial))
    assert row["S (in)"] == pytest.approx(120 * 0.4 / 2.2 * math.log10(1 + 1000 / initial))
    formulas = " ".join(cell.formula or "" for cell in result.sheets["Sublayers"].cells.values())
    assert not re.search(r"0\.3048|20\.88|0\.04788", formulas)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["new soils", "water levels", "every load", "sinking", "estimated"]
)
def test_the_live_formulas_give_the_same_total_in_us_units(run, name, tmp_path):
    result = Run(CASES[name] | US)
    book = Opened(result, result.save(tmp_path / "us.xlsx"))
    book.model.evaluate()
    assert INCH * book.total == pytest.approx(run(name).answer(), rel=1e-6)
    stored = {
        (sheet.name, *place): cell.value
        for sheet in result.report.sheets
        for place, cell in sheet.cells.items()
        if cell.formula and not isinstance(cell.value, CellError)
    }
    assert differences(stored, {place: book.value(*place) for place in stored}, 1e-8, 1e-9) == []
    for sheet in result.report.sheets:
        if not sheet.hidden:
            assert SI_UNIT.findall(result.text(sheet.name)) == [], sheet.name


@pytest.mark.parametrize("spread", ["boussinesq", "2:1"])
@pytest.mark.slow
def test_no_step_of_a_stress_is_worked_in_metres(spread):
    cells = Run(CASES["every load"] | US | {"spread": spread}).sheets["Stresses"].cells.values()
    assert [
        cell.formula
        for cell in cells
        if re.search(r"0\.3048|3\.28|0\.0929|10\.76", cell.formula or "")
    ] == []
