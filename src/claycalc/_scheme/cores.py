"""Solve the batches of a long road on several cores.

Helpers are plain child processes. `multiprocessing` would run a user's script again in each one on
Windows. A batch whose helper fails is solved here, and the answers never depend on who solved it.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor

from claycalc._scheme.model import Scheme
from claycalc._scheme.sections import SectionResult, section_results

_MOST_CORES = 4  # each takes some 100 MB
# A soil may name any correlation, so a helper loads the whole catalogue.
_CHILD = f"""import sys
sys.path[:] = sys.argv[1:]
import claycalc._surface, {__name__}
{__name__}.serve()"""


def solved_batches(scheme: Scheme, batches: Sequence[Sequence[int]]) -> Iterator[SectionResult]:
    """The sections of a checked scheme as they are finished."""
    cores = min(_cores(), _MOST_CORES)
    with ThreadPoolExecutor(cores) as pool:
        for first in range(0, len(batches), cores):
            own, *others = batches[first : first + cores]
            away: list[Future[list[SectionResult] | None]] = [
                pool.submit(_by_a_helper, scheme, batch) for batch in others
            ]
            yield from section_results(scheme, own)
            for batch, future in zip(others, away, strict=True):
                yield from future.result() or section_results(scheme, batch)


def serve() -> None:
    """The whole life of a helper."""
    scheme, batch = pickle.load(sys.stdin.buffer)
    pickle.dump(list(section_results(scheme, batch)), sys.stdout.buffer)


def _cores() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


def _by_a_helper(scheme: Scheme, batch: Sequence[int]) -> list[SectionResult] | None:
    try:
        done = subprocess.run(
            [sys.executable, "-c", _CHILD, *sys.path],
            input=pickle.dumps((scheme, batch)),
            capture_output=True,
            check=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        return list(pickle.loads(done.stdout))
    except (OSError, subprocess.SubprocessError, pickle.PickleError, TypeError, EOFError):
        return None
