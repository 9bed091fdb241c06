"""What the findings say of scores that are made up. Runs lie within 1% of each number."""

import re

import numpy as np
import pytest

from moea_kit._report.analysis import analyse
from moea_kit._study.indicators import built_in

from made_up import (
    HV,
    IGD,
    around,
    problem_data,
    samples_of,
    scored_grid,
    scored_mixtures,
    scored_study,
    summary,
)

NAN, INF = np.nan, np.inf


def findings(indicator=IGD, manifest=None, **runs):
    return analyse(scored_study(indicator, manifest, **runs), next(iter(runs))).findings


def without_intervals(sentences):
    return [re.sub(r" \(95% interval [^)]*\)", "", sentence) for sentence in sentences]


def test_each_rival_is_a_subject_with_the_winners_and_the_largest_differences_first():
    said = findings(a=[1, 1], alike=[1.001, 1], good=[0.5, 1], bad=[2, 2], worst=[9, 9])
    assert said[1] == (
        "worst is worse than a over 2 problems: its geometric mean IGD is 9.0 times as large (95% "
        "interval 8.9 to 9.1, p < 0.001). Problem by problem, it is significantly worse on every "
        "problem."
    )
    assert without_intervals([said[0], said[3]]) == [
        "good is better than a over 2 problems: its geometric mean IGD is 0.71 times as large. "
        "Problem by problem, it is significantly better on 1 of 2 (p1) and worse on no problem.",
        "alike does not differ significantly from a over 2 problems: its geometric mean IGD is "
        "1.00050 times as large.",
    ]


def test_where_problems_disagree_the_finding_is_which_wins_where():
    (said,) = findings(nsga2=[1, 1, 1, 1, 1], smpso=[0.002, 1.2, 1.3, 1, 1.4])
    assert said.startswith("smpso has mixed results against nsga2 over 5 problems: ")
    assert said.endswith("worse on 3 of 5 (p2, p3 and p5) and better on 1 of 5 (p1).")


@pytest.mark.parametrize(("rival", "mark"), [([1e-6, 1.007], "worse"), ([1e6, 0.993], "better")])
def test_a_mark_that_makes_a_result_mixed_is_named(rival, mark):
    (said,) = findings(a=[1, 1], b=rival)
    assert "mixed" in said and said.endswith(f"rank-sum test marks it {mark} on p2.")


def test_a_maximised_indicator_and_one_with_scores_below_0():
    assert findings(HV, a=[1], b=[2])[0].startswith(
        "b is better than a on p1: its geometric mean h"
    )
    steps = np.linspace(-1, 1, 11)
    (signed,) = findings(built_in("epsilon"), a=[steps], b=[steps + 100])
    assert "its mean epsilon minus that of a is 100 (95% interval 99.4 to 101, p <" in signed


def test_of_many_variants_the_counts_every_winner_and_the_worst():
    worse = {f"w{k}": [k, k] for k in range(2, 6)}
    better = {f"b{k}": [1 / k, 1 / k] for k in range(2, 7)}
    others = {"m": [2, 0.5], "u": [1.001, 1], "once": [[3], [3]]}
    counts, *notable, more, worst = findings(a=[1, 1], **worse, **better, **others)
    assert counts == (
        "12 variants were compared with a by IGD: 5 are better, 4 are worse, 1 has mixed results, "
        "1 does not differ significantly and 1 has too few runs for a test."
    )
    assert [text[:12] for text in notable] == [f"b{k} is better" for k in (6, 5, 4, 3)]
    assert more == (
        "a also loses to b2 (better on every problem) and m (better on 1 of 2 (p2) and worse on 1 "
        "of 2 (p1))."
    )
    assert worst.startswith("w5 is worse than a over 2 problems")


def test_a_rival_that_wins_on_some_problems_is_named_though_its_pool_is_unclear():
    noisy = around(1, spread=9)
    worse = {f"w{k}": [k, noisy] for k in range(2, 7)}
    said = findings(a=[1, noisy], **worse, rival=[0.9, noisy])
    assert said[1].startswith("rival does not differ") and "better on 1 of 2 (p1)" in said[1]


def test_a_tool_with_one_run_or_one_problem_is_compared_where_it_can_be():
    said = findings(
        a=[1, 1, None], b=[2, 2], once=[[3], [3]], part=[None, 4], apart=[None, None, 1]
    )
    assert said[0].startswith("part is worse than a on p2: its geometric mean IGD is 4.0")
    assert said[1].startswith("b is worse than a over 2 problems")
    assert sorted(said[2:]) == [
        "apart cannot be compared with a: they share no scored problem.",
        "once has too few runs for a test against a over 2 problems: its geometric mean IGD is 3.0 "
        "times as large.",
    ]


