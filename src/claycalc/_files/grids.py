"""Any table that a user may have, in a workbook or as text, as grids of plain values."""

import csv
import io
import re
from collections import Counter, defaultdict
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from claycalc._errors import InputError
from claycalc._files import source
from claycalc._files.cells import COMMENT_MARK
from claycalc._files.workbook import is_workbook, workbook_grids
from claycalc._grid import ERRORS_BY_TEXT, CellValue, Grid, TypedNumber
from claycalc._labels.numbers import DecimalMark, number_with, plain

_SEPARATORS = "\t;|,"  # a tie goes to the earlier: a comma may be a decimal mark
_SAMPLE_LINES = 500
_DECLARED_SEPARATOR = re.compile(r'\A"?sep=(.)"?[,;\t ]*$', re.IGNORECASE | re.MULTILINE)
_REMARK = re.compile(r'^([-+.\d][^"#\n]*\d)[ \t]+(?:#|//) .*', re.MULTILINE)  # after numbers
_LABEL_AND_NUMBER = re.compile(r"(\D.*?[^\d\s].?)\s+([-+]?[\d.,]+)(?:\s+([^\d\s]\S*))?")
_CODE_FENCE = re.compile(r"^```\w*$", re.MULTILINE)


def read_grids(path: Path) -> list[Grid]:
    """Every sheet of a workbook, or the one grid of a text file. The contents decide which."""
    return grids_of(source.read_bytes(path), path.name)


def grids_of(content: bytes, name: str, folder: Path | None = None) -> list[Grid]:
    """The grids of a file that has already been read, and is kept in `folder`."""
    if is_workbook(content):
        grids = workbook_grids(content, name)
    else:
        decoded = source.decode(content, name)
        if decoded.text.lstrip()[:9].lower().startswith(("<?xml", "<html", "<!doctype", "<table")):
            raise InputError(f"{name} is a web page or XML. Open it in Excel and save it as .xlsx.")
        rows = typed_rows(*_split_fields(decoded.text, name))
        grids = [Grid(name, rows, warnings=decoded.warnings)]
    if not any(grid.rows for grid in grids):
        raise source.empty(name)
    return [replace(grid, folder=folder) for grid in grids]


def _split_fields(text: str, name: str) -> tuple[list[list[str]], str]:
    """The trimmed fields of each row, and the separator between them."""
    text = _CODE_FENCE.sub("", text)
    if " #" in text or "//" in text:
        text = _REMARK.sub(r"\1", text)
    declared = _DECLARED_SEPARATOR.match(text)
    if declared:
        text = text[declared.end() + 1 :]  # Excel does not count this line as a row either
    separator = declared[1] if declared else _find_separator(text)
    if text.count(separator) * (separator != " ") + text.count("\n") > source.MAX_CELLS:
        raise source.too_large(name, f"{source.MAX_CELLS:,} cells")
    if separator == " ":
        rows = [_split_on_spaces(line) for line in text.split("\n")]
        if sum(map(len, rows)) > source.MAX_CELLS:
            raise source.too_large(name, f"{source.MAX_CELLS:,} cells")
        for row, below in pairwise(filter(None, rows)):
            if row[:1] == ["#"] and len(row) == len(below) + 1:
                del row[0]  # it marks the header as a comment, and heads no column
        return rows, separator
    rows = []
    if '"' in text:
        text = "\n".join(_without_open_quote(line, separator) for line in text.split("\n"))
    # If the extra line is not a row of its own, an open quotation mark has swallowed the rest.
    reader = csv.reader(io.StringIO(text + "\n\n"), delimiter=separator, skipinitialspace=True)
    try:
        for row in reader:
            rows.append([field.strip() for field in row])
    except csv.Error:
        rows.append(["unfinished"])
    if rows[-1]:
        raise InputError(
            f'{name}, row {len(rows)}: a quotation mark (") is never closed, or a field is too '
            "long. Correct that row."
        )
    return rows, separator


