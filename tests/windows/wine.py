"""A Windows PC, as near as Wine comes: a new user, with no Python and no network."""

import os
import platform
import shutil
import subprocess
import sys
import warnings

from scripts.setup_program import NSIS
from scripts.windows_downloads import apt_install, lay_out_python

USER = "Büro Łódź 土"  # no code page has all of these letters
PACKAGES = {  # Debian's, by a program of each
    "wine": ["wine", "wine64"],
    "x86_64-w64-mingw32-widl": ["mingw-w64-tools"],
    "x86_64-w64-mingw32-ld": ["binutils-mingw-w64-x86-64"],
}
_WAIT_WITH_A_DESKTOP = (
    "import ctypes; ctypes.windll.user32.GetDesktopWindow(); print('ready', flush=True); input()"
)
# Wine's server makes every socket. The request sets the interface "lo" up, as asyncio needs it.
_SERVE_WITH_LOOPBACK_ALONE = (
    "import fcntl, os, socket, struct; "
    "fcntl.ioctl(socket.socket(), 0x8914, struct.pack('16sH22x', b'lo', 1)); "
    "os.execvp('wineserver', ['wineserver', '--persistent'])"
)


class UnsuitableMachineError(Exception):
    """Wine cannot run a bare Windows Python here, which says nothing about claycalc."""


def install_packages():
    if (sys.platform, platform.machine()) != ("linux", "x86_64"):
        raise UnsuitableMachineError(f"it is {sys.platform} on {platform.machine()}")
    apt_install(PACKAGES | NSIS)


def windows_path(path):
    return "Z:" + str(path).replace("/", "\\")


class Pc:
    """A Wine prefix of its own. Leaving the `with` block ends its processes, and no others."""

    def __init__(self, prefix, downloads):
        self.prefix, self.downloads = prefix, downloads
        self.home = prefix / "drive_c" / "users" / USER
        inherited = {n: v for n, v in os.environ.items() if not n.startswith(("PIP_", "PYTHON"))}
        self.variables = inherited | {
            "USER": USER,
            "LC_ALL": "C.UTF-8",
            "WINEPREFIX": str(prefix),
            "WINEDEBUG": "-all",
            # Python's _wmi calls VariantToString, which Wine 8 lacks. Python does without it.
            "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe,winedbg.exe,_wmi.pyd=",
            "PIP_NO_INDEX": "1",
            "PIP_FIND_LINKS": " ".join(
                (downloads / wheels).as_uri().replace("file://", "file:///Z:")
                for wheels in ("carried", "for-tests")
            ),
            "PIP_COMPILE": "0",
            "PIP_DISABLE_PIP_VERSION_CHECK": "1",
        }
        self._desktop = None

    def __enter__(self):
        try:
            self._make_prefix()
            for link in [path for path in self.home.rglob("*") if path.is_symlink()]:
                link.unlink()  # Wine links Documents and the like to the real home
            (self.home / "AppData/Local/Microsoft/WindowsApps").mkdir(parents=True, exist_ok=True)
            self._fill_gaps_of_wine_8()
            self._restart()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        for order in ("--kill", "--wait"):
            subprocess.run(["wineserver", order], env=self.variables, check=False)
        if self._desktop:
            self._desktop.communicate()

    def run(self, *command, folder=None, seconds=1200, **variables):
        """Run a Windows program, and return what it printed. It must succeed."""
        done = subprocess.run(
            ["wine", *command],
            env=self.variables | variables,
            cwd=folder or self.home,
            input=b"",  # pipes, because Windows' Python cannot start on a Unix file
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=seconds,
        )
        printed = done.stdout.decode("utf-8", "replace")
        assert done.returncode == 0, printed
        return printed

    def _quietly(self, *command):
        """Wine's own services would keep a pipe open for as long as they run."""
        nothing = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        subprocess.run(command, env=self.variables, check=True, timeout=600, **nothing)

    def _make_prefix(self):
        try:
            self._quietly("wine", "winecfg", "-v", "win10")  # the first program makes it
        except subprocess.SubprocessError as failure:
            raise UnsuitableMachineError(f"Wine does not start. {failure}") from failure

    def wheel(self, name):
        (file,) = self.downloads.glob(f"for-tests/{name}-*")
        return file

    def install_python(self):
        """Where python.org's installer would put it."""
        folder = self.home / "AppData/Local/Programs/Python/Python313"
        lay_out_python(self.downloads, folder)
        # Wine 8 has no CopyFile2. Under another name shutil does not find it, and does without.
        module = folder / "Lib/shutil.py"
        module.write_bytes(module.read_bytes().replace(b"CopyFile2", b"NoCopyFile2"))

    def _fill_gaps_of_wine_8(self):
        system = self.prefix / "drive_c/windows/system32"
        # NumPy and SciPy need the complex functions of Microsoft's own C library.
        (system / "ucrtbase.dll").unlink()
        shutil.copy(self.downloads / "python/ucrtbase.dll", system)
        key = r"HKCU\Software\Wine\AppDefaults\python.exe\DllOverrides"
        self._quietly("wine", "reg", "add", key, "/v", "ucrtbase", "/d", "native,builtin", "/f")
        # Wine has no ProcessPrng, which wheels made with Rust import. An older function will do.
        exports = self.prefix / "bcryptprimitives.def"
        exports.write_text("EXPORTS\nProcessPrng = advapi32.SystemFunction036\n")
        link = ["x86_64-w64-mingw32-ld", "--shared", "--entry=0", exports]
        subprocess.run([*link, "-o", system / "bcryptprimitives.dll"], check=True)

    def _restart(self):
        """Making the prefix leaves Wine's services doubled, and COM's then cannot start."""
        self.__exit__()
        try:
            self._quietly("unshare", "--net", sys.executable, "-c", _SERVE_WITH_LOOPBACK_ALONE)
        except (OSError, subprocess.CalledProcessError):
            warnings.warn(
                "This machine does not let the PC be taken off the network.", stacklevel=1
            )
            self._quietly("wineserver", "--persistent")
        # Outside drive C, where no installer finds it.
        python = self.prefix / "python" / "python.exe"
        lay_out_python(self.downloads, python.parent, "site-packages")
        # The first program to need a desktop starts it, and its pipes then never close.
        self._desktop = subprocess.Popen(
            ["wine", python, "-c", _WAIT_WITH_A_DESKTOP],
            env=self.variables,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        if (printed := self._desktop.stdout.readline().strip()) != b"ready":
            raise UnsuitableMachineError(f"Python does not start. It printed {printed}")
