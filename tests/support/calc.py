"""A real LibreOffice with the extension installed, in a profile of its own."""

import contextlib
import json
import os
import re
import secrets
import signal
import subprocess
import sys
import threading
from pathlib import Path

UNO_PYTHON = "/usr/bin/python3"
PATIENCE = 120  # seconds for one request


def is_installed():
    """Whether there is a LibreOffice from version 25 on, with its bridge to Python."""
    try:
        subprocess.run([UNO_PYTHON, "-c", "import uno"], check=True, capture_output=True)
        version = subprocess.check_output(["soffice", "--version"], text=True)
    except (OSError, subprocess.CalledProcessError):
        return False
    return int(re.search(r"\d+", version)[0]) >= 25


class Calc:
    """Its methods are the functions of calc_driver.py."""

    def __init__(self, office, driver):
        self.office, self._driver = office, driver

    def __getattr__(self, name):
        def ask(*arguments):
            watch = threading.Timer(PATIENCE, self._driver.kill)
            watch.start()
            print(json.dumps([name, *arguments], default=str), file=self._driver.stdin, flush=True)
            line = self._driver.stdout.readline()
            watch.cancel()
            result, failure = json.loads(line)
            assert failure is None, failure
            return result

        return ask


@contextlib.contextmanager
def running_calc(folder):
    """Install as a user does, and start. Root's shared extensions are kept in `folder` too."""
    (folder / "shared").mkdir()
    environment = os.environ | {
        "UserInstallation": (folder / "profile").as_uri(),
        "UNO_SHARED_PACKAGES_CACHE": (folder / "shared").as_uri(),
        "LOCALAPPDATA": str(folder),
    }
    install = [sys.executable, "-m", "claycalc", "libreoffice", "--install"]
    subprocess.run(install, env=environment, check=True, timeout=PATIENCE)
    # LibreOffice looks for its Python's library beside the first python3 on the PATH.
    environment["PATH"] = os.pathsep.join([str(Path(UNO_PYTHON).parent), *os.get_exec_path()])
    pipe = f"claycalc{secrets.token_hex(6)}"
    start = ["soffice", "--headless", "--norestore", f"--accept=pipe,name={pipe};urp;"]
    drive = [UNO_PYTHON, "-P", Path(__file__).with_name("calc_driver.py"), pipe]
    with (
        subprocess.Popen(start, env=environment, cwd=folder, start_new_session=True) as office,
        subprocess.Popen(drive, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as driver,
    ):
        try:
            yield Calc(office, driver)
        finally:
            os.killpg(office.pid, signal.SIGKILL)
            driver.kill()
