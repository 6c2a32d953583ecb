"""What AGS says beside the curve: e0, creep, condition, index tests, and data left unread."""

import random
from math import log10

import openpyxl
import pytest

from claycalc._errors import InputError
from claycalc._files.lab.ags_samples import index_tests_in
from claycalc._files.public import read_lab_file
from tests.files.samples import AGS3, KEYS, ags4, ags4_group, curve, read

KEY = ["BH1", "3.00", "7", "U", "1"]
STRESSES = [25, 50, 100, 200, 400, 100]
ENDS = ["0.790", "0.781", "0.760", "0.701", "0.640", "0.655"]


def group(name, *rows, units=None):
    headings = list(
        dict.fromkeys(heading for row in rows for heading in row if heading not in KEYS)
    )
    data = [
        [
            *(row.get(k, own) for k, own in zip(KEYS, KEY, strict=True)),
            *(row.get(h, "") for h in headings),
        ]
        for row in rows
    ]
    given = ["", "m", "", "", "", *((units or {"INCF": "kPa"}).get(h, "") for h in headings)]
    return ags4_group(name, [*KEYS, *(f"{name}_{h}" for h in headings)], given, data)


def cons(units=None, **columns):
    columns = {"INCF": STRESSES, "INCE": ENDS} | columns
    rows = (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
    return group("CONS", *({"INCN": n} | row for n, row in enumerate(rows, 1)), units=units)


def only(text, **options):
    (test,) = read(text, **options).tests
    return test


@pytest.mark.parametrize(
    "general",
    [
        group("CONG", {"DDEN": "1.50", "PDEN": "2.70#"}),
        group("CONG", {"BDEN": "1.92", "MCI": "28", "PDEN": "2.70"}),
        group("CONG", {"DDEN": "1.50", "PDEN": "#2.65"}) + group("LPDN", {"PDEN": "2.70"}),
        group("CONG", {"DDEN": "1500", "PDEN": "2.7"}, units={"DDEN": "kg/m3"}),
        group("CONG", {"DDEN": "1.50", "MCI": "28", "SATR": "94.5"}),
        group("CONG", {"IVR": "0.655", "DDEN": "1.50", "PDEN": "2.70"}),
    ],
)
def test_the_initial_void_ratio_from_the_densities(general):
    test = only(general + cons())
    assert test.initial_void_ratio == pytest.approx(0.8, abs=0.001)
    assert "It is 0.800 from the" in test.warnings[-1]


def test_a_column_of_starts_that_repeats_the_ends():
    test = only(group("CONG", {"IVR": "0.800"}) + cons(IVR=ENDS))
    assert test.initial_void_ratio == 0.8
    assert test.warnings[0].startswith("CONS_IVR repeats CONS_INCE")


def test_a_specimen_that_swells_first_and_ends_where_it_began():
    assert only(cons(IVR=["0.655", *ENDS[:-1]])).initial_void_ratio == 0.655


def test_densities_that_do_not_fit_the_curve():
    assert (
        "does not fit" in only(group("CONG", {"DDEN": "1.7", "PDEN": "2.7"}) + cons()).warnings[1]
    )


def stiff_clay(seed):
    """Stresses, exact void ratios from e0, and mv to two figures."""
    rng = random.Random(seed)
    e0, cc, knee = round(rng.uniform(0.4, 0.9), 2), rng.uniform(0.06, 0.2), rng.uniform(80, 200)
    stresses = [25, 50, 100, 200, 400, 800, 200]
    exact = [
        e0 - cc / 6 * log10(s / 12) - cc * 5 / 6 * max(log10(s / knee), 0) for s in stresses[:-1]
    ]
    exact.append(exact[-1] + cc / 6 * log10(4))
    steps = zip([0, *stresses], stresses, [e0, *exact], exact, strict=False)
    mv = [f"{abs(1000 * (a - b) / (1 + a) / (to - start)):.2g}" for start, to, a, b in steps]
    return e0, stresses, exact, mv


@pytest.mark.parametrize("seed", range(20))
def test_rebuilt_increments_are_far_finer_than_rounded_ones(seed):
    e0, stresses, exact, mv = stiff_clay(seed)
    text = group("CONG", {"IVR": e0}) + cons(
        INCF=stresses, INCE=[f"{e:.2f}" for e in exact], INMV=mv
    )
    assert [e for _, e in curve(only(text))] == pytest.approx(exact, abs=0.002)
    as_printed = only(text, use={"void_ratio": "CONS_INCE"})
    assert [e for _, e in curve(as_printed)] == [round(e, 2) for e in exact]


def test_an_mv_that_contradicts_the_void_ratios_is_not_used():
    _, stresses, exact, mv = stiff_clay(0)
    test = only(
        cons(INCF=stresses, INCE=[f"{e:.2f}" for e in exact], INMV=[2 * float(m) for m in mv])
    )
    assert [e for _, e in curve(test)] == [round(e, 2) for e in exact]
    assert "does not agree" in test.warnings[0]


def test_void_ratios_rounded_to_one_are_not_taken_for_data():
    e0, stresses, exact, mv = stiff_clay(1)
    increments = cons(INCF=stresses, INCE="1111111", IVR="1111111", INMV=mv)
    rebuilt = curve(only(group("CONG", {"IVR": e0}) + increments))
    assert [e for _, e in rebuilt] == pytest.approx(exact, abs=0.003)
    assert "initial void ratio and each increment's mv" in read(increments).failures[0].reason


@pytest.mark.parametrize(
    ("given", "unit", "strain"), [("0.0012", "", 0.0012), ("0.12", "%", 0.0012), ("0.12", "", None)]
)
def test_creep_is_a_strain_per_cycle(given, unit, strain):
    test = only(cons(INSC=[given] * 6, units={"INCF": "kPa", "INSC": unit}))
    assert test.increments[3].c_alpha_strain == strain
    assert bool(test.warnings) == (strain is None)


@pytest.mark.parametrize(
    ("general", "remoulded"),
    [
        ({"COND": "Undisturbed and saturated"}, False),
        ({"COND": "REMOULDED"}, True),
        ({"COND": "Disturbed"}, True),
        ({"REM": "Recompacted with the 2.5 kg rammer"}, True),
        ({"REM": "Gravel removed"}, False),
    ],
)
def test_the_condition_of_the_specimen(general, remoulded):
    test = only(group("CONG", general) + cons())
    assert test.remoulded == bool(test.warnings) == remoulded


def test_origins_and_overruling():
    test = only(ags4())
    assert dict(test.origins)["cv"] == "CONS_CVLG"
    assert "CONS_CVRT" in test.unused
    chosen = only(ags4(), use={"cv": "cons_cvrt", "liquid_limit": "none"})
    assert (chosen.increments[0].cv, chosen.index.liquid_limit) == (2.4, None)
    with pytest.raises(InputError, match='no column or cell "CONS_CV"'):
        read(ags4(), use={"cv": "CONS_CV"})


def test_groups_of_a_laboratorys_own_are_named():
    headings = ["DICT_TYPE", "DICT_GRP", "DICT_DESC"]
    defined = [
        ["GROUP", "XLAB", "Constant rate of strain"],
        ["GROUP", "XTRI", "Triaxial consolidation"],
    ]
    others = ags4_group("DICT", headings, [""] * 3, defined)
    others += "".join(group(name, {"VAL": 1}) for name in ("XLAB", "XTRI", "CRST", "GRAT"))
    assert read(cons() + others).warnings[0].startswith("Not read: XLAB, CRST,")
    with pytest.raises(InputError, match="XLAB, CRST"):
        read(others)


def test_a_workbook_with_a_plain_sheet_beside_ags_headings(tmp_path):
    book = openpyxl.Workbook()
    for row in [
        ["Sample", "CONS_INCF", "CONS_INCE"],
        ["A", 50, 0.9],
        [None, 100, 0.8],
        ["B", 50, 0.7],
        ["Total", 200, 2.4],
    ]:
        book.active.append(row)
    sheet = book.create_sheet("CRS")
    for row in [["Stress (kPa)", "e"], [50, 0.9], [100, 0.8]]:
        sheet.append(row)
    book.save(tmp_path / "lab.xlsx")
    lab = read_lab_file(tmp_path / "lab.xlsx")
    assert [test.name for test in lab.tests] == ["A", "B"]
    assert "the oedometer data in CRS" in lab.warnings[-1]


def test_index_tests():
    text = group(
        "LLPL",
        {"LL": 60, "PL": 25},
        {"SPEC_REF": "2", "LL": 48, "PL": 36, "STAB": 4, "STYP": "Lime"},
        {"SAMP_TOP": "1.00", "LL": 30, "PL": "NP"},
        {"SAMP_TOP": "5.00", "PL": 20, "PI": 22, "STAB": 0, "STYP": "Lime"},
    ) + group(
        "LNMC",
        {"MC": 31},
        {"MC": 45, "METH": "BS 1377"},
        {"SAMP_TOP": "5.00", "MC": 12, "ISNT": "N"},
        {"SAMP_TOP": "6.00", "MC": 22},
    )
    samples, warnings = index_tests_in(text.encode(), "site.ags")
    assert [
        (s.depth, s.liquid_limit, s.plastic_limit, s.non_plastic, s.water_content) for s in samples
    ] == [
        (1, 30, None, True, None),
        (3, 60, 25, False, 45),
        (5, 42, 20, False, None),
        (6, None, None, False, 22),
    ]
    assert "(45, 31)" in warnings[0]
    assert "BH1 3.00 m (4 % Lime), BH1 5.00 m (not a natural" in warnings[1]


def test_index_tests_of_ags3_and_of_other_files():
    (sample,) = index_tests_in(AGS3.encode(), "site.ags").samples
    assert (sample.location, sample.liquid_limit, sample.non_plastic) == ("BH1", 41, True)
    assert index_tests_in(b"Soil,LL\nA,60", "soils.csv") is None


@pytest.mark.parametrize(
    "general",
    [
        {"DDEN": "1.50", "PDEN": "2.70 (assumed)"},
        {"DDEN": "1.50", "PDEN": "2.70", "IVR": "1"},
        {"MCI": "28", "PDEN": "2.70", "SATR": "94.5"},
    ],
)
def test_e0_from_untidy_general_rows(general):
    test = only(group("CONG", general) + cons())
    assert test.initial_void_ratio == pytest.approx(2.7 / 1.5 - 1, abs=0.001)


@pytest.mark.parametrize(("stabiliser", "limit"), [("Lime", None), ("4% lime", None), ("N/A", 60)])
def test_a_stabiliser_in_words(stabiliser, limit):
    test = only(cons() + group("LLPL", {"LL": "60", "PL": "25", "STAB": stabiliser}))
    assert test.index.liquid_limit == limit


def test_creep_in_percent_is_left_out_even_where_it_could_be_a_fraction():
    test = only(group("CONG", {"IVR": "0.800"}) + cons(INSC=[0.01, 0.012, 0.1, 0.3, 0.3, ""]))
    assert {row.c_alpha_strain for row in test.increments} == {None}


def test_the_void_ratio_at_the_end_of_loading_is_no_e0():
    rows = cons(INCF=[0, *STRESSES], INCE=["0.800", *ENDS])
    assert only(group("CONG", {"IVR": "0.640"}) + rows).initial_void_ratio == 0.8


def test_a_stated_e0_comes_before_increments_with_one_decimal():
    ends = ["0.8", "0.8", "0.8", "0.7", "0.6", "0.7"]
    rows = cons(INCE=ends, IVR=["0.8", *ends[:-1]])
    assert only(group("CONG", {"IVR": "0.83"}) + rows).initial_void_ratio == 0.83
