"""The template, filled in as the first tutorial says, gives the numbers that it quotes."""

from pathlib import Path

from tests.jobs.settlement.workbook import Opened, Run

PAGE = (Path(__file__).parents[3] / "docs/tutorials/first-settlement.md").read_text("utf-8")


def typed(sublayers):
    clay = {"name": "Clay", "thickness": 4, "unit_weight": 17, "void_ratio": 1.2}
    clay |= {"cc": 0.4, "cs": 0.05, "cv": 2, "sublayers": sublayers}
    return {
        "project": "First calculation (made-up ground)",
        "water_depth": 2,
        "drainage": "both",
        "date": 2,
        "layers": [{"name": "Sand", "thickness": 4, "unit_weight": 19, "cc": 0}, clay],
        "loads": [{"name": "Fill", "shape": "wide", "pressure": 60}],
    }


def test_the_check_by_hand(tmp_path):
    run = Run(typed(sublayers=1))
    clay = run.table("Sublayers", "Branch")[1]
    assert f"| {clay['σ′0 (kPa)']:.2f} kPa |" in PAGE
    assert f"| {clay['Δe']:.4f} |" in PAGE
    assert f"| {run.answer():.1f} mm |" in PAGE
    assert f"gives {run.named('design'):.0f} mm" in PAGE
    assert f"t90 = {run.answer('Time to 90 % consolidation, t90'):.2f} yr" in PAGE
    cleared = Opened(run, run.save(tmp_path / "first.xlsx")).type(("layers", 1, "sublayers"), None)
    assert "out of date" in cleared.mark().lower()


def test_chosen_sublayers_and_then_a_greater_load(tmp_path):
    run = Run(typed(sublayers=None))
    assert f"{run.named('design'):.0f} mm, of which {run.named('remaining'):.0f} mm" in PAGE
    book = Opened(run, run.save(tmp_path / "first.xlsx")).type(("loads", 0, "pressure"), 80)
    assert f"becomes {book.total:.0f} mm" in PAGE
    assert run.answer_row("Final primary settlement")[0] == "Basis"
    assert "provisional" in book.mark().lower()
    assert "out of date" in book.mark("Remaining after 2 yr").lower()
