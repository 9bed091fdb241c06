"""The rule by which logs, studies and tunings take stored work for a problem's own."""

from functools import partial
from itertools import count

import numpy as np
import pytest

from moea_kit._trials.identity import Evidence
from moea_kit._trials.recheck import first_mismatch, stored_points


# For a problem that gives the stored value, another, or noise: + reused, ? with a doubt, - not.
@pytest.mark.parametrize(
    ("version", "stored_version", "same_hash", "hash_sees_all", "expected"),
    [
        ("1", "1", False, True, "+++"),
        (0, 0, True, False, "+++"),
        (None, None, True, True, "+++"),
        (None, None, True, False, "+-?"),
        (None, None, None, True, "+-?"),
        ("1", None, False, True, "+-+"),
        (None, None, False, True, "?--"),
    ],
)
def test_what_is_reused(version, stored_version, same_hash, hash_sees_all, expected):
    evidence = Evidence(version, stored_version, same_hash, hash_sees_all)
    points, noise = stored_points(np.ones((1, 1)), np.ones((1, 1)), [0]), count(2)
    found = ""
    for evaluate in (lambda x: x, lambda x: 2 * x, lambda x: next(noise) * x):
        mismatch, doubt = evidence.verdict(points, partial(first_mismatch, evaluate))
        found += "-" if mismatch else "?" if doubt else "+"
    assert found == expected
    assert evidence.verdict([], pytest.fail) == (None, "")
