"""A road of many sections."""

from claycalc._errors import InputError
from claycalc._scheme import road
from claycalc._scheme.model import Scheme, Section, Stage, Structure
from claycalc._scheme.road import SchemeResult
from claycalc._scheme.sections import SectionResult

__all__ = [
    "Scheme",
    "SchemeResult",
    "Section",
    "SectionResult",
    "Stage",
    "Structure",
    "solve_scheme",
]


def solve_scheme(scheme: Scheme) -> SchemeResult:
    """The fill needed, the treatment, the settlement and the verdict of every section of a road.

    A fault in what all the sections share is an `InputError`. A fault in one section stops no
    other: it is that section's `fault`, and the verdict cannot then be "pass".
    """
    if not isinstance(scheme, Scheme):
        raise InputError("scheme must be a claycalc.Scheme.")
    return road.solve_scheme(scheme)
