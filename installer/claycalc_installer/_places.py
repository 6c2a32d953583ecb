"""Where an installation lives, and how its parts are told from other people's files."""

import itertools
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from claycalc._errors import InputError
from claycalc._log import log_path
from claycalc_addin._settings import read_settings
from claycalc_installer import _windows

ADDIN_NAME = "claycalc.xlam"
# In an environment that the setup program has unpacked:
UNINSTALLER, LAUNCHER = "uninstall.exe", "launcher.bin"
UNUSED = "unused"  # while this is there, the setup program may delete the folder
_OUR_FOLDER = re.compile(r"env-\d+")


@dataclass(frozen=True)
class Places:
    """`home` holds the environments. The add-in names the one that is in use."""

    home: Path
    addin: Path
    command: Path

    @classmethod
    def of_this_user(cls) -> "Places":
        local, roaming = _folder("LOCALAPPDATA"), _folder("APPDATA")
        return cls(
            home=log_path().parent,
            addin=roaming / "Microsoft" / "Excel" / "XLSTART" / ADDIN_NAME,
            # Windows puts this folder on each user's PATH, which we therefore need not edit.
            command=local / "Microsoft" / "WindowsApps" / "claycalc.exe",
        )

    @property
    def install_log(self) -> Path:
        return self.home / "install.log"

    def environments(self) -> list[Path]:
        found = self.home.iterdir() if self.home.is_dir() else ()
        return sorted(path for path in found if _OUR_FOLDER.fullmatch(path.name) and path.is_dir())

    def new_environment(self) -> Path:
        """An empty folder. An environment cannot be moved, so it is built where it will stay."""
        folders = (self.home / f"env-{number}" for number in itertools.count(1))
        folder = next(folder for folder in folders if not folder.exists())
        folder.mkdir()
        return folder

    def addin_is_ours(self) -> bool:
        """Whether the installer put the add-in there, rather than the user."""
        try:
            interpreter = Path(read_settings(self.addin).interpreter)
        except InputError:
            used = [each for each in self.environments() if not (each / UNUSED).exists()]
            # One that was damaged, or saved again by Excel, no longer says whose it is.
            return self.addin.is_file() and bool(used)
        # The folder alone is resolved, as the interpreter itself may be a link.
        return interpreter.parent.resolve().is_relative_to(self.home.resolve())

    def command_is_ours(self) -> bool:
        """The program holds the path of its environment."""
        try:
            return os.fsencode(Path(self.home.name, "env-")) in self.command.read_bytes()
        except OSError:
            return False

    @contextmanager
    def reserved(self) -> Iterator[None]:
        """Keep out a second installer, which would clear away this one's work as left over."""
        self.home.mkdir(parents=True, exist_ok=True)
        path = self.home / "install.lock"
        with path.open("a") as lock:
            if not _windows.lock(lock.fileno()):
                raise InputError("Another claycalc installer is running: let it finish first.")
            try:
                yield
            finally:
                lock.close()
                with suppress(OSError):
                    path.unlink()


def _folder(variable: str) -> Path:
    if not os.environ.get(variable):
        raise InputError(f"Windows has not set %{variable}%: sign out and in again.")
    return Path(os.environ[variable])
