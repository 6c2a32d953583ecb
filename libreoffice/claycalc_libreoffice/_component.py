"""What LibreOffice loads: the worksheet functions, the Clay menu, and a check of opened files."""

from __future__ import annotations

import json
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import uno
import unohelper
from com.sun.star.awt import XCallback
from com.sun.star.beans import PropertyValue
from com.sun.star.lang import Locale, XServiceName
from com.sun.star.sheet import LocalizedName, XAddIn, XCompatibilityNames
from com.sun.star.task import XJob, XJobExecutor
from org.claycalc import XFunctions

from claycalc_libreoffice._documents import blank_arguments, repair_links
from claycalc_libreoffice._link import Link, WorkerError, error_value

_SETTINGS = json.loads(Path(__file__).with_name("claycalc.json").read_text("utf-8"))
_FUNCTIONS = _SETTINGS["functions"]
_LINK = Link(_SETTINGS["interpreter"])
_SERVICE = "org.claycalc.Functions"  # saved in every .ods that calls a function
_SPREADSHEET = "com.sun.star.sheet.SpreadsheetDocument"
_ENTER = ".uno:AcceptFormula"
_VALUE_ERROR = 519
_WARNING_BAR = 2
_LONGEST_MESSAGE = 1500  # a message box does not scroll


def _service(name: str) -> Any:
    context = uno.getComponentContext()
    return context.ServiceManager.createInstanceWithContext(f"com.sun.star.{name}", context)


def _properties(**values: object) -> tuple[object, ...]:
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


def _is_spreadsheet(document: Any) -> bool:
    return hasattr(document, "supportsService") and document.supportsService(_SPREADSHEET)


class _Warnings(unohelper.Base, XCallback):
    """The bar above a sheet, which says what a cell cannot. It waits for Calc to finish."""

    def __init__(self) -> None:
        self.failure = ""
        self.showing = self._waiting = False

    def update(self) -> None:
        if not self._waiting:
            self._waiting = True
            _service("awt.AsyncCallback").addCallback(self, None)

    def notify(self, _: object) -> None:
        self._waiting = self.showing = False
        for document in filter(_is_spreadsheet, _service("frame.Desktop").Components):
            if view := document.CurrentController:
                text = self.failure or blank_arguments(document)
                if view.hasInfobar("claycalc"):
                    view.removeInfobar("claycalc")
                if text:
                    view.appendInfobar("claycalc", "Clay", text, _WARNING_BAR, (), True)
                    self.showing = True


_WARNINGS = _Warnings()


class Functions(unohelper.Base, XFunctions, XAddIn, XCompatibilityNames, XServiceName):
    """One method for each function is added below."""

    def __init__(self, context: object) -> None:
        self._locale = Locale("en", "US", "")

    def getServiceName(self) -> str:
        return _SERVICE

    def getLocale(self) -> object:
        return self._locale

    def setLocale(self, locale: object) -> None:
        self._locale = locale

    def getProgrammaticFuntionName(self, name: str) -> str:  # so spelt in the interface
        return name

    def getDisplayFunctionName(self, name: str) -> str:
        return name

    def getFunctionDescription(self, name: str) -> str:
        return str(_FUNCTIONS[name]["description"])

    def getDisplayArgumentName(self, name: str, position: int) -> str:
        return str(_FUNCTIONS[name]["arguments"][position][0])

    def getArgumentDescription(self, name: str, position: int) -> str:
        return str(_FUNCTIONS[name]["arguments"][position][1])

    def getProgrammaticCategoryName(self, name: str) -> str:
        return "Add-In"

    getDisplayCategoryName = getProgrammaticCategoryName

    def getCompatibilityNames(self, name: str) -> tuple[object, ...]:
        """The name in an .xlsx file."""
        return (LocalizedName(Locale("en", "US", ""), name),)


def _method(name: str) -> Callable[..., object]:
    def method(_: Functions, *arguments: object) -> object:
        try:
            result, _WARNINGS.failure = _LINK.call(name, arguments), ""
        except WorkerError as error:
            result, _WARNINGS.failure = ((error_value(_VALUE_ERROR),),), str(error)
        # Calc passes a lone blank cell as 0, and only the formula can tell the two apart.
        if 0 in arguments or _WARNINGS.failure or _WARNINGS.showing:
            _WARNINGS.update()
        return result

    return method


for _name in _FUNCTIONS:
    setattr(Functions, _name, _method(_name))


class Menu(unohelper.Base, XJobExecutor):
    """Both commands open a new, unsaved workbook, and leave the open one as it is."""

    def __init__(self, context: object) -> None:
        self._desktop = _service("frame.Desktop")

    def trigger(self, command: str) -> None:
        """`command` is "run", or "new:" and the kind of a template."""
        document = self._desktop.CurrentComponent
        frame = document.CurrentController.Frame
        status = frame.createStatusIndicator()
        status.start("Clay: calculating", 0)
        try:
            made, notes = self._open(command, document)
        except Exception as error:  # LibreOffice would drop it without a word
            made, notes = False, [str(error)]
        finally:
            status.end()
        if notes:
            text = "\n\n".join(notes)
            if len(text) > _LONGEST_MESSAGE:
                text = f"{text[:_LONGEST_MESSAGE]}…\n\nThere are {len(notes)} notes in all."
            window = (self._desktop.CurrentFrame or frame).ContainerWindow
            kind = uno.Enum("com.sun.star.awt.MessageBoxType", "INFOBOX" if made else "ERRORBOX")
            window.Toolkit.createMessageBox(window, kind, 1, "Clay", text).execute()

    def _open(self, command: str, document: Any) -> tuple[bool, list[str]]:
        with tempfile.TemporaryDirectory(prefix="claycalc-") as folder:
            source, target = Path(folder, "inputs.xlsx"), Path(folder, "results.xlsx")
            if command == "run":
                # The menu stays open to a user who has not pressed Enter, or has AutoCalculate off.
                frame = document.CurrentController.Frame
                _service("frame.DispatchHelper").executeDispatch(frame, _ENTER, "", 0, ())
                document.calculate()
                excel = _properties(FilterName="Calc MS Excel 2007 XML")
                document.storeToURL(uno.systemPathToFileUrl(str(source)), excel)
                on_disk = document.URL.startswith("file:")
                home = uno.fileUrlToSystemPath(document.URL) if on_disk else ""
                made, notes = _LINK.ask("make", str(target), None, str(source), home)
            else:
                made, notes = _LINK.ask("make", str(target), command.removeprefix("new:"))
            if made:
                url = uno.systemPathToFileUrl(str(target))
                self._desktop.loadComponentFromURL(url, "_blank", 0, _properties(AsTemplate=True))
        return made, notes


class Loading(unohelper.Base, XJob):
    """Runs when any document has been opened."""

    def __init__(self, context: object) -> None:
        pass

    def execute(self, arguments: Sequence[Any]) -> None:
        environment = next(each.Value for each in arguments if each.Name == "Environment")
        document = next((each.Value for each in environment if each.Name == "Model"), None)
        if _is_spreadsheet(document):
            repair_links(document)
            _WARNINGS.update()


g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(
    Functions, _SERVICE, (_SERVICE, "com.sun.star.sheet.AddIn")
)
for _class in (Menu, Loading):
    _name = f"org.claycalc.{_class.__name__}"
    g_ImplementationHelper.addImplementation(_class, _name, (_name,))
