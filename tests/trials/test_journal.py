"""Lines that cannot be read, and folders that cannot be written."""

import os
from pathlib import Path

import pandas as pd
import pytest

import moea_kit as mk

from campaigns import keys_of, measured, minimized, opened, run_days, values_of
from support import assert_same

LOG = Path("lab.jsonl")


def test_a_last_line_with_a_typo_draws_a_warning_and_keeps_its_text():
    optimizer = opened(log=LOG)
    optimizer.tell(measured(designs := optimizer.ask(count=3)))
    edited = LOG.read_text().rstrip().replace('{"told": [{', '{"told": [{,')
    LOG.write_text(edited)
    with pytest.warns(mk.RunWarning, match="line 3 cannot be read"):
        optimizer = opened(log=LOG)
    assert optimizer.pending == designs
    optimizer.tell(measured(designs[:1]))
    assert LOG.read_text().startswith(edited) and opened(log=LOG).evaluations == 1


def test_a_torn_evaluation_leaves_no_trace_once_it_is_resumed():
    whole = minimized(values_of, evaluations=16, log=LOG)
    text = LOG.read_text()
    LOG.write_text(text[:-20])
    assert_same(minimized(values_of, evaluations=16, log=LOG), whole)
    assert LOG.read_text() == text and len(pd.read_json(LOG, lines=True)) == 17


def test_a_campaign_is_read_without_writing_beside_it(monkeypatch):
    optimizer = opened(log="shelf/lab.jsonl", initial=[{"a": 0.5, "b": 0.5}])
    asked = run_days(optimizer, 2, 8)
    for name in set(os.listdir("shelf")) - {"lab.jsonl"}:
        Path("shelf", name).unlink()
    monkeypatch.setattr(Path, "mkdir", None)  # which comes before any lock
    again = opened(log="shelf/lab.jsonl", initial=[{"a": 0.5, "b": 0.5}])
    designs = [{name: trial[name] for name in "ab"} for trial in again.trials()]
    assert keys_of(designs) == asked and again.result().evaluations == 16
    assert os.listdir("shelf") == ["lab.jsonl"]
