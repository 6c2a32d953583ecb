"""The logs, water levels, field tests and laboratory results of a site, hole by hole."""

import difflib
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from statistics import median

from claycalc._constants import UNIT_WEIGHT_OF_WATER
from claycalc._errors import InputError
from claycalc._files import source
from claycalc._files.cells import number_in
from claycalc._files.cones import check_cone, cone_reading, cones_in, uncorrected
from claycalc._files.grids import grids_of
from claycalc._files.lab.ags_rows import (
    INDEX_GROUPS,
    LAB_GROUPS,
    AgsRow,
    Groups,
    group_names,
    groups_in_grids,
    groups_in_text,
    other_oedometer_groups,
)
from claycalc._files.lab.ags_samples import index_tests, is_remoulded, with_keys_carried_down
from claycalc._files.lab.ags_tests import add_ags_tests
from claycalc._files.lab.choices import Overrides
from claycalc._files.lab.contents import LabFile, listed
from claycalc._files.workbook import is_workbook
from claycalc._formulas.piezocone import AREA_RATIO
from claycalc._labels.numbers import quoted
from claycalc._site.records import Hole, Sample, Site, Stratum, Strength, StrengthTest, WaterLevel

# A group with a density of undisturbed soil: the group that says what state its specimen was in
_DENSITIES = {"CONG": "CONG", "ESCG": "ESCG", "TRIT": "TRIG", "TRIX": "TRIG", "TRET": "TREG"}
# The heading of each undrained strength, and of its depth if that is not a specimen's
_STRENGTHS: dict[str, tuple[StrengthTest, str]] = {
    "IVAN_IVAN": ("vane", "IVAN_DPTH"),
    "IPEN_IPEN": ("hand", "IPEN_DPTH"),
    "LVAN_VNPK": ("hand", ""),
    "LPEN_PPEN": ("hand", ""),
    "LFCN_FCPK": ("triaxial", ""),
    "LUCT_UCS": ("triaxial", ""),
    "CLSS_VNPK": ("hand", ""),
    "CLSS_HVP": ("hand", ""),
    "CLSS_PPEN": ("hand", ""),
}
# Each group of water readings: that of its installations, and its headings of depth and of head
_READINGS = {
    "POBS": ("PREF", ("POBS_DEP",), ("POBS_HEAD",)),
    "MONR": ("MONP", ("MONR_WDEP",), ("MONR_WHD", "MONR_HEAD")),
    "MOND": ("MONG", (), ()),
}
# Each group of cone readings: that of its pushes, its names for qc, fs and u2, and the unit of
# the last two where a file gives none
_CONES = {
    "SCPT": ("SCPG", "RES", "FRES", "PWP2", "MPa"),
    "STCN": ("SCPG", "RES", "FRES", "PWP2", "kPa"),  # AGS3
    "CPTT": ("CPTG", "QC", "FS", "U2", "MPa"),  # AGS 4.2
}
_GROUPS = {
    *LAB_GROUPS,
    *("LOCA", "HOLE", "GEOL", "SAMP", "ISPT", "SCPG", "CPTG", *_CONES),
    *("WSTG", "WSTD", "WSTK", "PTIM", *_READINGS, *(each[0] for each in _READINGS.values())),
    *(*_DENSITIES, *_DENSITIES.values(), *(heading[:4] for heading in _STRENGTHS)),
}
_NOT_USED = {
    "dissipation tests": "SCDG SCDT CPDG CPDT",
    "the contractor's reading of the cones": "SCPP CPTP",
    "dynamic probes": "DPRB DCPT",
    "pressuremeter tests": "PMTG PMTD PMTL PRTG PRTD PRTL PMMG",
    "dilatometer tests": "DMTG DMTT",
    "plate loading tests": "PLTG PLTT",
    "permeability tests": "PTST IPRG IPRT IPRM FGHG FGHT PUMG PUMT PUMP",
    "densities in the field": "IDEN",
    "swelling and suction tests": "LSWL SUCT",
    "strengths of effective-stress triaxial tests": "TRET",
}
_DRY = re.compile(r"\bdry\b|\bno (?:ground ?)?water|not encountered", re.IGNORECASE)
_DRY_HOLE = re.compile(
    r"(?i)\b(?:hole|pit|remained|stayed) (?:was )?dry|\bdry (?:hole|through|on compl|to )"
    r"|\bno (?:ground ?)?water (?:was )?(?:enc|obs|str|rec|not|ent)|water (?:was )?not enc"
)
_NO_STRIKE = re.compile(r"(?i)\W*(?:(?:hole )?dry\W*$|no (?:ground ?)?water|\w* ?not encountered)")
_HEAD = re.compile(r"(?i)(m|ft) ?(?:a?OD|AHD|H2O)$")  # above a datum, or of water
_OUT_OF_LINE = 1.0  # m by which one reading of a standpipe may stand above all its others
_DEEPEST = 900.0  # m; older files write 999 or 99999 for "none"
_ARTESIAN = 50.0  # m; the most by which water stands above the ground
_POSSIBLE_DENSITY = (0.5, 3.5)  # Mg/m³
_STRONGEST = 2000.0  # kPa
_REFUSAL = 50.0  # blows
_TUBES = re.compile(r"U|P|TW|MOS|L$")  # the types of sample that are pushed or driven
_TUBE, _LONGEST_TUBE = 0.45, 1.05  # m


