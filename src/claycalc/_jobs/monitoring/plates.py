"""The filled sheets as plates and piezometers on one clock. Every fault names its cell."""

import datetime
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from claycalc._constants import DAYS_PER_YEAR, MM, UNIT_WEIGHT_OF_WATER
from claycalc._files.readings import UNNAMED
from claycalc._files.readings_dates import Written, date_text, read_dates
from claycalc._forecast.piezometers import Gauge, Piezometer
from claycalc._forecast.plate import Plate
from claycalc._forecast.record import Floats, in_years
from claycalc._forecast.screening import ROD, Decision, Ruling
from claycalc._forecast.site import about
from claycalc._forms.cells import date_serial
from claycalc._forms.filled import Filled, Input, Record
from claycalc._jobs.monitoring.form import MOST_PLATES, PIEZOMETERS, PLATES, PRESSURES, ROWS
from claycalc._labels.numbers import quoted
from claycalc._messages import Message
from claycalc._sheets.description import Axis
from claycalc._sheets.page import Column

_YEAR = datetime.timedelta(DAYS_PER_YEAR)
_FOOT = 0.3048  # m
_SAY_ORDER = "Write the dates as year-month-day, or say on the sheet Plates how they are written."


class Clock(NamedTuple):
    """Times in years, shown as dates where the date of time 0 is known."""

    zero: datetime.datetime | None

    def words(self, time: float) -> str:
        """A time for a sentence."""
        if self.zero is None:
            return in_years(time)
        second = datetime.timedelta(seconds=1)  # so that rounding cannot give the day before
        return f"{self.zero + time * _YEAR + second:%Y-%m-%d}"

    def at(self, time: float) -> str:
        """The same with its preposition."""
        return Message("{} {}", "on" if self.zero else "at", self.words(time))

    def far_off(self, time: float) -> str:
        """The same for a design life, which nobody counts in days."""
        return f"year {time:g}" if time == round(time) else self.words(time)

    def not_before(self, time: float) -> float:
        """The start of the first whole day from a time on."""
        if self.zero is None or math.isnan(time):
            return time
        return (
            math.ceil(self._serial + time * DAYS_PER_YEAR - 1e-4) - self._serial
        ) / DAYS_PER_YEAR

    def column(self, title: str, name: str = "") -> Column:
        """A column of real dates, or else of times. Its values come from `cell`."""
        unit, look = ("", "yyyy-mm-dd") if self.zero else ("yr", "0.00")
        return Column(title, unit, look, name=name)

    def cell(self, time: float) -> float:
        """Excel's number for the day, or else the time."""
        return float(np.floor(self.across(np.array([time]))[0] + 1e-4)) if self.zero else time

    def across(self, time: Floats) -> list[float]:
        """The values for `axis`."""
        return list(self._serial + time * DAYS_PER_YEAR if self.zero else time)

    def axis(self, last: float, first: float = 0) -> Axis:
        """Of a chart that runs between two times."""
        if self.zero is None:
            return Axis("Time (yr)", least=None if first else 0)
        least, span = self.cell(first), max((last - first) * DAYS_PER_YEAR, 1)
        step = math.ceil(span / 5) if span < 150 else DAYS_PER_YEAR / 12 * math.ceil(span / 155)
        look = "d mmm" if span < 150 else "mmm yy"
        greatest = least + step * math.ceil(span / step)
        return Axis("", least=least, greatest=greatest, number_format=look, step=step)

    @property
    def _serial(self) -> float:
        return date_serial(self.zero.isoformat() if self.zero else None) or 0.0


class Listed(NamedTuple):
    """A plate with its cells. `rows` are in the order of its readings."""

    plate: Plate
    rows: list[Record]
    own: Record | None  # its row on the sheet Plates
    piezometers: list[Piezometer]


