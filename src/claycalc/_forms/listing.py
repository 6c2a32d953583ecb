"""List the inputs on a result sheet. The input sheets, which are mostly blank, do not print."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace

from claycalc._catalogue import Kind
from claycalc._forms.filled import Filled, Input, Record
from claycalc._forms.form import Field, Rows, Settings
from claycalc._messages import Measure, Message, joined, lowered
from claycalc._sheets import styles
from claycalc._sheets.page import SHORT_TABLE, Column, Page

_TEXT = replace(styles.TEXT, size=9)
_MOST_IN_WORDS = 6  # rows; more are easier to read in columns
_NARROWEST, _TITLE, _LONG, _CHARACTER = 55, 130, 200, 7  # pixels


def write_inputs(page: Page, filled: Filled, shown: Collection[str] = ()) -> None:
    """All that is filled in, but for the input sheets that are `shown` among the results.

    They are plain values, so the page must be one that any edit marks as out of date.
    """
    blocks = [(block, rows, _spans(page, rows)) for block, rows in _blocks(filled, shown) if rows]
    lengths = [len(rows) for _, rows, _ in blocks] + [len(table.rows) for table in page.tables]
    several_long = sum(length > SHORT_TABLE for length in lengths) > 1
    if not all(spans for _, _, spans in blocks):
        page.heading("Inputs")
    for block, rows, spans in sorted(blocks, key=lambda each: bool(each[2])):
        if not spans:
            _write_in_words(page, block, rows)
            continue
        page.heading(f"Inputs: {lowered(block.title)}")
        table = page.table([_column(*each) for each in spans.items()], own_headers=several_long)
        for record in rows:
            table.row(*(record[field.key].typed for field in spans))


def in_words(inputs: Iterable[Input]) -> str:
    """Such as "Thickness = 4 m; Cc = 0.45"."""
    return joined("; ", map(_stated, inputs))


def _write_in_words(page: Page, block: Settings | Rows, rows: Sequence[Record]) -> None:
    span = page.spans(_TITLE)[0]
    for record in rows:
        given = [each for each in record.values() if each.given]
        name = _name(record) if isinstance(block, Rows) else ""
        text = Message("{}: {}", name, in_words(given[1:])) if name else in_words(given)
        row = page.new_row()
        page.put(row, 0, block.title if record is rows[0] else None, _TEXT, span)
        page.put(row, span, text, _TEXT, page.columns - span)


def _stated(cell: Input) -> str:
    value = cell.text or Measure(cell.number, cell.field.quantity.unit, ".10g")
    return Message("{}\u00a0=\u00a0{}", cell.field.label, value)


def _blocks(
    filled: Filled, shown: Collection[str]
) -> Iterator[tuple[Settings | Rows, list[Record]]]:
    """Each block with its rows. Settings make one row."""
    for sheet, grid, places, _ in filled.sheets:
        if sheet.hidden or sheet.name in shown:
            continue
        own = [e for e in filled.settings.values() if e.given and e.ref.sheet == grid.name]
        for block in (each for each in sheet.blocks if each.title in places):
            if isinstance(block, Rows):
                yield block, [*filter(_says_something, filled.tables[block.key] * block.printed)]
            else:
                settings = {e.field.key: e for e in own if e.ref.row in places[block.title]}
                yield block, [settings] if settings else []


def _name(record: Record) -> str:
    first = next(iter(record.values()))
    return first.text if first.field.quantity.kind is Kind.TEXT else ""


def _says_something(record: Record) -> bool:
    """A name alone only keeps a place."""
    return sum(each.given for each in record.values()) > bool(_name(record))


def _spans(page: Page, rows: Sequence[Record]) -> dict[Field, int]:
    """How many of the page's columns each field in use takes; none if words will do, or must.

    A long text comes last, and has the rest of the page. Two would be too narrow to read.
    """
    pixels = {
        cell.field: max(_NARROWEST, *(_CHARACTER * (len(row[key].text) + 1) for row in rows))
        for key, cell in rows[0].items()
        if any(row[key].given for row in rows)
    }
    long = [field for field in pixels if pixels[field] > _LONG]
    fields = sorted(pixels, key=lambda field: field in long)
    spans = page.spans(*(min(pixels[field], _LONG) for field in fields))
    if len(rows) <= _MOST_IN_WORDS or len(long) > 1 or not all(spans):
        return {}
    spans[-1] += (page.columns - sum(spans)) * len(long)
    return dict(zip(fields, spans, strict=True))


def _column(field: Field, span: int) -> Column:
    if field.quantity.kind is not Kind.NUMBER:
        return Column(field.label, span=span, style=_TEXT)
    look = replace(_TEXT, align="right", wrap=bool(field.words))
    return Column(field.label, field.quantity.unit, field.number_format, span, look)
