"""The samples of an AGS file: their keys, the heading of each fact, and their index tests."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from claycalc._files import source
from claycalc._files.grids import grids_of
from claycalc._files.lab.ags_rows import (
    ASSUMED,
    INDEX_GROUPS,
    TEST_NAME,
    AgsRow,
    Groups,
    groups_in_grids,
    groups_in_text,
)
from claycalc._files.lab.choices import Overrides, ReadingLog
from claycalc._files.lab.contents import listed
from claycalc._files.lab.roles import FACT_UNITS
from claycalc._files.workbook import is_workbook
from claycalc._labels.numbers import plain

_SAMPLE_KEYS = ("LOCA_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE")
_SPECIMEN_KEYS = ("SAMP_ID", "SPEC_REF", "SPEC_DPTH", TEST_NAME)
KEYS = _SAMPLE_KEYS + _SPECIMEN_KEYS
_REMOULDED = re.compile(r"(?<!not )\b(re-?mou?ld|(re-?)?compacted|reconstit|slurr)", re.IGNORECASE)
_DISTURBED = re.compile(r"disturbed|rem|rec|r|d", re.IGNORECASE)  # as the whole of the condition

Key = tuple[str, ...]

Headings = Mapping[str, Sequence[str]]  # quantity -> headings, the best first
# CLSS is AGS3's one group for them all.
_INDEX_HEADINGS = {
    "liquid_limit": ("LLPL_LL", "CLSS_LL"),
    "plastic_limit": ("LLPL_PL", "CLSS_PL"),
    "plasticity_index": ("LLPL_PI", "CLSS_PI"),
    "water_content": ("LNMC_MC", "CLSS_NMC", "LLPL_WC", "LDEN_MC"),
    "specific_gravity": ("LPDN_PDEN", "CLSS_PD"),
    "bulk_density": ("LDEN_BDEN", "CLSS_BDEN"),
}
# In a test's general row, after the name of its group
_GENERAL_HEADINGS = {
    "initial_void_ratio": ("IVR",),
    "water_content": ("MCI",),
    "specific_gravity": ("PDEN",),
    "bulk_density": ("BDEN",),
    "dry_density": ("DDEN",),
    "saturation": ("SATR",),
    # The dictionary has these four for ESCG alone. Laboratories add them to CONG.
    "in_situ_stress": ("ISVS",),
    "preconsolidation": ("PCP", "PRCP"),
    "cc": ("CC", "COM"),
    "cs": ("CS", "RCOM"),
}
# By the groups of a test's general row and of its increments
TEST_GROUPS: dict[tuple[str, str], Headings] = {
    ("CONG", "CONS"): {
        "increment": ("CONS_INCN",),
        "stress": ("CONS_INCF",),
        "start_void_ratio": ("CONS_IVR",),
        "void_ratio": ("CONS_INCE",),
        "cv": ("CONS_INCV", "CONS_CVLG", "CONS_CVRT"),
        "mv": ("CONS_INMV",),
        "c_alpha_strain": ("CONS_INSC",),
    },
    ("ESCG", "ESCT"): {
        "increment": ("ESCT_INCN",),
        "stress": ("ESCT_INCF",),
        "start_void_ratio": ("ESCT_VR0",),
        "void_ratio": ("ESCT_VRE",),
        "cv": ("ESCT_INCV",),
        "mv": ("ESCT_INMV",),
        "c_alpha_strain": ("ESCT_INSC",),
    },
}
# AGS gives Gs as a particle density.
_UNITS = FACT_UNITS | {"plasticity_index": "%", "saturation": "%", "specific_gravity": "Mg/m³"}
LIMITS = ("liquid_limit", "plastic_limit", "plasticity_index")
_LIMITS = [heading for key in LIMITS for heading in _INDEX_HEADINGS[key]]

_NON_PLASTIC = re.compile(r"^n[./ ]?p\.?$|\bnon.?plastic", re.IGNORECASE)
_NO_STABILISER = re.compile(r"|-+|[0.]+ ?%?|n|no|none|nil|n/?a|natural|untreated", re.IGNORECASE)


def with_keys_carried_down(rows: Iterable[AgsRow], keys: Sequence[str] = KEYS) -> list[AgsRow]:
    """Workbooks often name the hole, or the specimen, on its first row only."""
    filled: list[AgsRow] = []
    for row in rows:
        if filled and filled[-1].table is row.table:
            above, carried = filled[-1], {*keys}
            if row.text("LOCA_ID"):
                named = above.text(TEST_NAME) and sample_key(row) == sample_key(above)
                carried &= {TEST_NAME} if named else set()
            elif row.text("SAMP_TOP") and key_of(row, "SAMP_TOP") != key_of(above, "SAMP_TOP"):
                carried -= {"SPEC_DPTH"}  # that is in the sample above
            if blanks := [key for key in carried if above.text(key) and not row.text(key)]:
                row = replace(row, values=row.values | {key: above.values[key] for key in blanks})
        filled.append(row)
    return filled


def key_of(row: AgsRow, heading: str) -> str:
    """A key field without the differences of typing: case, spaces, 08 for 8, 2.0 for 2.00."""
    if heading in ("SAMP_TOP", "SPEC_DPTH"):
        value = row.values.get(heading)
        depth = value if isinstance(value, float) else row.try_number(heading, "m")
        if depth is not None:
            return f"{depth:g}"
    return "".join(plain(row.text(heading)).casefold().split()).rstrip(".").lstrip("0")


def sample_key(row: AgsRow) -> Key:
    """Location, depth, reference and type."""
    return tuple(key_of(row, heading) for heading in _SAMPLE_KEYS)


def specimen_key(row: AgsRow) -> Key:
    """What tells one specimen of a sample from another."""
    return tuple(key_of(row, heading) for heading in _SPECIMEN_KEYS)


def depth_of(row: AgsRow) -> float | None:
    """The specimen's depth, or else that of the top of its sample."""
    return row.try_number("SPEC_DPTH", "m") or row.try_number("SAMP_TOP", "m")


