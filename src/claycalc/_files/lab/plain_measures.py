"""Void ratios from whatever a plain table measures: strain, height, settlement or a dial."""

import math
from dataclasses import dataclass
from itertools import accumulate, compress, pairwise

from claycalc._errors import BlankError, InputError
from claycalc._files.lab.choices import how_to_choose
from claycalc._files.lab.columns import LabColumn
from claycalc._files.lab.contents import listed
from claycalc._files.lab.initial_state import initial_void_ratio, solids_height
from claycalc._files.lab.specimens import TableSpecimen
from claycalc._files.lab.weighing import best, is_net, misfit, ranked
from claycalc._grid import cell_text
from claycalc._labels.numbers import quoted

# "Change in height" and "ΔH" are said of the total as often as of one increment.
_PER_INCREMENT = {"increment", "incremental", "incr", "inc", "per", "each", "this", "step", "stage"}
_MOSTLY, _STALLED = 0.7, 1.03  # ratios of one value to an earlier one
_MISMATCH = 0.01  # of 1 + e0
_LEAST_STRAIN = 0.006  # a whole test that moves less was probably given in fractions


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
