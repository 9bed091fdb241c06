"""Findings and effects, on simulated scores whose truth is known."""

from itertools import product

import numpy as np
import pytest
from moea_kit._study.scale import estimate, pooled

from moea_kit._report.findings import findings
from moea_kit._study.effects import effects_of
from moea_kit._study.indicators import built_in

IGD = built_in("igd")
CELLS = {f"{a}{b}": {"a": a, "b": b} for a, b in product("pq", "xyz")}


def simulated(rng, factor=lambda a, b: 1.0, runs=11, spread=0.3):
    """Log-normal scores on three problems of very different scales."""
    variants = [{"name": name, "recipe": "r", "varied": cell} for name, cell in CELLS.items()]
    manifest = {"variants": variants, "runs": runs, "between": None}
    samples = {
        (f"problem{k}", name): 100.0**k * factor(**cell) * rng.lognormal(0, spread, runs)
        for k, (name, cell) in product(range(3), CELLS.items())
    }
    scores = pooled(IGD, samples)
    effects = effects_of(manifest, scores)
    return effects, findings(manifest, IGD, scores, list(CELLS), effects)


@pytest.mark.parametrize("runs", [5, 11, 33])
@pytest.mark.parametrize("noise", ["normal", "laplace", "gumbel"])
def test_intervals_cover_the_truth(noise, runs):
    rng = np.random.default_rng(runs)
    sizes = (estimate(2 + np.subtract(*getattr(rng, noise)(size=(2, runs)))) for _ in range(400))
    assert 0.92 <= np.mean([size.low <= 2 <= size.high for size in sizes]) <= 0.98


def test_with_no_true_effect_little_is_claimed():
    rng = np.random.default_rng(0)
    claims = ["cannot tell the variants apart" not in simulated(rng)[1][0] for _ in range(150)]
    assert np.mean(claims) <= 0.07


def test_known_effects_are_recovered_and_put_in_words():
    effects, sentences = simulated(np.random.default_rng(0), lambda a, b: 1 if a == "p" else 3)
    a, b, both = (effect for effect in effects if effect.problem is None)
    assert a.size.low < np.log(3) < a.size.high and (a.best, a.worst) == ("p", "q")
    assert a.share == pytest.approx(0.55**2 / (0.55**2 + 0.3**2), abs=0.05)
    assert max(b.share, both.share) < 0.02
    text = " ".join(sentences)
    assert "cannot tell it from p" in text and "no overall effect of b" in text
    assert (
        "depends on" not in text and f"p is {np.exp(a.size.value):.1f} times as good as q" in text
    )


def test_an_interaction_with_no_main_effect():
    def crossed(a, b):
        return {"x": 1, "y": 2, "z": 0.5}[b] ** (1 if a == "p" else -1)

    effects, sentences = simulated(np.random.default_rng(0), crossed, spread=0.01)
    assert [round(e.share, 2) for e in effects if e.problem is None] == [0, 0, 1]
    assert "What a does depends on b" in " ".join(sentences)


def test_too_few_runs_claim_nothing():
    _, (sentence,) = simulated(np.random.default_rng(0), lambda a, b: 100 ** (a == "p"), runs=3)
    assert "Make more runs" in sentence
