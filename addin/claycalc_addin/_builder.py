"""Build the .xlam, on any system: an empty add-in, with VBA, a ribbon and settings put into it."""

import importlib.metadata
import re
import sys
import tempfile
import zipfile
from importlib.resources import files
from pathlib import Path

from pyopenvba import ExcelFile  # type: ignore[import-untyped]
from pyopenvba.cfb import CFB  # type: ignore[import-untyped]

from claycalc._catalogue import Entry, Formula
from claycalc._errors import InputError
from claycalc._output import replacing
from claycalc._surface import entries
from claycalc._version import __version__
from claycalc_addin._ribbon import ribbon_xml
from claycalc_addin._server import ARGUMENTS
from claycalc_addin._settings import SHEET_PART, Settings, sheet_data
from claycalc_udfs._signature import arguments, description

RIBBON_PART = "customUI/customUI14.xml"
_VBA_PART = "xl/vbaProject.bin"
# [MS-OVBA] 2.3.4.1: version FFFF and no cache, so that every Excel compiles from the source.
_NOT_COMPILED = bytes.fromhex("cc61 ffff 00 0100")
_RIBBON_RELATIONSHIP = (
    f'<Relationship Id="rIdClayRibbon" Target="{RIBBON_PART}" '
    'Type="http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"/>'
)
# The reserved identifiers of [MS-VBAL] 3.3.5.2 that an argument could be named after.
_RESERVED = """
    abs any array attribute boolean byte call case circle close const currency date debug decimal
    declare dim do double each empty end enum erase event exit fix friend function get input int
    integer len let like lock long loop me mod new next nothing null on open option optional
    preserve print private public put rem resume scale seek select set shared single static stop
    string sub tab then to type until variant write
"""


def build_addin(path: Path, interpreter: str | None = None) -> None:
    """Write an add-in that runs the given python.exe, by default this one."""
    if path.suffix.lower() != ".xlam":
        raise InputError(f"{path.name} cannot be an add-in: end its name with .xlam.")
    settings = Settings(
        _usable(interpreter or sys.executable), __version__, importlib.metadata.version("xlwings")
    )
    parts = _empty_addin_with(modules())
    parts[_VBA_PART] = _without_compiled_code(parts[_VBA_PART])
    _replace(parts, SHEET_PART, '<dimension ref="A1"/>', "")
    _replace(parts, SHEET_PART, "<sheetData/>", sheet_data(settings, _wizard_help()))
    _replace(parts, "_rels/.rels", "(?=</Relationships>)", _RIBBON_RELATIONSHIP)
    _replace(
        parts,
        "docProps/core.xml",
        "<dc:creator>.*</dcterms:modified>",
        f"<dc:title>claycalc</dc:title><dc:description>claycalc {__version__}</dc:description>",
    )
    parts[RIBBON_PART] = ribbon_xml().encode()
    with replacing(path) as temporary, zipfile.ZipFile(temporary, "w", zipfile.ZIP_DEFLATED) as out:
        for name, content in parts.items():
            out.writestr(name, content)


def _usable(interpreter: str) -> str:
    """xlwings' DLL expands $(...) in its command, and passes it on in the system's code page."""
    try:
        interpreter.encode("mbcs" if sys.platform == "win32" else "utf-8")
    except UnicodeEncodeError:
        interpreter = _short_name(interpreter)
    if "$(" in interpreter or '"' in interpreter or not interpreter.isprintable():
        raise InputError(f"Excel cannot start {interpreter}: use a folder with a plainer name.")
    return interpreter


def _short_name(path: str) -> str:
    """The path in the 8.3 form that Windows keeps beside the long one on most drives."""
    if sys.platform == "win32":
        import ctypes

        short = ctypes.create_unicode_buffer(32_768)
        found = ctypes.windll.kernel32.GetShortPathNameW(path, short, len(short))
        if found and short.value.isascii():
            return short.value
    raise InputError(f"Excel cannot start {path!a}: use a folder named with the letters A to Z.")


