"""The names that engineers give to quantities, in headings and in lists of inputs."""

import difflib
import functools
from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple, Protocol

from claycalc._labels.headers import split_header
from claycalc._labels.units import convertible

# Beside each quantity's own argument name; as `split_header` reduces them.
_SOIL_PROPERTIES = {
    "liquid_limit": "ll wl liqlimit llplll",
    "plastic_limit": "pl wp llplpl",
    "plasticity_index": "pi ip plasticindex llplpi",
    "shrinkage_limit": "sl ws",
    "liquidity_index": "li il",
    "water_content": (
        "w w0 wo wi wn wnat wc mc nmc moisture moisturecontent initialw initialwatercontent "
        "initialmoisturecontent naturalw naturalwatercontent naturalmoisturecontent lnmcmc"
    ),
    "slurry_water_content": "wslurry slurryw reconstitutionw",
    "slurry_void_ratio": "eslurry slurrye",
    "specific_gravity": "gs g sg particledensity rhos specificgravityofsolids lpdnpden",
    "initial_void_ratio": "e0 eo ei insituvoidratio naturalvoidratio voidratioe0",
    "void_ratio": "e voidsratio",
    "mineral": "claymineral chiefclaymineral mineralogy",
    "undrained_strength": "su cu undrainedshearstrength",
    "stress": "sigma sigmav effectivestress verticalstress verticaleffectivestress pressure",
    "initial_stress": "s0 sigma0 sigmav0 sigmavo insitustress overburden",
    "final_stress": "sf sigmaf sigmavf",
    "preconsolidation": "sp sigmap sigmac pc preconsolidationstress preconsolidationpressure",
    "permeability": "k hydraulicconductivity",
    "cc": "compressionindex measuredcc ccmeasured",
    "cs": "cr swellingindex swellindex recompressionindex",
    "void_ratio_100": "e100 estar100 e100star",
    "cc_star": "intrinsiccompressionindex",
    "n": "n1kpa nat1kpa",
    "cc1": "",
    "cc2": "",
    "cc3": "",
    "stress2": "sigma2 startcc2 startofcc2",
    "stress3": "sigma3 startcc3 startofcc3",
    "mv": "",
    "cv": "",
}
# These mean something only in a table that is known to take them.
_GROUND_AND_LOADS = {
    "unit_weight": "bulkunitweight bulkdensity gammasat",
    "line": "ivline",
    "x": "centrex centerx pointx easting",
    "y": "centrey centery pointy northing",
    "ramp_time": "ramp",
    "end": "removedat",
    "drainage": "drainedfaces",
    "spread": "stressdistribution",
    "creep_start": "creepstartsat",
    "permeability_ratio": "smearpermeabilityratio",
    "creep": "creepmethod",
    "history_measured": "sigmapwasmeasured",
    "piezometric_start": "piezometriclevelschangeat",
    "drain_start": "drainsinstalledat",
    "drain_discharge_capacity": "dischargecapacity",
    "drain_vacuum": "vacuum",
    "drain_vacuum_start": "vacuumappliedat vacuumstart",
    "drain_vacuum_end": "vacuumreleasedat vacuumend",
    "drain_membrane": "membrane",
    "drain_zone_width": "zonewidth",
    "drain_zone_length": "zonelength",
    "drain_zone_x": "zonex zonecentrex zonecenterx",
    "drain_zone_y": "zoney zonecentrey zonecentery",
    "drain_zone_points": "zonepoints",
    "points": "outline",
}
_SPELLINGS = _SOIL_PROPERTIES | _GROUND_AND_LOADS


class Described(Hashable, Protocol):
    """What the catalogue knows of a quantity."""

    @property
    def symbol(self) -> str: ...
    @property
    def meaning(self) -> str: ...
    @property
    def unit(self) -> str: ...


# The names that a table takes. Free text, and yes or no, have no description.
Choices = Mapping[str, Described | None]


