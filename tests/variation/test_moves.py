import numpy as np
import pytest

import moea_kit as mk
from moea_kit.testing import make_offspring, make_population, make_structure
from moea_kit.variation import Moves

VARIABLES = {
    "r": mk.Real(0, 1),
    "p": mk.Permutation(3),
    "b": mk.Binary(),
    "c": mk.Choice(["x", "y"]),
}
VARIABLES |= {"i": mk.Integer(5, 9)}


class Spy:
    """Notes what it is given, and leaves its children as they are."""

    parents = 3

    def __init__(self):
        self.seen = []

    def __deepcopy__(self, memo):
        return self

    def mutate(self, x, rate, context):
        self.seen.append(
            (x.shape[1], rate, context.upper.tolist(), context.permutations, context.choices)
        )
        return x

    def cross(self, x, context):
        return self.mutate(x[:, 0], x.shape[1], context)


def test_each_step_gets_the_columns_of_its_kind():
    keys = ["permutations", "flags", "choices", "numbers", "crossovers", "number_crossovers"]
    keys += ["permutation_crossovers"]
    spies = {key: Spy() for key in keys}
    task = mk.FunctionProblem(lambda d: [d["r"], -d["i"]], variables=VARIABLES)
    overrides = {f"variation.{key}": [spy] for key, spy in spies.items()}
    mk.minimize(task, "auto-discrete", seed=1, generations=1, overrides=overrides)
    assert {key: spy.seen for key, spy in spies.items()} == {
        "permutations": [(3, 1 / 3, [2, 2, 2], (slice(0, 3),), ())],
        "flags": [(1, 1, [1], (), ())],
        "choices": [(2, 1 / 2, [1, 1], (), (slice(0, 2),))],
        "numbers": [(2, 1 / 2, [1, 9], (), ())],
        "crossovers": [(5, 3, [1, 1, 1, 1, 9], (), (slice(2, 4),))],
        "number_crossovers": [(2, 3, [1, 9], (), ())],
        "permutation_crossovers": [(3, 3, [2, 2, 2], (slice(0, 3),), ())],
    }


class SetsTo:
    def __init__(self, value):
        self.value = value

    def mutate(self, x, rate, context):
        return 0 * x + self.value


def shares_after(outcomes, violation=0.0, **settings):
    """Each outcome has the (f1, f2, violation) of the children of each of two steps."""
    moves = Moves(numbers=[SetsTo(0), SetsTo(1)], crossovers=[], number_crossovers=[], **settings)
    members = make_population(
        x=np.zeros((400, 1)), f=[[0, 4], [4, 0]] * 200, violation=[violation] * 400
    )
    context, counts = mk.Context([0], [1], np.random.default_rng(1)), []
    for outcome in outcomes:
        made = moves.vary(members, make_structure(400, 1), np.arange(400), context)
        step = made.x[:, 0].astype(int)
        values = np.array(outcome, float)[step]
        children = make_offspring(members, x=made.x, f=values[:, :2], violation=values[:, 2])
        moves.observe(members, mk.Replacements([], []), children, context)
        counts.append(np.bincount(step))
    return list(moves.diagnostics().values()), counts


GAIN, GAP, SAME, INFEASIBLE = (1, 1, 0), (3, 3, 0), (0, 4, 0), (0, 0, 1)


@pytest.mark.parametrize("failure", [GAP, SAME, INFEASIBLE])
def test_only_a_child_that_beats_every_member_earns_a_share(failure):
    assert shares_after([(failure, GAIN)])[0] == pytest.approx([0.15, 0.85])
    assert shares_after([(failure, failure)])[0] == [0.5, 0.5]


def test_less_violation_is_a_success():
    assert shares_after([((9, 9, 1), (9, 9, 2))], violation=2.0, even=0.1)[0] == pytest.approx(
        [0.95, 0.05]
    )


def test_the_record_fades_and_the_children_follow_the_shares():
    shares, (first, second) = shares_after([(GAIN, GAP), (GAP, GAIN)], memory=0.5)
    assert second[0] / 400 == pytest.approx(0.85, abs=0.05)
    rates = np.array([0.5 * first[0], second[1]]) / (0.5 * first + second)
    assert shares == pytest.approx(0.15 + 0.7 * rates / rates.sum())


@pytest.mark.parametrize(("name", "best"), [("tour", "Inversion"), ("assignment", "Swap")])
def test_it_finds_the_move_that_suits_the_problem(name, best):
    history = mk.minimize(name, seed=1, evaluations=10_000, history=10).history[3:]
    shares = {
        key: np.mean([past.diagnostics[key] for past in history]) for key in history[0].diagnostics
    }
    assert len(shares) == 3 and best in max(shares, key=shares.get)


def test_refusals():
    with pytest.raises(mk.ComponentError, match="no step for any"):
        mk.minimize("tour", overrides={"variation.permutations": []})
    members = make_population(4)
    with pytest.raises(mk.ComponentError, match="last call of `vary`"):
        Moves().observe(members, mk.Replacements([], []), make_offspring(members), None)
    for key in ("flags", "crossovers"):
        with pytest.raises(mk.InputError, match="expected an object with"):
            Moves(**{key: [object()]})


@pytest.mark.parametrize(
    ("step", "key", "right"),
    [
        ("order", "crossovers", "permutation_crossovers"),
        ("pmx", "number_crossovers", "permutation_crossovers"),
        ("flip", "permutations", "flags"),
        ("swap", "numbers", "permutations"),
        ("resetting", "flags", "choices"),
    ],
)
def test_a_step_in_a_list_where_it_could_not_act_is_refused(step, key, right):
    with pytest.raises(mk.InputError, match=f"variation.{key}: .*list it in {right}"):
        mk.minimize("tour", overrides={f"variation.{key}": [step]})


@pytest.mark.parametrize("crossover", ["order", "pmx"])
def test_a_crossover_of_permutations_improves_a_tour_by_itself(crossover):
    keys = {"variation.permutations": [], "variation.permutation_crossovers": [crossover]}
    first, later = (
        mk.minimize("tour", seed=1, generations=g, overrides=keys | {"repeats": "allow"})
        for g in (0, 10)
    )
    assert later.f.sum(axis=1).min() < 0.95 * first.f.sum(axis=1).min()


def test_a_users_step_can_say_which_variables_it_acts_on():
    class Shuffles(mk.variation.NoMutation):
        acts_on = "permutations"

    mk.variation.Moves(permutations=[Shuffles()])
    with pytest.raises(mk.InputError, match=r"Shuffles would have nothing.*in permutations"):
        mk.variation.Moves(flags=[Shuffles()])
