"""What the NCL and ICL templates ask for, alone and together."""

from dataclasses import replace

from claycalc._catalogue import QUANTITIES, Quantity
from claycalc._correlations.lines import LINE_METHODS, METHOD
from claycalc._forms.form import (
    UNIT_SYSTEM,
    Field,
    Form,
    InputSheet,
    Rows,
    Settings,
    known_field,
    text_field,
)
from claycalc._jobs.file_notes import FILE_NOTES

AUTOMATIC, OWN = "automatic", "own"
# key: label. Each key but the last is the ending of an e100_ and a cc_star_ function.
SOURCES = {
    "burland_1990": "Burland (1990)",
    "yin_miao_2013": "Yin and Miao (2013)",
    "zeng_2015_linear": "Zeng et al. (2015) linear",
    "zeng_2015": "Zeng et al. (2015)",
    "habibbeygi_2018_model1": "Habibbeygi (2018) Model 1",
    "habibbeygi_2018_model2": "Habibbeygi (2018) Model 2",
    "habibbeygi_2018_model3": "Habibbeygi (2018) Model 3",
    "habibbeygi_2018_model4": "Habibbeygi (2018) Model 4",
    OWN: "Own values",
}
# A list in a cell cannot hold commas, so these are shorter than the citations.
LINES = {key: f"{key[:-5].title()} ({key[-4:]})" for key in QUANTITIES["line"].options}
MOST_SOILS = 200


def _own(name: str, symbol: str = "") -> Field:
    quantity = QUANTITIES[name]
    advice = f"{quantity.meaning}, if you have measured it. It replaces the prediction."
    return Field(name, f"Own {symbol or quantity.symbol}", quantity, help=advice)


def _choice(key: str, label: str, meaning: str, labels: dict[str, str]) -> Field:
    """A list of labels, the first being the default. Format 1 had their keys in its place."""
    short = [(each.label, labels[each.key]) for each in LINE_METHODS.values() if each.key in labels]
    options, synonyms = tuple(labels.values()), (*labels.items(), *short)
    quantity = Quantity(key, label, "", meaning, options=options, synonyms=synonyms)
    return Field(key, label, quantity, default=options[0])


def _top_stress(key: str, label: str, default: float, greatest: float) -> Field:
    quantity = replace(QUANTITIES["stress"], above=None, at_least=10, at_most=greatest)
    return Field(key, label, quantity, default=default, help="The curves end at this stress.")


_NAME = text_field("name", "Soil", "Name of the soil", width=27)
_LIQUID_LIMIT = known_field("liquid_limit", required=True)
_GS = known_field("specific_gravity")
_NCL_COLUMNS = tuple(_own(name) for name in ("n", "cc1", "cc2", "cc3", "stress2", "stress3"))
_ICL_COLUMNS = (
    known_field("plastic_limit"),
    Field(
        "water_content",
        "Slurry w",
        QUANTITIES["slurry_water_content"],
        help="Water content at which the clay is reconstituted. If blank: the liquid limit.",
        since=3,
        old_label="Initial w",
    ),
    Field("mineral", "Mineral", QUANTITIES["mineral"]),
    _own("void_ratio_100", "e*100"),
    _own("cc_star"),
)
FITTED, NCL, ICL, NOT_SENT = "Fitted", "NCL", "ICL", "None"
SENT_LINE = Field(
    "method",
    "Line for settlement",
    replace(METHOD, options=(FITTED, NCL, ICL, *METHOD.options, NOT_SENT)),
    help=(
        f"The line that To settlement sends: {FITTED} to the soil's points, that on the sheet NCL "
        "or ICL, or a method. If blank: the fitted line, or with no points that of the first "
        "result sheet."
    ),
    width=17,
    since=3,
)
VIRGIN_FROM = Field(
    "virgin_from",
    "Virgin from",
    QUANTITIES["stress"],
    help="Measured points count from this stress. If blank: from where the curve is steepest.",
    since=3,
)
SOIL_FIELDS = (_NAME, _LIQUID_LIMIT, _GS, *_ICL_COLUMNS, *_NCL_COLUMNS, SENT_LINE)