def read_site(path: Path) -> Site:
    """An AGS4 or AGS3 file, a workbook with AGS headings, or a table of cone readings."""
    content, wanted = source.read_bytes(path), sorted(_GROUPS)
    warnings: list[str] = []
    if is_workbook(content):
        grids = grids_of(content, path.name)
        groups = groups_in_grids(grids, [*wanted, *" ".join(_NOT_USED.values()).split()])
        present = set(groups)
    else:
        decoded = source.decode(content, path.name)
        groups, present = groups_in_text(decoded.text, wanted) or {}, group_names(decoded.text)
        grids = [] if groups else grids_of(content, path.name)
        warnings += decoded.warnings
        warnings += [
            f"The group {group} may hold oedometer data, but is not standard and was not read."
            for group in other_oedometer_groups(decoded.text)
        ]
    site = _site_of(groups) if groups else Site(cones_in(grids, path.name))
    if not logged(site):
        raise InputError(
            f"{path.name} has no borehole logs (the AGS group GEOL) and no cone readings (SCPT, "
            'STCN, CPTT, or a table with "Depth (m)" and "qc (MPa)"), so it gives no layers. '
            + "".join(f"{each} " for hole in site.holes[:1] for each in hole.warnings[:1])
            + "For oedometer tests alone, use claycalc oedometer or Import lab file."
        )
    site.warnings = list(dict.fromkeys([*warnings, *site.warnings]))
    site.unused += [
        f"{words} ({', '.join(found)})"
        for words, names in _NOT_USED.items()
        if (found := [name for name in names.split() if name in present])
    ]
    return site


def read_hole(path: Path, name: str | None, cone: Path | None = None) -> tuple[Site, Hole]:
    """The site and one of its holes, beside which the cones of another file may stand."""
    site = read_site(path)
    hole = hole_named(site, name, path.name)
    if cone is not None:
        added = [each for each in read_site(cone).holes if each.cone]
        if not added:
            raise InputError(f"{cone.name} has no cone readings.")
        if not (hole.position and all(each.position for each in added)):
            hole.position = hole.position or (0.0, 0.0)
            for each in added:
                each.position, each.level = hole.position, hole.level
            hole.warnings.append(f"The cones of {cone.name} are taken to stand beside this hole.")
        hole.warnings += [warning for each in added for warning in each.warnings]
        site.holes += added
    return site, hole


def logged(site: Site) -> list[Hole]:
    """The holes that give layers, those with the most oedometer tests first."""
    holes = (hole for hole in site.holes if hole.strata or len({r.depth for r in hole.cone}) > 2)
    return sorted(holes, key=lambda hole: -len(hole.tests))


