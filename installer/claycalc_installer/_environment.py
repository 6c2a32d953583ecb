"""Make a private environment, and in it the add-in that runs it."""

import importlib.metadata
import io
import json
import sys
import sysconfig
import zipfile
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

from claycalc._errors import InputError
from claycalc_installer._checks import Status, check_addin
from claycalc_installer._places import ADDIN_NAME, LAUNCHER
from claycalc_installer._python import last_line, program, run

_BLOCKED = "If this PC restricts programs, ask IT to allow those in {folder}."
_OFFLINE = (
    "Check the internet connection and the free disk space; "
    "behind a proxy, ask IT what to set HTTPS_PROXY or PIP_INDEX_URL to."
)
# Engineers' PCs have no compiler, and pip's own settings may ask for another folder.
_PIP_INSTALL = ("-m", "pip", "install", "--only-binary", ":all:", "--no-user", "--no-input")


def prepare(environment: Path, wanted: str, log: Path) -> Path:
    """Fill an empty folder, touching nothing outside it. Returns the add-in, built and checked."""
    python, base = program(environment, "python"), Path(sys.executable)
    log.write_text(f"Python {sys.version}, {base}\n{wanted}\n\n", encoding="utf-8")
    _step(log, "Making a private environment", base, "-m", "venv", environment)
    print("The next step downloads about 75 MB and may take some minutes.")
    _step(log, "Installing the packages", python, *_PIP_INSTALL, wanted, remedy=_OFFLINE)
    return _checked_addin(environment, python, log)


def complete(environment: Path, log: Path) -> Path:
    """The same for the running Python, which the setup program has unpacked with its packages."""
    python, command = Path(sys.executable), program(environment, "claycalc")
    log.write_text(f"Python {sys.version}, {python}\n\n", encoding="utf-8")
    # As pip makes a program: a stub, the interpreter's path, and a zip file to run.
    script = io.BytesIO()
    with zipfile.ZipFile(script, "w") as archive:
        archive.writestr("__main__.py", "from claycalc._cli import main\nraise SystemExit(main())")
    command.parent.mkdir(exist_ok=True)
    stub = (environment / LAUNCHER).read_bytes()
    command.write_bytes(stub + f'#!"{python}"\n'.encode() + script.getvalue())
    return _checked_addin(environment, python, log)


def _step(log: Path, title: str, python: Path, *arguments: str | Path, remedy: str = "") -> None:
    print(f"{title}...", flush=True)
    blocked = _BLOCKED.format(folder=log.parent)
    try:
        done = run(python, *arguments)
    except OSError as error:
        raise InputError(f"{title} failed ({error.strerror}). {blocked}") from error
    with log.open("a", encoding="utf-8") as file:
        file.write(f"{title}\n{done.stdout}\n")
    if done.returncode:
        reason = _reason(done.stdout)
        raise InputError(
            f"{title} failed ({reason}). {remedy or blocked} The details are in {log}."
        )


def _checked_addin(environment: Path, python: Path, log: Path) -> Path:
    addin = environment / ADDIN_NAME
    _keep_com_cache_inside(environment)
    _step(log, "Building the add-in", python, "-m", "claycalc", "addin", "-o", addin)
    print("Checking it...", flush=True)
    for finding in check_addin(addin):
        if finding.status is Status.FAILED:
            raise InputError(
                f"The check failed: {finding.detail}. "
                f"Ask IT whether the virus scanner or a policy blocks {environment.parent}."
            )
    return addin


def _keep_com_cache_inside(environment: Path) -> None:
    """Without this folder pywin32 shares one in %TEMP%, and fails once that is half cleared."""
    win32com = Path(sysconfig.get_path("purelib", "venv", {"base": environment}), "win32com")
    if win32com.is_dir():
        (win32com / "gen_py").mkdir(exist_ok=True)


def _reason(output: str) -> str:
    """pip follows its errors with notes and notices."""
    errors = [line for line in output.splitlines() if line.lstrip().startswith("ERROR: ")]
    return last_line("\n".join(errors) or output).removeprefix("ERROR: ")


def requirement(source: Path | None) -> str:
    """What pip is to install: a project folder or wheel, or else the origin of this copy.

    It is always an address, as the bare name could be anyone's package.
    """
    return _address(source) if source else _origin()


def _address(source: Path) -> str:
    if (source / "pyproject.toml").is_file() or (source.suffix == ".whl" and source.is_file()):
        # With the name beside it, pip refuses a folder that holds some other project.
        return f"claycalc @ {source.absolute().as_uri()}"
    raise InputError(
        f"There is no claycalc to install at {source}: "
        "give the folder that holds its pyproject.toml, or its .whl file."
    )


def _origin() -> str:
    recorded = importlib.metadata.distribution("claycalc").read_text("direct_url.json")
    if not recorded:
        raise InputError(
            "This copy of claycalc does not know where it came from: "
            "run `claycalc install SOURCE` with its folder or .whl file."
        )
    origin = json.loads(recorded)
    url: str = origin["url"]
    if repository := origin.get("vcs_info"):
        revision = repository.get("requested_revision")
        return f"{repository['vcs']}+{url}" + (f"@{revision}" if revision else "")
    parts = urlsplit(url)
    if parts.scheme == "file" and not parts.netloc:
        return _address(Path(url2pathname(parts.path)))
    return url
