"""The findings between two recipes. `pooled_scores` lists the p that each number of runs has."""

from functools import partial

import pytest

from moea_kit._report.findings import findings

from made_up import IGD, effect, pooled_scores

change = partial(effect, kind="difference")


def found(runs, start, end, effects=(), **between):
    manifest = {
        "variants": [{"name": "start"}, {"name": "end"}],
        "between": {"exact": True, "skipped": {}} | between,
    }
    scores = pooled_scores(runs, start=start, end=end)
    return findings(manifest, IGD, scores, ["start", "end"], list(effects))


def test_a_gain_or_a_loss_is_told_with_the_better_recipe_first():
    margin = "by IGD (95% interval 3.0 to 3.0, p = 0.03) on p1."
    assert found(4, start=[3], end=[1]) == [f"end is 3.0 times as good as start {margin}"]
    assert found(4, start=[1], end=[3]) == [f"start is 3.0 times as good as end {margin}"]


def test_with_no_gain_no_shares_are_told():
    assert found(7, [1, 1], [1, 1], [change("f")]) == [
        "There is no gain to show: 7 runs cannot tell end from start by IGD over 2 problems."
    ]
    assert found(3, [9], [1], [change("f")]) == ["3 runs are too few to show any gain; make more."]


def test_test_problems_are_judged_first_and_apart_from_training_problems():
    test, training = found(5, start=[3, 3, 1], end=[1, 1, 5], held_out=["p3", "not run"])
    assert test == (  # 2 x 0.0079
        "On the test problem, there is no gain: start is 5.0 times as good as end by IGD "
        "(95% interval 5.0 to 5.0, p = 0.02) on p3."
    )
    assert training.startswith("On the training problems, end is 3.0 times as good as start")


def test_two_groups_of_problems_need_more_runs_than_one():
    assert found(4, [3, 3], [1, 1], held_out=["p2"])[0] == (
        "On the test problem, 4 runs are too few to show any gain; make more."
    )
    assert found(5, [3, 1], [1, 1], held_out=["p2"])[0].startswith(
        "On the test problem, there is no gain to show: 5 runs"
    )


def test_problems_that_are_all_held_out_are_one_group():
    assert found(4, [3], [1], held_out=["p1"]) == found(4, [3], [1])


def test_significant_shares_are_told_from_the_largest_even_below_0():
    effects = [
        change("cr", share=-0.2, times=(0.5, 0.6, 0.7)),
        change("beta", share=0.2, times=(0.9, 1.1, 1.3)),
        change("f", share=0.9),
        change("pull", share=0.07, p=0.03),  # Holm's correction doubles this
        change("eta", share=0.03, p=0.5),
        change("f", problem="p1", share=0.8),
        change("cr", problem="p1", share=0.2),
    ]
    assert found(7, [3], [1], effects)[1:] == [
        "Shares of the whole difference: f (old to new) 90% and cr (old to new) -20%.",
        "The runs show no overall effect of beta, pull or eta.",
    ]


def test_a_gain_that_cancels_over_the_groups_has_no_overall_shares():
    assert len(found(7, [3, 1], [1, 3.001], [change("f")], held_out=["p2"])) == 2


def test_the_largest_share_is_named_only_where_it_and_the_gain_are_significant():
    effects = [
        change("f", problem="p1", share=0.7),
        change("cr", problem="p1", share=0.3),
        change("f", problem="p2", share=0.4),
        change("cr", problem="p2", share=0.6),
        change("f", problem="p3", share=0.7, p=0.5),
        change("cr", problem="p3", share=0.3),
        change("f", problem="p4", share=0.7),  # with no gain on p4
        change("cr", problem="p4", share=0.3),
    ]
    assert found(7, [3, 3, 3, 1], [1, 1, 1, 1], effects)[1:] == [
        "f has the largest share on p1 (70%).",
        "cr has the largest share on p2 (60%).",
    ]


def test_a_single_change_is_not_called_the_largest():
    effects = [change("f", problem=problem, share=1) for problem in ("p1", "p2")]
    assert len(found(7, [3, 3], [1, 1], effects)) == 1


@pytest.mark.parametrize(
    ("between", "caveat"),
    [
        ({"exact": False, "paths": [[0, 1], [1, 0]]}, "Shares are estimated from 2 orders"),
        ({"skipped": {"x": "no weights", "y": "other"}}, "The first is x: no weights."),
    ],
)
def test_shares_that_are_not_exact_say_so(between, caveat):
    assert caveat in found(7, [3], [1], **between)[-1]
