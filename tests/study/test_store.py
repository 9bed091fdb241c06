import json
from pathlib import Path

import pytest

import moea_kit as mk
from moea_kit._study.store import Store, slug

from studies import plan_of
from support import problem, run, write


@pytest.fixture
def store():
    Path("out").mkdir()
    return Store(Path("out"))


def edit_manifest(**changes):
    content = json.loads(Path("out/study.json").read_text()) | changes
    write("out/study.json", json.dumps({k: v for k, v in content.items() if v is not None}))


def test_the_manifest_records_the_plan(store):
    plan = plan_of(first_seed=4, baseline="none", indicators=["hv", "gd"])
    store.record(plan)
    manifest = store.manifest()
    assert [manifest[key] for key in ("first_seed", "runs", "baseline")] == [4, 3, "none"]
    assert [(each["name"], each["maximize"]) for each in manifest["indicators"]] == [
        ("hv", True),
        ("gd", False),
    ]
    assert manifest["variants"][1] == {
        "name": "none",
        "recipe": "ocea",
        "varied": {"learner": "none"},
        "extends": "ocea",
    }
    assert manifest["cells"][3] == {
        "variant": "none",
        "problem": "zdt1",
        "key": plan.cells[3].key,
        "problem_key": plan.keys.of_problem(plan.problems[1]).digest,
        "problem_hash": plan.keys.of_problem(plan.problems[1]).hashed,
        "evaluations": 60,
        "recipe": mk.load_recipe("ocea", {"population": 12, "learner": "none"}),
    }


def test_a_manifest_of_the_first_format_has_the_usual_indicators(store):
    store.record(plan_of())
    complete = store.manifest()
    edit_manifest(format_version=1, indicators=None, between=None)
    assert store.manifest() == complete | {"format_version": 1}


def test_a_manifest_that_is_missing_newer_or_damaged(store):
    with pytest.raises(mk.InputError, match="out holds no study"):
        store.manifest()
    store.record(plan_of())
    edit_manifest(format_version=99)
    with pytest.raises(mk.InputError, match="upgrade moea-kit"):
        store.check_owner("Study")
    write("out/study.json", "{")
    with pytest.raises(mk.InputError, match="damaged"):
        store.manifest()
    store.check_owner("Other")
    store.record(plan_of(title="Other"))
    assert store.manifest()["title"] == "Other"


def test_someone_elses_files_are_not_overwritten(store):
    write("out/best.toml", "")
    store.check_owner("Study")
    with pytest.raises(mk.InputError, match=r"has a best\.toml that is not a study's"):
        store.check_owner("Study", also=("best.toml",))
    Path("out/runs").mkdir()
    store.check_owner("Study", also=("best.toml",))


def test_a_saved_run_replaces_the_note_of_its_failure(store):
    store.save_failure("key", 7, "ValueError: no")
    note = Path("out/runs/key/seed-7.failed.txt")
    assert note.read_text() == "ValueError: no"
    store.save("key", run(problem(), seed=7))
    assert mk.Result.load("out/runs/key/seed-7.npz").seed == 7 and not note.exists()


def test_a_run_that_is_torn_or_has_another_seed_is_set_aside(store):
    for seed in (1, 2):
        run(problem(), seed=1).save(store.path("key", seed))
    write(store.path("key", 3), "torn")
    set_aside = [seed for seed in (1, 2, 3, 4) if store.set_aside_if_damaged("key", seed)]
    files = sorted(path.name for path in Path("out/runs/key").iterdir())
    assert set_aside == [2, 3] and files == ["seed-1.npz", "seed-2.damaged", "seed-3.damaged"]


def test_locking_clears_away_half_written_runs(store):
    half, whole = write("out/runs/key/.seed-1.partial", ""), write("out/runs/key/seed-2.npz", "")
    with store.locked():
        assert whole.exists() and not half.exists()


def test_own_scores_are_replaced_and_need_no_file_if_there_are_none(store):
    store.save_own_scores({})
    assert store.own_scores() == {} and not Path("out/scores.json").exists()
    for scores in ({"run": {"width": 1.5, "depth": "ValueError: no"}}, {}):
        store.save_own_scores(scores)
        assert store.own_scores() == scores
    write("out/scores.json", '{"runs": {}}')
    with pytest.raises(mk.InputError, match="not a moea-kit scores"):
        store.own_scores()


@pytest.mark.parametrize(
    ("name", "expected"),
    [("NSGA-II, f=0.5", "nsga-ii-f-0-5"), ("../a", "a"), ("..", "unnamed"), ("a" * 99, "a" * 40)],
)
def test_a_slug_is_a_short_plain_file_name(name, expected):
    assert slug(name) == expected
