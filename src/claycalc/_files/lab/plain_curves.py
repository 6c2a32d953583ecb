"""A compression curve from a plain table: stress with void ratio, height, strain or settlement."""

import math
import re
from dataclasses import dataclass
from itertools import accumulate, compress, pairwise
from statistics import median

from claycalc._errors import BlankError, InputError
from claycalc._files.cells import is_blank, number_in
from claycalc._files.lab.choices import ReadingLog, how_to_choose
from claycalc._files.lab.columns import (
    MEAN_OF_BASE_PRESSURE,
    LabColumn,
    best,
    is_net,
    misfit,
    ranked,
)
from claycalc._files.lab.contents import listed
from claycalc._files.lab.facts import area_of, initial_void_ratio, solids_height
from claycalc._files.lab.roles import COLUMN_UNITS
from claycalc._files.lab.specimens import TableSpecimen
from claycalc._grid import cell_text
from claycalc._labels.languages import in_english
from claycalc._labels.numbers import plain, quoted
from claycalc._messages import Message
from claycalc._oedometer.records import Increment, IndexTests, OedometerTest, Reported

_SEATING = 0.005  # of the greatest stress: a load cell reads a little below zero at the start

_BEFORE_LOADING = ("initial", "start", "initial state")
_RANGE = re.compile(r"[\d.,]+ ?(?:-|to) ?([\d.,]+)")  # an increment, as in 50 - 100
_OF_A_FRAME = {"axial", "force", "cell"}
_LEAST_BACK_PRESSURE = 50.0  # kPa: a first pore pressure above this is no excess
_FEWEST_RISES, _SMALL_RISE = 20, 1.3  # of a continuous test
_NEGLIGIBLE = 0.02  # of the stress

# "Change in height" and "ΔH" are said of the total as often as of one increment.
_PER_INCREMENT = {"increment", "incremental", "incr", "inc", "per", "each", "this", "step", "stage"}
_MOSTLY, _STALLED = 0.7, 1.03  # ratios of one value to an earlier one
_MISMATCH = 0.01  # of 1 + e0
_LEAST_STRAIN = 0.006  # a whole test that moves less was probably given in fractions


def read_test(name: str, specimen: TableSpecimen, measure: LabColumn) -> OedometerTest:
    """One specimen's curve, from the column `measure`. It adds to the specimen's log."""
    columns, facts, log = specimen.table.headed, specimen.facts, specimen.log
    stress = best(columns, "stress", specimen.rows, log)
    if stress is None:
        raise InputError(f"No column gives the stress. If one does, {how_to_choose('stress')}.")
    rows = _complete_rows(specimen.rows, stress, measure, log.warnings)
    rows = _in_test_order(rows, best(columns, "increment", rows, ReadingLog()), specimen)
    stresses = _effective_stresses(stress, rows, specimen)
    for position, value in enumerate(stresses):
        if value > _SEATING * max(stresses):
            break
        stresses[position] = 0.0 if -_SEATING * max(stresses) < value < 0 else value
    points = _Points(specimen, rows, stresses)
    initial, void_ratios = points.void_ratios(measure)
    points.cross_check(measure, void_ratios)
    cv, mv = (_coefficients(role, rows, specimen) for role in ("cv", "mv"))
    index = ("liquid_limit", "plastic_limit", "water_content", "specific_gravity")
    return OedometerTest(
        name,
        tuple(map(Increment, stresses, void_ratios, cv, mv)),
        initial_void_ratio=initial,
        in_situ_stress=_in_situ_stress(specimen),
        depth=facts.get("depth"),
        index=IndexTests(*map(facts.get, index)),
        reported=Reported(facts.get("preconsolidation")),
        warnings=log.distinct_warnings(),
        origins=log.origins(),
        unused=specimen.unused(),
    )


def _in_situ_stress(specimen: TableSpecimen) -> float | None:
    facts = specimen.facts
    if "in_situ_stress" not in facts:
        specimen.log.warnings += [
            f"The in-situ stress in {fact.place} is "
            + ("total and not effective" if "total" in fact.qualifiers else "some other stress")
            + ", and was not used."
            for fact in facts.candidates
            if fact.role == "in_situ_stress"
        ]
    return facts.get("in_situ_stress")


