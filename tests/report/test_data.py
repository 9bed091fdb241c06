import numpy as np
import pytest

from moea_kit._report.data import Summary

from made_up import problem_data, summary
from support import problem, run


@pytest.mark.parametrize(
    ("igd", "median"),
    [([5], "a"), ([3, 1, 2], "c"), ([4, 1, 3, 2], "d"), ([np.inf, 1, np.inf, 7, 2], "d")],
)
def test_the_median_run_is_the_middle_one_or_the_better_of_two(igd, median):
    assert Summary(list("abcde")[: len(igd)], {"igd": np.array(igd)}).median_run == median


def test_a_stored_run_has_a_front_only_if_it_is_feasible():
    feasible = run(problem(), generations=1)
    feasible.save("feasible.npz")
    run(problem(constraints=lambda x: 1 + x[0]), generations=1).save("infeasible.npz")
    assert summary().front("feasible.npz").tolist() == feasible.f.tolist()
    assert summary().front("infeasible.npz").shape == (0, 2)


def test_only_the_first_twelve_variants_are_drawn():
    data = problem_data(**{name: summary() for name in "abcdefghijklm"})
    assert "".join(data.drawn) == "abcdefghijkl"
