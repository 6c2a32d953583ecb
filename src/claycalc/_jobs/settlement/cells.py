"""What the live tables share: inputs as cells, and the check that ends a row."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from claycalc._catalogue import Quantity
from claycalc._excel.expression import Call, Expr, Ref, Span, first_of
from claycalc._forms.filled import BAD_INPUT, Input
from claycalc._ground.model import Layer, Load
from claycalc._ground.rule import Rule
from claycalc._messages import Measure, Message
from claycalc._sheets import styles
from claycalc._sheets.page import Column, Page, Table

DEPTH_FORMAT, STRESS_FORMAT, MM_FORMAT = "0.000", "0.0", "0.0"
WHOLE_MM, ONE_IN = "0", '"1 in "#,##0'  # no more than the method can tell
WIDTHS = [9.7] * 12  # of the pages that stand upright
OK = "OK"
BESIDE_NUMBERS = replace(styles.TEXT, indent=1)
SMALL = replace(BESIDE_NUMBERS, size=9)
Check = tuple[Expr, str]  # (the test that fails the row, why)


def numbered(index: int, record: Layer | Load) -> str:
    """A layer or load as the tables name it."""
    return f"{index + 1}  {record.name}".strip()


def key_of(index: int, layer: Layer) -> str:
    """A layer as the defined names of its results call it, wherever it stands in the table."""
    return layer.name or f"layer {index + 1}"


def symbol_of(quantity: Quantity) -> str:
    """A layer's void ratio is the one before loading."""
    return "e0" if quantity.name == "void_ratio" else quantity.symbol


def stated(quantity: Quantity, value: float) -> str:
    """Such as "cv = 2.5 m²/yr", which does not break before the number."""
    return Message("{}\u00a0=\u00a0{}", symbol_of(quantity), Measure(value, quantity.unit, ".5g"))


def input_cell(read: Input) -> Expr:
    """An input as it stands now. One that is cleared, deleted or impossible shows as such."""
    needed = replace(read, field=replace(read.field, required=read.given))
    return Call("IFERROR", needed.live(), BAD_INPUT)


def live_checks(rules: Iterable[Rule]) -> list[Check]:
    """Those of the core's rules that an edit could break. The run has passed the others."""
    return [(rule.broken, rule.brief) for rule in rules if isinstance(rule.broken, Expr)]


def verdict(cells: Sequence[Ref], checks: Sequence[Check]) -> Expr:
    """`OK`, or what is wrong with a row whose cells must all be numbers."""
    missing = Call("COUNT", *cells) < len(cells)
    return Call("IFERROR", first_of((missing, BAD_INPUT), *checks, otherwise=OK), BAD_INPUT)


def table_with_checks(page: Page, columns: Sequence[Column]) -> Table:
    """A table whose last column, for a `verdict`, runs to the edge of the page."""
    spare = page.columns - sum(column.span for column in columns)
    return page.table([*columns, Column("Check", span=spare, style=BESIDE_NUMBERS)])


def show_failures(table: Table) -> None:
    """Turn a table's failed checks red."""
    checks = table.cells(-1)
    table.page.highlight(checks, checks[0] != OK, styles.RED, styles.PALE_RED)


def all_pass(checks: Sequence[Ref]) -> Expr:
    """True if a column of verdicts is all `OK`."""
    return Call("COUNTIF", Span(checks), OK) == len(checks)
