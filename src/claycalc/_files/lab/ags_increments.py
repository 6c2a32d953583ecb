"""The rows of one specimen's increments: their order, and what is printed in them."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from claycalc._errors import InputError
from claycalc._files.lab.ags_headings import AgsReading
from claycalc._files.lab.ags_rows import AgsRow
from claycalc._files.lab.ags_samples import optional
from claycalc._files.lab.contents import listed
from claycalc._files.lab.rounding import Rounded, agree, last_place
from claycalc._oedometer.records import Increment

_NUMBERS = ("CONS_INCN", "ESCT_INCN")
_CREEP_MARGIN = 0.01  # of strain, by which a cycle's creep may pass that of its whole increment

VoidRatios = list[float | None]


class PrintedCurve(NamedTuple):
    """The rows that have a stress, in test order."""

    rows: list[AgsRow]
    stresses: list[float]
    void_ratios: list[Rounded | None]  # at the end of each
    start: float | None  # the void ratio at the start of the first
    refined: bool  # ends were taken from the next increment's start, which has more decimals
    chained: bool  # every increment starts where the last ended


def increment_number(row: AgsRow) -> float | None:
    """The increment's number, which the format allows to be any text."""
    return next((row.try_number(heading, "-") for heading in _NUMBERS if row.text(heading)), None)


def label_of(row: AgsRow) -> str:
    """An increment as a message names it."""
    number = "".join(map(row.text, _NUMBERS))
    return f"increment {number}" if number else f"row {row.row + 1}"


def printed_curve(rows: Sequence[AgsRow], reading: AgsReading) -> PrintedCurve:
    """Order the rows, and settle the printed void ratio at the end of each."""
    warnings = reading.log.warnings
    stress, start, end = map(reading.heading, ("stress", "start_void_ratio", "void_ratio"))
    _check_widths(rows, warnings)
    rows = _in_test_order(rows, reading)
    starts, ends = _void_ratios(rows, start), _void_ratios(rows, end)
    if "void_ratio" in reading.overrides:
        starts = [starts[0], *[None] * (len(rows) - 1)]
    if len(rows) > 2 and _chained(ends, starts) and not _chained(starts, ends):
        starts, ends = ends, starts
        warnings.append(
            f"{start} and {end} are exchanged: each increment starts where the last ended "
            "only if they are read the other way round, so they were."
        )
    if len(rows) > 2 and len(set(starts)) == 1 and len(set(ends)) > 1 and starts[0]:
        starts = [starts[0], *[None] * (len(rows) - 1)]
        warnings.append(f"{start} is the same in every row, so it is not the start of each.")
    if len(rows) > 2 and starts == ends and len(set(ends)) > 2:
        starts = [None] * len(rows)
        warnings.append(f"{start} repeats {end}, and was not taken for the start of an increment.")
    refined = last_place(starts[1:]) < last_place(ends) and any(ends)
    settled = _settle(rows, starts, ends, refined, reading)
    reading.used.update((*_NUMBERS, start))
    reading.note("stress", stress)
    reading.note("void_ratio", *((start, end) if refined else (end,)))
    stresses = [row.number(stress, "kPa") for row in rows]
    if lacking := [label_of(row) for row, load in zip(rows, stresses, strict=True) if load is None]:
        warnings.append(f"Left out, with no stress: {listed(lacking)}.")
    kept = [at for at, load in enumerate(stresses) if load is not None]
    if not kept:
        raise InputError(f"No increment has a stress ({stress}).")
    return PrintedCurve(
        [rows[at] for at in kept],
        [stresses[at] or 0.0 for at in kept],
        [settled[at] for at in kept],
        starts[0],
        refined,
        len(rows) > 2 and _chained(starts, ends),
    )


def increments_of(
    curve: PrintedCurve, void_ratios: VoidRatios, initial: float | None, reading: AgsReading
) -> tuple[Increment, ...]:
    """The increments that have a void ratio, with the laboratory's coefficients."""
    increments: list[Increment] = []
    left_out, suspect = [], []
    for row, stress, void_ratio in zip(curve.rows, curve.stresses, void_ratios, strict=True):
        if void_ratio is None:
            left_out.append(label_of(row))
            continue
        before = increments[-1].void_ratio if increments else initial
        strain = abs(before - void_ratio) / (1 + abs(before)) if before else 1.0
        cv = _coefficient(row, "cv", "m²/yr", reading)
        mv = _coefficient(row, "mv", "m²/MN", reading)
        creep = _creep(row, reading)
        too_fast = bool(creep and creep > strain + _CREEP_MARGIN)
        suspect += [too_fast] if creep else []
        increments.append(Increment(stress, void_ratio, cv, mv, None if too_fast else creep))
    if any(suspect):
        # A column in percent is so throughout, even where its values could be fractions.
        all_of_it = 3 * sum(suspect) > len(suspect)
        increments = [replace(i, c_alpha_strain=None) if all_of_it else i for i in increments]
        reading.log.warnings.append(
            f"{reading.heading('c_alpha_strain')} is a strain per log cycle of time, but has "
            "values far above the strain of their whole increment, which may be in percent. "
            + ("The column was left out." if all_of_it else "They were left out.")
        )
    if not increments:
        raise InputError(
            f"No increment has a void ratio ({reading.heading('void_ratio')}) with decimals. "
            "Without them, the initial void ratio and each increment's mv are needed."
        )
    if left_out:
        reading.log.warnings.append(f"Left out, with no final void ratio: {listed(left_out)}.")
    for quantity in ("cv", "mv", "c_alpha_strain"):
        if used := [heading for heading in reading.headings[quantity] if heading in reading.used]:
            reading.note(quantity, *used)
    return tuple(increments)


