"""Every p and verdict that a report can print, on seeded tables of scores as users get them."""

import re
from functools import partial

import numpy as np
import pytest
from scipy import stats

from moea_kit._report.analysis import analyse
from moea_kit._statistics import two_samples

from made_up import HV, IGD, scored_grid, scored_mixtures, scored_study
from support import system

RUNS = [3, 4, 5, 7, 10, 11, 21, 31]
KINDS = ["skewed", "zeros", "ties", "failures", "infeasible", "signed", "spreads"]

pytestmark = pytest.mark.parametrize("share", [0.1, system(1)])


def draws(count, share):
    """The quick tests draw the first tenth of the studies, and the system tests all of them."""
    return range(round(count * share))


@pytest.fixture(autouse=True)
def _no_intervals(monkeypatch):
    """They take nearly all the time, and no p or verdict depends on them."""
    monkeypatch.setattr(two_samples, "interval", lambda *_: (-np.inf, np.inf))


class World:
    """Draws the runs of variants on a few problems, where a seed is lucky or unlucky on all."""

    def __init__(self, seed, kind=None, runs=RUNS):
        self.rng = rng = np.random.default_rng(seed)
        self.runs, self.indicator = rng.choice(runs), [IGD, HV][rng.integers(2)]
        self.kinds = [kind] * rng.integers(1, 4) if kind else rng.choice(KINDS[:-1], 2)
        self.units = 10.0 ** rng.integers(-4, 5, len(self.kinds))

    def variant(self, *_, shift=0.0):
        """`shift` worsens it, by so many standard deviations."""
        spread = self.rng.choice([0.2, 0.5, 2])
        luck = self.rng.normal(size=self.runs)
        noise = 0.5 * luck + self.rng.normal(size=(len(self.kinds), self.runs))
        losses = noise + np.reshape(shift, (-1, 1))
        rows = zip(self.kinds, self.units, losses, strict=True)
        return [unit * self._scores(kind, loss, spread) for kind, unit, loss in rows]

    def _scores(self, kind, loss, spread):
        z = self.indicator.sign * loss
        if kind == "spreads":  # the variants differ, but neither tends to be better
            return np.exp(spread * z)
        if kind == "signed":
            return np.exp(z) - 1
        if kind == "zeros":  # some of them with rounding error
            return np.where(z < 0, self.rng.choice([0, 1e-19], len(z)), np.exp(z))
        if kind == "ties":
            return 1 + np.floor(np.exp(z / 2))
        worst = {"failures": np.nan, "infeasible": np.inf if self.indicator is IGD else 0}
        scores = np.exp(np.exp(z / 2))
        return np.where(loss > 0.8, worst[kind], scores) if kind in worst else scores


def rivals(world, draw):
    return scored_study(world.indicator, **{name: draw() for name in "abcd"})


def grid(world, draw):
    """The key `idle` does nothing."""
    runs = {(x, y): draw() for x in "ab" for y in "uvw"}
    axes = {"x": "ab", "y": "uvw", "idle": [1, 2]}
    return scored_grid(axes, lambda x, y, _: runs[x, y], world.indicator)


def mixtures(world, draw):
    return scored_mixtures(draw(), draw(), draw(), draw(), world.indicator)


def analysed(data):
    return analyse(data, data.variants[0])


def claims(analysis):
    """Whether each family of tests has found a difference."""
    (measured,), (ranking,) = analysis.measured, analysis.rankings.values()
    said = " ".join(analysis.findings)
    return {
        "verdicts": any(r.verdict != "unclear" for r in measured.comparisons + measured.levels),
        "effects": any(effect.test.p < 0.05 for effect in measured.effects),
        "findings": bool(re.search("(is|are) (better|worse)|mixed|is significantly|depends", said)),
        "friedman": bool(ranking.friedman and ranking.friedman.p < 0.05),
    }


def is_at_most_5_percent(found):
    """Unless chance could hardly give so many."""
    return stats.binomtest(int(sum(found)), len(found), 0.05, "greater").pvalue > 0.01


@pytest.mark.parametrize("design", [rivals, grid, mixtures])
def test_with_no_true_difference_at_most_5_studies_in_100_claim_one(design, share):
    worlds = [World([1, k], KINDS[k % len(KINDS)]) for k in draws(280, share)]
    found = [claims(analysed(design(world, world.variant))) for world in worlds]
    for family in found[0]:
        assert is_at_most_5_percent([each[family] for each in found]), family


