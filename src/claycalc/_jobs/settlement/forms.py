"""The input sheets. A simple case needs only the first."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import claycalc._surface  # noqa: F401 (completes the catalogue, whose correlations may be named)
from claycalc._catalogue import QUANTITIES
from claycalc._forms.form import (
    TIME_UNIT,
    UNIT_SYSTEM,
    Field,
    Form,
    InputSheet,
    Rows,
    Settings,
    option_field,
    text_field,
)
from claycalc._ground.bearing import FACTOR, USUAL_FACTOR
from claycalc._ground.estimates import correlations_for, labels_for
from claycalc._ground.fields import FIELDS, RECORDS, defaults
from claycalc._ground.model import Layer, Part, SettlementCase
from claycalc._ground.prepare import MOST_FOOTINGS, MOST_POINTS
from claycalc._jobs.site_sheets.form import SITE_SHEETS

# A parameter whose cell may hold the name of a correlation, and the layer's field for that name
ESTIMATED_BY = {
    name.removesuffix("_from"): name
    for name in defaults(Layer)
    if name.endswith("_from") and name != "ncl_from"
} | {"n": "ncl_from"}
PARAMETER_OF = {choice: name for name, choice in ESTIMATED_BY.items()}
DRAIN_PREFIX = "drain_"
YES_NO = ("yes", "no")
_NEXT_FORMAT = 4


def _field(part: Part, name: str, label: str, **options: Any) -> Field:
    """A field of the case, with the core's own limits and default."""
    default = defaults(RECORDS[part])[name]
    needed = default is dataclasses.MISSING
    return Field(
        DRAIN_PREFIX + name if part == "drains" else name,
        label,
        FIELDS[part][name],
        required=needed and part != "drains",
        default=options.pop("default", None if needed else default),
        **options,
    )


def _switch(name: str, label: str, meaning: str, **options: Any) -> Field:
    return option_field(name, label, meaning, YES_NO, default="no", **options)


def _layer(name: str, label: str, **options: Any) -> Field:
    if name not in ESTIMATED_BY:
        return _field("layer", name, label, **options)
    offered = correlations_for(ESTIMATED_BY[name])
    names = sorted(offered, key=lambda each: "_star_" in each or not each.startswith(name))
    short = (each.removeprefix(f"{name}_") for each in names)
    words = tuple(dict.fromkeys((*labels_for(ESTIMATED_BY[name]), *names, *short)))
    hint = f"{FIELDS['layer'][name].meaning}, or the name of a correlation: see More soil."
    return _field("layer", name, label, words=words, help=hint, **options)


def _by_layer(key: str, title: str, note: str, *fields: Field, since: int = 1) -> Rows:
    name = text_field("layer", "Layer", "The layer's name, as on Ground", required=True, width=16)
    return Rows(key, title, (name, *fields), note, at_most=LAYERS.at_most, spare=4, since=since)


