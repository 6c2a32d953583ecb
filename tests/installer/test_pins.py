"""The setup program carries only what is pinned, and a missing package may be imported late."""

import tomllib

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from scripts.windows_downloads import PINS, PROJECT


def test_every_dependency_is_pinned_at_a_version_that_it_allows():
    lines = (PINS / "carried.txt").read_text().splitlines()[1:]
    pinned = {canonicalize_name(n): v for n, v in (line.split()[0].split("==") for line in lines)}
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    for wanted in map(Requirement, project["dependencies"]):
        version = pinned.get(canonicalize_name(wanted.name))
        assert version and version in wanted.specifier, "Run: python -m scripts.windows_downloads"
