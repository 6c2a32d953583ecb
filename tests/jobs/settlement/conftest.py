import functools

import pytest

from tests.jobs.settlement.cases import CASES
from tests.jobs.settlement.workbook import JOB, Opened, Run


@pytest.fixture(scope="session")
def run():
    """The run of a named case, made once."""
    examples = {"example": JOB.example, **JOB.more_examples}
    known = CASES | {name: example() for name, example in examples.items()}
    return functools.cache(lambda name: Run(known[name]))


@pytest.fixture(scope="session")
def saved(run, tmp_path_factory):
    folder = tmp_path_factory.mktemp("settlement")
    return functools.cache(lambda name: run(name).save(folder / f"{name}.xlsx"))


@pytest.fixture(scope="session")
def opened(run, saved):
    return lambda name: Opened(run(name), saved(name))
