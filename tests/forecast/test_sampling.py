"""Parameters that vary together widen the band as their correlation says."""

import math

import pytest

from claycalc import Layer, Load, SettlementCase, settlement_band


@pytest.mark.parametrize("within", [0, 0.9])
def test_the_correlation_within_a_layer_sets_the_width_of_the_band(within):
    """The two slopes settle alike, so together they spread √(2 + 2ρ) times as far as one."""
    slopes = {"compression_ratio": 0.1, "recompression_ratio": 0.05}
    soil = Layer(thickness=2, unit_weight=10, ocr=4, sublayers=1, **slopes)
    case = SettlementCase(layers=[soil], loads=[Load(pressure=70)], water_depth=5)
    ranges = {name: (0.95 * value, value / 0.95) for name, value in slopes.items()}
    band = settlement_band(case, ranges, within_layer=within, samples=1000)
    width = band.settlement(probability=0.95) - band.settlement(probability=0.05)
    alone = 2 * 0.1 * math.log10(2) * (1 / 0.95 - 0.95)
    assert width == pytest.approx(alone * math.sqrt(2 + 2 * within), rel=0.08)