def _complete_rows(
    rows: list[int], stress: LabColumn, measure: LabColumn, warnings: list[str]
) -> list[int]:
    grid = stress.grid
    complete: list[int] = []
    partial: list[int] = []
    width = len(grid.rows[stress.header_row])
    for row in rows:
        blanks = is_blank(stress.value(row)) + is_blank(measure.value(row))
        if blanks < 2:
            (partial if blanks else complete).append(row)
    if not complete:
        raise InputError(f"No row has both {quoted(stress.title)} and {quoted(measure.title)}.")
    split = [
        r for r in complete if len(grid.rows[r]) > width and all(_is_whole(c) for c in grid.rows[r])
    ]
    if split and measure.index < width:
        raise InputError(
            f"{grid.place(split[0], width)}: the row is longer than the header, as when commas "
            "both part the columns and mark decimals. Save the file with semicolons."
        )
    if partial:
        numbers = listed([str(row + 1) for row in partial])
        warnings.append(f"Left out, with no stress or no {quoted(measure.title)}: row {numbers}.")
    return complete


def _is_whole(value: object) -> bool:
    return isinstance(value, float) and value.is_integer()


def _in_test_order(rows: list[int], column: LabColumn | None, specimen: TableSpecimen) -> list[int]:
    if column is None:
        return rows
    # The row at zero stress often has no number.
    order = ({} if column.value(rows[0]) else {rows[0]: 0.0}) | column.typed(rows)
    if len(set(order.values())) == len(rows):
        specimen.log.places["increment"] = column.place
        return sorted(rows, key=order.__getitem__)
    # A continuous test numbers its phases, and those numbers never go back.
    if len(order) == len(rows) and list(order.values()) != sorted(order.values()):
        specimen.log.warnings.append(
            f"The numbers under {quoted(column.title)} repeat, so the file's order was kept. "
            'If these are several tests, name them in a column headed "Test".'
        )
    return rows


def _coefficients(role: str, rows: list[int], specimen: TableSpecimen) -> list[float | None]:
    log = specimen.log
    column = best(specimen.table.headed, role, rows, log)
    if column and not column.header.unit:
        log.warnings.append(
            f"{quoted(column.title)} gives no unit that is known, and was left out."
        )
        del log.places[role]
        column = None
    return [_optional(column, row, log.warnings) if column else None for row in rows]


def _optional(column: LabColumn, row: int, warnings: list[str]) -> float | None:
    try:
        value = column.number(row, COLUMN_UNITS[column.role])
    except InputError as error:
        warnings.append(f"{error} It was left out.")
        return None
    return value if value is not None and value > 0 else None


def _effective_stresses(column: LabColumn, rows: list[int], specimen: TableSpecimen) -> list[float]:
    """In kPa, for rows that are in test order."""
    warnings = specimen.log.warnings
    stresses = _from_forces(column, rows, specimen)
    if stresses is None:
        column.check_unit(rows, "kPa", warnings)
        stresses = [_stress(column, row) for row in rows]
    if max(stresses) <= 0 and min(stresses) < 0:
        stresses = [abs(value) for value in stresses]
        warnings.append("The stresses are negative, and were read as compression.")
    if "change" in column.qualifiers:
        stresses = _whole_loads(column, stresses, warnings)
    if "mean" in column.qualifiers and not _is_continuous(stresses):
        warnings.append(f"{quoted(column.title)} was taken for the stress at the end of each step.")
    if "effective" in column.qualifiers or is_net(column, specimen.table.headed, rows):
        return stresses
    return _less_pore_pressure(stresses, rows, specimen)


def _is_continuous(stresses: list[float]) -> bool:
    """Whether the stress creeps up, and is not raised in steps."""
    rises = [after / before for before, after in pairwise(stresses) if after > before > 0]
    return len(rises) >= _FEWEST_RISES and median(rises) < _SMALL_RISE


def _stress(column: LabColumn, row: int) -> float:
    value = column.value(row)
    if isinstance(value, str):
        text = in_english(plain(value)).lower()
        if text in _BEFORE_LOADING:
            return 0.0
        if increment := _RANGE.fullmatch(text):
            return number_in(increment[1], "kPa", column.header.unit) or 0.0
    return column.number(row, "kPa") or 0.0


