"""What the sheets with a band share: their axes and the band itself."""

import math
from dataclasses import replace

import numpy as np

from claycalc._constants import MM
from claycalc._forecast.record import Floats
from claycalc._sheets.charts import Series
from claycalc._sheets.description import Axis, Look
from claycalc._sheets.page import Column, Page

WHOLE = "#,##0"
SETTLEMENT_AXIS = Axis("Settlement (mm)", reverse=True)


def band_columns(name: str | None = None) -> list[Column]:
    """The 5, 50 and 95 % settlement. With a name, if only "", each cell gets a defined name."""
    return [
        Column(title, "mm", WHOLE, name="" if name is None else f"{name} {word}")
        for title, word in (("5 %", "low"), ("50 %", "median"), ("95 %", "high"))
    ]


def band_series(
    name: str, time: Floats, band: Floats, colour: str, legend: bool = True
) -> list[Series]:
    """A median in metres between its dashed 5 and 95 % lines."""
    low, middle, high = (MM * band).tolist()
    edge = Look(colour, "dash", 1)
    return [
        Series(name, time.tolist(), middle, Look(colour, width=2)),
        Series("Its 90 % band", time.tolist(), low, replace(edge, in_legend=legend)),
        Series("Its 90 % band", time.tolist(), high, replace(edge, in_legend=False)),
    ]


def round_times(page: Page, first: float, last: float) -> Floats:
    """Times such as 1, 2, 5 and 10 in the workbook's unit that lie between two, and the last."""
    unit = page.units.scale("yr")
    powers = np.arange(math.floor(math.log10(first / unit)), math.log10(last / unit) + 1)
    times = np.outer(10.0**powers, [1, 2, 5]).ravel() * unit
    return np.append(times[(times >= first) & (times < 0.85 * last)], last)
