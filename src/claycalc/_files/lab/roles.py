"""What a header or a label stands for, and the words that tell one candidate from another."""

import re
from collections.abc import Collection
from functools import lru_cache

from claycalc._labels.headers import Header, split_header
from claycalc._labels.names import spellings_of
from claycalc._labels.units import is_unit_like

BARRED = -100.0  # a candidate with such a weight is something else

MOVEMENT = r"\b(settlements?|displacement|deformation|compression|deflection)\b"

# Patterns for the words of a header, as `split_header` gives them.
QUALIFIERS = {
    "start": (
        r"\b(initial(ly)?|init|original|start(ing)?|beginning|before(?! corr)|pre ?test"
        r"|zero (load|stress|pressure)|as (received|trimmed)|prior|set ?up)\b|\bfrom$"
    ),
    "end": (
        r"\b(final|fin|end|after(?! corr| trim)|post ?test|last|bottom|[ehw] ?f|e(final|end))\b"
        r"|\bto$|\bdismantl"
    ),
    "change": (
        r"\b(delta|change|diff(erence)?|increase|incremental|added|additional|interval"
        r"|d ?(sigma|[pht])|(per|each|this) (load )?(step|stage|increment)|time ?step"
        r"|since (the )?(last|previous)( reading)?)\b"
        r"|^(?!.*\b(end|after|final)\b).*\b(increment|incr?)\b"
        rf"|^(step|stage) (?={MOVEMENT})|{MOVEMENT} (in|during) (the )?(step|stage)"
    ),
    "total": r"\b(total|tot|cumulative|accumulated|cumul|cum|sum|overall)\b",
    "effective": r"\b(effective|eff|prime|esv|svp)\b|veff\b",
    "corrected": (
        r"(?<!not )(?<!non )(?<!un )\b(corrected|net|adjusted|compensated|actual)\b"
        r"|\b(after|with|w) correction|\b(less|minus|excl\w*) \w+|(?<=\w )corr\b|^corr (?=\w)"
    ),
    "uncorrected": (
        r"\b((un|not|non) ?(corr(ected)?|adjusted)|raw|gross|apparent|incl(uding)?"
        r"|(before|without|w o|no) correction)\b"
    ),
    "measured": r"\b(measured|observed|recorded)\b",
    "assumed": r"\b(assumed|nominal|target|planned|estimated)\b",
    "derived": (
        r"\b(calc\w*|computed|fit(ted)?|model(led)?|predicted|theoretical|smooth\w*|norm\w*sed"
        r"|normalized|norm|plot|chart|check|field|1 e|e 1 e0?|e e[0o])\b"
    ),
    "part": r"\b(primary|eop|secondary|creep|immediate|elastic|plastic|[edh] ?(50|90|100))\b",
    "mean": r"\b(average|avg|ave|mean|mid)\b",
    "ring": (
        r"(?<!without )(?<!excluding )(?<!excl )(?<!less )(?<!minus )"
        r"(?<!\bin )(?<!\bin the )\b(ring|cutter|mou?ld)\b"
    ),
    "apparatus": (
        r"\b(stones?|dis[ck]s?|porous|cap|platen|piston|paper|cell|tube|outer|outside|external"
        r"|tin|can|dish|container|tare|tray|pan|glass|plate|trimmings?)\b"
    ),
    # The result of another test, or the same soil in another state
    "foreign": (
        r"\b(max(imum)?|min(imum)?|optimum|proctor|relative|submerged|buoyant|hygroscopic"
        r"|shear|undrained)\b"
    ),
    "vertical": r"\b(vertical|axial|sigma [va])\b",
    "face": r"\bat (the )?(top|base|bottom)\b",
    "water": r"\b(ground ?)?water\b",
    "specimen": r"\b(specimen|sample|soil)\b",
    "in_situ": r"\bin ?situ\b",
    "natural": r"\b(natural|hencky|true|logarithmic)\b",
    "dial": r"\b(dial|gauge|gage|readings?|lvdt)\b",
    "load": r"\b(load|force)\b",
    "range": r"\brange\b",
    "elapsed": r"\belapsed\b",
    "step": r"\b(step|stage)\b",
    "clock": r"\b(clock|day time|of day|timestamp|date)\b",
    "excess": r"\b(excess|delta|ue|du)\b",
}
_QUALIFIER_PATTERNS = {name: re.compile(pattern) for name, pattern in QUALIFIERS.items()}
_SINCE_THE_START = re.compile(r" (from|since|after) (the )?(start|beginning|loading)\b.*")
_PRIME = re.compile(r"(σ|sigma|sig|\b[ps])[\w ]{0,4}['′’ʹ´`]", re.IGNORECASE)

