"""The input sheets. The soils and the drains have the fields of the settlement template."""

from dataclasses import MISSING, replace
from typing import Any

from claycalc._forms.form import (
    TIME_UNIT,
    UNIT_SYSTEM,
    Field,
    Form,
    InputSheet,
    Rows,
    Settings,
    text_field,
)
from claycalc._ground.fields import FIELDS, defaults
from claycalc._jobs.settlement import forms as settlement
from claycalc._scheme.model import (
    MOST_SECTIONS,
    QUANTITY_OF,
    SHARED_WITH_CASE,
    Scheme,
    Section,
    Stage,
    Structure,
)

BUTTON = "Run scheme"
# Limits are typed in these units, of which so many make the core's.
TYPED_IN = {
    "limit_total": ("mm", 1000),
    "limit_remaining": ("mm", 1000),
    "limit_gradient": ("%", 100),
}
LONGEST_TEXT = 2000
_MOST_SOILS, _MOST_STRATA = 500, 5000


def _field(record: type, key: str, label: str, meaning: str = "", **options: Any) -> Field:
    """With the core's own limits and default."""
    quantity, default = QUANTITY_OF[key], defaults(record)[key]
    if key in TYPED_IN:
        unit, scale = TYPED_IN[key]
        quantity = replace(
            quantity, unit=unit, at_most=quantity.at_most and scale * quantity.at_most
        )
    if default is MISSING:
        return Field(key, label, quantity, required=True, help=meaning, **options)
    return Field(key, label, quantity, default=default, help=meaning, **options)


def _shared(key: str) -> Field:
    """A setting of the settlement template, with a scheme's default."""
    default = defaults(Scheme)[key]
    if isinstance(default, bool):
        default = "yes" if default else "no"
    return replace(settlement.FIELD_OF["case"][key], default=default, old_label="", old_value=None)


_EMBANKMENT = Settings(
    "Embankment",
    (
        _field(Scheme, "crest_width", "Crest width"),
        _field(Scheme, "side_slope", "Side slope", "Give the distance across for 1 up."),
        _field(Scheme, "fill_weight", "Fill unit weight", "Give its bulk unit weight."),
        _field(Scheme, "date", "Road opens at", "Remaining settlement is counted from this time."),
    ),
)
STAGES = Rows(
    "stages",
    "Stages",
    (
        _field(Stage, "start", "Start"),
        _field(Stage, "ramp_time", "Ramp"),
        _field(Stage, "thickness", "Lift"),
    ),
    "Leave the last lift blank: it takes the rest of the fill. A low section uses fewer stages.",
    at_least=1,
    at_most=20,
    spare=1,
)
_LIMITS = Settings(
    "Limits",
    (
        _field(Scheme, "limit_remaining", "Remaining allowed", "From opening to the design life."),
        _field(Scheme, "limit_total", "Total allowed", "From time 0 to the design life."),
        _field(
            Scheme,
            "limit_gradient",
            "Change of gradient",
            "The most that settlement may cause after opening.",
        ),
        _field(
            Scheme,
            "bearing_factor",
            "Factor on bearing failure",
            "The least for any lift, by a screen that is no stability analysis.",
        ),
    ),
)
_TREATMENT = Settings(
    "Design and surcharge",
    (
        _field(Scheme, "design", "Design", "Choose drain spacing or surcharge, to have it found."),
        _field(Scheme, "surcharge", "Surcharge", "Its height, over the crest and the slopes."),
        _field(Scheme, "surcharge_start", "Surcharge starts at", "If blank: after the last stage."),
        _field(Scheme, "surcharge_ramp_time", "Surcharge ramp", "The time taken to place it."),
        _field(Scheme, "surcharge_end", "Surcharge removed at", "If blank: when the road opens."),
    ),
)
DRAINS = replace(
    settlement.DRAINS,
    fields=tuple(
        replace(each, help="If blank, only a section or the design gives drains.")
        if each.key == "drain_spacing"
        else each
        for each in settlement.DRAINS.fields
        if "zone" not in each.key  # they run from toe to toe
    ),
)
SPACINGS = Rows(
    "spacings",
    "Spacings to try",
    (Field("spacing", "Spacing", FIELDS["drains"]["spacing"], required=True),),
    "If there are none, the design tries seven, from 3 m down to 1 m.",
    at_most=30,
    spare=2,
)
_METHOD = Settings("Method", tuple(_shared(key) for key in SHARED_WITH_CASE if key != "drains"))

