"""A surveyor's sheet as tables with one row of headings, and which column holds what."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

from claycalc._files.cells import unit_in
from claycalc._files.readings_dates import is_date
from claycalc._grid import CellValue, Grid, TurnedGrid, cell_text
from claycalc._labels.headers import split_header
from claycalc._labels.units import is_unit_like, known_unit

_HEADER_ROWS = 100
_UNIT_ALONE = re.compile(r"(?i)\W*(?:m|ft)(?!ove).{0,9}")  # such as mOD
_NAME = re.compile(r"(?i)^(?:settlement )?(?:plate|marker|point|rod)(?: (?:no|id|ref)\b\.?)?\W+")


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


_MEASURES = (Role.SETTLEMENT, Role.LEVEL)
_MARKS = "plate rod point marker gauge beacon instrument id no name station ref reference"
_MARKS += " piezometer piezo"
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
_LEVELS = frozenset(_WORDS[Role.LEVEL].split())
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
        return bool(self.words & _LEVELS)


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
            _heading_of(column, value, units[column] if has_units else "")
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


def _heading_of(column: int, text: str, unit_below: str = "") -> Heading:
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
    levels = words & _LEVELS
    if unit is None and (words <= set(_MARKS.split()) or words == {"settlement", "plate"}):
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


def tables_in(grid: Grid) -> Iterator[tuple[Grid, str]]:
    """Each with the name that its title gives to its plate, if any. No cell moves."""
    grid = _turned(grid) or _with_one_header(grid)
    if found := find_headings(grid):
        for block, title in _blocks(grid, *found):
            yield from _side_by_side(block, title)


def _turned(grid: Grid) -> Grid | None:
    """For a row to each plate and a column to each survey."""
    for top, cells in enumerate(grid.rows[:_HEADER_ROWS]):
        dated = [at for at, cell in enumerate(cells) if isinstance(cell, str) and is_date(cell)]
        if len(dated) < 3 or not dated[0] or is_date(cell_text(grid.value(top + 1, dated[0]))):
            continue
        if sum(map(bool, cells[dated[0] : dated[-1] + 1])) > len(dated):
            continue
        titles = [cell for row in grid.rows[: top + 1] for cell in row if isinstance(cell, str)]
        said = [each for text in titles if (each := _heading_of(0, text)).role in _MEASURES]
        said.sort(key=lambda each: each.unit is not None)
        what = "" if not said else " level" if said[-1].is_level else " settlement"
        what += f" ({said[-1].unit})" if said and said[-1].unit else ""
        above: list[CellValue] = [None] * top
        below = range(top + 1, len(grid.rows))
        first = next((at for at in range(dated[0]) if any(grid.value(r, at) for r in below)), 0)
        names = (cell_text(grid.value(row, first)) for row in below)
        rows: list[Sequence[CellValue]] = [[] for _ in range(len(cells))]
        rows[first] = [*above, "Date", *(_named(name, what) for name in names)]
        for at in dated:
            rows[at] = [*above, cells[at], *(grid.value(row, at) for row in below)]
        return TurnedGrid(grid.name, rows, warnings=grid.warnings)
    return None


def _named(name: str, what: str) -> str | None:
    """A row such as "Fill (m)" says for itself what it holds."""
    own = _heading_of(0, name)
    is_plate = own.unit is None and own.role in (Role.UNNAMED, Role.PLATE)
    return name + what * is_plate if name else None


def _with_one_header(grid: Grid) -> Grid:
    """For a row of plates' names, each of which stands over its own Level, Fill and so on."""
    for row, (upper, lower) in enumerate(pairwise(grid.rows[:_HEADER_ROWS])):
        if any(isinstance(cell, float) or is_date(cell_text(cell)) for cell in lower):
            continue
        measured = [
            at
            for at, cell in enumerate(lower)
            if isinstance(cell, str)
            and _heading_of(at, cell).role in _MEASURES
            and not _UNIT_ALONE.fullmatch(cell)
        ]
        if len(measured) < 2 or len({lower[at] for at in measured}) == len(measured):
            continue
        joined: list[CellValue] = []
        name = ""
        for at in range(max(len(upper), len(lower))):
            above, own = (cell_text(grid.value(each, at)) for each in (row, row + 1))
            name = above if own and above else name
            shared = _heading_of(at, own).role in (Role.DATE, Role.TIME)
            joined.append(f"{name} {own}".strip() if own and not shared else own or above or None)
        return replace(grid, rows=[*grid.rows[:row], [], joined, *grid.rows[row + 2 :]])
    return grid


def _blocks(grid: Grid, header: int, headings: list[Heading]) -> Iterator[tuple[Grid, str]]:
    """For one table under another. A header that only repeats on each page has the same title."""
    first = header - (grid.value(header, headings[0].column) != headings[0].text)
    starts = [
        row
        for row in range(first, len(grid.rows))
        if all(grid.value(row, each.column) == each.text for each in headings)
    ]
    titles = [_title(grid, row) for row in starts]
    named = any(each.role is Role.PLATE for each in headings)
    if named or not all(titles) or len(set(titles)) < 2 or re.search(r"(?i)\bpage", titles[-1]):
        yield grid, ""
        return
    for title, (start, end) in zip(titles, pairwise([*starts, len(grid.rows)]), strict=True):
        yield replace(grid, rows=[*[()] * start, *grid.rows[start:end]]), title


def _title(grid: Grid, header: int) -> str:
    """The line of words above a header, and for choice one that names a plate."""
    lines = []
    for cells in reversed(grid.rows[max(header - 6, 0) : header]):
        texts = [text for cell in cells if (text := cell_text(cell))]
        if texts and (is_date(texts[0]) or isinstance(cells[0], float)):
            break
        lines += [" ".join(texts)] * bool(texts)
    return _NAME.sub("", next(filter(_NAME.match, lines), lines[0] if lines else ""))


def _side_by_side(grid: Grid, title: str) -> Iterator[tuple[Grid, str]]:
    """For plates that each have their own column of dates."""
    _, headings = find_headings(grid) or (0, [])
    timed = [each for each in headings if each.role in (Role.DATE, Role.TIME)]
    starts = [each.column for each in timed if each.text == timed[0].text]
    if len(starts) < 2:
        yield grid, title
        return
    # The names of the plates may stand in a column before the dates.
    lead = starts[0] - headings[0].column
    edges = [*(start - lead for start in starts), headings[-1].column + 1]
    for left, right in pairwise(edges):
        rows = [[*[None] * left, *cells[left:right]] for cells in grid.rows]
        yield replace(grid, rows=rows), title
