"""`claycalc --version` and `--help`, against Python's import of NumPy, as whole processes."""

import subprocess
import sys
import tempfile
import time

PROGRAMS = (["-c", "import numpy"], ["-m", "claycalc", "--version"], ["-m", "claycalc", "--help"])


def seconds(program: list[str], cache: str) -> float:
    """With compiled files kept in `cache`, as an installed copy has them."""
    started = time.perf_counter()
    subprocess.check_output([sys.executable, "-E", "-X", f"pycache_prefix={cache}", *program])
    return time.perf_counter() - started


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        rounds = [[seconds(program, folder) for program in PROGRAMS] for _ in range(10)]
    best = [min(column) for column in zip(*rounds, strict=True)]
    print("Over import numpy (aim: at most 2)")
    for program, taken in zip(PROGRAMS, best, strict=True):
        print(f"  {' '.join(program[1:]):<24}{taken * 1e3:5.0f} ms{taken / best[0]:6.2f}")
