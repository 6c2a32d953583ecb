"""The whole public surface, with the functions that read a filled template."""

import contextlib
import os
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, cast

from claycalc._errors import InputError, ResultWarning
from claycalc._ground.model import SettlementCase
from claycalc._ground.prepare import prepare
from claycalc._scheme.model import Scheme
from claycalc._surface import CALCULATING

if TYPE_CHECKING:
    from claycalc._forms.filled import Filled
    from claycalc._forms.form import Form


def read_case(path: str | os.PathLike[str], section: str | float | None = None) -> SettlementCase:
    """The case of a filled settlement workbook, in SI units and years whatever it shows.

    A what-if, uncertainty or monitoring workbook that holds the ground will do too. For a scheme,
    give the name or chainage of a `section`: its case has the fill needed and its treatment. A
    fault in an input is an `InputError` that names its cell.
    """
    # Here, so that Excel does not wait for the templates when it loads the formulas.
    from claycalc._jobs.scheme import form as scheme
    from claycalc._jobs.scheme.inputs import SchemeInputs
    from claycalc._jobs.settlement.forms import FORM
    from claycalc._jobs.settlement.inputs import CaseInputs

    with _reading(path, FORM if section is None else scheme.FORM) as filled:
        if section is not None:
            return cast(SettlementCase, SchemeInputs(filled).section(section).case)
        inputs = CaseInputs(filled)
        with inputs.naming_cells():
            prepare(inputs.case)
        filled.warnings += inputs.unused()
        return inputs.case


def read_scheme(path: str | os.PathLike[str]) -> Scheme:
    """The road of a filled scheme workbook, in SI units and years, ready for `solve_scheme`.

    A cell that cannot be read is an `InputError` that names it.
    """
    from claycalc._jobs.scheme.form import FORM
    from claycalc._jobs.scheme.inputs import SchemeInputs

    with _reading(path, FORM) as filled:
        inputs = SchemeInputs(filled)
        for fault in inputs.faults.values():
            raise fault
        filled.warnings += inputs.remarks()
        return inputs.scheme


@contextlib.contextmanager
def _reading(path: str | os.PathLike[str], form: "Form") -> Iterator["Filled"]:
    """The inputs of a workbook. Faults and warnings start with the name of the file."""
    from claycalc._files.grids import read_grids
    from claycalc._forms.reading import read_form
    from claycalc._jobs.site_sheets.review import provisional

    file = Path(path)
    grids = read_grids(file)
    try:
        filled = read_form(form, grids)
        yield filled
    except InputError as error:
        raise InputError(f"{file.name}: {error}") from None
    for warning in (*provisional(filled), *filled.warnings):
        warnings.warn(f"{file.name}: {warning}", ResultWarning, stacklevel=4)


PUBLIC = CALCULATING | {each.__name__: each for each in (read_case, read_scheme)}
