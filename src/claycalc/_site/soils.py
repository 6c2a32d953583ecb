"""What soil a log describes, what is usual for it, and whether two logs show the same stratum."""

import re
from statistics import geometric_mean
from typing import Literal, NamedTuple

from claycalc._site.records import Stratum

Kind = Literal["clay", "silt", "peat", "sand", "gravel", "rock", "paving", "topsoil", "unknown"]

_FINE = ("clay", "silt", "peat")
_NOUNS: dict[Kind, str] = {
    "clay": "CLAY|MUD|MARL|OOZE|GYTTJA|ORGANIC SOIL"
    "|FINE GRAINED(?= *(?:\\(|$))",  # a cone's word for it
    "silt": "SILT",
    "peat": "PEAT|MUCK|MUSKEG",
    "sand": "SAND",
    "gravel": "GRAVEL|COBBLE|BOULDER(?! CLAY)|HARDCORE|BALLAST",
    "rock": "(?:MUD|SILT|SAND|LIME|CLAY|IRON|DOLO|GRIT)STONE|(?:BED)?ROCK|CHALK|SHALE|COAL|BASALT"
    "|GRANITE|GRANODIORITE|ANDESITE|RHYOLITE|DOLERITE|SCHIST|GNEISS|SLATE|GREYWACKE|CONGLOMERATE"
    "|BRECCIA|TUFF|QUARTZITE",
    "paving": "CONCRETE|TARMAC(?:ADAM)?|ASPHALT|BITMAC|MACADAM",
    "topsoil": "TOPSOIL",
}
# Not \b, since a description that runs over two lines of the file may lose a space.
_NOUN = "|".join(rf"(?<![A-Z])(?P<{kind}>{nouns})S?(?![A-Z])" for kind, nouns in _NOUNS.items())
# AGS legend codes: three for surfacings, and then by their hundreds
_SURFACINGS: dict[str, Kind] = {"101": "topsoil", "103": "paving", "104": "paving"}
_HUNDREDS: dict[str, Kind] = {
    "2": "clay",
    "3": "silt",
    "4": "sand",
    "5": "gravel",
    "6": "peat",
    "7": "gravel",
    "8": "rock",
}
_MADE_LEGENDS = ("102", "105")
_MADE = re.compile(
    r"\bMADE ?GROUND\b|\bFILL\b|^\W*(?i:(?:possible |probable )?(?:made ground|(?:land)?fill))\b"
)
# The group symbols of the Unified Soil Classification, by their first letter
_SYMBOL = re.compile(r"(?:^|\()(C[LIH]|M[LH]|O[LH]|P[Tt]|[SG][WPMC])(?:[-/][A-Z]{2})?(?:\)|$)")
_LETTERS: dict[str, Kind] = {
    "C": "clay",
    "M": "silt",
    "O": "clay",
    "P": "peat",
    "S": "sand",
    "G": "gravel",
}
# Abbreviations, and the grades of American and Canadian logs
_REWORDED = {
    r"\b(?:v\b\.? ?|very-)(?=soft|stiff|loose|dense)": "very ",
    r"\bmed(?:ium|\.)?[ -]?stiff\b": "firm",
    r"\bmed(?:ium|\.)?[ -]?dense\b|\bcompact\b(?!.*\b(?:clay|silt)\b)": "medium dense",
    r"\b(sl|sli|v|med|occ|dk|lt|mod|approx)\.": r"\1 ",
}
# A surfacing, or the name of a formation, that stands before the description of the soil
_SURFACE = re.compile(r"(?i)^\W*(?:\w+ ){1,3}?(?:over|onto|overlying) ")
_TITLE = re.compile(r"[A-Z][A-Z ]+(?:[.:]| [-–]) +(?=\(?[A-Z]?[a-z])")
_FORMATION = re.compile(r"\b(?:FORMATION|MEMBER|GROUP|BEDS|DEPOSITS?|TERRACE)\b")
_SOFT_BEDS = re.compile(
    r"(?i)(?<!thin )\b(?:beds|layers|bands) of "
    r"(?:(?:\w+ ){0,3}peat|(?:very )?soft [\w ]*?(?:clay|silt))\b"
)
_BROKEN = re.compile(r"(?i)rubble|fragment|crushed|broken|matrix")
_BRACKETS = re.compile(r"[\[(]([^\])]*)[\])]")
_LAST_BRACKET = re.compile(_BRACKETS.pattern + r"\W*$")
_DECOMPOSED = re.compile(
    r"decomposed|completely weathered|residual soil|saproli|structureless|destructured"
    r"|weathered to|grade (?:VI?|D[cm]?)\b|extremely weathered"
    r"|\bresidual \w+ soil|putty|rock flour",
    re.IGNORECASE,
)
_SOUND = re.compile(
    r"(?i)\W*(?:moderately weak|(?:(?:moderately|medium|very|extremely) )?strong)\b"
)
# Each grade's usual undrained strength in kPa, towards the soft end of its range, and its usual N
_STRENGTHS = {"very soft": 10, "soft": 20, "firm": 45, "stiff": 100, "very stiff": 200, "hard": 400}
_BLOWS = {"very loose": 3, "loose": 7, "medium dense": 18, "dense": 38, "very dense": 50}
_DENSITIES = tuple(_BLOWS)
_IN_PLACES = re.compile(r"\b(?:locally|occasionally|rarely) (?:very |medium )?\w+")
_CONSISTENCIES = tuple(_STRENGTHS)
# The same grades as ISO 14688 calls them, as in "low to medium strength"
_BY_STRENGTH = ("(?:extremely|very) low", "low", "medium", "high", "very high", "extremely high")
_STRENGTH = re.compile("|".join(f"({each})" for each in _BY_STRENGTH))
_OF_STRENGTH = re.compile(r"\b(?:(?:extremely|very|low|medium|high|to) )+(?:shear )?strength")
# What follows these words describes inclusions, not the soil itself.
_END_OF_NAME = re.compile(r"\.(?!\d)|\b(?:with|containing|recovered)\b", re.IGNORECASE)
_STIFF = _CONSISTENCIES.index("stiff")


