"""The index tests of an AGS file: limits, water content and densities, sample by sample."""

import re
from collections import Counter, defaultdict
from typing import NamedTuple

from claycalc._files import source
from claycalc._files.grids import grids_of
from claycalc._files.lab.ags_headings import INDEX_HEADINGS, AgsReading
from claycalc._files.lab.ags_rows import (
    INDEX_GROUPS,
    AgsRow,
    Groups,
    groups_in_grids,
    groups_in_text,
)
from claycalc._files.lab.ags_samples import (
    Key,
    depth_of,
    is_remoulded,
    name_of,
    natural_order,
    nearest_first,
    optional,
    sample_key,
)
from claycalc._files.lab.contents import listed
from claycalc._files.workbook import is_workbook

_LIMITS = [
    h for key in ("liquid_limit", "plastic_limit", "plasticity_index") for h in INDEX_HEADINGS[key]
]
_NON_PLASTIC = re.compile(r"^n[./ ]?p\.?$|\bnon.?plastic", re.IGNORECASE)
_NO_STABILISER = re.compile(r"|-+|[0.]+ ?%?|n|no|none|nil|n/?a|natural|untreated", re.IGNORECASE)


class IndexSample(NamedTuple):
    """The index tests of one sample. Limits and the natural water content are in percent."""

    name: str  # such as "BH1 3.00 m"
    location: str
    depth: float | None  # m
    reference: str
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
    return IndexResults([sample for sample in samples if any(sample[4:])], warnings)


def index_rows(groups: Groups) -> dict[Key, list[AgsRow]]:
    """The rows of every index group, by sample."""
    # A sheet may hold several groups side by side, and its rows are then in each of them.
    rows = {(id(r.table), r.row): r for group in INDEX_GROUPS for r in groups.get(group, [])}
    by_sample = defaultdict(list)
    for row in rows.values():
        by_sample[sample_key(row)].append(row)
    return dict(by_sample)


def treatment_of(row: AgsRow) -> str:
    """Why a row does not describe the natural soil, such as "4 % Lime"; empty if it does."""
    for group in INDEX_GROUPS:
        amount, kind = optional(row, f"{group}_STAB", "%", []), row.text(f"{group}_STYP")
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
    reading, first = AgsReading(INDEX_HEADINGS), rows[0]
    liquid, plastic = read_limits(reading, rows)
    sample = IndexSample(
        name,
        first.text("LOCA_ID"),
        depth_of(first),
        first.text("SAMP_REF") or first.text("SAMP_ID"),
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
