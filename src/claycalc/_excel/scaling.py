"""Rewrite an expression in SI for cells that hold other units.

A scaled `Ref` stands for its cell times a factor. The factors are cancelled where they can be and
folded into the constants where they cannot, so that `w - 9.81*z` on cells in psf and ft becomes
`w - 62.449*z`, as a person would write it.
"""

import functools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from claycalc._excel.expression import (
    Call,
    Expr,
    Literal,
    Named,
    Negation,
    NoCell,
    Operation,
    Ref,
    Span,
    is_number,
    where,
)

# By function: the arguments that share the unit of the result
_ALL, _FIRST = slice(None), slice(0, 1)
_PASSED_ON = {"IF": slice(1, None), "IFERROR": _ALL, "CHOOSE": slice(1, None)}
_KEEP_THE_UNIT = {
    **dict.fromkeys(("SUM", "MIN", "MAX", "AVERAGE", "MEDIAN", "ABS"), _ALL),
    **dict.fromkeys(("INDEX", "SMALL"), _FIRST),
}
_POWERS = {"SQRT": 0.5, "SUMSQ": 2.0, "DEVSQ": 2.0}
_COMPARE_FIRST_TWO = ("ATAN2", "MATCH", "COUNTIF")
_UNIT_BLIND = ("ISNUMBER", "ISTEXT", "COUNT", "COUNTA", "SIGN")


def tidy(number: float) -> float:
    """A converted number to 12 figures, or the short one that it came from before a round trip."""
    short = float(f"{number:.8g}")
    return short if math.isclose(short, number, rel_tol=2e-11) else float(f"{number:.12g}")


def in_cell_units(
    expr: Expr, scale: float = 1.0, reword: Callable[[str], str] | None = None
) -> Expr:
    """The expression divided by `scale`, with no scaled `Ref` left in it.

    `reword` is applied to the texts that it may show.
    """
    if not expr.scaled and scale == 1 and reword is None:
        return expr
    return _Rewriter(reword or str).written(expr, scale, shown=True)


class _Scale(NamedTuple):
    """The factor that an expression has if it is written with no conversion."""

    factor: float = 1.0
    adjustable: bool = False  # it holds a constant that can take up any other factor
    constant: bool = False  # it has no preference at all


