"""The template's inputs as they stand now, set against what the file gave."""

import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import accumulate

from claycalc._errors import InputError
from claycalc._forms.filled import Filled, Input, Record
from claycalc._ground.model import Layer
from claycalc._jobs.site_sheets.form import BETWEEN, LOADS, MISSING, QUESTION
from claycalc._labels.measures import read_measure
from claycalc._messages import Gravity, Message
from claycalc._site.profiles import overburden_of, pop_for_same_yield

YOURS = "given"
# Any one of these makes good the lack of the first.
_ALTERNATIVES = {
    "cc": ("mv", "model"),
    "void_ratio": ("mv", "model"),
    "pop": ("ocr", "preconsolidation", "mv"),
}
_PLOTTED = (
    *("thickness", "unit_weight", "void_ratio", "cc", "cs", "cv", "youngs_modulus"),
    *("preconsolidation", "ocr", "pop"),
)
_ROUNDING = 4e-3  # of a value that has been converted to other units


def number(cell: Input) -> float | None:
    """None for a blank, or for the name of a correlation."""
    return None if isinstance(cell.typed, str) else cell.typed


class Review:
    """Rows of the sheet Origins name their input by its layer and its label."""

    def __init__(self, filled: Filled) -> None:
        self.filled = filled
        moduli = {row["layer"].text.casefold(): row for row in filled.tables["stiffness"]}
        self.layers = [
            {**moduli.get(row["name"].text.casefold(), {}), **row}
            for row in filled.tables["layers"]
        ]
        self.ground = [
            Layer(**{key: number(row[key]) for key in _PLOTTED if key in row})  # type: ignore[arg-type]
            for row in self.layers
        ]
        self.water_depth = filled.settings["water_depth"].number
        self.overburden = overburden_of(self.ground, self.water_depth)
        self.boundaries = [0.0, *accumulate(self.overburden.thicknesses)]
        rows = filled.tables["origins"]
        origins = [(row, self._cell(row)) for row in rows if row["basis"].text != MISSING]
        self.missing = [row for row in rows if row["basis"].text == MISSING and self._is_blank(row)]
        self.notes = [row for row in rows if row["cautions"].given and not row["parameter"].given]
        self.standing = [(row, cell) for row, cell in origins if cell and _stands(row, cell)]
        self.changed = [(row, cell) for row, cell in origins if cell and not _stands(row, cell)]
        self.gone = list(
            dict.fromkeys(row["layer"].text for row, _ in origins if self._owner(row) is None)
        )

    def accepted(self) -> list[str]:
        """The questions and warnings whose values the engineer has chosen to keep."""
        rows = self.filled.tables["site_findings"]
        return [row["text"].text for row in rows if row["accepted"].text == "yes"]

    def findings(self, kind: str) -> list[str]:
        """Those that are neither accepted, nor answered by new values in all of their layers."""
        rows = self.filled.tables["site_findings"]
        open_rows = (row for row in rows if row["accepted"].text != "yes" and self._is_open(row))
        return [row["text"].text for row in open_rows if row["kind"].text == kind]

    def outdated_pops(self) -> Iterator[tuple[str, float]]:
        """Each layer whose POP was found for another σ′v0, and the POP that it now implies."""
        then = {
            row["layer"].text: row["in_situ_stress"] for row in self.filled.tables["site_checks"]
        }
        for layer, top in zip(self.layers, self.boundaries, strict=False):
            name, pop = layer["name"].text, layer["pop"]
            if name in then and pop.given and self.basis(pop) not in (YOURS, "assumed"):
                now = self.overburden.stress(top + layer["thickness"].number / 2)
                if (renewed := pop_for_same_yield(pop.number, then[name].number, now)) is not None:
                    yield name, renewed

    def _is_open(self, finding: Record) -> bool:
        """A layer that has been renamed cannot show that it was answered."""
        labels = finding["inputs"].text.split(BETWEEN)
        changed = {row["layer"].text for row, _ in self.changed if row["parameter"].text in labels}
        return not changed.issuperset(finding["layers"].text.split(BETWEEN))

    def basis(self, cell: Input) -> str:
        """A value that the file did not give is the user's."""
        return next((row["basis"].text for row, each in self.standing if each is cell), YOURS)

    def is_used(self, key: str) -> bool:
        """Whether any layer has this parameter."""
        return any(key in layer and layer[key].given for layer in self.layers)

    def _is_blank(self, row: Record) -> bool:
        owner, cell = self._owner(row), self._cell(row)
        if owner is None or cell is None:
            return row["parameter"].text == LOADS and not self.filled.tables["loads"]
        keys = cell.field.key, *_ALTERNATIVES.get(cell.field.key, ())
        return not any(owner[key].given for key in keys if key in owner)

    def _owner(self, row: Record) -> Record | None:
        name = row["layer"].text.casefold()
        named = (layer for layer in self.layers if layer["name"].text.casefold() == name)
        return next(named, None) if name else self.filled.settings

    def _cell(self, row: Record) -> Input | None:
        cells = (self._owner(row) or {}).values()
        return next((cell for cell in cells if cell.field.label == row["parameter"].text), None)


def provisional(filled: Filled) -> list[str]:
    """The gravest of all warnings, for any template whose ground still has questions."""
    count = len(Review(filled).findings(QUESTION)) if filled.tables.get("site_findings") else 0
    text = "These results are provisional until you answer {} on the sheet Questions."
    asked = "1 question" if count == 1 else f"{count} questions"
    return [Message(text, asked, gravity=Gravity.GRAVE)] * bool(count)


def _stands(row: Record, cell: Input) -> bool:
    if (now := number(cell)) is None:
        return cell.text == row["value"].text
    with suppress(InputError):
        then = read_measure(row["value"].text, cell.field.quantity.unit or "-")
        return math.isclose(now, then, rel_tol=_ROUNDING)
    return False
