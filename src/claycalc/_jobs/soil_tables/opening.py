"""Fill the curves or the Correlations template from a file, and say how it was understood."""

import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from claycalc._catalogue import QUANTITIES
from claycalc._correlations.samples import LIMITS_ROUNDING
from claycalc._errors import InputError
from claycalc._files.grids import grids_of
from claycalc._files.lab.ags_index import index_tests_in
from claycalc._files.lab.contents import listed
from claycalc._files.source import read_bytes
from claycalc._forms.form import Contents, Field, Placed, Rows
from claycalc._grid import CellValue, Grid, cell_text
from claycalc._jobs.correlations.job import JOBS as CORRELATIONS
from claycalc._jobs.curves.job import BOTH_CURVES
from claycalc._jobs.job import Job, Report
from claycalc._jobs.soil_tables.samples import (
    LIMITS,
    MIXED_AT,
    Heading,
    SoilSample,
    ags_samples,
    header_row,
    table_samples,
)
from claycalc._progress import Progress, silent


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
    return dataclasses.replace(report, notes=notes + report.notes)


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
    tables = [(grid, row) for grid in grids if (row := header_row(grid, wanted)) is not None]
    if not tables:
        raise _no_limits(grids[0])
    grid, header = tables[0]
    extra = {
        key: Field(key, QUANTITIES[key].symbol, QUANTITIES[key])
        for key in (*LIMITS, "water_content")
    }
    fields = {
        key: dataclasses.replace(each, key=key) for key, each in (extra | into.fields).items()
    }
    samples, read = table_samples(grid, header, fields)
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
    labels = {key: each.label for key, each in fields.items()} | {
        MIXED_AT: "the w of reconstitution"
    }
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
