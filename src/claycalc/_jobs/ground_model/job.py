"""From an AGS file and a hole to a new settlement workbook."""

from dataclasses import replace
from pathlib import Path

from claycalc._errors import InputError
from claycalc._files.site import logged, read_hole, read_site
from claycalc._forms.form import Contents, Form, Rows, Settings
from claycalc._jobs.ground_model.filling import contents_of
from claycalc._jobs.job import Listing, Report, Task
from claycalc._jobs.settlement.forms import FIELD_OF
from claycalc._jobs.settlement.job import JOBS
from claycalc._jobs.site_sheets.pages import site_remarks, write_ground_model
from claycalc._messages import Message
from claycalc._site.model import Appraisal, Given, appraise

EXAMPLE = Path(__file__).with_name("example-site.ags")  # made up
_NOTHING = Given()
_LISTED = ("thickness", "unit_weight", "void_ratio", "cc", "cs", "pop", "youngs_modulus", "cv")


def holes_in(path: Path) -> list[str]:
    """The holes that have a log or a cone, those with the most oedometer tests first."""
    return [hole.name for hole in logged(read_site(path))]


def ground_workbook(
    path: Path, hole: str | None, given: Given = _NOTHING, cone: Path | None = None
) -> Report:
    """The settlement template, filled in. With a pressure, it is calculated too."""
    site, chosen = read_hole(path, hole, cone)
    model = appraise(site, chosen, given)
    report = _workbook(contents_of(site, model, path.name), calculate=bool(given.pressure))
    report.listings[:0] = [_layers(model), *_totals(model)]
    return report


def example_workbook() -> Report:
    """The example's first hole under a wide fill, as an engineer would finish it."""
    site, hole = read_hole(EXAMPLE, "BH1")
    contents = contents_of(site, appraise(site, hole, Given(pressure=40)), EXAMPLE.name)
    fill = {"name": "Fill", "height": 2, "unit_weight": 20, "ramp_time": 0.5}
    return JOBS[0].workbook({**contents, "loads": [fill], "submergence": "yes"})


def _workbook(contents: Contents, calculate: bool) -> Report:
    job = JOBS[0]
    advice = "Add your loads, then press Run settlement or run claycalc build."
    if calculate:
        try:
            return job.workbook(contents)
        except InputError as error:
            advice = Message("The settlement was not calculated. {}", error)
    report = replace(job, form=_without_loads(job.form), run=_without_settlement).workbook(contents)
    report.notes.append(advice)
    return report


def _without_loads(form: Form) -> Form:
    """The same form, which can be read while its tables are empty."""

    def optional(block: Settings | Rows) -> Settings | Rows:
        return replace(block, at_least=0) if isinstance(block, Rows) else block

    sheets = (replace(sheet, blocks=tuple(map(optional, sheet.blocks))) for sheet in form.sheets)
    return replace(form, sheets=tuple(sheets))


def _without_settlement(task: Task) -> Report:
    """Its sheets belong to the settlement job, whose first run replaces them."""
    book = task.book("Settlement", JOBS[0].button)
    write_ground_model(book, task.filled)
    return Report(book.sheets(), notes=site_remarks(task.filled).printed)


def _layers(model: Appraisal) -> Listing:
    layers = model.column.layers
    keys = [key for key in _LISTED if any(key in layer.values for layer in layers)]
    return Listing(
        Message(
            "Ground model of {}, with water at {:g m}", model.hole.name, model.model.water_depth
        ),
        ["Layer", *(FIELD_OF["layer"][key].heading for key in keys)],
        [
            [layer.name, *(layer.values[key].value if key in layer.values else "" for key in keys)]
            for layer in layers
        ],
    )


def _totals(appraisal: Appraisal) -> list[Listing]:
    model = appraisal.model
    if model.settlement_from_curves is None:
        return []
    totals = {"By the model": model.settlement, "From the curves": model.settlement_from_curves}
    return [
        Listing(
            Message("Check against the specimens, under a wide {:g kPa}", appraisal.given.increase),
            ("Route", "Final primary (mm)"),
            [(route, round(1000 * total)) for route, total in totals.items()],
        )
    ]
