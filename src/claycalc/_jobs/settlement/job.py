"""The settlement job."""

from collections.abc import Iterator, Sequence

from claycalc._errors import InputError
from claycalc._ground.design import DesignSettlement, design_settlement, end_of_loading
from claycalc._ground.plan import SettlementInPlan
from claycalc._ground.points import Figures, across
from claycalc._ground.soil_models import model_of
from claycalc._jobs.job import Job, Listing, Report, Task
from claycalc._jobs.settlement import answers, charts, profile, strength, summary
from claycalc._jobs.settlement.basis import write_basis
from claycalc._jobs.settlement.cells import MM
from claycalc._jobs.settlement.example import example, road
from claycalc._jobs.settlement.forms import BEARING_FACTOR, FORM
from claycalc._jobs.settlement.inputs import CaseInputs
from claycalc._jobs.settlement.marks import watch_inputs
from claycalc._jobs.settlement.remarks import remarks_on
from claycalc._jobs.settlement.section import section_chart
from claycalc._jobs.settlement.sublayers import Totals, write_sublayers
from claycalc._jobs.settlement.timeline import write_time
from claycalc._jobs.site_sheets.pages import site_remarks, write_ground_model
from claycalc._messages import Message
from claycalc._sheets.arranging import start_page

_CHART_HEIGHT, _CHART_SHARES = 310, (3, 2)


def run_settlement(task: Task) -> Report:
    """Describe the result sheets. A fault in the case stops the run and names its cell."""
    inputs = CaseInputs(task.filled)
    with inputs.naming_cells():
        return _report(task, inputs)


def _report(task: Task, inputs: CaseInputs) -> Report:
    design = design_settlement(inputs.case)
    case, result, solution = design.case, design.static, design.solution
    date = None
    if solution is not None:
        date = (end_of_loading(case) or None) if inputs.date is None else inputs.date
    if inputs.case.footings:
        raise InputError("Footings are calculated by settlement_in_plan.")
    book = task.book("Settlement")
    remarks, site = remarks_on(inputs, design), site_remarks(task.filled)
    notes = [*site.printed, *remarks.warnings]
    remarks.warnings[:0] = site.headlines
    marks = watch_inputs(book, task.filled, result)
    plan = SettlementInPlan(inputs.case, design, date, task.progress)
    points, titles = plan.compared, _titles(design, date)

    line = marks.formulas_line("the final primary settlement")
    page = start_page(book, "Settlement", "Settlement: summary", summary.WIDTHS, line)
    totals = write_sublayers(book, marks, inputs, result)
    if solution is not None:
        write_time(book, marks, design, inputs.times, date)
    places = profile.places_across(case, book.units)
    if along_x := across(inputs.case, design, places, date) if places else {}:
        profile.write_profile(book, marks, case.y, along_x, titles)
    wanted = inputs.settings[BEARING_FACTOR.key]
    if strength.is_wanted(design.bearing, wanted.given):
        strength.write_strength(book, marks, design.bearing.against(wanted.number))
    write_basis(book, marks, design, remarks)
    write_ground_model(book, task.filled, marks.values_line())

    compared = {name: titles[name] for name in titles if name != "final_primary"}
    figures = [
        Figures(at.final_primary, at.total, at.remaining, at.start) for at in map(plan.at, points)
    ]
    settlements = answers.settlements(design, date, totals.total)
    after_leads = sum(each.leads for each in settlements)
    settlements[after_leads:after_leads] = answers.greater_elsewhere(along_x, figures[0], compared)
    others = [*answers.times(design), *answers.fill_needed(design, inputs.settings["level"])]
    summary.write_answers(page, marks, settlements, others)
    summary.write_points(page, points, figures, compared)
    summary.write_ground(page, design, totals.by_layer)
    summary.write_loads(page, case)
    width = sum(page.sheet.widths) * _CHART_SHARES[0] // sum(_CHART_SHARES)
    section = section_chart(case, points, book.units, width, _CHART_HEIGHT)
    beside = charts.time_chart(design, date) if solution else charts.stress_chart(result)
    book.charts(page, section, beside, height=_CHART_HEIGHT, shares=_CHART_SHARES)
    summary.write_remarks(page, marks, remarks)
    listings = [_answer_listing([*settlements, *others]), _layer_listing(totals)]
    return Report(book.sheets(), listings, notes)


def _titles(design: DesignSettlement, date: float | None) -> dict[str, str]:
    """The headings of the figures that are compared from point to point."""
    built, life = design.built, design.case.design_life
    if design.solution is None:
        return {"design": "After the heave" if built else "Final settlement"}
    titles = {
        "final_primary": "Final primary",
        "design": Message("From {:g yr}", (built.start, life))
        if built
        else Message("At {:g yr}", life),
    }
    return (
        titles if date is None else titles | {"remaining": Message("Remaining after {:g yr}", date)}
    )


def _answer_listing(lines: Sequence[answers.Answer]) -> Listing:
    def rows() -> Iterator[tuple[str, object, str]]:
        for line in lines:
            yield line.label, line.value, line.unit
            if line.leads and line.parts and sum(map(bool, line.parts)) > 1:
                parts = line.parts._asdict().items()
                yield from ((f"  of which {name}", MM * part, "mm") for name, part in parts if part)

    return Listing("Settlement", ("Result", "Value", "Unit"), list(rows()))  # type: ignore[arg-type]


def _layer_listing(totals: Totals) -> Listing:
    return Listing(
        "By layer",
        ("Layer", "Thickness (m)", "Model", "Final primary (mm)"),
        [
            (each.name, each.layer.thickness, model_of(each.layer).title, part)
            for each, part in zip(totals.layers, totals.by_layer, strict=True)
        ],
    )


JOBS = (
    Job(
        FORM,
        "Settlement",
        "Run settlement",
        "How much layered ground settles under its loads, and how fast.",
        example,
        run_settlement,
        more_examples={"road": road},
    ),
)