class Usual(NamedTuple):
    """What stands in where nothing is known: a usual value, then the least and the greatest."""

    unit_weight: tuple[float, float, float]  # kN/m³
    void_ratio: float = 0.6
    compression_ratio: tuple[float, float, float] = (0.12, 0.05, 0.3)
    pop: tuple[float, float, float] = (25, 0, 200)  # kPa
    cv: float = 2.0  # m²/yr
    youngs_modulus: tuple[float, float, float] = (20, 7, 60)  # MPa


_USUAL: dict[Kind, Usual] = {
    "peat": Usual((11, 10.2, 12.5), 7, (0.42, 0.3, 0.55), (8, 0, 25), 5),
    "sand": Usual((19, 17.5, 20.5)),
    "gravel": Usual((20, 18.5, 21.5), youngs_modulus=(35, 12, 100)),
    "rock": Usual((23, 21, 25)),
    "paving": Usual((23, 22, 24)),
    "topsoil": Usual((17, 15, 19), 1.0),
}
_USUAL_FILL = Usual((18.5, 16.5, 20.5), 0.8, youngs_modulus=(10, 3, 40))
_USUAL_UNGRADED = Usual((18.5, 16, 21), 0.9)
_USUAL_BY_GRADE = (
    Usual((16, 14, 18.5), 1.6, (0.22, 0.1, 0.35)),
    Usual((17, 15, 19.5), 1.2, (0.18, 0.08, 0.32)),
    Usual((19, 17.5, 21), 0.8, (0.12, 0.06, 0.2)),
    Usual((20.5, 19, 22), 0.6, (0.09, 0.05, 0.15)),
)


class Soil(NamedTuple):
    """The principal soil of a stratum."""

    kind: Kind
    made: bool
    formation: str  # in lower case, without its subdivision; empty if the log names none
    consistency: tuple[int, ...]  # from 0 for very soft; several for "soft to firm"
    density: tuple[int, ...] = ()  # from 0 for very loose

    @property
    def is_fine(self) -> bool:
        """Whether it consolidates."""
        return self.kind in _FINE

    @property
    def is_stiff(self) -> bool:
        """Whether the log calls any of it stiff or harder."""
        return max(self.consistency, default=0) >= _STIFF

    @property
    def logged_strength(self) -> float | None:
        """The undrained strength that is usual for its consistency, in kPa."""
        grades = [_STRENGTHS[_CONSISTENCIES[grade]] for grade in self.consistency]
        return geometric_mean(grades) if grades else None

    @property
    def logged_blows(self) -> float | None:
        """The N that is usual for its density."""
        grades = [_BLOWS[_DENSITIES[grade]] for grade in self.density]
        return geometric_mean(grades) if grades else None

    @property
    def usual(self) -> Usual:
        """Values for such a soil."""
        if self.consistency:
            return _USUAL_BY_GRADE[min(self.consistency[0], _STIFF)]
        if self.made and self.kind not in ("peat", "paving"):
            return _USUAL_FILL
        return _USUAL.get(self.kind, _USUAL_UNGRADED)

    @property
    def name(self) -> str:
        """A few words, such as "Soft to firm clay"."""
        if self.made:
            return "Made ground" + ("" if self.kind == "unknown" else f" ({self.kind})")
        if self.kind == "unknown":
            return "Unnamed soil"
        ends = dict.fromkeys(self.consistency[:1] + self.consistency[-1:])
        grade = " to ".join(_CONSISTENCIES[end] for end in ends)
        return f"{grade} {self.kind}".strip().capitalize()


