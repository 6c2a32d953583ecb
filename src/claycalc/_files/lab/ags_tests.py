"""Oedometer tests from AGS: CONG with CONS, or ESCG with ESCT, and the sample's index tests."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from claycalc._errors import InputError
from claycalc._files.lab.ags_curves import (
    best_void_ratios,
    increment_number,
    increments_of,
    initial_void_ratio,
    printed_curve,
)
from claycalc._files.lab.ags_rows import INDEX_GROUPS, TEST_NAME, AgsRow, Groups
from claycalc._files.lab.ags_samples import (
    KEYS,
    TEST_GROUPS,
    AgsReading,
    Key,
    depth_of,
    headings_for,
    index_rows,
    is_remoulded,
    name_of,
    natural_order,
    nearest_first,
    read_limits,
    sample_key,
    specimen_key,
    treatment_of,
    with_keys_carried_down,
)
from claycalc._files.lab.choices import Overrides
from claycalc._files.lab.contents import Failure, LabFile, listed
from claycalc._oedometer.records import IndexTests, OedometerTest, Reported

_MOST_SATURATION = 110  # %: rounding and an assumed Gs explain a little over 100
_NOT_ONE_DIMENSIONAL = re.compile(r"isotropic|triaxial", re.IGNORECASE)


class _AgsSpecimen(NamedTuple):
    group: str  # of its general rows
    increments: list[AgsRow]
    general: list[AgsRow]
    reading: AgsReading


def add_ags_tests(groups: Groups, overrides: Overrides, lab: LabFile) -> None:
    """Add every specimen that has increments, in order of location and depth."""
    specimens = [each for pair in TEST_GROUPS for each in _specimens(groups, pair, overrides, lab)]
    specimens.sort(key=lambda specimen: natural_order(specimen.increments[0]))
    names = Counter(name_of(specimen.increments[0]) for specimen in specimens)
    index = index_rows(groups)
    for specimen in specimens:
        first = specimen.increments[0]
        name = lab.unique_name(name_of(first, in_full=names[name_of(first)] > 1))
        of_sample = nearest_first(index.get(sample_key(first), []), first)
        try:
            lab.tests.append(_test(name, specimen, of_sample, lab))
        except InputError as error:
            lab.failures.append(Failure(name, str(error)))
    for row in groups.get("PROJ", [])[:1]:
        lab.project, lab.job_number = row.text("PROJ_NAME"), row.text("PROJ_ID")


def _specimens(
    groups: Groups, pair: tuple[str, str], overrides: Overrides, lab: LabFile
) -> list[_AgsSpecimen]:
    """The specimens of one pair of groups. Rows that make none are named in a warning."""
    general, increments = (with_keys_carried_down(groups.get(group, [])) for group in pair)
    firsts = [row for group in (*pair, *INDEX_GROUPS) for row in groups.get(group, [])[:1]]
    headings = headings_for(pair, overrides, firsts)
    measured = [*headings["stress"], *headings["void_ratio"], *headings["mv"]]
    samples: defaultdict[Key, tuple[list[AgsRow], list[AgsRow]]] = defaultdict(lambda: ([], []))
    for row in increments:
        samples[sample_key(row)][0].extend([row] if any(map(row.text, measured)) else [])
    for row in general:
        samples[sample_key(row)][1].append(row)
    specimens = [
        _AgsSpecimen(pair[0], own, _general_rows(own, *sample), AgsReading(headings, overrides))
        for sample in samples.values()
        for rows in _by_specimen(sample[0])
        for own in _by_table(rows, headings["stress"], lab)
    ]
    used = {id(row) for specimen in specimens for row in specimen.general}
    by_type = defaultdict(list)
    for row in general:
        if id(row) not in used and any(map(row.text, KEYS[1:])):
            by_type[row.text(f"{pair[0]}_TYPE") or "type not stated"].append(name_of(row))
    for kind, names in by_type.items():
        lab.warn(f"In {pair[0]} with no increments in {pair[1]} ({kind}): {listed(names, 10)}.")
    if empty := [name_of(row) for row in increments if not any(samples[sample_key(row)])]:
        lab.warn(f"In {pair[1]} with no stress or void ratio: {listed(sorted(set(empty)), 10)}.")
    return specimens


def _by_specimen(rows: list[AgsRow]) -> list[list[AgsRow]]:
    specimens = defaultdict(list)
    for row in rows:
        specimens[specimen_key(row)].append(row)
    numbers = set(map(increment_number, rows)) - {None}
    # Some laboratories give every increment a specimen reference of its own.
    if len(specimens) == len(numbers) == len(rows) > 1:
        return [sorted(rows, key=lambda row: increment_number(row) or 0)]
    return list(specimens.values())


def _by_table(rows: list[AgsRow], stresses: Sequence[str], lab: LabFile) -> list[list[AgsRow]]:
    """A workbook may give two tests one name, if they stand in different tables."""
    if rows[0].table.from_text:
        return [rows]

    def first_load(table: list[AgsRow]) -> float:
        loads = (row.values.get(heading) for row in table for heading in stresses)
        return next((load for load in loads if isinstance(load, float) and load), 0.0)

    tests: list[list[AgsRow]] = []
    for table in (list(run) for _, run in groupby(rows, lambda row: id(row.table))):
        if any([row.values for row in table] == [row.values for row in each] for each in tests):
            lab.warn(f"{table[0].table.grid.name}: a copy of {name_of(table[0])} was passed over.")
            continue
        number, earlier = increment_number(table[0]), tests[-1] if tests else []
        if number is not None:
            again = number in map(increment_number, earlier)
        else:
            # An unloading or a further load goes on from the last; a new test starts low and rises.
            rises = first_load(table) < first_load(table[1:])
            again = rises and first_load(table) < max((first_load([r]) for r in earlier), default=0)
        if again or not tests:
            tests.append(table)
        else:
            earlier += table
    if len(tests) > 1:
        places = [f"{each[0].table.grid.name} (row {each[0].row + 1})" for each in tests]
        lab.warn(
            f"The name {name_of(rows[0])} stands in {listed(places)}, and its loading starts again "
            "each time. They were read as separate tests; if they are one, put them in one table."
        )
    return tests


def _general_rows(
    own: list[AgsRow], of_sample: list[AgsRow], general: list[AgsRow]
) -> list[AgsRow]:
    """The specimen's general rows, the one for its first increment first."""
    by_specimen = defaultdict(list)
    for row in general:
        by_specimen[specimen_key(row)].append(row)
    found = [row for key in dict.fromkeys(map(specimen_key, own)) for row in by_specimen[key]]
    if len({row.table.grid.name for row in of_sample}) > 1:
        found = [row for row in found if row.table.grid is own[0].table.grid] or found
    only_pair = len(general) == 1 and len(own) == len(of_sample)
    return found or (general if only_pair else [])


