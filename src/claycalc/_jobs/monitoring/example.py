"""The worked examples, with made-up readings."""

import datetime

from claycalc._forms.form import Contents
from claycalc._jobs.monitoring.form import PIEZOMETERS, PLATES, PRESSURES, ROWS
from claycalc._jobs.settlement import forms
from claycalc._jobs.settlement.example import road
from claycalc._jobs.uncertainty.form import RANGES

_ZERO = datetime.date(2024, 3, 4)
# Days since filling began, the height of fill (m), and the settlement of each plate (mm)
_TWO_PLATES = (
    *((0, 0.0, 0, 0), (7, 0.7, 1, 7), (14, 1.3, 30, 27), (21, 2.0, 55, 56)),
    *((35, 2.0, 118, 103), (49, 2.0, 174, 148), (63, 2.0, 217, 191), (70, 2.7, 249, 207)),
    *((77, 3.3, 280, 235), (84, 4.0, 330, 269), (91, 4.0, 359, 299), (98, 4.0, 394, 326)),
    *((112, 4.0, 461, 379), (126, 4.0, 518, 412), (140, 4.0, 569, 461), (154, 4.0, 616, 486)),
    *((175, 4.0, 677, 523), (196, 4.0, 724, 559), (217, 4.0, 768, 584), (238, 4.0, 798, 600)),
    *((266, 4.0, 835, 617), (294, 4.0, 868, 635), (322, 4.0, 887, 645)),
)
# Days, and the pore pressure (kPa)
_PIEZOMETER = (
    *((0, 31.2), (21, 66.0), (49, 58.1), (63, 54.5), (84, 85.3), (112, 75.4), (140, 66.2)),
    *((175, 58.0), (217, 50.9), (266, 45.3), (322, 41.6)),
)
# Days, and the settlement (mm) of ground that is softer and slower than the road's case
_ROAD = (
    *((0, 0), (14, 50), (28, 141), (42, 276), (70, 473), (98, 613), (126, 728)),
    *((154, 812), (182, 875), (196, 920), (210, 1000), (224, 1080), (252, 1253), (280, 1371)),
    *((308, 1454), (329, 1522), (343, 1563), (357, 1630), (371, 1681), (392, 1770), (413, 1847)),
    *((434, 1909), (455, 1943), (476, 1995), (497, 2039), (518, 2068), (539, 2110)),
)
_ROAD_PIEZOMETER = (
    *((0, 63.8), (28, 89.7), (42, 96.3), (98, 89.0), (182, 82.3), (224, 111.8), (280, 104.0)),
    *((329, 98.5), (371, 113.7), (413, 106.9), (476, 100.0), (539, 94.7)),
)


def _date(day: int) -> str:
    return (_ZERO + datetime.timedelta(day)).isoformat()


def _piezometer(readings: tuple[tuple[int, float], ...], **own: float) -> Contents:
    rows = [{"piezometer": "PZ1", "date": _date(day), "pressure": kpa} for day, kpa in readings]
    return {PIEZOMETERS.key: [{"piezometer": "PZ1", "plate": "SP1", **own}], PRESSURES.key: rows}


def example() -> Contents:
    """Two plates and a piezometer, under a fill that was placed in two stages over drains."""
    rows = []
    for index, (plate, ground) in enumerate((("SP1", 2.412), ("SP2", 2.655))):
        for day, fill, *settled in _TWO_PLATES:
            rod = 1.5 * (1 + (fill > 1) + (fill > 2.5))
            level = round(ground + rod - settled[index] / 1000, 3)
            rows.append(
                {"plate": plate, "date": _date(day), "level": level, "rod": rod, "fill": fill}
            )
    return {
        "project": "Worked example (made-up readings)",
        "plate_drain_spacing": 1.5,
        "plate_drain_diameter": 0.066,
        "plate_drain_smear_ratio": 3,
        "plate_drain_permeability_ratio": 2,
        PLATES.key: [{"plate": "SP1"}, {"plate": "SP2"}],
        ROWS.key: rows,
        **_piezometer(_PIEZOMETER, tip=4, sinks=50),
    }


def with_surcharge() -> Contents:
    """The road on soft ground, with its surcharge still in place."""
    ranges = (
        ("Peat Cc", "3.2", "5.4"),
        ("Clay Cc", "0.6", "0.95"),
        ("Clay OCR", "1.1", "1.6"),
        ("Clay cv", "-50 %", "+100 %"),
    )
    return {
        **road(),
        "project": "Road on soft ground (made-up ground and readings)",
        "time_zero": _date(0),
        "date": 2.5,
        "limit_remaining": 275,
        forms.FORM.own_key("limit_remaining"): None,  # it stands on Ranges alone
        "submergence": "yes",
        "samples": 100,
        RANGES.key: [dict(zip(("input", "low", "high"), row, strict=True)) for row in ranges],
        ROWS.key: [{"plate": "SP1", "date": _date(day), "settlement": mm} for day, mm in _ROAD],
        PLATES.key: [{"plate": "SP1"}],
        **_piezometer(_ROAD_PIEZOMETER, tip=7.5),
    }
