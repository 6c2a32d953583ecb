"""Fill the curves or the Correlations template from a table of soils or an AGS file."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from claycalc._catalogue import QUANTITIES
from claycalc._catalogue.coerce import to_option
from claycalc._correlations.samples import LIMITS_ROUNDING
from claycalc._errors import InputError
from claycalc._files.cells import is_blank, is_comment, number_in, unit_in
from claycalc._files.grids import grids_of
from claycalc._files.lab.ags_samples import LIMITS, IndexResults, index_tests_in
from claycalc._files.lab.contents import listed
from claycalc._files.source import read_bytes
from claycalc._forms.form import Contents, Field, Placed, Rows
from claycalc._grid import CellValue, Grid, cell_text, column_letters, printable
from claycalc._jobs.correlations.job import JOBS as CORRELATIONS
from claycalc._jobs.curves.job import BOTH_CURVES
from claycalc._jobs.job import Job, Report
from claycalc._labels.headers import split_header
from claycalc._labels.languages import in_english
from claycalc._labels.names import quantity_named
from claycalc._progress import Progress, silent

# The water content at which a clay is reconstituted; `water_content` is that in the ground.
MIXED_AT = "reconstituted_water_content"
# What may name a row, in order of preference
NAMES = {
    "sample": "soil soils name sample specimen material clay id label",
    "hole": "borehole boring bore hole bh location loca pit trial exploratory test",
    "description": "description no nr number",
}
_NAME_ENDINGS = {"name", "id", "no", "nr", "number", "ref", "reference", "label", "hole", "pit"}
_RECONSTITUTED = re.compile(r"(?i)(\b(at|of|when)\W+)?\b(reconst|remou?ld|mix|slurry)[a-z]*")
# Of another state of the soil, as in "Water content (optimum)" and "LL (oven dried)"
_OTHER_STATE = {"final", "after", "optimum", "oven", "lime", "cement", "treated", "hygroscopic"}
_NATURAL = {"natural", "wn", "wnat", "nmc", "situ", "insitu", "field", "lnmc", "moisture"}
_OF_THE_SOIL = (*LIMITS, "water_content")
_HEADER_ROWS = 200
_NON_PLASTIC = re.compile(r"(?i)n[\s./-]*(p|v|pl?|l)\.?|(non|not)[\s-]*(plastic|viscous)")
_NOT_TESTED = re.compile(
    r"(?i)n[\s./]*[dtr]\.?|not (tested|determined|measured|possible|obtainable)|insufficient\D*"
)
_LEAST_MIXING_RATIO = 0.65  # of w to LL; no published ICL was mixed drier


class Heading(NamedTuple):
    """A column that was recognised."""

    column: int
    text: str
    unit: str | None


def _header_row(grid: Grid, wanted: Collection[str]) -> int | None:
    """The row that names the most columns, one of the `wanted` properties among them."""
    best, most = None, 0
    for row, values in enumerate(grid.rows[:_HEADER_ROWS]):
        names = [quantity_named(value) for value in values if isinstance(value, str)]
        if set(names) & set(wanted) and (count := len(names) + sum(map(bool, names))) > most:
            best, most = row, count
    return best


def headings(grid: Grid, row: int, keys: Collection[str]) -> dict[str, Heading]:
    """The columns that hold any of these properties, a depth, or one of `NAMES`."""
    found: dict[str, Heading] = {}
    labels: list[tuple[str, int, Heading]] = []
    for column, text in enumerate(grid.rows[row]):
        if not isinstance(text, str):
            continue
        heading, key = Heading(column, text.strip(), split_header(text).unit), _property(text)
        if key is None:
            labels += [(*label, heading) for label in _labels(text)]
        elif key in keys:
            if key in found:
                letters = (column_letters(each) for each in (found[key].column, column))
                raise InputError(
                    f"{grid.name}: columns {' and '.join(letters)}, {found[key].text!r} and "
                    f"{heading.text!r}, give the same property. Rename one."
                )
            found[key] = heading
    # Alone, N is more likely a blow count or a porosity than the void ratio at 1 kPa.
    if "n" in found and "cc1" not in found and split_header(found["n"].text).name == "n":
        del found["n"]
    return {key: heading for key, _, heading in sorted(labels, reverse=True)} | found


def _with_units(grid: Grid, row: int, found: dict[str, Heading]) -> dict[str, Heading] | None:
    """The headings with the units of this row, or None if it is no row of units."""
    units = {key: unit_in(grid.value(row, each.column)) for key, each in found.items()}
    if "%" not in units.values():
        return None
    return {
        key: each if units[key] in (None, "-") else each._replace(unit=units[key])
        for key, each in found.items()
    }


def _says_initial(heading: Heading) -> bool:
    """True for "Initial w" or w0, which papers use for reconstitution and laboratories do not."""
    words = set(split_header(heading.text).words)
    return bool(words & {"initial", "w0", "wo", "wi"}) and not words & _NATURAL


def _property(text: str) -> str | None:
    if _RECONSTITUTED.search(text):
        return MIXED_AT if quantity_named(_RECONSTITUTED.sub("", text)) == "water_content" else None
    name, words = quantity_named(text), split_header(text).words
    return None if name in _OF_THE_SOIL and _OTHER_STATE.intersection(words) else name


def _labels(text: str) -> Iterator[tuple[str, int]]:
    """The way in which a column may name a row, with its rank among others of that way."""
    header = split_header(text)
    if "depth" in header.words or header.name in ("samptop", "sampletop"):
        yield "depth", 0
    elif header.words and _NAME_ENDINGS.issuperset(header.words[1:]):
        for key, words in NAMES.items():
            if header.words[0] in words.split():
                yield key, words.split().index(header.words[0])


@dataclass
class SoilSample:
    """One row. `values` holds what was filled in, by key."""

    name: str
    place: str
    values: dict[str, Placed] = field(default_factory=dict)
    non_plastic: bool = False

    def number(self, key: str) -> float | None:
        """A numeric property, if it is given."""
        return float(self.values[key].value or 0) if key in self.values else None


def _table_samples(
    grid: Grid, header: int, fields: Mapping[str, Field]
) -> tuple[list[SoilSample], dict[str, Heading]]:
    """The rows under a header, and the columns that were read."""
    found = headings(grid, header, fields)
    rows = [
        row
        for row in range(header + 1, len(grid.rows))
        if _is_of_the_table(grid, row, header, found)
    ]
    if rows and (with_row := _with_units(grid, rows[0], found)):
        found, rows = with_row, rows[1:]
    names, naming = _names(grid, rows, found)
    read = {key: each for key, each in found.items() if key in fields}
    samples = [
        _sample(grid, row, name, {fields[key]: each for key, each in read.items()})
        for row, name in zip(rows, names, strict=True)
    ]
    if MIXED_AT in fields and MIXED_AT not in read and _is_mixing_water(samples, read):
        read[MIXED_AT] = read.pop("water_content")
        for values in (each.values for each in samples if "water_content" in each.values):
            values[MIXED_AT] = values.pop("water_content")
    return samples, naming | read


def _is_of_the_table(grid: Grid, row: int, header: int, found: Mapping[str, Heading]) -> bool:
    """Not a blank row, a comment, or the header over again. "#1" may be a name."""
    cells = [grid.value(row, each.column) for each in found.values()]
    if all(map(is_blank, cells)) or grid.rows[row] == grid.rows[header]:
        return False
    if is_comment(grid.rows[row]):
        named = any(key in NAMES and each.column == 0 for key, each in found.items())
        return named and any(isinstance(cell, float) for cell in cells)
    return True


def ags_samples(results: IndexResults, file: str) -> list[SoilSample]:
    """The index tests, with each value's place as its sample."""
    samples = []
    for each in results.samples:
        place = f"{file}, sample {each.name}"
        values = {key: getattr(each, key) for key in (*_OF_THE_SOIL, "specific_gravity")}
        given = {key: Placed(value, place) for key, value in values.items() if value is not None}
        samples.append(SoilSample(each.name, place, given, each.non_plastic))
    return samples


