"""What a laboratory's file holds."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from claycalc._oedometer.records import Failure as Failure
from claycalc._oedometer.records import LoadStep, OedometerTest


@dataclass(repr=False)
class LabFile:
    """What a laboratory's file holds. Each test and load step carries its own warnings."""

    tests: list[OedometerTest] = field(default_factory=list)
    steps: list[LoadStep] = field(default_factory=list)
    failures: list[Failure] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # about the file as a whole
    project: str = ""
    job_number: str = ""
    _names: dict[str, int] = field(default_factory=dict, repr=False)

    def __repr__(self) -> str:
        kinds: dict[str, Sequence[OedometerTest | LoadStep | Failure]] = {
            "test": self.tests,
            "load step": self.steps,
            "failure": self.failures,
        }
        parts = [
            f"{len(items)} {kind}{'s' * (len(items) > 1)} ({listed([i.name for i in items], 3)})"
            for kind, items in kinds.items()
            if items
        ]
        count = len(self.warnings)
        parts += [f"{count} warning{'s' * (count > 1)}"] if count else []
        return f"<LabFile: {', '.join(parts) or 'empty'}>"

    @property
    def is_empty(self) -> bool:
        """True if nothing in the file even looked like a test."""
        return not (self.tests or self.steps or self.failures)

    def unique_name(self, name: str) -> str:
        """`name` on one line, numbered if it is already taken: the template links rows by it."""
        unique = name = " ".join(name.split())[:100]
        while unique.casefold() in self._names:
            self._names[name.casefold()] += 1
            unique = f"{name} ({self._names[name.casefold()]})"
        self._names[unique.casefold()] = 1
        return unique

    def warn(self, warning: str) -> None:
        """Add a warning about the file, once."""
        if warning not in self.warnings:
            self.warnings.append(warning)


def listed(items: list[str], most: int = 5) -> str:
    """The first few items, and a count of the rest."""
    rest = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(items[:most]) + rest