def test_three_runs_are_called_too_few_and_not_equal():
    assert findings(a=[around(1, 3)], b=[around(50, 3)]) == [
        "b has too few runs for a test against a on p1: its geometric mean IGD is 50.0 times as "
        "large.",
        "With the correction for so many comparisons, significance takes at least 4 runs of each "
        "variant.",
    ]


def test_with_too_few_runs_for_the_correction_the_rank_sum_marks_are_quoted():
    def runs(*means):
        return [around(mean, 4) for mean in means]

    *_, needed, marks = findings(a=runs(1, 1, 1), b=runs(0.1, 1.001, 0.2), c=runs(2, 0.5, 2))
    assert "at least 6 runs" in needed
    assert marks == "Uncorrected, the rank-sum table gives a + to b (p1 and p3) and c (p2)."


def test_a_variant_that_solves_the_problem_is_better_and_keeps_the_ratios_that_exist():
    assert findings(a=[0.02], b=[[0] * 9 + [0.04, 0.041]]) == [
        "b is better than a on p1: by IGD, it wins 82% of all pairs of runs, with a tie as half "
        "(p = 0.044)."
    ]
    (said,) = findings(a=[1, 1, 1], b=[[0] * 11, 0.5, 0.125])
    assert (
        "(p < 0.001); and leaving out p1, where there is no ratio, its geometric mean IGD is 0.25"
        in said
    )


def test_a_ratio_of_only_some_runs_says_so():
    assert findings(a=[1], b=[[0.5] + [NAN] * 10])[0].endswith(
        "; and in the runs with a finite score its geometric mean IGD is 0.50 times as large."
    )


def of_grid(axes, runs_of, baseline=0):
    data = scored_grid(axes, runs_of)
    return without_intervals(analyse(data, data.variants[baseline]).findings)


def test_a_level_that_is_a_word_is_named_with_its_key_or_in_quotation_marks():
    (said,) = of_grid({"learner": ["kmeans", "none"]}, lambda level: [1 + (level == "none")])
    assert said.startswith("learner = none is worse than learner = kmeans on p1")
    assert findings(**{"my own": [1], "none": [2]})[0].startswith(
        "\u201cnone\u201d is worse than \u201cmy own\u201d on p1"
    )


def test_an_ablation_has_a_sentence_for_each_key():
    axes = {"switch": ["on", "off"], "f": [1, 2, 4], "idle": "xy"}
    said = of_grid(axes, lambda switch, f, _: [f * (3 if switch == "off" else 1)])
    assert said[:4] == [
        "Averaged over f and idle, switch = off is worse than switch = on on p1: its geometric "
        "mean IGD is 3.0 times as large.",
        "Averaged over switch and idle, f = 4 is worse than f = 1 on p1: its geometric mean IGD is "
        "4.0 times as large.",
        "Averaged over switch and idle, f = 2 is worse than f = 1 on p1: its geometric mean IGD is "
        "2.0 times as large.",
        "idle has no effect: its levels give the same IGD in every run.",
    ]
    assert said[4].startswith("11 variants were compared") and "depends" not in " ".join(said)


def test_levels_are_compared_with_the_baselines_and_an_interaction_is_named():
    said = of_grid({"x": [1, 2], "y": [1, 3]}, lambda x, y: [x**y], baseline=3)
    assert said[0].startswith("Averaged over y, x = 1 is better than x = 2 on p1")
    assert said[2] == "The effect of x depends on y (p < 0.001)."


def test_a_tool_as_the_baseline_leaves_the_levels_with_the_studys_own():
    data = scored_grid({"x": [1, 2]}, lambda x: [x])
    data.variants.append("tool")
    assert analyse(data, "tool").measured[0].levels[0].pair[:2] == ("2", "1")


def test_recipes_alone_and_a_grid_with_holes_have_no_levels():
    assert not analyse(scored_study(a=[1], b=[2]), "a").measured[0].levels
    data = scored_grid({"x": [1, 2], "y": [1, 3]}, lambda x, y: [x * y])
    data.manifest["variants"].pop()
    assert analyse(data, "1, 1").measured[0][3:] == ([], [])


@pytest.mark.parametrize(
    ("indicator", "fate"),
    [
        (
            built_in("seconds"),
            "Caution: these found no feasible point, and yet their run time counts",
        ),
        (HV, "Ranked last, with no feasible point"),
    ],
)
def test_infeasible_runs_that_have_a_score(indicator, fate):
    data = scored_study(indicator, a=[1], b=[2])
    data.infeasible["p1", "b"][:3] = True
    assert analyse(data, "a").findings[-1] == f"{fate}: 3 runs of b, on p1."