def _empty_addin_with(sources: dict[str, str]) -> dict[str, bytes]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "empty.xlam")
        with ExcelFile.create_new(path) as addin:
            project = addin.vba_project()
            project.delete_module("Module1")
            for name, source in sources.items():
                if name in project.module_names():
                    addin.set_module(name, source)
                else:
                    project.add_module(name, source)
            addin.save()
        with zipfile.ZipFile(path) as package:
            return {name: package.read(name) for name in package.namelist()}


def _without_compiled_code(project: bytes) -> bytes:
    """pyOpenVBA blanks the cache, but leaves it marked as valid for one version of Excel."""
    storage = CFB.from_bytes(project)
    storage.write_stream_in_storage("VBA", "_VBA_PROJECT", _NOT_COMPILED)
    return bytes(storage.to_bytes())


def _replace(parts: dict[str, bytes], name: str, pattern: str, new: str) -> None:
    text, count = re.subn(pattern, lambda _: new, parts[name].decode())
    if count != 1:
        raise RuntimeError(f"pyOpenVBA's empty add-in has changed: {name} lacks {pattern}")
    parts[name] = text.encode()


def _wizard_help() -> list[list[str]]:
    rows = []
    for entry in entries():
        helps = [argument.help for argument in arguments(entry)]
        rows.append([entry.cell_name, description(entry), str(len(helps)), *helps])
    return rows


def modules() -> dict[str, str]:
    """Each VBA module's source by name, with the line ends that VBA needs."""
    sources = {
        Path(file.name).stem: file.read_text(encoding="ascii")
        for file in sorted(files(__package__).joinpath("_vba").iterdir(), key=str)
    }
    sources["ClayLibrary"] += f'Public Const SERVER_ARGUMENTS As String = "{ARGUMENTS}"\n'
    sources["ClayLibrary"] += dll_declarations(_xlwings_vba())
    sources["ClayFunctions"] = "Option Explicit\n" + "".join(map(wrapper, entries()))
    return {name: source.replace("\n", "\r\n") for name, source in sources.items()}


def wrapper(entry: Entry) -> str:
    """The worksheet function, which hands its arguments to the bridge."""
    names, declared = [], []
    for name, _, required in arguments(entry):
        names.append(f"{name}_" if name.lower() in _RESERVED.split() else name)
        declared.append(names[-1] if required else f"Optional {names[-1]}")
    bridge = "ClayCall" if isinstance(entry, Formula) else "ClayCallOutsideWizard"
    return (
        f"\nPublic Function {entry.cell_name}({', '.join(declared)})\n"
        f'    {entry.cell_name} = {bridge}("{entry.name}", Array({", ".join(names)}))\n'
        "End Function\n"
    )


def dll_declarations(xlwings_vba: str) -> str:
    """The licence and the declarations of the DLL, which are all that we keep of xlwings' VBA.

    The rest lets the active workbook choose what runs, and has the standard add-in's names.
    """

    def find(pattern: str) -> re.Match[str]:
        if found := re.search(pattern, xlwings_vba):
            return found
        raise RuntimeError(f"The VBA of this xlwings has changed: nothing matches {pattern}")

    licence = find(r"(?s)'xlwings is distributed under.*?SUCH DAMAGE\.")[0]
    branches = []
    for bits in (64, 32):
        declaration = find(
            rf'Declare PtrSafe Function XLPyDLLActivateAuto Lib ("xlwings{bits}-[^"]+\.dll") '
            r"\(ByRef \w+ As Variant, [^,]+ As String\b[^,]*, [^,]+ As Long\b[^,]*\) As Long"
        )
        branches.append(
            f"    Public Const XLWINGS_DLL As String = {declaration[1]}\n"
            f"    Public {declaration[0]}\n"
        )
    return f"\n{licence}\n#If Win64 Then\n{branches[0]}#Else\n{branches[1]}#End If\n"


def _xlwings_vba() -> str:
    # Not by importing xlwings, which on Windows ends any Excel without a window when Python exits.
    file = importlib.metadata.distribution("xlwings").locate_file(
        "xlwings/xlwings_custom_addin.bas"
    )
    return Path(str(file)).read_text(encoding="cp1252")
