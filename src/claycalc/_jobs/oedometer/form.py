"""What the Oedometer template asks for."""

from dataclasses import replace

from claycalc._catalogue import QUANTITIES, Quantity
from claycalc._files.lab.choices import USE_KEYS, spoken
from claycalc._forms.form import (
    UNIT_SYSTEM,
    Field,
    Form,
    InputSheet,
    Rows,
    Settings,
    known_field,
    option_field,
    text_field,
)
from claycalc._oedometer.preconsolidation import METHODS

MOST_TESTS = 500
LONGEST_RECORD = 2000  # characters


def _measured(key: str, label: str, unit: str, meaning: str) -> Field:
    """It has no limits here, so that an impossible value fails its own test and no other."""
    return Field(key, label, Quantity(key, label, unit, meaning), width=14)


def _range(key: str, label: str, unit: str, meaning: str) -> tuple[Field, ...]:
    ends = {"from": "Start", "to": "End"}
    return tuple(
        Field(
            f"{key}_{end}",
            f"{label} {end}",
            Quantity(key, label, unit, f"{word} of {meaning}", at_least=0),
        )
        for end, word in ends.items()
    )


def _reported(key: str) -> Field:
    quantity = replace(QUANTITIES[key], meaning="The laboratory's own value, for comparison only")
    return Field(f"reported_{key}", f"Lab {quantity.symbol}", quantity)


_TEST = text_field("name", "Test", "A name of its own for each test", required=True, width=22)
_STEP = replace(_TEST, label="Step", help="A name of its own for each load step.")
_AS_ABOVE = "A blank means the same as the row above."

