"""The sheets Sublayers and Stresses: the inputs as cells, their checks, and then the table."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from claycalc._errors import InputError
from claycalc._excel.expression import (
    Call,
    Ref,
    all_of,
    where,
)
from claycalc._ground import stresses
from claycalc._ground.model import CaseError
from claycalc._ground.static import SettlementResult
from claycalc._jobs.settlement import cells, increases, layers, loads
from claycalc._jobs.settlement.cells import MM
from claycalc._jobs.settlement.inputs import CaseInputs
from claycalc._jobs.settlement.layers import LiveLayer
from claycalc._jobs.settlement.loads import LiveLoad
from claycalc._jobs.settlement.marks import Marks
from claycalc._jobs.settlement.sublayer_table import columns_needed, write_table
from claycalc._messages import Message
from claycalc._sheets.arranging import start_page
from claycalc._sheets.book import Book
from claycalc._sheets.page import Column, Page, Slot

MOST_SUBLAYERS = 2000
_SITE = {
    "water_depth": Column("Water table at", "m", "General"),
    "unit_weight_of_water": Column("γw", "kN/m³", "0.00"),
    "x": Column("Point x", "m", "General"),
    "y": Column("Point y", "m", "General"),
}


class Totals(NamedTuple):
    """Live settlements in mm, each a dash if one of its rows has failed."""

    total: Ref
    by_layer: list[Ref]
    layers: list[LiveLayer]


def write_sublayers(
    book: Book, marks: Marks, inputs: CaseInputs, result: SettlementResult
) -> Totals:
    """The sheet Sublayers, and the sheet Stresses if any load varies with depth."""
    case = result.case
    _check_size(result)
    count = max(
        columns_needed(case), layers.columns_needed(result), loads.columns_needed(inputs, case)
    )
    widths, line = (18, 13, *[9] * (count - 2)), marks.formulas_line()
    page = load_page = start_page(
        book, "Sublayers", "Settlement: table of sublayers", widths, line, landscape=True
    )
    if not all(map(increases.is_even, increases.lasting_loads(case))):
        count = max(loads.columns_needed(inputs, case), increases.columns_needed(case), 9)
        widths = (16, 12, *[9] * (count - 2))
        load_page = start_page(book, "Stresses", "Settlement: stress increase", widths, line)

    site, verdict = _write_site(page, inputs, result)
    live_layers = layers.write_layers(page, inputs, result, site)
    site = replace(site, layers=[each.layer for each in live_layers])
    live_loads, load_checks, site = loads.write_loads(load_page, inputs, case, site, live_layers)
    live_loads += [
        LiveLoad(each.name, each, each)
        for each in stresses.actions(case)[sum(not load.existing for load in case.loads) :]
    ]
    given = Call("COUNT", *(getattr(site, name) for name in _SITE)) == len(_SITE)
    checks = ([each.check for each in live_layers], load_checks)
    passed = all_of(given, *(cells.all_pass(column) for column in checks if column))
    existing = increases.gather(load_page, live_loads, existing=True)
    new = increases.gather(load_page, live_loads, existing=False)
    ready = verdict[0].put(where(passed, "yes", "no")) == "yes"
    verdict[1].put(where(all_of(ready, ~book.typed_over, ~marks.unfollowed), "yes", "no"))

    working = increases.Working(load_page, case, site, live_layers)
    total, by_layer = write_table(page, result, working, ready, existing, new)
    _check_total(total, result)
    return Totals(total, by_layer, live_layers)


def _check_size(result: SettlementResult) -> None:
    counts = np.bincount(result.sublayers.layer)
    if counts.sum() > MOST_SUBLAYERS:
        problem = f"there are {counts.sum()} sublayers in all; the table takes {MOST_SUBLAYERS}."
        raise CaseError("layer", int(counts.argmax()), "sublayers", problem)


def _check_total(total: Ref, result: SettlementResult) -> None:
    """A table that disagreed with the calculation would be signed for the wrong number."""
    movement = MM * np.abs(result.sublayers.settlement).sum()
    if not isinstance(total.value, float) or abs(total.value - MM * result.total) > 1e-6 * (
        1 + movement
    ):
        raise InputError(
            Message(
                "The table of sublayers does not reproduce the {:.2f mm} calculated, so no "
                "results are given. Change the number of sublayers, and please report this.",
                MM * result.total,
            )
        )


def _write_site(page: Page, inputs: CaseInputs, result: SettlementResult) -> tuple[Any, list[Slot]]:
    """The case, with cells for the water and the point in plan; and places for two verdicts."""
    titles = ("Inputs are valid", "All checks OK")
    verdicts = (Column(title, span=2, style=cells.BESIDE_NUMBERS) for title in titles)
    row = page.table([*_SITE.values(), *verdicts]).row(
        *(
            getattr(result.case, name)  # the run chose the footing
            if result.case.footings and not inputs.settings[name].given
            else cells.input_cell(inputs.settings[name])
            for name in _SITE
        )
    )
    site: dict[str, Any] = dict(zip(_SITE, row.cells, strict=True))
    return replace(result.case, **site), row.take(2)
