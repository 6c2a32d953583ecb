"""Made-up cones, in every layout that is read."""

from statistics import median

import pytest

import claycalc
from claycalc._files.site import read_site
from claycalc._jobs.ground_model.job import ground_workbook
from claycalc._site.cones import Normalised, in_bands
from claycalc._site.model import Given, appraise
from claycalc._site.records import ConeReading

DEPTHS = [at / 10 for at in range(1, 121)]
POP = 0.33 * 300**0.983 - 4 * 6.19  # at the middle of the clay, where Ic is 2.96
KNOWN = {"water_depth": 0, "unit_weight": 16, "pressure": 50}


def reading(depth):
    """qc, fs and u2 in kPa: clay with qnet of 300 kPa to 8 m, on sand."""
    if depth > 8:
        return 12_000, 60, 9.81 * depth
    u2 = 9.81 * depth + 150
    return 300 + 16 * depth - 0.2 * u2, 10, u2


def table(tmp_path, header="Depth (m),qc (MPa),fs (kPa),u2 (kPa)", separator=","):
    rows = [(z, qc / 1000, fs, u2) for z in DEPTHS for qc, fs, u2 in [reading(z)]]
    lines = [header, *(separator.join(f"{value:.4f}" for value in row) for row in rows)]
    text = "\n".join(lines)
    (tmp_path / "CPT1.csv").write_text(
        text if separator == "," else text.replace(".", ","), "utf-8"
    )
    return tmp_path / "CPT1.csv"


def ags(tmp_path, strata=(), version=4, cone_at=2):
    places = [("BH1", 100, 100), ("CPT1", 100 + cone_at, 100)]
    rows = [("CPT1", z, *(f"{v / 1000:.5f}" for v in reading(z))) for z in DEPTHS]
    cone = ["LOCA_ID", *(f"SCPT_{each}" for each in ("DPTH", "RES", "FRES", "PWP2"))]
    groups = [
        ("LOCA", ["LOCA_ID", "LOCA_NATE", "LOCA_NATN"], places),
        ("GEOL", ["LOCA_ID", "GEOL_TOP", "GEOL_BASE", "GEOL_DESC"], strata),
        ("SCPT", cone, rows),
        ("SCDG", ["LOCA_ID", "SCDG_DPTH"], [("CPT1", 4)]),
    ]
    lines = []
    for name, headings, data in groups:
        if version == 4:
            lines += [
                ["GROUP", name],
                ["HEADING", *headings],
                *(["DATA", *row] for row in data),
                [],
            ]
        else:  # which has the friction and the pore pressure in kPa
            data = (
                [("CPT1", z, reading(z)[0] / 1000, *reading(z)[1:]) for z in DEPTHS]
                if name == "SCPT"
                else data
            )
            lines += [[f"**{name}"], [f"*{each}" for each in headings], *data, []]
    text = "\n".join(",".join(f'"{each}"' for each in line) for line in lines)
    text = text if version == 4 else text.replace("LOCA", "HOLE").replace("SCPT", "STCN")
    (tmp_path / "site.ags").write_text(text, "utf-8")
    return tmp_path / "site.ags"


def test_one_reading_against_values_worked_by_hand():
    read = Normalised(ConeReading(10, 670, 12, 350), 160 - 98.1, 98.1)
    found = read.resistance, read.bq, read.ic, read.preconsolidation, read.modulus(fine=True)
    assert found == pytest.approx((8.239, 0.4939, 3.009, 156.97, 4202), rel=1e-3)


@pytest.mark.parametrize(
    "make",
    [
        table,
        lambda path: table(path, "z [m];Cone resistance [MPa];Sleeve friction [kPa];u [kPa]", ";"),
        ags,
        lambda path: ags(path, version=3),
    ],
)
def test_a_model_from_a_cone_alone(tmp_path, make):
    model = claycalc.ground_model(make(tmp_path), "CPT1", **KNOWN)
    clay, sand = model.layers
    assert (clay.name, sand.name) == ("Soft clay", "Sand")
    assert (clay.thickness, sand.thickness) == pytest.approx((8, 4), abs=0.1)
    assert clay.pop == pytest.approx(POP, abs=6)
    assert "How compressible is Soft clay" in model.questions[0]


@pytest.mark.parametrize(("away", "used"), [(2, True), (600, False)])
def test_a_cone_near_a_borehole_is_evidence_and_any_other_is_named(tmp_path, away, used):
    path = ags(tmp_path, [("BH1", 0, 8, "Grey CLAY")], cone_at=away)
    model = claycalc.ground_model(path, "BH1", **KNOWN)
    assert (model.layers[0].pop == pytest.approx(POP, abs=6)) == used
    assert ("No cone is used" in " ".join(model.notes)) != used
    assert "dissipation tests (SCDG)" in " ".join(model.notes)


@pytest.mark.parametrize(
    "strata",
    [
        [("CPT1", 0, 1.2, "MADE GROUND: sand"), ("CPT1", 1.2, 12, "Piezocone test undertaken")],
        [("CPT1", 0, 1.2, "MADE GROUND: sand")],
        [("BH1", 0, 1.2, "MADE GROUND: sand"), ("BH1", 1.2, 12, "Continuous sampling")],
    ],
)
def test_a_cone_names_the_soil_where_the_log_does_not(tmp_path, strata):
    layers = claycalc.ground_model(ags(tmp_path, strata), strata[0][0], **KNOWN).layers
    assert [layer.name for layer in layers] == ["Made ground (sand)", "Soft clay", "Sand"]
    assert [layer.thickness for layer in layers] == pytest.approx([1.2, 6.8, 4], abs=0.1)


