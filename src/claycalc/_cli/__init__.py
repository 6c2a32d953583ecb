"""The `claycalc` command.

`--version` and `--help` are answered from this file alone. Loading the commands, with Typer, NumPy
and the catalogue behind them, takes many times longer.
"""

import io
import os
import shutil
import sys
import textwrap
from collections.abc import Sequence

from claycalc._version import __version__

PURPOSE = "Compressibility, settlement and consolidation of clay, for a checker to follow."
# Every command, by the job that it serves. Its own help is its function's docstring.
OVERVIEW = {
    "Start here": {
        "demo": "Write every template's worked examples to a folder.",
        "new": "Write a template, with a worked example filled in or blank.",
        "build": "Calculate a filled template, or a table of soils, into a new workbook.",
    },
    "Find the soil's parameters": {
        "oedometer": "Interpret a laboratory's oedometer tests.",
        "compare": "Set side by side every correlation that the inputs allow.",
        "points": "Draw a laboratory's tests on the curves, and fit a line to each.",
    },
    "Start a settlement calculation": {
        "ground": "Fill the settlement template from a borehole of an AGS file.",
        "to-settlement": "Start a settlement workbook from the soils' curves.",
    },
    "Design a road": {
        "scheme": "Fill the scheme template from the boreholes of an AGS file.",
        "section": "Open one section of a scheme as a settlement workbook.",
    },
    "Question a design": {
        "what-if": "Tabulate a result against one or two inputs.",
        "tornado": "Rank the inputs by their effect.",
        "solve": "Find the load, fill, drains or surcharge that meets an aim.",
        "uncertainty": "Give a settlement its likely range.",
    },
    "Follow the work on site": {
        "monitor": "Forecast settlement from the readings of plates.",
    },
    "Look up a function": {
        "list": "List the functions, for worksheets and for Python.",
        "info": "Show a function's equation, units, published range and source.",
    },
    "Set up": {
        "install": "Install or upgrade the Excel add-in, for this Windows user.",
        "doctor": "Check the installation, and give the remedy for what is wrong.",
        "uninstall": "Remove what claycalc install put on this PC.",
        "addin": "Build the Excel add-in, to run on this Python.",
        "libreoffice": "Build the extension for LibreOffice Calc, to run on this Python.",
    },
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. Every failure is one line and a non-zero status."""
    _write_any_letter()
    # pip's claycalc.exe is a zip file on the path. A search for packages would keep it open, and
    # Windows would then let neither install nor uninstall replace it.
    sys.path[:] = [place for place in sys.path if not place.lower().endswith(".exe")]
    arguments = list(sys.argv[1:] if arguments is None else arguments) or ["--help"]
    if arguments[0] in ("--version", "--help", "-h"):
        print(f"claycalc {__version__}" if arguments[0] == "--version" else _overview())
        return 0
    from claycalc._cli.application import run

    return run(arguments)


def _write_any_letter() -> None:
    """Write UTF-8 to a file or a pipe, where Windows' own code page has no σ or ′."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            chosen = stream.isatty() or "PYTHONIOENCODING" in os.environ
            stream.reconfigure(encoding=None if chosen else "utf-8", errors="replace")


def _overview() -> str:
    width = max(shutil.get_terminal_size().columns - 1, 40)
    lines = ["Usage: claycalc COMMAND [ARGUMENTS]", "", textwrap.fill(PURPOSE, width)]
    for job, commands in OVERVIEW.items():
        lines += ["", job]
        lines += [
            textwrap.fill(f"  {name:<15}{summary}", width, subsequent_indent=" " * 17)
            for name, summary in commands.items()
        ]
    more = "claycalc COMMAND --help explains a command, and claycalc --version gives the version."
    return "\n".join([*lines, "", textwrap.fill(more, width)])
