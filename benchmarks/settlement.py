"""Settlement and consolidation, beside groundhog and ucla_geotech_tools, and at larger sizes.

Run from the project's folder, with both installed: python -m benchmarks.settlement

Times are processor times, the best of several rounds. Each includes setting up the problem.
"""

import time
import timeit
import tracemalloc
import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
from groundhog.general.soilprofile import SoilProfile
from groundhog.shallowfoundations.settlement import SettlementCalculation
from numpy.typing import NDArray
from ucla_geotech_tools import ipyconsol

import claycalc
from claycalc import Layer, Load, SettlementCase

Array = NDArray[np.float64]

WATER, SOLIDS = 9.81, 2.65
# groundhog's overburden always takes water as 10 kN/m³, so its soil is given that much more weight.
HEAVY_WATER = 10
SECONDS_PER_YEAR = 365.25 * 24 * 3600
# Thickness, unit weight, Cc, Cs and OCR of 21 m of ground: 42 sublayers of 0.5 m.
STRATA = [(4, 16, 0.45, 0.06, 1.5), (7, 17.5, 0.30, 0.04, 1.2), (10, 19, 0.15, 0.02, 2.0)]
# One clay, overconsolidated, under 40 kPa of cover, whose permeability follows its void ratio.
THICKNESS, COVER, LOAD, VOID_RATIO, CC, CS, OCR, K, CK = 6, 40, 120, 1.8, 0.6, 0.06, 1.5, 1e-9, 0.9
YEARS = np.geomspace(3e-4, 30, 500)
FOUR_LAYERS = ([10, 20, 30, 20], [3.07, 1.95, 0.974, 1.95], [0.0411, 0.1918, 0.0548, 0.0686])


def best(work: Callable[[], object], rounds: int) -> float:
    return min(timeit.repeat(work, timer=time.process_time, number=1, repeat=rounds))


def our_total() -> float:
    layers = [
        Layer(
            thickness=thickness,
            unit_weight=weight,
            void_ratio=(SOLIDS - 1) * HEAVY_WATER / (weight - WATER) - 1,
            cc=cc,
            cs=cs,
            ocr=ocr,
            sublayers=2 * thickness,
        )
        for thickness, weight, cc, cs, ocr in STRATA
    ]
    strip = Load(shape="strip", pressure=100, width=5)
    return claycalc.settle(SettlementCase(layers=layers, loads=[strip], water_depth=0)).total


def groundhog_total() -> float:
    thickness, weight, cc, cs, ocr = np.transpose(STRATA)
    profile = SoilProfile(
        {
            "Depth from [m]": np.cumsum(thickness) - thickness,
            "Depth to [m]": np.cumsum(thickness),
            "Soil type": ["CLAY"] * len(STRATA),
            "Total unit weight [kN/m3]": weight + HEAVY_WATER - WATER,
            "Cc [-]": cc,
            "Cr [-]": cs,
            "OCR [-]": ocr,
            "S [-]": [1.0] * len(STRATA),
        }
    )
    calculation = SettlementCalculation(profile)
    calculation.calculate_initial_state(0, specific_gravity=SOLIDS, unitweight_water=HEAVY_WATER)
    calculation.set_foundation(width=5, shape="strip")
    calculation.create_grid(dz=0.5)
    calculation.calculate_foundation_stress(applied_stress=100)
    calculation.calculate()
    assert len(calculation.grid.elements) == 42
    return float(calculation.settlement)


def our_curve(elements: int, tolerance: float) -> Array:
    clay = Layer(
        thickness=THICKNESS,
        unit_weight=WATER * (SOLIDS + VOID_RATIO) / (1 + VOID_RATIO),
        void_ratio=VOID_RATIO,
        cc=CC,
        cs=CS,
        ocr=OCR,
        permeability=K,
        ck=CK,
    )
    case = SettlementCase(
        layers=[Layer(thickness=2, unit_weight=COVER / 2, cc=0), clay],
        loads=[Load(pressure=LOAD)],
        water_depth=2,
        large_strain=True,
    )
    result = claycalc.consolidate(case, elements=elements, tolerance=tolerance)
    return np.asarray(result.settlement(YEARS))


