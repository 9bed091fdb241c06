"""NSGA-II's and RM-MEDA's selections."""

import numpy as np
import pytest

from moea_kit.selection import Crowding

import plain
from contests import kept, streams

REMOVALS = pytest.mark.parametrize("removal", ["one-pass", "repeated"])


@streams()
@REMOVALS
def test_survivors_follow_the_papers(stream, removal):
    for step in stream.steps(Crowding(removal), size=12, generations=range(4)):
        assert set(step.rows) == plain.by_crowding(step.f, step.violation, 12, removal)


@REMOVALS
@pytest.mark.parametrize("size", range(1, 20, 3))
def test_ties_and_duplicates_go_by_row(removal, size):
    f = np.random.default_rng(size).integers(5, size=(20, 2)) * 1.0
    assert kept(Crowding(removal), f, size) == plain.by_crowding(f, np.zeros(20), size, removal)
