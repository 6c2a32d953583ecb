"""The worked examples, on made-up ground."""

from claycalc._forms.form import Contents


def example() -> Contents:
    """Sand over two clays, under fill placed in three months."""
    return {
        "project": "Worked example (made-up ground)",
        "water_depth": 1,
        "drainage": "both",
        "date": 2,
        "layers": [
            {"name": "Sand", "thickness": 2, "unit_weight": 18, "cc": 0},
            {"name": "Soft clay", "thickness": 4, "unit_weight": 16, "void_ratio": 1.4}
            | {"cc": 0.45, "cs": 0.06, "ocr": 1.5, "cv": 2.5},
            {"name": "Firm clay", "thickness": 6, "unit_weight": 17.5, "void_ratio": 1.0}
            | {"cc": 0.3, "cs": 0.04, "pop": 20, "cv": 4},
        ],
        "loads": [
            {"name": "Road embankment", "shape": "embankment", "pressure": 80}
            | {"width": 12, "slope_width": 8, "ramp_time": 0.25}
        ],
        "index": [
            {"layer": "Soft clay", "undrained_strength": 18},
            {"layer": "Firm clay", "undrained_strength": 30},
        ],
    }


def road() -> Contents:
    """A road on peat and soft clay, in two stages with berms, over drains and surcharged."""
    embankment = {"shape": "embankment", "ramp_time": 0.1}
    return {
        "project": "Road on soft ground (made-up ground)",
        "water_depth": 1,
        "drainage": "both",
        "date": 2,
        "layers": [
            {"name": "Crust", "thickness": 1, "unit_weight": 17.5, "void_ratio": 1}
            | {"cc": 0.3, "cs": 0.04, "preconsolidation": 80, "cv": 5},
            {"name": "Peat", "thickness": 2.5, "unit_weight": 10.8, "void_ratio": 8}
            | {"cc": 4.2, "cs": 0.45, "pop": 10, "cv": 6, "c_alpha": 0.25},
            {"name": "Clay", "thickness": 8.5, "unit_weight": 15.2, "void_ratio": 1.9}
            | {"cc": 0.75, "cs": 0.09, "ocr": 1.3, "cv": 1, "c_alpha": 0.03},
        ],
        "flow": [{"layer": "Clay", "ch": 2}],
        "index": [{"layer": "Crust", "undrained_strength": 28}],
        "strength": [
            {"layer": "Peat", "strength_ratio": 0.55},
            {"layer": "Clay", "strength_ratio": 0.32},
        ],
        "loads": [
            {"name": "Stage 1", "pressure": 40, "width": 38, "slope_width": 4} | embankment,
            {"name": "Stage 2", "pressure": 40, "width": 18, "slope_width": 4, "start": 0.5}
            | embankment,
            {"name": "Surcharge", "pressure": 30, "width": 12, "slope_width": 3, "start": 0.9}
            | embankment
            | {"end": 1.75},
        ],
        "submergence": "yes",
        "drain_spacing": 1.5,
        "drain_diameter": 0.066,
        "drain_smear_ratio": 3,
        "drain_permeability_ratio": 2,
    }


def building() -> Contents:
    """A frame of five bays by two on pads, beside a neighbour's wall, against its limits."""
    # By how many sides of the column have floor: the force, and the pad that carries it
    pads = {2: (450, 2.0), 3: (800, 2.6), 4: (1350, 3.5)}
    footings = []
    for row, letter in enumerate("ABC"):
        for column in range(6):
            force, width = pads[2 + (row == 1) + (0 < column < 5)]
            footings.append(
                {"name": f"{letter}{column + 1}", "x": 6 * column, "y": 7.5 * row}
                | {"force": force, "width": width, "depth": 1.5, "ramp_time": 1}
            )
    return {
        "project": "Framed building (made-up ground)",
        "water_depth": 2,
        "date": 1,
        "layers": [
            {"name": "Made ground", "thickness": 1.5, "unit_weight": 18, "cc": 0},
            {"name": "Firm clay", "thickness": 4.5, "unit_weight": 19, "void_ratio": 0.85}
            | {"cc": 0.24, "cs": 0.025, "pop": 190, "cv": 4},
            {"name": "Stiff clay", "thickness": 9, "unit_weight": 20, "void_ratio": 0.7}
            | {"cc": 0.18, "cs": 0.02, "pop": 300, "cv": 6},
        ],
        "stiffness": [
            {"layer": "Firm clay", "youngs_modulus": 25},
            {"layer": "Stiff clay", "youngs_modulus": 50},
        ],
        "footings": footings,
        "points": [
            {"name": "Near end", "x": 34, "y": 7.5, "line": "Neighbour's wall"},
            {"name": "Far end", "x": 44, "y": 7.5, "line": "Neighbour's wall"},
        ],
        "limit_total": 50,
        "limit_differential": 20,
        "limit_distortion": 500,
        "limit_deflection": 1000,
    }
