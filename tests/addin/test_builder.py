"""The built file: its package, its VBA as other readers see it, its ribbon and its settings."""

import importlib.metadata
import os
import re
import subprocess
import sys
import warnings
import zipfile

import olefile
import pytest
from lxml import etree
from pyopenvba import ExcelFile
from pyopenvba.apps.excel import Application, Workbook
from pyopenvba.interpreter._objects import MemberSpec
from pyopenvba.interpreter._values import EMPTY, error
from pyvbaanalysis import ConditionalCompilationEnvironment, analyze_workbook
from pyvbaanalysis.lexer.keyword_table import is_reserved_identifier

from claycalc import InputError, __version__
from claycalc._surface import entries
from claycalc_addin import _builder
from claycalc_addin._builder import RIBBON_PART, build_addin
from claycalc_addin._settings import Settings, read_settings
from claycalc_udfs._signature import arguments
from tests.support.com import to_python
from tests.support.excel import INTERPRETER


@pytest.fixture(scope="module")
def sources(addin):
    """The modules as olevba reads them, which shares no code with the writer."""
    with warnings.catch_warnings(action="ignore"):  # of its own use of pyparsing
        from oletools.olevba import VBA_Parser
    parser = VBA_Parser(str(addin))
    found = {name.rpartition(".")[0]: code for _, _, name, code in parser.extract_macros()}
    parser.close()
    return found


def test_another_reader_finds_the_vba_that_was_written(addin, sources):
    for name, source in _builder.modules().items():
        assert sources[name].endswith(source)
    with ExcelFile(addin) as file:
        assert file.validate() == []


def test_the_vba_project_is_marked_as_uncompiled_like_xlwings_own(addin):
    def streams(path):
        with zipfile.ZipFile(path) as package:
            project = package.read("xl/vbaProject.bin")
        with olefile.OleFileIO(project, raise_defects=olefile.DEFECT_UNSURE) as storage:
            return {name[-1]: storage.openstream(name).read() for name in storage.listdir()}

    xlwings = importlib.metadata.distribution("xlwings")
    theirs = streams(xlwings.locate_file("xlwings/quickstart_addin_ribbon.xlam"))
    assert streams(addin)["_VBA_PROJECT"] == theirs["_VBA_PROJECT"]


@pytest.mark.parametrize("constants", [{"Win64": True}, {"Win64": False}, {"Mac": True}])
@pytest.mark.slow
def test_static_analysis_finds_nothing(addin, constants):
    environment = ConditionalCompilationEnvironment(compiler_constants=constants)
    only = None if constants.get("Win64") else ["ClayLibrary", "ClayServer"]  # the two with #If
    found = analyze_workbook(addin, only=only, conditional_compilation=environment)
    assert {
        name: [each.message for each in faults] for name, faults in found.items() if faults
    } == {}


def test_vba_limits(sources):
    for source in sources.values():
        assert source.isascii()
        assert all(len(line) < 1023 and "\n" not in line for line in source.split("\r\n"))
    for entry in entries():
        names = [argument.name for argument in arguments(entry)]
        assert len(",".join(names)) < 254, f"the wizard cannot show the arguments of {entry.name}"
        declared = re.search(r"\((.*)\)", _builder.wrapper(entry))[1]
        names = [each.split()[-1] for each in declared.split(", ") if each]
        assert not any(map(is_reserved_identifier, names)), entry.name


def test_no_public_name_is_also_one_of_the_standard_xlwings_add_in(sources):
    def public_names(source):
        return set(
            re.findall(r"(?m)^(?:Public )?(?:Sub|Function|Const) (\w+)", source.lower().title())
        )

    standard = importlib.metadata.distribution("xlwings").locate_file("xlwings/addin/xlwings.xlam")
    with ExcelFile(standard) as file:
        theirs = file.vba_modules()
    their_names = set().union(*map(public_names, theirs.values()))
    assert "Runpython" in their_names
    for name, source in sources.items():
        assert name in ("ThisWorkbook", "Sheet1") or name not in theirs
        assert "Option Private Module" in source or not public_names(source) & their_names


def test_a_change_in_xlwings_vba_stops_the_build():
    changed = _builder._xlwings_vba().replace("ByVal mode As Long", "ByVal mode As LongPtr")
    with pytest.raises(RuntimeError, match="has changed"):
        _builder.dll_declarations(changed)


def test_package_is_well_formed(addin):
    with zipfile.ZipFile(addin) as package:
        parts = {
            n: etree.fromstring(package.read(n))
            for n in package.namelist()
            if not n.endswith("bin")
        }
        for relationship in parts["_rels/.rels"]:
            assert relationship.get("Target") in package.namelist()
    assert RIBBON_PART in [each.get("Target") for each in parts["_rels/.rels"]]


def test_every_ribbon_callback_exists(excel, sources):
    for button in excel.buttons():
        module, name = button.get("onAction").split(".")
        assert f"Public Sub {name}(control As IRibbonControl)" in sources[module]


def test_settings_are_read_back(addin):
    expected = Settings(INTERPRETER, __version__, importlib.metadata.version("xlwings"))
    assert read_settings(addin) == expected


