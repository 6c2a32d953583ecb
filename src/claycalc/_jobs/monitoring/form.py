"""The sheets Plates, Readings and Piezometers. Those of the uncertainty template may join them."""

from dataclasses import replace

from claycalc._catalogue import QUANTITIES, Quantity
from claycalc._catalogue.quantities.forecast import READINGS
from claycalc._files.readings import MOST_FILL, MOST_LEVEL, MOST_ROWS
from claycalc._files.readings_dates import ORDERS
from claycalc._forecast.piezometers import Gauge
from claycalc._forecast.screening import Decision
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
from claycalc._jobs.settlement.forms import FIELD_OF
from claycalc._jobs.uncertainty import form as uncertainty

BUTTON = "Run monitoring"
MOST_PLATES = 40
HORIZON = 30.0  # yr, where no case gives a design life
DRAIN_FIELDS = ("spacing", "diameter", "pattern", "smear_ratio", "permeability_ratio")
_DATE = "Best as year-month-day, such as 2024-03-31"
_TIME = Quantity("time", "t", "yr", "Time since time 0", at_least=0, at_most=1000)

AS_PLACED, _AS_DESIGNED = "as placed", "as designed"
_YES_NO = ("yes", "no")
_NOT_READ = ("no access", "not read", "damaged", "destroyed", "buried", "flooded", "lost")
_WORKBOOK = "A settlement, uncertainty or scheme workbook, as a path from this one's folder"


def _number(key: str, label: str, unit: str, meaning: str, least: float, most: float) -> Field:
    return Field(key, label, Quantity(key, "", unit, meaning, at_least=least, at_most=most))


def _since_3(*fields: Field) -> tuple[Field, ...]:
    return tuple(replace(each, since=3) for each in fields)


def _read(field: Field) -> Field:
    """A reading, which may be a word that says why there is none."""
    return replace(field, words=_NOT_READ, width=12)


