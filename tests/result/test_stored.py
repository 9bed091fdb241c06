import dataclasses
import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import moea_kit as mk

from support import ROOT, assert_same, bowls, problem, run, write


def test_save_and_load_lose_nothing_and_need_no_pickle():
    result = run(problem(constraints=lambda x: x[0] - 0.5, maximize=1), "auto", history=2)
    result.save("a.npz")
    loaded = mk.Result.load("a.npz")
    assert_same(loaded, result)
    for field in dataclasses.fields(result):
        if field.name not in ("population", "history", "_trials"):
            np.testing.assert_equal(getattr(loaded, field.name), getattr(result, field.name))
    np.testing.assert_equal(list(map(vars, loaded.history)), list(map(vars, result.history)))
    assert loaded.trials() == result.trials()
    assert [past.generation for past in loaded.history] == [0, 2, 4, 5]
    with np.load("a.npz") as stored:
        assert json.loads(stored["meta"].item())["format_version"] == 4


@pytest.mark.parametrize("keep", [0, 10, 2000, -30])
def test_a_damaged_file_is_named(keep):
    run(problem()).save("a.npz")
    Path("a.npz").write_bytes(Path("a.npz").read_bytes()[:keep])
    with pytest.raises(mk.InputError, match=r"a\.npz: damaged"):
        mk.Result.load("a.npz")


def test_variables_and_extras_are_stored():
    variables = {"rate": mk.Real(0.1, 1, log=True), "metal": mk.Choice(["tin", "iron"])}
    task = mk.FunctionProblem(
        lambda design: {"a": design["rate"], "b": -design["rate"], "note": design["metal"]},
        variables=variables,
        objective_names=["a", "b"],
    )
    run(task).save("a.npz")
    loaded = mk.Result.load("a.npz")
    assert loaded.variables == variables and loaded.history == ()
    assert all(record["note"] == record["metal"] for record in loaded.records())
    restarted = run(task, initial=loaded, generations=0)
    assert restarted.evaluations == 0
    assert all(record["note"] == record["metal"] for record in restarted.records())


def test_a_path_to_the_users_code_moves_with_the_file():
    source = "import moea_kit as mk\nclass Own(mk.selection.Crowding): pass"
    own = write("project/own.py", source)
    run(problem(), "nsga2", overrides={"selection": f"{own}:Own"}).save("project/out/a.npz")
    shutil.move("project", "moved")
    use = mk.Result.load("moved/out/a.npz").recipe["selection"]["use"]
    assert use == f"{Path('moved/own.py').resolve()}:Own"


def test_version_1_has_no_constraints_or_extras():
    result = mk.Result.load(ROOT / "tests/files/version-1/result.npz")
    np.testing.assert_allclose(result.f, bowls(result.x))
    assert result.g.shape == (len(result.x), 0) and result.population.g.shape == (6, 0)
    assert result.extras == ()


def test_a_missing_array_is_named():
    run(problem()).save("a.npz")
    with np.load("a.npz") as stored:
        np.savez("b.npz", **{name: stored[name] for name in stored if name != "clusters"})
    with pytest.raises(mk.InputError, match=r"b\.npz: damaged.*clusters"):
        mk.Result.load("b.npz")
