"""Points into a curves workbook, and its soils on to a settlement."""

import math

import pytest

import claycalc
from claycalc import InputError
from claycalc._cli import main
from claycalc._jobs.curves import links
from claycalc._jobs.curves.job import BOTH_CURVES, JOBS
from claycalc._jobs.oedometer.job import OEDOMETER
from claycalc._sheets.xlsx import write_xlsx

CLAY = {"name": "Clay", "liquid_limit": 70, "specific_gravity": 2.7}
SAND = links.Stratum("Sand", 2, 19, "incompressible")
# Stiff up to 50 kPa, then on e = 2.5 − 0.6·log σ′, with an unloading at the end
TEST = [(12.5, 1.51), (25, 1.495), *((s, 2.5 - 0.6 * math.log10(s)) for s in (50, 100, 200, 400))]
TEST += [(100, 0.97), (25, 1.0)]


def sent(tmp_path, curves, line=""):
    report = links.to_settlement(curves, [SAND, links.Stratum("clay", 6, 16, line)], 1, 60)
    write_xlsx(tmp_path / "fill.xlsx", report.sheets)
    return claycalc.read_case(tmp_path / "fill.xlsx"), report.notes


@pytest.fixture
def lab_file(tmp_path):
    path = tmp_path / "test.csv"
    path.write_text("Stress (kPa),Void ratio\n" + "\n".join(f"{s},{e}" for s, e in TEST))
    return path


@pytest.mark.parametrize(
    ("job", "line", "total"),
    [(BOTH_CURVES, "", 0.4998), (BOTH_CURVES, "ICL", 0.4703), (JOBS[0], "Burland (1990)", 0.4703)],
)
def test_the_chosen_line_is_sent_with_its_origin(tmp_path, job, line, total):
    case, _ = sent(tmp_path, links.Curves(job, {"soils": [CLAY]}, "site.xlsx"), line)
    assert claycalc.settle(case).total == pytest.approx(total, abs=5e-5)
    assert case.layers[1].origin.startswith("Clay in site.xlsx")


def test_the_slurry_and_the_source_that_the_sheet_chose_are_sent(tmp_path):
    soil = CLAY | {"water_content": 50, "mineral": "illite"}
    case, _ = sent(tmp_path, links.Curves(JOBS[1], {"soils": [soil]}, "a.xlsx"))
    clay = claycalc.settle(case).case.layers[1]
    assert (clay.method, clay.slurry_water_content, clay.water_content) == ("Model 4", 50, None)
    assert clay.cc == pytest.approx(0.280, abs=5e-4)


@pytest.mark.slow
def test_a_laboratorys_test_is_fitted_and_sent_with_nothing_retyped(tmp_path, lab_file, capsys):
    soils, points, fill = (str(tmp_path / name) for name in ("s.csv", "p.xlsx", "f.xlsx"))
    (tmp_path / "s.csv").write_text("Soil,LL,Gs\nSilt,35,2.7\nClay,70,2.7\n")
    assert main(["points", soils, str(lab_file), "-o", points]) == 1
    assert "Say which soil" in capsys.readouterr().err
    assert main(["points", soils, str(lab_file), "--match", "clay", "-o", points]) == 0
    site = ["--water-depth", "1", "--pressure", "30"]
    assert main(["to-settlement", points, "--layer", "Clay=20 ft,16", *site, "-o", fill]) == 0
    assert "give its σ′p and Cs" in capsys.readouterr().out
    (clay,) = claycalc.read_case(fill).layers
    assert (clay.thickness, clay.n, clay.cc) == pytest.approx((6.096, 2.5, 0.6), abs=1e-4)
    assert (clay.cc2, clay.method) == (None, None)


@pytest.mark.parametrize(
    ("stratum", "words"),
    [
        (links.Stratum("Peat", 1, 11), "no soil .Peat.*must be incompressible"),
        (links.Stratum("Clay", 1, 16, "Fitted"), "no measured points"),
        (links.Stratum("Clay", 1, 16, "ICL"), "no sheet ICL"),
        (links.Stratum("Clay", 1, 16, "Model 9"), "Give Clay a line"),
    ],
)
def test_a_line_that_cannot_be_sent_is_refused(stratum, words):
    with pytest.raises(InputError, match=words):
        links.to_settlement(links.Curves(JOBS[0], {"soils": [CLAY]}, "a.xlsx"), [stratum])


@pytest.mark.slow
def test_real_tests_become_soils_with_one_slope_each(real_data):
    blank = links.Curves(JOBS[0], {}, "blank.xlsx")
    report = links.with_points(blank, real_data / "ags/309b.ags", lambda *_: {})
    (fitted,) = (each for each in report.listings if each.title == "Fitted lines")
    assert fitted.rows
    assert {row[4].value for row in fitted.rows} == {"–"}


def test_soils_whose_names_differ_only_in_case_are_not_taken_for_one():
    soils = [CLAY, CLAY | {"name": "CLAY", "liquid_limit": 40}]
    with pytest.raises(InputError, match="names several soils"):
        links.to_settlement(links.Curves(JOBS[0], {"soils": soils}, "a.xlsx"))


def test_a_mistyped_point_is_left_out_of_the_scores_as_it_is_of_the_line():
    loads = (25, 50, 100, 200, 400, 800)
    points = [{"name": "Clay", "stress": s, "void_ratio": 2.5 - 0.6 * math.log10(s)} for s in loads]
    points[3]["void_ratio"] += 0.6
    report = JOBS[0].workbook({"soils": [CLAY | {"n": 2.5, "cc1": 0.6}], "measured": points})
    listed = {each.title: [at.value for at in each.rows[0]] for each in report.listings}
    assert listed["Measured points against the NCL"][1:] == pytest.approx([1, 0], abs=1e-9)
    _, _, n, cc, *_, words = listed["Fitted lines"]
    assert (n, cc) == pytest.approx((2.5, 0.6))
    assert words.startswith("5 points")
    assert "200 kPa" in words


@pytest.mark.slow
def test_a_virgin_range_with_no_start_counts_from_the_first_load(tmp_path):
    increments = [{"name": "Clay", "stress": s, "void_ratio": e} for s, e in TEST[2:]]
    tests = {"tests": [{"name": "Clay"}], "choices": [{"name": "Clay", "virgin_to": 200}]}
    write_xlsx(tmp_path / "o.xlsx", OEDOMETER.workbook(tests | {"increments": increments}).sheets)
    curves = links.Curves(JOBS[0], {"soils": [CLAY]}, "a.xlsx")
    report = links.with_points(curves, tmp_path / "o.xlsx", lambda *_: {})
    (fitted,) = (each for each in report.listings if each.title == "Fitted lines")
    assert [at.value for at in fitted.rows[0][1:4]] == pytest.approx([50, 2.5, 0.6], abs=1e-4)
