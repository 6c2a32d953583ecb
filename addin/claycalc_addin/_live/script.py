"""Steps on Excel's objects, noted here and then carried out by the add-in's VBA in one call.

A call from Python crosses between processes, and costs far more than the same step inside Excel.
"""

from collections.abc import Callable, Sequence
from typing import Any

_METHOD, _GET, _LET = 1, 2, 4  # VBA's VbCallType
_MOST_ARGUMENTS = 4
Argument = str | float | bool


class RefusedError(RuntimeError):
    """Excel refused a step, or several."""


class Script:
    """Use `root` as if it were the object that the script will run on."""

    def __init__(self) -> None:
        self._steps: list[list[Argument]] = []
        self.root: Any = _Member(self, None, "", 0)

    def note(self, target: int, member: str, call_type: int, arguments: Sequence[Argument]) -> int:
        """Add a step on what an earlier one gave, and return its number."""
        unused = [""] * (_MOST_ARGUMENTS - len(arguments))
        self._steps.append([target, member, call_type, len(arguments), *arguments, *unused])
        return len(self._steps)

    def run(self, perform: Callable[[list[Argument]], Any], *wanted: "_Member") -> list[Any]:
        """Carry out the steps, and return the values of the `wanted` properties."""
        numbers = [member.step() for member in wanted]
        if not self._steps:
            return []
        reply = perform([part for step in self._steps for part in step])
        if reply[0]:
            reasons = (each for each in reply if str(each).startswith("Refused "))
            raise RefusedError("\n".join(dict.fromkeys(reasons)))
        return [reply[number] for number in numbers]


class _Member:
    """Stands for what a property or method will give. A property is read when first used."""

    _script: Script
    _parent: "_Member"
    _name: str
    _step: int | None

    def __init__(self, script: Script, parent: Any, name: str, step: int | None = None) -> None:
        vars(self).update(_script=script, _parent=parent, _name=name, _step=step)

    def step(self) -> int:
        """The number of the step that gives it."""
        if self._step is not None:
            return self._step
        vars(self)["_step"] = step = self._script.note(self._parent.step(), self._name, _GET, ())
        return step

    def __getattr__(self, name: str) -> "_Member":
        return _Member(self._script, self, name)

    def __setattr__(self, name: str, value: Argument) -> None:
        self._script.note(self.step(), name, _LET, [value])

    def __call__(self, *arguments: Argument) -> "_Member":
        step = self._script.note(self._parent.step(), self._name, _METHOD, arguments)
        return _Member(self._script, None, "", step)