@pytest.mark.parametrize("content", [None, b"", b"PK\x05\x06" + bytes(18)])
def test_settings_of_another_file(tmp_path, content):
    if content is not None:
        (tmp_path / "other.xlam").write_bytes(content)
    with pytest.raises(InputError, match="build it again"):
        read_settings(tmp_path / "other.xlam")


@pytest.mark.parametrize(
    ("name", "interpreter", "words"),
    [
        ("clay.xlsx", INTERPRETER, "end its name with .xlam"),
        ("clay.xlam", r"C:\$(x)\python.exe", "plainer name"),
        ("clay.xlam", "C:\\\udcff\\python.exe", "letters A to Z"),
    ],
)
def test_what_cannot_be_built_leaves_no_file(tmp_path, name, interpreter, words):
    with pytest.raises(InputError, match=words):
        build_addin(tmp_path / name, interpreter)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.slow
def test_command(tmp_path):
    command = [sys.executable, "-m", "claycalc", "addin", "-o", "out/clay.xlam"]
    subprocess.run(command, cwd=tmp_path, check=True)
    assert read_settings(tmp_path / "out" / "clay.xlam").interpreter == sys.executable


@pytest.mark.slow
def test_the_active_workbook_cannot_choose_what_runs(excel, tmp_path):
    """These are the sheets, files and keys that xlwings' own VBA would obey."""
    book = excel.add_workbook()
    book.path = str(tmp_path)
    for name in ("xlwings.conf", "claycalc.conf", "myaddin.conf"):
        (tmp_path / name).write_text('"INTERPRETER_WIN","other.exe"\n"PYTHONPATH","other"\n')
        book.add_sheet(name)
    book.add_sheet("claycalc_udfs.py")
    for sheet in excel.sheets():
        for address, text in {
            "A1": "INTERPRETER_WIN",
            "B1": "other.exe",
            "A2": "PYTHONPATH",
            "B2": "other",
        }.items():
            sheet.set_value(address, text)
    assert excel.run("CLAY_PLASTICITY_INDEX", 60.0, 20.0) == 40
    excel.press("Repair links")
    assert (
        excel.windows.commands == [f'"{INTERPRETER}" -E -P -m claycalc_addin._server $(CLSID)'] * 2
    )


@pytest.mark.skipif(sys.platform == "win32", reason="there the server would start, and wait")
def test_files_in_excels_folder_are_not_imported_and_a_failed_start_is_logged(excel, tmp_path, log):
    for name in ("xlwings", "claycalc_addin", "claycalc", "sitecustomize"):
        (tmp_path / f"{name}.py").write_text("open('imported', 'w')")
    excel.run("CLAY_PLASTICITY_INDEX", 60.0, 20.0)
    words = excel.windows.commands[0].removeprefix(f'"{INTERPRETER}"').split()
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    started = subprocess.run(
        [sys.executable, *words], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert not (tmp_path / "imported").exists()
    assert str(log) in started.stderr
    assert "Starting the server" in log.read_text()


def test_the_server_ends_without_xlwings_sweep_of_windowless_excels():
    script = (
        "import atexit, runpy, sys; atexit.register(print, 'swept');"
        "sys.modules['xlwings'] = None;"
        "runpy.run_module('claycalc_addin._server', run_name='__main__')"
    )
    ended = subprocess.run([sys.executable, "-c", script, "{id}"], capture_output=True)
    assert b"Starting the server" in ended.stderr
    assert (ended.returncode, ended.stdout) == (1, b"")


@pytest.mark.parametrize("needs_to_be_visible", [False, True])
def test_wizard_help_is_given_once_a_workbook_is_open(excel, monkeypatch, needs_to_be_visible):
    described, hidden = {}, [True]

    def macro_options(_, Macro, Description, Category, ArgumentDescriptions):
        if needs_to_be_visible and hidden[-1]:
            raise error(1004, "Cannot edit a macro on a hidden workbook.")
        helps = to_python(ArgumentDescriptions)
        described[Macro] = (Category, Description, helps if isinstance(helps, tuple) else ())
        return EMPTY

    names = ("Macro", "Description", "Category", "ArgumentDescriptions")
    options = MemberSpec("MacroOptions", "method", macro_options, parameters=names)
    is_addin = MemberSpec("IsAddin", "property", setter=lambda _, value: hidden.append(value))
    monkeypatch.setitem(Application._vba_members, "macrooptions", options)
    monkeypatch.setitem(Workbook._vba_members, "isaddin", is_addin)

    excel.run("ThisWorkbook.Workbook_Open")
    assert described == {}
    excel.run("ThisWorkbook.waitingExcel_WorkbookActivate", excel.add_workbook())
    assert hidden[-1] is True
    assert list(described) == [f"'claycalc.xlam'!{entry.cell_name}" for entry in entries()]
    for entry, (category, description, helps) in zip(entries(), described.values(), strict=True):
        assert category == "Clay"
        assert entry.returns.unit in description
        assert all(0 < len(text) <= 255 for text in (description, *helps))
        assert len(helps) == len(arguments(entry))
        assert all(
            each.quantity.unit in text for each, text in zip(entry.parameters, helps, strict=False)
        )
