"""Remove what the installer put on the PC, and nothing else."""

from contextlib import suppress
from pathlib import Path

from claycalc._errors import InputError
from claycalc_installer import _windows
from claycalc_installer._places import Places
from claycalc_installer._removal import clear_environments, remove_command, require_excel_closed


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
