"""The methods that give a whole compression line from index tests, and the labels they go by."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from claycalc._catalogue import Formula, Quantity, Values
from claycalc._catalogue.native import formula_of
from claycalc._formulas import cc_from_limits, icl, ncl, network  # noqa: F401 (they are named here)
from claycalc._formulas.index import e_l


class LineMethod(NamedTuple):
    """One choice that sets every parameter of a line."""

    key: str
    label: str  # as the pages print it; short, as a cell's list holds 255 characters
    model: str  # the soil model that follows it: "ncl" or "icl"
    parts: Mapping[str, Formula]  # by the field of a layer that each gives, in the order of use
    curve: Formula | None = None  # the whole line as one function of stress, if there is one

    @property
    def spellings(self) -> list[str]:
        """What else it is called on a page, in the manual, or by its functions."""
        formulas = (*self.parts.values(), *filter(None, [self.curve]))
        names = [self.key, f"{self.model}_{self.key}", *(each.name for each in formulas)]
        return [*names, *_ALSO.get(self.key, ())]


def _scaled_by_e_l(line: Formula) -> dict[str, Formula]:
    """N and Cc of a straight line e = eL·(a − b·log σ′). They keep the line's name and range."""
    at_1, at_10 = (float(line.body(stress, 100, 1)) for stress in (1, 10))

    def part(returns: str, factor: float) -> Formula:
        def body(liquid_limit: Values, specific_gravity: Values) -> Values:
            return factor * e_l(liquid_limit, specific_gravity)

        body.__name__ = line.name
        made = Formula(body, line.topic, returns, line.source, "", {}, {})
        made.set_rules((), [each for each in line.published_range if "stress" not in each.names])
        made.soil, made.native, made.needs_one_of = line.soil, True, ()
        return made

    return {"n": part("n", at_1), "cc": part("cc", round(at_1 - at_10, 9))}


def _straight(key: str, label: str) -> LineMethod:
    line = formula_of(f"ncl_{key}")
    return LineMethod(key, label, "ncl", _scaled_by_e_l(line), line)


def _intrinsic(key: str, label: str, curve: Callable[..., Values] | None = None) -> LineMethod:
    parts = {"void_ratio_100": formula_of(f"e100_{key}"), "cc": formula_of(f"cc_star_{key}")}
    return LineMethod(key, label, "icl", parts, curve and formula_of(curve))


_METHODS = (
    LineMethod(
        "al_badran_2022",
        "Al-Badran 2022",
        "ncl",
        {
            "cc" if name == "cc1" else name: formula_of(part)
            for name, part in ncl.AL_BADRAN_PARAMETERS.items()
        },
        formula_of(ncl.ncl_al_badran_2022),
    ),
    LineMethod(
        "al_badran_2022_gs",
        "Al-Badran with Gs",
        "ncl",
        {"n": formula_of("ncl_n_al_badran_2022_gs"), "cc": formula_of("ncl_cc1_al_badran_2022_gs")},
    ),
    LineMethod(
        "nath_dedalal_2004",
        "Nath and DeDalal",
        "ncl",
        {"cc": formula_of("cc_nath_dedalal_2004"), "n": formula_of("ncl_n_nath_dedalal_2004")},
        formula_of(ncl.ncl_nath_dedalal_2004),
    ),
    _straight("nagaraj_murthy_1983", "Nagaraj 1983"),
    _straight("nagaraj_murthy_1986", "Nagaraj 1986"),
    _straight("sharma_bora", "Sharma and Bora"),
    _straight("habibbeygi_2017", "Habibbeygi 2017"),
    _intrinsic("burland_1990", "Burland 1990", icl.icl_burland_1990),
    _intrinsic("yin_miao_2013", "Yin and Miao"),
    _intrinsic("zeng_2015_linear", "Zeng linear"),
    _intrinsic("zeng_2015", "Zeng 2015"),
    *(_intrinsic(f"habibbeygi_2018_model{number}", f"Model {number}") for number in range(1, 5)),
    _intrinsic("habibbeygi_2019_ann", "Neural network"),
)
_ALSO = {
    "al_badran_2022": ("Al-Badran", "Al-Badran (2022)"),
    "burland_1990": ("Burland", "Burland's ICL"),
    "zeng_2015_linear": ("Zeng et al. (2015) linear",),
    "zeng_2015": ("Zeng et al. (2015)",),
    **{f"habibbeygi_2018_model{n}": (f"Habibbeygi (2018) Model {n}",) for n in range(1, 5)},
}
LINE_METHODS = {each.label: each for each in _METHODS}
USUAL = {"ncl": LINE_METHODS["Al-Badran 2022"], "icl": LINE_METHODS["Burland 1990"]}


def _synonyms() -> dict[str, str]:
    """A source's citation stands for the first of its methods, unless it has numbered models."""
    found = {text: each.label for each in _METHODS for text in each.spellings}
    for each in _METHODS:
        source, model = each.parts["cc"].source.label, each.label.startswith("Model")
        found.setdefault(f"{source}, {each.label}" if model else source, each.label)
    return found


METHOD = Quantity(
    "method",
    "method",
    "",
    "Method that gives the whole NCL or ICL from the index tests",
    USUAL["ncl"].label,
    options=tuple(LINE_METHODS),
    synonyms=tuple(_synonyms().items()),
)


def line_method(text: str | None) -> LineMethod | None:
    """The method that a text names in any of its spellings, or None."""
    label = METHOD.option((text or "").strip().casefold().removeprefix("clay_"))
    return None if label is None else LINE_METHODS[label]


def on_straight_line(n: Values, cc: Values, stress: Values) -> Values:
    """The void ratio of a method that gives only N and Cc."""
    return n - cc * np.log10(stress)


def near_the_jump(liquid_limit: Values) -> Values:
    """Whether a small error in LL could move a soil to Al-Badran's other set of equations."""
    return abs(liquid_limit - ncl.UPPER_GROUP) <= 5
