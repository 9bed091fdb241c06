from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import moea_kit as mk
from moea_kit._study import scoring
from moea_kit._study.scoring import Reference, reference_for, score_runs, stored

from support import problem, run, write

NO_POINTS = np.empty((0, 2))
REFERENCE = Reference(
    "a test",
    origin=np.array([10.0, 100]),
    scale=np.array([2.0, -10]),
    front=np.array([[0.0, 4], [4, 0]]),
    point=np.array([10.0, 10]),
    pareto_set=np.array([[0.0, 0, 0], [1, 1, 1]]),
)
F = np.array([[16.0, 70], [20, 100]])  # scaled, (3, 3) and (5, 0)


def reference(fronts=(), maximize=(False, False), sample=NO_POINTS, **known):
    entry = {"name": "p", "front": None, "front_source": "p.csv", "reference_point": None} | known
    fronts = (np.array(f, float) for f in fronts)
    return reference_for(entry, maximize, fronts, np.array(sample, float))


def test_scaling_and_its_inverse():
    assert REFERENCE.scaled(F).tolist() == [[3, 3], [5, 0]]
    assert REFERENCE.unscaled(np.array([[3, 3], [5, 0]])).tolist() == F.tolist()


@pytest.mark.parametrize(
    ("indicator", "by_hand"),
    [
        ("igd", (10**0.5 + 1) / 2),
        ("igd_plus", (3 + 1) / 2),
        ("epsilon", 3),
        ("hv", 7 * 7 + 5 * 3),
        ("spacing", 0),
    ],
)
def test_scores_are_of_the_scaled_points(indicator, by_hand):
    assert REFERENCE.score(indicator, F) == pytest.approx(by_hand)


def test_gd_is_measured_from_the_points_and_igd_from_the_front():
    assert REFERENCE.score("gd", F[1:]) == pytest.approx(1)
    assert REFERENCE.score("igd", F[1:]) == pytest.approx((41**0.5 + 1) / 2)


def test_igdx_needs_the_variables_and_the_pareto_set():
    x = np.array([[0.0, 0, 0], [1, 1, 0.5]])
    assert REFERENCE.score("igdx", F, x) == pytest.approx(0.25)
    assert REFERENCE.score("igdx", NO_POINTS, x) == np.inf
    assert np.isnan(REFERENCE.score("igdx", F))
    assert np.isnan(replace(REFERENCE, pareto_set=None).score("igdx", F, x))


def test_a_users_indicator_has_no_score_here():
    assert np.isnan(REFERENCE.score("width", F))


def test_a_known_front_keeps_its_units():
    found = reference([[[-9, 99]]], (False, True), front=[[0, 10], [20, 50]], pareto_set=[[1, 2]])
    assert found.source == "p.csv" and found.pareto_set.tolist() == [[1, 2]]
    assert found.front.tolist() == [[0, -10], [20, -50]]
    assert found.scaled(np.array([3, 4])).tolist() == [3, -4]
    assert found.point.tolist() == [22, -6]


def test_an_unknown_front_is_the_best_of_all_runs_scaled_to_the_unit_box():
    fronts = [[[2, 10], [5, 15]], NO_POINTS, [[3, 20], [6, 50]]]  # (3, 20) dominates (5, 15)
    found = reference(fronts, (False, True))
    assert sorted(found.front.tolist()) == [[0, 1], [0.25, 0.75], [1, 0]]
    assert found.scaled(np.array([3, 20])).tolist() == [0.25, 0.75]
    assert found.point == pytest.approx([1.1, 1.1]) and found.pareto_set is None


def test_a_given_reference_point_is_scaled_like_the_objectives():
    found = reference([[[2, 10], [6, 50]]], (False, True), reference_point=[10, -10])
    assert found.point.tolist() == [2, 1.5]


def test_with_no_feasible_run_the_sample_gives_the_scale():
    found = reference([NO_POINTS], (False, True), sample=[[2, 10], [6, 50]])
    assert (found.origin.tolist(), found.scale.tolist()) == ([2, 50], [4, -40])


@pytest.mark.parametrize("known", [{"front": [[1, 2, 3]]}, {"reference_point": [1, 2, 3]}])
def test_a_reference_with_other_objectives_is_refused(known):
    with pytest.raises(mk.InputError, match=f"p has 2 objectives, unlike its {next(iter(known))}"):
        reference(**known)