def _sample(grid: Grid, row: int, name: str, columns: Mapping[Field, Heading]) -> SoilSample:
    sample = SoilSample(name, grid.place(row, min(each.column for each in columns.values())))
    for wanted, (column, _, unit) in columns.items():
        raw, place = grid.value(row, column), grid.place(row, column)
        if wanted.key in LIMITS and _is_non_plastic(wanted.key, raw):
            sample.non_plastic = True
        elif not (is_blank(raw) or _NOT_TESTED.fullmatch(cell_text(raw).strip())):
            try:
                value = _value(raw, wanted, unit, (row, column) in grid.percent_cells)
            except InputError as error:
                raise InputError(f"{place} ({wanted.label}): {error}") from None
            sample.values[wanted.key] = Placed(value, place)
    return sample


def _value(raw: CellValue, wanted: Field, unit: str | None, percent: bool) -> float | str | None:
    quantity = wanted.quantity
    if quantity.options:
        return to_option(cell_text(raw), quantity, wanted.label)
    number = number_in(raw, quantity.unit_beside(unit) or "-", unit, percent)
    if number is not None and (fault := quantity.fault(number)):
        raise InputError(f"{number:.10g} {fault}.")
    return number


def _is_non_plastic(key: str, value: CellValue) -> bool:
    """Some logs put 0 for a limit that could not be found."""
    text = in_english(cell_text(value)).strip()
    return bool(_NON_PLASTIC.fullmatch(text)) or (text == "0" and key != "plasticity_index")