@pytest.mark.parametrize("kind", KINDS)
def test_one_comparison_alone_keeps_to_5_percent(kind, share):
    """With no correction to hide behind. A mark is Wilcoxon's, which assumes equal spreads."""
    verdicts, marks = [], []
    for k in draws(500, share):
        world = World([2, k], kind)
        a, b = world.variant()[:1], world.variant()[:1]
        analysis = analysed(scored_study(world.indicator, a=a, b=b))
        verdicts.append(claims(analysis)["verdicts"])
        marks.append(analysis.rankings[world.indicator].entries["p1", "b"].p < 0.05)
    assert is_at_most_5_percent(verdicts) and (kind == "spreads" or is_at_most_5_percent(marks))


def shifted(world):
    """A variant that is better on some problems and worse on others."""
    return world.variant(shift=world.rng.normal(0, 1.5, len(world.kinds)))


@pytest.mark.parametrize("design", [rivals, grid, mixtures])
def test_no_verdict_points_against_a_mark_of_the_rank_sum_table(design, share):
    opposite, clear = {"better": "-", "worse": "+"}, 0
    for k in draws(60, share):
        world = World([3, k])
        analysis = analysed(design(world, partial(shifted, world)))
        entries = analysis.rankings[world.indicator].entries
        for row in analysis.measured[0].comparisons:
            marks = {entries[problem, row.pair.name].mark(False) for problem in row.problems}
            assert opposite.get(row.verdict) not in marks
            clear += row.verdict in opposite
    assert clear > 60 * share


@pytest.mark.parametrize("design", [rivals, grid, mixtures])
def test_from_ten_runs_a_variant_that_beats_another_in_every_run_is_better(design, share):
    for k in draws(40, share):
        world = World([4, k], runs=[10, 11, 21, 31])
        data = design(world, world.variant)
        (samples,), winner, sign = data.samples.values(), data.variants[-1], world.indicator.sign
        for (problem, variant), scores in samples.items():
            if variant == data.variants[0]:  # by a hair, or by solving the problem
                scores[scores == 0] = abs(np.nan_to_num(scores, posinf=0)).max() * (sign > 0)
                scores[abs(scores) < 1e-13] = sign > 0
                best = sign * np.nanmin([*sign * scores[np.isfinite(scores)], 1e9 * (sign > 0)])
                gaps = max(abs(best), 1e-3) * world.rng.choice([1e-6, 1e-3, 1], len(scores))
                samples[problem, winner] = best - sign * gaps
                data.failed[problem, winner][:] = False
        rows = [row for row in analysed(data).measured[0].comparisons if row.pair.name == winner]
        assert {row.verdict for row in rows} == {"better"}


def p_values(analysis, name=lambda variant: variant):
    """All of them, under keys that the larger study has too."""
    (measured,), (ranking,) = analysis.measured, analysis.rankings.values()
    found = {(r.pair.key, name(r.pair.name), r.problem): r.test.p for r in measured.comparisons}
    found |= {(r.pair.key, r.pair.name, r.problem): r.test.p for r in measured.levels}
    found |= {(effect.factor, effect.problem): effect.test.p for effect in measured.effects}
    found |= {(p, name(v), "holm", 0): entry.p_holm for (p, v), entry in ranking.entries.items()}
    return found | {"friedman": ranking.friedman.p if ranking.friedman else 1}


def test_an_idle_key_or_an_identical_variant_makes_no_p_smaller(share):
    compared = 0
    for k in draws(60, share):
        world = World([5, k])
        runs = {level: shifted(world) for level in "abc"}
        runs["copy"] = runs[world.rng.choice(list("abc"))]
        before = p_values(analysed(scored_grid({"x": "abc"}, runs.get, world.indicator)))
        with_copy = scored_grid({"x": list(runs)}, runs.get, world.indicator)
        axes = {"x": "abc", "idle": range(5)}
        with_idle = scored_grid(axes, lambda x, _, runs=runs: runs[x], world.indicator)
        for data in (with_copy, with_idle):
            after = p_values(analysed(data), lambda variant: variant.removesuffix(", 0"))
            for key, p in before.items():
                assert not after[key] < p * (1 - 1e-9), key
                assert np.isnan(p) or "holm" in key or after[key] == pytest.approx(p), key
                compared += p < 0.05
    assert compared > 300 * share


@pytest.mark.parametrize("design", [rivals, grid, mixtures])
def test_nothing_depends_on_a_problems_units(design, share):
    for k in draws(20, share):
        found = []
        for units in ([1, 1], [2.0**10, 2.0**-20]):
            world = World([6, k])
            world.units = units
            analysis = analysed(design(world, partial(shifted, world)))
            shares = [effect.share for effect in analysis.measured[0].effects]
            found.append([*p_values(analysis).values(), *shares])
        assert found[0] == pytest.approx(found[1], nan_ok=True)
