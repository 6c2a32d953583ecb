"""Remove what the installer put on the PC, and nothing else. A file in use cannot be deleted."""

import os
import shutil
import subprocess
import sys
from contextlib import suppress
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


def uninstall(keep: Path | None = None) -> None:
    """`keep` is an environment that the caller will delete."""
    if not _windows.is_windows():
        print("Nothing to remove: `claycalc install` changes nothing except on Windows.")
        return
    places = Places.of_this_user()
    try:
        with places.reserved():
            installed = _remove(places, keep)
    except OSError as error:
        raise InputError(
            f"{error.filename} cannot be removed ({error.strerror}): restart the PC and try again."
        ) from error
    with suppress(OSError):
        places.home.rmdir()
    print("claycalc is removed." if installed else "Nothing to remove: claycalc is not installed.")


def _remove(places: Places, keep: Path | None) -> bool:
    """The add-in goes first, so that Excel is never left with one that cannot work."""
    addin, command = places.addin_is_ours(), places.command_is_ours()
    installed = addin or command or bool(places.environments())
    if addin:
        require_excel_closed(places.addin)
        places.addin.unlink()
    elif places.addin.exists():
        print(f"Left {places.addin}, which the installer did not put there.")
    if command:
        remove_command(places)
    _windows.list_as_app({})
    for log in places.home.glob("*.log"):
        log.unlink()
    if in_use := clear_environments(places, keep):
        raise InputError(f"{in_use[0]} is still in use: restart the PC, and delete that folder.")
    return installed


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
