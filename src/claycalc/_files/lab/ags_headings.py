"""Which AGS heading gives each quantity, and the reading of a specimen's facts by that list."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from claycalc._files.lab.ags_rows import ASSUMED, AgsRow
from claycalc._files.lab.ags_samples import KEYS, first_value
from claycalc._files.lab.choices import Overrides, ReadingLog
from claycalc._files.lab.roles import FACT_UNITS

Headings = Mapping[str, Sequence[str]]  # quantity -> headings, the best first


def _headings(**quantities: str) -> Headings:
    return {quantity: headings.split() for quantity, headings in quantities.items()}


# CLSS is AGS3's one group for them all.
INDEX_HEADINGS = _headings(
    liquid_limit="LLPL_LL CLSS_LL",
    plastic_limit="LLPL_PL CLSS_PL",
    plasticity_index="LLPL_PI CLSS_PI",
    water_content="LNMC_MC CLSS_NMC LLPL_WC LDEN_MC",
    specific_gravity="LPDN_PDEN CLSS_PD",
    bulk_density="LDEN_BDEN CLSS_BDEN",
)


def _of_specimen(group: str) -> Headings:
    own = _headings(
        initial_void_ratio=f"{group}_IVR",
        water_content=f"{group}_MCI",
        specific_gravity=f"{group}_PDEN",
        bulk_density=f"{group}_BDEN",
        dry_density=f"{group}_DDEN",
        saturation=f"{group}_SATR",
        # The dictionary has these four for ESCG alone. Laboratories add them to CONG.
        in_situ_stress=f"{group}_ISVS",
        preconsolidation=f"{group}_PCP {group}_PRCP",
        cc=f"{group}_CC {group}_COM",
        cs=f"{group}_CS {group}_RCOM",
    )
    return {
        key: [*own.get(key, ()), *INDEX_HEADINGS.get(key, ())] for key in {**own, **INDEX_HEADINGS}
    }


# By the groups of a test's general row and of its increments
TEST_HEADINGS = {
    ("CONG", "CONS"): {
        **_of_specimen("CONG"),
        **_headings(
            increment="CONS_INCN",
            stress="CONS_INCF",
            start_void_ratio="CONS_IVR",
            void_ratio="CONS_INCE",
            cv="CONS_INCV CONS_CVLG CONS_CVRT",
            mv="CONS_INMV",
            c_alpha_strain="CONS_INSC",
        ),
    },
    ("ESCG", "ESCT"): {
        **_of_specimen("ESCG"),
        **_headings(
            increment="ESCT_INCN",
            stress="ESCT_INCF",
            start_void_ratio="ESCT_VR0",
            void_ratio="ESCT_VRE",
            cv="ESCT_INCV",
            mv="ESCT_INMV",
            c_alpha_strain="ESCT_INSC",
        ),
    },
}
# AGS gives Gs as a particle density.
_UNITS = FACT_UNITS | {"plasticity_index": "%", "saturation": "%", "specific_gravity": "Mg/m³"}


@dataclass
class AgsReading:
    """The reading of one specimen: the headings in force, and those that have been used."""

    headings: Headings
    overrides: Overrides = field(default_factory=Overrides)
    log: ReadingLog = field(default_factory=ReadingLog)
    used: set[str] = field(default_factory=set)

    def heading(self, quantity: str) -> str:
        """The first heading of a quantity; empty if the user wants none."""
        return next(iter(self.headings[quantity]), "")

    def note(self, quantity: str, *headings: str) -> None:
        """Record that a column of the increments gave a quantity."""
        self.used.update(headings)
        self.log.places[quantity] = " and ".join(headings)

    def fact(self, quantity: str, rows: Sequence[AgsRow]) -> float | None:
        """The value under the best heading. A measured value comes before an assumed one (#)."""
        best = None
        for heading in self.headings[quantity]:
            if found := first_value(rows, heading, _UNITS.get(quantity, "-"), self.log.warnings):
                measured = not ASSUMED.search(found[1].text(heading))
                if measured or best is None:
                    best = heading, *found
                if measured:
                    break
        if best is None:
            return None
        heading, value, row = best
        self.used.add(heading)
        self.log.places[quantity] = row.place(heading)
        return value

    def unused(self, rows: Iterable[AgsRow]) -> tuple[str, ...]:
        """The headings that hold a number and gave nothing."""
        numbers = (h for row in rows for h, value in row.values.items() if isinstance(value, float))
        return tuple(h for h in dict.fromkeys(numbers) if h and h not in {*self.used, *KEYS})


def overruled(headings: Headings, overrides: Overrides, rows: Iterable[AgsRow]) -> Headings:
    """The headings with the user's choices. `rows` show which headings the groups have."""
    present = sorted({heading for row in rows for heading in row.values if heading})
    chosen = overrides.choose([heading] for heading in present)
    result = {key: () if overrides.is_none(key) else own for key, own in headings.items()}
    for position, quantity in chosen.items():
        if quantity in headings:
            overrides.mark_found(quantity)
            result[quantity] = [present[position]]
    return result
