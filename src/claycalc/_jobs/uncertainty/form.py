"""The sheet Ranges. The ground is on the settlement template's sheets."""

from claycalc._catalogue import Quantity
from claycalc._catalogue.quantities.forecast import SAMPLING
from claycalc._forecast.ensemble import Sampling
from claycalc._forms.form import Field, Form, InputSheet, Rows, Settings, text_field
from claycalc._jobs.settlement import forms as settlement

BUTTON = "Run uncertainty"
# The least value catches one that was meant in metres.
LIMIT = Quantity("limit", "S", "mm", "Settlement allowed", at_least=2)
_END = "A value with its unit, such as 3 m, or a change such as {}"

LIMITS = Settings(
    "Limits",
    (
        Field("limit_total", "Limit on all settlement", LIMIT, help="Up to the design life."),
        Field(
            "limit_remaining",
            "Limit after the date",
            LIMIT,
            help="From the date on the sheet Ground, such as handover, to the design life.",
        ),
    ),
    "Each limit that you give gets its chance of being exceeded. A blank follows Options.",
)
_LABELS = {
    "within_layer": "Correlation within a layer",
    "between_layers": "Correlation between layers",
    "samples": "Samples",
    "seed": "Seed",
}
DRAWING = Settings(
    "Sampling",
    tuple(
        Field(key, label, SAMPLING[key], default=getattr(Sampling, key))
        for key, label in _LABELS.items()
    ),
)
RANGES = Rows(
    "ranges",
    "Likely ranges",
    (
        text_field("input", "Input", "Such as Peat Cc or water depth", required=True, width=30),
        text_field("low", "Low", _END.format("-20 %"), required=True, width=13),
        text_field("high", "High", _END.format("+25 %"), required=True, width=13),
    ),
    "Call an input of the ground by its row and column: Peat Cc, layer 2 thickness, load 1 "
    "pressure, water depth. Its value there is the best estimate. Choose a low and a high so that "
    "the truth lies between them nine times in ten. Type a value, with its unit if it has one, or "
    "a change such as -20 %. A Cc that is estimated by cc_estimate or by a measured correlation "
    "needs no row, since its scatter is known.",
    at_most=100,
)
SHEET = InputSheet("Ranges", "Uncertainty: likely ranges", (LIMITS, DRAWING, RANGES))
FORM = Form("uncertainty", (SHEET,), includes=settlement.FORM)