def _is_mixing_water(samples: Sequence[SoilSample], read: Mapping[str, Heading]) -> bool:
    """An "initial" water content is that of reconstitution, unless it is too dry to be."""
    if "water_content" not in read or not _says_initial(read["water_content"]):
        return False
    pairs = ((each.number("water_content"), each.number("liquid_limit")) for each in samples)
    ratios = [w / ll for w, ll in pairs if w and ll]
    return 2 * sum(ratio >= _LEAST_MIXING_RATIO for ratio in ratios) > len(ratios)


def _names(
    grid: Grid, rows: Sequence[int], found: Mapping[str, Heading]
) -> tuple[list[str], dict[str, Heading]]:
    """A name for each row, from the fewest columns that tell the rows apart."""

    def names_by(keys: Sequence[str]) -> list[str]:
        return [" ".join(filter(None, (text(row, key) for key in keys))) for row in rows]

    def text(row: int, key: str) -> str:
        typed = " ".join(printable(cell_text(grid.value(row, found[key].column))).split())[:80]
        return f"{typed} {found[key].unit or ''}".strip() if key == "depth" and typed else typed

    sample, hole, description = ([key] if key in found else [] for key in NAMES)
    depth = ["depth"] if "depth" in found else []
    choices = [sample, hole + sample, hole + sample + depth] if sample else [hole + depth]
    if not sample + hole:
        choices = [description or depth, description + depth]
    keys = next((each for each in choices if len(set(names_by(each))) == len(rows)), choices[-1])
    names = names_by(keys)
    counts = Counter(name.casefold() for name in names)
    for at, (name, row) in enumerate(zip(names, rows, strict=True)):
        if not name or counts[name.casefold()] > 1:
            names[at] = f"{name} (row {row + 1})" if name else f"Row {row + 1}"
    return names, {key: found[key] for key in keys}


class Destination(NamedTuple):
    """A template that takes a table of soils."""

    job: Job
    table: str
    water: str  # which water content it means
    needs: tuple[str, ...]  # a row must have one of these

    @property
    def rows(self) -> Rows:
        """Its table."""
        blocks = (each for each in self.job.form.blocks() if isinstance(each, Rows))
        return next(each for each in blocks if each.key == self.table)

    @property
    def fields(self) -> dict[str, Field]:
        """Its columns of properties, by the key that a table gives them."""
        own = (each for each in self.rows.fields if each.key != "name")
        return {self.water if each.key == "water_content" else each.key: each for each in own}


CURVES = Destination(BOTH_CURVES, "soils", MIXED_AT, ("liquid_limit",))
SAMPLES = Destination(
    CORRELATIONS[0], "samples", "water_content", (*LIMITS, "water_content", "initial_void_ratio")
)


def workbook_from(path: Path, into: Destination = CURVES, progress: Progress = silent) -> Report:
    """A whole new workbook from a table of soils or an AGS file."""
    contents, notes = contents_from(path, into)
    report = into.job.workbook(contents, progress)
    return replace(report, notes=notes + report.notes)


def contents_from(path: Path, into: Destination) -> tuple[Contents, list[str]]:
    """The template's inputs, and notes on how the file was understood."""
    content = read_bytes(path)
    results = index_tests_in(content, path.name)
    if results is None:
        return contents_of(grids_of(content, path.name), into)
    # Moisture contents alone are taken every metre or so, and say little of a clay.
    samples = [each for each in ags_samples(results, path.name) if _has_limits(each)]
    if not samples:
        raise InputError(f"{path.name} holds no liquid or plastic limits.")
    notes = [f"Read the samples of {path.name} that have Atterberg limits.", *results.warnings]
    return _contents(samples, into, path.name, notes, refuse=False)


def contents_of(grids: Sequence[Grid], into: Destination) -> tuple[Contents, list[str]]:
    """As `contents_from`, for a table."""
    wanted = {*LIMITS, *into.needs}
    tables = [(grid, row) for grid in grids if (row := _header_row(grid, wanted)) is not None]
    if not tables:
        raise _no_limits(grids[0])
    grid, header = tables[0]
    fields = {key: Field(key, QUANTITIES[key].symbol, QUANTITIES[key]) for key in _OF_THE_SOIL}
    fields |= {key: replace(each, key=key) for key, each in into.fields.items()}
    samples, read = _table_samples(grid, header, fields)
    if not (read.keys() & into.needs or read.keys() >= set(LIMITS[1:])):
        raise _no_limits(grid)
    notes = [*grid.warnings, *_column_notes(grid.rows[header], read, fields, into)]
    if others := [each.name for each, _ in tables[1:]]:
        notes.append(f"Only {grid.name} was read, not {', '.join(others)}.")
    return _contents(samples, into, grid.name, notes, refuse=True)


