"""The errors and the warnings that the product raises on purpose."""


class InputError(ValueError):
    """An input that is impossible or unreadable. The message names it and says what to change."""

    __module__ = "claycalc"

    def __str__(self) -> str:
        # A `Message` is handed on as it is, with its quantities.
        plain = len(self.args) != 1 or not isinstance(self.args[0], str)
        return super().__str__() if plain else self.args[0]


class ExtrapolationWarning(UserWarning):
    """A formula was used outside the range that its authors published."""

    __module__ = "claycalc"


class ResultWarning(ExtrapolationWarning):
    """A result needs the engineer's judgement, for a reason other than a published range.

    It is a kind of `ExtrapolationWarning` so that a filter on that class catches both.
    """

    __module__ = "claycalc"


class UnreadableError(InputError):
    """Text that is no number, a truth value or an unknown option: #VALUE! in a cell."""


class BlankError(InputError):
    """A required value is missing, or the data do not determine the result: #N/A in a cell."""
