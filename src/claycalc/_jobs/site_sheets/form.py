"""Further input sheets of the settlement template, so that a run or a build keeps them."""

from claycalc._catalogue import QUANTITIES, Quantity
from claycalc._forms.form import Field, InputSheet, Rows, option_field, text_field

LONGEST_TEXT, MOST_ESTIMATES = 1000, 3000
KINDS = QUESTION, WARNING, NOTE = "question", "warning", "note"
BETWEEN = "; "  # the names of several layers or parameters in one cell
# Words under Basis, besides those of a value; and the one parameter that is a whole table
MISSING, SOURCE, LOADS = "missing", "source", "Loads"
_DEPTH = Field(
    "depth",
    "Depth",
    Quantity("depth", "z", "m", "Depth of the specimen", at_least=0),
    required=True,
    number_format="0.00",
)


def _result(key: str, like: str = "", label: str = "", number_format: str = "General") -> Field:
    """It has no limits, since it only records what the laboratory found."""
    known = QUANTITIES[like or key]
    quantity = Quantity(key, known.symbol, known.unit, known.meaning)
    return Field(key, label or known.symbol, quantity, number_format=number_format)


def _sentences(key: str, label: str, meaning: str, width: float) -> Field:
    return text_field(key, label, meaning, width=width, longest=LONGEST_TEXT)


ORIGINS = Rows(
    "origins",
    "Origin of each value",
    (
        text_field("layer", "Layer", "Its name on the sheet Ground; blank for the site", width=19),
        text_field("parameter", "Parameter", "Its label on the sheet Ground", width=23),
        text_field("value", "Value", "As it was filled in, with its unit", width=13),
        text_field("basis", "Basis", "Such as own tests, correlation or assumed", width=12),
        _sentences("origin", "Origin", "Where it came from, or why it is blank", 122),
        _sentences("cautions", "Cautions", "What to beware of", 44),
    ),
    "Percentages are shares of the weight of evidence. Change a value on the sheet Ground (E is on "
    "More soil). Delete a caution here once you have dealt with it.",
    at_most=2000,
    spare=0,
    printed=False,
)
TESTS = Rows(
    "site_tests",
    "Oedometer tests",
    (
        text_field("name", "Test", "The hole and the depth", required=True, width=19),
        _DEPTH,
        _result("void_ratio", "initial_void_ratio", number_format="0.000"),
        _result("cc"),
        _result("cs"),
        _result("preconsolidation"),
        _result("in_situ_stress", label="Lab σ′v0"),
        _result("cv"),
        _sentences("warnings", "Warnings", "From its interpretation", 76),
    ),
    "Those of this hole. σ′p is Casagrande's, and cv is the median of the loads beyond it. "
    "Import lab file, or claycalc oedometer, draws their constructions.",
    at_most=500,
    spare=0,
)
SAMPLES = Rows(
    "site_samples",
    "Index tests",
    (_DEPTH, *map(_result, ("water_content", "liquid_limit", "plastic_limit"))),
    at_most=2000,
    spare=0,
)
FINDINGS = Rows(
    "site_findings",
    "Questions and checks",
    (
        option_field(
            "kind", "Kind", "A question makes the results provisional", KINDS, required=True
        ),
        _sentences("text", "What was found", "With its effect on the settlement", 84),
        option_field("accepted", "Accepted", "Choose yes to keep the value", ("yes", "no")),
        _sentences("layers", "Layers", "Those that it concerns", 26),
        _sentences("inputs", "Parameters", "Those that it concerns", 16),
    ),
    "To answer, type your own value over the one that is named, on the sheet Ground (E is on More "
    "soil), or choose yes under Accepted to keep it. Then run again.",
    spare=0,
    printed=False,
    since=3,
)
CHECKS = Rows(
    "site_checks",
    "Layers under a wide load",
    (
        text_field("layer", "Layer", "Its name on the sheet Ground"),
        _result("in_situ_stress"),
        _result("load"),
        _result("settlement"),
        _result("from_curves", "settlement", "From curves"),
    ),
    spare=0,
    since=3,
)
ESTIMATES = Rows(
    "site_estimates",
    "Estimates",
    (
        text_field("source", "Source", "The kind of evidence"),
        _DEPTH,
        *map(_result, ("preconsolidation", "youngs_modulus", "cv")),
        _result("compression_ratio", "cc", "CR"),
        _result("recompression_ratio", "cs", "RR"),
    ),
    at_most=MOST_ESTIMATES,
    spare=0,
    since=3,
)
CONE = Rows(
    "site_cone",
    "Cone",
    (
        text_field("name", "Name", "The cone's"),
        _DEPTH,
        _result("resistance", "corrected_resistance"),
        _result("friction", "sleeve_friction"),
        _result("pore_pressure", "shoulder_pressure"),
        _result("bq", "cone_pressure_ratio"),
        _result("ic", "behaviour_index"),
    ),
    at_most=1000,
    spare=0,
    since=3,
)

SITE_SHEETS = (
    InputSheet(
        "Questions",
        "Settlement: what the ground model asks of you",
        (FINDINGS,),
        landscape=True,
        since=3,
        optional=True,
    ),
    InputSheet(
        "Origins",
        "Settlement: where the ground model came from",
        (ORIGINS,),
        landscape=True,
        since=2,
        optional=True,
    ),
    InputSheet(
        "Site data",
        "Settlement: laboratory results of the borehole",
        (TESTS, SAMPLES),
        "These are plotted against depth. They do not feed the settlement.",
        since=2,
        optional=True,
        hidden=True,
    ),
    InputSheet(
        "Site evidence",
        "Settlement: what the sheets Ground model and Depth plots show",
        (CHECKS, CONE, ESTIMATES),
        since=3,
        optional=True,
        hidden=True,
    ),
)
