"""What the NCL and ICL sheets share: soils' names, stresses, groups and the out-of-date line."""

import math
from collections.abc import Iterable, Sequence

from claycalc._catalogue import QUANTITIES
from claycalc._excel.expression import Expr, Ref, first_of
from claycalc._forms.filled import Filled, Input, Record
from claycalc._forms.left_behind import listed
from claycalc._formulas.ncl import AL_BADRAN_PARAMETERS
from claycalc._jobs.curves.forms import SOIL_FIELDS
from claycalc._sheets import styles
from claycalc._sheets.arranging import batches
from claycalc._sheets.charts import colour, log_axis
from claycalc._sheets.description import Axis
from claycalc._sheets.page import Column
from claycalc._sheets.units import Units

STRESS_FORMAT, E_FORMAT = "#,##0.0", "0.000"
OUTSIDE = "outside"
E_AXIS = Axis("Void ratio, e", least=0)
NATURAL_CLAY = (
    "Lines from index tests are those of reconstituted clay. A natural soft clay can be two or "
    "three times more compressible, so confirm a design by an oedometer test."
)
NCL_COLUMNS = [
    Column(each.symbol, each.unit, "#,##0" if each.unit else E_FORMAT, name=each.name)
    for each in map(QUANTITIES.__getitem__, AL_BADRAN_PARAMETERS)
]
_SOILS_TO_A_CHART = 12
_WIDEST_GAP, _WIDEST_SPREAD = 3, 6  # ratios of height: to the next curve down, and to the lowest
# The inputs that formulas follow. Points and defined names belong to a soil by its name, so a name
# may not change or move. Nor may a measured point, as its fitted line is stored as numbers.
LIVE = {
    *("compared", "source", "line", "source_notes.note", "in_situ.stress", "in_situ.void_ratio"),
    *(f"soils.{field.key}" for field in SOIL_FIELDS if field.key != "name"),
}


def soil_name(soils: Sequence[Record], index: int) -> Expr:
    """A soil's name, live; one with none is called by its place in the table."""
    return soils[index]["name"].live(f"Soil {index + 1}")


def soil_names(soils: Sequence[Record]) -> list[str]:
    """The same, as they now stand."""
    return [soil["name"].text or f"Soil {index + 1}" for index, soil in enumerate(soils)]


def soil_named(name: Input, soils: Sequence[Record]) -> int:
    """The place in the table of the one soil that a cell names."""
    sought = name.text.casefold()
    found = [index for index, each in enumerate(soil_names(soils)) if each.casefold() == sought]
    if len(found) != 1:
        fault = "names several soils. Tell them apart" if found else "is not in the table of soils"
        raise name.error(f'"{name.text}" {fault}')
    return found[0]


def points_by_soil(filled: Filled, table: str) -> dict[int, list[Record]]:
    """The rows of a table of points, under the place of the soil that each names."""
    points: dict[int, list[Record]] = {}
    for point in filled.tables[table]:
        points.setdefault(soil_named(point["name"], filled.tables["soils"]), []).append(point)
    return points


def chosen(option: Input) -> Expr:
    """An option, live, in whichever of its spellings it is typed."""
    spellings = ((option.ref == old, new) for old, new in option.field.quantity.synonyms)
    return first_of(*spellings, otherwise=option.live())


def standard_stresses(below: float, units: Units) -> list[float]:
    """In kPa, those from 1 kPa up that the workbook shows as 1, 2, 5, 10 and so on."""
    decades = range(math.ceil(math.log10(units.shown(below, "kPa"))))
    stresses = (units.to_si(step * 10.0**power, "kPa") for power in decades for step in (1, 2, 5))
    return [stress for stress in stresses if 1 <= stress < below]


def stress_axis(top: float) -> Axis:
    """The logarithmic axis from 1 kPa."""
    return log_axis("Vertical effective stress, σ′ (kPa)", [1, top])


def chart_groups(starts: Sequence[Ref]) -> list[tuple[str, dict[int, str]]]:
    """The end of each chart's title, and the colour of each soil on it.

    `starts` gives each curve's height. One that would flatten the others gets a chart of its own.
    """
    heights = {at: cell.value for at, cell in enumerate(starts) if isinstance(cell.value, float)}
    alike: list[list[int]] = []
    for index in sorted(heights, key=heights.__getitem__):
        if not alike or heights[index] > min(
            _WIDEST_GAP * heights[alike[-1][-1]], _WIDEST_SPREAD * heights[alike[-1][0]]
        ):
            alike.append([])
        alike[-1].append(index)
    groups = [list(group) for each in alike for group in batches(each, _SOILS_TO_A_CHART)] or [[]]
    if len(starts) <= _SOILS_TO_A_CHART or not heights:  # an edit may yet give the others a curve
        groups[0] += [at for at in range(len(starts)) if at not in heights][:_SOILS_TO_A_CHART]
    few = len(starts) <= len(styles.COLOURS)  # so that each keeps one colour on every chart
    return [
        (
            f", group {number} of {len(groups)}" if groups[1:] else "",
            {index: colour(index if few else place) for place, index in enumerate(sorted(group))},
        )
        for number, group in enumerate(groups, 1)
    ]


def failure_notes(curve: str, failed: Iterable[tuple[Ref, Ref]]) -> list[str]:
    """One note for each reason, from the cells of each soil's name and flag."""
    names: dict[str, list[str]] = {}
    for name, flag in failed:
        names.setdefault(str(flag.value), []).append(str(name.value))
    return [f"{curve} of {listed('soil', soils)}. {flag}" for flag, soils in names.items()]
