"""A made-up site of twelve plates, each with its own case: its speed, and its forecasts.

Run from the project's folder: python -m benchmarks.monitoring [speed|twins] [SITES]

The plates are shared between cores, so `speed` is by the clock, and the machine should be quiet.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from claycalc._forms.layout import lay_out
from claycalc._jobs.monitoring.job import MONITORING
from claycalc._sheets.xlsx import write_xlsx
from tests.forecast import surveyed_site as site

SEED = 100  # the methods were tuned on seeds below this


def speed(folder: Path, _: int) -> None:
    truths, seconds = site.truths(SEED), []
    for own in (truths[:1], truths):
        contents = site.workbook_contents(own, site.twin_files(own, SEED)[1], folder)
        write_xlsx(folder / "site.xlsx", lay_out(MONITORING.form, contents))
        command = [sys.executable, "-m", "claycalc", "build", str(folder / "site.xlsx"), "--force"]
        started = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        seconds.append(time.perf_counter() - started)
    one, twelve = seconds
    print(
        f"claycalc build: 1 plate {one:.1f} s, 12 plates {twelve:.1f} s, {twelve / one:.1f} times"
    )


def twins(folder: Path, count: int) -> None:
    apart, held, met = {"fit_median": [], "latest": [], "asaoka_final": [], "median": []}, [], []
    for seed in range(SEED, SEED + count):
        truths, own = site.truths(seed), folder / str(seed)
        own.mkdir()
        clean, raw = (
            site.results(MONITORING.workbook(site.workbook_contents(truths, text, own)))
            for text in site.twin_files(truths, seed)
        )
        dated = {}
        for each in truths:
            name = each.name.lower()
            for key, found in apart.items():
                found.append(abs(raw[f"{name}_{key}"] / clean[f"{name}_{key}"] - 1))
            outcome = 1000 * each.solution.settlement(30)
            held.append(
                [e[f"{name}_fit_low"] < outcome < e[f"{name}_fit_high"] for e in (clean, raw)]
            )
            if isinstance(day := raw[f"{name}_removal_cautious"], float):
                dated[(day - site.ZERO_SERIAL) / site.YEAR + 1e-9 * len(dated)] = each
        met += list(site.remaining_after(list(dated.values()), list(dated)) <= site.LIMIT)
    for key, found in apart.items():
        print(f"{key}: the twins differ by {np.median(found):.2%}, and at most {max(found):.2%}")
    print(f"In the 90 % band, of {len(held)} plates, clean and raw: {np.sum(held, axis=0)}")
    print(f"The limit is truly met on the cautious date at {sum(met)} of {len(met)} plates")


if __name__ == "__main__":
    parts = {each.__name__: each for each in (speed, twins)}
    for part in sys.argv[1:2] or parts:
        with tempfile.TemporaryDirectory() as scratch:
            parts[part](Path(scratch), int(sys.argv[2]) if sys.argv[2:] else 3)
