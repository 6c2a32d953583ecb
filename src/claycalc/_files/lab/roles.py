"""What a header, or a label beside a number, stands for in a laboratory's table."""

import re
from functools import lru_cache

from claycalc._files.lab.qualifiers import MOVEMENT, QUALIFIERS, SINCE_THE_START, without_qualifiers
from claycalc._labels.headers import Header, split_header
from claycalc._labels.names import spellings_of
from claycalc._labels.units import is_unit_like

MEASURES = ("void_ratio", "height", "strain", "settlement")  # the most direct first
MAIN_ROLES = ("stress", "time", *MEASURES)
# What may change down a table, and the units that we hold it in.
COLUMN_UNITS = {
    "stress": "kPa",
    "void_ratio": "-",
    "height": "mm",
    "strain": "-",
    "settlement": "mm",
    "time": "min",
    "date": "-",
    "pore_pressure": "kPa",
    "correction": "mm",
    "cv": "m²/yr",
    "mv": "m²/MN",
    "increment": "-",
    "test": "-",
}
# Facts about a specimen, likewise.
FACT_UNITS = {
    "initial_void_ratio": "-",
    "initial_height": "mm",
    "initial_reading": "mm",
    "solids_height": "mm",
    "drainage_path": "mm",
    "in_situ_stress": "kPa",
    "preconsolidation": "kPa",
    "back_pressure": "kPa",
    "depth": "m",
    "liquid_limit": "%",
    "plastic_limit": "%",
    "water_content": "%",
    "specific_gravity": "-",
    "dry_density": "Mg/m³",
    "bulk_density": "Mg/m³",
    "dry_mass": "g",
    "wet_mass": "g",
    "ring_mass": "g",
    "diameter": "mm",
    "area": "mm²",
}

UNUSED = "unused"  # understood, and known to be none of the quantities that we read


def _all(*patterns: str) -> str:
    """A pattern for words that hold each of these, in any order."""
    return "^" + "".join(f"(?=.*(?:{pattern}))" for pattern in patterns)


def _none(*patterns: str) -> str:
    return "".join(f"(?!.*(?:{pattern}))" for pattern in patterns)


_START, _MEAN = QUALIFIERS["start"], QUALIFIERS["mean"]
_VOIDS = r"\bvoids? ?ratios?\b|\bindice dei vuoti|\be\b"
_HEIGHT = r"\b(height|thickness|ht)\b"
_STRESS = r"\b(stress(es)?|pressures?|press|load|loading|force|d?sigma\w*|sig ?v?)\b"
_MASS = r"\b(mass|weight|wt)\b"
_DENSITY = r"\bdensity|\bunit weight|\b(rho|gamma)\b"
_DERIVED = (
    r"\b(log|log10|logt|ln|sqrt|root|rate|modulus|coefficient|index|factor|ocr|temperature)\b"
    r"|(?<!void )(?<!voids )\bratio\b"
)
_IN_SITU = (
    r"\bin ?situ.*(stress|pres)|(stress|pres).*\b(in ?situ|depth)|overburden|\bsigma v ?[0o]\b"
)
_YIELD = r"\bpre ?consol|\byield|\bmax\w* past"
_NAMED = "test|sample|specimen|bore ?hole|boring|hole|location|soil"
_STEP = "(increment|incr?|step|stage)"
_CHANGE = r"\b(delta|change|difference|increase|incremental|d)\b"

