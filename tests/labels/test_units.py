"""Each factor against NIST SP 811 or a definition, so that none can change unnoticed."""

import itertools

import numpy as np
import pytest

import claycalc
from claycalc._catalogue import QUANTITIES
from claycalc._labels.measures import read_measure
from claycalc._labels.units import SYMBOLS, known_unit

YEAR = 31_557_600
IN_THE_FIRST = {
    "m³": {"yd³": 0.764554858},
    "kPa": {"MPa": 1e3, "GPa": 1e6, "Pa": 1e-3, "bar": 100, "kg/cm²": 98.0665, "t/m²": 9.80665}
    | {"psf": 0.04788026, "ksf": 47.88026, "tsf": 95.76052, "psi": 6.894757, "ksi": 6894.757},
    "s": {"min": 60, "h": 3600, "day": 86400, "week": 604800, "month": 2629800, "yr": YEAR},
    "m": {"cm": 0.01, "mm": 0.001, "µm": 1e-6, "in": 0.0254, "ft": 0.3048, "yd": 0.9144},
    "-": {"%": 0.01, "‰": 0.001},
    "m²/yr": {"m²/month": 12, "m²/day": 365.25, "m²/s": YEAR, "cm²/s": 3155.76, "cm²/min": 52.596}
    | {"mm²/s": 31.5576, "mm²/min": 0.52596, "ft²/yr": 0.09290304, "ft²/month": 1.1148365}
    | {"ft²/day": 33.932835, "in²/day": 0.23564469, "in²/min": 339.32835, "in²/s": 20359.701},
    "m²/MN": {"m²/kN": 1000, "cm²/kg": 10.197162, "ft²/kip": 20.885434, "ft²/ton": 10.442717}
    | {"ft²/lb": 20885.434, "in²/lb": 145.03774},
    "m/s": {"cm/s": 0.01, "mm/s": 0.001, "m/day": 1.1574074e-5, "m/yr": 3.1688088e-8}
    | {"ft/s": 0.3048, "ft/min": 0.00508, "ft/day": 3.5277778e-6, "ft/yr": 9.6585292e-9},
    "m³/yr": {"m³/month": 12, "m³/day": 365.25, "m³/s": YEAR, "cm³/s": 31.5576, "L/s": 31557.6}
    | {"L/min": 525.96, "ft³/yr": 0.02831685, "ft³/month": 0.3398022, "ft³/day": 10.342728}
    | {"gpm": 6.309020e-5 * YEAR},
    "1/s": {"%/min": 1.6666667e-4, "%/h": 2.7777778e-6},
    "kN": {"N": 1e-3, "MN": 1e3, "kgf": 0.00980665, "lbf": 0.004448222, "kip": 4.448222},
    "g": {"kg": 1000},
    "mm²": {"cm²": 100, "m²": 1e6, "in²": 645.16, "ft²": 92903.04},
    "Mg/m³": {"kg/m³": 0.001},
    "kN/m³": {"pcf": 0.1570875, "kcf": 157.0875},
}


@pytest.mark.parametrize("units", SYMBOLS.values(), ids=SYMBOLS)
def test_every_factor(units):
    first, *others = units
    factors = dict(zip(others, claycalc.convert(1, others, first), strict=True))
    assert factors == pytest.approx(IN_THE_FIRST[first], rel=1e-6, abs=0)
    for one, other in itertools.permutations(units, 2):
        assert claycalc.convert(claycalc.convert(3.7, one, other), other, one) == pytest.approx(3.7)


def test_convert_takes_any_spelling_and_a_density_for_a_unit_weight():
    assert claycalc.convert(62.42796, "lb/ft3", "Mg/m3") == pytest.approx(1)
    assert claycalc.convert(2, "t/m3", " KN/M^3") == pytest.approx(19.6133)
    np.testing.assert_allclose(claycalc.convert([1, None], "feet", "m"), [0.3048, np.nan])


@pytest.mark.parametrize(("unit", "words"), [("ft", "same kind"), ("stone", "must be a unit")])
def test_convert_refuses_what_it_cannot_do(unit, words):
    with pytest.raises(claycalc.InputError, match=words):
        claycalc.convert(1, unit, "kPa")


def test_every_quantity_has_a_unit_that_can_be_read():
    assert [each.name for each in QUANTITIES.values() if not known_unit(each.unit or "-")] == []


@pytest.mark.parametrize(
    ("text", "to", "value"),
    [
        ("10 ft", "m", 3.048),
        ("10ft", "m", 3.048),
        ("−2,5 m", "m", -2.5),
        ("1e-7 cm/s", "m/s", 1e-9),
        ("0.5 1/MPa", "m²/MN", 0.5),
        ("18 months", "yr", 1.5),
        ("7 %", "", 0.07),
        ("60%", "%", 60),
        ("4", "m", 4),
    ],
)
def test_a_number_with_its_unit(text, to, value):
    assert read_measure(text, to) == pytest.approx(value, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    "text", ["10 cubits", "10 kPa", "ft", "1,234 ft", "10 ft 6 in", "1e308 yd9"]
)
def test_what_is_no_length(text):
    with pytest.raises(claycalc.InputError):
        read_measure(text, "m")