def soil_of(stratum: Stratum) -> Soil:
    """Logs put the principal soil in capitals. Failing that the wording tells, then the legend."""
    description = _reworded(stratum.description)
    text = _BRACKETS.sub(" ", description)
    name = _END_OF_NAME.split(text)[0]
    symbols = (_LETTERS[each[0]] for each in _SYMBOL.findall(description))
    kinds = [*_principal(name), *symbols, *_by_legend(stratum.legend), *_nouns(text)]
    made = stratum.legend in _MADE_LEGENDS or bool(_MADE.search(stratum.description))
    if kinds[:1] == ["paving"] and _BROKEN.search(name):
        kinds, made = [*(k for k in _nouns(name.upper()) if k != "paving"), "gravel"], True
    kind = kinds[0] if kinds else "unknown"
    if kind == "rock":
        kind, name = _rock_as_soil(description) or (kind, name)
    consistency, density = (
        _grades(name, scale) or _grades_apart(description, scale)
        for scale in (_CONSISTENCIES, _DENSITIES)
    )
    if not kinds and consistency and not made:  # as in "very stiff glacial till"
        kind = "clay"
    consistency = (consistency or _by_strength(name)) if kind in ("clay", "silt") else ()
    return Soil(kind, made, _formation(stratum), consistency, density)


def continued(above: Soil, stratum: Stratum) -> Soil | None:
    """The soil of a row such as "As above, but soft"."""
    words = _END_OF_NAME.split(_reworded(stratum.description).lstrip(". "))[0]
    if not re.match(r"(?i)\W*(?:(?:same )?as above|ditto|becom)", words) or _principal(words):
        return None
    consistency = _grades(words, _CONSISTENCIES) if above.kind in ("clay", "silt") else ()
    return above._replace(
        consistency=consistency or above.consistency,
        density=_grades(words, _DENSITIES) or above.density,
    )


def _reworded(description: str) -> str:
    """In the words of BS 5930, and from where the soil itself is described."""
    for pattern, words in _REWORDED.items():
        description = re.sub(pattern, words, description, flags=re.IGNORECASE)
    if lead := _SURFACE.match(description) or _TITLE.match(description):
        rest, named = description[lead.end() :], set(_nouns(lead[0].upper()))
        covers = lead.re is _SURFACE and named <= {"topsoil", "paving"}
        titles = lead.re is _TITLE and (not named or _FORMATION.search(lead[0]))
        if (covers or titles) and _principal(_END_OF_NAME.split(_BRACKETS.sub(" ", rest))[0]):
            return rest
    return description


def legend_conflict(stratum: Stratum, soil: Soil) -> str:
    """A sentence if the legend code and the description disagree on whether it consolidates."""
    for kind in _by_legend(stratum.legend):
        if (kind in _FINE) != soil.is_fine and "rock" not in (kind, soil.kind) and not soil.made:
            return f"Its legend code, {stratum.legend}, is for {kind}; the description is followed."
    return ""


def soft_beds(stratum: Stratum, soil: Soil) -> str:
    """A sentence if a sand or gravel holds beds that would consolidate."""
    found = _SOFT_BEDS.search(stratum.description) if soil.kind in ("sand", "gravel") else None
    advice = "whose consolidation is not counted. If they are thick, give them a layer."
    return f"The log has {found[0].lower()} in it, {advice}" if found else ""


def consistency_for(strength: float) -> str:
    """The word for an undrained strength in kPa, on the scale of BS 5930."""
    return _CONSISTENCIES[sum(strength >= limit for limit in (20, 40, 75, 150, 300))]


