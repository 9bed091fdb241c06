import signal
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import tomli_w

import moea_kit as mk

from studies import TUNING
from support import COMMAND, wait_until, write


def tune(out="out", options=None, **changes):
    return mk.tune(TUNING | changes, out, figures=False, **options or {})


def journal(out="out"):
    path = Path(out, "search.jsonl")
    return [line for line in path.read_text().splitlines()[1:] if line] if path.exists() else []


def test_a_bad_setting_is_mended_and_the_gain_is_shown_on_fresh_seeds():
    tuning = tune()
    assert mk.load_recipe("out/best.toml") == tuning.recipe
    assert tuning.recipe["variation"]["f"] > 0.2 and len(journal()) <= 60
    assert tuning.report.findings[0].startswith("On the test problem, tuned is")
    searched = {int(line.split()[2]) for line in journal()}
    assert searched.isdisjoint(pd.read_csv("out/results.csv").seed)
    assert pd.read_csv("out/candidates.csv").seeds.value_counts().idxmax() == 1  # most are dropped


def test_no_gain_is_said_plainly():
    tuning = tune(tune={"selection.offset": [1.0], "learner.scaled": [False, True]})
    assert "no gain" in tuning.report.findings[0]


def test_settings_exist_only_under_their_choice():
    space = {
        "variation": [
            {"use": "de", "cr": [0.1, 0.9]},
            {"use": "sbx", "eta": {"low": 1, "high": 99, "log": True}},
        ],
        "learner": ["random", "none"],
        "learner.max_clusters": {"low": 2, "high": 5},
    }
    tune(tune=space, runs=1, set={"population": 12}, generations=2)
    table = pd.read_csv("out/candidates.csv").dropna(subset="variation")
    assert (table["variation.cr"].notna() == (table.variation == "de")).all()
    assert (table["variation.eta"].notna() == (table.variation == "sbx")).all()
    assert (table["learner.max_clusters"].isin(range(2, 6)) == (table.learner == "random")).all()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"budgte": 5}, "did you mean 'budget'"),
        ({"budget": 2}, "too few"),
        ({"tune": {}}, "at least one recipe key"),
        ({"tune": {"variation.ff": [0.1]}}, "did you mean 'f'"),
        ({"tune": {"variation.cr": {"low": 0.5, "high": 2}}}, r"variation\.cr"),
        ({"tune": {"variation.f": {"low": 0, "high": 1, "log": True}}}, "above 0"),
        ({"tune": {"learner": ["none", "kmean"]}}, "did you mean 'kmeans'"),
        ({"tune": {"learner": "none"}}, "list of choices"),
        ({"test_problems": ["zdt1"]}, "two are called"),
    ],
)
def test_bad_input_is_refused_before_any_run(changes, message):
    with pytest.raises(mk.InputError, match=message):
        tune(**changes)
    assert not Path("out").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
def test_killed_and_resumed_on_two_workers_it_ends_as_if_it_had_not_been():
    write("Tuning.toml", tomli_w.dumps(TUNING))
    with subprocess.Popen(
        [*COMMAND, "tune", "Tuning.toml", "--out", "out", "--jobs", "1"]
    ) as process:
        wait_until(lambda: len(journal()) >= 10)
        process.send_signal(signal.SIGKILL)
    resumed, straight = tune(options={"jobs": 2}), tune("straight")
    assert (resumed.recipe, resumed.report.findings) == (straight.recipe, straight.report.findings)
    assert sorted(journal()) == sorted(journal("straight"))
