"""The findings of a grid of variants. `pooled_scores` lists the p that each number of runs has."""

import pytest

from moea_kit._report.findings import findings

from made_up import HV, IGD, effect, pooled_scores


def found(runs, effects=(), indicator=IGD, **means):
    scores = pooled_scores(runs, **means)
    return findings({"between": None}, indicator, scores, list(means), list(effects))


def test_a_clear_winner_is_named_with_its_margin():
    assert found(4, b=[3], a=[1]) == [
        "a is best by IGD on p1.",
        "a is 3.0 times as good as b (95% interval 3.0 to 3.0, p = 0.03) on p1.",
    ]
    assert found(4, indicator=HV, a=[1], b=[3])[0] == "a is best by hypervolume on p1."


def test_margins_are_given_over_the_nearest_and_the_farthest_and_allow_for_all_pairs():
    assert found(6, d=[7], a=[1], c=[5], b=[3])[1:] == [  # p is 6 pairs x 0.0022
        "a is 3.0 times as good as b (95% interval 3.0 to 3.0, p = 0.01) on p1.",
        "a is 7.0 times as good as d (95% interval 7.0 to 7.0, p = 0.01) on p1.",
    ]


def test_a_lead_within_the_noise_is_no_win():
    first, second = found(6, a=[1], b=[1.001], c=[3])
    assert first == "a has the best average IGD on p1, but 6 runs cannot tell it from b."
    assert second.startswith("a is 3.0 times as good as c")


def test_three_variants_may_differ_though_no_pair_can_be_shown_to():
    assert found(4, a=[1], b=[3], c=[5]) == [  # Kruskal-Wallis gives 0.007; a pair 3 x 0.029
        "a has the best average IGD on p1, but 4 runs cannot tell it from b or c."
    ]


@pytest.mark.parametrize(("runs", "opening"), [(1, "With 1 run of"), (3, "With 3 runs of")])
def test_too_few_runs_cannot_show_any_difference(runs, opening):
    (sentence,) = found(runs, a=[1], b=[1000])
    assert sentence.startswith(opening) and "Make more runs" in sentence


def test_the_variant_with_fewest_runs_decides_whether_there_are_too_few():
    scores = pooled_scores(7, a=[1], b=[3])
    scores.losses["p1", "b"] = scores.losses["p1", "b"][:2]
    assert findings({"between": None}, IGD, scores, ["a", "b"], [])[0].startswith("With 2 runs")


def test_equal_variants_are_not_said_to_be_equal():
    (sentence,) = found(7, a=[1, 5], b=[1, 5])
    assert sentence.startswith("7 runs cannot tell the variants apart by IGD. That does not show")


def test_a_problem_on_which_all_runs_score_alike_is_no_evidence():
    scores = pooled_scores(7, a=[1, 1], b=[1, 1])
    scores.losses["p1", "a"][:] = scores.losses["p1", "b"][:] = 0
    assert "cannot tell the variants" in findings({"between": None}, IGD, scores, ["a", "b"], [])[0]


def test_the_test_of_the_whole_study_allows_for_looking_overall_and_at_each_problem():
    assert "cannot tell the variants" in found(4, a=[1, 1], b=[3, 3])[0]  # 2 x 0.029
    assert found(5, a=[1, 1], b=[3, 3])[0] == "a is best by IGD over 2 problems."


def test_a_difference_on_single_problems_is_found_though_it_cancels_overall():
    assert found(7, a=[1, 3], b=[3.003, 1])[-1] == "b is better than a on p2 (3.0x)."


def test_an_exception_names_only_that_problems_leader_and_allows_for_all_pairs_and_problems():
    means = {"a": [1, 5, 5], "b": [1000, 1, 2], "c": [2000, 2, 1]}
    assert found(6, **means)[-2:] == [  # 9 x 0.0022
        "b is better than a on p2 (5.0x).",
        "c is better than a on p3 (5.0x).",
    ]
    assert not any("is better than" in sentence for sentence in found(5, **means))  # 9 x 0.0079


def test_one_variant_has_nothing_to_be_compared_with():
    assert found(7, a=[1])[0].startswith("There is nothing to compare")
    assert found(7, a=[], b=[])[0].startswith("There is nothing to compare")


def test_a_variant_with_runs_on_only_some_problems_leaves_the_others_findings():
    assert found(7, a=[1, 1], b=[3, 3], partial=[5])[0] == "a is best by IGD over 2 problems."


def test_factors_are_told_by_falling_share_and_only_overall():
    effects = [
        effect("f", share=0.2),
        effect("cr", p=0.9),
        effect("learner", share=0.6),
        effect("f x cr", share=0.1, kind="interaction"),
        effect("f x learner", p=0.9, kind="interaction"),
        effect("beta", problem="p1"),
    ]
    margin = "new is 3.0 times as good as old (95% interval 2.5 to 4.0)"
    assert found(7, effects, a=[1], b=[3])[2:] == [
        f"learner explains 60% of the variation between runs: {margin}.",
        f"f explains 20% of the variation between runs: {margin}.",
        "What f does depends on cr; that explains 10% of the variation between runs.",
        "The runs show no overall effect of cr.",
    ]


def test_a_factor_needs_holms_correction_and_an_interval_above_1():
    effects = [effect("f", p=0.03), effect("cr", p=0.5), effect("beta", times=(0.9, 3, 9))]
    sentences = found(7, effects, a=[1], b=[3])
    assert sentences[2:] == ["The runs show no overall effect of f, cr or beta."]


def test_a_factor_alone_can_show_that_the_variants_differ():
    last = found(7, [effect("f", p=0.02)], a=[1], b=[1])[-1]  # 2 x 0.02
    assert last == "f explains 50% of the variation between runs."
    assert "cannot tell the variants" in found(7, [effect("f", p=0.03)], a=[1], b=[1])[0]


def test_at_most_four_factors_are_told():
    sentences = found(7, [effect(name) for name in "stuvw"], a=[1], b=[3])
    assert [sentence[0] for sentence in sentences[2:]] == list("stuv")
