"""The process that the extension starts. It answers each line of JSON with one line."""

import json
import os
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from claycalc._errors import InputError
from claycalc._grid import CellError
from claycalc._log import record
from claycalc._surface import entries
from claycalc_udfs._cells import OMITTED
from claycalc_udfs._evaluate import answer

_ERRORS = {
    503: CellError.NUM,
    519: CellError.VALUE,
    521: CellError.NULL,
    524: CellError.REF,
    525: CellError.NAME,
    532: CellError.DIV0,
    32767: CellError.NA,
}
_CODES = {error.value: code for code, error in _ERRORS.items()}
_ENTRIES = {entry.cell_name: entry for entry in entries()}


def call(name: str, arguments: Sequence[object]) -> list[list[object]]:
    """A worksheet function's result, as rows."""
    if name not in _ENTRIES:
        return [[_CODES[CellError.NAME.value]]]
    reply = answer(_ENTRIES[name], [_from_calc(each) for each in arguments])
    rows = reply if isinstance(reply, list) else [[reply]]
    return [[_to_calc(cell) for cell in row] for row in rows]


def _from_calc(value: object) -> object:
    if isinstance(value, list):
        return [_from_calc(each) for each in value]
    if isinstance(value, int):
        return _ERRORS.get(value, CellError.VALUE)
    # A blank cell of a range arrives as empty text.
    return OMITTED if value is None else None if value == "" else value


def _to_calc(cell: float | str) -> object:
    return _CODES.get(cell, cell) if isinstance(cell, str) else float(cell)


def make(
    target: str, kind: str | None, source: str | None = None, home: str = ""
) -> tuple[bool, list[str]]:
    """Write a new template, or the results of a filled one. Gives success, and what to say.

    `source` is a passing copy of the workbook, and `home` the file itself if it has been saved.
    """
    # These load here, so that the first cell does not wait for them.
    from claycalc._files.grids import grids_of
    from claycalc._files.source import read_bytes
    from claycalc._forms.reading import template_kind
    from claycalc._jobs.registry import job_for, new_workbook, template_titles
    from claycalc._sheets.xlsx import write_xlsx

    try:
        if source:
            content, name = read_bytes(Path(source)), "This workbook"
            grids = grids_of(content, name, Path(home).parent if home else None)
            if not (kind := template_kind(grids)):
                raise InputError(
                    f"{name} is not a claycalc template. Choose Clay, New from template."
                )
            report = job_for(kind).rebuilt(grids, file=content)
        elif kind in template_titles():
            report = replace(new_workbook(kind), notes=[])
        else:
            raise InputError(f"There is no template {kind!r}.")
        write_xlsx(Path(target), report.sheets, report.names)
    except InputError as error:
        return False, [str(error)]
    except Exception:
        return False, [record("The Clay menu")]
    return True, [str(note) for note in report.notes]


def _serve() -> None:
    tasks: dict[str, Callable[..., object]] = {"call": call, "make": make}
    # Nothing that a library prints may be taken for a reply.
    with os.fdopen(os.dup(1), "w", newline="\n") as replies:
        os.dup2(2, 1)
        print("ready", file=replies, flush=True)
        for line in sys.stdin.buffer:
            task, *arguments = json.loads(line)
            print(json.dumps(tasks[task](*arguments)), file=replies, flush=True)


if __name__ == "__main__":
    _serve()
