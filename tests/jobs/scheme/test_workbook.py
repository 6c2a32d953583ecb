"""The Scheme template, its commands, and the sections that open from it."""

import openpyxl
import pytest

import claycalc
from claycalc._cli import main
from claycalc._files.grids import read_grids
from claycalc._forms.layout import lay_out
from claycalc._forms.reading import read_form
from claycalc._jobs.ground_model.job import EXAMPLE
from claycalc._jobs.scheme.example import example
from claycalc._jobs.scheme.form import FORM
from claycalc._jobs.scheme.from_site import scheme_workbook
from claycalc._jobs.scheme.inputs import SchemeInputs
from claycalc._jobs.scheme.job import SCHEME, section_workbook
from claycalc._sheets.xlsx import write_xlsx


def short(**changes):
    """Three of the example's sections, with their drains given."""
    contents = dict(example())
    contents["sections"] = [dict(each) for each in contents["sections"][:3]]
    contents["strata"] = contents["strata"][:9]
    plain = {"design": None, "drain_spacing": 2, "structures": [], "submergence": "no"}
    return contents | plain | changes


def grids_of(contents):
    return [sheet.grid() for sheet in lay_out(FORM, contents)]


def named(report):
    return {
        name.removeprefix("clay."): sheet.cells[area.top, area.left].value
        for sheet in report.sheets
        for name, area in sheet.names.items()
    }


@pytest.mark.slow
def test_the_example_passes_with_no_warning_in_a_short_summary():
    report = SCHEME.workbook(example())
    summary = next(each for each in report.sheets if each.name == "Scheme")
    assert report.notes == []
    assert named(report)["scheme_verdict"] == "The scheme meets every limit."
    assert len(summary.page_breaks) < 3
    assert len(report.listings[0].rows) == 8


@pytest.mark.slow
def test_one_answer_in_the_scheme_in_python_in_us_units_and_in_the_opened_section(tmp_path):
    contents = short()
    contents["strata"].append({"soil": "Soft clay", "base": 10})  # a soil that comes twice
    report = SCHEME.workbook(contents)
    values, path = named(report), tmp_path / "road.xlsx"
    write_xlsx(path, report.sheets)
    expected = [values[f"scheme_ch_120_{each}"] / 1000 for each in ("settlement", "remaining")]

    result = claycalc.solve_scheme(claycalc.read_scheme(path))
    assert [result.section(120).settlement, result.section("ch 120").remaining] == expected
    assert values["scheme_total_fill_volume"] == pytest.approx(result.totals.fill)

    assert main(["section", str(path), "0+120"]) == 0
    opened = claycalc.read_case(tmp_path / "road-0-120.xlsx")
    for case in (opened, claycalc.read_case(path, section="Ch 120")):
        design = claycalc.design_settlement(case)
        assert [design.total, design.remaining(2)] == pytest.approx(expected, abs=1e-4)

    feet = named(SCHEME.workbook(contents | {"unit_system": "US customary", "time_unit": "days"}))
    assert feet["scheme_ch_393_7_settlement"] * 0.0254 == pytest.approx(expected[0], 1e-6)
    assert feet["scheme_total_fill_volume"] * 0.764555 == pytest.approx(result.totals.fill, 1e-5)


@pytest.mark.parametrize(
    ("table", "row", "change", "words"),
    [
        ("sections", 2, {"height": "high"}, "Sections, cell E"),
        ("sections", 2, {"height": None}, "Road height is blank"),
        ("sections", 2, {"ground": "BH9"}, '"BH9" is not in the table Strata'),
        ("sections", 2, {"drain_spacing": 0.01}, "Sections, cell I"),
        ("sections", 2, {"chainage": "1+20"}, "Sections, cell B"),
        ("strata", 6, {"soil": "Pete"}, "Strata, cell B"),
        ("strata", 6, {"base": 0.5}, "not below the stratum above"),
        ("soils", 1, {"cc": -3}, "Soils, cell D"),
        ("soils", 1, {"cv": None}, "(Peat)"),
    ],
)
@pytest.mark.slow
def test_a_bad_cell_stops_only_its_section_and_survives_a_rebuild(table, row, change, words):
    contents = short()
    contents[table][row] = contents[table][row] | change
    report = SCHEME.rebuilt(grids_of(contents))
    assert [row[-1] for row in report.listings[0].rows] == ["pass", "pass", "no result"]
    assert words in report.notes[0]
    texts = [cell.value for each in report.sheets for cell in each.cells.values()]
    assert "Part of the road" in texts
    assert "no verdict" in named(report)["scheme_verdict"]


