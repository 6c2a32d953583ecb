"""The worked example, on the settlement template's made-up ground."""

from claycalc._forms.form import Contents
from claycalc._jobs.settlement.example import example as settlement_example
from claycalc._jobs.what_if.form import (
    FIND_LOAD,
    FIND_SPACING,
    FIND_SURCHARGE,
    FIXED,
    QUESTIONS,
    SPANS,
    TABLES,
)


def example() -> Contents:
    """A table of the ground and one of a function, a tornado chart, and each backward question."""
    return {
        **settlement_example(),
        "drain_diameter": 0.066,
        "drain_smear_ratio": 3,
        "drain_permeability_ratio": 2,
        TABLES.key: [
            {"result": "design", "row_input": "load", "row_values": "20 to 160 step 20 kPa"}
            | {"column_input": "Soft clay Cc", "column_values": "0.3, 0.45, 0.6, 0.75"},
            {"result": "ncl_nagaraj_murthy_1986", "row_input": "stress"}
            | {"row_values": "25 to 800 kPa in 6 log"}
            | {"column_input": "liquid_limit", "column_values": "30 to 150 step 30"},
        ],
        FIXED.key: [{"input": "specific_gravity", "value": 2.7}],
        "what_if_ranked": "design",
        SPANS.key: [
            {"input": "Soft clay Cc", "low": 0.35, "high": 0.6},
            {"input": "Soft clay OCR", "low": 1.1, "high": 2},
            {"input": "Soft clay thickness", "low": 3, "high": 5, "unit": "m"},
            {"input": "Firm clay Cc", "low": 0.25, "high": 0.35},
            {"input": "Firm clay POP", "low": 10, "high": 40, "unit": "kPa"},
            {"input": "water depth", "low": 0.5, "high": 2, "unit": "m"},
            {"input": "load"},
        ],
        QUESTIONS.key: [
            {"find": FIND_LOAD, "settlement": 300},
            {"find": FIND_SPACING, "time": 1, "degree": 0.9},
            {"find": FIND_SURCHARGE, "time": 4, "remaining": 50},
        ],
    }
