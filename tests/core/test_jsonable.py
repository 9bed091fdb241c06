import json
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import moea_kit as mk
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


@dataclass
class Field:
    stress: np.ndarray
    parts: list


def test_a_dataclass_is_kept_whole_even_if_it_refers_to_itself():
    stress = np.arange(5000) / 7
    inner = Field(stress, [])
    outer = Field(stress[:1], [inner, inner])
    inner.parts.append(outer)
    parts = 2 * [{"stress": stress.tolist(), "parts": ["<Field>"]}]
    assert json.loads(json.dumps(output_as_json(outer))) == {"stress": [0], "parts": parts}


def test_a_printed_form_that_is_shortened_is_warned_of():
    assert output_as_json("and so on...") == "and so on..."
    with pytest.warns(mk.RunWarning, match="SimpleNamespace is kept as its printed form"):
        output_as_json(SimpleNamespace(stress=np.zeros(5000)))