_NCL_SETTINGS = (
    _top_stress("ncl_top", "NCL up to", 24_000, 1e6),
    text_field(
        "compared",
        "Soil to compare methods on",
        "Type a name from the table. If blank: the first soil with points, or else the first",
    ),
)
_ICL_SETTINGS = (
    _choice(
        "source",
        "Source of e*100 and Cc*",
        "With automatic, each soil takes the model that uses most of what you gave for it",
        {"richest": AUTOMATIC, **SOURCES},
    ),
    _choice("line", "Iv line", "Choose the line of void index Iv against stress", LINES),
    # One of the lines turns upward just beyond this.
    _top_stress("icl_top", "ICL up to", 4000, 7000),
)
SOILS_SHEET = "Soils"
_POINT_SOIL = replace(_NAME, required=True, help="A name from the table of soils.")
_VOID_RATIO = known_field("void_ratio", required=True)
_MEASURED = InputSheet(
    "Measured",
    "Measured points",
    (
        Rows(
            "measured",
            "Points on the virgin line",
            (_POINT_SOIL, known_field("stress", required=True), _VOID_RATIO),
            "This sheet is optional. Press Import points, or type each soil's test in its order. "
            "Only virgin loading is counted: a line is fitted to it, and each method is judged "
            "against it.",
            at_most=2000,
            spare=12,
        ),
    ),
)
_IN_SITU = InputSheet(
    "In situ",
    "In-situ points",
    (
        Rows(
            "in_situ",
            "States in the ground",
            (
                _POINT_SOIL,
                Field("stress", "σ′v0", QUANTITIES["stress"], required=True),
                _VOID_RATIO,
            ),
            "This sheet is optional. Give the effective stress and void ratio of a soil in the "
            "ground, to see where it lies against the intrinsic and the sedimentation lines.",
            at_most=2000,
            spare=12,
        ),
    ),
)


def _soils(
    title: str, button: str, settings: tuple[Field, ...], columns: tuple[Field, ...], note: str
) -> InputSheet:
    fields = (_NAME, _LIQUID_LIMIT, _GS, *columns, VIRGIN_FROM, SENT_LINE)
    return InputSheet(
        SOILS_SHEET,
        title,
        (
            Settings("Settings", settings),
            Rows("soils", "Soils", fields, note, at_least=1, at_most=MOST_SOILS, spare=10),
        ),
        "Change a soil's values and the results follow, with no add-in. After adding, removing, "
        f"renaming or sorting soils, press {button} on the Clay tab, or run claycalc build. "
        "To settlement, or claycalc to-settlement, starts a settlement workbook from these soils.",
        landscape=True,
    )


_NCL_NOTE = (
    "Only LL is needed. With Gs, more methods can be compared. A value that you type in a column "
    "headed Own replaces the predicted one."
)
_ICL_NOTE = (
    "The ICL needs LL and Gs. Slurry w is the water content at which the clay is reconstituted, "
    "not the natural one. If you give it, or the mineral too, a model that uses them is chosen."
)
BOTH_FORM = Form(
    "ncl+icl",
    (
        _soils(
            "Compression lines: inputs",
            "Build curves",
            _NCL_SETTINGS + _ICL_SETTINGS,
            _ICL_COLUMNS + _NCL_COLUMNS,
            f"The NCL needs only LL. {_ICL_NOTE}",
        ),
        _MEASURED,
        _IN_SITU,
        FILE_NOTES,
    ),
    units=(UNIT_SYSTEM,),
)
NCL_FORM = Form(
    "ncl",
    (
        _soils(
            "Normal consolidation lines: inputs",
            "Build NCL",
            _NCL_SETTINGS,
            _NCL_COLUMNS,
            _NCL_NOTE,
        ),
        _MEASURED,
        FILE_NOTES,
    ),
    part_of=BOTH_FORM,
    units=BOTH_FORM.units,
)
ICL_FORM = Form(
    "icl",
    (
        _soils(
            "Intrinsic compression lines: inputs",
            "Build ICL",
            _ICL_SETTINGS,
            _ICL_COLUMNS,
            _ICL_NOTE,
        ),
        _MEASURED,
        _IN_SITU,
        FILE_NOTES,
    ),
    part_of=BOTH_FORM,
    units=BOTH_FORM.units,
)
