"""The worked example: four published soils, and a made-up one to carry a made-up test."""

from claycalc._forms.form import Contents

_MADE_UP = "Made-up clay"


def example() -> Contents:
    """Habibbeygi (2019) tested Baldivis clay, and quotes the other published soils."""
    keys = ("name", "liquid_limit", "plastic_limit", "specific_gravity", "water_content", "mineral")
    soils = (
        ("Boston blue clay", 45, 23, 2.8, None, None),
        ("Baimahu clay", 91, 38, 2.65, None, None),
        ("Baldivis clay", 82, 35, 2.6, 82, "smectite"),
        ("London Clay", 67.5, 26.5, 2.71, None, None),
        (_MADE_UP, 50, 22, 2.7, 50, "illite"),
    )
    loading = ((25, 1.18), (50, 1.07), (100, 0.96), (200, 0.865), (400, 0.77), (800, 0.685))
    measured = (*loading, (200, 0.71), (50, 0.745))
    in_situ = ((30, 1.42), (90, 1.12), (250, 0.72))
    return {
        "project": "Worked example",
        "ncl_top": 10_000,
        "icl_top": 4000,
        "source": "automatic",
        "line": "Burland (1990)",
        "soils": [dict(zip(keys, soil, strict=True)) for soil in soils],
        "measured": [{"name": _MADE_UP, "stress": s, "void_ratio": e} for s, e in measured],
        "in_situ": [{"name": _MADE_UP, "stress": s, "void_ratio": e} for s, e in in_situ],
    }