class Instruments:
    """The plates, in the order in which they first appear."""

    def __init__(self, filled: Filled) -> None:
        tables, self._dates = filled.tables, dates_in(filled)
        rows = [*tables[ROWS.key], *tables[PRESSURES.key]]
        dated = [self._dates[row["date"].text] for row in rows if row["date"].given]
        first = min(dated) if len(dated) == len(rows) else None
        self.clock = Clock(self._dates.get(filled.settings["time_zero"].text) or first)
        self.cautions: list[str] = []
        self.piezometer_rows: dict[str, list[Record]] = {}
        groups = by_name(tables[ROWS.key], "plate")
        own = _own_rows(tables[PLATES.key], "plate", groups)
        rod = _FOOT if filled.units.us_customary else ROD
        plates = {key: self._plate(*groups[key], own.get(key), rod) for key in groups}
        self.plates = list(plates.values())
        groups = by_name(tables[PRESSURES.key], "piezometer")
        own = _own_rows(tables[PIEZOMETERS.key], "piezometer", groups)
        for key, (name, rows) in groups.items():
            over = own[key]["plate"] if key in own else None
            if over is None or not over.given:
                words = "This piezometer is not used. Name its plate on the sheet Piezometers."
                self.cautions.append(about(name, words))
            elif over.text.casefold() in plates:
                plates[over.text.casefold()].piezometers.append(
                    self._piezometer(name, rows, own[key])
                )
            else:
                raise over.error(f"{quoted(over.text)} has no readings")

    def _time(self, date: Input, time: Input, may_be_early: bool = False) -> float | None:
        if not date.given:
            return time.number_if_given
        if (zero := self.clock.zero) is None:
            raise date.error("stands among times. Give the date of time 0 on the sheet Plates")
        since = (self._dates[date.text] - zero) / _YEAR
        if time.given and abs(time.number - since) * DAYS_PER_YEAR > 1:
            raise time.error("does not agree with the date beside it. Clear one of them")
        if since < 0 and not may_be_early:
            raise date.error(f"is before time 0, which is {date_text(zero)}")
        return since

    def _in_order(self, rows: Sequence[Record], early: bool = False) -> tuple[Floats, list[Record]]:
        times = []
        for row in rows:
            if (time := self._time(row["date"], row["time"], early)) is None:
                raise row["date"].error("is blank. Give the date or the time of that reading")
            times.append(time)
        return np.sort(times), [rows[at] for at in np.argsort(times, kind="stable")]

    def _plate(self, name: str, rows: list[Record], own: Record | None, rod: float) -> Listed:
        times, rows = self._in_order(rows)
        key = _one_of(rows, "settlement", "level")
        has_length = _one_of(rows, "added", "rod") == "rod"
        if has_length and key != "level":
            raise _first(rows, "rod").error("needs levels. Beside settlements, give the rod added")
        plate = Plate(
            name,
            times,
            _numbers(rows, key) / (1 if key == "level" else MM),
            _numbers(rows, "fill"),
            are_levels=key == "level",
            rod_length=_numbers(rows, "rod") if has_length else None,
            rulings=_rulings(rows),
            start=self._time(own["end_date"], own["end_time"]) if own else None,
            rod=rod,
        )
        return Listed(plate, rows, own, [])

    def _piezometer(self, name: str, rows: list[Record], own: Record) -> Piezometer:
        times, rows = self._in_order(rows, early=True)
        self.piezometer_rows[name], key = rows, _one_of([*rows, own], "pressure", "head")
        weight = UNIT_WEIGHT_OF_WATER if key == "head" else 1
        usual = None if key == "head" else Gauge.TIP
        return Piezometer(
            name,
            times,
            weight * _numbers(rows, key),
            Gauge(own["kind"].text) if own["kind"].given else usual,
            own["tip"].number_if_given,
            weight * own[key].number if own[key].given else None,
            own["sinks"].number / 100 if own["sinks"].given else None,
            own["in_fit"].text == "yes" if own["in_fit"].given else None,
            _rulings(rows),
        )


def dates_in(filled: Filled) -> dict[str, datetime.datetime]:
    """Every date of the workbook, by its text."""
    tables = filled.tables
    cells = [row["date"] for key in (ROWS.key, PRESSURES.key) for row in tables[key]]
    cells += [*(row["end_date"] for row in tables[PLATES.key]), filled.settings["time_zero"]]
    written = list(
        {each.text: Written(each.text, each.place) for each in cells if each.given}.values()
    )
    dates = read_dates(written, filled.settings["date_order"].text or None, _SAY_ORDER).dates
    return {each.text: date for each, date in zip(written, dates, strict=True)}


def by_name(rows: Sequence[Record], key: str) -> dict[str, tuple[str, list[Record]]]:
    """Each instrument's name and rows, by its name in one case."""
    groups: dict[str, tuple[str, list[Record]]] = {}
    name, most = (UNNAMED, MOST_PLATES) if key == "plate" else ("Piezometer 1", PIEZOMETERS.at_most)
    for row in rows:
        name = row[key].text or name
        groups.setdefault(name.casefold(), (name, []))[1].append(row)
        if len(groups) > most:
            raise row[key].error(f"is one too many. Keep to {most} in a workbook")
    return groups


def _numbers(rows: Sequence[Record], key: str) -> Floats:
    return np.array(
        [each if isinstance(each := row[key].typed, float) else math.nan for row in rows]
    )


def _first(rows: Sequence[Record], key: str) -> Input:
    return next(row[key] for row in rows if isinstance(row[key].typed, float))


def _one_of(rows: Sequence[Record], usual: str, other: str) -> str:
    """Which of two columns an instrument uses."""
    if np.isnan(_numbers(rows, other)).all():
        return usual
    if not np.isnan(_numbers(rows, usual)).all():
        rival = _first(rows, usual)
        raise _first(rows, other).error(
            f"is given, and so is {rival.field.label} in {rival.place}. Keep to one of the two "
            "for an instrument"
        )
    return other


def _rulings(rows: Sequence[Record]) -> dict[int, Ruling]:
    rises = [row["added"].number_if_given or None if "added" in row else None for row in rows]
    return {
        at: Ruling(Decision(row["decision"].text or Decision.JUMP), rise)
        for at, (row, rise) in enumerate(zip(rows, rises, strict=True))
        if rise or row["decision"].given
    }


def _own_rows(
    listed: Sequence[Record], key: str, groups: dict[str, tuple[str, list[Record]]]
) -> dict[str, Record]:
    found: dict[str, Record] = {}
    for row in listed:
        cell = row[key]
        if cell.text.casefold() not in groups:
            names = ", ".join(name for name, _ in groups.values()) or "none"
            raise cell.error(f"{quoted(cell.text)} has no readings. Those with readings: {names}")
        if found.setdefault(cell.text.casefold(), row) is not row:
            raise cell.error(f"{quoted(cell.text)} has a second row. Keep one")
    return found
