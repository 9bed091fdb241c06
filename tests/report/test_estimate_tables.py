import numpy as np
import pytest

from moea_kit._report.analysis import Measured, analyse
from moea_kit._report.estimate_tables import comparisons_grid, effects_grid
from moea_kit._report.statistics_files import write_statistics

from made_up import HV, around, effect, scored_study, scores_of
from support import rows_of

RATIOS, SIGNED = scores_of(a=[1]), scores_of(HV, a=[[-1, 1]])


def texts(grid):
    return [[cell.text + "*" * cell.best for cell in row] for row in grid.rows]


def test_comparisons_show_their_verdicts_and_what_was_left_out():
    data = scored_study(a=[1, 1, 1], b=[[*around(0.5), np.nan], [2], None], c=[1, 1, 4])
    grid = comparisons_grid(analyse(data, "a").measured[0], "a")
    assert grid.header == ["Problem", "b", "c"] and "over that of a" in grid.title
    assert texts(grid) == [
        ["p1", "0.50 [0.49, 0.51] better (1 left out)*", "1.0 [0.988, 1.012]"],
        ["p2", "2.0", "1.0 [0.988, 1.012]"],
        ["p3", "no scores", "4.0 [4.0, 4.0] worse"],
        ["all", "1.0 (1 left out)", "1.59 [1.57, 1.61] worse"],
    ]


@pytest.mark.parametrize(("others", "corner"), [("bcde", "Problem"), ("bcdef", "Variant")])
def test_many_variants_become_rows(others, corner):
    data = scored_study(a=[[-1, 0]], **{name: [[1, 2]] for name in others})
    grid = comparisons_grid(analyse(data, "a").measured[0], "a")
    assert grid.header[0] == corner and "difference of means" in grid.title


def test_the_effects_of_factors():
    effects = [
        effect("f", share=0.25),
        effect("f x cr", share=-0.001, kind="interaction", p=0.5, times=(0.5, 2, 8)),
    ]
    grid = effects_grid(Measured(RATIOS, [], effects))
    assert grid.name == "effects-igd" and grid.header == ["Problem", "f", "f x cr"]
    assert texts(grid) == [["all", "25%: 3.0 [2.5, 4.0], new over old*", "0%: 2.0 [0.50, 8.0]"]]
    assert grid.note.startswith("The share of the variation between runs, and the factor by")


def test_the_effect_of_a_difference_with_no_share_in_standard_deviations():
    effects = [effect("f", share=np.nan, kind="difference", times=np.exp([1, 2, 3]))]
    grid = effects_grid(Measured(SIGNED, [], effects))
    assert texts(grid) == [["all", "2 [1, 3]*"]] and "standard deviations within" in grid.note


@pytest.mark.parametrize(
    ("factors", "problems", "corner"),
    [(4, 1, "Problem"), (5, 1, "Factor"), (5, 5, "Problem"), (6, 5, "Factor")],
)
def test_many_factors_become_rows(factors, problems, corner):
    effects = [effect(f"f{i}", problem=f"p{k}") for k in range(problems) for i in range(factors)]
    assert effects_grid(Measured(RATIOS, [], effects)).header[0] == corner


def test_the_files_have_every_statistic_under_its_name(tmp_path):
    analysis = analyse(
        scored_study(a=[[21, 22, 23, 24]], b=[[1, 2, 3, 4]], c=[[25, 26, 27, 28]]), "a"
    )
    measured = [Measured(RATIOS, [], [effect("f")])]
    measured += [Measured(SIGNED, [], [effect("f", share=np.nan, problem="p1")])]
    write_statistics(analysis._replace(measured=measured), tmp_path)
    a, b, c = rows_of("tables/summary.csv")
    assert (a["indicator"], a["problem"], a["variant"], a["p"], a["mark"]) == (
        "igd",
        "p1",
        "a",
        "",
        "",
    )
    assert [float(b[key]) for key in ("mean", "p", "p_holm")] == pytest.approx(
        [2.5, 2 / 70, 4 / 70]
    )
    assert (b["mark"], b["mark_holm"], c["mark"]) == ("better", "similar", "worse")
    ratio, deviation = rows_of("effects.csv")
    numbers = [float(ratio.pop(key)) for key in ("share", "effect", "low", "high", "p")]
    assert numbers == pytest.approx([0.5, 3, 2.5, 4, 0.001])
    assert list(ratio.values()) == ["f", "all", "igd", "factor", "factor", "new", "old"]
    assert (deviation["problem"], deviation["share"], deviation["unit"]) == ("p1", "", "sd")
    assert float(deviation["effect"]) == pytest.approx(np.log(3))
