import numpy as np
import pytest

from moea_kit._core.values import ChoiceColumns


@pytest.mark.parametrize(
    ("last", "is_valid"), [([0, 0, 1], True), ([0, 0, 0], False), ([1, 0, 1], False)]
)
def test_every_choice_of_every_row_must_have_one_flag(last, is_valid):
    x = np.array([[1, 0, 7, 0, 1, 0], [0, 1, 7, *last]], float)
    assert ChoiceColumns([slice(0, 2), slice(3, 6)]).have_one_each(x) == is_valid
