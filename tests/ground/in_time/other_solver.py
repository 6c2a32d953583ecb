"""A second solver for isotache creep, which shares no code or scheme with the product's.

Cell-centred volumes, with the strain and the creep strain of each cell integrated by SciPy as
ordinary differential equations. It takes wide loads, and circles centred on the point, on layers
that all give Cc, Cs and Cα.
"""

import itertools
import math

import numpy as np
from scipy.integrate import solve_ivp

YEAR, DAY = 365.25 * 86400, 1 / 365.25


def settlement_by_layer(case, times, cells=24, beside=None):
    """A row for each time, and a column for each layer.

    A drain ends at the base of a layer, and discharges at its top. Piezometric levels are at or
    above the layers that give them. With submergence, `beside(time)` is the settlement far from a
    circle; what the point sinks beyond that is a hollow as wide as the circle.
    """
    layers, drains, water = case.layers, case.drains, case.unit_weight_of_water
    spacing = np.diff(1 - np.cos(np.linspace(0, np.pi, cells + 1))) / 2
    size = np.concatenate([layer.thickness * spacing for layer in layers])
    depth = np.cumsum(size) - size / 2

    def each(name, blank=np.nan):
        return np.repeat([getattr(layer, name) or blank for layer in layers], cells)

    weight = each("unit_weight") * size
    level = each("piezometric_depth", case.water_depth)
    relief = water * np.nan_to_num(each("final_piezometric_depth") - level)
    initial = np.cumsum(weight) - weight / 2 - water * np.maximum(depth - level, 0)
    initial += sum(load.pressure for load in case.loads if load.existing)
    new_loads = [load for load in case.loads if not load.existing]
    at_yield = initial * each("ocr", 1) + each("pop", 0)
    e0 = each("void_ratio")
    a, b, c = (each(name) / (1 + e0) / math.log(10) for name in ("cs", "cc", "c_alpha"))
    cv, k0, ck = each("cv"), each("permeability") * YEAR, each("ck")
    ratio = np.nan_to_num(each("ch") / cv, nan=1)
    to_drains = 0 * depth if drains is None else _hansbo(drains, depth, size.sum(), k0)
    sealed = np.array([case.drainage == "bottom", case.drainage == "top"])

    def influence(load):
        return 1 - (1 + (load.diameter / 2 / depth) ** 2) ** -1.5 if load.diameter else 1

    def shortening(strain):
        return 1 - np.exp(-strain) if case.natural_strain else strain

    def rates(time, state, begun):
        strain, creep = state[::2], state[1::2]
        stress = initial * np.exp(np.minimum((strain - creep) / a, 30))
        loads = [load for load in new_loads if load.start <= begun < (load.end or math.inf)]
        placed = sum(
            load.pressure
            * influence(load)
            * min((time - load.start) / load.ramp_time if load.ramp_time else 1, 1)
            for load in loads
        )
        if case.submergence:  # with water at the surface, and more fill than sinks
            sunk = shortening(strain) @ size
            wide = beside(time) if beside else sunk
            placed -= water * (wide + (sunk - wide) * influence(new_loads[-1]))
        pressure = initial + placed + relief * (begun >= case.piezometric_start) - stress
        taylor = k0 * 10 ** (-(1 + e0) * shortening(strain) / ck) / water
        left = 1 - shortening(strain) if case.large_strain else 1
        mv = b / stress / (1 if case.natural_strain else left)
        conductivity = np.where(np.isnan(cv), taylor, cv * mv)
        resistance = size * left / 2 / conductivity
        upward = np.diff([0, *pressure, 0]) / (np.append(resistance, 0) + np.append(0, resistance))
        upward[[0, -1]] *= ~sealed
        outflow = -np.diff(upward) / size
        if drains is not None and begun >= drains.start:
            vacuum = (drains.vacuum or 0) * (begun < (drains.vacuum_end or math.inf))
            outflow += to_drains * ratio * left * conductivity * (pressure + vacuum)
        isotache = ((b - a) * np.log(stress / at_yield) - creep) / c
        change = np.empty_like(state)
        change[::2] = outflow * (np.exp(strain) if case.natural_strain else 1)
        change[1::2] = c / DAY * np.exp(np.minimum(isotache, 40))
        return change

    events = {0, *times, case.piezometric_start}
    events |= {drains.start, drains.vacuum_end or 0} if drains else set()
    for load in case.loads:
        events |= {load.start, load.start + load.ramp_time, load.end or 0}
    state, found = np.zeros(2 * size.size), {}
    for begun, end in itertools.pairwise(sorted(events)):
        options = {"args": (begun,), "rtol": 1e-6, "atol": 1e-8, "lband": 3, "uband": 3}
        path = solve_ivp(rates, (begun, end), state, "LSODA", **options)
        assert path.success
        state = path.y[:, -1]
        found[end] = (shortening(state[::2]) * size).reshape(-1, cells).sum(axis=1)
    return np.array([found[time] for time in times])


def _hansbo(drains, depth, base, permeability):
    """8/(μ·De²) for a drain with no smear on a triangular grid, by Barron's μ."""
    diameter = drains.spacing * math.sqrt(2 * math.sqrt(3) / math.pi)
    n = diameter / drains.diameter
    mu, tip = n**2 / (n**2 - 1) * math.log(n) - (3 * n**2 - 1) / (4 * n**2), drains.depth or base
    if drains.discharge_capacity:
        mu += math.pi * depth * (2 * tip - depth) * permeability / drains.discharge_capacity
    return np.where(depth < tip, 8 / diameter**2 / mu, 0)
