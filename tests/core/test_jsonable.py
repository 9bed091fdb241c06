import json
from datetime import date
from pathlib import Path

import numpy as np
import pytest

from moea_kit._core.jsonable import as_json, output_as_json


class Described:
    def _as_json(self):
        return {"use": "mine"}


@pytest.mark.parametrize("convert", [as_json, output_as_json])
def test_containers_and_numpys_values_become_plain(convert):
    value = {1: (np.int64(2), None, "a"), "b": [np.array([[0.5]]), np.True_]}
    assert json.dumps(convert(value)) == '{"1": [2, null, "a"], "b": [[[0.5]], true]}'


def test_a_setting_that_json_lacks_is_named():
    assert as_json([Described(), date(2020, 1, 2), len]) == [{"use": "mine"}, "<date>", "<len>"]


def test_an_output_that_json_lacks_is_text():
    outputs = [Path("mesh"), date(2020, 1, 2), np.ndarray]
    assert output_as_json(outputs) == ["mesh", "2020-01-02", "<class 'numpy.ndarray'>"]
