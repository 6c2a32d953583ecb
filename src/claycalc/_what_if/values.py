"""The values that an input takes: a list, or a range written in words."""

import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from claycalc._catalogue import Kind, Quantity
from claycalc._catalogue.coerce import is_blank, to_measure, to_option
from claycalc._errors import InputError, UnreadableError
from claycalc._labels.numbers import parse_number, plain, quoted
from claycalc._labels.units import known_unit
from claycalc._what_if.subject import Value

MOST_VALUES = 1000
SYNTAX = "20, 40, 80; or 20 to 200 step 20; or 20 to 200 in 10; or 1 to 1000 in 7 log"
_DEFAULT_COUNT = 11
_RANGE = re.compile(r"(\S+) to (\S+)(?: (?:step|by) (\S+)| in (\d{1,9}))?( log)?", re.IGNORECASE)
_LEADING_NUMBER = re.compile(r"(?:[+-]?[\d.]+(?:[eE][+-]?\d+)?)?")
_KEYWORDS = ("to", "step", "by", "in", "log")
_LONGEST_TEXT = 20 * MOST_VALUES


def values_of(given: Any, quantity: Quantity, unit: str | None = None) -> tuple[Value, ...]:
    """The values in a text, a number or a sequence. Blank cells of a range are passed over.

    Numbers are in `unit`, unless the text states its own, and are returned in the quantity's.
    """
    cells = [cell for cell in np.array(given, dtype=object).flat if not is_blank(cell)]
    is_option = quantity.kind is Kind.OPTION
    if len(cells) == 1 and isinstance(text := cells[0], str):
        if len(text) > _LONGEST_TEXT:
            raise _too_many(quantity)
        if is_option:
            cells = [word for word in re.split("[,;]", text) if word.strip()]
        else:
            text, stated = split_unit(text)
            cells, unit = [*_numbers(text, quantity)], stated or unit
    if not cells:
        raise UnreadableError(f"{quantity.name} has no values. Write, for example, {SYNTAX}.")
    if len(cells) > MOST_VALUES:
        raise _too_many(quantity)
    if is_option:
        return tuple(to_option(cell, quantity, quantity.name) for cell in cells)
    numbers = tuple(to_measure(cell, quantity, quantity.name, unit) for cell in cells)
    if not all(map(math.isfinite, numbers)):
        raise InputError(f"The values of {quantity.name} must be finite.")
    return numbers


def split_unit(text: str) -> tuple[str, str | None]:
    """A list or range without its unit, which may follow any of its numbers, and that unit."""
    kept, units = [], set()
    for word in re.split(r"(\s+|[,;])", plain(text)):
        number = "" if known_unit(word) else _LEADING_NUMBER.findall(word)[0]
        rest = word[len(number) :]
        is_word = re.search(r"[^\W\d]", rest) and rest.lower() not in _KEYWORDS
        if is_word and (unit := known_unit(rest)):
            word = number
            units.add(unit)
        kept.append(word)
    bare = " ".join("".join(kept).split())
    # "in" before a count is a keyword, and anywhere else it is inches.
    bare, inches = re.subn(r"(?<=\d) ?in\b(?! \d)", "", bare)
    units |= {"in"} if inches else set()
    if len(units) > 1:
        raise UnreadableError(f"{quoted(text)} has several units. Give all its values in one.")
    return re.sub(r"\s+(?=[,;])", "", bare), next(iter(units), None)


def _too_many(quantity: Quantity) -> InputError:
    return InputError(f"{quantity.name} has more than {MOST_VALUES:,} values. Give fewer.")


def _numbers(text: str, quantity: Quantity) -> Sequence[float]:
    text = " ".join(plain(text).split())
    if "%" in text and quantity.unit != "%":
        raise UnreadableError(f"{quoted(text)}: {quantity.name} is not in percent. Leave out %.")
    text = text.replace(" %", "").replace("%", "")
    if found := _RANGE.fullmatch(text):
        return _range(found, quantity)
    if re.search(r"[^\d\s.,;eE+-]", text):
        raise UnreadableError(f"{quoted(text)} is no list or range. Write, for example, {SYNTAX}.")
    return [_number(item) for item in _items(text)]


def _items(text: str) -> list[str]:
    """Semicolons part a list that has decimal commas; otherwise commas or spaces do."""
    if ";" in text:
        return [item for item in text.split(";") if item.strip()]
    items = re.split("[, ]+", text.strip(", "))
    # "1,5 2,5" and "1,000" hold commas that part nothing.
    tight_and_spaced = re.search(r"\d,\d", text) and " " in text
    if tight_and_spaced or any(re.match(r"0\d", item) for item in items):
        raise UnreadableError(
            f"The commas in {quoted(text)} can be read in two ways. Part the values by semicolons."
        )
    return items


def _number(text: str) -> float:
    try:
        return parse_number(text)
    except InputError as error:
        raise UnreadableError(str(error)) from None


def _range(found: re.Match[str], quantity: Quantity) -> list[float]:
    text, logarithmic = quoted(found[0]), bool(found[5])
    first, last = _number(found[1]), _number(found[2])
    if first == last or not math.isfinite(last - first):
        raise InputError(f"{text} must run between two different, finite numbers.")
    if found[3] is None:
        count = int(found[4] or _DEFAULT_COUNT)
    else:
        step = math.copysign(_number(found[3]), last - first)
        if logarithmic or step == 0:
            raise InputError(f'{text} needs a step other than 0, or a count such as "in 7 log".')
        count = math.floor(min((last - first) / step, MOST_VALUES) + 1e-9) + 1
        last = first + (count - 1) * step
    if count > MOST_VALUES:
        raise _too_many(quantity)
    if count < 2:
        raise InputError(f"{text} must give at least two values.")
    if logarithmic:
        if min(first, last) <= 0:
            raise InputError(f"{text}: a log range must lie above 0.")
        between = (float(f"{value:.5g}") for value in np.geomspace(first, last, count)[1:-1])
        return [first, *between, last]
    # Rounded, so that 0.1 + 0.2 is 0.3, and a range through zero has an exact 0.
    digits = 12 - math.floor(math.log10(max(abs(first), abs(last))))
    return [round(float(value), digits) + 0.0 for value in np.linspace(first, last, count)]
