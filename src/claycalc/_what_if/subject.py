"""What a study asks of the thing that it varies: its inputs by name, and many answers at once."""

import abc
import difflib
import functools
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from numpy.typing import NDArray

from claycalc._catalogue import Kind, Quantity
from claycalc._catalogue.coerce import to_measure
from claycalc._errors import UnreadableError
from claycalc._labels.headers import split_header
from claycalc._labels.names import quantity_named
from claycalc._labels.numbers import quoted
from claycalc._labels.units import convertible
from claycalc._messages import Measure, Message
from claycalc._progress import Progress, silent

Value = float | str
_LONGEST_ABBREVIATION = 3  # cc, ocr and the like are shown by their symbols
_WORDS = {"end": "removed at", "c_alpha": "Cα"}  # where neither name nor symbol would do


@dataclass(frozen=True, eq=False)
class Variable:
    """An input of the subject."""

    name: str  # as it is typed
    label: str  # as a sheet shows it
    quantity: Quantity
    spellings: frozenset[str]  # all that mean it, as `reduced`
    ranked: bool = True  # by a tornado chart that is given no list of inputs

    @property
    def heading(self) -> str:
        """The label with its unit."""
        return with_unit(self.label, self.quantity)

    @property
    def words(self) -> str:
        """The label inside a sentence; a symbol or a layer's name keeps its case."""
        proper = ":" in self.label or self.label == self.quantity.symbol
        return self.label if proper else self.label.lower()

    def measured(self, value: Any, unit: str | None = None) -> Any:
        """A number in its own unit, from one in `unit` or a text such as "10 ft"."""
        if self.quantity.kind is Kind.NUMBER:
            return to_measure(value, self.quantity, self.name, unit)
        if unit not in (None, self.quantity.unit or "-"):
            raise UnreadableError(f"Give the unit of {self.name} after its values.")
        return value

    def at(self, value: Value) -> str:
        """The words for one of its values, such as "stress = 200 kPa"."""
        shown = value if isinstance(value, str) else Measure(value, self.quantity.unit, ".6g")
        return Message("{} = {}", self.words, shown)


Cases = Mapping[Variable, NDArray[Any]]  # columns of equal length; each row is one case


class Answers(NamedTuple):
    """A value for each case, NaN where it fails. The words are by the case's position."""

    values: NDArray[Any]
    failures: dict[int, str]
    outside: dict[int, str]  # of a published range


@dataclass
class Subject(abc.ABC):
    """A function, or one result of a settlement case."""

    name: str
    label: str  # of its result
    result: Quantity
    variables: Sequence[Variable]
    base: dict[Variable, Any] = field(default_factory=dict)  # the values that are not varied

    @property
    def heading(self) -> str:
        """The result's label with its unit."""
        return with_unit(self.label, self.result)

    @abc.abstractmethod
    def evaluate(self, cases: Cases, progress: Progress = silent) -> Answers:
        """Work out every case. One that fails does not stop the others."""

    def evaluate_each(self, studies: Sequence[Cases], progress: Progress = silent) -> list[Answers]:
        """Work out several sets of cases, which may vary different inputs."""
        answers = []
        for done, cases in enumerate(studies, 1):
            answers.append(self.evaluate(cases))
            progress(done, len(studies))
        return answers

    @abc.abstractmethod
    def fix(self, variable: Variable, value: Any) -> None:
        """Set an input that is not varied."""

    @abc.abstractmethod
    def slow_runs(self, counts: Mapping[Variable, int]) -> int:
        """How many solutions of their own a table with these counts of values needs."""

    def cautions(self, changes: Mapping[Variable, Value]) -> Iterator[str]:
        """What deserves a second look in one case, apart from published ranges."""
        return iter(())

    def matches(self, name: str) -> list[Variable]:
        """The inputs that a user's name may mean. A unit, if stated, must be the input's own."""
        exact = [each for each in self.variables if name.strip() in (each.name, each.heading)]
        unit = split_header(name).unit
        found = exact or [each for each in self.variables if reduced(name) in each.spellings]
        if not found and (usual := quantity_named(name)):
            found = [each for each in self.variables if reduced(usual) in each.spellings]
        return [each for each in found if exact or unit in (None, each.quantity.unit or "-")]

    def variable(self, name: str) -> Variable:
        """The one input that a name means."""
        found = self.matches(name)
        if len(found) > 1:
            found = [each for each in found if each in self.base] or found
        if len(found) == 1:
            return found[0]
        if found:
            choices = " or ".join(each.name for each in found[:4])
            raise UnreadableError(f"{quoted(name)} could mean {choices}. Type one in full.")
        raise UnreadableError(f"{quoted(name)} is not an input of {self.name}. {self.advice(name)}")

    def variable_and_unit(self, name: str) -> tuple[Variable, str | None]:
        """The input that a name such as "thickness (ft)" means, and any unit that it states."""
        bare, unit = self.without_unit(name)
        return self.variable(bare), unit

    def without_unit(self, name: str) -> tuple[str, str | None]:
        """The name less a unit in brackets that can be converted to its input's, and that unit."""
        bare, unit = re.sub(r"\s*[(\[][^(\[]*$", "", name), split_header(name).unit
        found = self.matches(bare) if unit and bare != name else []
        if unit and any(convertible(unit, each.quantity.unit or "-") for each in found):
            return bare, unit
        return name, None

    def advice(self, name: str) -> str:
        """What to do about a name that means no input."""
        for each in self.variables:
            if reduced(name) in each.spellings:
                return f"Give it as {each.heading}, or in a unit of the same kind."
        known = {spelling: each for each in self.variables for spelling in sorted(each.spellings)}
        near = difflib.get_close_matches(reduced(name), known, n=1, cutoff=0.75)
        if near:
            return f"Did you mean {known[near[0]].name}?"
        names = [each.name for each in self.variables]
        if len(names) > 12:
            names = [*[each.name for each in self.base][:8], "and so on"]
        return f"Choose from {', '.join(names)}."


def value_text(value: Value) -> str:
    """An input's value for a label."""
    return value if isinstance(value, str) else f"{value:.6g}"


def with_unit(label: str, quantity: Quantity) -> str:
    """A column's heading."""
    return f"{label} ({quantity.unit})" if quantity.unit else label


@functools.lru_cache(maxsize=1024)
def reduced(text: str) -> str:
    """A name with no case, spaces, punctuation or unit."""
    return "".join(split_header(text).names)


def words_for(name: str, quantity: Quantity) -> str:
    """An argument's name for a reader: "liquid limit", "Cc"."""
    if name in _WORDS:
        return _WORDS[name]
    return quantity.symbol if len(name) <= _LONGEST_ABBREVIATION else name.replace("_", " ")


def label_for(name: str, quantity: Quantity) -> str:
    """`words_for` at the start of a label; a symbol keeps its case."""
    words = words_for(name, quantity)
    return words if len(name) <= _LONGEST_ABBREVIATION else words.capitalize()


def spellings_for(name: str, quantity: Quantity) -> frozenset[str]:
    """The argument's name, its symbol and its meaning."""
    return frozenset((name.replace("_", ""), reduced(quantity.symbol), reduced(quantity.meaning)))
