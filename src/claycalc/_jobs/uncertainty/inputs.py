"""The filled sheets as a case with its ranges. Every fault names its cell."""

import re

from claycalc._catalogue.coerce import to_measure
from claycalc._constants import MM
from claycalc._errors import InputError
from claycalc._forecast.ensemble import Ensemble, Range, Sampling, likely_range, with_scatter
from claycalc._forms.filled import Filled, Input, Record
from claycalc._jobs.settlement.forms import GROUND, LABELS, LAYERS
from claycalc._jobs.settlement.inputs import CaseInputs
from claycalc._jobs.uncertainty.form import RANGES
from claycalc._jobs.what_if.inputs import naming
from claycalc._labels.measures import number_and_unit
from claycalc._labels.numbers import parse_number, plain, quoted
from claycalc._progress import Progress
from claycalc._what_if.case import CaseSubject
from claycalc._what_if.subject import Variable


class RangedCase:
    """The ground, its ranges and its limits. Settlements are in metres."""

    def __init__(self, filled: Filled) -> None:
        if LAYERS.key not in filled.tables:
            raise InputError(
                f"The sheet {GROUND.name} is missing. Copy the input sheets of a settlement "
                "template into this workbook."
            )
        self.ground, self._units, settings = CaseInputs(filled), filled.units, filled.settings
        with self.ground.naming_cells():
            self.subject = CaseSubject(self.ground.case, "settlement", LABELS)
        self._given: list[Range] = []
        for record in filled.tables[RANGES.key]:
            self._given.append(self._range(record))
        self._sampling = Sampling(
            int(settings["samples"].number),
            int(settings["seed"].number),
            settings["within_layer"].number,
            settings["between_layers"].number,
        )
        self.limit_total, self.limit_remaining = (
            settings[key].number / MM if settings[key].given else None
            for key in ("limit_total", "limit_remaining")
        )

    @property
    def is_uncertain(self) -> bool:
        """Whether any input has a range or a known scatter."""
        return bool(with_scatter(self.subject, self._given))

    def solved(self, progress: Progress) -> Ensemble:
        """Draw the samples and solve them."""
        with self.ground.naming_cells():
            return Ensemble(self.subject, self._given, self._sampling, progress)

    def _range(self, record: Record) -> Range:
        with naming(record["input"]):
            variable = self.subject.variable(record["input"].text)
        low, high = (self._end(record[key], variable) for key in ("low", "high"))
        with naming(record["input"]):
            found = likely_range(self.subject, variable, low, high)
            with_scatter(self.subject, [*self._given, found])
        return found

    def _end(self, cell: Input, variable: Variable) -> float:
        text, unit = plain(cell.text), variable.quantity.unit
        with naming(cell):
            if re.fullmatch(r"[+-].*%", text) or (text.endswith("%") and unit != "%"):
                return self._changed(variable, text)
            # A bare number would change its meaning with the workbook's choice of units.
            if self._units.symbol(unit) != unit and number_and_unit(text)[1] is None:
                example = quoted(f"{text} {self._units.symbol(unit)}")
                raise InputError(f"{quoted(text)} needs its unit, as in {example}.")
            return to_measure(text, variable.quantity, variable.name)

    def _changed(self, variable: Variable, text: str) -> float:
        change, value = parse_number(text), self.subject.base.get(variable)
        if change and text[0] not in "+-":
            raise InputError(f"{quoted(text)} needs a sign, as in -20 % or +25 %.")
        if not isinstance(value, float) or not value:
            raise InputError(f"{variable.name} has no value to change by a share. Type values.")
        return value + abs(value) * change / 100
