"""Share the batches of a long calculation between the processor's cores.

Helpers are plain child processes. `multiprocessing` would run a user's script again in each one on
Windows. A batch whose helper fails is solved here, and the answers never depend on who solved it.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

_Batch = TypeVar("_Batch")
_Result = TypeVar("_Result")
_MOST_CORES = 4  # each takes some 100 MB
# A soil may name any correlation, so a helper loads the whole catalogue.
_CHILD = f"""import sys
sys.path[:] = sys.argv[1:]
import claycalc._surface, {__name__}
{__name__}.serve()"""


def cores() -> int:
    """How many are used at once."""
    allowed = getattr(os, "sched_getaffinity", None)
    return min(len(allowed(0)) if allowed else os.cpu_count() or 1, _MOST_CORES)


def shared_out(
    solve: Callable[[_Batch], Iterable[_Result]], batches: Sequence[_Batch]
) -> Iterator[_Result]:
    """The results of each batch in turn. `solve` must be a function that can be pickled."""
    with ThreadPoolExecutor(count := cores()) as pool:
        for first in range(0, len(batches), count):
            own, *others = batches[first : first + count]
            away = [pool.submit(_by_a_helper, solve, batch) for batch in others]
            yield from solve(own)
            for batch, future in zip(others, away, strict=True):
                yield from future.result() or solve(batch)


def serve() -> None:
    """The whole life of a helper."""
    solve, batch = pickle.load(sys.stdin.buffer)
    pickle.dump(list(solve(batch)), sys.stdout.buffer)


def _by_a_helper(
    solve: Callable[[_Batch], Iterable[_Result]], batch: _Batch
) -> list[_Result] | None:
    try:
        done = subprocess.run(
            [sys.executable, "-c", _CHILD, *sys.path],
            input=pickle.dumps((solve, batch)),
            capture_output=True,
            check=True,
            # Its own threads would only compete with the other helpers.
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        return list(pickle.loads(done.stdout))
    except (OSError, subprocess.SubprocessError, pickle.PickleError, TypeError, EOFError):
        return None