TESTS = Rows(
    "tests",
    "Specimens",
    (
        _TEST,
        Field("depth", "Depth", Quantity("depth", "z", "m", "Depth of the specimen")),
        known_field("initial_void_ratio"),
        known_field("in_situ_stress"),
        known_field("liquid_limit"),
        known_field("plastic_limit"),
        known_field("water_content"),
        known_field("specific_gravity"),
        *map(_reported, ("preconsolidation", "cc", "cs")),
        text_field("description", "Description", "The soil, as logged", width=34),
        text_field("condition", "Condition", "Such as undisturbed or remoulded", width=14, since=2),
    ),
    "Only the name is needed. The in-situ stress σ′v0 gives OCR, sample quality and the field "
    "curve. Without e0, a first increment at zero stress stands for it.",
    at_most=MOST_TESTS,
    spare=3,
)
CHOICES = Rows(
    "choices",
    "Your choices",
    (
        replace(_TEST, help="A name from the table of specimens."),
        *_range("recompression", "Before yield", "kPa", "the points of the line before yield"),
        *_range("virgin", "Virgin line", "kPa", "the points of the virgin line, and so of Cc"),
        *_range("swelling", "Swelling line", "kPa", "the unloading points that give Cs"),
        known_field("casagrande_point", "Casagrande point"),
        known_field("preconsolidation", "Own σ′p", help="Adopted in place of any method's."),
        option_field(
            "method",
            "Method adopted",
            "Whose σ′p is adopted",
            list(METHODS),
            default="casagrande",
            width=13,
        ),
        option_field(
            "reconstituted",
            "Reconstituted",
            "Yes gives e*100 and Cc* from the test",
            ("yes", "no"),
            default="no",
            width=13,
        ),
    ),
    "Leave a cell blank for the automatic choice. A range includes both its ends, and either may "
    "be left open.",
    at_most=MOST_TESTS,
    spare=3,
)
INCREMENTS = Rows(
    "increments",
    "End of each increment",
    (
        replace(_TEST, required=False, help=f"A name from the table of specimens. {_AS_ABOVE}"),
        _measured("stress", "σ′", "kPa", "Stress at the end of the increment"),
        _measured("void_ratio", "e", "", "Void ratio at the end of the increment"),
        known_field("cv", help="Optional. It gives the permeability.", width=14),
        known_field(
            "reported_mv", "Lab mv", "mv", help="Optional. It is checked against e.", width=14
        ),
        Field(
            "c_alpha_strain",
            "Lab Cαε",
            Quantity(
                "c_alpha_strain", "Cαε", "", "Creep, as strain per log cycle of time", at_least=0
            ),
            width=14,
            since=2,
        ),
    ),
    "In test order, with unloading and reloading.",
    printed=False,
    at_most=20_000,
    spare=3,
)
STEPS = Rows(
    "steps",
    "Load steps",
    (
        _STEP,
        known_field(
            "drainage_path_mm", "Drainage path", help="Half the height if both faces drain."
        ),
        known_field("height_mm", "Height", help="At the start of the step."),
        known_field("void_ratio", "Void ratio", help="At the start of the step."),
        *_range("early", "Early line", "min", "the readings that are straight against root time"),
        *_range("secondary", "Secondary line", "min", "the straight tail against log time"),
    ),
    "Optional. cv needs the drainage path; Cα needs the height and the void ratio. Leave the "
    "ranges blank for the automatic choice.",
    at_most=MOST_TESTS,
    spare=3,
)
READINGS = Rows(
    "readings",
    "Readings",
    (
        replace(_STEP, required=False, help=f"A name from the table of load steps. {_AS_ABOVE}"),
        replace(
            _measured("minutes", "Time", "min", "Time since the load was applied"),
            number_format="0.000",
        ),
        replace(
            _measured("settlement_mm", "Reading", "mm", "Of either sign, from any datum"),
            number_format="0.0000",
        ),
    ),
    "Name the step on its first row.",
    at_most=100_000,
    printed=False,
)
NOTES = Rows(
    "notes",
    "Notes on the laboratory's file",
    (
        replace(_TEST, required=False, help="A test or a step. Blank for the whole file."),
        text_field("note", "Note", "Printed with the results", width=62),
    ),
    "What was assumed in reading it, and where it contradicts itself. They are printed with the "
    "results: delete those that you have dealt with.",
    printed=False,
    at_most=20_000,
    spare=3,
)
_FILE = Settings(
    "The file",
    (text_field("lab_file", "Imported from", "The file's full name", longest=LONGEST_RECORD),),
)
OVERRULES = Rows(
    "overrules",
    "Your columns",
    (
        option_field(
            "quantity",
            "Quantity",
            "What is read",
            [*map(spoken, dict.fromkeys(USE_KEYS))],
            required=True,
            width=22,
        ),
        text_field("instead", "Use instead", "A header, letter, cell, number or none", width=60),
        text_field("at_import", "Given on import", "What the command's options said", width=32),
    ),
    "If a quantity was read from the wrong place, type the right header, column letter, cell or "
    "AGS heading, and press Interpret. The word none leaves it unread, and a single value such as "
    "the initial height can be a number. The file is then read again, and its measurements take "
    "the place of those on the sheets Increments and Load steps.",
    at_most=100,
    spare=2,
)
SOURCES = Rows(
    "sources",
    "Where each quantity was read",
    (
        replace(_TEST, help="A test or a step."),
        text_field("read_from", "Read from", "On import", width=60, longest=LONGEST_RECORD),
        text_field("not_used", "Not used", "Passed over", width=32, longest=LONGEST_RECORD),
    ),
    at_most=2 * MOST_TESTS,
    printed=False,
    spare=0,
)

FORM = Form(
    "oedometer",
    (
        InputSheet(
            "Tests",
            "Oedometer tests",
            (TESTS, CHOICES),
            "Press Import lab file, or type the specimens here and their curves on the sheet "
            "Increments. Then press Interpret. To overrule a construction, fill in its cell below "
            "and press Interpret again. Insert rows if you need more.",
            landscape=True,
        ),
        InputSheet("Increments", "Oedometer tests: increments", (INCREMENTS,)),
        InputSheet("Load steps", "Oedometer tests: time readings", (STEPS, READINGS)),
        InputSheet("File notes", "Oedometer tests: notes", (NOTES,), optional=True),
        InputSheet(
            "Lab file",
            "Oedometer tests: how the file was read",
            (_FILE, OVERRULES, SOURCES),
            landscape=True,
            since=2,
            optional=True,
        ),
    ),
    units=(UNIT_SYSTEM,),
)
