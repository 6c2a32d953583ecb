"""The value that Excel will find for an expression, to be stored beside its formula."""

import math
import operator
import statistics
from collections.abc import Callable, Iterator, Sequence
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from claycalc._excel.expression import Call, Expr, Literal, Named, Negation, Operation, Ref, Span
from claycalc._grid import CellError, CellValue


class _ExcelError(Exception):
    def __init__(self, error: CellError) -> None:
        self.error = error


def evaluate(expr: Expr) -> CellValue:
    """The value by Excel's rules: errors pass through, and a blank reads as zero."""
    try:
        value = _value(expr)
    except _ExcelError as failure:
        return failure.error
    return 0.0 if value is None else value


def _value(expr: Expr) -> float | str | bool | None:
    match expr:
        case Literal() | Ref():
            if isinstance(expr.value, CellError):
                raise _ExcelError(expr.value)
            return expr.value
        case Named():
            return _value(expr.children[0])
        case Negation():
            return -_number(expr.children[0])
        case Operation() if expr.symbol in _ARITHMETIC:
            return _compute(_ARITHMETIC[expr.symbol], *map(_number, expr.children))
        case Operation() if expr.symbol == "&":
            return "".join(map(_text, expr.children))
        case Operation():
            return _compare(expr.symbol, *map(_value, expr.children))
        case Call() if expr.function in _OF_NUMBERS:
            return _compute(_OF_NUMBERS[expr.function], *map(_number, expr.children))
        case Call() if expr.function in _OF_LISTS:
            return _compute(_OF_LISTS[expr.function], list(_numbers_in(expr.children)))
        case Call():
            result: float | str | bool | None = _OF_EXPRESSIONS[expr.function](*expr.children)
            return result
    raise TypeError(f"{type(expr).__name__} has no single value.")


def _number(expr: Expr) -> float:
    value = _value(expr)
    try:
        return 0.0 if value is None else float(value)
    except ValueError:
        raise _ExcelError(CellError.VALUE) from None


def _text(expr: Expr) -> str:
    value = _value(expr)
    if isinstance(value, bool):
        return str(value).upper()
    if value is None or isinstance(value, str):
        return value or ""
    return f"{value:.15g}"


def _compute(function: Callable[..., float], *arguments: Any) -> float:
    try:
        result = float(function(*arguments))
    except (ZeroDivisionError, statistics.StatisticsError):
        raise _ExcelError(CellError.DIV0) from None
    except (ValueError, OverflowError, IndexError):
        raise _ExcelError(CellError.NUM) from None
    if not math.isfinite(result):
        raise _ExcelError(CellError.NUM)
    return result


def _compare(symbol: str, left: Any, right: Any) -> bool:
    def key(value: Any, other: Any) -> tuple[int, Any]:
        """Numbers sort before text and text before truth values; a blank takes the other's kind."""
        if value is None:
            value = 0.0 if other is None else type(other)()
        if isinstance(value, bool):
            return 2, value
        return (1, value.casefold()) if isinstance(value, str) else (0, float(f"{value:.15g}"))

    return bool(_COMPARISONS[symbol](key(left, right), key(right, left)))


def _cells(expr: Expr) -> Sequence[Ref]:
    if isinstance(expr, Span):
        return expr.cells
    return [expr] if isinstance(expr, Ref) else []


def _holds_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _numbers_in(arguments: Sequence[Expr]) -> Iterator[float]:
    """As SUM reads its arguments: text and blanks in cells are passed over, errors are not."""
    for argument in arguments:
        if cells := _cells(argument):
            yield from (_number(cell) for cell in cells if _holds_number(_value(cell)))
        else:
            yield _number(argument)


def _pairs(first: Span, second: Expr) -> list[tuple[float, float]]:
    """The second may be a range, or ROW of one."""
    others: Sequence[Expr] = _cells(second) or [
        Literal(cell.row + 1.0) for cell in _cells(second.children[0])
    ]
    return [
        (_number(one), _number(other))
        for one, other in zip(first.cells, others, strict=True)
        if all([_holds_number(_value(one)), _holds_number(_value(other))])
    ]


def _if_error(attempt: Expr, fallback: Expr) -> CellValue:
    try:
        return _value(attempt)
    except _ExcelError:
        return _value(fallback)