def _without_open_quote(line: str, separator: str) -> str:
    """A comment is prose, and its quotation marks need not pair as those of fields do."""
    if '"' in line and COMMENT_MARK.match(line) and not line.startswith(separator):
        try:
            next(csv.reader([line], delimiter=separator, skipinitialspace=True, strict=True))
        except csv.Error:
            return line.replace('"', "”")
    return line


def _find_separator(text: str) -> str:
    start = re.sub(r'"[^"\n]*"', "0", text[:200_000])
    lines = [line.strip(" ") for line in start.split("\n") if line.strip()]
    lines = ([line for line in lines if not line.startswith(("#", "//"))] or lines)[:_SAMPLE_LINES]
    spaced = [line.split() for line in lines if " " in line and "\t" not in line]
    if sum(all(map(_is_number, row)) and _no_separators(row) for row in spaced) > len(lines) / 2:
        return " "
    with_commas = [line for line in lines if "," in line]
    one_column = lines[:1] != with_commas[:1] and all(map(_is_number, with_commas))

    def score(separator: str) -> int:
        rows = [line.split(separator) for line in lines if separator in line]
        alike = max(Counter(map(len, rows)).values(), default=0)
        return alike + sum(_is_number(field) for row in rows for field in row)

    return max(_SEPARATORS.removesuffix(",") if one_column else _SEPARATORS, key=score)


def _no_separators(fields: list[str]) -> bool:
    return not any(field.startswith(",") or field.endswith(",") for field in fields)


def _is_number(field: str) -> bool:
    digits = plain(field)
    return number_with(digits, ".") is not None or number_with(digits, ",") is not None


def _split_on_spaces(line: str) -> list[str]:
    """Numbers part at any space; headers at wide gaps if there are any, else after a unit."""
    fields = line.split()
    if all(map(_is_number, fields)):
        return fields
    if re.search(r"[=:] *[-+.]?\d", line) and not re.search(r"\d:\d", line):
        return [line.strip()]
    note = _LABEL_AND_NUMBER.fullmatch(line.strip()[:200])
    if note and not any(map(_is_number, note[1].split())) and "  " not in note[1]:
        return [part for part in note.groups() if part]
    for gap in (r"\s{2,}", r"(?<=[)\]])\s+"):
        if len(parts := re.split(gap, line.strip())) > 1:
            return parts
    return re.findall(r"\S+(?: [(\[]\S+)?", line)


def typed_rows(rows: list[list[str]], separator: str) -> list[list[CellValue]]:
    """Fields as cell values.

    The numbers that can be read only one way settle those like 1,234 that can be read two: first
    those in the same column, then those in the whole file.
    """
    values: list[list[CellValue]] = []
    marks: defaultdict[int, Counter[DecimalMark]] = defaultdict(Counter)
    undecided = []
    for fields in rows:
        row: list[CellValue] = []
        for column, field in enumerate(fields):
            digits = plain(field)
            point = number_with(digits, ".")
            comma = number_with(digits, ",") if "," in digits or "." in digits else point
            number = comma if point is None else point
            if number is None:
                row.append(ERRORS_BY_TEXT.get(field, field or None))
                continue
            if point is None or comma is None:
                marks[column]["," if point is None else "."] += 1
            elif point != comma:
                undecided.append((row, column, field))
            row.append(_typed(number, field))
        while row and row[-1] is None:
            row.pop()
        values.append(row)
    in_file = sum(marks.values(), Counter[DecimalMark]())
    for row, column, field in undecided:
        mark = _decimal_mark(marks[column] or in_file, plain(field), separator)
        number = number_with(plain(field), mark) if mark else None
        row[column] = field if number is None else _typed(number, field)
    while values and not values[-1]:
        values.pop()
    return values


def _decimal_mark(seen: Counter[DecimalMark], digits: str, separator: str) -> DecimalMark | None:
    if seen:
        # A note above the table may be typed the other way.
        mark, count = seen.most_common(1)[0]
        return mark if 4 * count >= 3 * seen.total() else None
    if "." in digits:
        return "."
    # Semicolons part the fields where the comma is taken for decimals.
    return "," if separator == ";" else None


def _typed(number: float, text: str) -> TypedNumber:
    typed = TypedNumber(number)
    typed.text = text
    return typed
