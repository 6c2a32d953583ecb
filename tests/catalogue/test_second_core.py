"""The background thread may save time, and must change nothing else."""

import functools
import os
import subprocess
import sys
import threading

import pytest

from claycalc._catalogue import second_core
from claycalc._catalogue.second_core import side_by_side

SQUARES = [functools.partial(pow, number, 2) for number in range(5)]


def test_the_thread_works_while_the_caller_does():
    meeting = threading.Barrier(2, timeout=30)
    assert sorted(side_by_side([meeting.wait, meeting.wait])) == [0, 1]


def test_an_error_in_the_thread_is_raised_in_the_caller_and_the_thread_lives_on():
    tried = threading.Event()

    def fail():
        tried.set()
        raise MemoryError

    with pytest.raises(MemoryError):
        side_by_side([lambda: tried.wait(30), fail])
    test_the_thread_works_while_the_caller_does()


def test_a_busy_thread_is_not_waited_for():
    finished = threading.Event()

    def meanwhile():
        results = side_by_side(SQUARES)
        finished.set()
        return results

    assert side_by_side([meanwhile, lambda: finished.wait(30)]) == [[0, 1, 4, 9, 16], True]


def test_without_threads_the_caller_does_it_all(monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(second_core, "_inbox", second_core._inbox.__wrapped__)
    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert side_by_side(SQUARES) == [0, 1, 4, 9, 16]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_forked_child_gets_its_own_thread_and_both_processes_end():
    program = """
import os, threading
from claycalc._catalogue.second_core import side_by_side
side_by_side([int, int])
if os.fork():
    os.wait()
meeting = threading.Barrier(2, timeout=30)
print(sorted(side_by_side([meeting.wait, meeting.wait])))
"""
    ended = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True, timeout=120
    )
    assert ended.stdout.splitlines() == ["[0, 1]"] * 2