_CASE = Settings(
    "The case and the limit",
    (
        text_field("case_workbook", "Workbook of the case", _WORKBOOK),
        Field(
            "plate_limit",
            "Limit on what remains",
            uncertainty.LIMIT,
            help="After the surcharge has gone. If blank, the limit of the case.",
        ),
        option_field(
            "fill_loads",
            "Fill in the fit",
            "As placed takes the heights on the sheet Readings, where there are any",
            (AS_PLACED, _AS_DESIGNED),
            default=AS_PLACED,
        ),
        _number(
            "plate_fill_weight",
            "Unit weight of the fill",
            "kN/m³",
            "Needed where the case gives its fills as pressures",
            0.1,
            30,
        ),
    ),
    "The date of removal needs a case. Name its workbook here, or copy the input sheets of an "
    "Uncertainty workbook into this one.",
    since=3,
)
_CLOCK = Settings(
    "Time",
    (
        text_field(
            "time_zero",
            "Date of time 0",
            _DATE,
            help="When filling began, as year-month-day. If blank, that of the first reading.",
        ),
        option_field(
            "date_order",
            "Dates are written",
            "Needed only for dates such as 01/02/2024",
            ORDERS,
        ),
        Field(
            "horizon",
            "Forecast to",
            _TIME,
            help=f"From time 0. If blank, the design life of the ground, or else year {HORIZON:g}.",
        ),
        Field(
            "interval", "Asaoka's interval", READINGS["interval"], help="If blank, it is chosen."
        ),
    ),
)
_FLOW = Settings(
    "For cv or ch",
    (
        Field(
            "drainage_path",
            "Drainage path",
            QUANTITIES["drainage_path"],
            help="For cv: half the thickness of a layer that drains at both faces.",
        ),
        *(
            replace(field, key=f"plate_{field.key}", since=1, old_label="")
            for field in map(FIELD_OF["drains"].__getitem__, DRAIN_FIELDS)
        ),
    ),
    "Optional. If the workbook has the sheet Ground, its drains are used unless you give others.",
)
PLATES = Rows(
    "plates",
    "Each plate",
    (
        text_field("plate", "Plate", "Its name, as on the sheet Readings", required=True),
        text_field("end_date", "Filling ended on", _DATE, width=14),
        Field("end_time", "Or at time", _TIME),
        Field("x", "Point x", replace(QUANTITIES["x"], meaning="Position across, for the fit")),
        Field("y", "Point y", replace(QUANTITIES["y"], meaning="Position along, for the fit")),
        *_since_3(
            text_field("workbook", "Workbook", _WORKBOOK, width=14),
            text_field("section", "Section", "Of a scheme: its name or its chainage"),
            _number("stays", "Fill that stays", "m", "Thickness that is no surcharge", 0, 100),
            Field("limit", "Limit", uncertainty.LIMIT, help="On what remains at this plate."),
            text_field("group", "Group", "Plates with the same word here share their soil factors"),
            option_field("workings", "Workings", "A further sheet for this plate", _YES_NO),
        ),
    ),
    "Optional. The end of filling is the last change of load. If you leave it blank, it is found "
    "from the height of fill, or else from the readings. A plate has the case and the limit "
    "above, and stands at that case's point in plan, unless you give its own.",
    at_most=MOST_PLATES,
    spare=3,
)
_DECISION = option_field(
    "decision",
    "Decision",
    "Jump: the step up to this reading is no movement. Real: it stands as it is",
    [each.value for each in Decision],
)
_REMARK = text_field("remark", "Remark", "Any text", width=22)
ROWS = Rows(
    "readings",
    "Readings of the plates",
    (
        text_field("plate", "Plate", "Any name; if blank, that of the row above", width=16),
        text_field("date", "Date", _DATE, width=18),
        Field("time", "Or time", _TIME),
        Field(
            "settlement",
            "Settlement",
            Quantity(
                "settlement",
                "S",
                "mm",
                "Settlement so far, of either sign",
                at_least=-3e4,
                at_most=3e4,
            ),
            width=13,
            words=_NOT_READ,
        ),
        Field(
            "fill",
            "Height of fill",
            Quantity("fill", "H", "m", "Height of fill", at_least=-50, at_most=200),
        ),
        *_since_3(
            _read(_number("level", "Or level", "m", "Of the rod", -MOST_LEVEL, MOST_LEVEL)),
            _number("rod", "Rod length", "m", "Holds until the next", -MOST_FILL, MOST_FILL),
            _number("added", "Or rod added", "m", "Since the last reading", -MOST_FILL, MOST_FILL),
            _DECISION,
            _REMARK,
        ),
    ),
    "Each row needs a date or a time, and a settlement of either sign or a level. Add new readings "
    "at the foot. Under Decision, confirm or overrule what the results say of a reading.",
    at_least=1,
    at_most=MOST_ROWS,
    printed=False,
    spare=4,
)
PIEZOMETERS = Rows(
    "piezometers",
    "Each piezometer",
    (
        text_field("piezometer", "Piezometer", "Its name, as below", required=True, width=14),
        text_field("plate", "Plate", "The plate that stands over it", width=18),
        _number("tip", "Depth of tip", "m", "As installed, below the original ground", 0, 500),
        option_field(
            "kind",
            "Readings are",
            "At the tip: the pressure or head there. Level: of the water, against a datum. Level "
            "from the tip: the head plus the tip's first level. Excess: the rise since filling",
            [each.value for each in Gauge],
            width=16,
        ),
        _number("pressure", "Before filling", "kPa", "What it read", -MOST_LEVEL, MOST_LEVEL),
        _number("head", "Or head before", "m", "What it read", -MOST_LEVEL, MOST_LEVEL),
        _number("sinks", "Tip sinks", "%", "Its share of the plate's settlement", 0, 100),
        option_field("in_fit", "Use in the fit", "If blank, unless it disagrees", _YES_NO),
    ),
    "The last four are optional. The reading before filling is taken from those below, and the "
    "tip's sinking from the plate's case.",
    at_most=2 * MOST_PLATES,
    spare=4,
)
PRESSURES = Rows(
    "piezometer_readings",
    "Readings of the piezometers",
    (
        text_field("piezometer", "Piezometer", "Any name; if blank, that of the row above"),
        text_field("date", "Date", _DATE),
        Field("time", "Or time", _TIME),
        _read(_number("pressure", "Pressure", "kPa", "Of the water", -MOST_LEVEL, MOST_LEVEL)),
        _read(_number("head", "Or head", "m", "Or level of the water", -MOST_LEVEL, MOST_LEVEL)),
        option_field("decision", "Decision", "Real: it stands as it is", ("real", "leave out")),
        _REMARK,
    ),
    "Add new readings at the foot.",
    at_most=MOST_ROWS,
    printed=False,
    spare=4,
)
FORM = Form(
    "monitoring",
    (
        InputSheet(
            "Plates",
            "Monitoring: the plates",
            (_CASE, _CLOCK, _FLOW, PLATES),
            "Only the sheet Readings must be filled in.",
        ),
        InputSheet("Readings", "Monitoring: the readings", (ROWS,)),
        InputSheet(
            "Piezometers",
            "Monitoring: the piezometers",
            (PIEZOMETERS, PRESSURES),
            since=3,
        ),
    ),
    includes=uncertainty.FORM,
    units=(UNIT_SYSTEM, TIME_UNIT),
)