def hole_named(site: Site, name: str | None, file: str) -> Hole:
    """A hole that gives layers. With no name, the file must have only one."""
    holes = {hole_key(hole.name): hole for hole in logged(site)}
    if name is None and len(holes) == 1:
        return next(iter(holes.values()))
    if name is not None and hole_key(name) in holes:
        return holes[hole_key(name)]
    kinds = defaultdict(list)
    for hole in holes.values():
        kind = "With oedometer tests" if hole.tests else "Cones" if hole.cone else "Others"
        kinds[kind].append(hole.name)
    offer = "".join(f" {kind}: {listed(names, 25)}." for kind, names in kinds.items())
    if name is None:
        raise InputError(f"{file} has {len(holes)} logs. Name one with --hole.{offer}")
    near = difflib.get_close_matches(hole_key(name), holes, n=1)
    hint = f" Did you mean {holes[near[0]].name}?" if near else ""
    raise InputError(f"{file} has no log of a hole {quoted(name)}.{hint}{offer}")


def _site_of(groups: Groups) -> Site:
    reader = _Reader(groups)
    reader.add_strata()
    reader.add_positions()
    reader.add_water()
    reader.add_tubes()
    reader.add_densities()
    reader.add_index_tests()
    reader.add_strengths()
    reader.add_triaxial_tests()
    reader.add_blow_counts()
    reader.add_cones()
    lab = LabFile()
    add_ags_tests(groups, Overrides(), lab)
    for test in lab.tests:
        reader.hole(test.location).tests.append(test)
    failures = [f"The test {name} could not be read. {reason}" for name, reason in lab.failures]
    holes = [hole for hole in reader.holes.values() if hole.name]
    unused = list(dict.fromkeys(reader.unused))
    return Site(holes, lab.project, lab.job_number, [*failures, *lab.warnings], unused)


def hole_key(name: str) -> str:
    """A hole's name without the differences of typing."""
    return "".join(name.casefold().split())


