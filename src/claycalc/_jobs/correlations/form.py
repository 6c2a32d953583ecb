"""What the Correlations template asks for, and its worked example."""

from claycalc._catalogue import QUANTITIES
from claycalc._forms.form import (
    UNIT_SYSTEM,
    Contents,
    Field,
    Form,
    InputSheet,
    Rows,
    known_field,
    text_field,
)
from claycalc._jobs.file_notes import FILE_NOTES

BUTTON = "Correlations"
MOST_SAMPLES = 200


PROPERTY_FIELDS = (
    known_field("liquid_limit"),
    known_field("plastic_limit"),
    known_field("plasticity_index", help="Needed only where LL or PL is missing."),
    known_field("shrinkage_limit"),
    known_field("specific_gravity"),
    known_field("water_content", help="Natural water content."),
    known_field(
        "initial_void_ratio", help="Void ratio in the ground. If blank: Gs·w/100, as if saturated."
    ),
    known_field("undrained_strength", help="Undrained strength by the field vane, for σ′p."),
    known_field("initial_stress", help="Vertical effective stress in the ground, for cv."),
    known_field("final_stress", help="Vertical effective stress after loading, for cv."),
)
MEASURED = Field(
    "cc", "Measured Cc", QUANTITIES["cc"], help="From an oedometer test, if there is one."
)
_NAME = text_field("name", "Sample", "Name of the sample", required=True, width=20)
FIELDS = (_NAME, *PROPERTY_FIELDS, MEASURED)

FORM = Form(
    "correlations",
    (
        InputSheet(
            "Samples",
            "Correlations: inputs",
            (
                Rows(
                    "samples",
                    "Samples",
                    FIELDS,
                    "Fill in what you have, and you get every method that those values allow. e0 "
                    "or w gives a much better Cc than LL and PL do. With three or more measured "
                    "Cc, the methods are calibrated to your site.",
                    at_least=1,
                    at_most=MOST_SAMPLES,
                    spare=10,
                ),
            ),
            "Change a sample's values and the results follow, with no add-in. After adding, "
            f"removing, renaming or sorting samples, or adding a measured Cc, press {BUTTON} on "
            "the Clay tab, or run claycalc build.",
            landscape=True,
        ),
        FILE_NOTES,
    ),
    units=(UNIT_SYSTEM,),
)

_EXAMPLE_KEYS = (
    *("name", "liquid_limit", "plastic_limit", "specific_gravity", "water_content"),
    *("initial_void_ratio", "undrained_strength", "initial_stress", "final_stress", "cc"),
)
_EXAMPLE_ROWS = (
    ("BH1 2.0 m", 48, 23, 2.70, 36, 0.99, 38, 28, 108, 0.26),
    ("BH1 5.0 m", 84, 33, 2.66, 78, 2.10, 16, 45, 125, 0.92),
    ("BH1 8.0 m", 76, 30, 2.68, 69, 1.87, 21, 62, 142, 0.71),
    ("BH2 4.0 m", 92, 44, 2.62, 88, 2.33, 14, 39, 119, 1.02),
    ("BH2 9.5 m", 63, 27, 2.70, 55, 1.50, 27, 73, 153, 0.55),
    ("BH3 6.0 m", 71, 29, 2.68, 64, None, None, 51, None, None),
)


def example() -> Contents:
    """A made-up site on soft estuarine clay."""
    return {
        "project": "Example: made-up samples of a soft clay",
        "samples": [dict(zip(_EXAMPLE_KEYS, row, strict=True)) for row in _EXAMPLE_ROWS],
    }
