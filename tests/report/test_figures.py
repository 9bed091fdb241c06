"""The numbers in a report's figures, read back from their artists."""

from dataclasses import replace

import numpy as np
import pytest

from moea_kit._report import comparison_figure, effect_figures, problem_figures, study_figures
from moea_kit._report.analysis import analyse
from moea_kit._report.data import Summary

from made_up import (
    HV,
    IGD,
    comparison,
    problem_data,
    scored_grid,
    scored_mixtures,
    scored_study,
    study_data,
    summary,
)

NAMES = {name: name for name in "abcd"}


def points(line):
    return np.round(line.get_xydata(), 9).tolist()


def bare_fronts(*fronts):
    """Runs in order of rising IGD."""
    sources = [np.array(f, float).reshape(-1, 2) for f in fronts]
    return Summary(sources, {"igd": np.arange(len(fronts))}, included=True)


def test_fronts_are_drawn_in_the_problems_units_with_the_median_run_on_top():
    runs = bare_fronts([1, 2], [3, 4], [5, 6])
    (panel,) = problem_figures.fronts(problem_data(origin=(10, 0), scale=(2, -3), a=runs)).axes
    reference, every_run, median_run = map(points, panel.lines)
    assert reference == [[10, -3], [12, 0]]
    assert every_run == [[1, 2], [3, 4], [5, 6]] and median_run == [[3, 4]]


def test_attainment_surfaces_bound_what_one_run_half_of_them_and_all_dominate():
    runs = bare_fronts([1, 3], [2, 2], [3, 1])
    (panel,) = problem_figures.attainment(problem_data(scale=(2, 4), a=runs)).axes
    assert [points(line) for line in panel.lines[1:]] == [
        [[1, 3], [2, 2], [3, 1]],
        [[2, 3], [3, 2]],
        [[3, 3]],
    ]


def test_an_infeasible_run_attains_nothing():
    (panel,) = problem_figures.attainment(problem_data(a=bare_fronts([1, 3], [2, 2], []))).axes
    assert [points(line) for line in panel.lines[1:]] == [[[1, 3], [2, 2]], [[2, 3]]]


def test_problems_whose_names_make_one_file_name_get_different_files():
    problems = [problem_data(name, a=summary()) for name in ("a b", "A/B", "c")]
    charts = problem_figures.charts([*problems, problem_data("no runs")])
    assert [(c.section, c.name) for c in charts if c.name.startswith("fronts")] == [
        ("problem-0", "fronts-a-b_1"),
        ("problem-1", "fronts-a-b_2"),
        ("problem-2", "fronts-c"),
    ]


@pytest.mark.parametrize(
    ("indicator", "curve", "scale"), [("igd", [100, 1], "log"), ("hv", [5, 6], "linear")]
)
def test_convergence_shows_the_median_of_its_own_indicator(indicator, curve, scale):
    runs = summary()
    runs.evaluations = np.array([10, 20])
    runs.quartiles = np.multiply.outer([0.5, 1, 2], [[100, 3, 5], [1, 4, 6]])
    data = study_data(problem_data(a=runs, peer=bare_fronts([1, 1])))
    (panel,) = study_figures.convergence(data, indicator, ["a"]).axes
    (line,), (band,) = panel.lines, panel.collections
    assert points(line) == [[10, curve[0]], [20, curve[1]]] and panel.get_yscale() == scale
    assert set(band.get_paths()[0].vertices[:, 1]) == {k * y for k in (0.5, 2) for y in curve}


def test_learning_time_shows_medians_in_milliseconds():
    data = study_data(problem_data(a=summary(seconds_learner=[0.1, 0.2, 9], igd=[9, 1, 2])))
    assert points(study_figures.learning_time(data, ["a"]).axes[0].lines[0]) == [[200, 2]]


def test_sensitivity_shows_the_mean_and_sd_by_rising_value_of_those_that_are_finite():
    values = {"a": 0.9, "b": 0.1, "c": 0.5}
    variants = [{"name": name, "recipe": "r", "varied": {"f": f}} for name, f in values.items()]
    problem = problem_data(a=summary(igd=[2, 4, 6]), b=summary(igd=[7]), c=summary(igd=[1, np.inf]))
    (panel,) = study_figures.sensitivity(study_data(problem, variants=variants), "f").axes
    (bars,) = panel.collections
    assert points(panel.lines[0]) == [[0.1, 7], [0.9, 4]]
    assert [segment[:, 1].tolist() for segment in bars.get_segments()] == [[7, 7], [2, 6]]


def labels(panel):
    return [label.get_text() for label in panel.get_yticklabels()]


def test_each_level_is_drawn_against_the_baselines_with_a_dot_for_each_problem():
    data = scored_grid(
        {"learner": ["kmeans", "none"], "f": [1, 2]}, lambda x, f: [f, 4 ** (x == "none")]
    )
    learner, f = effect_figures.levels(analyse(data, "kmeans, 1").measured[0]).axes
    assert learner.get_title() == "learner (share of variance: 40%)"
    assert labels(learner) == ["learner = kmeans (baseline)", "learner = none"]
    _, usual, _, pooled, singles, _ = learner.lines
    assert (points(usual), points(pooled)) == ([[1, 0]], [[2, 1]]) and usual.get_mfc() == "w"
    assert singles.get_xdata() == pytest.approx([1, 4]) and labels(f)[1] == "f = 2"


