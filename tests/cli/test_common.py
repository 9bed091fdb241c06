import pytest

import moea_kit as mk
from moea_kit._cli.common import pairs, settings


def test_pairs_are_split_at_the_first_equals_sign():
    assert pairs("--set", [" a = 1 ", "b=c=d", "e="]) == {"a": "1", "b": "c=d", "e": ""}
    assert pairs("--set", None) == {}


@pytest.mark.parametrize("text", ["a", "=1", " =1"])
def test_a_pair_needs_a_key_and_an_equals_sign(text):
    with pytest.raises(mk.InputError, match=f"--set {text}: expected KEY=VALUE"):
        pairs("--set", [text])


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("3", 3),
        ("0.5", 0.5),
        (".5", 0.5),
        ("true", True),
        ("False", False),
        ('"3"', "3"),
        ("[1, 2]", [1, 2]),
        ("{use = 'de'}", {"use": "de"}),
        ("online-addc", "online-addc"),
        ("parts.py:Blend", "parts.py:Blend"),
    ],
)
def test_a_value_is_toml_or_else_text(text, value):
    found = settings("--set", [f"key={text}"])["key"]
    assert found == value and type(found) is type(value)
