"""What the findings say of scores that are made up. Runs lie within 1% of each number."""

import numpy as np
import pytest

from moea_kit._report.analysis import analyse
from moea_kit._study.indicators import built_in

from made_up import HV, IGD, around, problem_data, scored_study, scores_of, summary

NAN, INF = np.nan, np.inf


def findings(indicator=IGD, manifest=None, **runs):
    return analyse(scored_study(indicator, manifest, **runs), next(iter(runs))).findings


def test_the_baseline_is_the_subject_and_the_largest_clear_difference_comes_first():
    assert findings(a=[1, 1], same=[1, 1], good=[0.5, 1], bad=[2, 2], worst=[9, 9]) == [
        "a is better than worst over 2 problems: the latter's geometric mean IGD is 9.0 times the "
        "former's (95% interval 8.9 to 9.1, p < 0.001). The former is better on each of them.",
        "a is better than bad over 2 problems: the latter's geometric mean IGD is 2.0 times the "
        "former's (95% interval 1.97 to 2.0, p < 0.001). The former is better on each of them.",
        "a is worse than good over 2 problems: the latter's geometric mean IGD is 0.71 times the "
        "former's (95% interval 0.70 to 0.72, p < 0.001). Problem by problem, the former is "
        "significantly worse on p1.",
        "a does not differ significantly from same over 2 problems: the latter's geometric mean "
        "IGD is 1.0 times the former's (95% interval 0.987 to 1.014, p = 1).",
    ]


def test_where_problems_disagree_the_finding_is_which_wins_where():
    assert findings(nsga2=[1, 1, 1, 1, 1], smpso=[0.002, 1.2, 1.3, 1, 1.4]) == [
        "nsga2 has a mixed result against smpso: it is better on 3 of 5 problems, p2 (1.20), p3 "
        "(1.30) and p5 (1.40), and worse on 1, p1 (0.0020). In parentheses is the latter's "
        "geometric mean IGD over the former's."
    ]


def test_a_maximised_indicator_and_one_with_scores_below_0():
    assert findings(HV, a=[1], b=[2])[0].startswith(
        "a is worse than b on p1: the latter's geometric mean hy"
    )
    (signed,) = findings(built_in("epsilon"), a=[[-1, 0, 1]], b=[[99, 100, 101]])
    assert "the latter's mean epsilon less the former's is 100 (95% interval 97.7 to 102," in signed


def test_of_many_variants_the_counts_and_the_notable_ones():
    worse = {f"w{k}": [k, k] for k in range(2, 6)}
    others = {"b1": [0.5, 0.5], "b2": [0.2, 0.2], "m": [2, 0.5], "u": [1, 1], "tool": [1, None]}
    counts, *notable = findings(a=[1, 1], **worse, **others, once=[[3], [3]])
    assert counts == (
        "The baseline (a) is better than 4, is worse than 2, has a mixed result against 1, does "
        "not differ significantly from 2 and cannot be tested against 1 of the 10 variants whose "
        "runs differ from its own, by IGD."
    )
    assert [text.partition(":")[0].removeprefix("The baseline ") for text in notable] == [
        "is better than w5 over 2 problems",
        "is worse than b2 over 2 problems",
        "has a mixed result against m",
        "cannot be tested against once over 2 problems",
        "does not differ significantly from tool on p1",
    ]


def test_a_tool_with_one_run_or_one_problem_is_compared_where_it_can_be():
    said = findings(a=[1, 1], b=[2, 2], once=[[3], [3]], part=[None, 4])
    assert said[0].startswith("a is better than part on p2: the latter's geometric mean IGD is 4.0")
    assert said[1].startswith("a is better than b over 2 problems")
    assert said[2] == (
        "a cannot be tested against once over 2 problems: the latter's geometric mean IGD is 3.0 "
        "times the former's, but a problem has too few scores, or too little spread, for a test."
    )


def test_a_verdict_that_leaves_out_the_best_runs_says_so_itself():
    verdict, left_out = findings(a=[1], b=[[0] * 9 + [2, 2.01]])
    assert "b on p1, in the runs that have a usable score (7 of 7, and 2 of 11):" in verdict
    assert left_out == "Left out, with a score of 0 for IGD, the best of all: 9 runs of b."


def test_infeasible_runs_that_an_indicator_scores_are_a_caution():
    data = scored_study(a=[1], b=[2])
    data.infeasible["p1", "b"][:3] = True
    assert analyse(data, "a").findings[-1].startswith("Caution: 3 runs of b found no feasible")


def test_runs_that_are_left_out_are_counted_under_their_reasons():
    data = scored_study(
        HV, a=[[*around(1), NAN, 0], [INF] * 2], b=[[*around(2), NAN, NAN, INF], [INF, NAN]]
    )
    data.failed["p1", "b"][8] = False
    first, *left_out = analyse(data, "a").findings
    assert "(7 of 9, and 7 of 10): the latter's geometric mean hypervolume is 2.0 times" in first
    assert left_out == [
        "No run was feasible on p2, which is left out of the comparison.",
        "Left out, with no result because the run failed: 1 run of a and 1 run of b.",
        "Left out, with a score of 0 for hypervolume, the worst of all: 1 run of a.",
        "Left out, with no score for hypervolume: 1 run of b.",
        "Left out, with no feasible point: 1 run of b.",
    ]


def test_a_variant_that_is_never_feasible_is_not_compared():
    assert findings(a=[[INF] * 3], b=[1]) == [
        "a has no ratio to b, since on no problem do both have a usable score. The runs that have "
        "one are 0 of 3, and 7 of 7.",
        "Left out, with no feasible point: 3 runs of a.",
        "a has no scored run on p1, where others have.",
    ]


