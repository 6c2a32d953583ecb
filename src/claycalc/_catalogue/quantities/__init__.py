"""The table of quantities: one name, symbol, unit and set of limits for each, everywhere."""

from claycalc._catalogue.quantities import ground, laboratory, soil
from claycalc._catalogue.quantity import Quantity

_ALL = (*soil.QUANTITIES, *ground.QUANTITIES, *laboratory.QUANTITIES)
QUANTITIES: dict[str, Quantity] = {quantity.name: quantity for quantity in _ALL}
if len(QUANTITIES) != len(_ALL):
    raise ImportError("A quantity is declared twice.")
