"""The manual's examples run, and its links lead somewhere."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

from claycalc._cli import main

ROOT = Path(__file__).resolve().parents[2]
PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text("utf-8")
    for path in sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])
}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGES[page], re.S | re.M)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "pycon")])
@pytest.mark.slow
def test_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page, page, 0
    )
    result = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS).run(
        examples
    )
    assert result.attempted
    assert not result.failed


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")])
def test_command_examples_and_what_they_are_shown_to_print(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for variable in ("LOCALAPPDATA", "APPDATA"):
        monkeypatch.setenv(variable, str(tmp_path))
    for name, text in re.findall(r"^```csv (\S+)\n(.*?)^```", PAGES[page], re.S | re.M):
        Path(name).write_text(text, "utf-8")
    sessions = re.split(r"^\$ ", "".join(blocks(page, "console")).replace("\\\n", " "), flags=re.M)[
        1:
    ]
    assert sessions
    for session in sessions:
        command, *shown = session.splitlines()
        program, *arguments = shlex.split(command, comments=True)
        assert (program, main(arguments)) == ("claycalc", 0), command
        printed = " ".join(capsys.readouterr().out.split())
        for line in shown:
            for part in " ".join(line.replace("─", "").split()).split("..."):
                assert part.strip() in printed, command


@pytest.mark.parametrize("page", PAGES)
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[page]):
        path = ((ROOT / page).parent / target).resolve() if target else ROOT / page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
            assert anchor in {
                re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings
            }


def test_the_contents_list_every_page():
    pages = [page.removeprefix("docs/") for page in PAGES if page.count("/") > 1]
    assert pages
    assert [page for page in pages if f"({page})" not in PAGES["docs/README.md"]] == []


def test_every_picture_is_shown():
    shown = "".join(PAGES.values())
    assert [
        path.name for path in ROOT.glob("docs/images/*") if f"images/{path.name})" not in shown
    ] == []
