"""Build the extension from the catalogue and the registry of jobs."""

import json
import struct
import sys
import zipfile
from collections.abc import Mapping, Sequence
from importlib.resources import files
from pathlib import Path
from xml.sax.saxutils import escape

from claycalc._jobs.registry import jobs
from claycalc._output import replacing
from claycalc._surface import entries
from claycalc._version import __version__
from claycalc_udfs._signature import arguments, description

IDENTIFIER = "org.claycalc"
_PACKAGE = "claycalc_libreoffice"
_MEDIA_TYPES = {
    "functions.rdb": "uno-typelibrary;type=RDB",
    "services.xml": "uno-components",
    "Addons.xcu": "configuration-data",
    "Jobs.xcu": "configuration-data",
}
_DESCRIPTION = f"""<description xmlns="http://openoffice.org/extensions/description/2006">
<identifier value="{IDENTIFIER}"/><version value="{__version__}"/>
<display-name><name lang="en">claycalc</name></display-name>
</description>"""
# Listed, because LibreOffice cannot run the component until the type library is installed.
_SERVICES = """<components xmlns="http://openoffice.org/2010/uno-components">
<component loader="com.sun.star.loader.Python" uri="./component.py">
<implementation name="org.claycalc.Functions">
<service name="org.claycalc.Functions"/><service name="com.sun.star.sheet.AddIn"/></implementation>
<implementation name="org.claycalc.Menu"><service name="org.claycalc.Menu"/></implementation>
<implementation name="org.claycalc.Loading"><service name="org.claycalc.Loading"/></implementation>
</component></components>"""


def build_extension(path: Path) -> None:
    """Write an .oxt that runs on this Python. Nothing in a workbook can name another."""
    functions = {
        entry.cell_name: {
            "description": description(entry),
            "arguments": [(each.name, each.help) for each in arguments(entry)],
        }
        for entry in entries()
    }
    names = {entry.cell_name: [each.name for each in arguments(entry)] for entry in entries()}
    parts: dict[str, str | bytes] = {
        "META-INF/manifest.xml": _manifest(),
        "description.xml": _DESCRIPTION,
        "functions.rdb": _type_library(names),
        "component.py": (files(_PACKAGE) / "_component.py").read_bytes(),
        "services.xml": _SERVICES,
        "claycalc.json": json.dumps({"interpreter": sys.executable, "functions": functions}),
        "Addons.xcu": _menu(),
        "Jobs.xcu": _on_loading(),
    }
    for name in ("__init__.py", "_documents.py", "_link.py"):
        parts[f"pythonpath/{_PACKAGE}/{name}"] = (files(_PACKAGE) / name).read_bytes()
    with replacing(path) as temporary, zipfile.ZipFile(temporary, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content, zipfile.ZIP_DEFLATED)


def _manifest() -> str:
    listed = "".join(
        f'<m:file-entry m:full-path="{name}" m:media-type="application/vnd.sun.star.{kind}"/>'
        for name, kind in _MEDIA_TYPES.items()
    )
    return f'<m:manifest xmlns:m="http://openoffice.org/2001/manifest">{listed}</m:manifest>'


def _type_library(methods: Mapping[str, Sequence[str]]) -> bytes:
    """The interface org.claycalc.XFunctions, in the format of LibreOffice's unoidl/README.md.

    Every argument is `any`, which alone may be a value, a range or left out.
    """

    def numbers(*values: int) -> bytes:
        return struct.pack(f"<{len(values)}I", *values)

    def text(value: str) -> bytes:
        return numbers(len(value)) + value.encode("ascii")

    # Kind 5 is an interface. It has one base, no optional bases and no attributes.
    body = b"\5" + numbers(1) + text("com.sun.star.uno.XInterface") + numbers(0, 0, len(methods))
    for name, parameters in methods.items():
        body += text(name) + text("[][]any") + numbers(len(parameters))
        body += b"".join(b"\0" + text(each) + text("any") for each in parameters) + numbers(0)
    # Each name follows its payload, and a module (kind 0) with that one entry follows the name.
    header = payload_at = 16
    for name in reversed([*IDENTIFIER.split("."), "XFunctions"]):
        name_at = header + len(body)
        body += name.encode() + b"\0"
        entry, payload_at = numbers(name_at, payload_at), header + len(body)
        body += b"\0" + numbers(1) + entry
    return b"UNOIDL\xff\0" + numbers(header + len(body) - len(entry), 1) + body


def _node(name: str, *children: str, **properties: str) -> str:
    values = "".join(
        f'<prop oor:name="{key}"><value>{escape(value)}</value></prop>'
        for key, value in properties.items()
    )
    return f'<node oor:name="{name}" oor:op="fuse">{values}{"".join(children)}</node>'


def _group(name: str, *children: str) -> str:
    return f'<node oor:name="{name}">{"".join(children)}</node>'


def _configuration(name: str, *children: str) -> str:
    return (
        '<oor:component-data xmlns:oor="http://openoffice.org/2001/registry" '
        f'oor:package="org.openoffice.Office" oor:name="{name}">{"".join(children)}'
        "</oor:component-data>"
    )


def _menu() -> str:
    command = f"service:{IDENTIFIER}.Menu?"
    # Calc shows the items in the order of their nodes' names.
    templates = [
        _node(f"m{at:02}", Title=job.title, URL=f"{command}new:{kind}")
        for at, (kind, job) in enumerate(jobs().items())
    ]
    items = _group(
        "Submenu",
        _node("m1", _group("Submenu", *templates), Title="~New from template"),
        _node("m2", Title="~Run into a new workbook", URL=f"{command}run"),
    )
    menu = _node(IDENTIFIER, items, Title="Cla~y", Context="com.sun.star.sheet.SpreadsheetDocument")
    return _configuration("Addons", _group("AddonUI", _group("OfficeMenuBar", menu)))


def _on_loading() -> str:
    job = _node(IDENTIFIER, Service=f"{IDENTIFIER}.Loading")
    event = _node("OnLoad", _group("JobList", _node(IDENTIFIER)))
    return _configuration("Jobs", _group("Jobs", job), _group("Events", event))