LAYERS = Rows(
    "layers",
    "Layers",
    (
        text_field("name", "Name", "Any name for the layer"),
        _layer("thickness", "Thickness", width=12),
        _layer("unit_weight", "Unit weight"),
        _layer("void_ratio", "Void ratio e0"),
        _layer("cc", "Cc", width=13),
        _layer("cs", "Cs"),
        _layer("preconsolidation", "σ′p"),
        _layer("ocr", "OCR"),
        _layer("pop", "POP"),
        _layer("mv", "mv"),
        _layer("cv", "cv", width=13),
        _layer("c_alpha", "Cα"),
        _layer("model", "Model", help="If blank, it follows from the parameters given.", width=14),
        _layer(
            "sublayers",
            "Sublayers",
            help="How many equal sublayers to use. If blank, they are chosen for 0.1 % accuracy.",
        ),
    ),
    "List the layers from the surface down. Give e0, Cc and Cs, or mv; Cc = 0 marks an "
    "incompressible layer. Give one of σ′p, OCR and POP (the pre-overburden pressure, σ′p − σ′0), "
    "or none for a normally consolidated layer. With cv you also get the "
    "settlement against time. Insert rows for more layers.",
    at_least=1,
    at_most=100,
    spare=5,
)
LOADS = Rows(
    "loads",
    "Loads",
    (
        text_field("name", "Name", "Any name for the load"),
        _field("load", "shape", "Shape"),
        _field(
            "load",
            "pressure",
            "Pressure",
            help="Give the net pressure, or the gross one if the excavation has its own row.",
        ),
        _field("load", "height", "Height", since=2),
        _field("load", "unit_weight", "Unit weight", since=2),
        _field(
            "load",
            "width",
            "Width",
            help="The width along x. For an embankment, give the width of its crest.",
        ),
        _field("load", "length", "Length"),
        _field("load", "diameter", "Diameter"),
        _field("load", "slope_width", "Slope width"),
        _field("load", "drawdown", "Drawdown"),
        _field("load", "depth", "Founding depth"),
        _field("load", "x", "Centre x"),
        _field("load", "y", "Centre y"),
        _field("load", "start", "Start"),
        _field("load", "ramp_time", "Ramp"),
        _field("load", "end", "Removed at", help="Only for a temporary surcharge."),
    ),
    "A wide fill needs only its pressure, or else its height and unit weight. Add the width for a "
    "strip, width and length for a rectangle, the diameter for a circle, and crest width and slope "
    "width for an embankment. A drawdown lowers the water table. Each stage is a row, and a "
    "negative pressure unloads. Give a foundation its net pressure, unless its excavation is a row "
    "too: then give the gross pressure. The sheet Options marks excavations and existing loads.",
    at_most=50,
    spare=3,
)
MORE_LOADS = Rows(
    "more_loads",
    "More about loads",
    (
        text_field("load", "Load", "The load's name, as on Ground", required=True),
        _switch(
            "excavation", "Excavation", "The soil above the founding depth is dug out", width=22
        ),
        _switch("existing", "Existing", "The ground has already settled under this load", width=22),
        _field("load", "right_slope_width", "Right slope width", width=22),
        _field("load", "unit_weight_below_water", "Unit weight below water", width=25),
        _switch("widening", "Widening", "It is the new outline of an existing bank", since=3),
        _switch("rigid", "Rigid", "It is a foundation too stiff to bend", since=3),
        _field("load", "radius_of_influence", "Radius of influence", width=13, since=3),
    ),
    "Start each row with the name of a load on the sheet Ground. An excavation has a shape and a "
    "founding depth there, and no pressure: the weight dug out is worked out for you, so give a "
    "foundation in it its gross pressure. An existing "
    "load is part of the stress that the ground starts with. A widening adds only the fill outside "
    "the existing bank. A drawdown with a diameter and a radius of influence dies away.",
    at_most=LOADS.at_most,
    spare=2,
    since=2,
)
ZONE = "Drains"  # the name of the outline that is no load's
OUTLINES = Rows(
    "outlines",
    "Outlines",
    (
        text_field("load", "Outline of", f"A load's name, or {ZONE}. If blank, as the row above"),
        Field("x", "x", QUANTITIES["x"], required=True),
        Field(
            "y",
            "y or height",
            QUANTITIES["y"],
            required=True,
            help="Give y for a polygon, and the height of the fill for a section.",
        ),
    ),
    "Give a row to each point of a load whose shape is polygon or section, measured from its "
    "centre x and y. Go round a polygon, and along a section from left to right; a section needs "
    f"only its unit weight on Ground. An outline named {ZONE} is the zone with drains.",
    at_most=500,
    spare=4,
    since=3,
)
_SITE = Settings(
    "Water and time",
    (
        _field("case", "water_depth", "Depth of the water table"),
        _field(
            "case",
            "drainage",
            "Drained faces",
            help="Water leaves the stack of layers at the top, the bottom or both.",
        ),
        Field(
            "date",
            "Settlement remaining after",
            QUANTITIES["time"],
            help="Give a time such as handover, counted from time 0. If blank: the end of loading.",
        ),
        _field(
            "case",
            "design_life",
            "Design life",
            help="The summary leads with the settlement at this time.",
            since=2,
            old_label="Design life",
        ),
    ),
)

_POINT = Settings(
    "Point in plan",
    (
        _field("case", "x", "Point x", help="x is measured across a strip or an embankment."),
        _field("case", "y", "Point y", help="y is measured along a strip or an embankment."),
        _field("case", "spread", "Stress distribution", help="Choose boussinesq or 2:1."),
    ),
)
POINTS = Rows(
    "points",
    "Points to compare",
    (
        text_field("name", "Point", "Any name for the point"),
        dataclasses.replace(_field("case", "x", "x", default=None), required=True),
        _field("case", "y", "y"),
        text_field("line", "Line", "The wall or pipe that it is on, if any", since=3),
    ),
    "The summary compares these with the point in plan. If there are none, it takes the centre, "
    "edge and corner or toe of the nearest load. Points that share the name of a line, such as a "
    "neighbour's wall or a pipe, are joined in order, and its distortion is found.",
    at_most=MOST_POINTS,
    spare=3,
    since=2,
)


