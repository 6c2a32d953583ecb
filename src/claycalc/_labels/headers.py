"""What a column's header says: a name and perhaps a unit."""

import re
import unicodedata
from dataclasses import dataclass

from claycalc._labels.languages import in_english
from claycalc._labels.units import is_unit_like, known_unit

_SPELT_OUT = str.maketrans(
    {"σ": " sigma ", "ε": " epsilon ", "δ": " delta ", "∆": " delta ", "γ": " gamma "}
    | {"ρ": " rho ", "α": " alpha ", "λ": " lambda ", "κ": " kappa ", "ν": " nu "}
    | {"√": " sqrt ", "*": " star ", "#": " no "}
)
_PARTS = re.compile(r"[()\[\]{},;:\n]")
# Without brackets these may be subscripts, as in G_s and e_min.
_ALSO_SUBSCRIPTS = {"s", "m", "h", "d", "g", "n", "min", "in"}
_LONGEST = 200


@dataclass(frozen=True)
class Header:
    """A header taken apart. "Liquid limit, wL (%)" has the names "liquidlimit" and "wl"."""

    names: tuple[str, ...]  # each part between commas and brackets: lower-case letters and digits
    words: tuple[str, ...]  # the words of all the names
    unit: str | None  # as `units.known_unit` spells it

    @property
    def name(self) -> str:
        """The first name, or nothing."""
        return self.names[0] if self.names else ""

    def unit_among_words(self, like: str) -> str | None:
        """The first word that is a unit of a kind, as in "Minutes elapsed" and "MPa applied"."""
        return next((known_unit(word) for word in self.words if is_unit_like(word, like)), None)


def split_header(text: str, *, bare_unit: bool = True) -> Header:
    """Take apart a header such as "Liquid limit (%)", "wL [%]", "ll_pct" or "σ'v, kPa".

    Case, accents, primes, spaces and underscores do not count; Greek letters are spelt out.
    Without `bare_unit`, a unit counts only in brackets or after a comma.
    """
    english = in_english(unicodedata.normalize("NFKC", text[:_LONGEST]))
    parts = [part.strip() for part in _PARTS.split(english)]
    unit = None
    named = []
    for position, part in enumerate(parts):
        found = known_unit(part.removeprefix("in ")) if position else None
        # "Height, H (mm)": the last unit counts.
        unit = found or unit
        if not found and _words(part):
            named.append(part)
    for position, part in enumerate(named):
        if unit is None and bare_unit:
            named[position], unit = _without_suffix(part)
    words = [_words(part) for part in named]
    return Header(
        tuple("".join(part) for part in words), tuple(w for part in words for w in part), unit
    )


def _without_suffix(part: str) -> tuple[str, str | None]:
    """Split "stress_kPa", "stress in kN/m2", "time/s", "LL%", "StressMPa" or "cv_m2_yr"."""
    for gap in re.finditer(r"[ _/-]+|(?=%|kPa)|(?<=[a-z]{3})(?=[A-Z]\w)", part):
        name, suffix = part[: gap.start()], part[gap.end() :]
        unit = known_unit(re.sub(r"_(per_)?", "/", suffix))
        subscript = suffix.lower() in _ALSO_SUBSCRIPTS and len(name) < 3 and name != "t"
        if unit and _words(name) and not subscript:
            return re.sub(r"(?i)[ _]in$", "", name), unit
    if part.startswith("%"):
        return part, "%"
    return part, None


def _words(part: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", part).casefold().translate(_SPELT_OUT)
    bare = "".join(c for c in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(c))
    return re.findall(r"[^\W_ʹʼ]+", bare)
