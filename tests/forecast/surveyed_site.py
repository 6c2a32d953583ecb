"""A made-up road with a surcharge and known truth, written cleanly and as a surveyor would."""

import datetime
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from claycalc import Drains, Layer, Load, SettlementCase
from claycalc._files.grids import grids_of
from claycalc._files.readings import Stated
from claycalc._forms.layout import lay_out
from claycalc._ground.consolidation import consolidate_many
from claycalc._jobs.monitoring.importing import contents_of, readings_in
from claycalc._jobs.settlement.forms import FORM
from claycalc._sheets.xlsx import write_xlsx

ZERO, YEAR = datetime.date(2024, 3, 4), 365.25
ZERO_SERIAL = (ZERO - datetime.date(1899, 12, 30)).days
DAYS = np.r_[0:224:7, 224:449:14]
LIMIT, WEIGHT = 0.1, 20.0  # m, and kN/m³
_CLAY = {"name": "Clay", "unit_weight": 15.5, "void_ratio": 1.9, "cc": 0.7, "cs": 0.08}
_CLAY |= {"pop": 15, "cv": 1, "c_alpha": 0.025}
_DRAINS = {"spacing": 1.5, "diameter": 0.066, "smear_ratio": 3, "permeability_ratio": 2}


class Truth(NamedTuple):
    name: str
    design: dict  # the contents of its settlement workbook
    case: SettlementCase  # as built, in the ground as it is
    fill: np.ndarray
    read: np.ndarray  # m, with the errors of levelling
    solution: object


def truths(seed, count=12):
    """Each plate has its own depth of clay, height of fill, delays, and errors in the soil."""
    rng, plates = np.random.default_rng(seed), []

    def off(deviation):
        return float(np.exp(rng.normal(0, deviation)))

    for number in range(1, count + 1):
        depth, lift = round(rng.uniform(5, 11), 1), round(rng.uniform(1.2, 2.2), 1)
        planned = [(lift, 0), (lift, 84), (1.5, 168)]
        loads = [{"pressure": WEIGHT * h, "start": d / YEAR, "ramp_time": 0.06} for h, d in planned]
        design = {"water_depth": 0.5, "creep": "isotache", "design_life": 30}
        design |= {"layers": [_CLAY | {"thickness": depth}], "flow": [{"layer": "Clay", "ch": 2}]}
        design |= {"loads": [*loads[:2], loads[2] | {"end": 1.5}]}
        design |= {f"drain_{key}": value for key, value in _DRAINS.items()}
        placed = [(h * off(0.1), d + 7 * rng.integers(4) * (d > 0)) for h, d in planned]
        placed[2] = 1.5, placed[2][1]
        built = [Load(pressure=WEIGHT * h, start=d / YEAR, ramp_time=21 / YEAR) for h, d in placed]
        softer, quicker = off(0.2), off(0.4)
        soil = {"cc": 0.7 * softer, "cs": 0.08 * softer, "c_alpha": 0.025 * softer * off(0.25)}
        soil |= {"cv": quicker, "ch": 2 * quicker * off(0.15), "pop": 15 * off(0.2)}
        case = SettlementCase(
            layers=[Layer(**_CLAY | soil, thickness=depth * off(0.05))],
            loads=[*built[:2], replace(built[2], end=1.5)],
            water_depth=0.5,
            drains=Drains(**_DRAINS),
            creep="isotache",
            design_life=30,
        )
        fill = sum(h * np.clip((DAYS - d) / 21, 0, 1) for h, d in placed)
        fill = np.round(fill + rng.normal(0, 0.02, DAYS.size) * (fill > 0), 2)
        plates.append((f"SP{number}", design, case, fill))
    solved = consolidate_many([each[2] for each in plates])
    errors = rng.normal(0, 0.002, (count, DAYS.size)) * (DAYS > 0)
    return [
        Truth(*plate, np.round(truth.settlement(DAYS / YEAR) + error, 3), truth)
        for plate, truth, error in zip(plates, solved, errors, strict=True)
    ]


def remaining_after(truths, dates):
    """What truly remains at each plate, if its surcharge comes off at its date."""
    cases = [
        replace(each.case, loads=[*each.case.loads[:2], replace(each.case.loads[2], end=date)])
        for each, date in zip(truths, dates, strict=True)
    ]
    solved = zip(consolidate_many(cases), dates, strict=True)
    return np.array([each.greatest_remaining(date) for each, date in solved])


def twin_files(truths, seed):
    """Clean settlements; and levels of rods that are lengthened without a word, with slips.

    Both have the same gaps, and the first has a gap wherever the second has a slip or a word.
    """
    rng, clean, raw = np.random.default_rng([seed, 1]), [], []
    for each in truths:
        length = rng.choice([1.0, 1.5, 1.22])
        rods = np.maximum.accumulate(np.floor((each.fill + 0.5) / 1.5))
        levels = rng.uniform(2, 9) - each.read + length * rods
        texts = [f"{level:.3f}" for level in levels]
        lost = rng.choice(np.arange(2, DAYS.size - 2), 7, replace=False)
        slip, digit, word, nines, *gaps = lost
        texts[slip] = f"{levels[slip] + rng.choice([-1, 1]):.3f}"
        texts[digit] = f"{levels[digit] * 10:.2f}"
        texts[word], texts[nines] = "no access", "-999"
        for at in np.setdiff1d(np.arange(DAYS.size), gaps):
            date, fill = ZERO + datetime.timedelta(int(DAYS[at])), each.fill[at]
            sunk = "" if at in lost else f"{1000 * each.read[at]:.0f}"
            clean.append(f"{each.name},{date},{sunk},{fill}")
            raw.append((date, f"{date:%d/%m/%Y},{each.name},{texts[at]},{fill}"))
    head = "Made-up bypass: settlement plates\n\nDate,Plate,Top of rod (mOD),Fill thickness (m)"
    return (
        "\n".join(["Plate,Date,Settlement (mm),Fill thickness (m)", *clean]),
        "\n".join([head, *(text for _, text in sorted(raw, key=lambda each: each[0]))]),
    )


def workbook_contents(truths, text, folder):
    """The Monitoring template from a file. Each of `truths` names its own settlement workbook."""
    contents = contents_of(readings_in(grids_of(text.encode(), "plates.csv"), Stated()))
    designs = {each.name: each.design for each in truths}
    contents["plates"] = [row for row in contents["plates"] if row["plate"] in designs]
    for row in contents["plates"]:
        row["workbook"] = str(path := folder / f"{row['plate']}.xlsx")
        if not path.exists():
            write_xlsx(path, lay_out(FORM, designs[row["plate"]]))
    given = {"plate_limit": 1000 * LIMIT, "plate_fill_weight": WEIGHT, "time_zero": str(ZERO)}
    return contents | given


def results(report):
    """The stored value of each defined name."""
    return {
        name.removeprefix("clay.monitoring_"): sheet.cells[area[:2]].value
        for sheet in report.sheets
        for name, area in sheet.names.items()
    }
