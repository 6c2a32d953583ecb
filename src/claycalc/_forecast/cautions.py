"""What an engineer must be told about a plate's readings, and about a forecast from them."""

from collections.abc import Callable, Iterator

from claycalc._forecast.record import Record
from claycalc._forecast.rest import start_from_readings
from claycalc._forecast.screening import Finding, Kind
from claycalc._messages import Message

When = Callable[[float], str]  # puts a time into words
_FEW = 6
_WIDEST_BAND = 0.3  # of the settlement


def in_years(time: float) -> str:
    """A time with no calendar."""
    return Message("{:.4g yr}", time)


def finding_words(finding: Finding) -> str:
    """What was found and done, as the end of a sentence that starts with the reading."""
    size = 1000 * abs(finding.size)
    if finding.kind is Kind.JUMP:
        cause = "a rod extension or a new zero" if finding.size < 0 else "a shortened rod"
        error = Message(", give or take {:.0f mm},", 2000 * finding.error) if finding.error else ""
        return Message(
            "jumps by {:.0f mm}{} as after {}. The jump is taken out.", size, error or ",", cause
        )
    if finding.kind is Kind.STEP:
        return Message(
            "is {:.0f mm} too {} for the readings before it, and so are all after it, as when a "
            "plate is bumped. It may be real, so the settlement includes that step.",
            size,
            "low" if finding.size > 0 else "high",
        )
    if finding.kind is Kind.FILL:
        return Message("has a height of fill {:.2f m} out of line, which is left out.", size / 1000)
    words = Message("is {:.0f mm} out of line, and is left out.", size)
    if finding.kind is Kind.LATEST:
        words += " It is the latest: if a new load caused it, this forecast does not hold."
    return words


def finding_cautions(record: Record) -> Iterator[str]:
    """Each reading that was left out, and each jump."""
    for each in record.findings:
        yield Message("The reading at {} {}", in_years(each.time), finding_words(each))


def rest_cautions(record: Record, start: float, when: When = in_years) -> Iterator[str]:
    """Why the readings since the end of filling may mislead."""
    time, settlement = record.since(start)
    if time.size < _FEW:
        yield Message(
            "The readings cannot yet fix the answer: there are only {:d} since the end of "
            "filling, so the forecast rests largely on what is usual at other sites.",
            time.size,
        )
    if settlement[0] - settlement[-1] > 4 * record.noise:
        yield (
            "The plate has been rising since the end of filling. If the readings are levels, say "
            "so, or give the settlement. Rebound does not show the creep that may follow it."
        )
    found = start_from_readings(record, only_if_clear=True)
    if found > time[0] + (time[-1] - time[0]) / 4:
        yield Message(
            "The settlement slows down steadily only from {}. If the load changed then, set the "
            "end of filling to that time.",
            when(found),
        )


def band_caution(low: float, middle: float, high: float, when: str) -> str | None:
    """Words for a 90 % band that is too wide to act on."""
    if not high - low > _WIDEST_BAND * abs(middle) + 1e-3:
        return None
    return Message(
        "The readings cannot yet fix the answer for {}: its 90 % band is wider than {:.0%} of the "
        "settlement. Keep reading the plate.",
        when,
        _WIDEST_BAND,
    )
