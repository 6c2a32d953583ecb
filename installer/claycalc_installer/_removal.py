"""Taking our files away on a system where a file in use cannot be deleted."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from claycalc._errors import InputError
from claycalc_installer import _windows
from claycalc_installer._places import UNINSTALLER, Places

# Its input ends when we do. The pause is for the programs that started us to end as well.
_AFTER_EXIT = """
import contextlib, os, shutil, sys, time
sys.stdin.read()
time.sleep(1)
home, *folders = sys.argv[1:]
for folder in folders:
    shutil.rmtree(folder, ignore_errors=True)
with contextlib.suppress(OSError):
    os.rmdir(home)
"""


def require_excel_closed(addin: Path) -> None:
    """Stop if an add-in is there and may be in use."""
    if not addin.exists():
        return
    close = "Close Excel, end any EXCEL.EXE left in Task Manager, and try again."
    if _windows.excel_is_running():
        raise InputError(f"Excel is open, so nothing was changed. {close}")
    try:
        addin.open("r+b").close()
    except OSError as error:
        raise InputError(
            f"{addin} is in use or read-only, so nothing was changed. {close}"
        ) from error


def remove_command(places: Places) -> None:
    """A running program can be moved but not deleted, so it joins the folders to be cleared."""
    try:
        places.command.unlink()
    except PermissionError:
        places.command.rename(places.new_environment() / places.command.name)


def clear_environments(places: Places, keep: Path | None = None) -> list[Path]:
    """Delete them, now or as soon as this Python ends. Returns those that others are using."""
    kept, running = keep and keep.resolve(), Path(sys.prefix).resolve()
    folders = [folder for folder in places.environments() if folder.resolve() != kept]
    for folder in folders:
        if folder.resolve() != running:
            shutil.rmtree(folder, ignore_errors=True)
    if any(folder.resolve() == running for folder in folders):
        _clear_after_exit(places.home, [folder for folder in folders if folder.exists()])
        return []
    return [folder for folder in folders if folder.exists()]


def _clear_after_exit(home: Path, folders: list[Path]) -> None:
    command = [sys._base_executable, "-I", "-c", _AFTER_EXIT, home, *folders]  # type: ignore[attr-defined]
    if (uninstaller := Path(sys.prefix, UNINSTALLER)).exists():  # there is no other Python
        command = [uninstaller, "/S", "/FILES"]
    # The writing end is left open on purpose: the system closes it when this process ends.
    reading, _ = os.pipe()
    subprocess.Popen(
        command,
        stdin=reading,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        cwd=home.parent,
        creationflags=getattr(subprocess, "DETACHED_PROCESS", 0),
    )
    os.close(reading)
