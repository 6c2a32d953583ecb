"""The units that engineers and laboratories use, and conversion between them."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from claycalc._constants import SECONDS_PER_YEAR
from claycalc._errors import InputError

_GRAVITY = 9.80665  # m/s², by the definition of the kilogram-force
_FOOT = 0.3048
_POUND_FORCE = 0.45359237 * _GRAVITY / 1000  # kN
_PSF = _POUND_FORCE / _FOOT**2
_DAY = 86400.0
_MONTH = SECONDS_PER_YEAR / 12
_US_GALLON = 231 * (_FOOT / 12) ** 3  # m³

# Kind of quantity -> "symbol and its other spellings" -> size.
_SIZES: dict[str, dict[str, float]] = {
    "stress": {
        "kPa kN/m2 kNm-2 kNm2 kilopascal kilopascals": 1,
        "MPa MN/m2 N/mm2 MNm-2 megapascal megapascals": 1000,
        "GPa GN/m2 kN/mm2": 1e6,
        "Pa N/m2 pascal pascals": 0.001,
        "bar daN/cm2": 100,
        "kg/cm² kgf/cm2 kp/cm2 ksc kgcm2 kgfcm2": 10 * _GRAVITY,
        "t/m² tf/m2 tonne/m2": _GRAVITY,
        "psf lb/ft2 lbf/ft2 lbs/ft2 pounds/ft2": _PSF,
        "ksf kip/ft2 kips/ft2": 1000 * _PSF,
        "tsf ton/ft2 tons/ft2 t/ft2 tonf/ft2": 2000 * _PSF,
        "psi lb/in2 lbf/in2": 144 * _PSF,
        "ksi kip/in2 kips/in2": 144_000 * _PSF,
    },
    "time": {
        "s sec secs second seconds": 1,
        "min mins minute minutes": 60,
        "h hr hrs hour hours": 3600,
        "day d days": _DAY,
        "week weeks wk": 7 * _DAY,
        "month months mo": _MONTH,
        "yr yrs year years": SECONDS_PER_YEAR,
    },
    "length": {
        "m metre metres meter meters mbgl": 1,
        "cm": 0.01,
        "mm millimetres millimeters": 0.001,
        "µm um micron microns": 1e-6,
        "in inch inches": _FOOT / 12,
        "ft feet": _FOOT,
        "yd yard yards": 3 * _FOOT,
    },
    "volume": {"m³": 1, "yd³": (3 * _FOOT) ** 3},
    "ratio": {
        "- fraction decimal mm/mm in/in m/m": 1,
        "% pct percent": 0.01,
        "‰ mm/m permille": 0.001,
    },
    "cv": {
        "m²/yr m2/year m2/years m2/y m2/a m2yr-1": 1,
        "m²/month m2/mo": 12,
        "m²/day m2/d": SECONDS_PER_YEAR / _DAY,
        "m²/s m2/sec": SECONDS_PER_YEAR,
        "cm²/s cm2/sec": 1e-4 * SECONDS_PER_YEAR,
        "cm²/min": 1e-4 * SECONDS_PER_YEAR / 60,
        "mm²/s mm2/sec": 1e-6 * SECONDS_PER_YEAR,
        "mm²/min": 1e-6 * SECONDS_PER_YEAR / 60,
        "ft²/yr ft2/year": _FOOT**2,
        "ft²/month ft2/mo": 12 * _FOOT**2,
        "ft²/day ft2/d": _FOOT**2 * SECONDS_PER_YEAR / _DAY,
        "in²/day in2/d": (_FOOT / 12) ** 2 * SECONDS_PER_YEAR / _DAY,
        "in²/min": (_FOOT / 12) ** 2 * SECONDS_PER_YEAR / 60,
        "in²/s in2/sec": (_FOOT / 12) ** 2 * SECONDS_PER_YEAR,
    },
    "mv": {
        "m²/MN 1/MPa MPa-1 m2MN-1": 1,
        "m²/kN 1/kPa kPa-1": 1000,
        "cm²/kg cm2/kgf": 100 / _GRAVITY,
        "ft²/kip 1/ksf": 1 / _PSF,
        "ft²/ton 1/tsf": 0.5 / _PSF,
        "ft²/lb ft2/lbf 1/psf": 1000 / _PSF,
        "in²/lb in2/lbf 1/psi": 1000 / (144 * _PSF),
    },
    "permeability": {
        "m/s m/sec ms-1": 1,
        "cm/s cm/sec": 0.01,
        "mm/s": 0.001,
        "m/day m/d": 1 / _DAY,
        "m/yr m/year": 1 / SECONDS_PER_YEAR,
        "ft/s ft/sec": _FOOT,
        "ft/min": _FOOT / 60,
        "ft/day ft/d": _FOOT / _DAY,
        "ft/yr ft/year": _FOOT / SECONDS_PER_YEAR,
    },
    "discharge": {
        "m³/yr m3/year m3/a": 1,
        "m³/month": 12,
        "m³/day m3/d": SECONDS_PER_YEAR / _DAY,
        "m³/s m3/sec": SECONDS_PER_YEAR,
        "cm³/s cm3/sec ml/s": 1e-6 * SECONDS_PER_YEAR,
        "L/s": 1e-3 * SECONDS_PER_YEAR,
        "L/min": 1e-3 * SECONDS_PER_YEAR / 60,
        "ft³/yr ft3/year": _FOOT**3,
        "ft³/month": 12 * _FOOT**3,
        "ft³/day ft3/d": _FOOT**3 * SECONDS_PER_YEAR / _DAY,
        "gpm USgal/min": _US_GALLON * SECONDS_PER_YEAR / 60,
    },
    "strain rate": {"1/s s-1": 1, "%/min": 0.01 / 60, "%/h %/hr": 0.01 / 3600},
    "force": {
        "kN": 1,
        "N newton newtons": 0.001,
        "MN": 1000,
        "kgf": _GRAVITY / 1000,
        "lbf": _POUND_FORCE,
        "kip kips": 1000 * _POUND_FORCE,
    },
    "mass": {"g gram grams": 1, "kg": 1000},
    "area": {"mm²": 1, "cm²": 100, "m²": 1e6, "in²": 25.4**2, "ft²": 304.8**2},
    "density": {"Mg/m³ g/cm3 t/m3 g/cc Mgm-3": 1, "kg/m³": 0.001},
    "unit weight": {
        "kN/m³": 1,
        "pcf lb/ft3 lbf/ft3 lbs/ft3": _PSF / _FOOT,
        "kcf kip/ft3": 1000 * _PSF / _FOOT,
    },
}
# Engineers give either for the other.
_BY_GRAVITY = {("density", "unit weight"): _GRAVITY, ("unit weight", "density"): 1 / _GRAVITY}
SYMBOLS = {kind: [each.split()[0] for each in sizes] for kind, sizes in _SIZES.items()}


class _Unit(NamedTuple):
    symbol: str
    kind: str
    size: float


@lru_cache(maxsize=1024)
def _key(text: str) -> str:
    folded = unicodedata.normalize("NFKC", text).casefold().replace(" per ", "/")
    folded = re.sub(r"sq(?:uare)?[ .]*(\w+)", r"\g<1>2", folded.replace("foot", "ft"))
    return re.sub(r"[\s^.·*]", "", re.sub(r"[−–—]", "-", folded))


_UNITS = {
    _key(spelling): _Unit(spellings.split()[0], kind, size)
    for kind, sizes in _SIZES.items()
    for spellings, size in sizes.items()
    for spelling in spellings.split()
}


def known_unit(text: str) -> str | None:
    """The usual symbol for a unit in any spelling ("kN/m2" is "kPa"); None if it is no unit."""
    unit = _UNITS.get(_key(text))
    return unit.symbol if unit else None


def is_unit_like(unit: str | None, other: str) -> bool:
    """Whether `unit` is known, and measures the same kind of quantity as `other`."""
    given = _UNITS.get(_key(unit or ""))
    return given is not None and given.kind == _UNITS[_key(other)].kind


def convertible(unit: str, to: str) -> bool:
    """Whether `unit_factor` has an answer."""
    return _factor(unit, to) is not None


def unit_factor(unit: str, to: str) -> float:
    """What to multiply a value in `unit` by to have it in `to`."""
    factor = _factor(unit, to)
    if factor is not None:
        return factor
    if _key(to) not in _UNITS:
        raise InputError(f'"{unit}" cannot be converted. Give the value in {to}.')
    kind = _UNITS[_key(to)].kind
    raise InputError(f'"{unit}" is not a unit of {kind}. Use one of {", ".join(SYMBOLS[kind])}.')


def _factor(unit: str, to: str) -> float | None:
    given, wanted = _UNITS.get(_key(unit)), _UNITS.get(_key(to))
    if given is None or wanted is None:
        return None
    between = 1.0 if given.kind == wanted.kind else _BY_GRAVITY.get((given.kind, wanted.kind))
    return between and between * given.size / wanted.size
