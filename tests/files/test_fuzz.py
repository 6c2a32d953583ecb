"""Damaged files end in results or in a one-line InputError."""

import io
import math
import random
import zipfile

import pytest
import xlsxwriter

from claycalc._errors import InputError
from claycalc._files.lab.read import lab_file_of
from tests.files.samples import AGS3, ags4

TEXTS = [
    ags4(),
    AGS3,
    "e0,1\nTest,No,Stress (kPa),Strain (%),cv (m2/yr)\nA,1,0,0,\nA,2,50,2,1.5\nB,1,50,3,2\n",
    "Height,20,mm\nGs: 2.7\nDry mass (g);50\np;Dial (mm);e\n0;9;1,0\n50;8,5;0,95\n100;8;0,9\n",
    "H0 (mm),20\nStep,Time,Height (mm)\n" + "".join(f"1,0:0{t}:00,19.{9 - t}\n" for t in range(9)),
]
PIECES = [
    *'",;\t\n\r -.0#*%(:=',
    *("", "1e308", "-1", "nan", "<CONT>", "GROUP", "HEADING", "STOP", "e", "\x00", "σ", "Time"),
]


def damaged(text, rng):
    for _ in range(rng.randint(1, 5)):
        if rng.random() < 0.3:
            lines = text.split("\n")
            line = lines.pop(rng.randrange(len(lines)))
            lines[rng.randint(0, len(lines)) : 0] = [line] * rng.randint(0, 2)
            text = "\n".join(lines)
        else:
            at = rng.randint(0, len(text))
            text = text[:at] + rng.choice(PIECES) + text[at + rng.choice([0, 1, 2, 8]) :]
    return text


def check(content):
    try:
        lab = lab_file_of(content, "f", {})
    except InputError as error:
        assert "\n" not in str(error)
        return None
    assert lab.tests or lab.steps or lab.failures
    for test in lab.tests:
        assert all(math.isfinite(increment.stress) for increment in test.increments)
    return lab


@pytest.mark.slow
@pytest.mark.parametrize("kind", range(len(TEXTS)))
def test_damaged_text(kind):
    rng = random.Random(kind)
    results = [check(damaged(TEXTS[kind], rng).encode()) for _ in range(300)]
    assert any(results)


def test_damaged_workbook():
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate([["Stress", "e"], [50, 1.0], [100, "=1-0.1"]]):
            sheet.write_row(row, 0, cells)
    whole = zipfile.ZipFile(buffer)
    rng = random.Random(0)
    for _ in range(60):
        target = rng.choice([*whole.namelist(), *["xl/worksheets/sheet1.xml"] * 9])
        copy = io.BytesIO()
        with zipfile.ZipFile(copy, "w") as archive:
            for name in whole.namelist():
                text = whole.read(name).decode()
                archive.writestr(name, damaged(text, rng) if name == target else text)
        check(copy.getvalue())
        check(buffer.getvalue()[: rng.randrange(4, len(buffer.getvalue()))])
