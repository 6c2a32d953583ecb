"""Which column of a table of site readings holds what."""

import re
from enum import Enum, auto
from typing import NamedTuple

from claycalc._files.cells import unit_in
from claycalc._grid import Grid, cell_text
from claycalc._labels.headers import split_header
from claycalc._labels.units import is_unit_like, known_unit

_HEADER_ROWS = 100


class Role(Enum):
    """What a column holds."""

    PLATE = auto()  # or any instrument's name
    DATE = auto()
    TIME = auto()
    FILL = auto()
    FILL_LEVEL = auto()
    SETTLEMENT = auto()
    LEVEL = auto()
    ROD = auto()  # its length
    EXTENSION = auto()  # what was added to it
    PIEZOMETER = auto()
    TIP = auto()  # a piezometer's depth
    OFFSET = auto()
    SECTION = auto()
    REMARK = auto()
    UNNAMED = auto()  # such as SP1: a plate's readings, unless other columns say that they are
    OTHER = auto()


_MARKS = "plate rod point marker gauge beacon instrument id no name station ref reference"
_PIEZOMETER = re.compile(r"(?i)pi[eé]zo|standpipe|(?<![a-z])(pz|vwp?z?|pwp|ppt)(?![a-z])")
_OTHER_INSTRUMENT = re.compile(r"(?i)(?:inc|incl|ext|mex)[ _-]?\d|d[EN]\b(?! \w)")
_AT_FIRST = frozenset(("initial", "original", "baseline", "installation", "installed"))
# The first that has one of a heading's words
_WORDS = {
    Role.REMARK: "remark remarks note notes comment comments",
    Role.OTHER: (
        "rate increment incremental change previous prior last temperature easting northing x y "
        "dx dy horizontal lateral predicted forecast calculated design inclinometer extensometer "
        "rain rainfall benchmark tbm bm"
    ),
    Role.TIP: "tip",
    Role.PIEZOMETER: "pore pressure water head groundwater gwl",
    Role.OFFSET: "offset",
    Role.SECTION: "section chainage",
    Role.DATE: "date datetime timestamp",
    Role.TIME: "time elapsed t day days week weeks month months year years",
    Role.ROD: "length",
    Role.EXTENSION: "extension extensions extended added",
    Role.SETTLEMENT: "settlement settlements displacement movement subsidence deformation s dz",
    Role.FILL: "fill embankment surcharge",
    Role.LEVEL: "level levels elevation elev rl z",
}
# Metres or feet above a datum, or of water
_DATUM = re.compile(
    r"(?i)(?<![a-z])(m|ft) ?[+.]?(?:(a?\.?o\.?d\.?|ahd|[cp]d|a?m?sl|rl|nap|ngf|nh?n|navd ?(?:88)?"
    r"|ngvd ?(?:29)?|above (?:sea level|datum|od))|h[2₂][o0]|of water|wc)(?![a-z])"
)


class Heading(NamedTuple):
    """One column."""

    column: int
    text: str
    role: Role
    unit: str | None
    words: frozenset[str]

    @property
    def is_level(self) -> bool:
        """Whether it is measured from a datum."""
        return bool(self.words & set(_WORDS[Role.LEVEL].split()))


def names_piezometer(text: str) -> bool:
    """Whether a heading or a name is such as "Piezo 1", "PZ3" or "VWP-2"."""
    return bool(_PIEZOMETER.search(text))


def find_headings(grid: Grid) -> tuple[int, list[Heading]] | None:
    """The last row of the header and its columns; None if no row names a time and a reading."""
    found: tuple[int, list[Heading]] | None = None
    for row in range(min(len(grid.rows), _HEADER_ROWS)):
        if found and any(isinstance(value, float) for value in grid.rows[row]):
            break
        below = [cell_text(grid.value(row + 1, at)) for at in range(len(grid.rows[row]))]
        units = [text.strip("()[] ") for text in below]
        units = [text if unit_in(_DATUM.sub(r"\1", text)) else "" for text in units]
        has_units = any(units) and not any(text[:1].isdigit() for text in below)
        headings = [
            heading_of(column, value, units[column] if has_units else "")
            for column, value in enumerate(grid.rows[row])
            if isinstance(value, str)
        ]
        if any(each.words & {"easting", "northing"} for each in headings):
            headings = [_as_coordinate(each) for each in headings]
        roles = {each.role for each in headings}
        timed = roles & {Role.DATE, Role.TIME}
        if timed and roles & {Role.SETTLEMENT, Role.LEVEL}:
            return row + has_units, headings
        if timed and roles & {Role.UNNAMED, Role.PIEZOMETER, Role.FILL_LEVEL}:
            found = row + has_units, headings  # a title block may look like this too
            if has_units:
                break
    return found


def heading_of(column: int, text: str, unit_below: str = "") -> Heading:
    """What a text says that its column holds."""
    whole = f"{text} ({unit_below})" if unit_below else text
    header, datum = split_header(_DATUM.sub(r"\1", whole)), _DATUM.search(whole)
    unit, words = header.unit, set(header.words)
    if datum:
        unit = known_unit(datum[1])
        words.add("level" if datum[2] else "head")
    if re.search(r"\bE[Ll]\b(?! [a-z])", text):  # an American elevation
        words.add("level")
    role = _role(text, words, unit)
    if role is Role.TIME:
        unit = unit or header.unit_among_words("s")
    return Heading(column, text, role, unit, frozenset(words))


def _as_coordinate(heading: Heading) -> Heading:
    """Beside an easting, a height is a level, and not that of a fill."""
    is_level = heading.words == {"height"}
    return heading._replace(role=Role.LEVEL, words=frozenset(["level"])) if is_level else heading


def _role(text: str, words: set[str], unit: str | None) -> Role:
    role = next((role for role, own in _WORDS.items() if words & set(own.split())), Role.UNNAMED)
    levels = words & set(_WORDS[Role.LEVEL].split())
    marks = {*_MARKS.split(), "piezometer", "piezo"}
    if unit is None and (words <= marks or words == {"settlement", "plate"}):
        return Role.PLATE
    if role is Role.DATE and words & _AT_FIRST:
        return Role.OTHER
    if role in (Role.SETTLEMENT, Role.LEVEL, Role.UNNAMED):
        if _OTHER_INSTRUMENT.match(text) or (words & _AT_FIRST and not words & {"since", "from"}):
            return Role.OTHER
        if names_piezometer(text) or (role is Role.UNNAMED and is_unit_like(unit, "kPa")):
            return Role.PIEZOMETER
        if levels:  # "Settlement plate level" is a level
            return Role.FILL_LEVEL if words & {"ground", "surface"} else Role.LEVEL
    if role is Role.UNNAMED and words & {"height", "thickness"}:
        role = Role.ROD if words & {"rod", "pipe", "riser"} else Role.FILL
    if words & set(_WORDS[Role.FILL].split()) and role in (Role.PIEZOMETER, Role.EXTENSION):
        return Role.OTHER  # the weight of a fill, or a lift, is not its height
    if role is Role.EXTENSION and words & {"total", "cumulative"}:
        role = Role.ROD
    if role is Role.TIP and levels:
        return Role.OTHER
    lengths = (Role.FILL, Role.UNNAMED, Role.ROD, Role.EXTENSION, Role.TIP, Role.OFFSET)
    if role in lengths and not (unit is None or is_unit_like(unit, "m")):
        return Role.OTHER
    return Role.FILL_LEVEL if role is Role.FILL and levels else role