def test_an_unscored_run_is_not_the_worst_in_the_ranks_and_a_failed_one_is():
    data = scored_study(a=[[2, 3, 4]], b=[[1, 1, NAN]], c=[[1, 1, NAN]])
    data.failed["p1", "b"][:] = False
    entries = analyse(data, "a").rankings[0].entries
    assert [(entries["p1", v].rank, entries["p1", v].failed) for v in "bac"] == [
        (1, 0),
        (2, 0),
        (3, 1),
    ]


def with_runs(data, sizes, digests, populations):
    summaries = {
        name: summary(points=[1, size]) for name, size in zip(data.variants, sizes, strict=True)
    }
    for each, digest in zip(summaries.values(), digests, strict=True):
        each.digests = {1: digest}
    data.problems = [problem_data(**summaries)]
    data.manifest["cells"] = [{"problem": "p1", "recipe": {"population": n}} for n in populations]
    return analyse(data, data.variants[0])


def test_identical_runs_are_reported_as_such():
    analysis = with_runs(scored_study(a=[1], b=[2], c=[2], d=[1]), [9] * 4, "xyyx", [9])
    assert len(analysis.findings) == 3 and analysis.identical == ["d"]
    assert analysis.findings[2] == (
        "a and d have identical runs on every problem, as does 1 more group: what differs between "
        "them had no effect."
    )


@pytest.mark.parametrize(
    ("sizes", "populations", "is_said"),
    [((100, 20), (100, 20), True), ((100, 20), (100, 100), False), ((24, 20), (100, 20), False)],
)
def test_results_of_different_sizes_are_a_caution(sizes, populations, is_said):
    last = with_runs(scored_study(a=[1], b=[2]), sizes, "xy", populations).findings[-1]
    assert ("a has up to 100 points and b up to 20" in last and "result_size" in last) == is_said


def test_time_is_said_beside_the_first_indicator():
    data, seconds = scored_study(a=[1], b=[1], c=[1], d=[1]), built_in("seconds")
    data.chosen = [IGD, seconds]
    data.samples["seconds"] = scores_of(a=[1], b=[0.5], c=[10], d=[1]).samples
    assert analyse(data, "a").findings[-1] == (
        "Beside a, a run of c takes 10.0 times as long (95% interval 9.9 to 10.1, p < 0.001); "
        "and b takes 0.50 times as long (95% interval 0.49 to 0.51, p < 0.001), by geometric means."
    )
    data.samples["seconds"] = data.samples["igd"]
    assert analyse(data, "a").findings[-1].startswith("No variant's run time differs")


@pytest.mark.parametrize(
    ("times", "said"),
    [
        ({"b": [[2], [2]]}, "a does not differ"),  # one run has no test, and so no sentence
        ({"b": [9, 0.5]}, "Whether b or a is faster depends on the problem."),
        ({f"v{k}": [k, k] for k in range(2, 8)}, "The times of 2 more differ less."),
    ],
)
def test_times_that_are_untested_mixed_or_many(times, said):
    data = scored_study(a=[1, 1], **{name: [1, 1] for name in times})
    data.chosen = [IGD, built_in("seconds")]
    data.samples["seconds"] = scores_of(a=[1, 1], **times).samples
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


def between(old, with_u, with_v, new, baseline="old", **more):
    changes = {"": "old", "0": "u", "1": "v", "0 1": "new"}
    described = {"differences": ["u", "v"], "paths": [(0, 1), (1, 0)], "variants": changes}
    variants = [{"name": name, "varied": {"u": name, "v": name}} for name in changes.values()]
    manifest = {"between": described | {"exact": True, "skipped": {}} | more, "variants": variants}
    return analyse(scored_study(IGD, manifest, old=old, u=with_u, v=with_v, new=new), baseline)


def test_a_clear_gain_is_shared_out():
    analysis = between([8, 8], [2, 8], [4, 8], [1, 8])
    assert analysis.question.startswith("Is new better than old by IGD over 2 problems")
    assert analysis.findings == [
        "new is better than old over 2 problems: the former's geometric mean IGD is 0.35 times the "
        "latter's (95% interval 0.35 to 0.36, p < 0.001). Problem by problem, the former is "
        "significantly better on p1.",
        "Shares of the whole difference: u (old to new) 67% and v (old to new) 33%.",
        "u has the largest share on p1 (67%).",
    ]
    assert between([8], [1], [8], [1]).findings[-1] == "The runs show no overall effect of v."


@pytest.mark.parametrize(
    ("runs", "said"),
    [
        (([1], [2], [0.5], [1.001]), "With no significant difference, no shares are given"),
        (([5, 2], [[INF] * 7, 1], [3, 4], [1, 1.9]), "A mixture has no usable score on p1"),
        (([1, 1], [2, 0.5], [1, 1], [2, 0.51]), "Gains on some problems offset losses on others"),
    ],
)
def test_an_unclear_or_mixed_gain_has_effects_and_no_shares(runs, said):
    analysis = between(*runs)
    overall = [effect for effect in analysis.measured[0].effects if effect.problem is None]
    assert np.isnan([effect.share for effect in overall]).all() and overall[0].size.value
    assert analysis.findings[1].startswith(said)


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
    assert analysis.findings[0].startswith("new is better than old on p1")
    assert analysis.measured[0].effects[0].share == pytest.approx(2 / 3)