# Role, its symbols beside the usual `spellings_of` it, and a pattern for its words. The first
# that fits decides. Which of several columns with one role is read is settled by `weighing`.
_RULES = (
    ("cv", "cv50 cv90 cvt50 cvt90", r"^cv\b|\bcoef\w* (of )?consolidation"),
    ("mv", "", r"^mv\b|\bvolume compressibility|\bcoef.* volume change"),
    # Something else at a landmark, as in "void ratio at in-situ stress"
    (
        UNUSED,
        "",
        _all(
            rf"{_IN_SITU}|{_YIELD}|\bsigma [pc]\b|\bliquid limit",
            rf"{_VOIDS}|{_HEIGHT}|{MOVEMENT}|\b(strain|epsilon|pore)\b",
        ),
    ),
    ("correction", "", r"^(cell|oedometer|consolidometer) (deformation|deflection)$"),
    (
        UNUSED,
        "sigmah sigmar q",
        rf"{_DERIVED}|\b(cell|chamber|horizontal|radial|lateral|deviator|seating|swell\w*) ",
    ),
    ("back_pressure", "", r"\bback ?pressure"),
    (
        "pore_pressure",
        "u ub ue du deltau deltaub deltaum ubase uexc uexcess pwp",
        r"\bpore\b|\bpwp\b|\b(base|excess|water) pressure",
    ),
    ("preconsolidation", "sigmapc", _YIELD),
    ("in_situ_stress", "p0 po sv0", _IN_SITU),
    (
        "initial_void_ratio",
        "einitial estart",
        _all(rf"{_START}|in ?situ|natural", _VOIDS) + r"|\b(ratio|specimen|sample) e[0o]$",
    ),
    ("solids_height", "hs 2h0", _all(r"\bsolids?\b", _HEIGHT)),
    ("drainage_path", "hdr hd", r"\bdrainage (path|length|distance|height)"),
    (
        "initial_height",
        "h0 ho hi",
        _all(rf"{_START}|\bring\b|\bh[0o]$", rf"{_HEIGHT}|\bh(\b|[0o]$)") + _none(_CHANGE),
    ),
    ("initial_reading", "", _all(rf"{_START}|\bzero\b", r"\b(dial|gauge|gage|reading)\b")),
    ("liquid_limit", "", r"\bliquid limit"),
    ("plastic_limit", "", r"\bplastic limit"),
    ("water_content", "", r"\b(water|moisture) content"),
    ("specific_gravity", "", r"\bspecific gravity|\bparticle density|\bdensity of (the )?solid"),
    ("dry_density", "rhod gammad", _all(r"\bdry\b", _DENSITY)),
    ("bulk_density", "rho gamma", _DENSITY),
    ("dry_mass", "ms md", _all(r"\b(dry|dried|solids)\b", _MASS)),
    ("wet_mass", "", _all(r"\b(wet|moist|specimen|sample|soil)\b", _MASS) + _none(r"\bwater\b")),
    ("ring_mass", "", _all(QUALIFIERS["ring"], _MASS)),
    ("diameter", "dia", r"\bdiameter\b"),
    ("area", "", r"\barea\b"),
    ("depth", "z", r"\bdepth\b"),
    (
        "correction",
        "corr",
        _all(
            r"\b(correction|compliance|calibration)\b|"
            + _all(r"\b(machine|apparatus|equipment|frame|system|device|rig|paper)\b", MOVEMENT)
        )
        + _none(r"\b(corrected|net|after|with|w|less|minus|excl\w*)\b", QUALIFIERS["uncorrected"]),
    ),
    (
        UNUSED,
        "eoed es",
        rf"{_all(_CHANGE, _VOIDS)}|{_START}|\bvoids$|\bt ?(50|90|100)\b|\bvolume\b|"
        + _all(_MEAN, rf"{_VOIDS}|{_HEIGHT}|strain"),
    ),
    (
        "void_ratio",
        "ef efinal eend ecorr vr void",
        r"\bvoids? ?ratios?\b|\bindice dei vuoti|^(final |(un)?corrected )?e\b(?! ?(oed|s|star)\b)",
    ),
    (
        "strain",
        "epsilon epsilonv epsilona eps epsv ev ea",
        r"\b(strain|epsilon)\b|^delta h h|^(percent )?consolidation$",
    ),
    (
        "time",
        "t dt deltat minutes seconds hours days min sec secs mins interval clock datetime",
        r"\b(time|elapsed|timestamp)\b",
    ),
    ("date", "", r"\bdate\b"),
    (
        "settlement",
        "deltah dh delta s d disp",
        rf"{MOVEMENT}|\b(dial|gauge|gage|lvdt)\b|^reading\b(?! (no|number))|\breadings?$"
        rf"|\b(delta h|dh)\b|{_all(_CHANGE, _HEIGHT)}",
    ),
    ("height", "h hf 2h", _HEIGHT),
    ("increment", "no n", rf"^(load(ing)? )?{_STEP}$|\b({_STEP}|load) (no|nr|number|id)$"),
    ("stress", "p pv sv svp sigv esv to dp deltap effectiveverticalstress", _STRESS),
    ("test", "id name bh", rf"^({_NAMED})( ?(id|no|name|number|ref\w*))?$"),
)
_QUANTITIES = {"in_situ_stress": "initial_stress"}
_COMPILED = [
    (role, spellings_of(_QUANTITIES.get(role, role)) | set(symbols.split()), re.compile(words))
    for role, symbols, words in _RULES
]
# Words that say nothing of which specimen or which variant a header means.
_ORDINARY = re.compile(
    rf"{_VOIDS}|{_HEIGHT}|{_STRESS}|{MOVEMENT}|{_MASS}|{_CHANGE}|\b({_STEP}|strain|epsilon|time"
    r"|vertical|axial|applied|test|conditions?|state|values?|data|properties|measurements"
    r"|of|the|at|in|[hpstv]|[eh][0oi])\b"
)
_DENSITIES = ("dry_density", "bulk_density")
_MAY_VARY = ("stress", "settlement", "height", "strain", "time", "pore_pressure")
_UNITS_WE_LACK = {"kg", "kgf", "g", "kn", "n", "lb", "lbs", "lbf", "ton", "tons", "atm", "div"}


