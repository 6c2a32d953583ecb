"""The lasting loads as the live table reads them: a cell for each number that is used."""

import dataclasses
from collections.abc import Sequence
from typing import Any, NamedTuple

from claycalc._excel.expression import Ref
from claycalc._ground import stresses
from claycalc._ground.checks import load_rules, size_fields
from claycalc._ground.fields import FIELDS, updated
from claycalc._ground.model import Load, SettlementCase
from claycalc._ground.response import load_size
from claycalc._ground.water import drawdown_at
from claycalc._jobs.settlement import cells
from claycalc._jobs.settlement.forms import FIELD_OF
from claycalc._jobs.settlement.inputs import CaseInputs
from claycalc._jobs.settlement.layers import LiveLayer, with_tops
from claycalc._sheets import styles
from claycalc._sheets.live import or_dash
from claycalc._sheets.page import Column, Page

_POSITION = {"depth": "Founded at", "x": "Centre x", "y": "Centre y"}
_FALL = Column("Fall at the point", "m", "0.000")
_WORKED_OUT = dataclasses.replace(styles.NUMBER, number_format=cells.STRESS_FORMAT)


class LiveLoad(NamedTuple):
    """A load that is never removed, as calculated and as cells."""

    name: str
    given: Load
    load: Any  # the same, with a cell for each number that was typed, and for its pressure


class LiveLoads(NamedTuple):
    """What the table yields."""

    loads: list[LiveLoad]
    checks: list[Ref]
    site: Any  # the case, now with its loads in cells too


def symbol(name: str) -> str:
    """A field of a load, as the table and the equations call it."""
    return _POSITION.get(name, FIELDS["load"][name].symbol)


def columns_needed(inputs: CaseInputs, case: SettlementCase) -> int:
    """How wide the page must be."""
    return 4 + len(_shown(case, _typed(inputs, case))) + _fades(case)


def write_loads(
    page: Page, inputs: CaseInputs, case: SettlementCase, site: Any, stack: Sequence[LiveLayer]
) -> LiveLoads:
    """`site` is the case with its water and layers in cells."""
    typed = _typed(inputs, case)
    if not typed:
        return LiveLoads([], [], site)
    page.heading("Permanent loads")
    names = _shown(case, typed)
    columns = [Column(symbol(each), FIELDS["load"][each].unit, "General") for each in names]
    columns += [_FALL] * _fades(case)
    table = cells.table_with_checks(page, [Column("Load"), Column("Shape"), *columns])
    loads, rows = list[Any](case.loads), {}
    for index, own in typed.items():
        row = table.row(cells.numbered(index, loads[index]), _kind(loads[index]))
        slots = dict(zip(names, row.take(len(names)), strict=True))
        read: dict[str, Any] = {
            name: slots[name].put(cells.input_cell(inputs.loads[index][name])) for name in own
        }
        loads[index], rows[index] = dataclasses.replace(loads[index], **read), (row, slots, read)
    calculated = stresses.resolved_loads(case)
    # The wedge of a widening is found by a run.
    acting = [calculated[at] if each.widening else each for at, each in enumerate(loads)]
    acting = [updated(each, widening=False) for each in acting]
    site = dataclasses.replace(site, loads=acting)
    formulas, typed_site = _resolved(case, site), dataclasses.replace(site, loads=loads)
    live, verdicts = [], []
    for index, (row, slots, read) in rows.items():
        load, given = formulas[index], calculated[index]
        base = stack[-1].top + stack[-1].layer.thickness
        checks = cells.live_checks(load_rules(typed_site, loads[index], base))
        fall = row.take(_fades(case))
        if given.radius_of_influence is not None:
            here = fall[0].put(or_dash(drawdown_at(load, site)))
            load = acting[index] = updated(load, drawdown=here, radius_of_influence=None)
        if given.widening:
            read["pressure"] = slots["pressure"].put(given.pressure, _WORKED_OUT)
            load = updated(load, pressure=read["pressure"])
        elif load.pressure is not None and "pressure" not in read:
            read["pressure"] = slots["pressure"].put(
                or_dash(with_tops(load.pressure, stack)), _WORKED_OUT
            )
            load = dataclasses.replace(load, pressure=read["pressure"])
        elif load_size(given) >= 0:  # an unloading needs checks that only a run makes
            checks.append((load_size(load) < 0, "unloads: run again"))
        verdicts.append(row.add(cells.verdict([*read.values()], checks)))
        live.append(LiveLoad(cells.numbered(index, given), given, load))
    cells.show_failures(table)
    return LiveLoads(live, verdicts, site)


def _resolved(case: SettlementCase, site: Any) -> Sequence[Any]:
    """The loads with formulas for their pressures, which leave out the layers below any digging."""
    deepest = max(load.depth for load in case.loads)
    count = sum(top <= deepest for top in stresses.boundaries(case)[:-1])
    return stresses.resolved_loads(dataclasses.replace(site, layers=site.layers[:count]))


def _fades(case: SettlementCase) -> bool:
    """Whether some lasting drawdown dies away with distance."""
    return any(load.radius_of_influence for load in case.loads if load.end is None)


def _kind(load: Load) -> str:
    marked = (name for name in ("existing", "excavation", "widening") if getattr(load, name))
    return ", ".join([load.shape, *marked])


def _typed(inputs: CaseInputs, case: SettlementCase) -> dict[int, list[str]]:
    """The numbers given for each load that is never removed."""
    typed = {}
    for index, load in enumerate(case.loads):
        if load.end is None:
            sizes = () if load.widening else size_fields(load)
            names = (*sizes, *(at for at in _POSITION if inputs.loads[index][at].given))
            typed[index] = [name for name in dict.fromkeys(names) if name != "points"]
    return typed


def _shown(case: SettlementCase, typed: dict[int, list[str]]) -> list[str]:
    used = {name for own in typed.values() for name in own}
    if any(case.loads[index].drawdown is None for index in typed):
        used.add("pressure")
    return [name for name in FIELD_OF["load"] if name in used]
