import errno
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from claycalc import InputError
from claycalc_addin._settings import read_settings
from claycalc_installer import _environment, _python
from claycalc_installer._install import install


def environment_in_use(pc):
    return Path(read_settings(pc.places.addin).interpreter).parent.parent


def raising(error):
    def fail(*arguments, **options):
        raise error

    return fail


@pytest.fixture
def installed(quick_pc):
    install(quick_pc.source)
    return quick_pc


@pytest.fixture
def offline(pc, monkeypatch):
    """Every step is real but the download. `pc.after_pip` may spoil what it installed."""
    pc.after_pip = lambda environment: None

    def run(python, *arguments):
        if arguments[1] == "venv":
            pc.make_environment(arguments[2])
        elif arguments[1] == "pip":
            pc.after_pip(python.parent.parent)
        else:
            return _python.run(python, *arguments)
        return subprocess.CompletedProcess(arguments, 0, "")

    monkeypatch.setattr(_environment, "run", run)
    return pc


def put_earlier_install(pc):
    earlier = pc.places.home / "env-1"
    pc.make_environment(earlier)
    pc.write_addin(pc.places.addin, _python.program(earlier, "python"))
    shutil.copy(_python.program(earlier, "claycalc"), pc.places.command)
    return pc.files()


@pytest.mark.slow
def test_first_install_builds_a_real_addin_for_its_own_environment(offline, capsys):
    def add_pywin32(environment):
        (next(environment.rglob("site-packages")) / "win32com").mkdir()

    offline.after_pip = add_pywin32
    install(offline.source)
    roaming, local = offline.profile / "AppData/Roaming", offline.profile / "AppData/Local"
    addin = roaming / "Microsoft/Excel/XLSTART/claycalc.xlam"
    assert [path for path in roaming.rglob("*") if path.is_file()] == [addin]
    assert "xl/vbaProject.bin" in zipfile.ZipFile(addin).namelist()
    assert environment_in_use(offline) == local / "claycalc/env-1"
    assert list(environment_in_use(offline).rglob("site-packages/win32com/gen_py"))
    assert "Self-test" in capsys.readouterr().out


def test_upgrade_switches_addin_and_command_and_drops_the_old_environment(installed):
    for expected in ("env-2", "env-1"):
        install(installed.source)
        environment = installed.places.home / expected
        assert installed.places.environments() == [environment] == [environment_in_use(installed)]
        assert os.fsencode(environment) in installed.places.command.read_bytes()


def test_what_a_killed_installer_left_goes_at_the_next_upgrade(installed):
    (installed.places.home / "env-2" / "half").mkdir(parents=True)
    (installed.places.home / "install.lock").touch()
    install(installed.source)
    assert sorted(path.name for path in installed.places.home.iterdir()) == ["env-3", "install.log"]


def test_a_python_that_cannot_make_an_environment_changes_nothing(pc, monkeypatch):
    before = put_earlier_install(pc)
    monkeypatch.setattr(sys, "executable", str(pc.profile / "removed" / "python.exe"))
    with pytest.raises(InputError, match=r"Making a private environment failed.*ask IT"):
        install(pc.source)
    assert pc.files() == before


@pytest.mark.slow
def test_a_failure_of_the_real_pip_changes_nothing_and_says_why(pc, monkeypatch):
    before = put_earlier_install(pc)
    wheel = pc.source / "claycalc-9.0-py3-none-any.whl"
    with zipfile.ZipFile(wheel, "w") as package:
        about = "Metadata-Version: 2.1\nName: claycalc\nVersion: 9.0\nRequires-Dist: numpy>9999\n"
        package.writestr("claycalc-9.0.dist-info/METADATA", about)
        package.writestr("claycalc-9.0.dist-info/WHEEL", "Wheel-Version: 1.0\n")
    before[wheel] = wheel.read_bytes()
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", "")
    monkeypatch.setenv("PIP_USER", "1")
    with pytest.raises(InputError, match=r"packages failed \(No matching.*numpy.*install\.log"):
        install(wheel)
    assert pc.files() == before
    assert "numpy>9999" in pc.places.install_log.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda env: (env / "claycalc.xlam").mkdir(), "Building the add-in failed.*is a folder"),
        (lambda env: next(env.glob("xlwings64*")).unlink(), "check failed.*lacks xlwings64"),
    ],
)
@pytest.mark.slow
def test_a_new_copy_that_does_not_work_changes_nothing(offline, spoil, message):
    before = put_earlier_install(offline)
    offline.after_pip = spoil
    with pytest.raises(InputError, match=message):
        install(offline.source)
    assert offline.files() == before