@lru_cache(maxsize=4096)
def role_of(header: Header) -> str:
    """A key of FACT_UNITS or COLUMN_UNITS, or UNUSED; else empty."""
    words = SINCE_THE_START.sub("", " ".join(header.words))
    if is_unit_like(header.unit, "g") and not re.search(_STRESS, words):
        words += " mass"  # as in "Dry soil (g)"
    for role, symbols, pattern in _COMPILED:
        if header.name in symbols or pattern.search(words):
            if role == "void_ratio" and header.unit not in (None, "-"):
                return UNUSED  # E (MPa) is a modulus, and e (%) a strain or a porosity
            if role in _DENSITIES and _is_movement(header, words):
                continue  # ρ is also a settlement, and γ a strain
            if role == "increment" and is_unit_like(header.unit, "kPa"):
                return "stress"
            if role == "settlement" and header.unit == "%":
                return "strain"
            if role == "strain" and is_unit_like(header.unit, "mm"):
                return "settlement"
            return role
    if "rho" in header.words and is_unit_like(header.unit, "mm"):
        return "settlement"
    # A symbol with a qualifier, as in "s_corr"
    symbol = "".join(without_qualifiers(words).split())
    return next(
        (role for role, symbols, _ in _COMPILED if symbol in symbols and role in _MAY_VARY), ""
    )


def _is_movement(header: Header, words: str) -> bool:
    return is_unit_like(header.unit, "mm") or bool(re.search(rf"{MOVEMENT}|\bstrain", words))


def own_words(title: str) -> frozenset[str]:
    """The words of a header that name no quantity and qualify none, such as BH1 in "e BH1"."""
    words = " ".join(split_header(title).words)
    return frozenset(_ORDINARY.sub(" ", without_qualifiers(words)).split())


def has_unknown_unit(header: Header) -> bool:
    """Whether a header seems to end in a unit, though none that we know."""
    if header.unit:
        return False
    aside = header.names[1:]
    known = all(
        role_of(Header((name,), (name,), None)) not in ("", UNUSED)
        or (name.isalpha() and len(name) > 4)
        or not without_qualifiers(name).strip()
        for name in aside
    )
    return not known or any(
        word in _UNITS_WE_LACK or word.startswith("divis") for word in header.words[1:]
    )
