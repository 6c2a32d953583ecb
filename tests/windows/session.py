"""On Windows: what a user does in Excel, with the installed add-in. Each part asserts its result.

python -m tests.windows.session TYPE_LIBRARY PART...
"""

import gc
import os
import shutil
import sys
import time
import traceback
from pathlib import Path

from pyopenvba.formula._calc import registry
from pyopenvba.interpreter._values import VBAErrorValue

from claycalc._forms.reading import template_kind
from claycalc._grid import Grid
from claycalc._jobs.ground_model.job import EXAMPLE
from claycalc._jobs.registry import template_titles, templates
from claycalc._log import log_path
from claycalc_addin._live.ownership import LEFT_NAME
from scripts.windows_downloads import PROJECT
from tests.support.com import Com
from tests.support.com_additions import kept
from tests.support.excel import Excel
from tests.windows.real_com import Windows

NA, NUM, VALUE, DIV0 = (VBAErrorValue(number) for number in (2042, 2036, 2015, 2007))
ADDIN = Path(os.environ["APPDATA"], "Microsoft", "Excel", "XLSTART", "claycalc.xlam")
PRESSED = set()


def press(excel, tag):
    PRESSED.add(tag)
    return "\n".join(excel.press_tag(tag))


def ask_server(excel, expression):
    server = excel.windows.server
    return server.vba_get("Str", [server.vba_get("Eval", [expression])])


def cells(excel):
    """Shapes, blanks, text and errors, through real VARIANTs."""
    excel.add_workbook()
    sheet = excel.sheet()
    for address, value in {"A1": 60, "A2": 0.6, "A4": "=1/0", "A5": "σ′", "B1": 70}.items():
        sheet.set_value(address, value)
    for formula, spill, expected in (
        ("=ROUND(CLAY_NCL_AL_BADRAN_2022(200,60),4)", "E1", 0.9765),
        ("=CLAY_PLASTICITY_INDEX(A1:A5,20)", "E1:E5", [[40], [NUM], [NA], [DIV0], [VALUE]]),
        ("=CLAY_PLASTICITY_INDEX(A1:B1,20)", "E1:F1", [[40, 50]]),
        ("=CLAY_PLASTICITY_INDEX(A1:B1,{20;35})", "E1:F2", [[40, 50], [25, 35]]),
        ("=CLAY_PLASTICITY_INDEX(TRUE,20)", "E1", VALUE),
    ):
        sheet.sheet.vba_get("Range", ["E1"]).vba_set("Formula2", formula)
        assert sheet.value(spill) == expected, (formula, sheet.value(spill), excel.messages)


def folders(excel):
    """The server has the user's folders, though no code page can spell them."""
    assert not os.environ["LOCALAPPDATA"].isascii()
    for name in ("LOCALAPPDATA", "TEMP"):
        found = ask_server(excel, f"__import__('os').environ['{name}']")
        assert found == os.environ[name], ascii(found)


def self_test(excel):
    """Every function from a cell, each kind of chart, and a run of the settlement example."""
    assert (message := press(excel, "self-test")).startswith("PASS"), message
    gc.collect()
    assert excel.windows.exposed == 0, "the server still holds some of Excel's objects"


def buttons(excel):
    """All the others."""
    for kind in template_titles():
        assert press(excel, f"new:{kind}") == ""
        if kind in templates():
            before = len(excel.sheets())
            assert "failed" not in (message := press(excel, f"run:{kind}")), message
            assert len(excel.sheets()) == before, kind
            # Only a run that got as far as a finished sheet leaves this name.
            names = [name.Name for name in Com(excel.workbook).Names]
            assert any(name.endswith(LEFT_NAME) for name in names), (kind, message)
            follow_on(excel, kind)
        else:
            assert "are now those of" in (message := press(excel, "library")), message
        Com(excel.workbook).Close(False)
    assert press(excel, "help") == ""
    assert press(excel, "repair").startswith("No formula")
    # In a folder that has the user's name.
    site, plates = shutil.copy(EXAMPLE, os.environ["TEMP"]), Path(os.environ["TEMP"], "plates.csv")
    plates.write_text("Days,Settlement (mm)\n0,0\n30,180\n60,290\n90,355\n120,395\n150,420")
    for kind in ("settlement", "correlations", "oedometer", "monitoring"):
        kept(excel.application)["chosen file"] = str(plates if kind == "monitoring" else site)
        message = press(excel, f"import:{kind}")
        assert template_of(excel) == kind, message
        Com(excel.workbook).Close(False)

    old = excel.open_workbook(PROJECT / "tests" / "project" / "format-1" / "ncl.xlsx")
    assert "Update workbook" in (message := press(excel, "run:ncl")), message
    assert press(excel, "charts") == message
    assert "is unchanged" in (message := press(excel, "update")), message
    assert (template_of(excel), excel.workbook is old) == ("ncl", False)
    Com(old).Close(False)  # or a new ncl.xlsx could not open beside it, and would be saved instead
    # The rest need only not fail unexpectedly, which main() sees in the log.
    kept(excel.application)["chosen file"] = False
    for tag in sorted({button.get("tag") for button in excel.buttons()} - PRESSED - {"self-test"}):
        press(excel, tag)


def follow_on(excel, kind):
    """The buttons that lead from a template to a settlement workbook."""
    if tag := {"curves": "to-settlement", "scheme": "section"}.get(kind):
        first, message = Com(excel.workbook), press(excel, tag)
        assert template_of(excel) == "settlement", message
        Com(excel.workbook).Close(False)
        first.Activate()


def template_of(excel):
    return template_kind([Grid("", excel.sheet().rows())])


def restart(excel):
    """A server that has ended is started again by the next cell."""
    first = ask_server(excel, "__import__('os').getpid()")
    excel.windows.server.vba_get("Exec", ["import win32api; win32api.PostQuitMessage(0)"])
    time.sleep(3)
    assert excel.run("CLAY_PLASTICITY_INDEX", 60.0, 20.0) == 40, excel.messages
    assert ask_server(excel, "__import__('os').getpid()") != first


def main(type_library, *parts):
    excel = Excel(ADDIN, Windows(type_library))
    registry.FUNCTIONS = registry.FUNCTIONS | excel.functions
    assert excel.run("CLAY_PLASTICITY_INDEX", 60.0, 20.0) == 40, excel.messages
    for part in parts:
        started = time.perf_counter()
        globals()[part](excel)
        print(f"{part}: {time.perf_counter() - started:.0f} s", flush=True)
    assert not log_path().exists()


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except BaseException:
        traceback.print_exc()
        if log_path().exists():
            print(log_path().read_text(encoding="utf-8"), flush=True)
        os._exit(1)
    os._exit(0)  # as Excel would, with no word to the server
