import dataclasses
import functools
import sys

import numpy as np
import pytest
from pyopenvba.formula._calc import registry

import tests.support.xlwings_server  # noqa: F401  (before any UDF is declared)
from claycalc._catalogue import Procedure
from claycalc._jobs.registry import jobs
from claycalc._sheets.xlsx import write_xlsx
from claycalc._surface import entries
from claycalc_addin import _macros
from claycalc_addin._builder import build_addin
from tests.addin.small_job import small_run
from tests.support.com import Com
from tests.support.excel import INTERPRETER, Excel


@pytest.fixture(autouse=True)
def log(tmp_path, monkeypatch):
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path))
    return tmp_path / "claycalc" / "claycalc.log"


@pytest.fixture(scope="session")
def addin(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "claycalc.xlam"
    build_addin(path, INTERPRETER)
    return path


_RESULTS = {}


@pytest.fixture
def solved_once(monkeypatch):
    """Some examples take seconds to solve, so identical arguments share one solution."""

    def remembering(body):
        @functools.wraps(body)
        def function(*arguments):
            with np.printoptions(threshold=sys.maxsize, floatmode="unique"):
                key = body.__name__, repr(arguments).replace(".0,", ",").replace(".0)", ")")
            if key not in _RESULTS:
                _RESULTS[key] = body(*arguments)
            return _RESULTS[key]

        return function

    for entry in entries():
        if isinstance(entry, Procedure):
            monkeypatch.setattr(entry, "body", remembering(entry.body))


@pytest.fixture
def excel(addin, monkeypatch):
    excel = Excel(addin)
    monkeypatch.setattr(registry, "FUNCTIONS", registry.FUNCTIONS | excel.functions)
    return excel


@pytest.fixture
def small_job(monkeypatch):
    """The NCL template with results that are quick to write. test_writing.py runs the real jobs."""
    job = dataclasses.replace(jobs()["ncl"], run=small_run)
    monkeypatch.setattr(_macros, "templates", lambda: {"ncl": job})
    return job


@pytest.fixture
def book(excel, tmp_path, small_job):
    """Three soils and their results, as the command line built them."""
    soils = [{"name": name, "liquid_limit": 60.0} for name in ("=1+1", "two", "three")]
    write_xlsx(tmp_path / "job.xlsx", small_job.workbook({"soils": soils}).sheets)
    return Com(excel.open_workbook(tmp_path / "job.xlsx"))
