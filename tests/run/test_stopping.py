from types import SimpleNamespace

import pytest

import moea_kit as mk
from moea_kit._run import stopping
from moea_kit._run.stopping import Stopping
from moea_kit.testing import make_population


def at(children, front=None):
    """A search of 10 members, after so many children."""
    counts = {"children": children, "evaluations": 10 + children, "generation": children // 10}
    evolution = SimpleNamespace(size=10, started=True, front=lambda: front)
    evolution.step_at = lambda children: children // 10
    return SimpleNamespace(evolution=evolution, **counts)


STARTING = SimpleNamespace(
    evolution=SimpleNamespace(size=10, started=False), children=0, evaluations=4, first_points=6
)


@pytest.mark.parametrize(
    ("limits", "search", "room", "reason"),
    [
        ({}, at(2999), 1, None),
        ({}, at(3000), 0, "generations"),
        ({"evaluations": 25}, at(14), 1, None),
        ({"evaluations": 25}, at(15), 0, "evaluations"),
        ({"evaluations": 5000}, at(3000), 1990, None),
        ({"evaluations": 25, "generations": 1}, at(3), 7, None),
        ({"evaluations": 25, "generations": 2}, at(3), 12, None),
        ({"seconds": 1e6}, at(3000), None, None),
        ({"generations": 0}, STARTING, 6, None),
        ({"generations": 0}, at(0), 0, "generations"),
        ({"evaluations": 4}, STARTING, 0, "evaluations"),
    ],
)
def test_the_first_limit_decides(limits, search, room, reason):
    limit = Stopping(**limits)
    assert (limit.room(search), limit.reason(search)) == (room, reason)


def test_limits_are_checked():
    with pytest.raises(mk.InputError, match="evaluations: 0"):
        Stopping(evaluations=0)


def test_seconds_count_from_the_start_and_spare_the_first_population(monkeypatch):
    clock = SimpleNamespace(now=100)
    monkeypatch.setattr(stopping, "monotonic", lambda: clock.now)
    limit = Stopping(seconds=5)
    clock.now = 104.9
    assert limit.reason(at(0)) is None
    clock.now = 105
    assert (limit.reason(STARTING), limit.reason(at(0))) == (None, "seconds")


def test_the_callback_is_asked_once_a_generation():
    asked = []
    reasons, limit = [], Stopping(callback=lambda: asked.append(len(reasons)) or len(asked) == 3)
    for search in (STARTING, *map(at, (0, 5, 10, 15, 20))):
        reasons.append(limit.reason(search))
    assert asked == [1, 3, 5] and reasons == [None] * 5 + ["callback"]


def stagnates_at(fronts, generations):
    limit = Stopping(stagnation=generations)
    reasons = [limit.reason(at(10 * g, front)) for g, front in enumerate(fronts)]
    return reasons.index("stagnation") if any(reasons) else None


def front(knee, violation=0):
    """Three points in awkward units, of which the middle one is the better the lower `knee` is."""
    f = [[f1 * 1e-3 + 5, f2 * 1e3 - 4e3] for f1, f2 in ((0, 1), (knee, knee), (1, 0))]
    return make_population(f=f, violation=[violation] * 3)


@pytest.mark.parametrize(
    ("knees", "generation"),
    [
        ([0.5, 0.5, 0.5], 2),
        ([0.5, 0.4, 0.4, 0.3, 0.3, 0.3], 5),
        ([0.3, 0.5, 0.4], 2),  # measured against the best so far
        ([0.5, 0.49999, 0.49998], 2),
        ([0.5, 0.499, 0.498, 0.497], None),
    ],
)
def test_stagnation_counts_generations_without_real_progress(knees, generation):
    assert stagnates_at(map(front, knees), 2) == generation


def test_less_violation_is_progress_whatever_the_objectives():
    assert stagnates_at([front(0.1, 3), front(0.2, 2), front(0.3, 0), front(0.1, 1)], 1) == 3