def _is_number(expr: Expr) -> bool:
    try:
        return _holds_number(_value(expr))
    except _ExcelError:
        return False


def _not_available() -> None:
    raise _ExcelError(CellError.NA)


def _pick(choices: Sequence[Expr], position: Expr, error: CellError) -> CellValue:
    index = int(_number(position))
    if not 1 <= index <= len(choices):
        raise _ExcelError(error)
    return _value(choices[index - 1])


def _match(sought: Expr, span: Span, kind: Expr) -> float:
    """Kind 0 finds an equal cell; kind 1 the last that is not greater, in a rising list."""
    wanted, exact = _value(sought), _number(kind) == 0
    found = [
        position
        for position, cell in enumerate(span.cells, 1)
        if not isinstance(cell.value, CellError | None)
        and _compare("=" if exact else "<=", cell.value, wanted)
    ]
    if not found:
        raise _ExcelError(CellError.NA)
    return float(found[0] if exact else found[-1])


def _count_if(span: Span, sought: Expr) -> float:
    """Of a plain value; Excel's patterns and ">5" criteria are not supported."""
    wanted = _value(sought)
    held = (cell.value for cell in span.cells if not isinstance(cell.value, CellError | None))
    return float(sum(_compare("=", value, wanted) for value in held))


def _small(span: Span, rank: Expr) -> CellValue:
    return _pick([Literal(number) for number in sorted(_numbers_in([span]))], rank, CellError.NUM)


def _round(value: float, digits: float) -> float:
    step = Decimal(1).scaleb(-int(digits))
    return float(Decimal(f"{value:.15g}").quantize(step, ROUND_HALF_UP)) + 0.0  # no −0


_ARITHMETIC: dict[str, Callable[..., float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
}
_COMPARISONS = {
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_OF_NUMBERS: dict[str, Callable[..., float]] = {
    "ABS": abs,
    "ASIN": math.asin,
    "ATAN": math.atan,
    "ATAN2": lambda x, y: math.atan2(y, x) if x or y else x / y,
    "COS": math.cos,
    "ERFC": math.erfc,
    "EXP": math.exp,
    "LN": math.log,
    "LOG10": math.log10,
    "PI": lambda: math.pi,
    "ROUND": _round,
    "SIGN": lambda value: (value > 0) - (value < 0),
    "SIN": math.sin,
    "SQRT": math.sqrt,
    "TAN": math.tan,
    "TANH": math.tanh,
}
_OF_LISTS: dict[str, Callable[[list[float]], float]] = {
    "AVERAGE": statistics.fmean,
    "DEVSQ": lambda values: statistics.pvariance(values) * len(values),
    "MAX": lambda values: max(values, default=0),
    "MEDIAN": statistics.median,
    "MIN": lambda values: min(values, default=0),
    "SUM": math.fsum,
    "SUMSQ": lambda values: math.fsum(value * value for value in values),
}
_OF_EXPRESSIONS: dict[str, Callable[..., Any]] = {
    # AND and OR read every argument, so an error in any one of them comes through.
    "AND": lambda *parts: all(tuple(map(_number, parts))),
    "CHOOSE": lambda position, *choices: _pick(choices, position, CellError.VALUE),
    "COUNT": lambda *spans: float(sum(_is_number(cell) for span in spans for cell in _cells(span))),
    "COUNTA": lambda *spans: float(
        sum(cell.value is not None for span in spans for cell in _cells(span))
    ),
    "COUNTIF": _count_if,
    "IF": lambda test, if_true, if_false: _value(if_true if _number(test) else if_false),
    "IFERROR": _if_error,
    "INDEX": lambda span, position: _pick(span.cells, position, CellError.REF),
    "ISNUMBER": _is_number,
    "ISTEXT": lambda part: isinstance(_if_error(part, Literal(0.0)), str),
    "MATCH": _match,
    "NA": _not_available,
    "NOT": lambda part: not _number(part),
    "OR": lambda *parts: any(tuple(map(_number, parts))),
    "ROW": lambda cell: cell.row + 1.0,
    "SMALL": _small,
    "SUMPRODUCT": lambda first, second: math.fsum(a * b for a, b in _pairs(first, second)),
    "TRIM": lambda text: " ".join(filter(None, _text(text).split(" "))),
}
