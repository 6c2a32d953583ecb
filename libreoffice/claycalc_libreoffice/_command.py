"""The command that builds and installs the extension."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Annotated

import typer

from claycalc._errors import InputError

_BY_HAND = "Or write the extension with -o, and add it in LibreOffice under Tools, Extensions."


def libreoffice(
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE.oxt", help="The file to write; by default claycalc.oxt."
        ),
    ] = None,
    install: Annotated[bool, typer.Option("--install", help="Install it in LibreOffice.")] = False,
) -> None:
    """Build the extension for LibreOffice Calc, to run on this Python."""
    from claycalc_libreoffice._builder import build_extension

    if output and output.suffix.lower() != ".oxt":
        raise InputError(f"The output {output} must end in .oxt.")
    with tempfile.TemporaryDirectory() as folder:
        path = output or Path(folder if install else ".", "claycalc.oxt")
        build_extension(path)
        if output or not install:
            typer.echo(f"Wrote {path}")
        if install:
            typer.echo(_install(path.resolve()))


def _install(path: Path) -> str:
    unopkg = _unopkg()
    programs = Path(unopkg).resolve().parent
    if (programs / "soffice.bin").exists() and not (programs / "pythonloader.py").exists():
        raise InputError("LibreOffice has no Python. Install python3-uno or libreoffice-pyuno.")
    # unopkg installs for root only as a shared extension.
    shared = hasattr(os, "geteuid") and os.geteuid() == 0
    command = [unopkg, "add", "--force", *(["--shared"] if shared else []), str(path)]
    done = subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace"
    )
    if done.returncode:
        reason = " ".join(f"{done.stderr} {done.stdout}".split())
        raise InputError(
            f"LibreOffice did not install the extension: {reason} Close LibreOffice and try again."
        )
    return f"Installed for {'all users' if shared else 'this user'}. Restart LibreOffice to use it."


def _unopkg() -> str:
    """LibreOffice's installer of extensions, which is on the PATH only on Linux."""
    places = [
        Path(os.environ.get("PROGRAMFILES", "/"), "LibreOffice", "program"),
        Path("/Applications/LibreOffice.app/Contents/MacOS"),
        *sorted(Path("/opt").glob("libreoffice*/program"), reverse=True),
    ]
    for place in (None, *places):
        if found := shutil.which("unopkg", path=place):
            return found
    raise InputError(f"LibreOffice was not found. Put its program folder on the PATH. {_BY_HAND}")
