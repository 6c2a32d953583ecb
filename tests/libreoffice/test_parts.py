"""What can be tested without LibreOffice."""

import ast
import json
import sys
import zipfile

import pytest
from lxml import etree

from claycalc._cli import main
from claycalc._forms.layout import lay_out
from claycalc._jobs.monitoring import form as monitoring
from claycalc._sheets.xlsx import write_xlsx
from claycalc_libreoffice import _worker
from claycalc_libreoffice._documents import arguments_in, repaired
from claycalc_libreoffice._link import Link, WorkerError


def test_the_extension_names_this_python_and_suits_an_older_one(tmp_path):
    assert main(["libreoffice", "-o", str(tmp_path / "clay.oxt")]) == 0
    with zipfile.ZipFile(tmp_path / "clay.oxt") as archive:
        assert json.loads(archive.read("claycalc.json"))["interpreter"] == sys.executable
        for name in archive.namelist():
            if name.endswith(".py"):
                ast.parse(archive.read(name), feature_version=(3, 9))
            elif name.endswith((".xml", ".xcu")):
                etree.fromstring(archive.read(name))


def test_only_an_oxt_is_written(tmp_path, capsys):
    assert main(["libreoffice", "-o", str(tmp_path / "job.xlsx")]) == 1
    assert ".oxt" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_a_python_that_will_not_start_is_named_and_not_tried_for_every_cell(tmp_path):
    python = tmp_path / "python"
    python.write_text("#!/bin/sh\necho started >> tries\n")
    python.chmod(0o755)
    link = Link(str(python))
    for _ in range(3):
        with pytest.raises(WorkerError, match="libreoffice --install"):
            link.call("CLAY_PLASTICITY_INDEX", (60.0, 20.0))
    assert (tmp_path / "tries").read_text() == "started\n"
    with pytest.raises(WorkerError, match="gone"):
        Link(str(tmp_path / "gone")).ask("call")


def test_the_worker_runs_only_what_the_catalogue_and_the_registry_hold(tmp_path):
    assert _worker.call("read_lab_file", ["site.ags"]) == [[525]]
    assert _worker.make(str(tmp_path / "a.xlsx"), "os") == (False, ["There is no template 'os'."])


def test_a_workbook_that_is_no_template_is_refused_in_words(tmp_path):
    (tmp_path / "soils.csv").write_text("LL,PL\n60,20\n")
    made, (note,) = _worker.make(str(tmp_path / "a.xlsx"), None, str(tmp_path / "soils.csv"))
    assert not made and "not a claycalc template" in note


def test_a_run_looks_for_a_named_workbook_beside_the_saved_one(tmp_path):
    readings = [{"time": at / 10, "settlement": 100 - 100 / 2**at} for at in range(8)]
    contents = {"readings": readings, "case_workbook": "road.xlsx"}
    write_xlsx(tmp_path / "copy.xlsx", lay_out(monitoring.FORM, contents))
    (tmp_path / "job").mkdir()
    (tmp_path / "job/road.xlsx").write_text("LL,PL\n60,20\n")
    files = str(tmp_path / "a.xlsx"), None, str(tmp_path / "copy.xlsx")
    assert "Give its whole path" in _worker.make(*files)[1][0]
    found = _worker.make(*files, str(tmp_path / "job/site.ods"))[1][0]
    assert "not a claycalc settlement template" in found


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=ORG.CLAYCALC.FUNCTIONS.CLAY_X(A1; $'a;(b'.B2)", ["A1", "$'a;(b'.B2"]),
        ('=IF(A1;CLAY_X(SUM(B1;B2);C1;"D1;)";{1;2});E1)', ["C1", '"D1;)"']),
        ("{=2*CLAY_X(CLAY_Y(A1)+B1;C1:C2)}", ["A1", "C1:C2"]),
        ('=MY_CLAY_X(A1)&"CLAY_X(A2)"', []),
    ],
)
def test_the_arguments_of_our_functions_are_found(formula, expected):
    assert list(arguments_in(formula)) == expected


def test_only_our_functions_are_repaired():
    assert repaired('=[2]!CLAY_X("[1]!CLAY_X(")+clay_y(clay_depth)+[1]!OTHER(1)') == (
        '=CLAY_X("[1]!CLAY_X(")+CLAY_Y(clay_depth)+[1]!OTHER(1)'
    )