def _column_notes(
    header: Sequence[CellValue],
    read: Mapping[str, Heading],
    fields: Mapping[str, Field],
    into: Destination,
) -> Iterator[str]:
    """Which column gave each property, and which were not used."""
    used = {key: each for key, each in read.items() if key != "water_content" or into.water == key}
    labels = {key: each.label for key, each in fields.items()}
    labels[MIXED_AT] = "the w of reconstitution"
    parts = [f"{labels[key]} from {each.text!r}" for key, each in used.items() if key in fields]
    if names := [repr(each.text) for key, each in used.items() if key not in fields]:
        parts.insert(0, f"the names from {' and '.join(names)}")
    yield f"Read {', '.join(parts)}."
    taken = {each.column for each in used.values()}
    unused = [cell_text(text) for at, text in enumerate(header) if at not in taken]
    if any(map(str.strip, unused)):
        yield f"Columns not used: {', '.join(filter(str.strip, unused))}."
    if "water_content" in read and into.water not in read:
        yield (
            f"{read['water_content'].text!r} is taken as the natural water content, which the ICL "
            "does not use. If the clay was reconstituted at it, head it 'Reconstitution w'."
        )


def _no_limits(grid: Grid) -> InputError:
    return InputError(
        f"{grid.name}: no column of liquid limits was found. "
        'Head one "LL" or "Liquid limit (%)", or start from a template (claycalc new). '
        "For a laboratory's file of oedometer tests, use claycalc oedometer."
    )


def _has_limits(sample: SoilSample) -> bool:
    return sample.non_plastic or bool(sample.values.keys() & set(LIMITS))


def _contents(
    samples: Sequence[SoilSample], into: Destination, source: str, notes: list[str], *, refuse: bool
) -> tuple[Contents, list[str]]:
    """With `refuse`, limits that disagree stop the run, as the user can correct the table."""
    kept: list[SoilSample] = []
    aside: dict[str, list[str]] = {}
    for sample in samples:
        reason = "the soil is non-plastic" if sample.non_plastic else ""
        if not reason and (fault := _add_third_limit(sample)):
            if refuse:
                raise InputError(f"{fault.place}: {fault.value}.")
            reason = str(fault.value)
        if not reason and not sample.values.keys() & into.needs:
            reason = f"there is no {' or '.join(QUANTITIES[key].symbol for key in into.needs)}"
        if reason:
            aside.setdefault(reason, []).append(sample.name)
        else:
            kept.append(sample)
    notes += [f"Set aside, as {reason}: {listed(names, 12)}." for reason, names in aside.items()]
    if not 0 < len(kept) <= into.rows.at_most:
        problem = f"{source} has {len(kept)} soils; a workbook takes 1 to {into.rows.at_most}."
        raise InputError(" ".join([problem, *notes[len(notes) - len(aside) :]]))
    fields = into.fields
    rows = [
        {"name": Placed(each.name, each.place)}
        | {fields[key].key: value for key, value in each.values.items() if key in fields}
        for each in kept
    ]
    return {into.table: rows, "source_notes": [{"note": note} for note in notes]}, notes


def _add_third_limit(sample: SoilSample) -> Placed | None:
    """Fill in LL or PL from the other two. If the limits disagree, say how and where."""
    ll, pl, pi = (sample.number(key) for key in LIMITS)
    problem = ""
    if ll and pl and pl > ll:
        key, problem = "plastic_limit", f"PL = {pl:g} cannot exceed the liquid limit"
    elif ll and pi and pi > ll:
        key, problem = "plasticity_index", f"PI = {pi:g} cannot exceed the liquid limit"
    elif ll and pl and pi and abs(ll - pl - pi) > _rounding(ll):
        key, problem = "plasticity_index", f"PI = {pi:g} is not LL − PL, which is {ll - pl:g}"
    if problem:
        return Placed(problem, sample.values[key].place)
    if ll and pl:
        sample.values.pop("plasticity_index", None)  # it may have been rounded
    elif pi is not None and (ll or pl):
        key, value = ("plastic_limit", ll - pi) if ll else ("liquid_limit", (pl or 0) + pi)
        sample.values[key] = Placed(round(value, 9), sample.place)
    return None


def _rounding(liquid_limit: float) -> float:
    """Limits above 100 are often given to two figures."""
    return LIMITS_ROUNDING * (1 if liquid_limit < 100 else 10) + 1e-9
