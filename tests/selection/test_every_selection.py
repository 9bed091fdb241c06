"""What holds for all the built-in selections."""

import numpy as np
import pytest

import moea_kit as mk
from moea_kit.testing import make_context, make_offspring, make_population

from contests import contest, kept

KINDS = [getattr(mk.selection, name) for name in mk.selection.__all__]
LENIENT = [mk.selection.EpsilonConstraint, mk.selection.Lineages]


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind not in LENIENT])
@pytest.mark.parametrize(("low", "high"), [(0, 0.1), (1, 2)])
def test_less_violation_beats_better_objectives(kind, low, high):
    good, poor = np.random.default_rng(0).random((2, 8, 2)) + np.array([0, 5])[:, None, None]
    assert max(kept(kind(), [*poor, *good], 8, [low] * 8 + [high] * 8)) < 8
    rows = contest(kind(), [*good, *poor], 8, [high] * 8 + [low] * 8).rows
    assert sum(row < 8 for row in rows) <= 1


@pytest.mark.parametrize(
    ("name", "setting"),
    [
        ("AnglePenalty", "horizon"),
        ("Decomposition", "max_replacements"),
        ("EpsilonConstraint", "power"),
        ("Hypervolume", "offset"),
    ],
)
def test_a_setting_out_of_range_is_refused(name, setting):
    with pytest.raises(mk.InputError, match=setting):
        getattr(mk.selection, name)(**{setting: -1})


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("m", [2, 4])
@pytest.mark.parametrize("used", [False, True])
@pytest.mark.parametrize("fault", ["not evaluated", "more objectives", "NaN"])
def test_children_that_cannot_be_compared_are_refused(kind, m, used, fault):
    selection, population = kind(), make_population(n_objectives=m)
    sound = make_offspring(population)
    if used:
        selection.select(population, sound, make_context())
    children = {
        "not evaluated": mk.Offspring(sound.x, sound.parent),
        "more objectives": sound.changed(f=np.ones((12, m + 1))),
        "NaN": sound.changed(f=np.where(np.eye(12, m), np.nan, sound.f)),
    }
    with pytest.raises(mk.ComponentError):
        selection.select(population, children[fault], make_context())
