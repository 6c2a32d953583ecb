"""Bring the generated files up to date: python -m scripts.regenerate"""

import math
import re
import tempfile
import zipfile
from pathlib import Path

from claycalc._jobs.registry import new_workbook, template_titles
from claycalc._sheets.xlsx import write_xlsx
from scripts.ground_columns import columns_page
from scripts.publications import publications_page
from scripts.reference import reference_page
from scripts.type_stub import type_stub

ROOT = Path(__file__).resolve().parents[1]
TEMPLATES = ROOT / "workbook_templates"
TEXTS = {
    ROOT / "docs/reference/functions.md": reference_page,
    ROOT / "docs/reference/ground-columns.md": columns_page,
    ROOT / "docs/reference/publications.md": publications_page,
    ROOT / "src/claycalc/__init__.pyi": type_stub,
}
# In a stored value, mm or kPa: the solver's steps differ a little between versions of NumPy.
_SOLVER_NOISE = 5e-3
_NUMBER = re.compile(r"(-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?)")


def same_workbook(one: Path, other: Path) -> bool:
    """True if two files differ only in their dates and in the last figures of their numbers."""
    with zipfile.ZipFile(one) as first, zipfile.ZipFile(other) as second:
        parts = set(first.namelist())
        return parts == set(second.namelist()) and all(
            _same_text(first.read(part).decode(), second.read(part).decode())
            for part in parts - {"docProps/core.xml"}
        )


def _same_text(one: str, other: str) -> bool:
    first, second = _NUMBER.split(one), _NUMBER.split(other)
    return first[::2] == second[::2] and all(
        a == b
        or math.isclose(
            float(a), float(b), rel_tol=1e-4, abs_tol=_SOLVER_NOISE if before.endswith("v>") else 0
        )
        for before, a, b in zip(first[::2], first[1::2], second[1::2], strict=False)
    )


def main() -> None:
    """Rewrite what is stale, and leave the rest untouched."""
    for path, text in TEXTS.items():
        path.write_text(text(), encoding="utf-8", newline="\n")
    with tempfile.TemporaryDirectory() as folder:
        for kind in template_titles():
            fresh, kept = Path(folder, f"{kind}.xlsx"), TEMPLATES / f"{kind}.xlsx"
            report = new_workbook(kind)
            write_xlsx(fresh, report.sheets, report.names)
            if not kept.exists() or not same_workbook(fresh, kept):
                kept.write_bytes(fresh.read_bytes())
                print(f"Wrote {kept.relative_to(ROOT)}")


if __name__ == "__main__":
    main()