def ucla_curve() -> Array:
    """Each node gets its own virgin line, through e0 at σ′0, so that the clay is the same."""
    depth = np.linspace(0, THICKNESS, 101)
    stress = COVER + depth * WATER * (SOLIDS - 1) / (1 + VOID_RATIO)
    uniform = {
        "Cc": CC,
        "Cr": CS,
        "esigvref": VOID_RATIO - CS * np.log10(OCR),
        "Gs": SOLIDS,
        "kref": K * SECONDS_PER_YEAR,
        "ekref": VOID_RATIO,
        "Ck": CK,
        "Ca": 0,
        "tref": 1,
        "dsigv": LOAD,
        "ocrvoidratiotype": 0,
        "ocrvoidratio": OCR,
    }
    nodal = {name: np.full(depth.size, value) for name, value in uniform.items()}
    result = ipyconsol.compute(
        depth=depth,
        sigvref=OCR * stress,
        qo=COVER,
        time=YEARS,
        loadfactor=np.ones(YEARS.size),
        **nodal,
    )
    return np.asarray(result["z"][0])


def compare_totals() -> None:
    # In turns, so that a slow spell of the machine cannot fall on one side alone.
    turns = [(best(our_total, 200), best(groundhog_total, 1)) for _ in range(10)]
    ours, theirs = np.min(turns, axis=0)
    print("42 sublayers under a strip")
    print(f"  claycalc  {ours * 1e3:8.2f} ms  {our_total():.4f} m")
    print(f"  groundhog {theirs * 1e3:8.2f} ms  {groundhog_total():.4f} m")
    print(f"  ratio {theirs / ours:.0f} (aim: 400)")


def compare_curves() -> None:
    """Errors are against a fine solution. The loosest tolerance is nearest the peer's accuracy."""
    fine = our_curve(2000, 1e-7)

    def report(label: str, work: Callable[[], Array], rounds: int) -> float:
        seconds, error = best(work, rounds), np.abs(work() - fine).max() / fine[-1]
        print(f"  {label:<28}{seconds * 1e3:7.0f} ms  {error:.1e}", end="")
        return seconds

    print("Nonlinear clay, 100 elements, 500 times; greatest error in U")
    theirs = report("ucla_geotech_tools", ucla_curve, 3)
    print("  ratio (aim: 10)")
    for tolerance in (1e-3, 1e-4):
        ours = report(f"claycalc, tolerance {tolerance:g}", partial(our_curve, 100, tolerance), 15)
        print(f"  {theirs / ours:5.1f}")


def measure(label: str, work: Callable[[], object], rounds: int) -> None:
    seconds = best(work, rounds)
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    print(f"  {label:<36}{seconds * 1e3:9.2f} ms{peak / 1e6:8.2f} MB")


def measure_size(copies: int, times: int) -> None:
    """The four layers of Schiffman and Stein, thinned and repeated."""
    thickness, mv, cv = (np.tile(column, copies) for column in FOUR_LAYERS)
    thickness, when = thickness / copies, np.geomspace(100, 30_000, times)
    layers = [
        Layer(thickness=h / 4, unit_weight=16, void_ratio=1.5, cc=m / 5, cs=m / 50, pop=20, cv=c)
        for h, m, c in zip(thickness, mv, cv, strict=True)
    ]
    case = SettlementCase(layers=layers, loads=[Load(pressure=80)], water_depth=0)
    size = f"{4 * copies} layers, {times} times"
    measure(f"linear, {size}", lambda: claycalc.layered_consolidation(thickness, mv, cv, when), 20)
    measure(f"nonlinear, {size}", lambda: claycalc.consolidate(case).settlement(when), 3)


def main() -> None:
    warnings.simplefilter("ignore")  # the peers' own
    compare_totals()
    compare_curves()
    print("Time and peak memory (aim for the first line: 10 ms)")
    for copies, times in ((1, 5), (1, 100), (10, 1000)):
        measure_size(copies, times)


if __name__ == "__main__":
    main()