def nearest_first(rows: list[AgsRow], to: AgsRow) -> list[AgsRow]:
    """The rows of the same sample as `to`, by their distance from it.

    Of two at one depth, that with a stated method is first: a chemical laboratory gives none for
    its water content, which is on the wet mass.
    """
    sample_id, depth = key_of(to, "SAMP_ID"), depth_of(to) or 0
    own = [row for row in rows if not sample_id or key_of(row, "SAMP_ID") in ("", sample_id)]

    def rank(row: AgsRow) -> tuple[float, bool]:
        method = any(value for heading, value in row.values.items() if heading.endswith("_METH"))
        return abs((row.try_number("SPEC_DPTH", "m") or depth) - depth), not method

    return sorted(own, key=rank)


def natural_order(row: AgsRow) -> tuple[str, float, Key]:
    """A sort key that puts BH2 before BH10, and then goes by depth."""
    location = re.sub(r"\d+", lambda digits: digits[0].zfill(9), key_of(row, "LOCA_ID"))
    return location, row.try_number("SAMP_TOP", "m") or 0, sample_key(row) + specimen_key(row)


def name_of(row: AgsRow, in_full: bool = False) -> str:
    """Such as "BH1 3.00 m"; in full, with the references of the sample and the specimen."""
    depth = row.try_number("SAMP_TOP", "m")
    parts = [row.text("LOCA_ID"), "" if depth is None else f"{depth:.2f} m", row.text(TEST_NAME)]
    if in_full or not any(parts):
        references = (row.text("SAMP_REF") or row.text("SAMP_ID"), row.text("SPEC_REF"))
        parts.append("/".join(filter(None, references)))
    return " ".join(filter(None, parts)) or "Test"


def is_remoulded(condition: str) -> bool:
    """Whether a specimen's condition, as a laboratory writes it, is other than undisturbed."""
    return bool(_REMOULDED.search(condition) or _DISTURBED.fullmatch(condition.strip()))


def _positive(row: AgsRow, heading: str, to: str, warnings: list[str]) -> float | None:
    """A positive value that the test can do without. Files write 0 or a word for "none"."""
    value = row.try_number(heading, to, warnings)
    return value if value is not None and value > 0 else None


