"""Imports run one way, and `import claycalc` stays light."""

import ast
import graphlib
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
# From the bottom up. A layer may import those before it.
CORE = """
    version constants messages errors grid log output progress cores excel labels catalogue
    formulas correlations ground oedometer what_if forecast scheme site functions files surface
    sheets forms jobs public cli _main__
"""
LAYERS = [f"claycalc._{name}" for name in CORE.split()]
LAYERS += ["claycalc_udfs", "claycalc_addin", "claycalc_libreoffice", "claycalc_installer"]
CALCULATING = LAYERS[LAYERS.index("claycalc._catalogue") : LAYERS.index("claycalc._files")]


def imports():
    """Module name -> everything that it imports, inside functions too."""
    found = {}
    for top in ("src", "udfs", "addin", "libreoffice", "installer"):
        for path in (ROOT / top).glob("claycalc*/**/*.py"):
            name = ".".join(path.relative_to(ROOT / top).with_suffix("").parts).removesuffix(
                ".__init__"
            )
            found[name] = set()
            for node in ast.walk(ast.parse(path.read_text("utf-8"))):
                if isinstance(node, ast.Import):
                    found[name] |= {alias.name for alias in node.names}
                elif isinstance(node, ast.ImportFrom):
                    assert node.level == 0, f"{name} has a relative import"
                    found[name] |= {f"{node.module}.{alias.name}" for alias in node.names}
    return found


IMPORTS = imports()


def layer(name):
    return next((each for each in LAYERS if f"{name}.".startswith(f"{each}.")), None)


def test_every_module_is_in_a_layer_and_imports_only_downwards():
    assert [name for name in IMPORTS if layer(name) is None] == ["claycalc"]
    upwards = [
        (name, target)
        for name, targets in IMPORTS.items()
        for target in targets
        if layer(name) and layer(target) and LAYERS.index(layer(target)) > LAYERS.index(layer(name))
    ]
    assert upwards == []


def test_no_modules_import_each_other_in_a_circle():
    graph = {
        name: {target if target in IMPORTS else target.rpartition(".")[0] for target in targets}
        & IMPORTS.keys() - {name}
        for name, targets in IMPORTS.items()
    }
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(IMPORTS)


def test_no_two_jobs_import_each_other():
    def job(name):
        parts = name.split(".")
        return parts[2] if parts[:2] == ["claycalc", "_jobs"] and len(parts) > 3 else None

    pairs = {(job(name), job(each)) for name, targets in IMPORTS.items() for each in targets}
    assert ("ground_model", "settlement") in pairs
    assert [(a, b) for a, b in pairs if a and b and a != b and (b, a) in pairs] == []


def test_the_core_knows_no_xlwings_and_the_calculations_no_files():
    for name, targets in IMPORTS.items():
        libraries = {target.partition(".")[0] for target in targets}
        assert not (name.startswith("claycalc.") and "xlwings" in libraries), name
        if layer(name) in CALCULATING:
            assert not libraries & {"openpyxl", "xlsxwriter", "python_ags4", "zipfile"}, name


def test_a_formula_loads_numpy_alone():
    program = (
        "import sys; before = set(sys.modules); from claycalc import *; cc_skempton_1944(60); "
        "print(*{name.partition('.')[0] for name in set(sys.modules) - before} - "
        "sys.stdlib_module_names)"
    )
    loaded = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    )
    assert set(loaded.stdout.split()) == {"claycalc", "numpy"}