class _Rewriter:
    def __init__(self, reword: Callable[[str], str]) -> None:
        self.reword = reword
        self.scale_of = functools.cache(self._scale_of)

    def _scale_of(self, expr: Expr) -> _Scale:
        parts = expr.children
        match expr:
            case Literal() | NoCell():
                return _Scale(1.0, True, True)
            case Ref():
                return _Scale(expr.scale)
            case Span():
                return _Scale(expr.first.scale)
            case Named() | Negation() | Operation(symbol="+" | "-"):
                return self.shared(parts)
            case Operation(symbol="*" | "/") | Call(function="SUMPRODUCT"):
                left, right = map(self.scale_of, parts)
                power = -1 if isinstance(expr, Operation) and expr.symbol == "/" else 1
                adjustable = any(map(_has_coefficient, parts))
                factor = left.factor * right.factor**power
                return _Scale(factor, adjustable, left.constant and right.constant)
            case Operation(symbol="^") if isinstance(parts[1], Literal):
                return _Scale(self.scale_of(parts[0]).factor ** float(parts[1].value))
            case Call() if expr.function in _POWERS:
                return _Scale(self.shared(parts).factor ** _POWERS[expr.function])
            case Call() if sharing := (_PASSED_ON | _KEEP_THE_UNIT).get(expr.function):
                return self.shared(parts[sharing])
        return _Scale()

    def shared(self, parts: Sequence[Expr]) -> _Scale:
        """The scale for terms that must have the same: that of the least willing to change."""
        ranked = sorted(parts, key=lambda part: not isinstance(part, Span))
        return min(map(self.scale_of, ranked), key=lambda each: (each.constant, each.adjustable))

    def written(self, expr: Expr, scale: float, *, shown: bool = False) -> Expr:
        """The expression over `scale`. One that is `shown` may be text, which passes through."""
        if not (expr.scaled or shown) and scale == 1:
            return expr
        parts, own = expr.children, self.scale_of(expr).factor
        match expr:
            case Literal(value=str(text)):
                return Literal(self.reword(text)) if shown else expr
            case Literal(value=bool()) | NoCell():
                return expr
            case Literal():
                return expr if _same(scale, 1) else Literal(tidy(float(expr.value) / scale))
            case Span():
                if not all(_same(cell.scale, scale) for cell in expr.cells):
                    raise ValueError("A range of cells is used with others in another unit.")
                return _bare(expr)
            case Named():
                return self.written(parts[0], scale, shown=shown)
            case Negation():
                return Negation(self.written(parts[0], scale))
            case Operation(symbol="&"):
                return Operation("&", *(self.written(part, 1, shown=shown) for part in parts))
            case Operation(symbol="*" | "/") if _has_coefficient(expr):
                return self.product(expr, own / scale)
            case Call() if expr.function in _PASSED_ON:
                lead = _PASSED_ON[expr.function].start or 0
                return Call(
                    expr.function,
                    *(self.written(part, 1) for part in parts[:lead]),
                    *(self.written(part, scale, shown=shown) for part in parts[lead:]),
                )
            case Operation(symbol="+" | "-") if self.suits(parts, scale):
                return Operation(expr.symbol, *(self.written(part, scale) for part in parts))
        plain = self.unconverted(expr)
        if _same(own, scale):
            return plain
        converted = _times(plain, own / scale)
        may_be_text = isinstance(expr, Ref) or (isinstance(expr, Call) and expr.function == "INDEX")
        return where(is_number(plain), converted, plain) if shown and may_be_text else converted

    def suits(self, parts: Sequence[Expr], scale: float) -> bool:
        """Whether terms are better converted one by one than as their sum."""
        scales = [self.scale_of(part) for part in parts]
        return any(_same(each.factor, scale) for each in scales if not each.constant) or all(
            each.adjustable for each in scales
        )

    def product(self, expr: Expr, factor: float) -> Expr:
        """A product at its own scale, times a factor that goes into one of its constants."""
        if isinstance(expr, Literal):
            return self.written(expr, 1 / factor)
        if not isinstance(expr, Operation) or _same(factor, 1):
            return self.unconverted(expr)
        left, right = expr.children
        if _has_coefficient(left):
            left, right = self.product(left, factor), self.as_it_is(right)
        else:
            power = -1 if expr.symbol == "/" else 1
            left, right = self.as_it_is(left), self.product(right, factor**power)
        if isinstance(right, Literal) and right.value == 1:
            return left
        if isinstance(left, Literal) and left.value == 1 and expr.symbol == "*":
            return right
        return Operation(expr.symbol, left, right)

    def unconverted(self, expr: Expr) -> Expr:
        """The expression at its own scale."""
        if isinstance(expr, Ref | Span):
            return _bare(expr)
        if not isinstance(expr, Operation | Call):
            return expr
        name = expr.symbol if isinstance(expr, Operation) else expr.function
        parts = expr.children
        if name in _UNIT_BLIND:
            return Call(name, *map(self.as_it_is, parts))
        if name in ("*", "/", "SUMPRODUCT") or (name == "^" and isinstance(parts[1], Literal)):
            written = [self.as_it_is(part) for part in parts]
        else:
            sharing = len(parts[_sharing(expr, name)])
            scale = self.shared(parts[:sharing]).factor if sharing else 1.0
            written = [self.written(part, scale) for part in parts[:sharing]]
            written += [self.written(part, 1) for part in parts[sharing:]]
        return type(expr)(name, *written)

    def as_it_is(self, expr: Expr) -> Expr:
        if isinstance(expr, Span):
            return _bare(expr)
        return self.written(expr, self.scale_of(expr).factor)


def _sharing(expr: Expr, name: str) -> slice:
    """The leading arguments that must be in one unit. Any others must be in SI."""
    if isinstance(expr, Operation):
        return slice(0) if name == "^" else _ALL
    if name in _COMPARE_FIRST_TWO:
        return slice(2)
    return _ALL if name in _POWERS else _KEEP_THE_UNIT.get(name, slice(0))


def _has_coefficient(expr: Expr) -> bool:
    if isinstance(expr, Operation) and expr.symbol in "*/":
        return any(map(_has_coefficient, expr.children))
    return isinstance(expr, Literal) and isinstance(expr.value, float)


def _same(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-11)


def _bare(cells: Ref | Span) -> Expr:
    return Span([cell.bare for cell in cells.cells]) if isinstance(cells, Span) else cells.bare


def _times(expr: Expr, factor: float) -> Expr:
    """By whichever of the factor and its inverse is shorter to write, as in `/0.3048`."""
    direct, inverse = tidy(factor), tidy(1 / factor)
    return expr * direct if len(repr(direct)) <= len(repr(inverse)) else expr / inverse
