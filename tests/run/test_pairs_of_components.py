from itertools import product

import pytest

import moea_kit as mk

from support import LEARNERS, SELECTIONS, VARIATIONS, run, system

GLT2 = mk.get_problem("glt2").pareto_front(200)


QUICK = [name for name in VARIATIONS if name != "surrogate"]
EVERY_PAIR = [
    (learner, QUICK[(i + k) % len(QUICK)], selection)
    for (i, learner), (k, selection) in product(enumerate(LEARNERS), enumerate(SELECTIONS))
]
EVERY_PAIR += [("weight-neighbours", variation, "decomposition") for variation in QUICK]
EVERY_PAIR += [("online-addc", "surrogate", selection) for selection in SELECTIONS]
CASES = [
    system(parts) if k % 6 or "surrogate" in parts else parts
    for k, parts in enumerate(dict.fromkeys(EVERY_PAIR))
]


@pytest.mark.filterwarnings("ignore:the selection ReferencePoints aims at a part")
@pytest.mark.parametrize("parts", CASES, ids="+".join)
def test_every_pair_of_components_makes_progress(parts):
    overrides = dict(zip(("learner", "variation", "selection"), parts, strict=True))
    if parts[0] == "weight-neighbours" and parts[2] != "decomposition":
        with pytest.raises(mk.InputError, match="would mean nothing"):
            mk.load_recipe("ocea", overrides)
        return
    generations = 40
    if parts[1] == "surrogate":
        overrides, generations = overrides | {"variation.generations": 8, "batch": 20}, 4
    first, *_, last = run(
        "glt2", "ocea", 40, overrides, generations=generations, history=40
    ).history
    assert mk.igd_plus(last.f, GLT2) < 0.8 * mk.igd_plus(first.f, GLT2)