def test_a_fault_that_all_share_names_its_cell_and_a_bad_section_does_not_open():
    with pytest.raises(claycalc.InputError, match=r"Road, cell B\d+: Road opens at is before"):
        SCHEME.workbook(short(date=0.2))
    contents = short()
    contents["sections"][1]["ground"] = "BH9"
    with pytest.raises(claycalc.InputError, match="BH9"):
        section_workbook(grids_of(contents), "60")
    with pytest.raises(claycalc.InputError, match="Choose from Ch 0, Ch 60, Ch 120"):
        section_workbook(grids_of(contents), "61")


@pytest.mark.parametrize(("units", "metres"), [("SI", 1250.5), ("US", 1250.5 * 0.3048)])
def test_a_chainage_may_be_written_as_a_station(units, metres):
    contents = short(unit_system=units)
    contents["sections"][0]["chainage"] = "1+250.5" if units == "SI" else "12+50.5"
    section = SchemeInputs(read_form(FORM, grids_of(contents))).scheme.sections[0]
    assert (section.title, section.chainage) == ("Ch 1250.5", pytest.approx(metres))


def test_inputs_that_reach_no_section_and_open_questions_are_named():
    contents = short(drain_spacing=None, surcharge=None, questions=[{"ground": "bh2", "text": "?"}])
    contents["sections"].pop()
    remarks = SchemeInputs(read_form(FORM, grids_of(contents))).remarks()
    assert remarks[0].startswith("Section Ch 60 is provisional")
    for words in ("Ground BH3 is in no section", "Drain diameter", "Surcharge removed at"):
        assert words in " ".join(remarks)


def holes_match_their_own_models(ags, tmp_path, *options):
    path = tmp_path / "road.xlsx"
    assert main(["scheme", str(ags), "-o", str(path), "--pressure", "40", *options]) == 0
    book = openpyxl.load_workbook(path)
    typed = {"Crest width (m)": 12, "Side slope": 2, "Fill unit weight (kN/m³)": 20}
    for label, value, *_ in book["Road"].iter_rows():
        if found := (typed | {"Road opens at (yr)": 1}).get(label.value):
            value.value = found
    for row in book["Sections"].iter_rows():
        if isinstance(row[3].value, int | float):
            row[4].value = 2
    book.save(path)
    scheme = SchemeInputs(read_form(FORM, read_grids(path))).scheme
    result = claycalc.solve_scheme(scheme)
    for each in result.sections:
        own = claycalc.ground_model(ags, each.section.name, pressure=40)
        wide = claycalc.SettlementCase(
            layers=each.case.layers, loads=[claycalc.Load(pressure=40)], water_depth=own.water_depth
        )
        assert claycalc.settle(wide).total == pytest.approx(own.settlement, rel=0.1, abs=0.002)
        assert (each.case.water_depth, each.case.drainage) == (own.water_depth, own.drainage)
    return scheme


@pytest.mark.slow
def test_the_holes_of_an_ags_file_become_sections(tmp_path):
    scheme = holes_match_their_own_models(EXAMPLE, tmp_path)
    assert {each.name for each in scheme.sections} >= {"BH1", "BH2"}


@pytest.mark.slow
def test_real_holes_share_soils_and_keep_the_order_asked_for(real_data, tmp_path):
    ags = real_data / "ags" / "309b.ags"
    scheme = holes_match_their_own_models(ags, tmp_path, "--holes", "BH05, bh04,BH01,BH02")
    in_order = sorted(scheme.sections, key=lambda each: each.chainage)
    assert [each.name for each in in_order] == ["BH05", "BH04", "BH01", "BH02"]
    assert len(scheme.soils) < sum(len(each.strata) for each in scheme.sections)


def test_a_files_own_chainages_are_used(tmp_path):
    rows = [
        *(("GROUP", "LOCA"), ("HEADING", "LOCA_ID", "LOCA_CNGE"), ("UNIT", "", "")),
        *(("DATA", "A", "1+250"), ("DATA", "B", "Ch 1300.5"), ("GROUP", "GEOL")),
        ("HEADING", "LOCA_ID", "GEOL_TOP", "GEOL_BASE", "GEOL_DESC"),
        ("UNIT", "", "m", "m", ""),
        *(("DATA", hole, "0", "5", "Soft grey CLAY") for hole in "AB"),
    ]
    path = tmp_path / "site.ags"
    path.write_text("\n".join(",".join(f'"{cell}"' for cell in row) for row in rows))
    (listing,) = scheme_workbook(path).listings
    assert [row[:2] for row in listing.rows] == [("A", 1250), ("B", 1300.5)]
    assert listing.title.endswith("Soils: 1.")