SECTIONS = Rows(
    "sections",
    "Cross-sections",
    (
        text_field(
            "name", "Section", "Any name. If blank, the chainage names it", longest=40, width=14
        ),
        _field(Section, "chainage", "Chainage", station=True),
        text_field("ground", "Ground", "A name in the table Strata", required=True, width=14),
        _field(Section, "water_depth", "Water depth"),
        _field(Section, "height", "Road height"),
        _field(Section, "ground_level", "Ground level", "It is only for the long section."),
        _field(Section, "crest_width", "Crest width"),
        _field(Section, "fill_weight", "Fill unit weight"),
        _field(Section, "drain_spacing", "Drain spacing", "Type 0 for no drains."),
        _field(Section, "drain_depth", "Drain depth"),
        _field(Section, "surcharge", "Surcharge", "Type 0 for no surcharge."),
        _field(Section, "limit_remaining", "Remaining allowed"),
        _field(Section, "drainage", "Drained faces"),
    ),
    "The road height is that of the finished road above the original ground; the fill that sinks "
    "is added for you. From Crest width on, fill in only what differs from the sheet Road. The "
    "design keeps a spacing or a surcharge that is typed here.",
    at_least=1,
    at_most=MOST_SECTIONS,
    spare=3,
    keeps_faults=True,
)
STRUCTURES = Rows(
    "structures",
    "Fixed structures",
    (
        text_field("name", "Structure", "Any name", required=True, longest=40),
        _field(Structure, "chainage", "From chainage", station=True),
        _field(Structure, "end_chainage", "To chainage", station=True),
        _field(Structure, "transition", "Transition"),
    ),
    "A bridge or a piled culvert does not settle. The road beside it takes up its remaining "
    "settlement over the transition, such as the length of a run-on slab.",
    at_most=100,
    spare=1,
)
STRATA = Rows(
    "strata",
    "Strata",
    (
        text_field("ground", "Ground", "Any name, such as a borehole's. If blank, as above"),
        text_field("soil", "Soil", "A name in the table of soils", required=True, width=24),
        Field("base", "Depth to base", QUANTITY_OF["base"], required=True),
    ),
    "List each ground from the surface down. Several sections may share one.",
    at_least=1,
    at_most=_MOST_STRATA,
    spare=3,
    keeps_faults=True,
)
SOILS = Rows(
    "soils",
    "Soils",
    (
        text_field("name", "Soil", "Any name for the soil", required=True, width=24),
        *(
            replace(each, help=each.help.replace(f"see {settlement.MORE_SOIL.name}", "see below"))
            for each in settlement.LAYERS.fields
            if each.key not in ("name", "thickness", "sublayers")
        ),
        text_field("origin", "Origin", "Where the parameters came from", width=24),
    ),
    "Give e0, Cc and Cs, or mv, and cv; Cc = 0 marks an incompressible soil. Give one of σ′p, OCR "
    "and POP, or none for a normally consolidated soil.",
    at_least=1,
    at_most=_MOST_SOILS,
    spare=2,
    keeps_faults=True,
)
BY_SOIL = tuple(
    replace(
        table,
        fields=(
            replace(SOILS.fields[0], key="layer", help="As in the table Soils."),
            *table.fields[1:],
        ),
        note=table.note.replace(f"on {settlement.GROUND.name}", "above"),
        at_most=_MOST_SOILS,
        spare=1,
        keeps_faults=True,
    )
    for table in settlement.BY_LAYER
    if table is not settlement.ORIGINS
)
QUESTIONS = Rows(
    "questions",
    "Questions about the ground",
    (
        text_field("ground", "Ground", "A name in the table Strata", width=14),
        text_field("text", "Question", "What must be confirmed", width=90, longest=LONGEST_TEXT),
        text_field("soils", "Soils", "Those that it concerns", width=24, longest=LONGEST_TEXT),
    ),
    "Results are provisional while their ground has a row here. A question names the layers of its "
    "hole, and the last column gives their soils. Correct those if need be, and delete the row.",
    at_most=_MOST_STRATA,
    spare=0,
)

ROAD = InputSheet(
    "Road",
    "Scheme: what all the sections share",
    (_EMBANKMENT, STAGES, _LIMITS, _TREATMENT, DRAINS),
)
FORM = Form(
    "scheme",
    (
        ROAD,
        InputSheet("Sections", "Scheme: sections", (SECTIONS, STRUCTURES), landscape=True),
        InputSheet("Strata", "Scheme: the ground", (STRATA,)),
        InputSheet("Soils", "Scheme: soil parameters", (SOILS, *BY_SOIL), landscape=True),
        InputSheet("Options", "Scheme: options", (_METHOD, SPACINGS), "All of this is optional."),
        InputSheet("Questions", "Scheme: open questions", (QUESTIONS,), optional=True),
    ),
    units=(UNIT_SYSTEM, TIME_UNIT),
)