def _from_forces(column: LabColumn, rows: list[int], specimen: TableSpecimen) -> list[float] | None:
    """A loading frame measures the force on the specimen. Weights on a hanger act by a lever."""
    in_frame = specimen.table.all("pore_pressure") or _OF_A_FRAME.intersection(column.header.words)
    if column.header.unit not in ("kN", "N", "lbf") or not in_frame:
        return None
    area = area_of(specimen.facts)
    if not area > 0:
        return None
    specimen.log.warnings.append(
        Message(
            "The stress was taken as {} over the area of {:.0f mm²}.", quoted(column.title), area
        )
    )
    return [1e6 * (column.number(row, "kN") or 0.0) / area for row in rows]


def _whole_loads(column: LabColumn, values: list[float], warnings: list[str]) -> list[float]:
    """Laboratories also say "load increment" for the load that is reached."""
    loads = [value for value in values if value]
    falls = any(0 < after < before for before, after in pairwise(loads))
    repeats = len(loads) > 1 and loads[0] == loads[1]
    said = not {"increment", "inc", "incr"} & {*column.header.words}
    summed = min(values) < 0 or repeats or (said and not falls)
    warnings.append(
        f"{quoted(column.title)} was read as the "
        + ("load added in each step, and summed." if summed else "whole load, not the load added.")
    )
    return [round(total, 9) for total in accumulate(values)] if summed else values


def _less_pore_pressure(
    totals: list[float], rows: list[int], specimen: TableSpecimen
) -> list[float]:
    """σ′ = σ − ⅔·ub, the linear solution for a constant rate of strain."""
    log = specimen.log
    column = best(specimen.table.headed, "pore_pressure", rows, log)
    if column is None:
        if _is_continuous(totals):
            log.warnings.append(
                "The stress rises continuously, and no column gives the pore pressure, so it was "
                "taken to be effective. If it is the total stress, σ′p is too high."
            )
        return totals
    column.check_unit(rows, "kPa", log.warnings)
    read = {row: value for row in rows if (value := column.number(row, "kPa")) is not None}
    first = next(iter(read.values()), 0.0)
    back = specimen.facts.get("back_pressure")
    is_excess = "excess" in column.qualifiers or first < (back or 0) / 2
    if back is None and not is_excess and first > max(_LEAST_BACK_PRESSURE, totals[0] / 2):
        back = first
        log.warnings.append(
            Message("The first pore pressure, {:g kPa}, was taken as the back pressure.", first)
        )
    back = back or 0.0
    datum = 0.0 if is_excess else back
    # A stress that is never below the back pressure includes it.
    included = back if min(totals) >= (1 - _NEGLIGIBLE) * back else 0.0
    excess = [read.get(row, datum) - datum for row in rows]
    share, part = (1.0, "") if "mean" in column.qualifiers else (MEAN_OF_BASE_PRESSURE, "⅔ of ")
    stresses = [
        total - included - share * pressure for total, pressure in zip(totals, excess, strict=True)
    ]
    log.places["stress"] += f", less {part}the excess pore pressure"
    log.warnings.append(
        "The table gives total stress. The effective stress was taken as that, less "
        + (Message("the back pressure of {:g kPa} and ", back) if included else "")
        + f"{part}the excess pore pressure ({quoted(column.title)}). If the table has the "
        f"effective stress, {how_to_choose('stress')}, with pore_pressure=none."
    )
    return stresses


