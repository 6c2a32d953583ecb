"""Drive a real LibreOffice. This runs on the system's Python, which has UNO.

Each line read is a JSON list of a function's name and its arguments, and gets one line back.
"""

import json
import sys
import time
import traceback

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException

FILTERS = {"xlsx": "Calc MS Excel 2007 XML", "ods": "calc8"}


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    for _ in range(600):
        try:
            return resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        except NoConnectException:
            time.sleep(0.1)
    raise TimeoutError("LibreOffice did not start")


def service(name):
    return CONTEXT.ServiceManager.createInstanceWithContext(f"com.sun.star.{name}", CONTEXT)


def settle():
    service("awt.Toolkit").processEventsToIdle()


def cells(address, sheet=0):
    return OPEN[-1].Sheets[sheet].getCellRangeByName(address)


def load(path=None):
    """Close everything, and open a file or an empty workbook."""
    while OPEN:
        OPEN.pop().close(True)
    url = uno.systemPathToFileUrl(path) if path else "private:factory/scalc"
    OPEN.append(DESKTOP.loadComponentFromURL(url, "_blank", 0, ()))
    settle()


def save(path):
    kind = PropertyValue(Name="FilterName", Value=FILTERS[path.rpartition(".")[2]])
    OPEN[-1].storeToURL(uno.systemPathToFileUrl(path), (kind,))


def enter(address, text, sheet=0):
    """As a user types it, with braces round an array formula."""
    if text.startswith("{"):
        cells(address, sheet).setArrayFormula(text[1:-1])
    else:
        cells(address, sheet).FormulaLocal = text


def begin_typing(address, text, sheet=0):
    """As a user who has not yet pressed Enter."""
    view = OPEN[-1].CurrentController
    view.select(cells(address, sheet))
    settle()
    typed = (
        PropertyValue(Name="StringName", Value=text),
        PropertyValue(Name="DontCommit", Value=True),
    )
    service("frame.DispatchHelper").executeDispatch(view.Frame, ".uno:EnterString", "", 0, typed)


def stop_calculating():
    OPEN[-1].enableAutomaticCalculation(False)


def shown(address):
    """A cell's number, or else its text or its error."""
    cell = cells(address)
    return cell.String if cell.getError() or not cell.String else cell.DataArray[0][0]


def values(address):
    return cells(address).DataArray


def formulas(address, sheet=0):
    return cells(address, sheet).FormulaArray


def fill(address, texts):
    cells(address).setFormulaArray([[each] for each in texts])


def named(name):
    return OPEN[-1].NamedRanges.getByName(name).ReferredCells.DataArray[0][0]


def recalculate():
    """The seconds that it took."""
    start = time.perf_counter()
    OPEN[-1].calculateAll()
    return time.perf_counter() - start


def has_warning():
    settle()
    return OPEN[-1].CurrentController.hasInfobar("claycalc")


def wizard():
    """The help of each function, and of its arguments."""
    listed = service("sheet.FunctionDescriptions")
    found = [{each.Name: each.Value for each in function} for function in listed]
    return {
        each["Name"]: [each["Description"], [[a.Name, a.Description] for a in each["Arguments"]]]
        for each in found
        if each["Name"].startswith("CLAY_")
    }


def menu():
    """The command of each item of the Clay menu, by its title."""
    path = "/org.openoffice.Office.Addons/AddonUI/OfficeMenuBar/org.claycalc"
    top = service("configuration.ConfigurationProvider").createInstanceWithArguments(
        "com.sun.star.configuration.ConfigurationAccess",
        (PropertyValue(Name="nodepath", Value=path),),
    )

    def items(node):
        for name in sorted(node.Submenu.ElementNames):
            item = node.Submenu.getByName(name)
            yield from [(item.Title.replace("~", ""), item.URL)] if item.URL else items(item)

    return dict(items(top))


def choose(title):
    """Choose from the Clay menu. True if that opened a workbook, which is then the current one."""
    frame = OPEN[-1].CurrentController.Frame
    frame.activate()
    service("frame.DispatchHelper").executeDispatch(frame, menu()[title], "", 0, ())
    opened = [each for each in DESKTOP.Components if each not in OPEN]
    OPEN.extend(opened)
    return bool(opened)


if __name__ == "__main__":
    CONTEXT = connect(sys.argv[1])
    DESKTOP, OPEN = service("frame.Desktop"), []
    for line in sys.stdin:
        name, *arguments = json.loads(line)
        try:
            reply = [globals()[name](*arguments), None]
        except Exception:
            reply = [None, traceback.format_exc()]
        print(json.dumps(reply), flush=True)
