"""Set up a private environment in .venv, and run the demo or the tests in it.

python dev.py demo [-o FOLDER]
python dev.py test [pytest's options]
python dev.py lint
python dev.py installer [FILE.exe]       # on Debian: the setup program for Windows, in dist
python dev.py setup                      # only the environment, with all that the others need
python dev.py windows [-m "not full"]    # on Debian: the installer and add-in, under Wine
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# task: (the extras that it needs, the modules that it runs)
TASKS: dict[str, tuple[list[str], list[list[str]]]] = {
    "setup": (["test", "lint"], []),
    "demo": ([], [["claycalc", "demo"]]),
    "test": (["test"], [["pytest", "-n", "auto", "--dist", "loadfile"]]),
    "installer": ([], [["scripts.setup_program"]]),
    "windows": (["test"], [["pytest", "tests/windows", "-xv", "-rsfE", "--durations=0"]]),
    "lint": (
        ["test", "lint"],
        [["ruff", "check"], ["ruff", "format", "--check"], ["mypy", "--strict"]],
    ),
}


def set_up(extras: list[str]) -> None:
    """Install the project with its extras, unless that is done and nothing has changed."""
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()[:12]
    stamps = [ENVIRONMENT / f"installed-{part}-{digest}" for part in ("claycalc", *extras)]
    if all(stamp.exists() for stamp in stamps):
        return
    print("Setting up .venv; this takes a minute the first time.", flush=True)
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    project = f".[{','.join(extras)}]" if extras else "."
    install = ["pip", "install", "--quiet", "--disable-pip-version-check", "-e", project]
    subprocess.run([PYTHON, "-m", *install], cwd=ROOT, check=True)
    for stamp in stamps:
        stamp.touch()


def main(arguments: list[str]) -> int:
    """Run one task and return its exit status."""
    if sys.version_info < (3, 11):  # noqa: UP036 (this file is what meets an old Python)
        sys.exit("claycalc needs Python 3.11 or later.")
    if not arguments or arguments[0] not in TASKS:
        sys.exit(__doc__)
    extras, commands = TASKS[arguments[0]]
    # The tests run side by side, so each keeps its linear algebra to one core.
    environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ}
    try:
        set_up(extras)
        for command in commands:
            subprocess.run(
                [PYTHON, "-m", *command, *arguments[1:]], cwd=ROOT, env=environment, check=True
            )
    except subprocess.CalledProcessError as failure:
        return failure.returncode
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
