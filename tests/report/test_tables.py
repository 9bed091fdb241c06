import numpy as np
import pytest

from moea_kit._report import tables
from moea_kit._report.tables import Grid, Text, ranking_grid

from made_up import HV, IGD, comparison, problem_data, study_data, summary

NAN, INF = np.nan, np.inf
LOW = [1, 2, 3, 4, 10]  # mean 4, sd 3.54, median 3, quartiles 2 and 4
HIGH = [21, 22, 23, 24, 25]  # mean and median 23, sd 1.58, quartiles 22 and 24


def texts(rows):
    return [[cell.text for cell in row] for row in rows]


def highlighted(grid):
    cells = (zip(grid.header, row, strict=True) for row in grid.rows)
    return [[name for name, cell in row if cell.best] for row in cells]


def test_the_table_of_means():
    grid = ranking_grid(IGD, comparison(a=[LOW, HIGH, LOW], b=[HIGH, LOW, HIGH]), robust=False)
    assert (grid.name, grid.title) == ("igd", "IGD: mean (sd) [rank]")
    assert grid.header == ["Problem", "a", "b"]
    assert texts(grid.rows[:2]) == [
        ["p1", "4.000e+00 (3.5e+00) [1]", "2.300e+01 (1.6e+00) [2] -"],
        ["p2", "2.300e+01 (1.6e+00) [2]", "4.000e+00 (3.5e+00) [1] +"],
    ]
    assert texts(grid.footer) == [["Mean rank", "1.33", "1.67"], ["+/-/=", "", "1/2/0"]]
    assert highlighted(grid) == [["a"], ["b"], ["a"]]
    assert grid.note == (
        "Smaller is better. +, - and =: better than, worse than and not distinguishable from a "
        "(Wilcoxon rank-sum test at 5%)."
    )


def test_the_table_of_medians_of_a_maximised_indicator():
    grid = ranking_grid(HV, comparison(HV, a=[LOW], b=[HIGH]), robust=True)
    assert (grid.name, grid.title) == ("hv-median", "Hypervolume: median (IQR) [rank]")
    assert texts(grid.rows) == [
        ["p1", "3.0000e+00 (2.0e+00) [2]", "2.3000e+01 (2.0e+00) [1] + A=1.00"]
    ]
    assert highlighted(grid) == [["b"]]
    assert grid.note.startswith("Larger is better.") and "Holm-corrected" in grid.note
    assert grid.note.endswith("(Vargha and Delaney).")


def test_only_the_table_of_medians_is_corrected_and_may_then_have_too_few_runs():
    compared = comparison(a=[LOW[:4]], b=[HIGH[:4]], c=[HIGH[1:]])  # p = 0.029, or twice that
    plain, robust = ranking_grid(IGD, compared, False), ranking_grid(IGD, compared, True)
    assert texts(plain.footer)[1] == ["+/-/=", "", "0/1/0", "0/1/0"]
    assert texts(robust.footer)[1] == ["+/-/=", "", "0/0/1", "0/0/1"]
    assert "So few runs" in robust.note and "So few runs" not in plain.note


@pytest.mark.parametrize(
    ("runs", "text"),
    [
        ([3], "3.000e+00 [1]"),
        ([2, 4, NAN], "3.000e+00 (1.4e+00) [1] 1 of 3 failed"),
        ([NAN, NAN], "[1] 2 of 2 failed"),
        ([1, INF], "inf [1]"),
    ],
)
def test_a_cell_shows_only_what_is_known_and_is_highlighted_only_if_all_runs_count(runs, text):
    grid = ranking_grid(IGD, comparison(a=[runs]), robust=False)
    assert grid.rows[0][1] == Text(text, best=runs == [3])
    assert ("failed runs count as worst" in grid.note) == ("failed" in text)


def test_failed_runs_of_one_variant_are_enough_for_the_note():
    assert "failed runs count" in ranking_grid(IGD, comparison(a=[LOW], b=[[1, NAN]]), False).note


def test_two_that_tie_for_first_place_are_both_highlighted():
    grid = ranking_grid(IGD, comparison(a=[LOW], b=[LOW], c=[HIGH]), robust=False)
    assert highlighted(grid) == [["a", "b"]] and grid.rows[0][2].text.endswith("[1.5] =")


def test_a_variant_that_lacks_a_problem_has_no_mean_rank():
    grid = ranking_grid(
        IGD, comparison(a=[None, LOW], b=[HIGH, HIGH], c=[None, None]), robust=False
    )
    assert texts(grid.rows)[0] == ["p1", "no runs", "2.300e+01 (1.6e+00) [1]", "no runs"]
    assert texts(grid.footer) == [["Mean rank", "", "1.50", ""], ["+/-/=", "", "0/1/0", ""]]


@pytest.mark.parametrize("names", [("outlier", "steady"), ("steady", "outlier")])
def test_a_rank_that_contradicts_its_mark_is_explained(names):
    runs = {"outlier": [[1, 1, 1, 1, 1, 1, 100]], "steady": [[2] * 7]}
    compared = comparison(**{name: runs[name] for name in names})
    means, medians = ranking_grid(IGD, compared, False), ranking_grid(IGD, compared, True)
    assert f"On p1, the rank of {names[1]} and its mark disagree: the mean and" in means.note
    assert means.note.count("disagree") == 1 and "disagree" not in medians.note
    assert highlighted(medians) == [["outlier"]]
    assert highlighted(means) == [["steady"] if names[0] == "steady" else []]


@pytest.mark.parametrize(
    ("problems", "text"), [(3, "statistic 6.00, p = 0.028."), (9, "statistic 18.00, p < 0.0001.")]
)
def test_the_friedman_test_is_under_the_table_of_means(problems, text):
    """In full agreement on n problems, the statistic is n (k - 1), and p is 1 / k! ** (n - 1)."""
    compared = comparison(a=[[1]] * problems, b=[[2]] * problems, c=[[3]] * problems)
    assert text in ranking_grid(IGD, compared, False).note
    assert "Friedman" not in ranking_grid(IGD, compared, True).note


def test_transposing_turns_the_footer_into_columns_and_keeps_highlights():
    rows = [[Text("p1"), Text("1", True), Text("2")]]
    footer = [[Text("Rank"), Text("3"), Text("4")]]
    grid = Grid("name", "Title", ["Problem", "a", "b"], rows, footer, "Note").transposed()
    assert grid.header == ["Variant", "p1", "Rank"] and grid.footer == []
    assert texts(grid.rows) == [["a", "1", "3"], ["b", "2", "4"]]
    assert highlighted(grid) == [["p1"], []]


def timed(*seconds):
    """Runs in which the five components take 1, 2, 3, 4 and 5 times `seconds`."""
    parts = ("problem", "learner", "variation", "selection", "archive")
    columns = {f"seconds_{part}": k * np.array(seconds) for k, part in enumerate(parts, 1)}
    return summary(**columns, seconds=15 * np.array(seconds))


def test_times_are_medians_over_runs_and_means_over_problems_of_our_own_runs():
    theirs = summary()
    theirs.included = True
    data = study_data(
        problem_data(a=timed(0.001, 0.002, 9), peer=theirs), problem_data(a=timed(0.004))
    )
    data.variants.append("never run")
    grid = tables.time_grid(data)
    assert grid.header == [
        "Variant",
        "Problem",
        "Learner",
        "Variation",
        "Selection",
        "Archive",
        "All",
    ]
    assert texts(grid.rows) == [["a", "3.0", "6.0", "9.0", "12.0", "15.0", "45.0"]]
