import numpy as np
import pytest

from moea_kit._report.analysis import analyse
from moea_kit._report.estimate_tables import comparisons_grid, effects_grid
from moea_kit._report.measured import Measured
from moea_kit._report.statistics_files import write_statistics

from made_up import IGD, around, effect, scored_grid, scored_study
from support import rows_of


def texts(grid):
    return [[cell.text + "*" * cell.best for cell in row] for row in grid.rows]


def having(*effects):
    return Measured(IGD, None, [], [], effects)


def test_comparisons_show_their_verdicts_and_what_has_no_ratio():
    data = scored_study(a=[1, 1, 1], b=[[*around(0.5, 30), np.nan], [2], None], c=[1, [0] * 11, 4])
    grid = comparisons_grid(analyse(data, "a").measured[0], "a")
    assert grid.header == ["Problem", "b", "c"] and "against that of a" in grid.title
    assert texts(grid)[:3] == [
        ["p1", "0.50 wins 97% better (1 unscored)*", "1.0 [0.9900, 1.010]"],
        ["p2", "2.0 untested", "wins 100% better*"],
        ["p3", "no scores", "4.0 [4.0, 4.0] worse"],
    ]
    assert "with a tie as half" in grid.note


def test_a_difference_and_a_verdict_that_the_ratio_does_not_show():
    def cell(a, b):
        return texts(comparisons_grid(analyse(scored_study(a=[a], b=[b]), "a").measured[0], "a"))[
            0
        ][1]

    steps = np.linspace(-0.1, 0.1, 11)
    assert cell(steps, steps - 9).startswith("difference -9 [-9.06, -8.94] better")
    assert cell(1, [*around(0.5, 30), 1e19]) == "2.1 wins 97% better*"


@pytest.mark.parametrize(("others", "corner"), [("bcde", "Problem"), ("bcdef", "Variant")])
def test_many_variants_become_rows(others, corner):
    data = scored_study(a=[[-1, 0]], **{name: [[1, 2]] for name in others})
    grid = comparisons_grid(analyse(data, "a").measured[0], "a")
    assert grid.header[0] == corner


def test_the_effects_of_factors():
    effects = [
        effect("f", share=0.25),
        effect("f x cr", share=-0.001, kind="interaction", p=0.5, times=(0.5, 2, 8)),
    ]
    grid = effects_grid(having(*effects))
    assert grid.name == "effects-igd" and grid.header == ["Problem", "f", "f x cr"]
    assert texts(grid) == [
        ["all", "25%: 3.0 [2.5, 4.0], best new, worst old*", "0%: 2.0 [0.50, 8.0]"]
    ]
    assert grid.note.startswith("The share of the variance between runs, and the factor by")


def test_the_effect_of_a_difference_with_no_share_in_standard_deviations():
    effects = [effect("f", share=np.nan, kind="difference", times=np.exp([1, 2, 3]), ratio=False)]
    grid = effects_grid(having(*effects))
    assert texts(grid) == [["all", "2 [1, 3] sd*"]] and "standard deviations within" in grid.note


@pytest.mark.parametrize(
    ("factors", "problems", "corner"),
    [(4, 1, "Problem"), (5, 1, "Factor"), (5, 5, "Problem"), (6, 5, "Factor")],
)
def test_many_factors_become_rows(factors, problems, corner):
    effects = [effect(f"f{i}", problem=f"p{k}") for k in range(problems) for i in range(factors)]
    assert effects_grid(having(*effects)).header[0] == corner


def test_the_files_have_every_statistic_under_its_name(tmp_path):
    analysis = analyse(
        scored_study(a=[[21, 22, 23, 24]], b=[[1, 2, 3, 4]], c=[[25, 26, 27, 28]]), "a"
    )
    measured = [having(effect("f"), effect("f", share=np.nan, problem="p1", ratio=False))]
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


def test_each_level_has_its_row_against_the_baselines(tmp_path):
    data = scored_grid({"x": [1, 4], "y": [1, 3]}, lambda x, y: [x * y])
    write_statistics(analyse(data, "1, 3"), tmp_path)
    columns = ("key", "level", "baseline", "problem", "verdict", "scored", "win_probability")
    x, _, _, y = rows_of("levels.csv")
    assert [x[column] for column in columns] == ["x", "4", "1", "p1", "worse", "22", "0.0"]
    assert [y[column] for column in columns] == ["y", "1", "3", "all", "better", "22", "0.75"]
    assert [float(x["ratio"]), float(y["ratio"])] == pytest.approx([4, 1 / 3])
    assert rows_of("comparisons.csv")[0]["win_probability"] == "1.0"
