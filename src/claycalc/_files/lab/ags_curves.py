"""One AGS specimen's curve: its increments in order, its e0, and void ratios finer than printed."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from claycalc._errors import InputError
from claycalc._files.lab.ags_rows import AgsRow
from claycalc._files.lab.ags_samples import AgsReading
from claycalc._files.lab.contents import listed
from claycalc._oedometer.records import Increment, IndexTests
from claycalc._oedometer.slopes import ROUGH_STEPS

_NUMBERS = ("CONS_INCN", "ESCT_INCN")
_CREEP_MARGIN = 0.01  # of strain, by which a cycle's creep may pass that of its whole increment

VoidRatios = list[float | None]

_COARSE = 0.004  # the error of a void ratio with two decimals or fewer is above this
_ONE_DECIMAL = 0.04  # and with one decimal, above this
_MOST_INCREMENTS = 200  # more are a continuous test, whose mv is a tangent
_DENSITY_ERROR = 0.005  # Mg/m³: densities have two decimals
_MOST_VOID_RATIO = 50
_FIRST_STRAIN = 0.1  # the most that is usual
_MISMATCH = 0.02  # of 1 + e0

_EXACT = 1e-6
_GREATEST = 1000  # void ratio
_STRESS_ROUNDING = 0.5  # kPa: 12.5 is printed as 12 or 13
_MV_ALLOWANCE = 0.02  # of mv, for the laboratory's own rounding of heights and loads


class Rounded(NamedTuple):
    """A value that is known to within `error` either way."""

    value: float
    error: float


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


def _label_of(row: AgsRow) -> str:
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
    refined = _last_place(starts[1:]) < _last_place(ends) and any(ends)
    settled = _settle(rows, starts, ends, refined, reading)
    reading.used.update((*_NUMBERS, start))
    reading.note("stress", stress)
    reading.note("void_ratio", *((start, end) if refined else (end,)))
    stresses = [row.number(stress, "kPa") for row in rows]
    if lacking := [
        _label_of(row) for row, load in zip(rows, stresses, strict=True) if load is None
    ]:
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
            left_out.append(_label_of(row))
            continue
        before = increments[-1].void_ratio if increments else initial
        strain = abs(before - void_ratio) / (1 + abs(before)) if before else 1.0
        cv = _coefficient(row, "cv", "m²/yr", reading)
        mv = _coefficient(row, "mv", "m²/MN", reading)
        # BS 1377 defines it as a strain per log cycle of time, not a void ratio.
        creep = _coefficient(row, "c_alpha_strain", "-", reading)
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
    values: dict[str, float] = {}
    for heading in reading.headings[quantity]:
        in_percent = to == "-" and "%" in (row.unit(heading) or "")  # as in "%/log cycle"
        value = row.try_number(heading, to, reading.log.warnings, "%" if in_percent else None)
        values |= {heading: value} if value and value > 0 else {}
    reading.used.update(list(values)[:1])
    return next(iter(values.values()), None)


def _void_ratios(rows: Sequence[AgsRow], heading: str) -> VoidRatios:
    """A column that is rounded to whole numbers says nothing."""
    values = [row.number(heading) or None for row in rows]
    given = [value for value in values if value]
    repeats = len(set(given)) < len(given) or len(given) < len(rows)
    return [None] * len(rows) if repeats and _last_place(given, 0) == 1 else values


def _chained(starts: VoidRatios, ends: VoidRatios) -> bool:
    """Whether every increment starts where the last ended."""
    return all(
        start is not None and end is not None and _agree(start, end)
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
                f"{repeated[0].place(reading.heading('increment'))}: {_label_of(repeated[0])} is "
                "given twice, with different values. Delete one, or give each specimen its own "
                "SPEC_REF."
            )
        warnings.append("Increment numbers repeat; the void ratios follow on in the file's order.")
        return distinct
    if gaps := [f"{last:g} and {this:g}" for last, this in pairwise(numbers) if this > last + 1]:
        warnings.append(f"The file has no increments between numbers {listed(gaps)}.")
    return ordered


def _follows(row: AgsRow, before: AgsRow) -> bool:
    """Whether no increment is missing between two rows."""
    return (increment_number(row) or 0) <= (increment_number(before) or 0) + 1


def _settle(
    rows: Sequence[AgsRow], starts: VoidRatios, ends: VoidRatios, refined: bool, reading: AgsReading
) -> list[Rounded | None]:
    start_error, end_error = _last_place(starts[1:], 1) / 2, _last_place(ends, 1) / 2
    tolerance = 1.0002 * (_last_place(starts, 1) / 2 + end_error)
    settled = [Rounded(end, end_error) if end else None for end in ends]
    conflicts = []
    for position, (row, following) in enumerate(pairwise(rows)):
        end, start = ends[position], starts[position + 1]
        if start is None or not _follows(following, row):
            continue
        if end is not None and abs(start - end) > tolerance:
            conflicts.append(f"{_label_of(row)} ({end:g}, then {start:g})")
        elif end is None or refined:
            settled[position] = Rounded(start, start_error)
    if conflicts:
        reading.log.warnings.append(
            f"The void ratio at the end differs from the next start for {listed(conflicts, 3)}. "
            f"The end value, {reading.heading('void_ratio')}, was used."
        )
    return settled


def initial_void_ratio(
    curve: PrintedCurve, general: list[AgsRow], index: IndexTests, reading: AgsReading
) -> Rounded | None:
    """The best of the places that give e0, checked against each other and the curve."""
    warnings, quantity = reading.log.warnings, "initial_void_ratio"
    chosen = quantity in reading.overrides
    stated = reading.fact(quantity, general + curve.rows[:1] * chosen)
    if chosen:
        return _printed(stated) if stated else None
    start, own = reading.heading("start_void_ratio"), reading.heading(quantity)
    candidates = {own: (stated, reading.log.places.pop(quantity, ""))}
    # Increments that are printed to one decimal are no rival to a stated e0.
    rough = any(known and known.error > _ONE_DECIMAL for known in curve.void_ratios)
    if curve.start and not (rough and stated):
        candidates = {start: (curve.start, curve.rows[0].place(start))} | candidates
    found = []
    for heading, (value, place) in candidates.items():
        if value and _is_final(value, curve):
            warnings.append(
                f"{heading} ({value:g}) is the void ratio at the end of the test, and was not "
                "taken for the initial one."
            )
        elif value and _is_whole(value, curve):
            warnings.append(
                f"{heading} ({value:g}) is rounded to a whole number, and was not used."
            )
        elif value:
            found.append((value, place))
    if len(found) == 2 and not _agree(found[0][0], found[1][0]):
        warnings.append(
            f"The initial void ratio is {stated:g} in {own[:4]} but {curve.start:g} in "
            f"{start[:4]}, which was used."
        )
    elif found:
        found.sort(key=lambda each: _last_place([each[0]]))
    if curve.stresses[0] == 0 and (unloaded := curve.void_ratios[0]):
        found.append((unloaded.value, curve.rows[0].place(reading.heading("stress")) + " = 0"))
        if abs(found[0][0] - unloaded.value) > _MISMATCH * (1 + unloaded.value):
            warnings.append(
                f"The initial void ratio is {found[0][0]:g} ({found[0][1]}), which was used, but "
                f"{unloaded.value:g} in the row at zero stress."
            )
    if not found:
        return _from_densities(curve, general, index, reading)
    value, reading.log.places[quantity] = found[0]
    return _printed(value)


def _printed(value: float) -> Rounded:
    return Rounded(value, _last_place([value]) / 2)


def _is_final(value: float, curve: PrintedCurve) -> bool:
    first, last = curve.void_ratios[0], curve.void_ratios[-1]
    if not (first and last) or (curve.chained and curve.start and _agree(value, curve.start)):
        return False
    least = min(known.value for known in curve.void_ratios if known)  # at the end of loading
    at_the_end = _agree(value, last.value) or _agree(value, least)
    return at_the_end and value < first.value - _MISMATCH * (1 + first.value)


def _is_whole(value: float, curve: PrintedCurve) -> bool:
    """An e0 of 1 is taken for 1.00 only if the first increment ends a little below it."""
    first = curve.void_ratios[0]
    if not value.is_integer() or (first and curve.chained):
        return False
    return not (first and -_MISMATCH <= (value - first.value) / (1 + value) < _FIRST_STRAIN)


def _from_densities(
    curve: PrintedCurve, general: list[AgsRow], index: IndexTests, reading: AgsReading
) -> Rounded | None:
    """Only the specimen's own densities will do: another specimen's would shift the curve."""
    solids, water = index.specific_gravity, (index.water_content or 0) / 100
    dry, how = reading.fact("dry_density", general), "dry density"
    bulk = reading.fact("bulk_density", general)
    error = _DENSITY_ERROR
    if bulk and water and (not dry or water > 1):  # a peat's dry density has few figures
        dry, error, how = bulk / (1 + water), error / (1 + water), "bulk density, the water content"
    if not dry and solids and water and (saturation := reading.fact("saturation", general)):
        dry = solids / (1 + 100 * water * solids / saturation)
        error, how = 2 * error, "water content, the degree of saturation"
    if not dry:
        return None
    if solids:
        value, how = solids / dry - 1, f"the {how} and the particle density"
    elif water and (saturation := reading.fact("saturation", general)):
        porosity = min(100 * water * dry / saturation, 0.999)
        value, how = porosity / (1 - porosity), f"the {how} and the degree of saturation"
    else:
        return None
    if not 0 < value < _MOST_VOID_RATIO:
        reading.log.warnings.append(f"From {how}, e0 is {value:.3g}. It was left out.")
        return None
    reading.log.places["initial_void_ratio"] = f"from {how}"
    reading.log.warnings.append(f"The file gives no e0. It is {value:.3f} from {how}.")
    first, strain = curve.void_ratios[0], _strains(curve, reading)[0]
    if first:
        implied = (1 + first.value) / (1 - strain.value if strain else 1) - 1
        margin = _MISMATCH * (1 + value) + first.error
        if value < first.value - margin or (strain and value > implied + margin):
            reading.log.warnings.append(
                f"That e0 does not fit the first increment, which ends at {first.value:g}. "
                "Check the densities."
            )
    return Rounded(round(value, 4), (1 + value) * error / dry)


def _strains(curve: PrintedCurve, reading: AgsReading) -> list[Rounded | None]:
    mv = [
        row.try_number(reading.heading("mv"), "m²/MN") if _follows(row, before) else None
        for before, row in pairwise([curve.rows[0], *curve.rows])
    ]
    return _strains_from_mv(curve.stresses, mv)


def best_void_ratios(
    curve: PrintedCurve, initial: Rounded | None, reading: AgsReading
) -> tuple[float | None, VoidRatios]:
    """e0 and the end of each increment: as printed, unless mv gives the coarse ones more finely."""
    printed = [known and known.value for known in curve.void_ratios]
    strains = _strains(curve, reading)
    coarse = [not known or known.error > _COARSE for known in curve.void_ratios]
    rebuilt = [at for at, strain in enumerate(strains) if strain and coarse[at]]
    as_printed = "void_ratio" in reading.overrides or len(printed) > _MOST_INCREMENTS
    fitted = None if as_printed or not rebuilt else _fitted(curve, initial, strains, coarse)
    mv, warnings = reading.heading("mv"), reading.log.warnings
    if fitted is None:
        if rebuilt and not as_printed and not curve.refined and any(printed):
            warnings.append(
                f"The void ratios are rounded, and were kept so: {mv} does not agree with them."
            )
        if curve.refined:
            _check_last_swelling(curve, printed, warnings)
        return initial and initial.value, printed
    start, *ends = fitted
    # With no mv of their own, the last points keep their printed change.
    for at in range(rebuilt[-1] + 1, len(ends)):
        if coarse[at] and (now := printed[at]) and (before := printed[at - 1]):
            ends[at] = round((ends[at - 1] or before) + now - before, 5)
    if not strains[-1]:
        _check_last_swelling(curve, ends, warnings)
    reading.log.places["void_ratio"] += f", with {mv}"
    if not any(printed):
        reading.log.places["void_ratio"] = f"from e0 and {mv}"
        warnings.append(
            f"The file has no usable void ratios. They were rebuilt from e0 and the laboratory's "
            f"mv ({mv}), with nothing to check them against."
        )
    else:
        which = listed([_label_of(curve.rows[at]) for at in rebuilt]) if curve.refined else ""
        warnings.append(
            f"Rounded void ratios{which and f' ({which})'} were rebuilt from the laboratory's mv "
            f"({mv}), which agrees with them within the rounding."
        )
    return start, ends


def _fitted(
    curve: PrintedCurve, initial: Rounded | None, strains: list[Rounded | None], coarse: list[bool]
) -> VoidRatios | None:
    """e0 is kept as it is if it can be. The first mv may be from a seating load, and not fit."""
    exact = initial and Rounded(initial.value, 0)
    for start, first in ((exact, strains[0]), (initial, strains[0]), (exact, None)):
        if fitted := _refine([start, *curve.void_ratios], [first, *strains[1:]]):
            ends = zip(fitted[1:], curve.void_ratios, coarse, strict=True)
            kept = [known.value if known and not rough else new for new, known, rough in ends]
            return [fitted[0], *kept] if any(kept) else None
    return None


def _check_last_swelling(curve: PrintedCurve, void_ratios: VoidRatios, warnings: list[str]) -> None:
    """The last void ratio has no finer value, and a final unloading may hang on it."""
    stresses, last = curve.stresses, curve.void_ratios[-1]
    top = void_ratios[max(reversed(range(len(stresses))), key=stresses.__getitem__)]
    unloads = len(stresses) > 1 and stresses[-1] < stresses[-2]
    if unloads and last and top and abs(last.value - top) < ROUGH_STEPS * 2 * last.error:
        warnings.append(
            f"The last void ratio, {last.value:g}, is rounded to {2 * last.error:g}, which is "
            "much of the swelling: Cs is rough."
        )


def _last_place(values: Iterable[float | None], fewest_decimals: int = 2) -> float:
    """The step of the last decimal in use. Padding zeros do not count."""
    decimals = (len(f"{value:.6f}".rstrip("0").partition(".")[2]) for value in values if value)
    return 10.0 ** -max([fewest_decimals, *decimals])


def _agree(first: float, second: float) -> bool:
    """Whether two printed values could be roundings of one number."""
    return abs(first - second) <= 0.5001 * (_last_place([first]) + _last_place([second]))


def _strains_from_mv(stresses: Sequence[float], mv: Sequence[float | None]) -> list[Rounded | None]:
    """Each increment's compression over its height at the start. The first starts from no load."""
    given = [abs(value) for value in mv if value]
    # A column is rounded to so many decimals, or to so many figures.
    decimal = _last_place(given, 0)
    figures = max([2, *(len(f"{value:.5e}".split("e")[0].rstrip("0")) - 1 for value in given)])
    strains: list[Rounded | None] = []
    for before, stress, value in zip([0.0, *stresses], stresses, mv, strict=False):
        # On unloading mv has either sign. On loading a minus marks swelling, with any number.
        if not value or stress == before or (value < 0 and stress > before):
            strains.append(None)
            continue
        size, load = abs(value), stress - before
        step = max(decimal, 10.0 ** (math.floor(math.log10(size)) + 1 - figures))
        error = (step / 2 + _MV_ALLOWANCE * size) * abs(load) + size * _STRESS_ROUNDING
        strain = size * load / 1000
        strains.append(Rounded(strain, error / 1000) if abs(strain) < 1 else None)
    return strains