_MOVEMENT = {"corrected": 4, "uncorrected": -4, "total": 1, "end": 0.5, "measured": -0.5}
_MOVEMENT |= {"change": -2, "part": -3, "derived": -6, "start": BARRED, "ring": BARRED}
_AT_THE_START: dict[str, float] = {
    "start": 3,
    "specimen": 1,
    "assumed": -1,
    "end": BARRED,
    "foreign": BARRED,
}
_SIZE = {"ring": -4.5, "apparatus": BARRED, "water": BARRED}
_LOADING = {"effective": 4, "through": 5, "corrected": 2, "total": 1, "vertical": 0.75, "end": 0.5}
_LOADING |= {"assumed": -1, "load": -1.5, "range": -2, "uncorrected": -2, "face": -3}
_LOADING |= {"change": -6, "derived": -6, "mean": -6, "start": BARRED}
_WEIGHTS: dict[str, dict[str, float]] = {
    "stress": _LOADING,
    "void_ratio": _MOVEMENT,
    "height": _MOVEMENT,
    "strain": _MOVEMENT | {"natural": -1},
    "settlement": _MOVEMENT | {"dial": -1, "mean": 2, "specimen": 3, "natural": 3},
    "correction": {"total": 1, "change": -2},
    "time": {"elapsed": 2, "step": 2, "total": -1, "clock": -3, "change": -6, "derived": -6},
    "pore_pressure": {"excess": 2, "mean": -1, "start": BARRED},
    "initial_void_ratio": _AT_THE_START | {"in_situ": -2, "derived": -1, "part": BARRED},
    "initial_height": _AT_THE_START | _SIZE,
    "diameter": _AT_THE_START | _SIZE | {"end": -1},
    "area": _AT_THE_START | _SIZE | {"end": -1},
    "dry_mass": {"ring": -3, "uncorrected": -3, "apparatus": BARRED},
    "wet_mass": _AT_THE_START | {"ring": -5, "uncorrected": -5, "apparatus": BARRED},
    "dry_density": _AT_THE_START,
    "bulk_density": _AT_THE_START | {"water": BARRED},
    "water_content": _AT_THE_START | {"natural": 1, "apparatus": -2},
    "specific_gravity": {"assumed": -1, "water": BARRED},
    "in_situ_stress": {
        "effective": 4,
        **dict.fromkeys(("total", "mean", "water", "foreign"), BARRED),
    },
    "depth": {"specimen": 1, "end": -1, "water": BARRED},
}


@lru_cache(maxsize=4096)
def qualifiers_of(title: str) -> frozenset[str]:
    """The keys of QUALIFIERS that a header's words, or the prime on its symbol, call for."""
    words = " ".join(split_header(title).words)
    since = _SINCE_THE_START.sub("", words)
    found = {name for name, pattern in _QUALIFIER_PATTERNS.items() if pattern.search(since)}
    if _PRIME.search(title):
        found.add("effective")
    if "effective" in found and re.search(r"\b(average|avg|ave)\b", words):
        found.add("through")  # the height of the specimen, as in a test at a constant strain rate
    if "uncorrected" in found:
        found.discard("corrected")
    if re.search(r"initial (and )?final|before (and )?after", words):
        found -= {"start", "end"}  # the label of two values
    return frozenset(found)


def weight_of(role: str, qualifiers: Collection[str]) -> float:
    """How well a candidate with these qualifiers suits a role. A bare name has 0."""
    return sum(weight for name, weight in _WEIGHTS.get(role, {}).items() if name in qualifiers)


def is_barred(weight: float) -> bool:
    """Whether a qualifier rules the candidate out, whatever else speaks for it."""
    return weight < BARRED / 2


def _without_qualifiers(words: str) -> str:
    """The other words of a header."""
    for name, pattern in _QUALIFIER_PATTERNS.items():
        words = pattern.sub(" ", words) if name != "change" else words
    return words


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
# that fits decides. Which of several columns with one role is read is settled by `ranked`.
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
    words = _SINCE_THE_START.sub("", " ".join(header.words))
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
    symbol = "".join(_without_qualifiers(words).split())
    return next(
        (role for role, symbols, _ in _COMPILED if symbol in symbols and role in _MAY_VARY), ""
    )


def _is_movement(header: Header, words: str) -> bool:
    return is_unit_like(header.unit, "mm") or bool(re.search(rf"{MOVEMENT}|\bstrain", words))


def own_words(title: str) -> frozenset[str]:
    """The words of a header that name no quantity and qualify none, such as BH1 in "e BH1"."""
    words = " ".join(split_header(title).words)
    return frozenset(_ORDINARY.sub(" ", _without_qualifiers(words)).split())


def has_unknown_unit(header: Header) -> bool:
    """Whether a header seems to end in a unit, though none that we know."""
    if header.unit:
        return False
    aside = header.names[1:]
    known = all(
        role_of(Header((name,), (name,), None)) not in ("", UNUSED)
        or (name.isalpha() and len(name) > 4)
        or not _without_qualifiers(name).strip()
        for name in aside
    )
    return not known or any(
        word in _UNITS_WE_LACK or word.startswith("divis") for word in header.words[1:]
    )
