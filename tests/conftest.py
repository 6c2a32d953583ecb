import functools
import os
from pathlib import Path

import pytest

from claycalc._cli import main

pytest.register_assert_rewrite("tests.support")


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="Run the slow tests too.")


def pytest_collection_modifyitems(config, items):
    """The slow tests wait for --all, unless tests are picked by name or by mark."""
    picked = config.option.keyword or config.option.markexpr or "::" in "".join(config.args)
    if not (picked or config.getoption("--all")):
        slow = [item for item in items if item.get_closest_marker("slow")]
        config.hook.pytest_deselected(items=slow)
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


@pytest.fixture(scope="session")
def real_data():
    """The folder of other people's laboratory files, which the project may not carry."""
    folder = os.environ.get("CLAYCALC_DATA")
    if not folder:
        pytest.skip("CLAYCALC_DATA is not set")
    return Path(folder)


@pytest.fixture(scope="session")
def template(tmp_path_factory):
    """The path of a new template of a given kind, made once. Tests must not change it."""

    @functools.cache
    def make(kind):
        path = tmp_path_factory.mktemp(kind) / f"{kind}.xlsx"
        assert main(["new", kind, str(path)]) == 0
        return path

    return make
