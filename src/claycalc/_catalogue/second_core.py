"""Share work with one background thread. NumPy lets go of the interpreter in its long loops."""

import contextlib
import functools
import os
import threading
from collections.abc import Callable, Sequence
from queue import SimpleQueue
from typing import Any

import numpy as np


def side_by_side(calls: Sequence[Callable[[], Any]]) -> list[Any]:
    """The results, in order. The caller makes the first call, and any that the thread has not.

    So only the time taken depends on the thread, and an error is always raised in the caller.
    """
    results: dict[int, Any] = {}
    waiting, helping = iter(range(1, len(calls))), threading.Lock()

    def help_out() -> None:
        with helping:
            for position in waiting:
                results[position] = calls[position]()

    inbox = _inbox(os.getpid())
    if inbox is not None:
        inbox.put(help_out)
    results[0] = calls[0]()
    for position in waiting:
        results[position] = calls[position]()
    with helping:
        return [results[at] if at in results else call() for at, call in enumerate(calls)]


@functools.cache
def _inbox(_process: int) -> SimpleQueue[Callable[[], None]] | None:
    """One for each process, as a fork keeps no threads. An executor is too slow to hand over."""
    inbox: SimpleQueue[Callable[[], None]] = SimpleQueue()
    try:
        threading.Thread(target=_serve, args=(inbox,), name="claycalc", daemon=True).start()
    except RuntimeError:  # Python is closing, or has no threads
        return None
    return inbox


def _serve(inbox: SimpleQueue[Callable[[], None]]) -> None:
    np.seterr(all="ignore")
    while True:
        with contextlib.suppress(Exception):
            inbox.get()()
