"""A form's inputs as they were read: checked values, each with its cell."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from claycalc._catalogue import Kind
from claycalc._catalogue.native import within_limits
from claycalc._errors import InputError
from claycalc._excel.expression import Expr, NoCell, Ref, Span, all_of, as_expr, is_number, where
from claycalc._forms.form import Contents, Field, InputSheet, Placed, chosen_units
from claycalc._grid import Grid
from claycalc._sheets.units import Units

BAD_INPUT = "bad input"


@dataclass(frozen=True)
class Input:
    """One input cell."""

    field: Field
    typed: float | str | None  # a number in the field's SI unit, an option, text, or None if blank
    place: str
    ref: Ref  # the cell as it stands
    cell: Expr  # what formulas should read: in SI, allowing for a percent format or typed text
    heading: Ref | None = None  # the cell of its label
    unit: str = ""  # the one that its heading gives
    fault: str = ""  # the words after `place`, in a table that keeps faults; `typed` is then text

    @property
    def on_sheet(self) -> bool:
        """False if the workbook is too old to have this input."""
        return not isinstance(self.ref, NoCell)

    @property
    def given(self) -> bool:
        """False for a blank."""
        return self.typed is not None

    @property
    def value(self) -> float | str | None:
        """What was typed, or else the default."""
        return self.typed if self.given else self.field.default

    @property
    def number(self) -> float:
        """The value of a numeric field that is required, has a default, or is known to be given."""
        if self.value is None or isinstance(self.value, str):
            raise self.error("needs a number")
        return float(self.value)

    @property
    def number_if_given(self) -> float | None:
        """The value of a numeric field, with None for a blank."""
        return self.number if self.given else None

    @property
    def text(self) -> str:
        """The value of a text or option field, with "" for a blank."""
        return self.value if isinstance(self.value, str) else ""

    def live(self, if_blank: Expr | float | str | None = None) -> Expr:
        """A formula for the input as it will be after any later edit.

        What is no possible number shows as `BAD_INPUT`, and a blank as `if_blank` or the default,
        so that neither is ever taken for zero. Put it in a cell, and refer to that cell.
        """
        if not self.on_sheet:
            meant = (
                self.typed if self.given else self.field.default if if_blank is None else if_blank
            )
            return as_expr("" if meant is None else meant)
        value = self.cell
        if self.field.quantity.kind is Kind.NUMBER:
            limits = within_limits(self.field.quantity, self.cell)
            tests = [is_number(self.cell), *([limits] if limits.children else [])]
            value = where(all_of(*tests), self.cell, BAD_INPUT)
            if self.field.required and if_blank is None:
                return value
        fallback = self.field.default if if_blank is None else if_blank
        return where(self.cell == "", "" if fallback is None else fallback, value)

    def error(self, problem: str) -> InputError:
        """An error that names the cell. The problem follows the label: "must be positive"."""
        return InputError(
            f"{self.place}: {self.field.label} " + problem + "." * (problem[-1] != ".")
        )


Record = dict[str, Input]


class FoundSheet(NamedTuple):
    """An input sheet as it stands in a workbook."""

    sheet: InputSheet
    grid: Grid
    blocks: dict[str, range]  # by title, the rows below it
    titles: Record  # its title block, if it has one


@dataclass
class Filled:
    """All the inputs, by key. Empty rows are left out of the tables."""

    settings: Record = field(default_factory=dict)
    tables: dict[str, list[Record]] = field(default_factory=dict)
    # By table and field: the column from its header down to where rows might be added
    columns: dict[str, dict[str, tuple[Field, Span]]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    outdated: str = ""  # why the input sheets would gain from being laid out afresh
    unconverted: bool = False  # some headings are not in the units chosen
    sheets: list[FoundSheet] = field(default_factory=list)

    @property
    def units(self) -> Units:
        """The units chosen for the workbook."""
        units = chosen_units({key: each.text for key, each in self.settings.items()})
        columns = (each for table in self.columns.values() for each, _ in table.values())
        fields = [*columns, *(each.field for each in self.settings.values())]
        return replace(units, labels={each.key: each.label for each in reversed(fields)})

    def inputs(self) -> Iterator[Input]:
        """Every input."""
        yield from self.settings.values()
        for records in self.tables.values():
            for record in records:
                yield from record.values()

    def contents(self) -> Contents:
        """The plain values, ready to be laid out afresh."""

        def placed(record: Record) -> dict[str, Placed]:
            return {key: Placed(each.typed, each.place) for key, each in record.items()}

        tables = {key: [placed(record) for record in rows] for key, rows in self.tables.items()}
        return {**placed(self.settings), **tables}
