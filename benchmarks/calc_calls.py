"""A column of single calls in a real LibreOffice, against one call on the whole column.

Run from the project's folder: python -m benchmarks.calc_calls
"""

import tempfile
from pathlib import Path

import numpy as np

import claycalc
from tests.support.calc import running_calc

ROWS = 1000
ROUNDS = 5
FUNCTION = "CLAY_NCL_AL_BADRAN_2022"


def main() -> None:
    stresses = np.linspace(10, 1000, ROWS)
    column, expected = f"B1:B{ROWS}", claycalc.ncl_al_badran_2022(stresses, 60)
    with tempfile.TemporaryDirectory() as folder, running_calc(Path(folder)) as calc:
        for case in ("1,000 single calls (aim: under 1 s)", "One call on 1,000 rows"):
            calc.load()
            calc.fill(f"A1:A{ROWS}", [str(stress) for stress in stresses])
            if case.startswith("One"):
                calc.enter(column, f"{{={FUNCTION}(A1:A{ROWS};60)}}")
            else:
                calc.fill(column, [f"={FUNCTION}(A{row + 1};60)" for row in range(ROWS)])
            seconds = min(calc.recalculate() for _ in range(ROUNDS))
            np.testing.assert_allclose(np.ravel(calc.values(column)), expected, rtol=1e-12)
            print(f"{case:40}{seconds:7.3f} s")


if __name__ == "__main__":
    main()
