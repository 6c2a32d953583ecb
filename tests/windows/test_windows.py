"""One user's time with claycalc on Windows, in order, under Wine: python dev.py windows

Tests marked `full` are left out of CI. The others do not depend on them.
The setup program is built afresh, unless CLAYCALC_SETUP names one.
"""

import os
import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from claycalc import __version__
from claycalc_addin._settings import read_settings
from scripts.setup_program import build
from scripts.windows_downloads import PINS, PROJECT, download
from tests.windows import wine
from tests.windows.type_library import write_type_library
from tests.windows.wine import windows_path

ADDIN = "AppData/Roaming/Microsoft/Excel/XLSTART/claycalc.xlam"
COMMAND = "AppData/Local/Microsoft/WindowsApps/claycalc.exe"
HOME = "AppData/Local/claycalc"
DOWNLOAD = "Downloads/clay calc (1) é"
SETUP = f"{DOWNLOAD}/claycalc-setup.exe"
APPS = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall"
_WINES_OWN_FAULT = "WinError 1359"  # "internal error", at random, when a program is started


@pytest.fixture(scope="module")
def pc(tmp_path_factory):
    """A PC with nothing on it but the downloads: the setup program, and the project."""
    folder = tmp_path_factory.mktemp("wine")
    try:
        wine.install_packages()
        downloads = download()
        with ThreadPoolExecutor() as meanwhile:
            given = os.environ.get("CLAYCALC_SETUP")
            make = partial(shutil.copy, given) if given else build
            built = meanwhile.submit(make, folder / "setup.exe")
            with wine.Pc(folder / "prefix", downloads) as pc:
                left_out = shutil.ignore_patterns(".*", "__pycache__", "tests", "docs", "dist")
                shutil.copytree(PROJECT, pc.home / DOWNLOAD, ignore=left_out)
                write_type_library(pc.prefix / "excel.tlb")
                built.result()
                (folder / "setup.exe").rename(pc.home / SETUP)
                yield pc
    except wine.UnsuitableMachineError as reason:
        pytest.skip(f"WINDOWS IS NOT TESTED: this machine cannot run Windows' Python, as {reason}")
    shutil.rmtree(folder, ignore_errors=True)  # about a gigabyte


def in_excel(pc, *parts):
    """Run parts of session.py, on the installed Python."""
    folder = environment(pc)
    (python,) = (*folder.glob("python.exe"), *folder.glob("Scripts/python.exe"))
    path = [windows_path(PROJECT), windows_path(pc.wheel("pyvbaanalysis"))]
    start = f"import runpy, sys; sys.path += {path!a}; "
    start += "runpy.run_module('tests.windows.session', run_name='__main__')"
    print(pc.run(python, "-X", "utf8", "-c", start, windows_path(pc.prefix / "excel.tlb"), *parts))


def install(pc, *command):
    try:
        return pc.run(*command, folder=pc.home / DOWNLOAD / "installer")
    except AssertionError as failure:
        logs = "".join(log.read_text("utf-8") for log in (pc.home / HOME).glob("*.log"))
        if _WINES_OWN_FAULT not in f"{failure}{logs}":
            raise AssertionError(f"{failure}\n{logs}") from None
    (pc.home / HOME / "claycalc.log").unlink(missing_ok=True)
    return pc.run(*command, folder=pc.home / DOWNLOAD / "installer")


def environments(pc):
    return list((pc.home / HOME).glob("env-*"))


def environment(pc):
    """The only one, which the add-in must name."""
    (folder,) = environments(pc)
    assert f"\\{folder.name}\\" in read_settings(pc.home / ADDIN).interpreter
    return folder


def listed_apps(pc):
    return pc.run("cmd", "/c", f"reg query {APPS} /s & exit 0")


def set_up(pc):
    """Run the setup program silently. It must leave a new copy, and no other."""
    before = environments(pc)
    install(pc, pc.home / SETUP, "/S")
    assert environment(pc) not in before
    assert f'{environment(pc).name}\\uninstall.exe" /S' in listed_apps(pc)


def soon(condition):
    """What a command cannot delete while it runs goes just after it has ended."""
    deadline = time.monotonic() + 240
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.5)
    return condition()


def assert_all_is_removed(pc):
    assert soon(lambda: not (pc.home / HOME).exists()), list((pc.home / HOME).rglob("*"))[:9]
    assert not (pc.home / ADDIN).exists()
    assert not (pc.home / COMMAND).exists()
    assert "claycalc" not in listed_apps(pc)


