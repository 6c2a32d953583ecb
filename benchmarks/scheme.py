"""A scheme of 20 sections against the road example, and one of 200 against that of 20.

Run from the project's folder: python -m benchmarks.scheme

Each is built and saved by `claycalc build` in a process of its own. The time is that on the clock,
since a long road uses several cores, so the machine should be quiet.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from claycalc._forms.form import Contents, Form
from claycalc._forms.layout import lay_out
from claycalc._jobs.scheme import example, form
from claycalc._jobs.settlement.example import road
from claycalc._jobs.settlement.forms import FORM
from claycalc._sheets.xlsx import write_xlsx


def scheme(count: int, *, designed: bool = False) -> Contents:
    """The example's sections over and over, each with a height of its own."""
    contents = dict(example.example())
    rows = contents["sections"]
    contents["sections"] = [
        (row := rows[at % len(rows)]) | {"chainage": 50 * at, "height": row["height"] - at / 2000}
        for at in range(count)
    ]
    treatment = {} if designed else {"design": None, "drain_spacing": 1.25}
    return contents | {"structures": []} | treatment


def build(template: Form, contents: Contents) -> tuple[float, float, float]:
    """Seconds on the clock and of the processor, and the greatest memory of a process in MB."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "inputs.xlsx")
        write_xlsx(path, lay_out(template, contents))
        start = time.perf_counter()
        command = [sys.executable, "-m", "claycalc", "build", str(path)]
        _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
        assert status == 0
        return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main() -> None:
    one, twenty = build(FORM, road()), build(form.FORM, scheme(20))
    print(f"{'':<42}{'clock':>12}{'processor':>14}{'memory':>15}")

    def show(title: str, own: tuple[float, ...], other: tuple[float, ...]) -> None:
        cells = zip(own, other, ("s", "s", "MB"), strict=True)
        print(f"{title:<42}" + "".join(f"{a:>6.0f} {unit} {a / b:>4.1f}×" for a, b, unit in cells))

    show("20 sections, against the road example", twenty, one)
    show(
        "20 with their drains designed, likewise", build(form.FORM, scheme(20, designed=True)), one
    )
    show("200 sections, against 20", build(form.FORM, scheme(200)), twenty)


if __name__ == "__main__":
    main()
