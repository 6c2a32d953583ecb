import pytest

import tests.support.xlwings_server  # noqa: F401  (before any UDF is declared)
from claycalc_udfs import _evaluate
from claycalc_udfs._evaluate import Memory


@pytest.fixture(autouse=True)
def log(tmp_path, monkeypatch):
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path))
    return tmp_path / "claycalc" / "claycalc.log"


@pytest.fixture(autouse=True)
def empty_memory(monkeypatch):
    monkeypatch.setattr(_evaluate, "MEMORY", Memory(10_000))
