"""The sheet of one load step: cv by each method, with its construction."""

from claycalc._catalogue import sources, unchecked
from claycalc._formulas.coefficients import cv_casagrande, cv_pandian_1992, cv_taylor
from claycalc._jobs.oedometer import drawing
from claycalc._jobs.oedometer.pages import (
    DETAIL_WIDTHS,
    TIME_METHODS,
    Findings,
    Pages,
    write_how_read,
    write_points,
    write_warnings,
)
from claycalc._messages import Message
from claycalc._oedometer.results import Secondary, StepResult, Undetermined

_FORMULAS = {
    "taylor": (cv_taylor, sources.TAYLOR_ROOT_TIME),
    "casagrande": (cv_casagrande, sources.CASAGRANDE_LOG_TIME),
    "pandian": (cv_pandian_1992, sources.PANDIAN_1992),
}


def write_step(pages: Pages, number: int, result: StepResult) -> None:
    """Add the sheet."""
    step = result.step
    page = pages.start(f"S{number} {step.name}", f"Load step {step.name}", DETAIL_WIDTHS)
    findings = Findings(page, f"Results from {len(step.minutes):,} readings")
    path = None
    if step.drainage_path_mm is not None:
        path = findings.add("Drainage path d (mm)", step.drainage_path_mm, "As given")
    drawn = []
    for method, fit in result.fits.items():
        name, (formula, source) = TIME_METHODS[method], _FORMULAS[method]
        if isinstance(fit, Undetermined):
            findings.add(f"{name}: cv (m²/yr)", fit)
            continue
        time = f"t{100 * fit.degree:g}"
        ends = Message(
            "d0 = {:.3f mm} and d100 = {:.3f mm}, from the first reading", fit.d0, fit.d100
        )
        minutes = findings.add(f"{name}: {time} (min)", fit.minutes, ends)
        cv = None if path is None else unchecked(formula)(minutes, path)
        findings.add(f"{name}: cv (m²/yr)", fit.cv, f"{source.label}: Tv·d²/{time}", cv)
        drawn.append((name, f"{name}: {time} = {fit.minutes:.3g} min", fit.construction))
    _add_secondary(findings, result.secondary)
    write_warnings(page, result.warnings)
    write_how_read(page, step)
    charts = [drawing.construction_chart(title, construction) for _, title, construction in drawn]
    pages.in_pairs(page, charts, height=310)
    write_points(page, [(name, construction) for name, _, construction in drawn])


def _add_secondary(findings: Findings, secondary: Secondary | Undetermined) -> None:
    if isinstance(secondary, Undetermined):
        findings.add("Secondary compression", secondary)
        return
    span = "Least squares from {:.4g} to {:.4g} min".format(*secondary.minutes_range)
    findings.add("Secondary (mm per cycle)", secondary.mm_per_cycle, span, count=2)
    findings.add("Cαε", secondary.strain_per_cycle, "Strain per log cycle of time", count=2)
    findings.add("Cα", secondary.c_alpha, "Δe per log cycle of time", count=2)