def test_a_table_beside_a_borehole_is_used_and_plotted(tmp_path):
    path = ags(tmp_path, [("BH1", 0, 8, "Grey CLAY")], cone_at=600)
    report = ground_workbook(path, "BH1", Given(None, 0, 16), table(tmp_path))
    charts = next(sheet for sheet in report.sheets if sheet.name == "Depth plots").charts
    assert [chart.x.title for chart in charts[-4:]] == ["qt (kPa)", "fs (kPa)", "u2 (kPa)", "Ic"]


def test_a_cone_with_no_unit_is_refused(tmp_path):
    with pytest.raises(claycalc.InputError, match=r"B1.*qc \(MPa\) or qc \(kPa\)"):
        claycalc.ground_model(table(tmp_path, "Depth (m),qc,fs (kPa),u2 (kPa)"))


@pytest.mark.slow
def test_real_cones_against_the_specimens_beside_them(real_data):
    """The figures of docs/reference/ground-model.md."""
    site = read_site(real_data / "ags/e52a4379-cones-ags3.ags")
    holes = {hole.name: hole for hole in site.holes}
    pairs = {"DPN17/01": "DPN17", "DPN19/01": "DPN19", "DPN43/01": "DPN43C", "DPN45/01A": "DPN45A"}
    ratios = []
    for hole, cone in ((holes[each] for each in pair) for pair in pairs.items()):
        column = appraise(site, hole, Given(50)).column
        stresses = column.overburden
        for layer in column.layers:
            for each in getattr(layer.weighed.get("preconsolidation"), "estimates", ()):
                if each.test and each.bed is layer.bed:
                    top, middle = each.depth - hole.height_above(cone), each.depth + 0.25
                    (band,) = in_bands(cone.cone, top, top + 0.5)
                    read = Normalised(band, stresses.stress(middle), stresses.pore_pressure(middle))
                    by_test = each.value - layer.stress + read.effective_stress
                    ratios.append(read.preconsolidation / by_test)
    assert len(ratios) == 8
    assert [min(ratios), median(ratios), max(ratios)] == pytest.approx([2.3, 3.6, 4.8], abs=0.1)


def written(tmp_path, header, row, depths=DEPTHS):
    rows = (",".join(map(str, row(z, *reading(z)))) for z in depths)
    (tmp_path / "CPT1.csv").write_text("\n".join([header, *rows, "Refusal at 12 m"]), "utf-8")
    return tmp_path / "CPT1.csv"


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Depth,qc,fs,u\nm,kPa,kPa,ft", lambda z, qc, fs, u: (z, qc, fs, u / 9.81 / 0.3048)),
        (
            "Depth (m),Cone (kPa),Rf (%),In situ pore pressure (kPa),u2 (kPa)",
            lambda z, qc, fs, u: (z, qc, 100 * fs / qc, 0, u),
        ),
        (
            "Cone area ratio,0.6\nDepth (m),qc (kPa),fs (kPa),u2 (kPa)",
            lambda z, qc, fs, u: (z, qc - 0.2 * u, fs, u),
        ),
    ],
)
def test_other_contractors_tables(tmp_path, header, row):
    (hole,) = read_site(written(tmp_path, header, row)).holes
    assert hole.cone[49] == pytest.approx((5, 380, 10, 199.05))


@pytest.mark.parametrize("names", ["SCPG SCPT RES PWP2", "CPTG CPTT QC U2"])
def test_each_push_has_its_own_area_ratio(tmp_path, names):
    pushes, group, qc, u2 = names.split()
    lines = [f"GROUP,{pushes}", f"HEADING,LOCA_ID,{pushes}_TESN,{pushes}_CAR"]
    lines += ["DATA,C1,A,0.75", "DATA,C1,B,0.5", "", f"GROUP,{group}"]
    lines += [f"HEADING,LOCA_ID,{pushes}_TESN,{group}_DPTH,{group}_{qc},{group}_{u2}"]
    lines += [
        "UNIT,,,m,MN/m2,kN/m2",
        *(f"DATA,C1,{each},0.4,200" for each in ("A,1", "A,2", "B,3")),
    ]
    (tmp_path / "site.ags").write_text("\n".join(lines), "utf-8")
    (hole,) = read_site(tmp_path / "site.ags").holes
    assert [each.resistance for each in hole.cone] == pytest.approx([450, 450, 500])


def test_ground_that_was_drilled_out_is_not_named(tmp_path):
    def row(z, qc, fs, u):
        return z, 0 if z < 2 or 4 < z < 7 else qc, fs

    model = claycalc.ground_model(written(tmp_path, "Depth (m),qc (kPa),fs (kPa)", row), **KNOWN)
    unnamed = [each.thickness for each in model.layers if each.name.startswith("Unnamed")]
    assert unnamed == pytest.approx([2, 3])


@pytest.mark.parametrize(("u2", "name"), [(-40, "Stiff clay"), (20, "Sand")])
def test_stiff_clay_under_a_cone_with_no_friction(tmp_path, u2, name):
    path = written(tmp_path, "Depth (m),qc (kPa),u2 (kPa)", lambda z, *_: (z, 1600, u2))
    model = claycalc.ground_model(path, **KNOWN)
    assert [each.name for each in model.layers] == [name]
    assert ("cannot tell this from stiff clay" in " ".join(model.warnings)) == (name == "Sand")


def test_columns_in_another_unit_than_their_headings(tmp_path):
    path = written(tmp_path, "Depth (m),qc (kPa),fs (kPa)", lambda z, qc, fs, u: (z, qc, fs / 1000))
    assert "Check the unit of fs" in " ".join(claycalc.ground_model(path, **KNOWN).notes)
    with pytest.raises(claycalc.InputError, match=r"Depth \(ft\)"):
        read_site(written(tmp_path, "Depth,qc (tsf)", lambda z, qc, *_: (z, qc / 96)))
