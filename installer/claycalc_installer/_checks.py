"""Checks of a Python and of an add-in. The installer and the doctor make the same ones."""

import json
import subprocess
from collections.abc import Iterator
from enum import Enum
from pathlib import Path
from typing import NamedTuple

from claycalc._errors import InputError
from claycalc_addin._settings import Settings, read_settings
from claycalc_installer import _probe
from claycalc_installer._python import last_line, run

_PATIENCE_SECONDS = 300
_REINSTALL = "Close Excel and run claycalc-setup.exe or install.cmd again."
_RESTORE = f"{_REINSTALL} If the file vanishes again, ask IT whether the virus scanner took it."


class Status(Enum):
    OK = "ok"
    WARNING = "warning"
    FAILED = "FAILED"


class Finding(NamedTuple):
    status: Status
    subject: str
    detail: str
    remedy: str = ""


def check_addin(addin: Path) -> Iterator[Finding]:
    """The add-in, its settings, and all that they point to."""
    if not addin.exists():
        yield Finding(Status.FAILED, "Add-in", f"{addin} is missing", _RESTORE)
        return
    try:
        settings = read_settings(addin)
    except InputError:
        yield Finding(Status.FAILED, "Add-in", f"{addin} is damaged or unreadable", _REINSTALL)
        return
    yield Finding(Status.OK, "Add-in", str(addin))
    findings, versions = check_python(Path(settings.interpreter), _REINSTALL)
    yield from findings
    yield from _check_settings(settings, versions)
    yield _check_dlls(settings)


def check_python(python: Path, remedy: str) -> tuple[list[Finding], dict[str, str]]:
    """The interpreter and its packages, and the versions of those that were found."""
    try:
        report = _report(python)
    except InputError as error:
        return [Finding(Status.FAILED, "Interpreter", str(error), remedy)], {}
    versions = report["versions"]
    if faults := report["faults"] or _version_conflicts(python):
        packages = Finding(Status.FAILED, "Packages", "; ".join(faults), remedy)
    else:
        packages = Finding(Status.OK, "Packages", ", ".join(map(" ".join, versions.items())))
    interpreter = Finding(Status.OK, "Interpreter", f"Python {report['python']}, {python}")
    return [interpreter, packages], versions


def _report(python: Path) -> _probe.Report:
    try:
        output = run(python, _probe.__file__, timeout=_PATIENCE_SECONDS).stdout
    except subprocess.TimeoutExpired as error:
        raise InputError(f"{python} gave no answer in {_PATIENCE_SECONDS} s") from error
    except OSError as error:
        raise InputError(f"{python} does not start ({error.strerror})") from error
    try:
        report: _probe.Report = json.loads(last_line(output))
    except ValueError as error:
        # So it goes when the Python that the environment was made from has been removed.
        raise InputError(f"{python} does not run ({last_line(output)})") from error
    return report


def _version_conflicts(python: Path) -> list[str]:
    lines = run(python, "-m", "pip", "check").stdout.splitlines()
    return [line.rstrip(".") for line in lines if line.startswith("claycalc ")]


def _check_settings(settings: Settings, versions: dict[str, str]) -> Iterator[Finding]:
    built_for = {"claycalc": settings.claycalc_version, "xlwings": settings.xlwings_version}
    if not built_for.keys() <= versions.keys():
        return
    wanted = " and ".join(map(" ".join, built_for.items()))
    others = [f"{name} {versions[name]}" for name in built_for if versions[name] != built_for[name]]
    if others:
        detail = f"built for {wanted}, but its Python has {' and '.join(others)}"
        yield Finding(Status.FAILED, "Settings", detail, _REINSTALL)
    else:
        yield Finding(Status.OK, "Settings", f"built for {wanted}")


def _check_dlls(settings: Settings) -> Finding:
    """The add-in loads the one that suits Excel, from the interpreter's folder or the one above."""
    folder = Path(settings.interpreter).parent
    names = [f"xlwings{bits}-{settings.xlwings_version}.dll" for bits in (32, 64)]
    present = {
        path.name for place in (folder, folder.parent) for path in place.glob("xlwings*.dll")
    }
    if missing := [name for name in names if name not in present]:
        detail = f"{folder.parent} lacks {' and '.join(missing)}"
        if others := sorted(present.difference(names)):
            detail += f"; it has {' and '.join(others)}"
        return Finding(Status.FAILED, "xlwings DLL", detail, _RESTORE)
    return Finding(Status.OK, "xlwings DLL", ", ".join(names))
