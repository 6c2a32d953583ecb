"""LibreOffice's end of the pipe to the worker: one line of JSON each way.

Calc's numbers are all floats, so an integer on the pipe is the code of an error value.
"""

from __future__ import annotations

import contextlib
import json
import struct
import subprocess
import threading
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

# -P keeps the current folder off the path, and -E ignores LibreOffice's PYTHONHOME and PYTHONPATH.
_ARGUMENTS = ("-E", "-P", "-m", "claycalc_libreoffice._worker")
_PAUSE = 30  # seconds; or a thousand cells would each start a Python that has just failed
_NAN = 0x7FF8 << 48  # Calc keeps an error's code in the low bits of a NaN


class WorkerError(Exception):
    """The worker gave no answer. The text is for the user."""


class Link:
    """Starts the worker when it is first needed, and again if it has died."""

    def __init__(self, interpreter: str) -> None:
        self._interpreter = interpreter
        self._process: subprocess.Popen[bytes] | None = None
        self._next_start = 0.0
        self._lock = threading.Lock()

    def ask(self, *request: object) -> Any:
        """The worker's reply to the name of a task and its arguments."""
        line = json.dumps(request).encode() + b"\n"
        with self._lock:
            for _ in range(2):
                process = self._process = self._process or self._started()
                assert process.stdin and process.stdout
                with contextlib.suppress(OSError, ValueError):
                    process.stdin.write(line)
                    process.stdin.flush()
                    return json.loads(process.stdout.readline())
                self.close()
        raise WorkerError("Python stopped twice during one calculation. Try a smaller one.")

    def call(self, name: str, arguments: Sequence[object]) -> tuple[tuple[object, ...], ...]:
        """A worksheet function, with its arguments and its result as UNO has them."""
        rows = self.ask("call", name, [_from_calc(each) for each in arguments])
        return tuple(tuple(error_value(c) if type(c) is int else c for c in row) for row in rows)

    def close(self) -> None:
        """End the worker. It also ends by itself when LibreOffice does."""
        process, self._process = self._process, None
        if process:
            with contextlib.suppress(OSError), process:
                process.kill()

    def _started(self) -> subprocess.Popen[bytes]:
        if time.monotonic() >= self._next_start:
            with contextlib.suppress(OSError):
                self._process = subprocess.Popen(
                    [self._interpreter, *_ARGUMENTS],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    cwd=Path(self._interpreter).parent,
                    creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
                )
                # Start-up scripts of that Python may print lines of their own first.
                if any(line.endswith(b"ready\n") for line in self._process.stdout or ()):
                    return self._process
            self.close()
            self._next_start = time.monotonic() + _PAUSE
        raise WorkerError(
            f"claycalc could not be started with {self._interpreter}. If it has been moved or "
            'reinstalled, close LibreOffice and run "claycalc libreoffice --install".'
        )


def error_value(code: int) -> float:
    """What Calc shows as the error of this code."""
    return float(struct.unpack("<d", struct.pack("<Q", _NAN | code))[0])


def _from_calc(value: object) -> object:
    if isinstance(value, tuple):
        return [_from_calc(each) for each in value]
    if isinstance(value, float) and value != value:
        return struct.unpack("<Q", struct.pack("<d", value))[0] & 0xFFFF
    return float(value) if isinstance(value, int) else value
