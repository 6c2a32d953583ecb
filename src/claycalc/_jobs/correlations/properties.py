"""The properties used for each sample, given or derived, and our estimate of Cc from them."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from claycalc._catalogue import QUANTITIES
from claycalc._catalogue.conditions import RELATIONS
from claycalc._catalogue.native import expression, formula_of, in_published_range, within_limits
from claycalc._correlations.comparison import BAND
from claycalc._correlations.samples import DERIVATIONS, complete, limits_disagree
from claycalc._errors import InputError
from claycalc._excel.expression import (
    Call,
    Expr,
    Ref,
    Span,
    Symbol,
    all_of,
    first_of,
    is_number,
    join,
    steps_of,
    substitute,
    where,
)
from claycalc._excel.text import equation
from claycalc._forms.filled import BAD_INPUT, Record
from claycalc._formulas.estimate import INPUTS, cc_estimate
from claycalc._formulas.index import unified_groups
from claycalc._jobs.correlations.form import MEASURED, PROPERTY_FIELDS
from claycalc._sheets import styles
from claycalc._sheets.book import Book
from claycalc._sheets.live import or_dash, positive
from claycalc._sheets.page import NO_ANSWER, Column, Page

WIDTHS = (13, *[6.5] * 9, 8.5, 6.5, 6.5, 9.5, 8, 12)
_FIELDS = (*PROPERTY_FIELDS, MEASURED)
_GIVEN = tuple(field.key for field in PROPERTY_FIELDS)
_USED = (*_GIVEN[:7], "liquidity_index", *_GIVEN[7:], "stress")
_FORMATS = {"%": "0.0", "kPa": "0", "": "0.00"}
_LIMITS = ("liquid_limit", "plastic_limit", "plasticity_index")
_ESTIMATE = formula_of(cc_estimate)


class SampleCells(NamedTuple):
    """One sample on the sheets. Any number is a dash if it is unknown or the row has a fault."""

    record: Record
    name: Ref
    used: dict[str, Ref]
    measured: Ref
    derived: Ref  # the symbols of those that were not given
    fault: Ref  # empty text, or what is wrong with the row

    def if_given(self, name: str) -> Expr:
        """A property, but not if it was derived."""
        return where(is_number(self.record[name].cell), self.used[name], NO_ANSWER)


def write_properties(book: Book, page: Page, records: Sequence[Record]) -> list[SampleCells]:
    """The table of properties. Values that cannot go together stop the run."""
    page.heading("Properties used")
    derivations = "; ".join(
        f"{QUANTITIES[each.name].symbol} is {each.words}"
        for each in DERIVATIONS
        if each.name in _USED and set(each.needs) <= set(_USED) and each.needs != ("stress",)
    )
    page.note(
        f"A blank is derived where it can be. {derivations}. The methods for k take e0 as the "
        "void ratio.",
        leads=True,
    )
    columns = [Column("Sample"), *map(property_column, _USED), Column(MEASURED.label, "", "0.000")]
    flags = [Column(title, style=styles.FLAG) for title in ("Derived", "Fault")]
    table = page.table([*columns, *flags], own_headers=True)
    checks = book.hidden_page("input check", [9] * len(_FIELDS))
    samples = []
    for record in records:
        _refuse_impossible(record)
        row = table.row(record["name"].live())
        *slots, measured_slot, derived_slot, fault_slot = row.take(len(_USED) + 3)
        fault = fault_slot.put(_fault(checks, record))
        used: dict[str, Ref] = {}
        for name, slot in zip(_USED, slots, strict=True):
            used[name] = slot.put(where(fault == "", _property(name, record, used), NO_ANSWER))
        derived = derived_slot.put(_derived_names(record, used))
        measured = measured_slot.put(where(fault == "", _property("cc", record, used), NO_ANSWER))
        used["void_ratio"] = used["initial_void_ratio"]
        samples.append(SampleCells(record, row.cells[0], used, measured, derived, fault))
    return samples


def property_column(name: str) -> Column:
    quantity = QUANTITIES[name]
    return Column(quantity.symbol, quantity.unit, _FORMATS[quantity.unit])


def _refuse_impossible(record: Record) -> None:
    try:
        complete({name: record[name].typed for name in _GIVEN})
    except InputError as error:
        culprit = str(error).partition(" ")[0]
        raise InputError(f"{record[culprit].place}: {error}") from None


def _fault(checks: Page, record: Record) -> Expr:
    """The checks of `_refuse_impossible` again, live, for edits made after the run."""
    row = checks.new_row()
    given = {
        field.key: checks.put(row, column, record[field.key].live(), styles.PLAIN)
        for column, field in enumerate(_FIELDS)
    }

    def known(names: Sequence[str]) -> Expr:
        return all_of(*(is_number(given[name]) for name in names))

    mismatch = limits_disagree(*(given[name] for name in _LIMITS))
    return first_of(
        (Call("COUNTIF", Span(list(given.values())), BAD_INPUT) > 0, "An input is not possible."),
        *(
            (
                known(rule.names) & ~rule.holds(given),
                QUANTITIES[rule.names[0]].symbol
                + (" exceeds LL." if rule.names[1:] else " is not in %."),
            )
            for rule in RELATIONS
            if set(rule.names) <= set(given)
        ),
        (where(known(_LIMITS), mismatch, False), "PI is not LL − PL."),
        otherwise="",
    )


def _property(name: str, record: Record, used: Mapping[str, Ref]) -> Expr:
    """As typed, or else by the first derivation whose inputs are there."""
    cells: dict[str, Expr] = {key: each.cell for key, each in record.items()} | dict(used)
    cases = [(is_number(cells[name]), cells[name])] if name in cells else []
    for derivation in DERIVATIONS:
        if derivation.name == name and set(derivation.needs) <= set(cells):
            inputs = [cells[each] for each in derivation.needs]
            value = derivation.calculate(*inputs)
            possible = within_limits(QUANTITIES[name], value)
            value = or_dash(where(possible, value, NO_ANSWER) if possible.children else value)
            cases.append((all_of(*map(is_number, inputs)), value))
    return first_of(*cases, otherwise=NO_ANSWER)


def _derived_names(record: Record, used: Mapping[str, Ref]) -> Expr:
    names = (*_LIMITS, "water_content", "initial_void_ratio")
    marks = (
        where(is_number(used[name]) & (record[name].cell == ""), f"{QUANTITIES[name].symbol} ", "")
        for name in names
    )
    return Call("TRIM", join(*marks))


def soil_class(sample: SampleCells) -> Expr:
    """The Unified group that the plasticity chart gives an inorganic fine soil."""
    ll, pi = sample.used["liquid_limit"], sample.used["plasticity_index"]
    return first_of((Call("COUNT", ll, pi) < 2, NO_ANSWER), *unified_groups(ll, pi), otherwise="CL")


class EstimateCells(NamedTuple):
    """The median, the ends of the band, and whether the fitted data cover the sample."""

    median: Ref
    low: Expr
    high: Expr
    in_range: Expr


def write_estimates(page: Page, samples: Sequence[SampleCells]) -> list[EstimateCells]:
    """The working of `cc_estimate`."""
    symbols = {each.name: Symbol(each.quantity.symbol) for each in _ESTIMATE.parameters}
    steps = steps_of(expression(_ESTIMATE, symbols))
    page.heading("Working of claycalc's estimate")
    page.note(
        "C_median is the estimate of Cc, and the columns before it are steps defined below "
        "the table. A fraction p of such soils have a Cc below C_median·(p/(1 − p))^spread. Only "
        "a measured e0 or w is used, as one that is derived from the other adds nothing.",
        leads=True,
    )
    columns = [Column("e0", "", "0.00"), Column("w", "%", "0.0")]
    columns += [Column(name, "", "0.0" if name == "P" else "0.000") for name in steps]
    table = page.table([Column("Sample"), *columns], own_headers=True)
    estimates = []
    for sample in samples:
        row = table.row(sample.name)
        cells = {name: row.add(sample.if_given(name)) for name in INPUTS[:2]}
        cells |= {name: sample.used[name] for name in INPUTS[2:]}
        done: dict[str, Expr] = {}
        for name, step in steps_of(expression(_ESTIMATE, cells)).items():
            done[name] = row.add(or_dash(substitute(step, done)))
        low, high = (
            positive(expression(_ESTIMATE, cells | {"probability": end}, done)) for end in BAND
        )
        median = row.cells[3 + list(done).index("C_median")]
        estimates.append(EstimateCells(median, low, high, in_published_range(_ESTIMATE, cells)))
    page.gap()
    for name, step in steps.items():
        page.note(f"{name} = {equation(step).partition(', where')[0]}")
    return estimates
