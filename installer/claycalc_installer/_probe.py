"""Run as a script by the Python under examination, which prints what it finds as JSON.

That may be another version of claycalc, or a broken one, so only public names are used.
"""

import importlib
import importlib.metadata
import json
import os
import platform
import re
import sys
from typing import TypedDict


class Report(TypedDict):
    python: str
    versions: dict[str, str]
    faults: list[str]


def _examine() -> Report:
    report = Report(python=platform.python_version(), versions={}, faults=[])
    name = "claycalc"
    try:
        needs = [need for need in importlib.metadata.requires(name) or () if ";" not in need]
        # NumPy comes early, or its fault would be laid on a package that imports it.
        for name in ["claycalc", "numpy", *(re.split(r"[^\w.-]", need)[0] for need in needs)]:
            report["versions"][name] = importlib.metadata.version(name)
            importlib.import_module(name.lower().replace("-", "_"))
        if sys.platform == "win32":
            # xlwings hides a broken pywin32 until Excel asks for the server.
            name = "pywin32"
            importlib.import_module("xlwings.com_server")
        name = "claycalc"
        # The void ratio at 200 kPa of a clay with a liquid limit of 60 %.
        value = importlib.import_module(name).ncl_al_badran_2022(200, 60)
        if not abs(value - 0.9765) < 1e-4:
            report["faults"].append(f"a trial calculation gave {value}, not 0.9765")
        importlib.import_module("claycalc_udfs").ncl_al_badran_2022  # noqa: B018
    except Exception as error:
        report["faults"].append(f"{name} does not load ({' '.join(str(error).split())[:200]})")
    return report


if __name__ == "__main__":
    print("\n" + json.dumps(_examine()), flush=True)
    # At a normal exit xlwings would end every Excel that has no window.
    os._exit(0)
