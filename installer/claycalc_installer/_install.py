"""Install or upgrade. The new copy is made beside the old; one rename then switches Excel to it."""

import shutil
import sys
from collections.abc import Callable
from pathlib import Path

from claycalc._errors import InputError
from claycalc._version import __version__
from claycalc_addin._settings import read_settings
from claycalc_installer import _environment, _python, _windows
from claycalc_installer._doctor import WITHOUT_WINDOWS, show_findings
from claycalc_installer._obstacles import obstacles
from claycalc_installer._places import UNINSTALLER, UNUSED, Places
from claycalc_installer._uninstall import clear_environments, remove_command, require_excel_closed


def install(source: Path | None) -> None:
    if not _windows.is_windows():
        print(f"Nothing was installed.\n{WITHOUT_WINDOWS}")
        return
    if Path(sys.prefix, UNINSTALLER).exists():
        raise InputError("To upgrade or repair this copy, run claycalc-setup.exe.")
    if objection := _python.objection():
        raise InputError(f"This Python {objection}: run install.cmd, which looks for another.")
    wanted = _environment.requirement(source)
    _install(None, lambda environment, log: _environment.prepare(environment, wanted, log))


def install_unpacked(environment: Path) -> None:
    """Install the copy that the setup program has put among the environments."""
    _install(environment, _environment.complete)


def _install(unpacked: Path | None, prepare: Callable[[Path, Path], Path]) -> None:
    places = Places.of_this_user()
    if places.addin.exists() and not places.addin_is_ours():
        raise InputError(f"The installer did not put {places.addin} there: move it and try again.")
    require_excel_closed(places.addin)
    try:
        with places.reserved():
            environment = unpacked or places.new_environment()
            _switch_to_new_copy(places, environment, prepare)
            command = _offer_command(places, _python.program(environment, "claycalc"))
            _windows.list_as_app(_app_entry(environment) if unpacked else {})
            # What is still in use will go at the next upgrade.
            clear_environments(places, keep=environment)
    except OSError as error:
        raise InputError(
            f"{error.filename2 or error.filename or places.home} cannot be written "
            f"({error.strerror}): close Excel, check the free disk space and try again."
        ) from error
    print(f"\nInstalled claycalc {read_settings(places.addin).claycalc_version} as {places.addin}")
    print("Start Excel afresh and press Self-test on the Clay tab.")
    print(f"If anything is amiss, type this at a command prompt: {command} doctor")
    show_findings(obstacles(places))


def _switch_to_new_copy(
    places: Places, environment: Path, prepare: Callable[[Path, Path], Path]
) -> None:
    # Excel opens every file in its start-up folder, so the copy waits one folder up.
    waiting = places.addin.parent.with_name(f"{places.addin.name}.new")
    copied = False
    try:
        built = prepare(environment, places.install_log)
        require_excel_closed(places.addin)
        places.addin.parent.mkdir(parents=True, exist_ok=True)
        shutil.move(built, waiting)
        (environment / UNUSED).unlink(missing_ok=True)
        copied = True
        waiting.replace(places.addin)
    except BaseException:
        # Ctrl+C may come just after the rename, when the new copy is already the one in use.
        if not copied or waiting.exists():
            if environment == Path(sys.prefix):
                (environment / UNUSED).touch()
            else:
                shutil.rmtree(environment, ignore_errors=True)
            print("The installation did not finish. Any earlier one is as it was.")
            if waiting.exists():
                waiting.unlink()
        raise


def _app_entry(environment: Path) -> dict[str, str | int]:
    size = sum(path.stat().st_size for path in environment.rglob("*"))
    return {
        "DisplayName": "claycalc",
        "DisplayVersion": __version__,
        "InstallLocation": str(environment),
        "UninstallString": f'"{environment / UNINSTALLER}"',
        "QuietUninstallString": f'"{environment / UNINSTALLER}" /S',
        "EstimatedSize": size // 1024,
        "NoModify": 1,
        "NoRepair": 1,
    }


def _offer_command(places: Places, program: Path) -> str:
    """Put `claycalc` on the PATH if we may, and return what the user must type."""
    try:
        if places.command_is_ours():
            remove_command(places)
        with places.command.open("xb") as copy:
            copy.write(program.read_bytes())
        shutil.copymode(program, places.command)
    except OSError:
        return f'"{program}"'
    return "claycalc"
