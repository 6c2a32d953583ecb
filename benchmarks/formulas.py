"""The cost of a checked call on one number, and of the import.

Run from the project's folder: python -m benchmarks.formulas
The scalar comparison needs groundhog, which is no dependency of the project.
"""

import subprocess
import sys
import tempfile
import timeit
from collections.abc import Callable

import numpy as np

import claycalc


def best_times(*calls: Callable[[], object], number: int, rounds: int) -> list[float]:
    """Seconds a call, taken in turns so that each meets the same machine."""
    times = [[timeit.timeit(call, number=number) / number for call in calls] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


def scalar_call() -> None:
    try:
        from groundhog.siteinvestigation.correlations.cohesive import (
            compressionindex_watercontent_koppula as theirs,
        )
    except ImportError:
        print("Scalar call: skipped, as groundhog is not installed")
        return
    ours = claycalc.cc_koppula_1981
    assert np.isclose(ours(70.0), theirs(water_content=0.7)["Cc [-]"])
    own, peer = best_times(
        lambda: ours(70.0), lambda: theirs(water_content=0.7), number=500, rounds=20
    )
    print(
        f"Scalar call: {own * 1e6:.1f} µs, groundhog {peer * 1e6:.0f} µs: {peer / own:.0f} times "
        "faster (aim: 15)"
    )


def import_time(cache: str) -> None:
    """With compiled files kept in `cache`, as an installed copy has them."""
    programs = (
        "import numpy",
        "import claycalc",
        "import claycalc; claycalc.cc_skempton_1944(60)",
        "from claycalc import *",
    )

    def seconds(program: str) -> float:
        timed = f"from time import perf_counter as now; t = now(); {program}; print(now() - t)"
        return float(
            subprocess.check_output(
                [sys.executable, "-E", "-X", f"pycache_prefix={cache}", "-c", timed]
            )
        )

    rounds = [[seconds(program) for program in programs] for _ in range(15)]
    times = [min(column) for column in zip(*rounds, strict=True)]
    print("A fresh interpreter, over import numpy (aim: at most 1.5)")
    for program, time in zip(programs, times, strict=True):
        print(f"  {program:<50}{time * 1e3:5.0f} ms{time / times[0]:6.2f}")


if __name__ == "__main__":
    scalar_call()
    with tempfile.TemporaryDirectory() as folder:
        import_time(folder)
