"""Python and the packages for Windows, which the setup program carries. Each is pinned by its hash.

Pin afresh when the project's dependencies change: python -m scripts.windows_downloads
"""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Iterable
from pathlib import Path

PROJECT = Path(__file__).parents[1]
PINS = PROJECT / "installer" / "pins"
PYTHON_VERSION = "3.13"
# pip reads a wheel's conditions as if for this system, and so misses what only Windows needs.
_ONLY_ON_WINDOWS = ["pywin32", "colorama", "tzdata"]
_FOR_THE_MODEL_OF_EXCEL = "pyvbaanalysis==3.0.1"


def apt_install(packages: dict[str, list[str]]) -> None:
    """Install Debian's packages, each listed under a program of its own, if that is missing."""
    missing = [name for tool, names in packages.items() if not shutil.which(tool) for name in names]
    if not missing:
        return
    install = ["apt-get", "install", "-y", "-qq", "--no-install-recommends", *missing]
    if not shutil.which("apt-get") or os.geteuid() != 0:
        raise RuntimeError(f"This needs Debian. First run: sudo {' '.join(install)}")
    subprocess.run(["apt-get", "update", "-qq"], check=True)
    subprocess.run(install, env=os.environ | {"DEBIAN_FRONTEND": "noninteractive"}, check=True)


def download() -> Path:
    """A folder with `python`, and the wheels in `carried` and `for-tests`. It is kept for reuse."""
    folder = Path(sys.prefix, "windows-downloads")
    pins, fetched = "".join(map(Path.read_text, sorted(PINS.iterdir()))), folder / "pins.txt"
    if not fetched.exists() or fetched.read_text() != pins:
        shutil.rmtree(folder, ignore_errors=True)
        for wheels in PINS.glob("*.txt"):
            _fetch_wheels(folder / wheels.stem, "--no-deps", "--require-hashes", "-r", wheels)
        hashes = json.loads((PINS / "conda-forge.json").read_text())
        if _fetch_python(folder / "python", "--no-deps", *hashes) != hashes:
            raise RuntimeError("The Python that came is not the one that is pinned.")
        fetched.write_text(pins)
    return folder


def lay_out_python(downloads: Path, folder: Path, *left_out: str) -> None:
    """conda-forge's build, arranged as python.org's is, so that it needs no PATH."""
    build = downloads / "python"
    # The last two are parts of Windows itself.
    ignore = shutil.ignore_patterns(*left_out, "__pycache__", "api-ms-*", "ucrtbase.dll")
    for part in ("Lib", "DLLs"):
        shutil.copytree(build / part, folder / part, ignore=ignore)
    places = dict.fromkeys(build.glob("Library/bin/*.dll"), folder / "DLLs")
    places |= dict.fromkeys((*build.glob("python*.exe"), *build.glob("*.dll")), folder)
    for file in {file.name: file for file in places}.values():
        if not ignore(file.parent, [file.name]):
            shutil.copy(file, places[file])


def _fetch_wheels(folder: Path, *arguments: str | Path) -> None:
    windows = ["--platform", "win_amd64", "--python-version", PYTHON_VERSION]
    pip = [sys.executable, "-m", "pip", "download", "--quiet", "--dest", str(folder), *windows]
    subprocess.run([*pip, *arguments], check=True)


def _fetch_python(folder: Path, *packages: str) -> dict[str, str]:
    """Unpack conda-forge's packages and their licences, and return the hash of each that came."""
    if not shutil.which("micromamba"):
        raise RuntimeError("Windows' Python is fetched with micromamba. First install it.")
    with tempfile.TemporaryDirectory() as cache:
        create = ["micromamba", "create", "--yes", "--quiet", "--no-rc", "--root-prefix", cache]
        source = ["--override-channels", "--channel", "conda-forge", "--platform", "win-64"]
        subprocess.run([*create, *source, "--prefix", folder, *packages], check=True)
        records = [
            json.loads(file.read_bytes()) for file in sorted(folder.glob("conda-meta/*.json"))
        ]
        for each in records:
            if (texts := Path(each["extracted_package_dir"], "info", "licenses")).is_dir():
                shutil.copytree(texts, folder / "licences" / "{name}-{version}".format_map(each))
    return {"{name}={version}={build}".format_map(each): each["sha256"] for each in records}


def _write_pins(name: str, wheels: Iterable[Path]) -> None:
    lines = ["# Made by: python -m scripts.windows_downloads"]
    for file in sorted(wheels):
        package, version = file.name.split("-")[:2]
        digest = hashlib.sha256(file.read_bytes()).hexdigest()
        lines.append(f"{package}=={version} --hash=sha256:{digest}")
    (PINS / name).write_text("\n".join(lines) + "\n")


def _pin() -> None:
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text(encoding="utf-8"))
    with tempfile.TemporaryDirectory() as folder:
        wheels, binary = Path(folder, "wheels"), "--only-binary=:all:"
        _fetch_wheels(wheels, binary, *project["project"]["dependencies"], *_ONLY_ON_WINDOWS)
        carried = set(wheels.iterdir())
        _fetch_wheels(wheels, binary, *project["build-system"]["requires"])
        _fetch_wheels(wheels, "--no-deps", _FOR_THE_MODEL_OF_EXCEL)
        _write_pins("carried.txt", carried)
        _write_pins("for-tests.txt", set(wheels.iterdir()) - carried)
        hashes = _fetch_python(Path(folder, "python"), f"python={PYTHON_VERSION}")
    (PINS / "conda-forge.json").write_text(json.dumps(hashes, indent=2) + "\n")


if __name__ == "__main__":
    _pin()
