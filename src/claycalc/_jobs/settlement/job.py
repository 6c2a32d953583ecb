"""The settlement job."""

from collections.abc import Iterator, Sequence

from claycalc._constants import MM
from claycalc._excel.expression import Ref
from claycalc._forms.listing import write_inputs
from claycalc._ground.contours import has_plan
from claycalc._ground.design import DesignSettlement, design_settlement, end_of_loading
from claycalc._ground.plan import SettlementInPlan
from claycalc._ground.points import across, figures_of
from claycalc._ground.soil_models import model_of
from claycalc._jobs.job import Job, Listing, Report, Task
from claycalc._jobs.settlement import answers, charts, profile, strength, summary
from claycalc._jobs.settlement.basis import write_basis, write_method
from claycalc._jobs.settlement.cells import WIDTHS
from claycalc._jobs.settlement.example import building, example, road
from claycalc._jobs.settlement.forms import BEARING_FACTOR, FORM, GROUND, MORE_SOIL, OPTIONS
from claycalc._jobs.settlement.inputs import CaseInputs
from claycalc._jobs.settlement.marks import BUTTON, watch_inputs
from claycalc._jobs.settlement.plan import plan_chart, write_distortions, write_plan
from claycalc._jobs.settlement.remarks import remarks_on
from claycalc._jobs.settlement.section import section_chart
from claycalc._jobs.settlement.sublayers import Totals, write_sublayers
from claycalc._jobs.settlement.timeline import write_time
from claycalc._jobs.site_sheets.pages import review_of, site_remarks, write_ground_model
from claycalc._messages import Message
from claycalc._sheets.book import Book
from claycalc._sheets.page import Page

_CHART_HEIGHT, _SECTION_HEIGHT, _SMALL_PLAN_HEIGHT, _PLAN_HEIGHT = 280, 320, 340, 520  # pixels
_SHOWN_ON_THE_SUMMARY = (GROUND.name, OPTIONS.name, MORE_SOIL.name)
_BESIDE = 6  # pixels between charts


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
    plan = SettlementInPlan(inputs.case, design, date, task.progress)
    book, site, titles = task.book("Settlement"), site_remarks(task.filled), _titles(design, date)
    remarks, marks = (
        remarks_on(inputs, plan, site.headlines),
        watch_inputs(book, task.filled, result),
    )
    notes = [*site.printed, *(each for each in remarks.warnings if each not in site.headlines)]

    line = marks.formulas_line("the final primary settlement")
    page = book.page("Settlement", "Settlement: summary", WIDTHS, line)
    if case.footings or plan.lines:
        write_plan(book, plan, titles)
    totals = write_sublayers(book, marks, inputs, result)
    if solution is not None:
        write_time(book, design, inputs.times, date)
    wanted = inputs.settings[BEARING_FACTOR.key]
    if strength.is_wanted(design.bearing, wanted.given):
        strength.write_strength(book, design.bearing.against(wanted.number))
    places = [] if case.footings else profile.places_across(case, book.units)
    along_x = across(inputs.case, design, places, date) if places else {}

    compared = {name: titles[name] for name in titles if name != "final_primary"}
    elsewhere = list(answers.greater_elsewhere(case, along_x, figures_of(design, date), compared))
    remarks.limits[:0] = [each.remark for each in elsewhere]
    lines = [
        *answers.settlements(design, date, totals.total),
        *answers.greatest_footing(plan),
        *elsewhere,
        *answers.times(design),
        *answers.fill_needed(design, inputs.settings["level"]),
    ]
    if plan.limits:
        summary.write_verdict(page, marks, plan.limits, provisional=bool(site.provisional))
    page.heading("Result")
    place = plan.compared[0]
    where: str = Message("{}: x = {:.10g m}, y = {:.10g m}", place.name, place.x, place.y)
    where = where if places or case.footings else "Under the wide loads"
    summary.write_answers(page, marks, where, [each for each in lines if each.is_signed])
    summary.write_points(page, plan, {"design": compared.pop("design")})
    write_distortions(page, plan.distortions)
    summary.write_remarks(page, remarks)
    _draw_site(book, page, plan)
    live = totals.by_layer if isinstance(lines[0].value, Ref) else None
    summary.write_ground(page, design, inputs.layers, review_of(task.filled), live)
    summary.write_loads(page, case)
    write_method(page, plan)
    drawn = [charts.time_chart(design, date)] if solution else []
    drawn += [profile.profile_chart(along_x, titles, book.units)] if along_x else []
    drawn.append(charts.stress_chart(result))
    book.charts(page, *drawn[:2], height=_CHART_HEIGHT)

    further = [each for each in lines if not each.is_signed]
    basis = write_basis(book, marks, plan, further, compared, remarks.assumptions, drawn[2:])
    write_inputs(basis, task.filled, _SHOWN_ON_THE_SUMMARY)
    if along_x:
        profile.write_profile(book, case.y, along_x, titles)
    write_ground_model(book, task.filled)
    listings = [*_verdict_listing(plan), _answer_listing(lines), _layer_listing(totals)]
    return Report(book.sheets(), listings, notes)


def _draw_site(book: Book, page: Page, plan: SettlementInPlan) -> None:
    """The section, and the plan too if the site has one. A building's plan needs the full width."""
    width, case, units = sum(page.sheet.widths) - _BESIDE, plan.case, book.units
    is_building = bool(case.footings) or any(each.line for each in case.points)
    if has_plan(case) and not is_building:
        frame = (width - _BESIDE) // 2, _SMALL_PLAN_HEIGHT
        from_above, notes = plan_chart(plan, units, *frame)
        section = section_chart(case, plan.compared, units, *frame)
        book.charts(page, section, from_above, height=_SMALL_PLAN_HEIGHT)
        for note in notes:
            page.note(note)
        return
    if has_plan(case):
        from_above, notes = plan_chart(plan, units, width, _PLAN_HEIGHT)
        book.charts(page, from_above, height=_PLAN_HEIGHT)
        for note in notes:
            page.note(note)
    section = section_chart(case, plan.compared, units, width, _SECTION_HEIGHT)
    book.charts(page, section, height=_SECTION_HEIGHT)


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


def _verdict_listing(plan: SettlementInPlan) -> Iterator[Listing]:
    rows = [
        (each.kind.title, *map(each.kind.written, each[1:3]), each.place, each.verdict)
        for each in plan.limits
    ]
    if rows:
        yield Listing("Verdict", ("Limit", "Allowed", "Found", "Place", "Verdict"), rows)


def _answer_listing(lines: Sequence[answers.Answer]) -> Listing:
    def rows() -> Iterator[tuple[str, object, str]]:
        for line in lines:
            yield line.label, line.value, line.unit
            parts = line.parts._asdict() if line.is_signed and line.parts else {}
            if len(shown := [name for name, part in parts.items() if round(part, 9)]) > 1:
                yield from ((f"  of which {name}", MM * parts[name], "mm") for name in shown)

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
        BUTTON,
        "How much layered ground settles under its loads, and how fast.",
        example,
        run_settlement,
        more_examples={"road": road, "building": building},
    ),
)