def _limit(name: str, label: str) -> Field:
    quantity = FIELDS["limits"][name]
    if quantity.unit == "m":
        quantity = dataclasses.replace(quantity, unit="mm", example=25.0, below=5000)
    return Field(f"limit_{name}", label, quantity)


LIMITS = Settings(
    "Limits",
    (
        _limit("total", "Limit on total settlement"),
        _limit("remaining", "Limit on remaining settlement"),
        _limit("differential", "Limit on differential settlement"),
        _limit("distortion", "Limit on angular distortion, 1 in"),
        _limit("tilt", "Limit on tilt, 1 in"),
        _limit("deflection", "Limit on deflection ratio, 1 in"),
    ),
    "Give any of these, and the summary opens with a verdict. Each holds at every footing, point "
    "and line, or else all across the nearest load. What remains is counted from the date on "
    "Ground.",
    since=3,
)
FOOTINGS = Rows(
    "footings",
    "Footings",
    (
        text_field(
            "name",
            "Footing",
            "Any name, such as the column's",
            width=14,
            also="name column col pad mark ref reference id columnref columnmark padref gridref",
        ),
        _field("footing", "x", "x", also="e east easting eastings centrex"),
        _field("footing", "y", "y", also="n north northing northings centrey"),
        _field(
            "footing",
            "force",
            "Force",
            also="load n p fz axialload netload serviceload sls slsload",
        ),
        _field("footing", "pressure", "Pressure", also="q load netpressure"),
        _field("footing", "width", "Width", help="The width along x.", also="b bx lx"),
        _field(
            "footing", "length", "Length", help="If blank, the footing is square.", also="l by ly"
        ),
        _field("footing", "diameter", "Diameter", also="dia"),
        _field("footing", "depth", "Founding depth", also="df foundationdepth embedment"),
        _field("footing", "start", "Start"),
        _field("footing", "ramp_time", "Ramp"),
        _switch("rigid", "Rigid", "With no, its settlement is that of its centre"),
        text_field(
            "building", "Building", "Needed only if there are several", width=14, also="block"
        ),
    ),
    "Paste the column schedule here, under these headings or with its own. Give each footing its "
    "net force or pressure, and its width or diameter. If an excavation has a row on Ground, give "
    "the gross force. Depths are below the original ground.",
    at_most=MOST_FOOTINGS,
    pasted=True,
    since=3,
)
_WATER = Settings(
    "Fill and water",
    (
        _switch(
            "submergence",
            "Submergence",
            "With yes, fill and soil lose weight as they sink below water",
        ),
        Field(
            "level",
            "Fill to a level of",
            dataclasses.replace(FIELDS["load"]["height"], name="level"),
            help="The summary gives the fill needed to end this far above the original ground.",
        ),
        _field("case", "history_measured", "σ′p was measured", since=3),
        _field("case", "unit_weight_of_water", "Unit weight of water"),
        _field("case", "piezometric_start", "Piezometric levels change at"),
    ),
    since=2,
)
DRAINS = Settings(
    "Vertical drains",
    (
        _field("drains", "spacing", "Drain spacing", help="If blank, there are no drains."),
        _field(
            "drains",
            "diameter",
            "Drain diameter",
            help="For a band drain, give the diameter of the equivalent circle.",
        ),
        _field("drains", "pattern", "Drain pattern", help="Choose triangular or square."),
        _field("drains", "smear_ratio", "Smear ratio"),
        _field("drains", "permeability_ratio", "Smear permeability ratio"),
        _field(
            "drains", "depth", "Drain depth", help="If blank, the drains pass through every layer."
        ),
        _field("drains", "start", "Drains installed at"),
        _field(
            "drains",
            "discharge_capacity",
            "Discharge capacity",
            help="Give that of one drain. If blank, the drains have no well resistance.",
            since=2,
        ),
        _field("drains", "vacuum", "Vacuum", since=2),
        _field(
            "drains",
            "vacuum_start",
            "Vacuum applied at",
            help="If blank, it is applied when the drains are installed.",
            since=2,
        ),
        _field("drains", "vacuum_end", "Vacuum released at", since=2),
        _switch(
            "drain_membrane", "Membrane", "With yes, the vacuum acts on the surface too", since=3
        ),
        _field(
            "drains",
            "zone_width",
            "Zone width",
            help="If blank, the drains cover the footprint of the new loads.",
            since=3,
        ),
        _field(
            "drains",
            "zone_length",
            "Zone length",
            help="If blank, the zone is a strip along y.",
            since=3,
        ),
        _field("drains", "zone_x", "Zone centre x", since=3),
        _field("drains", "zone_y", "Zone centre y", since=3),
    ),
)
_SOLUTION = Settings(
    "Creep and large strain",
    (
        _field(
            "case",
            "creep",
            "Creep method",
            help="Isotache creep acts throughout. Classical creep follows primary consolidation.",
            default="isotache",
            since=2,
            old_value="classical",
        ),
        _field(
            "case",
            "creep_start",
            "Creep starts at",
            help="Only the classical method uses this. If blank, it is the end of consolidation.",
        ),
        _switch(
            "large_strain",
            "Large strain",
            "With yes, drainage paths shorten as the soil compresses",
        ),
        _switch(
            "natural_strain",
            "Natural strain",
            "With yes, strain is reckoned on the thickness that is left, which suits peat",
            since=2,
        ),
    ),
)
BEARING_FACTOR = Field(
    "bearing_factor",
    "Factor on bearing failure",
    FACTOR,
    default=USUAL_FACTOR,
    help="The sheet Strength gives the earliest date at which each load has this factor.",
)
_SCREEN = Settings("Screen for bearing failure", (BEARING_FACTOR,), since=3)
_TIMES = Rows(
    "times",
    "Report times",
    (Field("time", "Time", QUANTITIES["time"], required=True),),
    "Each time gets a row on the sheet Time. The first eight also get an isochrone.",
    at_most=200,
    spare=3,
)

