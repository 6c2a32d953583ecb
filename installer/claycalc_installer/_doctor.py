"""Examine the installation that Excel uses, whichever Python is asking, and say what to do."""

import sys
import textwrap
from collections.abc import Iterable
from pathlib import Path

from claycalc._log import log_path
from claycalc_installer import _windows
from claycalc_installer._checks import Finding, Status, check_addin, check_python
from claycalc_installer._obstacles import obstacles
from claycalc_installer._places import Places

WITHOUT_WINDOWS = """\
The add-in, with its CLAY_ functions and ribbon, needs Excel for Windows. These work here:
  Templates         claycalc new ncl soils.xlsx; fill it in; claycalc build soils.xlsx -o out.xlsx
  LAMBDAs           claycalc new library library.xlsx: formulas as functions, with no add-in
  The command line  claycalc --help; and in Python, import claycalc"""

_SYMPTOMS = {
    "Excel has no Clay tab": (
        "Close every Excel window and start it from the Start menu. If the tab is still missing, "
        "browse to the add-in under File > Options > Add-ins > Manage: Excel Add-ins."
    ),
    "A colleague sees #NAME?, or uses a Mac": (
        "CLAY_ functions need Python and the add-in on each Windows PC. Send the templates' "
        "results, which are ordinary formulas, or use the LAMBDAs of `claycalc new library FILE`."
    ),
    "Formulas show the path of claycalc.xlam on another PC": "Press Repair links on the Clay tab.",
    "Many cells are slow": (
        "Each formula is one call to Python. Give one formula whole columns rather than filling "
        "it down, or use the LAMBDAs."
    ),
    "A cell shows #NUM!, #VALUE! or #N/A": (
        "These are real errors, which IFERROR catches: an impossible, unreadable or blank input. "
        "CLAY_CHECK says which."
    ),
    '"Could not activate Python COM server"': (
        "Mend what failed above, end any EXCEL.EXE left in Task Manager, and read the log. "
        "Office from the Microsoft Store is a known cause: install it from office.com instead."
    ),
    '"Could not create Python process", "Access is denied" or a Defender alert': (
        "Defender or AppLocker stops Excel from starting programs. The add-in needs no cmd.exe, "
        "so ask IT to allow only the add-in and the interpreter named above."
    ),
    "A workbook is on OneDrive or SharePoint": (
        "The add-in needs no OneDrive setting. For the command line, and for the case of a "
        "settlement plate, give the whole path of the synced file, not its https address."
    ),
}


def show_findings(findings: Iterable[Finding]) -> None:
    for status, subject, detail, remedy in findings:
        print(f"{status.value:<8}{subject:<13}{detail}")
        if remedy:
            print(f"{'':<8}{'Remedy':<13}{remedy}")


def _show_symptoms() -> None:
    print("Other things that you may meet")
    for symptom, remedy in _SYMPTOMS.items():
        print(f"  {symptom}")
        print(textwrap.indent(textwrap.fill(remedy, 90), " " * 6))


def doctor() -> bool:
    """Print the findings and remedies. True if nothing failed."""
    if _windows.is_windows():
        places = Places.of_this_user()
        findings = [*check_addin(places.addin), *obstacles(places)]
        closing = "To try the add-in itself, press Self-test on Excel's Clay tab."
    else:
        remedy = "Run `pip install --force-reinstall .` in the claycalc folder."
        findings, _ = check_python(Path(sys.executable), remedy)
        closing = f"The add-in and the xlwings DLL were not checked.\n{WITHOUT_WINDOWS}"
    show_findings(findings)
    print(f"\n{closing}\n")
    _show_symptoms()
    print(f"\nUnexpected errors are logged in {log_path()}")
    statuses = [finding.status for finding in findings]
    failures, warnings = statuses.count(Status.FAILED), statuses.count(Status.WARNING)
    print(f"Checks failed: {failures}. Warnings: {warnings}.")
    return not failures
