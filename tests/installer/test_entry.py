"""The ways in: the scripts, the commands, the choice of Python and the source."""

import importlib.metadata
import json
import os
import re
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from claycalc import InputError
from claycalc._cli import main
from claycalc_installer import _python, _windows
from claycalc_installer._environment import requirement

INSTALLER = Path(__file__).parents[2] / "installer"


def bootstrap(action):
    """Without site-packages, as on a PC that has only Python."""
    command = [sys.executable, "-I", "-S", "-B", INSTALLER / "bootstrap.py", action]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("action", "status", "words"),
    [("install", 0, "LAMBDAs"), ("uninstall", 0, "Nothing to remove"), ("/?", 1, "not known")],
)
def test_the_installer_needs_the_standard_library_alone(action, status, words):
    done = bootstrap(action)
    assert (done.returncode, done.stderr) == (status, "")
    assert words in done.stdout


def test_the_script_is_told_of_an_unsuitable_python_by_the_status():
    done = bootstrap("suitable")
    assert (done.returncode, done.stderr) == (1, "")


def test_without_windows_install_says_what_works_and_writes_nothing(tmp_path, monkeypatch, capsys):
    for variable in ("HOME", "LOCALAPPDATA", "APPDATA"):
        monkeypatch.setenv(variable, str(tmp_path))
    assert main(["install"]) == 0
    printed = capsys.readouterr().out
    assert all(words in printed for words in ("Templates", "LAMBDAs", "command line"))
    assert not any(tmp_path.iterdir())


def test_the_commands_install_examine_and_remove(quick_pc):
    assert main(["doctor"]) == 1
    assert main(["install", str(quick_pc.source)]) == 0
    assert quick_pc.places.addin.exists()
    assert main(["uninstall"]) == 0
    assert not quick_pc.places.addin.exists()


@pytest.mark.parametrize("script", sorted(INSTALLER.glob("*.cmd")), ids=lambda path: path.name)
def test_scripts_are_safe_for_cmd(script):
    # cmd reads the console's code page, and misses labels when lines end in LF alone.
    text = script.read_bytes().decode("ascii")
    assert text.count("\n") == text.count("\r\n")
    unquoted = re.sub(r'".*?"', "", text)
    assert not re.findall(r"%~dp0|%(?:BOOTSTRAP|LOCALAPPDATA|ProgramFiles)%", unquoted)
    assert set(re.findall(r"(?:goto |call :)(\w+)", text)) == set(re.findall(r"(?m)^:(\w+)", text))


def test_the_script_looks_for_the_versions_that_are_accepted():
    text = (INSTALLER / "install.cmd").read_text()
    versions = " ".join(_python.VERSIONS)
    assert f"({versions})" in text
    assert f"({versions.replace('.', '')})" in text
    assert f"Python {_python.VERSIONS[-1]} to {_python.VERSIONS[0]}" in text


@pytest.mark.parametrize(
    ("version", "build", "folder", "words"),
    [
        ("3.13", "win-amd64", r"C:\Program Files\Python313", None),
        ("3.14", "win-amd64", r"C:\Users\a\AppData\Local\Python\pythoncore-3.14-64", None),
        ("3.10", "win-amd64", r"C:\Python310", "3.11 to 3.14"),
        ("3.15", "win-amd64", r"C:\Python315", "3.11 to 3.14"),
        ("3.13", "win32", r"C:\Python313-32", "64-bit"),
        ("3.13", "win-arm64", r"C:\Python313-arm64", "64-bit"),
        ("3.13", "win-amd64", r"C:\Program Files\WindowsApps\Python.3.13_x64", "Store"),
    ],
)
def test_which_pythons_will_do(monkeypatch, version, build, folder, words):
    sysconfig.get_config_vars()
    monkeypatch.setattr(sysconfig, "get_python_version", lambda: version)
    monkeypatch.setattr(sysconfig, "get_platform", lambda: build)
    monkeypatch.setattr(sys, "base_prefix", folder)
    assert words in _python.objection() if words else _python.objection() is None


@pytest.mark.parametrize(
    ("listing", "running"),
    [
        ('"EXCEL.EXE","9184","Console","1","182.404 K"', True),
        ("INFORMATION: Es werden keine Aufgaben mit den angegebenen Kriterien ausgeführt.", False),
        (None, False),
    ],
)
def test_the_task_list_is_read_in_any_language(tmp_path, monkeypatch, listing, running):
    if listing:
        (tmp_path / "tasklist").write_text(f"#!/bin/sh\necho '{listing}'\n", encoding="cp850")
        (tmp_path / "tasklist").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert _windows.excel_is_running() is running


def came_from(monkeypatch, folder, origin):
    if origin:
        (folder / "direct_url.json").write_text(json.dumps(origin))
    found = importlib.metadata.PathDistribution(folder)
    monkeypatch.setattr(importlib.metadata, "distribution", lambda name: found)


def test_a_folder_named_claycalc_is_never_taken_for_a_name_on_an_index(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match="no claycalc to install at claycalc"):
        requirement(Path("claycalc"))
    Path("claycalc").mkdir()
    Path("claycalc/pyproject.toml").touch()
    assert requirement(Path("claycalc")) == f"claycalc @ {tmp_path.as_uri()}/claycalc"


def test_by_default_the_source_is_where_this_copy_came_from(tmp_path, monkeypatch):
    wheel = tmp_path / "R&D é" / "claycalc-1.0.0-py3-none-any.whl"
    came_from(monkeypatch, tmp_path, {"url": wheel.as_uri(), "archive_info": {}})
    with pytest.raises(InputError, match=re.escape(os.fspath(wheel))):
        requirement(None)
    wheel.parent.mkdir()
    wheel.touch()
    assert requirement(None) == f"claycalc @ {wheel.as_uri()}"
    repository = {"vcs": "git", "requested_revision": "stable", "commit_id": "abc"}
    came_from(monkeypatch, tmp_path, {"url": "file:///repo", "vcs_info": repository})
    # pip 23 refuses "claycalc @" before a git address that has no host.
    assert requirement(None) == "git+file:///repo@stable"


def test_a_copy_of_unknown_origin_asks_for_the_source(tmp_path, monkeypatch):
    came_from(monkeypatch, tmp_path, None)
    with pytest.raises(InputError, match="claycalc install SOURCE"):
        requirement(None)