MODELS = _by_layer(
    "models",
    "Other compression models",
    "For the model chai, give λ1 and ec here and e0 on Ground. For your own ncl, type the first "
    "slope under Cc on Ground, and give e0 or N, and any further slopes. For your own icl, type "
    "Cc* under Cc, and give e0 or e*100. "
    "Below σ′p each model follows Cs. A layer with a swell pressure is taken to be "
    "wetted, and heaves along Cs.",
    _layer("log_slope", "λ1"),
    _layer("void_ratio_shift", "ec"),
    _layer("n", "N", width=13),
    _layer("cc2", "Cc2"),
    _layer("cc3", "Cc3"),
    _layer("stress2", "σ′2"),
    _layer("stress3", "σ′3"),
    _layer("void_ratio_100", "e*100", width=13),
    _layer("line", "Iv line", width=13),
    _layer("swell_pressure", "Swell pressure"),
)
FLOW = _by_layer(
    "flow",
    "Flow of water",
    "If a layer has cv, give ch here for the flow to drains. In place of cv and ch you may give "
    "the permeabilities k and kh, which fall tenfold when e falls by Ck (if blank, 0.5·e0). "
    "A free-draining layer, or an incompressible one with no k, drains "
    "the layers beside it.",
    _layer("ch", "ch"),
    _layer("permeability", "k", number_format="0.00E+00"),
    _layer("horizontal_permeability", "kh", number_format="0.00E+00"),
    _layer("ck", "Ck"),
    _switch("free_draining", "Free draining", "Yes or no"),
)
STIFFNESS = _by_layer(
    "stiffness",
    "Ratios and moduli",
    "The ratios are the strain for each log cycle, and need no e0. Janbu's model takes m and j, "
    "and mr for stresses below σ′p. A layer with only E and ν is elastic, which suits sand. In a "
    "layer with other parameters too, E and ν give its immediate settlement.",
    _layer("compression_ratio", "Compression ratio CR", width=13),
    _layer("recompression_ratio", "Recompression ratio RR", width=14),
    _layer("creep_ratio", "Creep ratio"),
    _layer("modulus_number", "Modulus number m"),
    _layer("recompression_modulus_number", "mr"),
    _layer("stress_exponent", "Stress exponent j"),
    _layer("youngs_modulus", "E"),
    _layer("poissons_ratio", "ν"),
    since=2,
)
LEVELS = _by_layer(
    "levels",
    "Water in the layers",
    "The piezometric depth is that of the water in a standpipe, and is negative if artesian. If it "
    "is blank, the water table holds. Give the final one if pumping or drainage changes it.",
    _layer("unit_weight_above_water", "Unit weight above water"),
    _layer("piezometric_depth", "Piezometric depth"),
    _layer("final_piezometric_depth", "Final piezometric depth"),
    since=2,
)
INDEX = _by_layer(
    "index",
    "Index properties for estimates",
    "With the model ncl or icl, LL and Gs give the whole line, by Al-Badran or Burland unless you "
    "choose a method. "
    "To estimate one parameter, type the source of a correlation in its cell, and give here what "
    "that needs. For example: Terzaghi and Peck (1948) under Cc, Kulhawy and Mayne (1990) under "
    "Cs, Sharma and Bora under cv, or the word saturated under e0. σ′p, mv, k, N and e*100 can be "
    "estimated too. Where a source has several correlations, type the name of its function.",
    _layer("liquid_limit", "LL"),
    _layer("plastic_limit", "PL"),
    _layer("shrinkage_limit", "SL"),
    _layer("water_content", "w"),
    _layer("specific_gravity", "Gs"),
    _layer("undrained_strength", "su"),
    _layer("mineral", "Mineral"),
    _layer("slurry_water_content", "Slurry w", since=3),
    _layer("method", "Method", width=17, since=3),
)
ORIGINS = _by_layer(
    "layer_origins",
    "Where the parameters came from",
    "The summary prints these words with the layer's parameters.",
    text_field("origin", "Origin", "A test, a report or a judgement", width=27),
    since=3,
)
STRENGTH = _by_layer(
    "strength",
    "Gain in strength",
    "The undrained strength is S·σ′v·OCR^m. If S is blank, it follows from the layer's su in the "
    "table above, or else is 0.22, which is low for peat. If m is blank, it is 0.8.",
    _layer("strength_ratio", "Strength ratio S"),
    _layer("strength_exponent", "Strength exponent m"),
    since=3,
)