def _first_value(
    rows: Sequence[AgsRow], heading: str, to: str, warnings: list[str]
) -> tuple[float, AgsRow] | None:
    """The first value under a heading and its row, with a warning if other rows contradict it."""
    found: dict[float, AgsRow] = {}
    for row in rows:
        if re.match(r"-[0.]*[1-9]", text := row.text(heading)):
            warnings.append(f"{row.place(heading)} is negative ({text}), and was left out.")
        if row.surplus <= 0 and (value := _positive(row, heading, to, warnings)):
            found.setdefault(value, row)
    if len(found) > 1:
        given = listed([f"{value:g}" for value in found])
        warnings.append(
            f"The sample has several values of {heading} ({given}); {next(iter(found)):g} was used."
        )
    return next(iter(found.items()), None)


@dataclass
class AgsReading:
    """The reading of one specimen: the headings in force, and those that have been used."""

    headings: Headings
    overrides: Overrides = field(default_factory=Overrides)
    log: ReadingLog = field(default_factory=ReadingLog)
    used: set[str] = field(default_factory=set)

    def heading(self, quantity: str) -> str:
        """The first heading of a quantity; empty if the user wants none."""
        return next(iter(self.headings[quantity]), "")

    def note(self, quantity: str, *headings: str) -> None:
        """Record that a column of the increments gave a quantity."""
        self.used.update(headings)
        self.log.places[quantity] = " and ".join(headings)

    def fact(self, quantity: str, rows: Sequence[AgsRow]) -> float | None:
        """The value under the best heading. A measured value comes before an assumed one (#)."""
        best = None
        for heading in self.headings[quantity]:
            if found := _first_value(rows, heading, _UNITS.get(quantity, "-"), self.log.warnings):
                measured = not ASSUMED.search(found[1].text(heading))
                if measured or best is None:
                    best = heading, *found
                if measured:
                    break
        if best is None:
            return None
        heading, value, row = best
        self.used.add(heading)
        self.log.places[quantity] = row.place(heading)
        return value

    def unused(self, rows: Iterable[AgsRow]) -> tuple[str, ...]:
        """The headings that hold a number and gave nothing."""
        numbers = (h for row in rows for h, value in row.values.items() if isinstance(value, float))
        return tuple(h for h in dict.fromkeys(numbers) if h and h not in {*self.used, *KEYS})


def headings_for(pair: tuple[str, str], overrides: Overrides, rows: Iterable[AgsRow]) -> Headings:
    """Those of one of `TEST_GROUPS`, with the user's choices. `rows` show which are present."""
    headings: dict[str, Sequence[str]] = {**_INDEX_HEADINGS, **TEST_GROUPS[pair]}
    for key, ends in _GENERAL_HEADINGS.items():
        headings[key] = [*(f"{pair[0]}_{end}" for end in ends), *headings.get(key, ())]
    present = sorted({heading for row in rows for heading in row.values if heading})
    chosen = overrides.choose([heading] for heading in present)
    result = {key: () if overrides.is_none(key) else own for key, own in headings.items()}
    for position, quantity in chosen.items():
        if quantity in headings:
            overrides.mark_found(quantity)
            result[quantity] = [present[position]]
    return result


class IndexSample(NamedTuple):
    """The index tests of one sample. Limits and the natural water content are in percent."""

    name: str  # such as "BH1 3.00 m"
    location: str
    depth: float | None  # m
    liquid_limit: float | None
    plastic_limit: float | None
    plasticity_index: float | None
    non_plastic: bool
    water_content: float | None
    specific_gravity: float | None
    bulk_density: float | None  # Mg/m³


class IndexResults(NamedTuple):
    """In order of location and depth."""

    samples: list[IndexSample]
    warnings: list[str]


def index_tests_in(content: bytes, name: str) -> IndexResults | None:
    """The index tests of an AGS file, or of a workbook with AGS headings; None if it is neither."""
    if is_workbook(content):
        groups = groups_in_grids(grids_of(content, name), INDEX_GROUPS) or None
    else:
        groups = groups_in_text(source.decode(content, name).text, INDEX_GROUPS)
    return None if groups is None else index_tests(groups)


