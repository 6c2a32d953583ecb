import sys

import pytest

from claycalc_installer._checks import Status, check_addin
from claycalc_installer._doctor import doctor
from claycalc_installer._obstacles import obstacles
from claycalc_installer._python import program

USER, MACHINE = "HKEY_CURRENT_USER", "HKEY_LOCAL_MACHINE"
OWN, POLICY = r"Software\Microsoft\Office\16.0", r"Software\Policies\Microsoft\Office\16.0"
CLOUD = r"Software\Policies\Microsoft\Cloud\Office\16.0"
DEFENDER = r"Software\Policies\Microsoft\Windows Defender"
RULES = rf"{DEFENDER}\Windows Defender Exploit Guard\ASR\Rules"
CHILD_PROCESSES = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"


@pytest.fixture
def sound(pc):
    pc.environment = pc.places.home / "env-1"
    pc.packages = pc.make_environment(pc.environment)
    pc.python = program(pc.environment, "python")
    pc.write_addin(pc.places.addin, pc.python)
    return pc


def failures(pc):
    failed = [found for found in check_addin(pc.places.addin) if found.status is Status.FAILED]
    assert all("install.cmd" in found.remedy for found in failed)
    return {found.subject: found.detail for found in failed}


@pytest.mark.slow
def test_a_sound_install_passes_and_a_warning_does_not_fail_it(sound, capsys, monkeypatch):
    (sound.profile / "numpy.py").write_text("raise ImportError('not the real one')")
    monkeypatch.setenv("PYTHONPATH", str(sound.profile))
    monkeypatch.chdir(sound.profile)
    sound.registry[MACHINE, RULES] = {CHILD_PROCESSES: "1"}
    assert doctor()
    printed = capsys.readouterr().out
    passed = [line[8:21].strip() for line in printed.splitlines() if line.startswith("ok ")]
    assert passed == ["Add-in", "Interpreter", "Packages", "Settings", "xlwings DLL"]
    assert printed.endswith("Checks failed: 0. Warnings: 1.\n")


def test_a_missing_addin_fails_and_the_known_failures_have_remedies(pc, capsys):
    assert not doctor()
    printed = " ".join(capsys.readouterr().out.split())
    assert "claycalc.xlam is missing Remedy Close Excel and run claycalc-setup.exe" in printed
    for known in ("#NAME?", "slow", "IFERROR", "OneDrive", "COM server", "Defender", "Mac"):
        assert known in printed
    assert "Repair links" in printed


def test_a_damaged_addin(sound):
    sound.places.addin.write_bytes(sound.places.addin.read_bytes()[:100])
    assert "damaged" in failures(sound)["Add-in"]


def test_an_interpreter_that_is_gone(sound):
    sound.python.unlink()
    assert list(failures(sound)) == ["Interpreter"]


def test_an_environment_whose_python_was_uninstalled(sound):
    sound.python.unlink()
    sound.python.write_text("#!/bin/sh\necho No Python at Python312 >&2\nexit 103\n")
    sound.python.chmod(0o755)
    assert "No Python at Python312" in failures(sound)["Interpreter"]


def test_a_package_that_does_not_load(sound):
    (sound.packages / "numpy.py").write_text("raise ImportError('DLL load failed:\\n  blocked')")
    assert failures(sound) == {"Packages": "numpy does not load (DLL load failed: blocked)"}


def test_an_xlwings_that_was_changed_after_the_install(sound):
    about = sound.packages / "xlwings-0.30.0.dist-info" / "METADATA"
    about.parent.mkdir()
    about.write_text("Metadata-Version: 2.1\nName: xlwings\nVersion: 0.30.0\n")
    for dll in sound.environment.glob("*.dll"):
        dll.rename(dll.with_name(f"{dll.name[:10]}0.30.0.dll"))
    found = failures(sound)
    assert "you have xlwings 0.30.0" in found["Packages"]
    assert "its Python has xlwings 0.30.0" in found["Settings"]
    assert "it has xlwings32-0.30.0.dll and xlwings64-0.30.0.dll" in found["xlwings DLL"]


def test_an_environment_without_claycalc(sound):
    (sound.packages / "borrowed.pth").unlink()
    assert "claycalc does not load" in failures(sound)["Packages"]


@pytest.mark.parametrize(
    ("hive", "key", "values", "words"),
    [
        (MACHINE, RULES, {CHILD_PROCESSES: "6"}, "child processes"),
        (
            MACHINE,
            rf"{DEFENDER}\Policy Manager",
            {"asrrules": f"{CHILD_PROCESSES}=2|92E97FA1-2EDF-4476-BDD6-9DD0B4DDDC7B=1"},
            "Win32 API calls",
        ),
        (MACHINE, rf"{POLICY}\Common", {"vbaoff": 1}, "Ask IT to allow"),
        (USER, rf"{CLOUD}\Excel\Security", {"disablealladdins": 1}, "Ask IT to allow"),
        (USER, rf"{OWN}\Excel\Security", {"requireaddinsig": 1}, "Options > Trust Center"),
        (
            USER,
            rf"{POLICY}\Common\Security\Trusted Locations",
            {"allow user locations": 0},
            "only IT may trust",
        ),
        (
            USER,
            rf"{OWN}\Excel\Resiliency\DisabledItems",
            {"1f3a": bytes(12) + r"c:\xlstart\ClayCalc.xlam".encode("utf-16-le")},
            "Disabled Items",
        ),
        (USER, rf"{OWN}\Excel\Options", {"open1": r'"D:\old\claycalc.xlam"'}, r"D:\old"),
    ],
)
def test_each_obstacle_is_named(pc, hive, key, values, words):
    pc.registry[hive, key] = values
    (found,) = obstacles(pc.places)
    assert found.status is Status.WARNING
    assert words in f"{found.detail} {found.remedy}"


def test_harmless_settings_are_no_obstacle(pc):
    pc.registry.update(
        {
            (MACHINE, RULES): {CHILD_PROCESSES: "2"},
            (USER, rf"{OWN}\Excel\Security"): {"requireaddinsig": 1},
            (USER, rf"{POLICY}\Excel\Security"): {"requireaddinsig": 0},
            (USER, rf"{POLICY}\Common"): {"vbaoff": 1},
            (USER, rf"{CLOUD}\Common"): {"vbaoff": 0},
            (USER, rf"{OWN}\Excel\Options"): {
                "open": '"xlwings.xlam"',
                "open1": f'"{pc.places.addin}"',
            },
        }
    )
    assert obstacles(pc.places) == []


def test_office_from_the_store_is_named(pc):
    (pc.places.command.parent / "Microsoft.Office.Desktop_8wekyb3d8bbwe").mkdir()
    (found,) = obstacles(pc.places)
    assert "Microsoft Store" in found.detail


def test_without_windows_this_python_is_examined(capsys):
    assert doctor()
    printed = capsys.readouterr().out
    assert sys.executable in printed
    assert "were not checked" in printed