def _refine(
    void_ratios: Sequence[Rounded | None], strains: Sequence[Rounded | None]
) -> list[float | None] | None:
    """The void ratios that best fit both lists, or None if these differ by more than rounding.

    `strains[i]` leads from `void_ratios[i]` to the next. A point that no value reaches is None.
    """
    impossible = any(known and not 0 < known.value < _GREATEST for known in void_ratios)
    if impossible or not _compatible(void_ratios, strains):
        return None
    # Least squares in 1 + e, each equation weighted by its own rounding.
    size = len(void_ratios)
    equations, targets = [], []
    for at, known in enumerate(void_ratios):
        if known:
            error = max(known.error, _EXACT)
            equations.append(np.eye(1, size, at)[0] / error)
            targets.append((1 + known.value) / error)
    volume = 1 + max((known.value for known in void_ratios if known), default=0)
    reached = [known is not None for known in void_ratios]
    for at, strain in enumerate(strains):
        if strain and reached[at]:
            link = np.eye(1, size, at + 1)[0] - (1 - strain.value) * np.eye(1, size, at)[0]
            equations.append(link / (strain.error * volume))
            targets.append(0.0)
            reached[at + 1] = True
    if not equations:
        return None
    fitted = np.linalg.lstsq(np.array(equations), np.array(targets))[0] - 1
    return [
        round(float(value), 5) if is_reached else None
        for value, is_reached in zip(fitted, reached, strict=True)
    ]


def _compatible(void_ratios: Sequence[Rounded | None], strains: Sequence[Rounded | None]) -> bool:
    """Carry the possible range of 1 + e through the test, and see that it never closes."""
    low, high = 0.0, math.inf
    for known, strain in zip(void_ratios, [None, *strains], strict=True):
        if strain:
            low *= 1 - strain.value - strain.error
            high *= 1 - strain.value + strain.error
        else:
            low, high = 0.0, math.inf
        if known:
            low = max(low, 1 + known.value - known.error)
            high = min(high, 1 + known.value + known.error)
        if low > high + _EXACT:
            return False
    return True
