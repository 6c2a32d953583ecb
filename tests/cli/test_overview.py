"""`--help` and `--version` are answered without loading the commands."""

import subprocess
import sys

import pytest

import claycalc
from claycalc._cli import main
from claycalc._cli.application import application


def test_the_help_lists_every_command_once(capsys):
    assert main([]) == 0
    lines = capsys.readouterr().out.splitlines()
    listed = [line.split()[0] for line in lines if line.startswith("  ") and line[2] != " "]
    commands = [each.name for each in application().registered_commands]
    assert sorted(listed) == sorted(commands), "Add it to OVERVIEW, in claycalc/_cli/__init__.py."


@pytest.mark.parametrize(("flag", "words"), [("--version", claycalc.__version__), ("-h", "demo")])
def test_they_load_no_library(flag, words):
    program = (
        f"import sys; from claycalc._cli import main; main(['{flag}']); "
        "sys.exit(len({'numpy', 'typer', 'rich', 'importlib.metadata'} & set(sys.modules)))"
    )
    assert words in subprocess.check_output([sys.executable, "-c", program], text=True)


@pytest.mark.parametrize("command", ["ground", "libreoffice"])
def test_a_flag_is_shown_without_a_value(command, capsys):
    assert main([command, "--help"]) == 0
    shown = capsys.readouterr().out
    assert "Show this message" in shown
    assert "bool" not in shown.lower()
