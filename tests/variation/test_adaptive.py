import numpy as np
import pytest

import moea_kit as mk
from moea_kit.testing import make_context, make_offspring, make_population, make_structure
from moea_kit.variation import Adaptive

from support import problem, run


class Step:
    def __init__(self, size):
        self.size = size

    def vary(self, population, structure, targets, context):
        return mk.Offspring(np.minimum(population.x[targets] + self.size, 1), targets)


def test_shares_follow_squared_credit_above_the_floor():
    population, context = make_population(x=np.zeros((60, 1))), make_context(1)
    mix = Adaptive([Step(0.1), Step(0.2), Step(0.9)], floor=0.1)
    made = mix.vary(population, make_structure(60), np.arange(60), context)
    offspring = make_offspring(population, x=made.x, parent=made.parent)
    admitted = np.flatnonzero(made.x[:, 0] < 0.5)
    mix.observe(population, mk.Replacements(admitted, admitted), offspring, context)
    assert list(mix.diagnostics().values()) == pytest.approx([0.1 + 0.14, 0.1 + 0.56, 0.1])


def test_an_inner_variation_observes_its_own_children_only():
    seen = []

    class Watches(Step):
        def vary(self, *arguments):
            self.made = super().vary(*arguments)
            return self.made

        def observe(self, population, replacements, offspring, context):
            assert (offspring.x == self.made.x[offspring.index]).all()
            seen.extend(offspring.x[replacements.child])

    mix = {"use": "adaptive", "variations": ["de", Watches(0.01)]}
    result = run(problem(), overrides={"variation": mix}, history=True)
    assert seen
    assert [sum(past.diagnostics.values()) for past in result.history] == pytest.approx([1] * 6)


@pytest.mark.parametrize("floor", [0.05, 0.9])
def test_it_follows_its_rule_step_by_step(floor):
    """Variables have ranges of 2, 4 and 0, so a step of s moves a child by s sqrt(1/4 + 1/16)."""
    steps, rng = np.array([0.1, 0.2, 0.4]), np.random.default_rng(1)
    context, twin = make_context(lower=[-1, -3, 1], upper=[1, 1, 1]), make_context().rng
    population = make_population(x=np.c_[rng.uniform(-1, 0, (20, 2)), np.ones(20)])
    mix = Adaptive([Step(size) for size in steps], floor=floor, memory=0.5)
    shares, credit, tried = np.full(3, 1 / 3), np.zeros(3), np.zeros(3)
    for turn in range(12):
        targets = rng.permutation(20)[: 1 + turn % 3 * 4]
        made = mix.vary(population, make_structure(20), targets, context)
        drawn = np.array([(u >= shares.cumsum()).sum() for u in twin.random(len(targets))])
        assert made.parent.tolist() == [row for k in range(3) for row in targets[drawn == k]]
        maker = np.sort(drawn)
        assert made.x[:, 0] - population.x[made.parent, 0] == pytest.approx(steps[maker])

        kept = made.take(slice(len(made) // 4, None))  # the others failed
        slots, children = rng.integers(4, size=turn % 6), rng.integers(len(kept), size=turn % 6)
        mix.observe(population, mk.Replacements(slots, children), kept, context)
        credit, tried = (0.5 ** (len(made) / 20) * total for total in (credit, tried))
        np.add.at(tried, maker, 1)
        for child in dict(zip(slots, children, strict=True)).values():
            k = maker[kept.index[child]]
            credit[k] += steps[k] * np.sqrt(1 / 4 + 1 / 16)
        if credit.any():
            least, quality = min(floor, 1 / 3), (credit / np.maximum(tried, 1e-9)) ** 2
            shares = least + (1 - 3 * least) * quality / quality.sum()
        assert list(mix.diagnostics().values()) == pytest.approx(shares)
    assert list(mix.diagnostics()) == ["share 1 (Step)", "share 2 (Step)", "share 3 (Step)"]


def test_the_default_mix_is_the_released_one():
    bold, sparse, sbx = Adaptive().variations
    assert (bold.f, bold.beta, bold.pull, bold.repair) == ((0, 1), 0.8, 1, "midpoint")
    assert (sparse.f, sparse.cr, sparse.beta, sparse.mutate_clones) == (1, 0.1, 0, True)
    assert (sbx.eta, sbx.probability, sbx.tournament) == (30, 1, "dominance")


def test_misuse_is_refused():
    class Short:
        def vary(self, population, structure, targets, context):
            return mk.Offspring(population.x[:1], [0])

    population, context, nothing = make_population(), make_context(), mk.Replacements([], [])
    with pytest.raises(mk.InputError, match="at least one"):
        Adaptive([])
    with pytest.raises(mk.ComponentError, match="Short did not return"):
        Adaptive([Short()]).vary(population, make_structure(), [0, 1], context)
    mix = Adaptive([Step(0.1)])
    with pytest.raises(mk.ComponentError, match="call `vary` first"):
        mix.observe(population, nothing, make_offspring(population), context)
    mix.vary(population, make_structure(), [0, 1], context)
    with pytest.raises(mk.ComponentError, match="children of the last vary"):
        mix.observe(population, nothing, make_offspring(population), context)
    for slot, child in ((12, 0), (-1, 0), (0, -1), (0, 2)):
        with pytest.raises(mk.ComponentError, match="slots that exist"):
            mix.observe(
                population, mk.Replacements([slot], [child]), make_offspring(population, 2), context
            )
