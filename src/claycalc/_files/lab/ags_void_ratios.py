"""A specimen's initial void ratio, and finer void ratios than those that its file prints."""

from itertools import pairwise

from claycalc._files.lab.ags_headings import AgsReading
from claycalc._files.lab.ags_increments import PrintedCurve, VoidRatios, follows, label_of
from claycalc._files.lab.ags_rows import AgsRow
from claycalc._files.lab.contents import listed
from claycalc._files.lab.rounding import Rounded, agree, last_place, refine, strains_from_mv
from claycalc._oedometer.records import IndexTests
from claycalc._oedometer.slopes import ROUGH_STEPS

_COARSE = 0.004  # the error of a void ratio with two decimals or fewer is above this
_ONE_DECIMAL = 0.04  # and with one decimal, above this
_MOST_INCREMENTS = 200  # more are a continuous test, whose mv is a tangent
_DENSITY_ERROR = 0.005  # Mg/m³: densities have two decimals
_MOST_VOID_RATIO = 50
_FIRST_STRAIN = 0.1  # the most that is usual
_MISMATCH = 0.02  # of 1 + e0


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
    if len(found) == 2 and not agree(found[0][0], found[1][0]):
        warnings.append(
            f"The initial void ratio is {stated:g} in {own[:4]} but {curve.start:g} in "
            f"{start[:4]}, which was used."
        )
    elif found:
        found.sort(key=lambda each: last_place([each[0]]))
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
    return Rounded(value, last_place([value]) / 2)


def _is_final(value: float, curve: PrintedCurve) -> bool:
    first, last = curve.void_ratios[0], curve.void_ratios[-1]
    if not (first and last) or (curve.chained and curve.start and agree(value, curve.start)):
        return False
    least = min(known.value for known in curve.void_ratios if known)  # at the end of loading
    at_the_end = agree(value, last.value) or agree(value, least)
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
        row.try_number(reading.heading("mv"), "m²/MN") if follows(row, before) else None
        for before, row in pairwise([curve.rows[0], *curve.rows])
    ]
    return strains_from_mv(curve.stresses, mv)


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
        which = listed([label_of(curve.rows[at]) for at in rebuilt]) if curve.refined else ""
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
        if fitted := refine([start, *curve.void_ratios], [first, *strains[1:]]):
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
