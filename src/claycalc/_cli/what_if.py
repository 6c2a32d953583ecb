"""The commands of a what-if study. Each fills in the What if template and runs it."""

import dataclasses
from pathlib import Path
from typing import Annotated

import typer

from claycalc._catalogue import Quantity
from claycalc._catalogue.coerce import to_measure, to_option
from claycalc._cli.console import progress_bar, say, show
from claycalc._cli.saving import Force, check_output, save
from claycalc._errors import InputError
from claycalc._files.grids import read_grids
from claycalc._forms.form import Contents, Placed
from claycalc._forms.reading import read_form, template_kind
from claycalc._ground.fill import LEVEL
from claycalc._jobs.job import Report, Task
from claycalc._jobs.settlement import forms as settlement_forms
from claycalc._jobs.what_if import form
from claycalc._jobs.what_if.form import ALLOWED, REMAINING
from claycalc._jobs.what_if.job import WHAT_IF, first_study, report_of
from claycalc._jobs.what_if.study import carry_out, summary
from claycalc._labels.measures import number_and_unit
from claycalc._labels.numbers import quoted
from claycalc._sheets.units import Units
from claycalc._surface import find
from claycalc._what_if.case import RESULT
from claycalc._what_if.target import DATE, DEGREE, FINAL_PRIMARY, MEANT, required
from claycalc._what_if.tornado import CHANGE, DEFAULT_CHANGE
from claycalc._what_if.values import SYNTAX, split_unit, values_of

Subject = Annotated[
    str, typer.Argument(help="A function's name, or a filled settlement workbook (.xlsx).")
]
Fixed = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="A function's other argument, or the time."),
]
Result = Annotated[
    str | None,
    typer.Option(metavar="NAME", help=f"Of a workbook: {', '.join(RESULT.options)}."),
]
Output = Annotated[
    Path | None, typer.Option("--output", "-o", help="Also write a workbook, with the charts.")
]


def what_if(
    subject: Subject,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUES", help=f"Once or twice. Values: {SYNTAX}."),
    ] = None,
    fixed: Fixed = None,
    result: Result = None,
    output: Output = None,
    force: Force = False,
) -> None:
    """Tabulate a function, or a workbook's settlement, against one or two inputs."""
    if Path(subject).suffix and not (vary or fixed or result):
        _run(_own_study(Path(subject)), Path(subject), output, force)
        return
    source, contents, named = _start(subject, result, fixed)
    if not vary or len(vary) > 2:
        raise InputError('Give --vary once or twice, such as --vary "stress=20 to 200 step 20".')
    table = {"result": named}
    for side, text in zip(("row", "column"), vary, strict=False):
        table[f"{side}_input"], table[f"{side}_values"] = _pair(text, "--vary")
    _run({**contents, form.TABLES.key: [table]}, source, output, force)


def tornado(
    subject: Subject,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME[=LOW,HIGH]", help="An input to rank; by default, every one."),
    ] = None,
    change: Annotated[
        float, typer.Option(help="Percent up and down, for inputs with no low and high.")
    ] = DEFAULT_CHANGE,
    fixed: Fixed = None,
    result: Result = None,
    output: Output = None,
    force: Force = False,
) -> None:
    """Rank the inputs of a function, or of a workbook's settlement, by their effect."""
    source, contents, named = _start(subject, result, fixed)
    study = {
        "what_if_ranked": named,
        "what_if_change": required(change, CHANGE),
        form.SPANS.key: [_span(text) for text in vary or ()],
    }
    _run({**contents, **study}, source, output, force)