def _principal(name: str) -> list[Kind]:
    if capitals := _nouns(name):
        # Of interbedded soils, the one that consolidates matters.
        coarse = capitals[0] in ("sand", "gravel")
        return [kind for kind in capitals if coarse and kind in _FINE] or capitals
    # The first noun, unless it qualifies the next, as in "chalk gravel" or "sand sized ash".
    words = name.upper().partition(" OF ")[0]
    for found in re.finditer(_NOUN, words):
        after = words[found.end() :].lstrip(" -")
        if not (re.match(_NOUN, after) or after.startswith("SIZE")):
            return _nouns(found[0])
    return []


def _rock_as_soil(description: str) -> tuple[Kind, str] | None:
    """Rock that has weathered to a soil is that soil, wherever the description names it."""
    if _SOUND.match(description):
        return None
    decomposed = bool(_DECOMPOSED.search(_IN_PLACES.sub("", description)))
    for part in re.split(r"(?i)[()\[\].:;]|\b(?:as|to an?|composed of|comprising)\b", description):
        name = _END_OF_NAME.split(part)[0]
        soils = [kind for kind in _principal(name) or _nouns(name.upper()) if kind != "rock"]
        if soils and (decomposed or (soils[0] in _FINE and _grades(name, _CONSISTENCIES))):
            # Otherwise it is the filling of a joint, or a band.
            whole = not re.search(r"(?i)\b(?:of|infill\w*|bands?|smear\w*|coat\w*)\b", name)
            if whole:
                return soils[0], name
    return ("unknown", "") if decomposed else None


def _grades(name: str, scale: tuple[str, ...]) -> tuple[int, ...]:
    """Those before the soil's own name, or that it becomes, and not those of a part of it."""
    words = _IN_PLACES.sub("", name.lower())
    noun = re.search(_NOUN, words.upper())
    lead = words[: noun.start()] if noun else words
    pattern = rf"\b(?:{'|'.join(scale)})\b"
    found = re.findall(pattern, lead + " " + words.partition("becoming")[2])
    return tuple(sorted({scale.index(each) for each in found or re.findall(pattern, words)}))


def _grades_apart(description: str, scale: tuple[str, ...]) -> tuple[int, ...]:
    """Those that stand by themselves, as in "(Soft) CLAY" or "CLAY with sand, grey, soft"."""
    grade = f"(?:{'|'.join(scale)})"
    for part in re.split(r"[.,;:()\[\]]", description.lower()):
        if re.fullmatch(rf"{grade}(?:(?: to |[-/]){grade})?", part.strip()):
            return _grades(part, scale)
    return ()


def _by_strength(name: str) -> tuple[int, ...]:
    found = _STRENGTH.finditer(" ".join(_OF_STRENGTH.findall(name.lower())))
    return tuple(sorted({(each.lastindex or 1) - 1 for each in found}))


def _nouns(text: str) -> list[Kind]:
    return [kind for found in re.finditer(_NOUN, text) for kind in _NOUNS if found[kind]]


def _by_legend(code: str) -> list[Kind]:
    kind = _SURFACINGS.get(code) or _HUNDREDS.get(code[:1])
    return [kind] if kind and re.fullmatch(r"\d{3}", code) else []


def _formation(stratum: Stratum) -> str:
    """The geology code, or else a name in brackets at the end of the description."""
    name = stratum.formation
    if not name and (bracket := _LAST_BRACKET.search(stratum.description)):
        words = bracket[1].split()
        # A name has capitals; "(possibly reworked)" and "(up to 20mm)" are remarks.
        if all(not word[0].islower() for word in words) and re.match(r"[A-Z]", bracket[1]):
            name = bracket[1]
    whole = re.split(r" [-–]|[-–] ", name)[0]
    return "" if _MADE.search(name) else " ".join(whole.casefold().split())


def same_stratum(one: Soil, other: Soil) -> bool:
    """Whether a test in `other` can stand for `one`."""
    if one.kind == "unknown" or (one.kind, one.made) != (other.kind, other.made):
        return False
    if one.density and other.density and not set(one.density) & set(other.density):
        return False
    named = bool(one.formation and other.formation)
    if named and one.formation != other.formation:
        return False
    if not (one.consistency and other.consistency):
        return named or one.consistency == other.consistency
    softer_by = other.consistency[0] - one.consistency[-1]
    stiffer_by = one.consistency[0] - other.consistency[-1]
    # Within one formation the next grade will do, except that soft soil never borrows from firmer.
    return stiffer_by <= named and softer_by <= (named and one.is_stiff)
