from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

import numpy as np
import pytest
from typing_extensions import Doc

from moea_kit._core.errors import SettingError
from moea_kit._core.settings import (
    Configurable,
    Count,
    Positive,
    Probability,
    checked,
    checked_settings,
    defaults_of,
    documented,
    settings_of,
)


@documented
@dataclass
class Blend(Configurable):
    """Blends."""

    share: Annotated[Probability, Doc("how much")] = 0.5
    way: Annotated[Literal["fast", "slow"], "how"] = "fast"
    size: Annotated[Count | Literal["auto"], Doc("how many")] = "auto"
    parts: list[int] = field(default_factory=list)


@pytest.mark.parametrize(
    ("value", "annotation", "expected"),
    [
        (1, Probability, 1.0),
        (np.int32(3), Count, 3),
        (np.array([1, 2]), tuple[float, ...], (1.0, 2.0)),
        ([1, 2], Annotated[Positive | tuple[Positive, Positive], "a range"], (1.0, 2.0)),
        (None, Count | None, None),
        ("unchecked", Callable[[], int] | None, "unchecked"),
        ("unchecked", Any, "unchecked"),
    ],
)
def test_a_value_gets_its_annotated_type(value, annotation, expected):
    assert repr(checked("key", value, annotation)) == repr(expected)


@pytest.mark.parametrize(
    ("value", "annotation", "message"),
    [
        (1.5, Probability, "key: 1.5 is not allowed: expected float <= 1.0"),
        (0, Positive, "expected float > 0"),
        (True, Count, "expected int, got bool"),
        ("a", int, "expected int, got str"),
        (0, Literal["auto"] | Count, "expected int >= 1"),
        ("atuo", Count | Literal["auto"], "did you mean 'auto'"),
        (3, dict[str, Any], "expected object"),
    ],
)
def test_a_refusal_names_the_nearest_miss(value, annotation, message):
    with pytest.raises(SettingError, match=message):
        checked("key", value, annotation)


def test_settings_are_known_and_the_required_ones_given():
    def factory(needed: float, other: int = 1): ...

    def lenient(*parts, known: float = 1, **others): ...

    assert repr(checked_settings(factory, {"needed": 1})) == "{'needed': 1.0}"
    assert checked_settings(lenient, {"extra": "a"}) == {"extra": "a"}
    assert list(settings_of(lenient)) == ["known"] and defaults_of(factory) == {"other": 1}
    with pytest.raises(SettingError, match="did you mean 'other'"):
        checked_settings(factory, {"needed": 1, "othre": 2})
    with pytest.raises(SettingError, match="needed: this setting has no default"):
        checked_settings(factory, {"other": 2})


def test_a_plain_class_is_checked_by_its_constructor_if_the_annotations_resolve():
    class Plain:
        def __init__(self, rate: Probability = 0.5): ...

    def unresolved(rate: "Missing" = 0.5): ...  # noqa: F821

    assert checked_settings(unresolved, {"rate": 7}) == {"rate": 7}
    with pytest.raises(SettingError, match="rate: 7"):
        checked_settings(Plain, {"rate": 7})


def test_a_built_in_is_checked_when_constructed_even_by_a_subclass():
    class Mine(Blend):
        def __init__(self, percent):
            super().__init__(share=percent / 100)

    assert type(Blend(share=1).share) is float and Mine(25).share == 0.25
    with pytest.raises(SettingError, match=r"share: 2\.0"):
        Mine(200)


def test_the_docstring_lists_the_settings():
    @documented
    @dataclass
    class Bare:
        """Nothing."""

    assert [line.strip() for line in Blend.__doc__.splitlines()] == [
        *("Blends.", "", "Settings:"),
        *("share = 0.5", "how much"),
        *("way = 'fast'", "how (fast, slow)"),
        *("size = 'auto'", "how many"),
        *("parts = []", ""),
    ]
    assert Bare.__doc__ == "Nothing.\n\nIt has no settings."