def index_tests(groups: Groups) -> IndexResults:
    """One entry for each test of the limits, and one for each other sample with an index test."""
    warnings: list[str] = []
    treated: list[AgsRow] = []
    specimens: list[tuple[AgsRow, list[AgsRow]]] = []
    for rows in index_rows(groups).values():
        treated += filter(treatment_of, rows)
        natural = [row for row in rows if not treatment_of(row)]
        limits = [row for row in natural if _has_limits(row)]
        others = [row for row in natural if not _has_limits(row)]
        specimens += [(row, [row, *nearest_first(others, row)]) for row in limits]
        if others and not limits:
            specimens.append((others[0], nearest_first(others, others[0])))
    specimens.sort(key=lambda specimen: natural_order(specimen[0]))
    names = Counter(name_of(row) for row, _ in specimens)
    samples = [
        _sample(name_of(row, in_full=names[name_of(row)] > 1), rows, warnings)
        for row, rows in specimens
    ]
    if treated:
        named = list(dict.fromkeys(f"{name_of(row)} ({treatment_of(row)})" for row in treated))
        warnings.append(f"Set aside, as not of the natural soil: {listed(named, 10)}.")
    return IndexResults([sample for sample in samples if any(sample[3:])], warnings)


def index_rows(groups: Groups) -> dict[Key, list[AgsRow]]:
    """The rows of every index group, by sample."""
    # A sheet may hold several groups side by side, and its rows are then in each of them.
    rows = {(id(r.table), r.row): r for group in INDEX_GROUPS for r in groups.get(group, [])}
    by_sample = defaultdict(list)
    for row in with_keys_carried_down(rows.values(), ["LOCA_ID"]):
        by_sample[sample_key(row)].append(row)
    return dict(by_sample)


def treatment_of(row: AgsRow) -> str:
    """Why a row does not describe the natural soil, such as "4 % Lime"; empty if it does."""
    for group in INDEX_GROUPS:
        amount, kind = _positive(row, f"{group}_STAB", "%", []), row.text(f"{group}_STYP")
        if amount:
            return f"{amount:g} % {kind or 'stabiliser'}"
        if isinstance(words := row.values.get(f"{group}_STAB"), str):
            kind = kind if _NO_STABILISER.fullmatch(words) else f"{words} {kind}".strip()
        # The control of a series of mixes names the stabiliser, with an amount of 0.
        if not (_NO_STABILISER.fullmatch(kind) or row.values.get(f"{group}_STAB") == 0):
            return kind
    if is_remoulded(condition := row.text("LDEN_COND")):
        return condition.lower()
    return "not a natural water content" if row.text("LNMC_ISNT").upper() in ("N", "NO") else ""


def read_limits(reading: AgsReading, rows: list[AgsRow]) -> tuple[float | None, float | None]:
    """LL and PL. With the plasticity index, either gives the other."""
    liquid, plastic = reading.fact("liquid_limit", rows), reading.fact("plastic_limit", rows)
    index = reading.fact("plasticity_index", rows)
    if index and plastic and not liquid:
        return plastic + index, plastic
    if index and liquid and index < liquid:
        plastic = plastic or liquid - index
        # Limits above 100 are often rounded to two figures.
        if abs(liquid - plastic - index) > (1 if liquid < 100 else 10):
            reading.log.warnings.append(
                f"The plasticity index ({index:g}) is not LL − PL ({liquid:g} − {plastic:g}). "
                "The limits were used."
            )
    return liquid, plastic


def _has_limits(row: AgsRow) -> bool:
    return any(map(row.text, _LIMITS)) or _is_non_plastic(row)


def _is_non_plastic(row: AgsRow) -> bool:
    return any(_NON_PLASTIC.search(row.text(h)) for h in (*_LIMITS, "LLPL_REM", "CLSS_REM"))


def _sample(name: str, rows: list[AgsRow], warnings: list[str]) -> IndexSample:
    reading, first = AgsReading(_INDEX_HEADINGS), rows[0]
    liquid, plastic = read_limits(reading, rows)
    sample = IndexSample(
        name,
        first.text("LOCA_ID"),
        depth_of(first),
        liquid,
        plastic,
        round(liquid - plastic, 6) if liquid and plastic else None,
        _is_non_plastic(first) and not plastic,
        reading.fact("water_content", rows),
        reading.fact("specific_gravity", rows),
        reading.fact("bulk_density", rows),
    )
    warnings += [f"{name}: {warning}" for warning in reading.log.distinct_warnings()]
    return sample
