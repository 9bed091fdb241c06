"""Findings and effects, on simulated scores whose truth is known, and on real studies."""

from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import moea_kit as mk
from moea_kit._report.findings import findings
from moea_kit._study.effects import effects_of
from moea_kit._study.indicators import built_in
from moea_kit._study.scale import estimate, pooled

from studies import SMALL, stored, study
from support import write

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


def test_findings_open_every_form_and_effects_are_written():
    report, _ = study(runs=6, vary={"variation.f": [0.0, 0.6], "learner": ["none", "random"]})
    for file in ("report.md", "report.html"):
        text = Path("out", file).read_text("utf-8")
        assert text.index(report.findings[0]) < text.index("Mean rank")
    table, runs = pd.read_csv("out/effects.csv"), pd.read_csv("out/results.csv")
    assert set(table.problem) == {"all", "glt1", "zdt1"}
    row = table.query("factor == 'variation.f' and problem == 'glt1' and indicator == 'igd'")
    own = runs[runs.problem == "glt1"]
    y = np.log(own.igd)
    explained = y.groupby(own["variation.f"]).transform("mean").var() / y.var()
    assert row.share.item() == pytest.approx(explained)


def between(first, second, **changes):
    keys = {key: value for key, value in SMALL.items() if key not in ("recipes", "vary")}
    keys |= {"between": [first, second], "problems": ["glt1"]} | changes
    report = mk.run_study(keys, "out", figures=False)
    return report, pd.read_csv("out/effects.csv").query("indicator == 'igd' and problem == 'all'")


def test_shares_between_two_recipes_are_shapleys():
    _, effects = between("nsga2-de", "ocea")
    keys, runs = list(effects.factor), pd.read_csv("out/results.csv")
    assert keys == ["learner", "variation.f", "selection"] and len(runs) == 8 * 3
    changed = (runs[keys] != runs[keys].iloc[0]).apply(tuple, axis=1)
    loss = np.log(runs.igd).groupby(changed).mean().to_numpy().reshape(2, 2, 2)
    weights = np.array([[2, 1], [1, 2]]) / 6
    gains = [(-np.diff(loss, axis=k).squeeze() * weights).sum() for k in range(3)]
    assert effects.share.tolist() == pytest.approx(gains / (loss[0, 0, 0] - loss[1, 1, 1]))


def test_many_differences_are_sampled_and_their_shares_add_up():
    changes = {"f": 0.5, "cr": 0.5, "beta": 0.1, "pull": 0.1, "mutation_eta": 5, "forced": True}
    other = {"extends": "ocea", "variation": changes, "learner": "none"}
    report, effects = between("ocea", other, runs=2)
    assert len(effects) == 7 and effects.share.sum() == pytest.approx(1) and len(stored()) < 2 * 60
    assert "estimated from 8 orders" in " ".join(report.findings)


def test_a_mixture_that_cannot_be_assembled_is_reported():
    report, effects = between("nsga2-de", {"extends": "moead-de", "batch": "population"})
    assert "cannot be assembled" in report.findings[-1] and effects.share.sum() == pytest.approx(1)


def test_more_indicators_repeat_no_run_and_a_report_runs_no_users_code():
    study()
    write(
        "mine.py",
        "import numpy as np\ndef width(result, problem):\n    return np.ptp(result.f[:, 0])",
    )
    names = ["gd", "epsilon", "r2", "spacing", "igdx"]
    assert study(indicators=[*names, "mine.py:width"])[1] == 0
    write("mine.py", "raise SystemExit")
    report = mk.write_report("out", figures=False)
    assert all("Mean rank" in report.table(name) for name in (*names, "width", "width-median"))
    for row in pd.read_csv("out/results.csv").itertuples():
        result, task = mk.Result.load(Path("out", row.file)), mk.get_problem(row.problem)
        expected = [measure(result, task.pareto_front()) for measure in (mk.gd, mk.epsilon, mk.r2)]
        expected += [
            mk.spacing(result),
            mk.igd(result.x, task.pareto_set()),
            np.ptp(result.f[:, 0]),
        ]
        assert [getattr(row, name) for name in (*names, "width")] == pytest.approx(expected)
