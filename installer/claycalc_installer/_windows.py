"""All that is asked of Windows itself: the registry, the running programs and a lock."""

import itertools
import os
import subprocess
import sys
from contextlib import suppress

USER, MACHINE = "HKEY_CURRENT_USER", "HKEY_LOCAL_MACHINE"
_OUR_APP = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\claycalc"


def is_windows() -> bool:
    return sys.platform == "win32"


def registry_values(hive: str, key: str) -> dict[str, object]:
    """The values of a key by lower-case name; none if it is absent or we may not read it."""
    values: dict[str, object] = {}
    if sys.platform == "win32":
        import winreg

        # EnumValue marks the end of the list with an OSError too.
        with suppress(OSError), winreg.OpenKey(getattr(winreg, hive), key) as opened:
            for index in itertools.count():
                name, value, _ = winreg.EnumValue(opened, index)
                values[name.lower()] = value
    return values


def list_as_app(values: dict[str, str | int]) -> None:
    """Set our entry in this user's list of apps. With no values, take it off the list."""
    if sys.platform == "win32":
        import winreg

        with suppress(FileNotFoundError):
            winreg.DeleteKey(winreg.HKEY_CURRENT_USER, _OUR_APP)
        for name, value in values.items():
            with winreg.CreateKey(winreg.HKEY_CURRENT_USER, _OUR_APP) as key:
                if isinstance(value, str):
                    winreg.SetValueEx(key, name, 0, winreg.REG_SZ, value)
                else:
                    winreg.SetValueEx(key, name, 0, winreg.REG_DWORD, value)


def excel_is_running() -> bool:
    """Whether this user has Excel open. False if the PC will not say."""
    filters = ["/FI", "IMAGENAME eq EXCEL.EXE", "/FI", f"USERNAME eq {os.environ.get('USERNAME')}"]
    try:
        listed = subprocess.run(
            ["tasklist", *filters, "/FO", "CSV", "/NH"], capture_output=True, timeout=30
        )
    except (OSError, subprocess.TimeoutExpired):
        return False
    # The line that says "none" is in the user's language; a program's name is not.
    return b'"EXCEL.EXE"' in listed.stdout.upper()


def lock(descriptor: int) -> bool:
    """Take a lock that ends with the process, however that ends. False if another holds it."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        return False
    return True
