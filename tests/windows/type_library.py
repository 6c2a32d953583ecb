"""A COM type library for the model of Excel, so that pywin32 binds to it as it does to Excel."""

import importlib.metadata
import re
import subprocess
import uuid

from scripts.windows_downloads import PROJECT
from tests.support.com import parameters, type_library

_WINE_LIBRARIES = "/usr/lib/x86_64-linux-gnu/wine/x86_64-windows"
_SPECIAL_IDS = {"_Default": 0, "_NewEnum": -4}
_INDEXED = ("_Default", "Item", "Range")
_OPENING = """
typedef long HRESULT;
typedef struct tagVARIANT { double parts[3]; } VARIANT;
[object, local, uuid(00000000-0000-0000-C000-000000000046)] interface IUnknown {}
[object, local, uuid(00020400-0000-0000-C000-000000000046)] interface IDispatch : IUnknown {}
"""


def write_type_library(path):
    """It has only the types and members that the add-in or xlwings might name."""
    xlwings = importlib.metadata.distribution("xlwings").locate_file("xlwings/_xlwindows.py")
    sources = [xlwings, *(PROJECT / "addin").rglob("*.py")]
    words = set(re.findall(r"\w+", " ".join(file.read_text("utf-8") for file in sources)))
    types = type_library()["types"]
    used = [each for entry in types.values() for each in entry["members"] if each["name"] in words]
    words |= {*_SPECIAL_IDS, *(each.get("returns", "").removeprefix("Excel.") for each in used)}
    interfaces = [
        _interface(name, [each for each in entry["members"] if each["name"] in words])
        for full_name, entry in types.items()
        if (name := full_name.removeprefix("Excel.")) in words and name.isidentifier()
    ]
    library = f'{_identity("library")} library Model {{ importlib("stdole2.tlb");'
    source = path.with_suffix(".idl")
    source.write_text("\n".join([_OPENING, library, *interfaces, "};"]))
    widl = ["x86_64-w64-mingw32-widl", "-t", "-L", _WINE_LIBRARIES, "-o", path, source]
    subprocess.run(widl, check=True)


def _identity(name):
    return f"[uuid({uuid.uuid5(uuid.NAMESPACE_OID, f'claycalc {name}')})]"


def _interface(name, members):
    lines = [f"{_identity(name)} dispinterface {name} {{ properties: methods:"]
    for number, member in enumerate(members, 1):
        title, number = member["name"], _SPECIAL_IDS.get(member["name"], number)
        if member["kind"] == "method":
            listed = ", ".join(
                f"[in{', optional' * optional}] VARIANT {each}"
                for each, optional in parameters(member).items()
            )
            lines.append(f"[id({number})] VARIANT {title}({listed});")
        elif title in _INDEXED:
            indices = "[in] VARIANT first, [in, optional] VARIANT second"
            lines.append(f"[id({number}), propget] VARIANT {title}({indices});")
        elif member["kind"] == "property":
            lines.append(f"[id({number}), propget] VARIANT {title}();")
            if member.get("access") == "read/write":
                lines.append(f"[id({number}), propput] void {title}([in] VARIANT value);")
    return "\n".join([*lines, "};"])