@dataclass(frozen=True)
class _Points:
    """The rows that give a curve, in test order, with their effective stresses."""

    specimen: TableSpecimen
    rows: list[int]
    stresses: list[float]

    @property
    def peak(self) -> int:
        return self.stresses.index(max(self.stresses))

    def void_ratios(self, column: LabColumn) -> tuple[float | None, list[float]]:
        """e0, if it is known, and the void ratio in each row."""
        facts, warnings, rows = self.specimen.facts, self.specimen.log.warnings, self.rows
        given = [column] if column.role == "void_ratio" else self.specimen.table.all("void_ratio")
        for each in given[:1]:
            usable = each is column or not each.qualifiers & {"end", "part"} or each.varies(rows)
            if self.stresses[0] == 0 and usable and (first := each.number(rows[0])):
                facts.add_unloaded_row("initial_void_ratio", first, each)
        if column.role == "void_ratio":
            initial = initial_void_ratio(facts) if "initial_void_ratio" in facts else None
            return initial, [column.number(row) or 0.0 for row in rows]
        if column.role == "strain":
            strains = self._strains(column, warnings)
            initial = initial_void_ratio(facts)
            if initial is None:
                raise lacking("Strains need the initial void ratio", "Initial void ratio", "0.95")
            return initial, [initial - strain * (1 + initial) for strain in strains]
        heights = column.measured(rows, "mm", warnings)
        if column.role == "settlement":
            heights = self._heights(column, heights)
        elif self.stresses[0] == 0:
            facts.add_unloaded_row("initial_height", heights[0], column)
        solids = solids_height(facts)
        if solids is None and "initial_void_ratio" in facts:
            raise lacking("Heights need the initial height", "Initial height (mm)", "20")
        if solids is None:
            need = "Heights need the initial void ratio or the height of solids"
            raise lacking(need, "Initial void ratio", "0.95")
        known = "initial_height" in facts or "initial_void_ratio" in facts
        return initial_void_ratio(facts) if known else None, [h / solids - 1 for h in heights]

    def cross_check(self, measure: LabColumn, void_ratios: list[float]) -> None:
        """Warn where the table's other columns contradict the one that was read."""
        table, rows = self.specimen.table, self.rows
        if measure.role == "settlement" or measure.chosen:
            return
        for net in ranked(table.headed, "settlement", rows)[:1]:
            gross = [c for c in table.all("settlement") if "corrected" not in c.qualifiers]
            closer = any(3 * misfit(measure, c, rows) < misfit(measure, net, rows) for c in gross)
            if "corrected" in net.qualifiers and closer:
                self.specimen.log.warnings.append(
                    f"{quoted(measure.title)} follows the uncorrected settlement, and not "
                    f"{quoted(net.title)}. To read that, {how_to_choose('settlement')}."
                )
        if measure.role != "strain" and len(table.all(measure.role)) == 1:
            for strain in ranked(table.headed, "strain", rows)[:1]:
                self._compare_with_strain(strain, void_ratios)

    def _compare_with_strain(self, column: LabColumn, void_ratios: list[float]) -> None:
        if len(column.typed(self.rows)) < len(self.rows):
            return
        try:
            strains = self._strains(column, [])
        except InputError:
            return
        if strains[0] >= 1:
            return
        specific_volume = (1 + void_ratios[0]) / (1 - strains[0])
        conflicts = [
            str(row + 1)
            for row, strain, void_ratio in zip(self.rows, strains, void_ratios, strict=True)
            if abs(specific_volume * (1 - strain) - 1 - void_ratio) > _MISMATCH * specific_volume
        ]
        if conflicts:
            self.specimen.log.warnings.append(
                f"{quoted(column.title)} contradicts the void ratio in row {listed(conflicts)}. "
                "The strains were not used."
            )

    def _strains(self, column: LabColumn, warnings: list[str]) -> list[float]:
        """Compression since the test began, over the initial height."""
        strains = fractions(column, self.rows, self.rows, warnings)
        strains = self._compression(self._totals(column, strains, warnings))
        if column.header.unit == "%" and max(strains) < _LEAST_STRAIN:
            warnings.append(
                f"{quoted(column.title)} reaches only {100 * max(strains):g} %. If these are "
                "fractions, take the % out of the header."
            )
        if "natural" not in column.qualifiers:
            return strains
        return [-math.expm1(-max(strain, -1)) for strain in strains]

    def _heights(self, column: LabColumn, readings: list[float]) -> list[float]:
        facts = self.specimen.facts
        height = facts.get("initial_height")
        if height is None:
            raise lacking("Settlements need the initial height", "Initial height (mm)", "20")
        totals = self._totals(column, readings, self.specimen.log.warnings)
        datum = totals[0] if self.stresses[0] == 0 else 0.0
        if self.stresses[0] != 0 and _is_gauge(column):
            if "initial_reading" not in facts:
                raise BlankError(
                    f"{quoted(column.title)} has no datum. Add a first row with the reading at "
                    "zero stress."
                )
            datum = facts.get("initial_reading") or 0.0
        settlements = self._compression([reading - datum for reading in totals])
        corrections = self._corrections(column)
        return [height - gross + less for gross, less in zip(settlements, corrections, strict=True)]

    def _corrections(self, column: LabColumn) -> list[float]:
        """The apparatus's own compression, if the table gives it and has not taken it off."""
        columns, log, title = self.specimen.table.headed, self.specimen.log, quoted(column.title)
        done = "corrected" in column.qualifiers or is_net(column, columns, self.rows)
        correction = None if done else best(columns, "correction", self.rows, log)
        if correction is None:
            if "uncorrected" in column.qualifiers:
                log.warnings.append(
                    f"{title} includes the compression of the apparatus, so Cs is high."
                )
            return [0.0] * len(self.rows)
        values = correction.measured(self.rows, "mm", log.warnings)
        log.warnings.append(
            f"{quoted(correction.title)} was taken off {title}. If the laboratory has "
            "already done so, give --use correction=none, or say so in the template."
        )
        return [abs(total) for total in self._totals(correction, values, [])]

    def _totals(self, column: LabColumn, values: list[float], warnings: list[str]) -> list[float]:
        """Movement since the test began, from that or from the movement in each increment."""
        if _is_gauge(column):
            return values
        title, peak, stresses = quoted(column.title), self.peak, self.stresses
        unloads = peak + 1 < len(values) and stresses[peak + 1] < stresses[peak]
        kept = values[peak + 1] / values[peak] if unloads and values[peak] else 1.0
        shown = _MOSTLY < kept < 1  # swelling is a small part of a total
        said = _is_per_increment(column)
        if said and not shown:
            return self._summed(column, values, warnings)
        if kept < 0 or ("change" in column.qualifiers and not shown and self._stalls(values)):
            sign = "changes sign on unloading" if kept < 0 else "stops growing under the last loads"
            warnings.append(f"{title} {sign}, and was read as the movement in each increment.")
            return self._summed(column, values, warnings)
        if said or (column.role == "settlement" and "total" not in column.qualifiers and not shown):
            warnings.append(f"{title} was read as the total since the test began.")
        return values

    def _stalls(self, values: list[float]) -> bool:
        """Whether the last two doublings of the load add next to nothing, as they never do."""
        peak = self.peak
        if peak < 3 or self.stresses[peak] < 3 * self.stresses[peak - 2]:
            return False
        return all(abs(values[at]) < _STALLED * abs(values[peak - 2]) for at in (peak - 1, peak))

    def _summed(self, column: LabColumn, values: list[float], warnings: list[str]) -> list[float]:
        """Some laboratories print swelling without its sign."""
        falls = [after < before for before, after in pairwise([0.0, *self.stresses])]
        if (min(values) >= 0 or max(values) <= 0) and any(compress(values, falls)):
            warnings.append(
                f"{quoted(column.title)} has no signs: on unloading it was read as swelling."
            )
            values = [-value if fall else value for value, fall in zip(values, falls, strict=True)]
        return list(accumulate(values))

    def _compression(self, values: list[float]) -> list[float]:
        """Values with the sign that makes them grow towards the highest stress."""
        return [-value for value in values] if values[self.peak] < values[0] else values


