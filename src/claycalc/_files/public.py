"""The file readers that Python programs may call."""

import os
from collections.abc import Mapping
from pathlib import Path

from claycalc._catalogue import QUANTITIES
from claycalc._errors import InputError
from claycalc._files.lab.contents import LabFile
from claycalc._site.records import GroundModel

__all__ = ["GroundModel", "LabFile", "ground_model", "read_lab_file"]


def read_lab_file(
    path: str | os.PathLike[str],
    *,
    use: Mapping[str, str] | None = None,
    initial_void_ratio: float | None = None,
    in_situ_stress: float | None = None,
    height_mm: float | None = None,
    drainage_path_mm: float | None = None,
) -> LabFile:
    """The oedometer tests and load steps in a laboratory's AGS file, workbook or CSV file.

    Parameters
    ----------
    path
        The file. Its contents decide its kind; its extension does not.
    use
        Which column or cell gives a quantity, to overrule the reader: a header, a column's
        letter, a cell, an AGS heading or "none", as in ``{"stress": "C", "dry_mass": "B6"}``.
    initial_void_ratio, in_situ_stress
        e0, and the vertical effective stress in the ground in kPa, for a file of one test.
    height_mm, drainage_path_mm
        The specimen's initial height, and the drainage path of a load step.

    Returns
    -------
    LabFile
        Its `tests` and `steps` are in kPa, mm and minutes. Each has its `warnings`, the `origins`
        of its quantities, and the columns left `unused`. `failures` names the tests that could
        not be read, with the reasons. Pass it to `claycalc.interpret` for Cc, σ′p and cv.

    Examples
    --------
    >>> lab = claycalc.read_lab_file("site.ags")  # doctest: +SKIP
    >>> claycalc.interpret(lab.tests[0])  # doctest: +SKIP
    """
    # Here, so that Excel does not wait for the readers when it loads the formulas.
    from claycalc._files.lab.read import lab_file_of
    from claycalc._files.source import read_bytes

    arguments = {
        "initial_void_ratio": initial_void_ratio,
        "in_situ_stress": in_situ_stress,
        "height_mm": height_mm,
        "drainage_path_mm": drainage_path_mm,
    }
    given = {name: float(value) for name, value in arguments.items() if value is not None}
    for name, value in given.items():
        if fault := QUANTITIES[name].fault(value):
            raise InputError(f"{name} {value:g} {fault}.")
    facts = {"height_mm": "initial_height", "drainage_path_mm": "drainage_path"}
    file = Path(path)
    lab = lab_file_of(read_bytes(file), file.name, {facts.get(n, n): given[n] for n in given}, use)
    own = [name for name in given if name not in facts]
    if own and len(lab.tests) > 1:
        raise InputError(
            f"{own[0]} is for one test, and {file.name} has {len(lab.tests)}. Give each its own "
            "with dataclasses.replace."
        )
    return lab


def ground_model(
    path: str | os.PathLike[str],
    hole: str | None = None,
    *,
    pressure: float | None = None,
    water_depth: float | None = None,
    unit_weight: float | None = None,
    cone: str | os.PathLike[str] | None = None,
) -> GroundModel:
    """The layers and the water table at a borehole or a cone, from all the evidence in its file.

    Parameters
    ----------
    path, hole
        An AGS file or a table of cone readings, and the hole's name if it has several.
    pressure
        The rise in stress, in kPa, for which the evidence is read and checked; 100 if left out.
    water_depth, unit_weight
        Your own water table in m, and unit weight in kN/m³ for the layers that have none.
    cone
        A further file, with a cone beside the hole.

    Returns
    -------
    GroundModel
        Its `layers` and `water_depth` are ready for a `SettlementCase`. Read its `questions`,
        `warnings` and `notes` before you rely on it.

    Examples
    --------
    >>> model = claycalc.ground_model("site.ags", "BH1", pressure=40)  # doctest: +SKIP
    >>> model.questions  # doctest: +SKIP
    """
    from claycalc._files.site import read_hole
    from claycalc._site.model import Given, appraise

    site, chosen = read_hole(Path(path), hole, None if cone is None else Path(cone))
    return appraise(site, chosen, Given(pressure, water_depth, unit_weight)).model