@pytest.mark.parametrize("runs", [1, 30])
def test_a_large_front_is_thinned_evenly_and_keeps_its_ends(monkeypatch, runs):
    monkeypatch.setattr(scoring, "POOLED_POINTS", 9)
    t = np.random.default_rng(0).permutation(np.linspace(0, 1, 900) ** 2)
    found = reference(np.split(np.column_stack([t, 5 - t]), runs))
    assert found.origin == pytest.approx([0, 4]) and found.scale == pytest.approx([1, 1])
    assert np.sort(found.front[:, 0]) == pytest.approx(np.linspace(0, 1, 9), abs=0.04)


def test_thinning_keeps_the_range_of_every_objective_whatever_its_unit(monkeypatch):
    monkeypatch.setattr(scoring, "POOLED_POINTS", 5)
    f = np.random.default_rng(0).dirichlet([1, 1, 1], 40)
    plain = reference([f], (False,) * 3)
    assert plain.origin == pytest.approx(f.min(axis=0))
    assert plain.scale == pytest.approx(np.ptp(f, axis=0))
    assert reference([f * [1, 1e3, 1e-3] + 7], (False,) * 3).front == pytest.approx(plain.front)


def saved(task, **options):
    result = run(task, history=2, generations=4, **options)
    result.save("run.npz")
    return result


def unscaled_reference():
    return replace(REFERENCE, origin=np.zeros(2), scale=np.ones(2))


def test_a_run_is_scored_at_each_snapshot_and_at_its_end():
    result = saved(problem())
    (scored,) = score_runs({1: Path("run.npz")}, unscaled_reference(), ["gd", "igdx"])
    front, row = REFERENCE.front, scored.row
    assert scored.history[:, :2].tolist() == [[0, 12], [2, 36], [4, 60]]
    assert scored.history[:, 2] == pytest.approx([mk.igd(past.f, front) for past in result.history])
    assert row["igd_plus"] == pytest.approx(mk.igd_plus(result.f, front))
    assert row["hv"] == pytest.approx(mk.hypervolume(result.f, [10, 10]))
    assert row["gd"] == pytest.approx(mk.gd(result.f, front))
    assert row["igdx"] == pytest.approx(mk.igd(result.x, REFERENCE.pareto_set))
    assert (row["evaluations"], row["points"], row["feasible"]) == (60, len(result.f), True)
    assert row["seconds"] > row["seconds_selection"] == result.seconds["selection"]
    assert {name: past[-1] for name, past in scored.diagnostics.items()} == result.diagnostics


def test_an_infeasible_run_has_infinite_distances_and_no_volume():
    saved(problem(constraints=lambda x: 1.0))
    (scored,) = score_runs({1: Path("run.npz")}, unscaled_reference(), ["gd", "igdx"])
    assert scored.history[:, 2:].tolist() == [[np.inf, np.inf, 0]] * 3
    assert scored.row["gd"] == scored.row["igdx"] == np.inf and not scored.row["feasible"]


def test_an_unreadable_run_hides_no_other():
    saved(problem(), seed=8)
    paths = {7: write("bad.npz", "torn"), 8: Path("run.npz")}
    bad, good = score_runs(paths, REFERENCE, [])
    assert (bad.seed, good.seed) == (7, 8) and "bad.npz" in bad.reason
    assert [result.seed for result in stored(paths.values())] == [8]


def test_igdx_counts_the_members_that_share_a_points_objectives():
    optimal = np.array([[-0.75, 0], [-0.25, 0], [0.25, 0], [0.75, 0]])
    mirrored = problem(lambda x: [abs(x[0]), abs(x[0]) - 1 - x[1]], maximize=[False, True])
    mirrored.lower = np.array([-1.0, 0, 0])
    rows = np.column_stack([[*optimal, [0.5, 1]], np.zeros(5)])
    result = mk.minimize(
        mirrored, "nsga2", initial=rows, evaluations=5, overrides={"population": 5}
    )
    reference = replace(REFERENCE, pareto_set=rows[:4])
    assert len(result.x) == 2 and reference.score_result("igdx", result) == 0
    assert replace(REFERENCE, pareto_set=rows[4:]).score_result("igdx", result) > 1


@pytest.mark.parametrize("offset", [0, 1e6])
@pytest.mark.parametrize("front", [[[3, 4], [4, 3]], [[3, 4]]], ids=["two points", "one point"])
def test_a_distance_that_is_rounding_error_is_0(front, offset):
    """The same tours, whose legs were summed in other orders."""
    ours = np.array(front, float) + offset
    theirs = np.nextafter(ours, [np.inf, -np.inf])
    entry = {"front": None, "reference_point": None}
    reference = reference_for(entry, [False, False], [ours, theirs], ours)
    for name in ("igd", "igd_plus", "gd", "epsilon"):
        assert reference.score(name, ours) == reference.score(name, theirs) == 0
        assert 1e-6 < reference.score(name, ours + 1e-5) < 1e-4
