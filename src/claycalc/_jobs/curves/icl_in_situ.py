"""In-situ states set against the intrinsic and the sedimentation compression lines."""

from collections.abc import Mapping, Sequence

from claycalc._excel.expression import first_of, is_number, join, where
from claycalc._forms.filled import Record
from claycalc._jobs.curves.common import E_FORMAT, STRESS_FORMAT
from claycalc._jobs.curves.icl_lines import IvLine, SedimentationLine
from claycalc._jobs.curves.icl_points import IclSoil
from claycalc._oedometer.intrinsic import positions
from claycalc._sheets.charts import Series, colour
from claycalc._sheets.description import Look
from claycalc._sheets.live import or_dash
from claycalc._sheets.page import NO_ANSWER, Column, Page


def write_in_situ(
    page: Page,
    points: Mapping[int, Sequence[Record]],
    soils: Sequence[IclSoil],
    line: IvLine,
    sedimentation: SedimentationLine,
) -> list[Series]:
    """The table, and each soil's points for the chart of Iv."""
    page.note(
        "Iv = (e − e*100)/Cc*. Normally consolidated natural clays lie near the sedimentation "
        "line, sensitive ones above it, and overconsolidated ones below the ICL. Iv on the "
        "sedimentation line is interpolated in log σ′ from the table on the sheet ICL workings.",
        leads=True,
    )
    table = page.table(
        [
            Column("Soil"),
            Column("σ′v0", "kPa", STRESS_FORMAT),
            *(Column(title, "", E_FORMAT) for title in ("e", "Iv", "Iv on the ICL")),
            Column("Iv on the sedimentation line", "", E_FORMAT),
            Column("Position"),
        ]
    )
    series = []
    for place, records in points.items():
        soil, stresses, indices = soils[place], [], []
        for record in records:
            row = table.row(soil.name, record["stress"].live(), record["void_ratio"].live())
            _, stress, void_ratio = row.cells
            index, intrinsic = (
                row.add(soil.void_index(void_ratio)),
                row.add(or_dash(line.at(stress))),
            )
            natural = row.add(or_dash(sedimentation.at(stress)))
            tests = positions(index, intrinsic, natural)
            position = first_of(*((at, w[0].upper() + w[1:]) for at, w in tests), otherwise="")
            covered = line.covers(stress) & sedimentation.covers(stress)
            row.add(
                where(
                    is_number(index) & is_number(stress),
                    join(
                        position,
                        where(
                            covered, "", ". The stress is outside the published range of a line."
                        ),
                    ),
                    NO_ANSWER,
                )
            )
            stresses.append(stress)
            indices.append(index)
        look = Look(colour(place), "none", marker="diamond", marker_size=8)
        series.append(Series(join(soil.name, ", in situ"), stresses, indices, look))
    return series
