"""Whole searches, through `tune`."""

import signal
import subprocess
import sys
import threading
from pathlib import Path

import pandas as pd
import pytest
import tomli_w

import moea_kit as mk

from studies import TUNING
from support import COMMAND, bowls, problem, rows_of, wait_until, write


@pytest.fixture(autouse=True)
def _give_up_sooner(monkeypatch):
    """Many of these spaces hold two recipes, and are used up long before the budget."""
    monkeypatch.setattr("moea_kit._tuning.search.PATIENCE", 4)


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
@pytest.mark.system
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


QUICK = {"generations": 1, "budget": 14, "runs": 2, "tune": {"variation.f": [0.5]}}


def test_the_ranking_lists_each_candidate_and_opens_with_the_winner():
    tuning = tune(runs=1)
    rows = rows_of("out/candidates.csv")
    assert [int(row["rank"]) for row in rows] == list(range(1, len(rows) + 1))
    assert sum(int(row["seeds"]) for row in rows) + 1 == len(journal())  # and the reference run
    assert {key: rows[0][key] for key in tuning.overrides} == {
        key: str(value) for key, value in tuning.overrides.items()
    }
    assert Path("out/best.toml").read_text().startswith("# Tuned by IGD on ['zdt1'].\n")


def test_the_comparison_begins_after_the_nine_seeds_of_the_search():
    tune(first_seed=100, options={"runs": 3}, **QUICK)
    assert min(int(line.split()[2]) for line in journal()) == 100
    assert set(pd.read_csv("out/results.csv").seed) == {109, 110, 111}


def test_progress_counts_the_runs_of_the_search_from_zero():
    steps = []
    tune(options={"progress": lambda *step: steps.append(step)}, **QUICK)
    searching = [step for step in steps if step[0] == "search"]
    assert searching == [("search", done, 14) for done in range(len(journal()) + 1)]


def test_someone_elses_best_toml_is_kept_unless_overwriting_is_asked_for():
    write("out/best.toml", "mine")
    with pytest.raises(mk.InputError, match=r"has a best\.toml that is not a study's"):
        tune(**QUICK)
    assert Path("out/best.toml").read_text() == "mine"
    recipe = tune(options={"overwrite": True}, **QUICK).recipe
    assert recipe == mk.load_recipe("out/best.toml")


def test_a_search_that_stopped_before_its_comparison_resumes():
    recipe = tune("whole", **QUICK).recipe
    for name in ("search.jsonl", "best.toml"):
        write(f"out/{name}", Path("whole", name).read_text())
    assert tune(**QUICK).recipe == recipe and journal() == journal("whole")


def test_a_folder_serves_one_search_at_a_time():
    with pytest.raises(mk.InputError, match="another study or report is at work"):
        tune(options={"progress": lambda *_: tune(**QUICK)}, **QUICK)


def test_what_cannot_be_sent_to_workers_is_refused_before_any_writing():
    lock = threading.Lock()
    locked = problem(lambda x: bowls(x) + lock.locked(), version="1")
    with pytest.raises(mk.InputError, match="cannot be sent to other processes"):
        tune(options={"jobs": 2}, problems=[locked])
    assert not Path("out").exists()


def test_an_interrupted_search_resumes_although_its_problem_has_changed_itself():
    calls = []

    def counted(x):
        calls.append(1)
        return bowls(x)

    def interrupt(stage, done, total):
        if done == 3:
            raise KeyboardInterrupt

    changes = QUICK | {"problems": [problem(counted)]}
    with pytest.raises(KeyboardInterrupt):
        tune(options={"progress": interrupt}, **changes)
    tune(**changes)
    tune("straight", **changes)
    assert len(journal()) == len(journal("straight"))


def test_without_optuna_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "optuna", None)
    with pytest.raises(mk.InputError, match="`tune` extra"):
        tune()


def test_hypervolume_finds_the_feasible_recipes_though_the_start_has_better_objectives():
    task = problem(lambda x: 100 * x[:2], constraints=lambda x: 2.7 - x.sum())
    keys = {"recipe": "ocea", "problems": [task], "generations": 40, "budget": 30, "runs": 4}
    keys["set"] = {"population": 8, "variation.f": 0.001, "variation.mutation_rate": 0}
    tuning = mk.tune(keys | {"tune": {"variation.mutation_rate": [0, 1]}}, "out", figures=False)
    assert tuning.overrides == {"variation.mutation_rate": 1}
    assert tuning.report.findings[0].startswith("tuned is better than ocea")
    assert "An automatic search chose the settings of tuned" in Path("out/methods.md").read_text()


def test_a_tuning_cannot_go_by_time():
    with pytest.raises(mk.InputError, match="cannot go by seconds"):
        mk.tune(TUNING | {"indicator": "seconds"}, "out")