def solve(
    unknown: Annotated[str, typer.Argument(help="load, spacing, surcharge or fill.")],
    workbook: Annotated[Path, typer.Argument(help="A filled settlement workbook.")],
    settlement: Annotated[str | None, typer.Option(help=f"{ALLOWED.help}.")] = None,
    time: Annotated[str | None, typer.Option(help=f"{DATE.help}.")] = None,
    degree: Annotated[float | None, typer.Option(help=f"{DEGREE.help}.")] = None,
    remaining: Annotated[str | None, typer.Option(help=f"{REMAINING.help}.")] = None,
    load: Annotated[str | None, typer.Option(help="Which load: its name or number.")] = None,
    output: Output = None,
    force: Force = False,
    level: Annotated[str | None, typer.Option(help=f"{LEVEL.help}.")] = None,
    result: Annotated[
        str | None, typer.Option(help="For a load: final primary (the default) or design.")
    ] = None,
) -> None:
    """Find the load for a settlement, the fill for a level, or the drains or surcharge for a date.

    A value may carry its unit, as in --time "18 months".
    """
    chosen = form.UNKNOWN.quantity.option(unknown)
    if chosen is None:
        raise InputError(f"{quoted(unknown)} must be load, spacing, surcharge or fill.")
    question = {"find": Placed(chosen, f"solve {unknown}"), "load": Placed(load, "--load")}
    filled = read_form(settlement_forms.FORM, read_grids(workbook))
    typed = (ALLOWED, settlement), (DATE, time), (DEGREE, degree), (REMAINING, remaining)
    for quantity, value in (*typed, (LEVEL, level)):
        checked = None if value is None else _measure(str(value), quantity, filled.units)
        question[quantity.name] = Placed(checked, f"--{quantity.name}")
    if result is not None and chosen != form.FIND_LOAD:
        raise InputError(f"--result plays no part in finding the {chosen}. Leave it out.")
    meant = to_option(result, MEANT, "--result") or FINAL_PRIMARY
    study = {form.QUESTIONS.key: [question], form.MEANT.key: meant}
    _run({**filled.contents(), **study}, workbook, output, force)


def _measure(text: str, quantity: Quantity, units: Units) -> float:
    """A bare number is in SI, so it is refused where the workbook would suggest another unit."""
    flag, shown = f"--{quantity.name}", units.symbol(quantity.unit)
    number = required(to_measure(text, quantity, flag), quantity)
    if shown != quantity.unit and number_and_unit(text)[1] is None:
        raise InputError(f'{flag} needs its unit in this workbook, as in {flag} "{text} {shown}".')
    return number


def _start(
    subject: str, result: str | None, fixed: list[str] | None
) -> tuple[Path | None, Contents, Placed]:
    """The workbook, if one is named; the ground and fixed inputs; and the result."""
    rows = [_fixed(text) for text in fixed or ()]
    source = Path(subject)
    if source.suffix:
        named = Placed(to_option(result, RESULT, "--result") or "settlement", source.name)
        ground = read_form(settlement_forms.FORM, read_grids(source)).contents()
        return source, {**ground, form.FIXED.key: rows}, named
    if result is not None or RESULT.option(subject):
        raise InputError("To study the ground, name a settlement workbook, and then any --result.")
    entry = find(subject)
    return None, {form.FIXED.key: rows}, Placed(entry.name, "Function")


def _own_study(workbook: Path) -> Contents:
    """What the workbook's What if sheet asks, or else a first study of its ground."""
    grids = read_grids(workbook)
    if template_kind(grids) == form.FORM.kind:
        return read_form(form.FORM, grids).contents()
    return first_study(grids)


def _pair(text: str, flag: str) -> tuple[Placed, Placed]:
    name, _, value = (part.strip() for part in text.rpartition("="))
    if not name or not value:
        raise InputError(f"{flag} {quoted(text)} must be a name, then =, then its value.")
    place = f"{flag} {quoted(text)}"
    return Placed(name, place), Placed(value, place)


def _fixed(text: str) -> Contents:
    name, value = _pair(text, "--set")
    try:
        number, unit = number_and_unit(str(value.value))
    except InputError:
        return {"input": name, "text": value}
    return {"input": name, "value": value._replace(value=number), "unit": unit}


def _span(text: str) -> Contents:
    if "=" not in text:
        return {"input": Placed(text, f"--vary {quoted(text)}")}
    name, ends = _pair(text, "--vary")
    quantity = Quantity(str(name.value), "", "", "")
    numbers, unit = split_unit(str(ends.value))
    values = values_of(numbers.replace(" to ", "; "), quantity)
    if len(values) != 2:
        raise InputError(f"{ends.place} must give two values: the low, then the high.")
    return {"input": name, "low": values[0], "high": values[1], "unit": unit}


def _run(contents: Contents, source: Path | None, output: Path | None, force: bool) -> None:
    """A lone question with no answer is a failure, so that a script can tell."""
    if output is not None:
        check_output(output, force, source)

    def run(task: Task) -> Report:
        study = carry_out(task)
        alone = len(study.replies) == 1 and not study.tables and not study.tornado
        if alone and study.replies[0].solution is None:
            raise InputError(study.replies[0].reason)
        return report_of(task, study) if output else summary(study, task.units)

    with progress_bar(WHAT_IF.title) as progress:
        report = dataclasses.replace(WHAT_IF, run=run).workbook(contents, progress)
    if output is not None:
        save(report, output)
        return
    for listing in report.listings:
        show(listing, whole=True)
    for note in report.notes:
        say(f"Note: {note}")


COMMANDS = {"what-if": what_if, "tornado": tornado, "solve": solve}
