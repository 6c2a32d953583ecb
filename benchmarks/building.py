"""A workbook of 200 footings with its contours, against one of a single footing.

Run from the project's folder: python -m benchmarks.building

Each is a whole build in this process: the input sheets, the calculation and the file.
"""

import tempfile
import time
from pathlib import Path

import numpy as np

from claycalc._forms.form import Contents
from claycalc._jobs.settlement.example import building
from claycalc._jobs.settlement.job import JOBS
from claycalc._sheets.xlsx import write_xlsx

ROUNDS = 3


def cases(*, creep: bool) -> tuple[Contents, Contents]:
    """On the ground of the example, with no two footings alike."""
    ground = {key: building()[key] for key in ("water_depth", "date", "layers", "stiffness")}
    if creep:
        ground["layers"][1] |= {"c_alpha": 0.008}
    forces = np.random.default_rng(1).uniform(400, 1300, 200).tolist()
    footings = [
        {"x": 6 * (at % 20), "y": 7.5 * (at // 20), "force": force, "depth": 1.5, "ramp_time": 1}
        | {"width": round((force / 115) ** 0.5, 1)}
        for at, force in enumerate(forces)
    ]
    pad = {"shape": "rectangle", "pressure": 115, "width": 3, "length": 3, "depth": 1.5}
    return {**ground, "loads": [pad | {"ramp_time": 1}]}, {**ground, "footings": footings}


def timed(contents: Contents, path: Path) -> float:
    start = time.process_time()
    write_xlsx(path, JOBS[0].workbook(contents).sheets)
    return time.process_time() - start


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for title, creep in (("no creep", False), ("with creep, so all are solved in time", True)):
            rounds = [
                [timed(each, Path(folder, "job.xlsx")) for each in cases(creep=creep)]
                for _ in range(ROUNDS)
            ]
            one, many = np.min(rounds, axis=0)
            print(f"{title}: one {one:.2f} s, 200 {many:.2f} s, {many / one:.1f} times")


if __name__ == "__main__":
    main()