@pytest.mark.parametrize(
    ("owner", "step", "error", "expected"),
    [
        (_environment, "prepare", KeyboardInterrupt(), KeyboardInterrupt),
        (shutil, "move", OSError(errno.ENOSPC, "No space left"), InputError),
        (Path, "replace", PermissionError(errno.EACCES, "Access is denied"), InputError),
    ],
)
def test_a_stop_up_to_the_last_rename_changes_nothing(
    installed, monkeypatch, capsys, owner, step, error, expected
):
    before = installed.files()
    monkeypatch.setattr(owner, step, raising(error))
    with pytest.raises(expected):
        install(installed.source)
    assert installed.files() == before
    assert len(installed.places.environments()) == 1
    assert "as it was" in capsys.readouterr().out


def test_a_stop_just_after_the_last_rename_keeps_the_new_copy(installed, monkeypatch):
    def replace_and_stop(path, target):
        os.replace(path, target)  # noqa: PTH105
        raise KeyboardInterrupt

    monkeypatch.setattr(Path, "replace", replace_and_stop)
    with pytest.raises(KeyboardInterrupt):
        install(installed.source)
    assert environment_in_use(installed).name == "env-2"
    assert environment_in_use(installed).is_dir()


def test_an_open_excel_stops_an_upgrade_before_any_work(installed, monkeypatch):
    before = installed.files()
    installed.excel_open = True
    monkeypatch.setattr(_environment, "prepare", raising(AssertionError()))
    with pytest.raises(InputError, match="Close Excel"):
        install(installed.source)
    assert installed.files() == before


def test_excel_opened_during_the_download_stops_it_too(installed, monkeypatch):
    before, prepare = installed.files(), _environment.prepare

    def prepare_and_open_excel(*arguments):
        installed.excel_open = True
        return prepare(*arguments)

    monkeypatch.setattr(_environment, "prepare", prepare_and_open_excel)
    with pytest.raises(InputError, match="Close Excel"):
        install(installed.source)
    assert installed.files() == before


def test_a_locked_addin_stops_it_when_the_task_list_will_not_say(installed, monkeypatch):
    before, real_open = installed.files(), Path.open

    def open_as_windows_would(path, mode="r", *arguments, **options):
        if path == installed.places.addin and mode != "rb":
            raise PermissionError(errno.EACCES, "Permission denied")
        return real_open(path, mode, *arguments, **options)

    monkeypatch.setattr(Path, "open", open_as_windows_would)
    with pytest.raises(InputError, match="in use or read-only"):
        install(installed.source)
    assert installed.files() == before


def test_an_open_excel_does_not_stop_a_first_install(quick_pc):
    quick_pc.excel_open = True
    install(quick_pc.source)
    assert environment_in_use(quick_pc).is_dir()


def test_a_second_installer_is_kept_out(installed):
    with installed.places.reserved(), pytest.raises(InputError, match="Another claycalc installer"):
        install(installed.source)
    assert len(installed.places.environments()) == 1


def test_a_damaged_addin_of_ours_is_replaced(installed):
    installed.places.addin.write_bytes(b"cut short")
    install(installed.source)
    assert environment_in_use(installed).name == "env-2"


@pytest.mark.parametrize("built_by_hand", [True, False])
def test_the_users_own_file_of_that_name_is_not_overwritten(quick_pc, built_by_hand):
    quick_pc.write_addin(quick_pc.places.addin, sys.executable)
    if not built_by_hand:
        quick_pc.places.addin.write_bytes(b"my macros")
    before = quick_pc.files()
    with pytest.raises(InputError, match="move it"):
        install(quick_pc.source)
    assert quick_pc.files() == before


def test_another_program_of_that_name_is_left_and_the_full_path_is_given(quick_pc, capsys):
    quick_pc.places.command.write_bytes(b"someone else's")
    install(quick_pc.source)
    assert quick_pc.places.command.read_bytes() == b"someone else's"
    program = _python.program(environment_in_use(quick_pc), "claycalc")
    assert f'"{program}" doctor' in capsys.readouterr().out


def test_an_unsuitable_python_is_refused(quick_pc, monkeypatch):
    monkeypatch.setattr(_python, "objection", lambda: "is from the Microsoft Store")
    with pytest.raises(InputError, match=r"Microsoft Store: run install\.cmd"):
        install(quick_pc.source)
    assert not quick_pc.places.home.exists()


def test_obstacles_are_named_at_once(quick_pc, capsys):
    key = ("HKEY_CURRENT_USER", r"Software\Policies\Microsoft\Office\16.0\Common")
    quick_pc.registry[key] = {"vbaoff": 1}
    install(quick_pc.source)
    assert "VBA is switched off" in capsys.readouterr().out