def _test(
    name: str, specimen: _AgsSpecimen, of_sample: list[AgsRow], lab: LabFile
) -> OedometerTest:
    group, rows, general, reading = specimen
    warnings = reading.log.warnings
    if len(set(map(specimen_key, rows))) > 1:
        changing = TEST_NAME if rows[0].text(TEST_NAME) != rows[1].text(TEST_NAME) else "SPEC_REF"
        warnings.append(f"{changing} changes with every increment; they were read as one test.")
    curve = printed_curve(rows, reading)
    stress, start, end = map(reading.heading, ("stress", "start_void_ratio", "void_ratio"))
    if rows[0].unit(stress) is None:
        lab.warn(f"{stress} has no unit, and was read in kPa as the AGS format defines it.")
    if curve.refined:
        lab.warn(
            f"Where {start} has more decimals than {end}, the void ratio at the end of an "
            f"increment is the next one's {start}."
        )
    for treatment in filter(None, map(treatment_of, of_sample)):
        warnings.append(f"An index test of this sample was set aside ({treatment}).")
    facts = general + [row for row in of_sample if not treatment_of(row)]
    index = IndexTests(
        *read_limits(reading, facts),
        reading.fact("water_content", facts),
        reading.fact("specific_gravity", facts),
    )
    stated = initial_void_ratio(curve, general, index, reading)
    initial, void_ratios = best_void_ratios(curve, stated, reading)
    increments = increments_of(curve, void_ratios, initial, reading)
    _check_saturation(index, initial, warnings)
    condition, remoulded = _condition(group, general, warnings)
    _check_method(group, general, warnings)
    reported = Reported(*(reading.fact(key, general) for key in ("preconsolidation", "cc", "cs")))
    in_situ_stress = reading.fact("in_situ_stress", general)
    bulk_density = reading.fact("bulk_density", facts)
    return OedometerTest(
        name,
        increments,
        initial_void_ratio=initial,
        in_situ_stress=in_situ_stress,
        depth=depth_of(rows[0]),
        description=next((row.text("SPEC_DESC") for row in general), ""),
        index=index,
        reported=reported,
        warnings=reading.log.distinct_warnings(),
        location=rows[0].text("LOCA_ID"),
        bulk_density=bulk_density,
        condition=condition,
        remoulded=remoulded,
        origins=reading.log.origins(),
        unused=reading.unused([*general, *rows]),
    )


def _condition(group: str, general: list[AgsRow], warnings: list[str]) -> tuple[str, bool]:
    """The condition as written. If none is, the remarks may say that the specimen was remade."""
    condition = next(filter(None, (row.text(f"{group}_COND") for row in general)), "")
    remarks = (row.text(heading) for row in general for heading in ("SPEC_PREP", f"{group}_REM"))
    condition = condition or next(filter(is_remoulded, remarks), "")
    remoulded = is_remoulded(condition)
    if remoulded:
        warnings.append(
            f"The specimen is not undisturbed ({condition.lower()}), so its σ′p and Cc are not "
            "those of the soil in the ground."
        )
    return condition, remoulded


def _check_method(group: str, general: list[AgsRow], warnings: list[str]) -> None:
    for row in general:
        if row.text(f"{group}_CORR").upper() in ("N", "NO"):
            warnings.append(
                f"The results are not corrected for the deformation of the apparatus "
                f"({group}_CORR), so Cs is too high."
            )
        for heading in ("ESCG_TYPE", "ESCG_CELL", "ESCG_LOAD"):
            if _NOT_ONE_DIMENSIONAL.search(row.text(heading)):
                warnings.append(
                    f"The test may not be one-dimensional ({heading} is {row.text(heading)}). "
                    "If it is isotropic, its σ′p is not that of an oedometer."
                )


def _check_saturation(index: IndexTests, void_ratio: float | None, warnings: list[str]) -> None:
    if index.water_content and index.specific_gravity and void_ratio:
        saturation = index.water_content * index.specific_gravity / void_ratio
        if saturation > _MOST_SATURATION:
            warnings.append(
                f"w = {index.water_content:g} %, Gs = {index.specific_gravity:g} and e0 = "
                f"{void_ratio:g} give a saturation of {saturation:.0f} %, so one of them is wrong."
            )
