"""What the command does before any of its own work."""

import io
import sys

from claycalc import _cli
from claycalc._cli import application


def test_a_file_gets_every_letter_whatever_the_code_page(monkeypatch):
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    file = io.TextIOWrapper(io.BytesIO(), encoding="cp1252", write_through=True)
    monkeypatch.setattr(sys, "stdout", file)
    assert _cli.main(["info", "ncl_al_badran_2022"]) == 0
    assert "σ" in file.buffer.getvalue().decode("utf-8")


def test_the_launcher_is_not_searched_for_packages(monkeypatch):
    searched = []
    monkeypatch.setattr(sys, "path", [r"C:\WindowsApps\claycalc.EXE", *sys.path])
    monkeypatch.setattr(application, "entry_points", lambda group: searched.extend(sys.path) or ())
    _cli.main(["doctor", "--help"])  # a command that another package adds
    assert searched
    assert not any("claycalc.EXE" in place for place in searched)