class _Reader:
    def __init__(self, groups: Groups) -> None:
        self.groups = groups
        self.holes: dict[str, Hole] = {}
        self.unused: list[str] = []

    def hole(self, name: str) -> Hole:
        key = hole_key(name)
        return self.holes.get(key) or self.holes.setdefault(key, Hole(name))

    def rows(self, group: str, heading: str) -> Iterator[tuple[Hole, AgsRow]]:
        """The rows of a group that has the heading. A workbook may name a hole only once."""
        name = ""
        for row in (each for each in self.groups.get(group, []) if heading in each.values):
            name = row.text("LOCA_ID") or name
            if not row.surplus:
                yield self.hole(name), row
            else:
                self.hole(name).warnings.append(
                    f"Line {row.row + 1} has not as many fields as {group} has headings, and was "
                    "left out."
                )

    def depth(self, hole: Hole, row: AgsRow, heading: str) -> float | None:
        depth = row.try_number(heading, "m", hole.warnings)
        return depth if depth is not None and abs(depth) < _DEEPEST else None

    def first_depth(self, hole: Hole, row: AgsRow, *headings: str) -> float | None:
        """The first that is neither blank nor 0."""
        return next(filter(None, (self.depth(hole, row, each) for each in headings)), None)

    def specimen_depth(self, hole: Hole, row: AgsRow) -> float | None:
        return self.depth(hole, row, "SPEC_DPTH") or self.depth(hole, row, "SAMP_TOP")

    def add_strata(self) -> None:
        for hole, row in self.rows("GEOL", "GEOL_TOP"):
            top, base = self.depth(hole, row, "GEOL_TOP"), self.depth(hole, row, "GEOL_BASE")
            description = " ".join(row.text("GEOL_DESC").split())
            if top is None or base is None or not 0 <= top <= base:
                hole.warnings.append(
                    f"{row.place('GEOL_TOP')}: the stratum needs a top and a base below it, and "
                    f"was left out. {description}".strip()
                )
            elif base > top:
                formation = row.text("GEOL_GEOL") or row.text("GEOL_FORM") or row.text("GEOL_BGS")
                hole.strata.append(Stratum(top, base, description, row.text("GEOL_LEG"), formation))

    def add_positions(self) -> None:
        """All on one grid: the national if any hole is on it, and otherwise the local."""
        for group in ("LOCA", "HOLE"):
            for hole, row in self.rows(group, f"{group}_GL"):
                # Files write 0 for a level that was not surveyed.
                hole.level = row.try_number(f"{group}_GL", "m", hole.warnings) or None
        for hole, row in self.rows("LOCA", "LOCA_CNGE"):
            if found := re.fullmatch(
                r"(?i)(?:ch\.? ?)?(\d+(?:\+\d{3})?(?:\.\d+)?) ?m?", row.text("LOCA_CNGE")
            ):
                hole.chainage = float(found[1].replace("+", ""))
        for axes in (("NATE", "NATN"), ("LOCX", "LOCY")):
            for group in ("LOCA", "HOLE"):
                for hole, row in self.rows(group, f"{group}_{axes[0]}"):
                    x, y = (row.try_number(f"{group}_{each}", "m", hole.warnings) for each in axes)
                    if x is not None and y is not None and (x or y):
                        hole.position = x, y
            if any(hole.position for hole in self.holes.values()):
                return

    def add_water(self) -> None:
        for group, heading in (("WSTG", "WSTG_REM"), ("WSTK", "WSTK_FLOW"), ("PTIM", "PTIM_WAT")):
            for hole, row in self.rows(group, heading):
                if _DRY.search(row.text(heading)):
                    reached = self.first_depth(hole, row, "PTIM_DPTH", "PTIM_DEP")
                    hole.dry_to = max(hole.dry_to or 0, reached or _DEEPEST)
                elif group == "PTIM" and isinstance(row.values[heading], float):
                    self.unused.append("water levels between shifts of drilling (PTIM)")
        for group in ("LOCA", "HOLE"):
            for hole, row in self.rows(group, f"{group}_REM"):
                if _DRY_HOLE.search(row.text(f"{group}_REM")):
                    hole.dry_to = _DEEPEST
        self._add_strikes()
        for group, (installed, _, _) in _READINGS.items():
            self._add_readings(group, installed)
        for group in ("SCPG", "CPTG"):
            for hole, row in self.rows(group, f"{group}_WAT"):
                if depth := self.depth(hole, row, f"{group}_WAT"):
                    words = f"level of {depth:.2f} m that is recorded with the cone"
                    hole.water.append(WaterLevel(depth, "strike", words, depth))

    def _add_readings(self, group: str, installed: str) -> None:
        """The highest reading of each standpipe or piezometer."""
        distance = "PREF_TDEP" if installed == "PREF" else f"{installed}_DIS"

        def key(hole: Hole, row: AgsRow) -> tuple[Hole, str, float | None]:
            return hole, row.text(f"{installed}_ID"), self.depth(hole, row, distance)

        # The readings have the installation's keys, and so count as rows of its group too.
        readings = {id(row.table) for row in self.groups.get(group, [])}
        installations = {
            key(hole, row): row
            for hole, row in self.rows(installed, "LOCA_ID")
            if id(row.table) not in readings
        }
        seen = defaultdict[tuple[Hole, str, float | None], list[WaterLevel]](list)
        for hole, row in self.rows(group, "LOCA_ID"):
            fitted = installations.get(place := key(hole, row), row)
            zone = [f"{installed}_{end}" for end in ("TRZ", "TRPS", "BRZ", "BRPS")]
            top, top3, base, base3 = (self.depth(hole, fitted, heading) for heading in zone)
            tip = place[2] or base or base3
            kind = fitted.text(f"{installed}_TYPE").upper()
            if re.search("SET|^TS$|^ET|RIVER|SWMP", kind):  # their levels are not of groundwater
                continue
            piezometer = "PIE" in kind or "VW" in kind
            depth = self._water_depth(hole, row, group, tip, piezometer)
            if depth is None:
                if any(_DRY.fullmatch(row.text(heading)) for heading in row.values):
                    hole.dry_to = max(hole.dry_to or 0, tip or 0)
            else:
                words = f"highest reading, {depth:.2f} m, of the "
                words += "piezometer" if piezometer else "standpipe"
                words += f" with its tip at {tip:g} m" if tip else ""
                intake = next((each for each in (top, top3, tip) if each is not None), None)
                seen[place].append(WaterLevel(depth, "reading", words, intake))
        for (hole, _, _), levels in seen.items():
            hole.water.append(_highest(hole, levels))

    def _water_depth(
        self, hole: Hole, row: AgsRow, group: str, tip: float | None, piezometer: bool
    ) -> float | None:
        """From a depth, a head above the tip, a piezometer's pressure, or a level."""
        _, depths, heads = _READINGS[group]
        kind = row.text("MOND_TYPE").upper()
        if kind == "WDEP" and re.search("(?i)OD|AHD", row.text("MOND_UNIT")):
            kind = "WLEV"
        if kind == "WDEP":
            return _monitored(hole, row, "m")
        if kind in ("WLEV", "WLVL", "LEV"):
            if hole.level is not None:
                level = _monitored(hole, row, "m", highest=max(_DEEPEST, hole.level + _ARTESIAN))
                return None if level is None else hole.level - level
            self.unused.append(f"levels of water in holes with no ground level ({group})")
        if re.fullmatch("[GS]?WL|DTW|WATER", kind):
            self.unused.append(f"readings of the type {kind}, which is not standard ({group})")
        for heading in depths:
            if (depth := self.depth(hole, row, heading)) is not None:
                return depth
        head = self.first_depth(hole, row, *heads)
        if kind == "WHD" or (kind in ("PRES", "PWP") and _HEAD.match(row.text("MOND_UNIT"))):
            head = _monitored(hole, row, "m")
        elif piezometer and kind in ("PRES", "PWP"):
            head = (_monitored(hole, row, "kPa") or 0) / UNIT_WEIGHT_OF_WATER
        elif piezometer and not head:
            head = (row.try_number("MONR_PRES", "kPa", hole.warnings) or 0) / UNIT_WEIGHT_OF_WATER
        if head and not tip:
            self.unused.append(f"heads of water with no depth of the tip ({group})")
        return tip - head if tip and head and head > 0 else None

    def _add_strikes(self) -> None:
        """Each strike once, at the last level to which it was watched."""
        watched: dict[tuple[Hole, float], tuple[float, float]] = {}
        for group, heading in (("WSTG", "WSTG_DPTH"), ("WSTD", "WSTG_DPTH"), ("WSTK", "WSTK_DEP")):
            for hole, row in self.rows(group, heading):
                struck = self.depth(hole, row, heading)
                remarks = (row.text(each) for each in ("WSTG_REM", "WSTK_FLOW"))
                if struck is None or (struck and any(map(_NO_STRIKE.match, remarks))):
                    continue
                minutes, level = watched.setdefault((hole, struck), (0.0, struck))
                later = row.try_number(f"{group}_NMIN", "min", hole.warnings) or 0.0
                risen = self.depth(hole, row, f"{group}_POST")
                # Files write 0 for a level that was not watched.
                if risen is not None and (risen or 0 < later < _DEEPEST) and later >= minutes:
                    watched[hole, struck] = later, risen
        for (hole, struck), (minutes, level) in watched.items():
            if struck == level <= 0:
                # Some programs write such a row for every hole, wet or dry.
                hole.warnings.append(
                    f"{hole.name} has a water strike at {struck:.2f} m, which is taken to mean "
                    "none. If water did stand at the surface, give the water table."
                )
                continue
            words = f"water strike at {struck:.2f} m"
            if level != struck:
                words += f", which stood at {level:.2f} m after {minutes:g} min"
            hole.water.append(WaterLevel(level, "strike", words, struck))

    def add_index_tests(self) -> None:
        """Row by row, so that two results for one sample are both kept."""
        for group in INDEX_GROUPS:
            for row in with_keys_carried_down(self.groups.get(group, []), ["LOCA_ID"]):
                hole, results = self.hole(row.text("LOCA_ID")), index_tests({group: [row]})
                hole.warnings += results.warnings
                for each in (each for each in results.samples if each.depth is not None):
                    sample = Sample(*(getattr(each, name) for name in Sample._fields))
                    # What came in a bag was compacted before it was weighed.
                    bagged = row.text("SAMP_TYPE").upper() in ("B", "LB", "D")
                    remade = any(is_remoulded(row.text(h)) for h in ("CLSS_REM", "SPEC_PREP"))
                    if sample.bulk_density and (bagged or remade):
                        sample = sample._replace(bulk_density=None)
                        self.unused.append(f"densities of disturbed samples ({group})")
                    hole.samples.append(sample)

    def add_tubes(self) -> None:
        """Every table of tests names its samples, but only SAMP gives their bases."""
        for row in with_keys_carried_down(self.groups.get("SAMP", []), ["LOCA_ID"]):
            if _TUBES.match(row.text("SAMP_TYPE").upper()) and not row.surplus:
                hole = self.hole(row.text("LOCA_ID"))
                top, base = (self.depth(hole, row, each) for each in ("SAMP_TOP", "SAMP_BASE"))
                if top is not None and (base or top not in hole.tubes):
                    hole.tubes[top] = min(max(base or top + _TUBE, top), top + _LONGEST_TUBE)

    def add_strengths(self) -> None:
        for heading, (test, depth_heading) in _STRENGTHS.items():
            for hole, row in self.rows(heading[:4], heading):
                depth = self.depth(hole, row, depth_heading) if depth_heading else None
                by_hand = row.text("IVAN_TYPE").upper().startswith(("H", "TOR"))
                depth = self.specimen_depth(hole, row) if depth is None else depth
                if not is_remoulded(row.text("LUCT_TYPE")):
                    self._add_strength(hole, row, heading, depth, "hand" if by_hand else test)

    def add_triaxial_tests(self) -> None:
        """The first stage of each quick test of an undisturbed specimen."""
        general = {(hole, row.text("SAMP_TOP")): row for hole, row in self.rows("TRIG", "SAMP_TOP")}
        done = set()
        stages = [*self.rows("TRIT", "SAMP_TOP"), *self.rows("TRIX", "SAMP_TOP")]
        stages.sort(key=lambda stage: stage[1].text("TRIT_TESN") or stage[1].text("TRIX_TESN"))
        for hole, row in [*stages, *self.rows("TRIG", "TRIG_CU")]:
            sample, depth = (hole, row.text("SAMP_TOP")), self.specimen_depth(hole, row)
            about = general.get(sample, row)
            if about.text("TRIG_TYPE").upper().startswith("C") or row.text("TRIX_PWPF"):
                self.unused.append("strengths of consolidated triaxial tests (TRIG)")
            elif sample not in done and not is_remoulded(about.text("TRIG_COND")):
                headings = ("TRIT_CU", "TRIX_CU", "TRIG_CU", "TRIT_DEVF", "TRIX_DEVF")
                for heading in [each for each in headings if row.text(each)][:1]:
                    self._add_strength(hole, row, heading, depth, "triaxial")
                    done.add(sample)

    def _add_strength(
        self, hole: Hole, row: AgsRow, heading: str, depth: float | None, test: StrengthTest
    ) -> None:
        # A result off the scale, such as ">120", counts as the end of the scale.
        text = row.text(heading)
        strength = None
        if text.startswith((">", "<")) or text.endswith("+"):
            with suppress(InputError):
                strength = number_in(text.strip("<>=+ "), "kPa", row.unit(heading))
        elif re.fullmatch(r"[\d.]+ ?/ ?[\d.]+|[\d.]+(?:[,;/] ?[\d.]+){2,}", text):
            # The peak and the residual, or several tries
            each = re.split(r"[,;/] ?", text.replace(" /", "/"))
            with suppress(InputError):
                tries = [number_in(one, "kPa", row.unit(heading)) or 0 for one in each]
                strength = tries[0] if len(tries) == 2 else median(tries)
        else:
            strength = row.try_number(heading, "kPa", hole.warnings)
        if strength and depth is not None and 0 < strength < _STRONGEST:
            hole.strengths.append(
                Strength(depth, test, strength / (1 + heading.endswith(("DEVF", "UCS"))))
            )
        elif strength:
            hole.warnings.append(
                f"{row.place(heading)}: a strength of {text} was left out, as it has no depth or "
                "is no soil's."
            )

    def add_blow_counts(self) -> None:
        """N60, at the middle of the test drive."""
        for hole, row in self.rows("ISPT", "ISPT_TOP"):
            top, report = self.depth(hole, row, "ISPT_TOP"), row.text("ISPT_REP")
            counts = (re.match(r">? ?(\d+)", row.text(f"ISPT_{each}")) for each in ("NVAL", "MAIN"))
            found = [
                float(each[1]) for each in (*counts, re.search(r"N ?= ?(\d+)", report)) if each
            ]
            found += [0.0] * bool(re.search(r"\bWO[HR]\b|\b0 ?/ ?450|(?i:self.?weight)", report))
            driven = [row.values.get(f"ISPT_INC{at}") for at in range(1, 7)]
            # A refusal often has no N, or an N of 0.
            refused = sum(each for each in driven if isinstance(each, float)) >= _REFUSAL / 2
            refused |= bool(re.search(r"\b(?:25|50|100) ?(?:/|for)", report))
            blows = next(filter(None, found), _REFUSAL if refused else 0.0 if found else None)
            if top is not None and blows is not None:
                energy = row.try_number("ISPT_ERAT", "%", hole.warnings) or 0
                blows = min(blows, _REFUSAL) * (energy / 60 if 30 <= energy <= 100 else 1)
                hole.strengths.append(Strength(top + 0.3, "spt", blows))

    def add_cones(self) -> None:
        counts, corrected = Counter[Hole](), set()
        for group, (pushes, tip, sleeve, shoulder, small) in _CONES.items():
            usual = {f"{group}_{name}": "MPa" for name in (tip, "QT")}
            usual |= {f"{group}_{name}": small for name in (sleeve, shoulder, "PWP1")}
            # The pushes of one hole may be made with different cones.
            ratios = {
                (hole, push): ratio
                for hole, row in self.rows(pushes, f"{pushes}_CAR")
                if 0.3 <= (ratio := row.try_number(f"{pushes}_CAR", "-", hole.warnings) or 0) <= 1
                for push in (row.text(f"{pushes}_TESN"), "")
            }
            for hole, row in self.rows(group, "LOCA_ID"):
                depths = [f"{group}_{name}" for name in ("DPTH", "PLEN")]
                if not (depths := [each for each in depths if each in row.values]):
                    continue
                qc, qt, fs, u2, u1 = (
                    row.try_number(heading, "kPa", hole.warnings, row.unit(heading) or unit)
                    for heading, unit in usual.items()
                )
                # AGS3 files put a cone's only pore pressure first, wherever its filter was.
                u2 = u1 if u2 is None and group == "STCN" else u2
                depth = self.depth(hole, row, next(filter(row.text, depths), depths[0]))
                ratio = ratios.get((hole, row.text(f"{pushes}_TESN")), 0)
                counts[hole] += 1
                corrected.update([hole] * bool(qt or ratio))
                if reading := cone_reading(depth, qc, qt, fs, u2, ratio or AREA_RATIO):
                    hole.cone.append(reading)
        for hole, count in counts.items():
            check_cone(hole, count)
            hole.warnings += [] if hole in corrected else [uncorrected(hole)]

    def add_densities(self) -> None:
        for group, general in _DENSITIES.items():
            remoulded = {
                (hole, row.text("SAMP_TOP"))
                for hole, row in self.rows(general, f"{general}_COND")
                if is_remoulded(row.text(f"{general}_COND"))
            }
            for hole, row in self.rows(group, heading := f"{group}_BDEN"):
                depth = self.specimen_depth(hole, row)
                density = row.try_number(heading, "Mg/m³", hole.warnings)
                if depth is None or not density or (hole, row.text("SAMP_TOP")) in remoulded:
                    continue
                if _POSSIBLE_DENSITY[0] < density < _POSSIBLE_DENSITY[1]:
                    hole.samples.append(Sample(depth, bulk_density=density))
                else:
                    hole.warnings.append(
                        f"{row.place(heading)}: no soil has a density of {density:g} Mg/m³. "
                        "It was left out."
                    )


def _highest(hole: Hole, levels: list[WaterLevel]) -> WaterLevel:
    """But for zeros that stand for no reading, or one slip, far above all the others."""
    levels = sorted(levels, key=lambda each: each.depth)
    rest = [each for each in levels if each.depth] if levels[0].depth == 0 else levels[1:]
    if len(rest) < 2 or rest[0].depth - levels[0].depth < max(
        _OUT_OF_LINE, 2 * (rest[-1].depth - rest[0].depth)
    ):
        return levels[0]
    hole.warnings.append(
        f"In {hole.name} the {levels[0].words} stands far above its others, and was left out."
    )
    return rest[0]


def _monitored(hole: Hole, row: AgsRow, to: str, highest: float = _DEEPEST) -> float | None:
    """Each reading has its own unit."""
    unit = _HEAD.sub(r"\1", row.text("MOND_UNIT")) or to
    value = row.try_number("MOND_RDNG", to, hole.warnings, unit)
    return value if value is not None and -_DEEPEST < value < highest else None
