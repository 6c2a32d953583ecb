"""The whole public surface, with the functions that read a filled template."""

import os
import warnings
from pathlib import Path

from claycalc._errors import InputError, ResultWarning
from claycalc._ground.model import SettlementCase
from claycalc._ground.prepare import prepare
from claycalc._surface import CALCULATING


def read_case(path: str | os.PathLike[str]) -> SettlementCase:
    """The case of a filled settlement workbook, in SI units and years whatever it shows.

    A what-if, uncertainty or monitoring workbook that holds the ground will do too. A fault in an
    input is an `InputError` that names its cell.
    """
    # Here, so that Excel does not wait for the templates when it loads the formulas.
    from claycalc._files.grids import read_grids
    from claycalc._forms.reading import read_form
    from claycalc._jobs.settlement.forms import FORM
    from claycalc._jobs.settlement.inputs import CaseInputs

    file = Path(path)
    grids = read_grids(file)
    try:
        filled = read_form(FORM, grids)
        inputs = CaseInputs(filled)
        with inputs.naming_cells():
            prepare(inputs.case)
    except InputError as error:
        raise InputError(f"{file.name}: {error}") from None
    for warning in (*filled.warnings, *inputs.unused()):
        warnings.warn(f"{file.name}: {warning}", ResultWarning, stacklevel=2)
    return inputs.case


PUBLIC = CALCULATING | {each.__name__: each for each in (read_case,)}