def test_setup_needs_no_python_and_ignores_the_packages_of_another(pc):
    theirs = pc.home / "AppData/Roaming/Python/Python313/site-packages"
    theirs.mkdir(parents=True)
    (theirs / "numpy.py").write_text("raise ImportError('the numpy of some other Python')")
    set_up(pc)
    shutil.rmtree(theirs)
    assert __version__ in listed_apps(pc)
    assert "Al-Badran" in pc.run(pc.home / COMMAND, "info", "ncl_al_badran_2022")


def test_it_carries_the_licences_and_nothing_of_xlwings_pro(pc):
    pinned = [line.split()[0] for line in (PINS / "carried.txt").read_text().splitlines()[1:]]
    for name in (*pinned, "claycalc", "python-3", "openssl", "vc14_runtime", "libffi"):
        assert any(environment(pc).glob(f"Licences/{name.replace('==', '-')}*/*")), name
    assert not (environment(pc) / "Lib/site-packages/xlwings/pro").exists()


def test_every_function_and_self_test_over_real_com(pc):
    in_excel(pc, "cells", "folders", "self_test")


@pytest.mark.full
def test_every_other_button(pc):
    in_excel(pc, "buttons")


def test_a_setup_that_fails_leaves_the_old_copy(pc):
    old, addin, apps = environment(pc), (pc.home / ADDIN).read_bytes(), listed_apps(pc)
    blocked = f"unicodedata.pyd,{pc.variables['WINEDLLOVERRIDES']}"  # as by a virus scanner
    with pytest.raises(AssertionError):
        pc.run(pc.home / SETUP, "/S", WINEDLLOVERRIDES=blocked)
    assert "unicodedata" in "".join(log.read_text("utf-8") for log in old.parent.glob("*.log"))
    assert (environment(pc), (pc.home / ADDIN).read_bytes(), listed_apps(pc)) == (old, addin, apps)


def test_setup_upgrades_its_own_copy(pc):
    set_up(pc)
    in_excel(pc, "cells", "restart")


@pytest.mark.full
def test_install_cmd_replaces_that_copy(pc):
    pc.install_python()
    assert "Installed claycalc" in install(pc, "cmd", "/c", "install.cmd")
    assert (environment(pc) / "pyvenv.cfg").exists()
    assert "claycalc" not in listed_apps(pc)
    in_excel(pc, "cells")


@pytest.mark.full
def test_doctor(pc):
    printed = pc.run("cmd", "/c", "doctor.cmd", folder=pc.home / DOWNLOAD / "installer")
    assert "xlwings DLL" in printed


@pytest.mark.full
def test_the_typed_command_upgrades_itself_and_then_writes_greek_to_a_file(pc):
    old = environment(pc)
    assert "Installed claycalc" in install(pc, pc.home / COMMAND, "install")
    assert soon(lambda: len(environments(pc)) == 1 and environment(pc) != old)
    pc.run("cmd", "/c", COMMAND.replace("/", "\\") + " info ncl_al_badran_2022 > info.txt")
    assert {"σ", "−"} <= set((pc.home / "info.txt").read_text("utf-8"))


@pytest.mark.full
def test_setup_upgrades_the_copy_of_install_cmd(pc):
    set_up(pc)
    assert "Al-Badran" in pc.run(pc.home / COMMAND, "info", "ncl_al_badran_2022")


def test_the_list_of_apps_removes_everything(pc):
    pc.run(environment(pc) / "uninstall.exe", "/S")
    assert_all_is_removed(pc)


@pytest.mark.full
def test_so_it_does_when_python_is_damaged(pc):
    set_up(pc)
    (environment(pc) / "python313.dll").unlink()
    pc.run(environment(pc) / "uninstall.exe", "/S")
    assert_all_is_removed(pc)


@pytest.mark.full
@pytest.mark.parametrize("installer", ["setup", "install.cmd"])
def test_so_does_the_typed_command(pc, installer):
    set_up(pc) if installer == "setup" else install(pc, "cmd", "/c", installer)
    assert "claycalc is removed" in pc.run(pc.home / COMMAND, "uninstall")
    assert_all_is_removed(pc)


@pytest.mark.full
def test_uninstall_cmd_then_finds_nothing(pc):
    printed = pc.run("cmd", "/c", "uninstall.cmd", folder=pc.home / DOWNLOAD / "installer")
    assert "Nothing to remove" in printed