def lacking(need: str, label: str, example: str) -> BlankError:
    """The error for a fact that a table needs and does not give."""
    return BlankError(
        f'{need}. Above the table, add a row with "{label}" in one cell and its value, such as '
        f"{example}, in the next."
    )


def fractions(
    column: LabColumn, rows: list[int], test: list[int], warnings: list[str]
) -> list[float]:
    """Strains as fractions. With no unit, the rows of the whole `test` show if they are percent."""
    strains = [column.number(row) or 0.0 for row in rows]
    marked = any(
        (row, column.index) in column.grid.percent_cells or "%" in cell_text(column.value(row))
        for row in rows
    )
    if column.header.unit or marked:
        return strains
    given = [*strains, *column.typed(test).values()]
    in_percent = max(map(abs, given)) >= 1  # as a fraction, that would leave no specimen
    form = "in percent" if in_percent else "as a fraction"
    warnings.append(f"{quoted(column.title)} gives no unit, and was read {form}.")
    return [strain / 100 for strain in strains] if in_percent else strains


def _is_gauge(column: LabColumn) -> bool:
    return "dial" in column.qualifiers and "change" not in column.qualifiers


def _is_per_increment(column: LabColumn) -> bool:
    said = "change" in column.qualifiers and not _PER_INCREMENT.isdisjoint(column.header.words)
    return said and "total" not in column.qualifiers
