"""Dates as surveyors write them."""

import datetime
import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

from claycalc._errors import InputError
from claycalc._labels.numbers import plain, quoted

YEAR_FIRST = "year first"
ORDERS = "day first", "month first", YEAR_FIRST
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_CLOCK = re.compile(
    r"[t, ]+(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?(?:([ap])\.?m\.?)?"
    r" ?(?:z|utc|gmt)?(?:[+-]\d\d:?(?:\d\d)?)?$"
)
_PARTS = re.compile(r"[a-z]+|\d+")
_ORDINAL = re.compile(r"(?<=\d)(st|nd|rd|th)\b|^(mon|tue|wed|thu|fri|sat|sun)[a-z]*")
_SERIALS = (20_000, 80_000)  # Excel's numbers for the days from 1954 to 2119
_EXCEL_ZERO = datetime.datetime(1899, 12, 30)


class Written(NamedTuple):
    """A date as text, with the place that a message should name."""

    text: str
    place: str


class AmbiguousDatesError(InputError):
    """Dates that make sense in more than one order. `question` names one, with its meanings."""

    def __init__(self, question: str, advice: str) -> None:
        super().__init__(question, advice)
        self.question, self._advice = question, advice

    def __str__(self) -> str:
        return f"{self.question} {self._advice}"


class Dates(NamedTuple):
    """Dates, with the order in which they were written if that made a difference."""

    dates: list[datetime.datetime]
    order: str | None


def is_date(text: str) -> bool:
    """Whether a text can be read as a date in some way."""
    return any(readings_of(text).values())


def is_clock(text: str) -> bool:
    """Whether a text is a time of day."""
    return bool(_CLOCK.fullmatch(f" {plain(text).lower()}"))


def read_dates(dates: Sequence[Written], order: str | None, advice: str) -> Dates:
    """Dates that can be read in one way only settle the order of those like 01/02/2024.

    If none does, and `order` is not given, the error ends with `advice`.
    """
    readings = [readings_of(each.text) for each in dates]
    orders = [order] if order else list(ORDERS)
    for written, reading in zip(dates, readings, strict=True):
        possible = [each for each in orders if reading[each]]
        if not possible:
            how = f" if dates are written {orders[0]}" if any(reading.values()) else ""
            raise InputError(
                f"{written.place}: {quoted(written.text)} is not a date{how}. Write it as "
                "year-month-day, such as 2024-03-31."
            )
        orders = possible
    read = {each: [date for reading in readings if (date := reading[each])] for each in orders}
    if YEAR_FIRST in read and len(read) > 1:
        # Most dates with a two-digit year can be read from either end. From the wrong one, a
        # survey wanders over decades.
        years = _travel(read[YEAR_FIRST])
        days = min(_travel(read[each]) for each in orders[:-1])
        orders = orders[-1:] if days > 3 * years else orders[:-1] if years > 1.5 * days else orders
    for written, reading in zip(dates, readings, strict=True):
        if len(meanings := [*dict.fromkeys(filter(None, map(reading.get, orders)))]) > 1:
            either = " or ".join(f"{each.day} {each:%B %Y}" for each in meanings)
            question = f"{written.place}: {quoted(written.text)} could be {either}."
            raise AmbiguousDatesError(question, advice)
    matters = any(len(set(reading.values())) > 1 for reading in readings)
    return Dates(read[orders[0]], orders[0] if matters else None)


def _travel(dates: Sequence[datetime.datetime]) -> int:
    return sum(abs((later - date).days) for date, later in itertools.pairwise(dates))


def date_text(date: datetime.datetime) -> str:
    """The date as it cannot be misread, with the time of day if it has one."""
    return date.isoformat(" ", "seconds").removesuffix(":00").removesuffix(" 00:00")


def readings_of(text: str) -> dict[str, datetime.datetime | None]:
    """What a text means in each of the `ORDERS`; None where it is then no date."""
    text = _ORDINAL.sub("", plain(text)[:100].lower()).strip()
    if re.fullmatch(r"\d{5}(\.\d+)?", text) and _SERIALS[0] < float(text) < _SERIALS[1]:
        date = _EXCEL_ZERO + datetime.timedelta(seconds=round(86400 * float(text)))
        return dict.fromkeys(ORDERS, date)
    clock = _CLOCK.search(text)
    text = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text[: clock.start()] if clock else text)
    parts = _PARTS.findall(text)
    if len(parts) != 3:
        return dict.fromkeys(ORDERS)
    first, second, third = parts
    orders = [(third, second, first), (third, first, second), (first, second, third)]
    if len(first) == 4 and first.isdigit():
        orders = [orders[2]] * 3
    elif first.isalpha():
        orders = [orders[1]] * 3
    elif second.isalpha():
        orders = [orders[0]] * 3
    elif text.count(".") == 2:  # nobody writes month.day.year
        orders[1:] = orders[0], orders[2 if len(third) == 2 else 0]
    return {name: _date(*order, clock) for name, order in zip(ORDERS, orders, strict=True)}


def _date(year: str, month: str, day: str, clock: re.Match[str] | None) -> datetime.datetime | None:
    hour, minute, second = (int(each or 0) for each in clock.group(1, 2, 3)) if clock else (0, 0, 0)
    if clock and clock[4]:
        hour = hour % 12 + 12 * (clock[4] == "p")
    try:
        number = _MONTHS.index(month[:3]) + 1 if month.isalpha() else int(month)
        full = datetime.datetime.strptime(year, "%y" if len(year) == 2 else "%Y").year
        return datetime.datetime(full, number, int(day), hour, minute, second)
    except (ValueError, OverflowError):
        return None