def _coefficient(row: AgsRow, quantity: str, to: str, reading: AgsReading) -> float | None:
    values = {h: optional(row, h, to, reading.log.warnings) for h in reading.headings[quantity]}
    for heading, value in values.items():
        if value:
            reading.used.add(heading)
            return value
    return None


def _creep(row: AgsRow, reading: AgsReading) -> float | None:
    """BS 1377 defines the coefficient as a strain per log cycle of time, not a void ratio."""
    heading = reading.heading("c_alpha_strain")
    creep = _coefficient(row, "c_alpha_strain", "-", reading)
    return creep / 100 if creep and "%" in (row.unit(heading) or "") else creep


def _void_ratios(rows: Sequence[AgsRow], heading: str) -> VoidRatios:
    """A column that is rounded to whole numbers says nothing."""
    values = [row.number(heading) or None for row in rows]
    given = [value for value in values if value]
    repeats = len(set(given)) < len(given) or len(given) < len(rows)
    return [None] * len(rows) if repeats and last_place(given, 0) == 1 else values


def _chained(starts: VoidRatios, ends: VoidRatios) -> bool:
    """Whether every increment starts where the last ended."""
    return all(
        start is not None and end is not None and agree(start, end)
        for start, end in zip(starts[1:], ends, strict=False)
    )


def _check_widths(rows: Sequence[AgsRow], warnings: list[str]) -> None:
    for row in rows:
        if row.surplus > 0:
            raise InputError(
                f"Line {row.row + 1} has more fields than its group has headings. Correct it."
            )
    short = [str(row.row + 1) for row in rows if row.surplus]
    if short:
        warnings.append(
            f"Fewer fields than headings on line {listed(short)}: the file may be cut short, "
            "or values may stand under the wrong heading."
        )


def _in_test_order(rows: Sequence[AgsRow], reading: AgsReading) -> Sequence[AgsRow]:
    warnings = reading.log.warnings
    if None in map(increment_number, rows):
        if any(row.text(heading) for row in rows for heading in _NUMBERS):
            warnings.append("Not every increment has a plain number, so the file's order was kept.")
        return rows
    distinct = list({tuple(row.values.items()): row for row in rows}.values())
    if len(distinct) < len(rows):
        warnings.append("Rows that are repeated exactly were counted once.")
    ordered = sorted(distinct, key=lambda row: increment_number(row) or 0)
    numbers = [increment_number(row) or 0 for row in ordered]
    if repeated := [ordered[at] for at in range(1, len(ordered)) if numbers[at] == numbers[at - 1]]:
        start, end = map(reading.heading, ("start_void_ratio", "void_ratio"))
        if not _chained(_void_ratios(distinct, start), _void_ratios(distinct, end)):
            raise InputError(
                f"{repeated[0].place(reading.heading('increment'))}: {label_of(repeated[0])} is "
                "given twice, with different values. Delete one, or give each specimen its own "
                "SPEC_REF."
            )
        warnings.append("Increment numbers repeat; the void ratios follow on in the file's order.")
        return distinct
    if gaps := [f"{last:g} and {this:g}" for last, this in pairwise(numbers) if this > last + 1]:
        warnings.append(f"The file has no increments between numbers {listed(gaps)}.")
    return ordered


def follows(row: AgsRow, before: AgsRow) -> bool:
    """Whether no increment is missing between two rows."""
    return (increment_number(row) or 0) <= (increment_number(before) or 0) + 1


def _settle(
    rows: Sequence[AgsRow], starts: VoidRatios, ends: VoidRatios, refined: bool, reading: AgsReading
) -> list[Rounded | None]:
    start_error, end_error = last_place(starts[1:], 1) / 2, last_place(ends, 1) / 2
    tolerance = 1.0002 * (last_place(starts, 1) / 2 + end_error)
    settled = [Rounded(end, end_error) if end else None for end in ends]
    conflicts = []
    for position, (row, following) in enumerate(pairwise(rows)):
        end, start = ends[position], starts[position + 1]
        if start is None or not follows(following, row):
            continue
        if end is not None and abs(start - end) > tolerance:
            conflicts.append(f"{label_of(row)} ({end:g}, then {start:g})")
        elif end is None or refined:
            settled[position] = Rounded(start, start_error)
    if conflicts:
        reading.log.warnings.append(
            f"The void ratio at the end differs from the next start for {listed(conflicts, 3)}. "
            f"The end value, {reading.heading('void_ratio')}, was used."
        )
    return settled