class Meaning(NamedTuple):
    """The name that a heading stands for, and the unit that it states."""

    name: str
    unit: str | None


def spellings_of(name: str) -> set[str]:
    """The ways of writing a quantity's name, as `split_header` reduces them."""
    return {name.replace("_", ""), *_SPELLINGS.get(name, "").split()}


@functools.lru_cache(maxsize=4096)
def quantity_named(heading: str) -> str | None:
    """The soil property that a heading such as "wL [%]" or "Liquid limit (cone)" means, or None."""
    meaning = meaning_of(heading, dict.fromkeys(_SOIL_PROPERTIES), remarks=True)
    return meaning.name if meaning else None


def meaning_of(heading: str, choices: Choices, *, remarks: bool = False) -> Meaning | None:
    """The one of the choices that a heading means, by its name, its symbol or both.

    A heading whose parts mean different things, such as "Void ratio (LL)", means none. So does
    one with a part that means nothing, unless it may hold `remarks`, as "LL (cone)" does.
    """
    if heading in choices:
        return Meaning(heading, None)
    by_symbol = [name for name, each in choices.items() if each and each.symbol == heading]
    if len(heading) == len(by_symbol) == 1:  # E is not e
        return Meaning(by_symbol[0], None)
    # "Thickness H" ends in a symbol, and "Thickness ft" in a unit.
    for header in (split_header(heading, bare_unit=False), split_header(heading)):
        known = tuple(part for part in header.names if _best([part], header.unit, choices))
        name = _best(known if remarks else header.names, header.unit, choices)
        if name is None:
            continue
        quantity = choices[name]
        # In "stress (atm)" the remark is a unit that is not known.
        if known == header.names or header.unit or not quantity or quantity.unit in ("", "%"):
            return Meaning(name, header.unit)
    return None


def advice_on(heading: str, choices: Choices) -> str | None:
    """For a heading that means nothing, the slip that it may be.

    A suggestion carries its meaning, since a name that only looks alike would change the answer.
    """
    header = split_header(heading)
    known = {each: name for name in choices for each in sorted(_written(name, choices[name]))}
    for near in difflib.get_close_matches(header.name, known, n=1, cutoff=0.8):
        name, quantity = known[near], choices[known[near]]
        if near == header.name:
            unit = f", and give it in {quantity.unit}" if quantity and quantity.unit else ""
            return f"if it is {name}, head it with that name alone{unit}."
        return f"did you mean {name}?" + (f" That is: {quantity.meaning}." if quantity else "")
    return None


def _best(parts: Sequence[str], unit: str | None, choices: Choices) -> str | None:
    """Of several, one whose unit suits comes first, and then a usual spelling before a symbol."""
    ranks = {}
    for name, quantity in choices.items():
        written = _written(name, quantity)
        # Where a table takes only one void ratio, that is the initial one.
        if name == "void_ratio" and "initial_void_ratio" not in choices:
            written |= spellings_of("initial_void_ratio")
        elif name == "initial_void_ratio" and written.intersection(parts):
            written |= spellings_of("void_ratio")
        if parts and all(_spells(part, written) for part in parts):
            suits = not (unit and quantity) or convertible(unit, quantity.unit or "-")
            ranks[name] = (suits, parts[0] in spellings_of(name))
    best = [name for name, rank in ranks.items() if rank == max(ranks.values())]
    return best[0] if len(best) == 1 else None


def _spells(part: str, written: frozenset[str]) -> bool:
    """One spelling, or a name and then its symbol, as in "Liquid limit wL"."""
    return part in written or any(
        part.startswith(first) and part[len(first) :] in written - {first}
        for first in written
        if len(first) > 4
    )


@functools.cache
def _written(name: str, quantity: Described | None) -> frozenset[str]:
    described = (quantity.symbol, quantity.meaning) if quantity else ()
    reduced = ("".join(split_header(each, bare_unit=False).names) for each in described)
    return frozenset({*spellings_of(name), *reduced})
