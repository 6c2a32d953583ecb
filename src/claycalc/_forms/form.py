"""What a template asks for.

A field, block or sheet that is added after a release says `since=` the template's next format.
That alone raises the format, and makes it read as blank in older workbooks.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from claycalc._catalogue import QUANTITIES, Kind, Quantity
from claycalc._sheets.book import TITLE_BLOCK
from claycalc._sheets.units import Units


@dataclass(frozen=True)
class Field:
    """One input. Its label is how it is found again."""

    key: str
    label: str
    quantity: Quantity
    required: bool = False
    default: float | str | None = None  # taken when the cell is blank
    help: str = ""
    width: float = 11
    number_format: str = "General"
    # Words accepted in place of a number, such as the name of a correlation
    words: tuple[str, ...] = ()
    longest: int = 250  # characters of text
    station: bool = False  # it may be written as 1+250 in metres, or 12+50 in feet
    also: str = ""  # its other headings in a pasted table, as `split_header` reduces them
    since: int = 1
    # For workbooks older than that: the label that it had, if it has been renamed or has moved
    # to another block of settings; or else what they meant, if that is not what a blank means now.
    old_label: str = ""
    old_value: float | str | None = None

    @property
    def heading(self) -> str:
        """The label with its SI unit."""
        return f"{self.label} ({self.quantity.unit})" if self.quantity.unit else self.label


def known_field(key: str, label: str = "", like: str = "", **options: Any) -> Field:
    """A field of the catalogue's quantity `like`, or else `key`. Its label is the symbol."""
    quantity = QUANTITIES[like or key]
    return Field(key, label or quantity.symbol, quantity, **options)


def text_field(key: str, label: str, meaning: str, **options: Any) -> Field:
    """A field of free text."""
    return Field(key, label, Quantity(key, label, "", meaning, kind=Kind.TEXT), **options)


def option_field(
    key: str, label: str, meaning: str, choices: Sequence[str], **options: Any
) -> Field:
    """A field with a list to choose from."""
    return Field(key, label, Quantity(key, label, "", meaning, options=tuple(choices)), **options)


_ADDED_TO_TITLE_BLOCK = ("title_date", "revision")
TITLE_FIELDS = tuple(
    text_field(key, label, label, since=2 if key in _ADDED_TO_TITLE_BLOCK else 1)
    for key, label in TITLE_BLOCK.items()
)
PAPER = option_field(
    "paper", "Paper", "The paper that the sheets print on", ("A4", "Letter"), default="A4", since=2
)
UNIT_SYSTEM = Field(
    "unit_system",
    "Units",
    Quantity(
        "unit_system",
        "Units",
        "",
        "The units of the results, and of the inputs once they are converted",
        options=("SI", "US customary"),
        synonyms=(("US", "US customary"), ("metric", "SI")),
    ),
    default="SI",
    since=2,
)
TIME_UNIT = option_field(
    "time_unit",
    "Time in",
    "The unit of time of the results, and of the inputs once they are converted",
    ("years", "months", "days"),
    default="years",
    since=2,
)


def chosen_units(values: Mapping[str, Any]) -> Units:
    """The units that the title block's values, by key, ask for."""
    system, time = (
        each.quantity.option(values.get(each.key) or "") or str(each.default)
        for each in (UNIT_SYSTEM, TIME_UNIT)
    )
    return Units(system != UNIT_SYSTEM.default, time)


@dataclass(frozen=True)
class Settings:
    """Single inputs, one to a row, under a title."""

    title: str
    fields: tuple[Field, ...]
    note: str = ""
    since: int = 1


@dataclass(frozen=True)
class Rows:
    """A table under a title. It ends at the next title, so only a sheet's last one grows freely."""

    key: str
    title: str
    fields: tuple[Field, ...]
    note: str = ""
    at_least: int = 0
    at_most: int = 500
    spare: int = 6  # empty rows laid out below those filled
    since: int = 1
    keeps_faults: bool = False  # a bad cell stops nothing: the job must look at `Input.fault`
    pasted: bool = False  # it may come with its own headings, and without the optional columns
    printed: bool = True  # in a list of the inputs; not if the results draw or repeat it


@dataclass(frozen=True)
class InputSheet:
    """A sheet of inputs."""

    name: str
    title: str
    blocks: tuple[Settings | Rows, ...]
    introduction: str = ""
    landscape: bool = False
    since: int = 1
    optional: bool = False  # laid out only if one of its tables has rows, and blank if it is absent
    hidden: bool = False  # it only carries its contents from one run to the next


@dataclass(frozen=True)
class Form:
    """A template's input sheets. `kind` is written on each, with the format version."""

    kind: str
    sheets: tuple[InputSheet, ...]
    # Another template that it reads if the workbook holds it, and that still runs by itself
    includes: "Form | None" = None
    # A joint template such as "ncl+icl" that serves as this one too. They share its formats.
    part_of: "Form | None" = None
    units: tuple[Field, ...] = ()  # which of `UNIT_SYSTEM` and `TIME_UNIT` it offers

    @property
    def title_fields(self) -> tuple[Field, ...]:
        """The inputs at the head of the first sheet."""
        return (*TITLE_FIELDS, *self.units, PAPER)

    @property
    def choices(self) -> tuple[Field, ...]:
        """The choices of units and paper that bear on it, with those of an included template."""
        return (*self.units, *(self.includes.choices if self.includes else (PAPER,)))

    @property
    def version(self) -> int:
        """The format that is written, and the newest that can be read."""
        if self.part_of:
            return self.part_of.version
        fields = [each for block in self.blocks() for each in block.fields]
        return max(
            *(each.since for each in (*self.title_fields, *fields)),
            *(block.since for block in self.blocks()),
            *(sheet.since for sheet in self.sheets),
        )

    @property
    def marker(self) -> str:
        """The line by which a workbook is known as this template."""
        marker = f"claycalc template: {self.kind}, format {self.version}"
        return f"{marker}, reads {self.includes.kind}" if self.includes else marker

    @property
    def shared(self) -> list[str]:
        """The keys of the settings that it asks for, and that an included template has too."""

        def keys(form: Form | None) -> list[str]:
            blocks = [each for each in form.blocks() if isinstance(each, Settings)] if form else []
            return [field.key for block in blocks for field in block.fields]

        return [key for key in keys(self) if key in keys(self.includes)]

    def own_key(self, key: str) -> str:
        """Under which this template's own cell of a shared setting is kept."""
        return f"{key} of {self.kind}"

    def blocks(self) -> Iterator[Settings | Rows]:
        """The blocks of every sheet."""
        for sheet in self.sheets:
            yield from sheet.blocks


class Placed(NamedTuple):
    """A value that came from a user's file, with the place that messages should name."""

    value: float | str | None
    place: str


# By key: a setting's value, or a table's rows as mappings by key. Any value may be `Placed`.
Contents = Mapping[str, Any]
