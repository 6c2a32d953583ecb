"""The worked example: a made-up road across a soft valley, up to a bridge."""

from claycalc._forms.form import Contents

# The depth of the base of each soil that is there
_GROUNDS = {
    "BH1": {"Crust": 1.2, "Firm clay": 4},
    "BH2": {"Crust": 1.2, "Soft clay": 3.5, "Firm clay": 6},
    "BH3": {"Crust": 1, "Peat": 1.8, "Soft clay": 6.5, "Firm clay": 9},
    "BH4": {"Crust": 1, "Peat": 2.2, "Soft clay": 8, "Firm clay": 10.5},
    "BH5": {"Crust": 1.2, "Soft clay": 7, "Firm clay": 10},
    "BH6": {"Crust": 1.5, "Soft clay": 5, "Firm clay": 8.5},
}
_SECTION = ("chainage", "ground", "water_depth", "height", "ground_level")
_SECTIONS = (
    (0, "BH1", 1.5, 1.0, 6.0),
    (60, "BH2", 1.2, 1.5, 5.6),
    (120, "BH3", 1.0, 1.9, 5.3),
    (180, "BH4", 0.8, 2.2, 5.1),
    (240, "BH4", 0.8, 2.4, 5.1),
    (300, "BH5", 1.0, 2.7, 5.2),
    (350, "BH5", 1.0, 3.0, 5.3),
    (395, "BH6", 1.2, 3.3, 5.4),
)


def example() -> Contents:
    """Eight sections, built in three stages. The spacing of the drains is found for each."""
    made_up = {"origin": "Made up"}
    return {
        "project": "Road to a bridge (made-up ground)",
        "crest_width": 14,
        "side_slope": 2.5,
        "fill_weight": 19,
        "date": 2,
        "stages": [
            {"start": 0, "ramp_time": 0.1, "thickness": 1.8},
            {"start": 0.4, "ramp_time": 0.1},
        ],
        "limit_remaining": 100,
        "limit_gradient": 0.4,
        "bearing_factor": 1.3,
        "design": "drain spacing",
        "surcharge": 1,
        "surcharge_start": 0.9,
        "surcharge_ramp_time": 0.05,
        "surcharge_end": 1.9,
        "drain_diameter": 0.066,
        "drain_smear_ratio": 3,
        "drain_permeability_ratio": 2,
        "sections": [
            dict(zip(_SECTION, row, strict=True)) | ({} if row[0] else {"surcharge": 0})
            for row in _SECTIONS
        ],
        "structures": [{"name": "West abutment", "chainage": 400, "transition": 10}],
        "soils": [
            {"name": "Crust", "unit_weight": 18, "void_ratio": 0.95, "cc": 0.25, "cs": 0.03}
            | {"pop": 90, "cv": 5, **made_up},
            {"name": "Peat", "unit_weight": 11, "void_ratio": 6, "cc": 3, "cs": 0.3}
            | {"pop": 20, "cv": 6, "c_alpha": 0.15, **made_up},
            {"name": "Soft clay", "unit_weight": 16, "void_ratio": 1.6, "cc": 0.6, "cs": 0.07}
            | {"pop": 25, "cv": 1, "c_alpha": 0.02, **made_up},
            {"name": "Firm clay", "unit_weight": 18.5, "void_ratio": 0.9, "cc": 0.25, "cs": 0.03}
            | {"pop": 100, "cv": 4, **made_up},
        ],
        "flow": [{"layer": "Soft clay", "ch": 2}],
        "strength": [
            {"layer": "Peat", "strength_ratio": 0.45},
            {"layer": "Soft clay", "strength_ratio": 0.28},
        ],
        "strata": [
            {"ground": ground, "soil": soil, "base": base}
            for ground, strata in _GROUNDS.items()
            for soil, base in strata.items()
        ],
    }
