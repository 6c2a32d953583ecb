"""Build the setup program for Windows, on Linux: python dev.py installer [FILE.exe]"""

import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path, PureWindowsPath

from claycalc._version import __version__
from claycalc_installer._places import LAUNCHER, UNUSED
from scripts.windows_downloads import PROJECT, PYTHON_VERSION, apt_install, download, lay_out_python

NSIS = {"makensis": ["nsis"]}
_MOST_BYTES = 80_000_000
_LEFT_OUT_OF_PYTHON = (
    "site-packages ensurepip venv test _test* *_test.pyd idlelib turtle* tkinter _tkinter.pyd "
    "tcl*.dll tk*.dll zlib1.dll vcamp* vccorlib* vcomp*"
)
_LEFT_OUT_OF_WHEELS = re.compile(
    r"(^|/)tests?/|\.data/scripts/|\.(chm|lib|pyi|dll\.a)$|^(pythonwin|adodbapi|isapi)/"
    # These parts of xlwings are not open source, and may not be passed on.
    r"|^xlwings/(pro/|xlwingslib)|LICENSE_PRO"
)
_LICENCE = re.compile(r"\.dist-info/(licenses/|LICEN[CS]E|COPYING|NOTICE)", re.IGNORECASE)
# With this file Python takes no folders from the environment or the registry. It does not import
# `site`, which would add the packages that the user has installed for another Python.
_PACKAGES = "Lib/site-packages"
_SEARCH_PATH = ["DLLs", "Lib", ".", _PACKAGES, f"{_PACKAGES}/win32", f"{_PACKAGES}/win32/lib"]


def build(output: Path) -> None:
    """Write the setup program."""
    apt_install(NSIS)
    output.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        pip = [sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps"]
        subprocess.run([*pip, "--wheel-dir", scratch, PROJECT], check=True)
        files, program = Path(scratch, "files"), Path(scratch, "built.exe")
        _gather(files, download(), *Path(scratch).glob("*.whl"))
        values = {"FILES": files, "OUTPUT": program, "VERSION": __version__, "UNUSED": UNUSED}
        defines = [f"-D{name}={value}" for name, value in values.items()]
        script = PROJECT / "installer" / "setup.nsi"
        subprocess.run(["makensis", "-V2", "-WX", *defines, script], check=True)
        if (size := program.stat().st_size) >= _MOST_BYTES:
            raise RuntimeError(f"The setup program has grown to {size / 1e6:.1f} MB.")
        shutil.move(program, output)
    print(f"Wrote {output}, of {size / 1e6:.1f} MB")


def _gather(files: Path, downloads: Path, claycalc: Path) -> None:
    """All that is installed, as it will lie on the user's disk."""
    lay_out_python(downloads, files, *_LEFT_OUT_OF_PYTHON.split())
    search_path = "".join(f"{PureWindowsPath(folder)}\n" for folder in _SEARCH_PATH)
    (files / f"python{PYTHON_VERSION.replace('.', '')}._pth").write_text(search_path)
    shutil.copytree(downloads / "python" / "licences", files / "Licences")
    # pip's stub of a program, from which the installer makes the claycalc command.
    distlib = downloads / "python/Lib/site-packages/pip/_vendor/distlib"
    shutil.copy(distlib / "t64.exe", files / LAUNCHER)
    shutil.copy(distlib / "LICENSE.txt", files / "Licences" / "distlib.txt")
    for wheel in (claycalc, *(downloads / "carried").iterdir()):
        unpack(wheel, files)
    # Without `site`, pywin32 finds its libraries only beside python.exe.
    for library in list(files.glob(f"{_PACKAGES}/pywin32_system32/*.dll")):
        library.rename(files / library.name)


def unpack(wheel: Path, files: Path) -> None:
    """Install a wheel, and copy its licences to where a user will find them."""
    licences = files / "Licences" / "-".join(wheel.name.split("-")[:2])
    with zipfile.ZipFile(wheel) as package:
        for name in package.namelist():
            if name.endswith("/") or _LEFT_OUT_OF_WHEELS.search(name):
                continue
            # xlwings' DLLs are "data", which goes beside python.exe.
            _, data, rest = name.partition(".data/data/")
            targets = [files / rest if data else files / _PACKAGES / name]
            if _LICENCE.search(name):
                targets.append(licences / name.partition("/")[2].removeprefix("licenses/"))
            for target in targets:
                target.parent.mkdir(parents=True, exist_ok=True)
                target.write_bytes(package.read(name))
    if not licences.exists():
        raise RuntimeError(f"{wheel.name} has no licence, so it cannot be passed on.")


if __name__ == "__main__":
    build(Path(sys.argv[1]) if sys.argv[1:] else PROJECT / "dist" / "claycalc-setup.exe")
