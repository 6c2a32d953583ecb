"""What leads into a curves workbook and out of it: a laboratory's points, and a settlement."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from claycalc._correlations.lines import USUAL, line_method
from claycalc._errors import InputError
from claycalc._files.lab.contents import listed
from claycalc._forms.filled import Filled, Record
from claycalc._forms.form import Contents, Form, Placed, Rows
from claycalc._forms.layout import lay_out
from claycalc._forms.reading import read_form, template_kind
from claycalc._formulas.ncl import AL_BADRAN_PARAMETERS
from claycalc._grid import Grid
from claycalc._ground.soil_models import INCOMPRESSIBLE
from claycalc._jobs.curves import common, fit
from claycalc._jobs.curves.forms import FITTED, ICL, LINES, NCL, NOT_SENT, OWN, SENT_LINE, SOURCES
from claycalc._jobs.curves.icl import sources_used
from claycalc._jobs.curves.job import BOTH_CURVES, JOBS
from claycalc._jobs.job import Job, Listing, Report, Task
from claycalc._jobs.oedometer.inputs import analyse_form
from claycalc._jobs.oedometer.lab_source import Reading
from claycalc._jobs.oedometer.opening import open_file
from claycalc._jobs.settlement.forms import BY_LAYER, LAYERS
from claycalc._jobs.settlement.job import JOBS as SETTLEMENT
from claycalc._labels.numbers import quoted
from claycalc._messages import Message, Subject, once_each
from claycalc._oedometer.analysis import Interpreted, analyse
from claycalc._oedometer.branches import split
from claycalc._oedometer.results import found
from claycalc._oedometer.virgin import BEFORE_YIELD

_MOST_POINTS = 100  # of one test; a continuous test is thinned to its loading curve
_INDEX_KEYS = ("liquid_limit", "plastic_limit", "specific_gravity")
Row = dict[str, object]


class Curves(NamedTuple):
    """The inputs of a curves workbook, which may have no soils yet."""

    job: Job
    contents: Contents
    name: str  # of its file

    @classmethod
    def in_grids(cls, grids: Sequence[Grid], name: str) -> "Curves":
        """Those of a workbook."""
        job = {each.form.kind: each for each in (*JOBS, BOTH_CURVES)}.get(
            template_kind(grids) or ""
        )
        if job is None:
            raise InputError(f"{name} is not an NCL or ICL template.")
        return cls(job, read_form(_with_any_rows(job.form), grids).contents(), name)


def _with_any_rows(form: Form) -> Form:
    sheets = []
    for sheet in form.sheets:
        blocks = (replace(at, at_least=0) if isinstance(at, Rows) else at for at in sheet.blocks)
        sheets.append(replace(sheet, blocks=tuple(blocks)))
    return replace(form, sheets=tuple(sheets))


def _plain(value: object) -> object:
    return value.value if isinstance(value, Placed) else value


# Given the names of the soils and of the tests that are left, which test is whose
Pairing = Callable[[list[str], list[str]], Mapping[str, str]]


def with_points(curves: Curves, path: Path, pair: Pairing) -> Report:
    """A new workbook, with the tests of a laboratory's file or an oedometer workbook as points.

    A test goes to the soil of its name, or to the one that it is paired with. Any other becomes a
    new soil if it has a liquid limit.
    """
    opened = open_file(Reading(path))
    analysis = analyse_form(opened) if isinstance(opened, Filled) else analyse(opened)
    notes = [
        *analysis.warnings,
        *(f"{name} was not read: {why}" for name, why in analysis.failures),
    ]
    tests = {test.name: test for test in analysis.tests}
    if not tests:
        raise InputError(" ".join([f"{path.name} holds no compression curve.", *notes]))
    rows: list[Row] = [dict(row) for row in curves.contents.get("soils", ())]
    soils = {str(_plain(row.get("name")) or f"Soil {at}"): row for at, row in enumerate(rows, 1)}
    owners = _owners(list(soils), list(tests), pair)
    for name, test in tests.items():
        index = test.result.test.index
        if name not in owners.values() and name not in owners and index.liquid_limit:
            rows.append({"name": name} | {key: getattr(index, key) for key in _INDEX_KEYS})
            soils[name], owners[name] = rows[-1], name
    if left := [name for name in tests if name not in owners.values()]:
        unplaced = f"no liquid limit and no soil of the same name: {listed(left, 25)}."
        if not owners:
            raise InputError(f"The tests of {path.name} have {unplaced} Say which soil each is of.")
        notes.append(f"These tests were left out, as they have {unplaced}")
    replaced = {name.casefold() for name in owners}
    earlier = curves.contents.get("measured", ())
    points = [row for row in earlier if str(_plain(row["name"])).casefold() not in replaced]
    if len(points) < len(earlier):
        notes.append("The points that these soils had before have been replaced.")
    for soil, name in owners.items():
        test = tests[name]
        points += [{"name": soil, "stress": at, "void_ratio": e} for at, e in _points(test)]
        notes.append(f"The points of {soil} are those of the test {name} in {path.name}.")
        notes += [Message("{}: {}", name, warning) for warning in test.result.test.warnings]
        if len(test.result.increments) > _MOST_POINTS:
            notes.append(f"{name} has many readings, which were averaged along its loading curve.")
        if test.choices.virgin_range:
            least = min(row.stress for row in test.result.increments if row.branch == "loading")
            soils[soil]["virgin_from"] = min(test.choices.virgin_range) or least
    kept = [*curves.contents.get("source_notes", ()), *({"note": note} for note in notes)]
    contents = {**curves.contents, "soils": rows, "measured": points, "source_notes": kept}
    report = curves.job.workbook(contents)
    return replace(report, notes=notes + report.notes)


def _owners(soils: list[str], tests: list[str], pair: Pairing) -> dict[str, str]:
    """The test of each soil that has one."""
    owners = {soil: at for soil in soils for at in tests if at.casefold() == soil.casefold()}
    left = [test for test in tests if test not in owners.values()]
    for soil, test in pair([each for each in soils if each not in owners], left).items():
        owners[_one_of(soil, soils, "soil")] = _one_of(test, tests, "test")
    return owners


def _one_of(name: str, names: Sequence[str], kind: str) -> str:
    for each in names:
        if each.casefold() == name.strip().casefold():
            return each
    raise InputError(f"There is no {kind} {quoted(name)}. Choose from {listed(list(names), 25)}.")


def _points(test: Interpreted) -> list[tuple[float, float]]:
    curve = split(test.result.test)
    drawn = curve if len(curve.stress) <= _MOST_POINTS else curve.loading
    pairs = zip(drawn.stress.tolist(), drawn.void_ratio.tolist(), strict=True)
    return [(stress, round(void_ratio, 5)) for stress, void_ratio in pairs if stress > 0]


class Stratum(NamedTuple):
    """A layer of the ground, as far as the user has described it."""

    name: str
    thickness: float | None = None
    unit_weight: float | None = None
    line: str = ""  # in place of the soil's own choice; or "incompressible"


def to_settlement(
    curves: Curves,
    strata: Sequence[Stratum] = (),
    water_depth: float | None = None,
    pressure: float | None = None,
) -> Report:
    """A settlement workbook with a layer for each stratum, or else for each soil.

    It is calculated too, unless it has a blank.
    """
    form, (job,) = curves.job.form, SETTLEMENT
    filled = read_form(form, [sheet.grid() for sheet in lay_out(form, curves.contents)])
    sender = _Sender(filled, curves.name)
    strata = strata or [Stratum(name) for name in sender.names_sent()]
    if not 0 < len(strata) <= LAYERS.at_most:
        raise InputError(
            f"A settlement takes 1 to {LAYERS.at_most} layers, not {len(strata)}. Under "
            f'{SENT_LINE.label}, choose "{NOT_SENT}" for just the soils to leave out.'
        )
    layers = [sender.layer(stratum) for stratum in strata]
    contents: Row = {each.key: filled.settings[each.key].typed for each in form.title_fields}
    contents |= {"water_depth": water_depth, LAYERS.key: layers}
    contents["loads"] = [] if pressure is None else [{"name": "Fill", "pressure": pressure}]
    for table in BY_LAYER:
        keys = [field.key for field in table.fields]
        concerned = (row for row in layers if any(row.get(key) is not None for key in keys))
        contents[table.key] = [row | {"layer": row["name"]} for row in concerned]
    given = [water_depth, pressure, *(at for each in strata for at in each[1:3])]
    if None not in given:
        report = job.workbook(contents)
    else:
        advice = (
            "On the sheet Ground, give the water table, the loads, and each layer's thickness and "
            "unit weight. Insert a row for any other layer. A clay is normally consolidated unless "
            "you give it a stress history and Cs. Then press Run settlement, or run claycalc build."
        )
        report = Report(lay_out(job.form, contents), notes=[advice])
    rows = [(str(each["name"]), str(each.get("origin", INCOMPRESSIBLE.title))) for each in layers]
    report.listings.insert(0, Listing("Layers", ("Layer", "Line"), rows))
    return replace(report, notes=[*once_each(sender.notes), *report.notes])


class _Sender:
    """Each soil's line as the fields of a layer."""

    def __init__(self, filled: Filled, file: str) -> None:
        self.filled, self.file, self.soils = filled, file, filled.tables["soils"]
        self.names = common.soil_names(self.soils)
        self.notes: list[str] = []
        self.tests = fit.virgin_tests(filled)
        has_in_situ = "in_situ" in filled.tables
        self.in_situ = common.points_by_soil(filled, "in_situ") if has_in_situ else {}
        self.sheets = [
            line for line, key in ((NCL, "ncl_top"), (ICL, "icl_top")) if key in filled.settings
        ]
        self.sources = sources_used(Task(filled)) if ICL in self.sheets else []

    def names_sent(self) -> list[str]:
        pairs = zip(self.names, self.soils, strict=True)
        return [name for name, soil in pairs if soil[SENT_LINE.key].text != NOT_SENT]

    def layer(self, stratum: Stratum) -> Row:
        row: Row = dict(zip(("name", "thickness", "unit_weight"), stratum, strict=False))
        if stratum.line.casefold() == INCOMPRESSIBLE.name:
            return row | {"cc": 0}
        try:
            name = _one_of(stratum.name, self.names, "soil")
        except InputError as error:
            raise InputError(f"{error} Any other layer must be {INCOMPRESSIBLE.name}.") from None
        if sum(each.casefold() == name.casefold() for each in self.names) > 1:
            raise InputError(f"{quoted(name)} names several soils. Tell them apart.")
        index = self.names.index(name)
        soil = self.soils[index]
        line = SENT_LINE.quantity.option(stratum.line) if stratum.line else soil[SENT_LINE.key].text
        if line is None or line == NOT_SENT:
            raise InputError(f"Give {name} a line: {SENT_LINE.quantity.limits}.")
        line = line or (FITTED if index in self.tests else self.sheets[0])
        if line in (NCL, ICL) and line not in self.sheets:
            raise soil[SENT_LINE.key].error(f"is {line}, but this workbook has no sheet {line}")
        fields, origin = self._fitted(index) if line == FITTED else self._predicted(index, line)
        if len(points := self.in_situ.get(index, [])) == 1:
            fields["void_ratio"] = points[0]["void_ratio"].number
            origin += ", with e0 from its point in situ"
        return row | fields | {"origin": f"{name} in {self.file}: {origin}"[:250]}

    def _fitted(self, index: int) -> tuple[Row, str]:
        choice = self.soils[index][SENT_LINE.key]
        if index not in self.tests:
            raise choice.error(f"is {FITTED}, but {self.names[index]} has no measured points")
        virgin = self.tests[index].virgin
        line, doubt = found(virgin.line), fit.doubt_about(virgin)
        if line is None:
            raise choice.error(Message("must be chosen for {}. {}", self.names[index], doubt))
        fields: Row = {_as_field(key): float(f"{at:.5g}") for key, at in line.supported.items()}
        origin = Message(
            "N = {:.3f} and Cc = {:.3f}, fitted to {} points of virgin loading from {:.0f kPa}",
            *(line.n, line.cc1, virgin.left_out.count(""), virgin.start),
        )
        soil = Subject("Soil", None, self.names[index])
        if doubt:
            self.notes.append(Message("{}: {}", soil, doubt))
            origin += ", which may stop short of the virgin line"
        if strays := fit.strays_of(self.tests[index]):
            self.notes.append(Message("{}: {}", soil, strays))
        if BEFORE_YIELD in virgin.left_out:
            words = (
                "{} {is|are} stiffer than the fitted line at low stress, but {is|are} sent as "
                "normally consolidated. For a natural clay, give its σ′p and Cs on Ground."
            )
            self.notes.append(Message(words, soil))
        return fields | {"model": "ncl"}, self.filled.units.reword(origin)

    def _predicted(self, index: int, line: str) -> tuple[Row, str]:
        soil, own = self.soils[index], {}
        if line == NCL:
            line, own = USUAL["ncl"].label, _typed(soil, *AL_BADRAN_PARAMETERS)
        elif line == ICL and (line := self.sources[index]) == SOURCES[OWN]:
            own = _typed(soil, "void_ratio_100", "cc_star")
        method = line_method(line)
        fields: Row = {**own, "model": method.model if method else "icl"}
        if fields["model"] == "icl" and "line" in self.filled.settings:
            chosen = self.filled.settings["line"].text
            fields["line"] = next(key for key, label in LINES.items() if label == chosen)
        if method is None:
            return fields, "your own e*100 and Cc*"
        fields |= _typed(soil, *_INDEX_KEYS, "mineral") | {"method": method.label}
        if method.model == "icl":
            fields |= _typed(soil, "water_content")
        return (
            fields,
            f"the {method.model.upper()} from its index tests{', and your own values' * bool(own)}",
        )


def _typed(soil: Record, *keys: str) -> Row:
    return {_as_field(key): soil[key].typed for key in keys if key in soil and soil[key].given}


def _as_field(key: str) -> str:
    """What a layer calls a column of the table of soils."""
    return {"cc1": "cc", "cc_star": "cc", "water_content": "slurry_water_content"}.get(key, key)
