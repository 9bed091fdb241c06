import pytest
from rich.console import Console

import moea_kit as mk
from moea_kit._cli import common
from moea_kit._cli.common import pairs, progress_bars, settings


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


@pytest.fixture
def clock(monkeypatch):
    """Seconds that pass only when the test sets `clock.now`."""

    def clock():
        return clock.now

    clock.now = 1000
    monkeypatch.setattr(common, "monotonic", clock)
    monkeypatch.setattr("rich.console.monotonic", clock)
    return clock


def test_without_a_terminal_a_line_gives_the_time_left_every_half_minute(clock, capsys):
    with progress_bars() as update:
        for done in range(1, 10):
            clock.now += 10
            update("runs", done, 10)
    lines = capsys.readouterr().err.strip().splitlines()
    assert lines == ["runs: 4 of 10, about 60 s left", "runs: 8 of 10, about 20 s left"]


def test_with_no_total_a_line_gives_only_the_count(clock, capsys):
    with progress_bars() as update:
        clock.now += 31
        update("evaluations", 7, None)
    assert capsys.readouterr().err.strip() == "evaluations: 7"


def test_a_terminal_gets_a_bar_for_each_stage_and_no_lines(clock, capsys, monkeypatch):
    monkeypatch.setattr(Console, "is_terminal", True)
    monkeypatch.setenv("TERM", "xterm")
    with progress_bars() as update:
        clock.now += 31
        update("runs", 3, 8)
        update("scores", 1, 2)
    shown = capsys.readouterr().err
    assert "3/8" in shown and "1/2" in shown and "runs: 3" not in shown
