"""What a report's tables make of a comparison."""

import numpy as np
import pytest

from moea_kit._report.formats import markdown
from moea_kit._report.latex import latex_table as latex
from moea_kit._report.tables import ranking_grid
from moea_kit._study.indicators import built_in

from made_up import comparison

NAN = np.nan


def table(indicator="igd", robust=False, **samples):
    ranking = comparison(built_in(indicator), **{name: [runs] for name, runs in samples.items()})
    return ranking, ranking_grid(built_in(indicator), ranking, robust)


def test_marks_follow_holms_correction():
    base = np.arange(6.0)
    samples = {"base": base, "a": base + 3.5, "b": base, "c": base}
    entry = table(**samples)[0].entries["p1", "a"]
    assert entry.p == pytest.approx(14 / 924) and entry.p_holm == pytest.approx(42 / 924)
    plain, corrected = (table("igd", robust, **samples, d=base)[1].rows[0][2] for robust in (0, 1))
    assert "] -" in plain.text and "] =" in corrected.text


@pytest.mark.parametrize("robust", [False, True])
@pytest.mark.parametrize(("indicator", "lucky"), [("igd", 0.1), ("hv", 9)])
def test_failing_never_improves_a_rank_and_every_form_shows_it(indicator, lucky, robust):
    _, grid = table(indicator, robust, sound=np.linspace(1, 2, 22), frail=[lucky] * 3 + [NAN] * 19)
    _, sound, frail = grid.rows[0]
    assert sound.best and not frail.best and "[2] -" in frail.text
    assert all("19 of 22 failed" in form(grid) for form in (markdown, latex))


def test_a_cell_is_never_both_best_and_worse_without_a_word():
    _, grid = table(base=[*np.linspace(1, 1.1, 10), 50], steady=np.linspace(2, 2.1, 11))
    steady = grid.rows[0][2]
    assert "[1] -" in steady.text and not steady.best and "disagree" in grid.note


def test_so_few_runs_cannot_reach_significance():
    assert "cannot reach 5%" in table(a=[0.886, 0.887, 0.888], b=[0.006, 0.007, 0.008])[1].note
    assert "cannot reach" not in table(a=[1, 2, 3, 4], b=[5, 6, 7, 8])[1].note