def test_unusual_runs_are_counted_under_what_became_of_them():
    data = scored_study(
        a=[[*around(1), NAN, 0, INF], [INF] * 2], b=[[*around(2), NAN, NAN, INF], [INF, NAN]]
    )
    data.failed["p1", "b"][12] = data.infeasible["p1", "a"][13] = False
    assert analyse(data, "a").findings[1:] == [
        "No run was feasible on p2, so there is no verdict by IGD there.",
        "Ranked last, since they failed: 1 run of a and 1 run of b, on p1.",
        "Ranked, but in no mean, since their IGD is infinite: 1 run of a, on p1.",
        "Left out, with no score for IGD: 1 run of b, on p1.",
        "Ranked last, with no feasible point: 1 run of b, on p1.",
    ]


def test_a_variant_that_is_never_feasible_loses():
    assert findings(a=[[INF] * 11], b=[1]) == [
        "b is better than a on p1: by IGD, it wins 100% of all pairs of runs, with a tie as half "
        "(p < 0.001).",
        "Ranked last, with no feasible point: 11 runs of a, on p1.",
    ]


def test_an_unscored_run_is_not_the_worst_in_the_ranks_and_a_failed_one_is():
    data = scored_study(a=[[2, 3, 4]], b=[[1, 1, NAN]], c=[[1, 1, NAN]])
    data.failed["p1", "b"][:] = False
    entries = analyse(data, "a").rankings[IGD].entries
    assert [(entries["p1", v].rank, entries["p1", v].failed) for v in "bac"] == [
        (1, 0),
        (2, 0),
        (3, 1),
    ]


def with_runs(data, sizes=(9,) * 4, digests="wxyz", archives=(False,) * 4):
    """Each variant's median run has its size."""
    summaries, data.manifest["cells"] = {}, []
    for name, size, digest, archive in zip(data.variants, sizes, digests, archives, strict=False):
        summaries[name] = summary(points=[1, size, 999, 0, 0], feasible=[1, 1, 1, 0, 0])
        summaries[name].digests = {1: digest}
        cell = {"problem": "p1", "variant": name, "recipe": {"archive": archive}}
        data.manifest["cells"].append(cell)
    data.problems = [problem_data(**summaries)]
    return analyse(data, data.variants[0])


def test_identical_runs_are_reported_as_such():
    analysis = with_runs(scored_study(a=[1], b=[2], c=[2], d=[1]), [9] * 4, "xyyx")
    assert len(analysis.findings) == 3 and analysis.identical == ["d"]
    assert analysis.findings[2] == (
        "a and d have identical runs on every problem, as does 1 more group: what differs between "
        "them had no effect."
    )


@pytest.mark.parametrize(("sizes", "is_said"), [((60, 11), True), ((24, 20), False)])
def test_results_of_different_sizes_are_a_caution(sizes, is_said):
    last = with_runs(scored_study(a=[1], b=[2]), sizes).findings[-1]
    assert (
        "a has 60 points and that of b has 11" in last and "result_size = 11" in last
    ) == is_said


def test_an_archive_that_only_some_have_is_a_caution_unless_it_is_the_subject():
    def last(data, *archives):
        return with_runs(data, archives=archives).findings[-1]

    assert last(scored_study(a=[1], b=[2]), 500, False) == (
        "Caution: the result is chosen from an archive for a, but not for b. An archive "
        "alone improves a score; archive = true under [set] gives one to every variant."
    )
    assert "Caution" not in last(scored_study(a=[1], b=[2]), 500, True)
    assert "Caution" not in last(scored_study(built_in("seconds"), a=[1], b=[2]), True, False)
    assert "Caution" not in last(scored_grid({"archive": [1, 0]}, lambda _: [1]), True, False)


def test_time_is_said_beside_the_first_indicator():
    data, seconds = scored_study(a=[1], b=[1], c=[1], d=[1]), built_in("seconds")
    data.chosen = [IGD, seconds]
    data.samples["seconds"] = samples_of(a=[1], b=[0.5], c=[10], d=[1])
    assert analyse(data, "a").findings[-1] == (
        "Compared with a, c takes 10.0 times as long (95% interval 9.9 to 10.1, p < 0.001); and b "
        "takes 0.50 times as long (95% interval 0.50 to 0.50, p < 0.001), by geometric means."
    )
    data.samples["seconds"] = data.samples["igd"]
    assert analyse(data, "a").findings[-1].startswith("No variant's run time differs")


