"""The case of each plate: that of this workbook, of another, or of a section of a scheme."""

import contextlib
import functools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from claycalc._constants import MM
from claycalc._errors import InputError
from claycalc._files.grids import read_grids
from claycalc._forecast.factors import prior_of
from claycalc._forecast.site import Design, about
from claycalc._forms.filled import Filled, Input
from claycalc._forms.reading import read_form, template_kind
from claycalc._ground.prepare import prepare
from claycalc._jobs.job import Task
from claycalc._jobs.monitoring.form import AS_PLACED
from claycalc._jobs.monitoring.plates import Listed
from claycalc._jobs.scheme import form as scheme
from claycalc._jobs.scheme.inputs import SchemeInputs
from claycalc._jobs.settlement import forms as settlement
from claycalc._jobs.settlement.inputs import CaseInputs
from claycalc._jobs.uncertainty import form as uncertainty
from claycalc._jobs.uncertainty.inputs import RangedCase
from claycalc._labels.numbers import quoted
from claycalc._messages import Message

SCHEME = scheme.FORM.kind
_NEED_A_CASE = ("section", "stays", "limit", "group")


class Cases:
    """Each workbook is read once, however many plates name it."""

    def __init__(self, task: Task, plates: Sequence[Listed]) -> None:
        self._task, self._settings = task, task.filled.settings
        self._found: dict[tuple[str, str], Design] = {}
        self.cautions: list[str] = []
        by_workbook: dict[str, list[Listed]] = {}
        for each in plates:
            by_workbook.setdefault(self._link(each).text, []).append(each)
        for path, own in by_workbook.items():
            if path:
                self._read(self._link(own[0]), own)
            elif settlement.LAYERS.key in task.filled.tables:
                self._add(path, own, self._design(task.filled, "The sheet Ground"))

    def design(self, listed: Listed) -> Design | None:
        """The plate's case, at its position and with its own choices."""
        settings, own = self._settings, listed.own or {}
        given = {key: cell for key, cell in own.items() if cell.given}
        limit = given.get("limit", settings["plate_limit"])
        design = self._found.get((self._link(listed).text, listed.plate.name))
        if design is None:
            if (limit.given or given.keys() & _NEED_A_CASE) and not self._link(listed).given:
                words = "There is no case, so no date can be found. Name its workbook on Plates."
                self.cautions.append(about(listed.plate.name, words))
            return None
        case, stays = design.case, given.get("stays")
        x, y = (given[key].number if key in given else getattr(case, key) for key in "xy")
        return replace(
            design,
            case=replace(case, x=x, y=y),
            allowed=limit.number / MM if limit.given else design.allowed,
            as_placed=settings["fill_loads"].text == AS_PLACED,
            stays=stays.number if stays else None,
            unit_weight=settings["plate_fill_weight"].number_if_given,
            group=given["group"].text if "group" in given else "",
        )

    def _link(self, listed: Listed) -> Input:
        has_own = listed.own and listed.own["workbook"].given
        return listed.own["workbook"] if listed.own and has_own else self._settings["case_workbook"]

    def _add(self, path: str, plates: Sequence[Listed], design: Design) -> None:
        for each in plates:
            self._found[path, each.plate.name] = design
            if each.own and each.own["section"].given:
                words = "Its section is not used, since its case is not a scheme."
                self.cautions.append(about(each.plate.name, words))

    def _read(self, link: Input, plates: Sequence[Listed]) -> None:
        path = (self._task.folder or Path()) / link.text.strip('"').replace("\\", "/")
        if not (self._task.folder or path.exists()):
            raise link.error(f"{quoted(link.text)} was not found. Give its whole path")
        with _naming(link):
            grids = read_grids(path)
            kind = template_kind(grids)
            if kind != SCHEME:
                ranged = kind in ("uncertainty", "monitoring")
                filled = read_form(uncertainty.FORM if ranged else settlement.FORM, grids)
                self._add(link.text, plates, self._design(filled, path.name))
                return
            inputs = SchemeInputs(read_form(scheme.FORM, grids))
        section_of = functools.cache(inputs.section)
        for each in plates:
            if not (each.own and (cell := each.own["section"]).given):
                words = "Its case is a scheme, so name its section on the sheet Plates."
                self.cautions.append(about(each.plate.name, words))
                continue
            with _naming(cell):
                found = section_of(cell.text)
            assert found.case is not None
            self._found[link.text, each.plate.name] = Design(
                found.case,
                prior_of(None, prepare(found.case).case),
                f"{path.name}, {found.section.title}",
                inputs.scheme.date,
                found.section.limit_remaining,
            )

    def _design(self, filled: Filled, title: str) -> Design:
        ranged = RangedCase(filled) if uncertainty.RANGES.key in filled.tables else None
        ground = ranged.ground if ranged else CaseInputs(filled)
        with ground.naming_cells():
            prepared = prepare(ground.case).case
        self.cautions += (about(title, each) for each in ground.unused())
        band = ranged.solved(self._task.progress) if ranged and ranged.is_uncertain else None
        limit = filled.settings.get("limit_remaining")
        allowed = limit.number / MM if limit and limit.given else None
        return Design(ground.case, prior_of(band, prepared), title, ground.date, allowed)


@contextlib.contextmanager
def _naming(cell: Input) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        words = "{}: {} cannot be used as a case. {}"
        raise InputError(Message(words, cell.place, quoted(cell.text), str(error))) from None