@pytest.mark.parametrize(("indicator", "colour"), [(IGD, "#0072b2"), (HV, "#d55e00")])
def test_each_change_is_drawn_as_a_ratio_of_scores_with_its_share(indicator, colour):
    data = scored_mixtures([8, 8], [1, 4], [4, 4], [0.5, 2], indicator)
    (panel,) = effect_figures.changes(analyse(data, "old").measured[0]).axes
    row = labels(panel).index("u from old to new (67% of the difference)")
    bar, pooled, singles = panel.lines[3 * row : 3 * row + 3]
    assert points(pooled) == [[0.25, row]] and pooled.get_color() == colour
    assert bar.get_xdata()[0] < 0.25 < bar.get_xdata()[1] and row == (indicator is HV)
    assert singles.get_xdata() == pytest.approx([1 / 8, 1 / 2])


def test_with_no_ratio_a_change_is_in_standard_deviations_and_a_variant_has_its_probability():
    steps = np.arange(11.0)
    analysis = analyse(scored_mixtures([steps + 30], [steps], [steps + 30], [steps]), "old")
    (panel,) = effect_figures.changes(analysis.measured[0]).axes
    assert panel.lines[1].get_xdata() == pytest.approx([-30 / steps.std(ddof=1)])
    figure = comparison_figure.chart(analyse(scored_study(a=[steps], b=[steps]), "a")).draw()
    assert points(figure.axes[0].lines[1]) == [[0.5, 0]] and "probability" in figure.get_supxlabel()


def test_the_critical_difference_is_demsars():
    """His table gives q = 2.569 for 4 variants, so on 14 problems it is 2.569 sqrt(20 / 84)."""
    compared = comparison(c=[[3]] * 14, a=[[1]] * 14, d=[[4]] * 14, b=[[2]] * 14)
    (panel,) = effect_figures.critical_difference(compared, NAMES).axes
    assert panel.get_title().endswith("is 1.25")
    assert [line.get_xdata().tolist() for line in panel.lines[:3]] == [[1, 2], [2, 3], [3, 4]]
    names = [text.get_text().strip() for text in panel.texts]
    assert names == ["a (1.00)", "b (2.00)", "c (3.00)", "d (4.00)"]


def test_ranks_are_drawn_only_of_ten_problems_that_every_variant_has():
    def drawn(a, b):
        return effect_figures.critical_difference(comparison(a=a, b=b), NAMES) is not None

    assert drawn([[1]] * 10, [[2]] * 10) and not drawn([[1]] * 9, [[2]] * 9)
    assert not drawn([[1]] * 11, [[2]] * 10 + [None])


def test_the_answer_has_each_ratio_and_interval_in_the_colour_of_its_verdict():
    analysis = analyse(scored_study(a=[1, 1], b=[4, 0.5], c=[1, 1]), "a")
    b, c = comparison_figure.chart(analysis).draw().axes
    assert (b.get_title(), c.get_title()) == ("b", "c")
    assert [label.get_text() for label in b.get_yticklabels()] == ["all problems", "p1", "p2"]
    bars, dots = b.lines[0:6:2], b.lines[1:6:2]
    assert [dot.get_xdata()[0] for dot in dots] == pytest.approx([2**0.5, 4, 0.5])
    assert bars[1].get_xdata() == pytest.approx(
        np.exp(analysis.measured[0].comparisons[0].test[1:3])
    )
    assert len({dot.get_mfc() for dot in dots}) == 3 and c.lines[1].get_mfc() == "w"


def test_of_many_variants_each_has_a_row_and_only_a_few_have_a_colour():
    means = {f"v{k}": [1 + (k * 7) % 24] for k in range(24)}
    data = scored_study(**means)
    runs = summary()
    runs.evaluations, runs.quartiles = np.array([10]), np.ones((3, 1, 3))
    analysis = analyse(data, "v1")
    data.indicators = [IGD, HV]
    (panel,) = comparison_figure.chart(analysis).draw().axes
    assert panel.get_title() == "p1" and len(panel.get_yticklabels()) == 23
    data.problems = [problem_data(**dict.fromkeys(means, runs))]
    figure = next(study_figures.charts(analysis)).draw()
    named = [text.get_text().strip() for text in figure.legends[0].get_texts()]
    assert sorted(means[name][0] for name in named) == [1, 2, 3, 8, 23, 24]
    assert len(figure.axes[0].lines) == 24


def test_a_diagnostic_has_one_colour_and_its_own_name_whichever_problems_report_it():
    def reporting(name, **levels):
        curves = {key: np.full(2, level) for key, level in levels.items()}
        runs = replace(summary(), evaluations=np.array([10, 20]), diagnostics=curves)
        return problem_data(name, a=runs)

    problems = [reporting("p", flip=1, cross=2), reporting("q", swap=3, flip=1)]
    figure = study_figures._diagnostics_of("a", problems)
    levels = {line.get_color(): line.get_ydata()[0] for ax in figure.axes for line in ax.lines}
    (box,) = figure.legends
    named = zip(box.get_texts(), box.get_lines(), strict=True)
    shown = {text.get_text().strip(): levels[line.get_color()] for text, line in named}
    assert shown == {"flip": 1, "cross": 2, "swap": 3}