@pytest.mark.parametrize(
    ("times", "said"),
    [
        ({"b": [[2], [2]]}, "b has too few runs"),  # and so its time has no sentence
        ({"b": [9, 0.5]}, "Whether b or a is faster depends on the problem."),
        ({f"v{k}": [k, k] for k in range(2, 8)}, "The times of 2 more differ less."),
    ],
)
def test_times_that_are_untested_mixed_or_many(times, said):
    data = scored_study(a=[1, 1], **times)
    data.chosen = [IGD, built_in("seconds")]
    data.samples["seconds"] = samples_of(a=[1, 1], **times)
    assert said in analyse(data, "a").findings[-1]


def test_cautions_come_first_and_a_remark_or_a_lone_variant_replaces_the_findings():
    data = scored_study(manifest={"remark": "No gain."}, a=[1], b=[2])
    data.cautions.append("p: odd")
    assert analyse(data, "a").findings == ["Caution: p: odd.", "No gain."]
    assert findings(a=[1]) == [
        "There is nothing to compare: a finding needs two variants with runs."
    ]


@pytest.mark.parametrize(
    ("names", "question"),
    [
        ("a", "How does a do by IGD on p1?"),
        ("abcd", "How does a compare with b, c and d, by IGD on p1?"),
        ("abcde", "How does a compare with 4 other variants, by IGD on p1?"),
    ],
)
def test_the_question_unless_the_study_asks_its_own(names, question):
    runs = {name: [1] for name in names}
    assert analyse(scored_study(**runs), "a").question == question
    assert analyse(scored_study(manifest={"question": "Why?"}, **runs), "a").question == "Why?"


def between(*runs, baseline="old", **more):
    return analyse(scored_mixtures(*runs, **more), baseline)


def test_a_clear_gain_is_shared_out():
    analysis = between([8, 8], [2, 8], [4, 8], [1, 8])
    assert analysis.question.startswith("Is new better than old by IGD over 2 problems")
    assert without_intervals(analysis.findings) == [
        "new is better than old over 2 problems: its geometric mean IGD is 0.35 times as large. "
        "Problem by problem, it is significantly better on 1 of 2 (p1) and worse on no problem.",
        "Shares of the whole difference: u from old to new, 67%; and v from old to new, 33%.",
        "u has the largest share on p1 (67%).",
    ]
    last = between([8], [1], [8], [1]).findings[-1]
    assert last == "The overall effect of changing v is not significant."


@pytest.mark.parametrize(
    ("runs", "said"),
    [
        (([1], [2], [0.5], [1.001]), "With no significant difference, no shares are given"),
        (([5, 2], [[INF] * 7, 1], [3, 4], [1, 1.9]), "A mixture has no finite score on p1"),
        (([1, 1], [2, 0.5], [1, 1], [2, 0.51]), "The problems disagree"),
    ],
)
def test_an_unclear_or_mixed_gain_has_effects_and_no_shares(runs, said):
    analysis = between(*runs)
    overall = [effect for effect in analysis.measured[0].effects if effect.problem is None]
    assert np.isnan([effect.share for effect in overall]).all() and overall[0].test.value
    assert analysis.findings[1].startswith(said)


def test_one_uncorrected_mark_against_a_gain_does_not_withhold_the_shares():
    said = between([9, 1], [3, 1], [3, 1], [1, 1.007]).findings
    assert "marks it worse on p2" in said[0] and said[1].startswith("Shares of the whole")


def test_a_tuning_speaks_of_its_test_problems_first_or_says_that_it_has_none():
    runs = [1, 4], [1, 2], [1, 2], [1, 1]
    test, training, *_ = between(*runs, held_out=["p1"]).findings
    assert test.startswith("On the test problem, there is no clear gain: new does not differ")
    assert training.startswith("On the training problem, new is better than old on p2")
    assert "no `test_problems`" in between(*runs, held_out=[]).findings[1]


def test_how_the_effects_were_estimated_is_said():
    *_, sampled, skipped = between([2], [1], [2], [1], exact=False, skipped={"x": "why"}).findings
    assert "from 2 orders" in sampled and skipped.endswith("The first is x: why.")


def test_another_baseline_for_two_recipes_is_compared_as_in_any_study():
    analysis = between([8], [2], [4], [1], baseline="new")
    assert analysis.findings[0].startswith("old is worse than new on p1")
    assert analysis.measured[0].effects[0].share == pytest.approx(2 / 3)