def _with_the_rest(*tables: Rows) -> tuple[Rows, ...]:
    """The tables, and one for any parameter that they lack, such as those of a new soil model."""
    placed = {each.key for table in (LAYERS, *tables) for each in table.fields}
    rest = [_layer(key, each.symbol) for key, each in FIELDS["layer"].items() if key not in placed]
    if not rest:
        return tables
    return (*tables, _by_layer("rest", "Other parameters", "", *rest, since=_NEXT_FORMAT))


BY_LAYER = _with_the_rest(MODELS, STIFFNESS, LEVELS, FLOW, INDEX, STRENGTH, ORIGINS)

GROUND = InputSheet("Ground", "Settlement: ground and loads", (_SITE, LAYERS, LOADS), "", True)
MORE_SOIL = InputSheet(
    "More soil",
    "Settlement: further soil parameters",
    BY_LAYER,
    "All of this is optional. Start each row with the name of a layer on the sheet Ground.",
)
OPTIONS = InputSheet(
    "Options",
    "Settlement: options",
    (LIMITS, _POINT, POINTS, MORE_LOADS, OUTLINES, _WATER, DRAINS, _SOLUTION, _SCREEN, _TIMES),
    "All of this is optional.",
)
SCHEDULE = InputSheet(
    "Footings",
    "Settlement: footings",
    (FOOTINGS,),
    "This is for a building on many footings. One footing can be a load on the sheet Ground.",
    since=3,
)
SHEETS = (GROUND, OPTIONS, MORE_SOIL, SCHEDULE)
FORM = Form("settlement", (*SHEETS, *SITE_SHEETS), units=(UNIT_SYSTEM, TIME_UNIT))

# The input that holds each field of the case
FIELD_OF: Mapping[Part, Mapping[str, Field]] = {
    "layer": {
        each.key: each
        for rows in (LAYERS, *BY_LAYER)
        for each in rows.fields
        if each.key != "layer"
    },
    "load": {each.key: each for each in (*LOADS.fields, *MORE_LOADS.fields[1:])},
    "footing": {each.key: each for each in FOOTINGS.fields},
    "point": {each.key: each for each in POINTS.fields},
    "limits": {each.key.removeprefix("limit_"): each for each in LIMITS.fields},
    "drains": {each.key.removeprefix(DRAIN_PREFIX): each for each in DRAINS.fields},
    "case": {
        each.key: each
        for block in (_SITE, _POINT, _WATER, _SOLUTION)
        for each in block.fields
        if each.key in defaults(SettlementCase)
    },
}
LABELS = {
    part: {name: field.label for name, field in fields.items()} for part, fields in FIELD_OF.items()
}
