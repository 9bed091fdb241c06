import dataclasses
import json
from pathlib import Path

import numpy as np
import pytest
from matplotlib import pyplot

import moea_kit as mk

from support import assert_same, problem, run


def test_save_and_load_lose_nothing_and_need_no_pickle():
    result = run(problem(constraints=lambda x: x[0] - 0.5, maximize=1), "auto", history=2)
    result.save("a.npz")
    loaded = mk.Result.load("a.npz")
    assert_same(loaded, result)
    for field in dataclasses.fields(result):
        if field.name not in ("population", "history"):
            np.testing.assert_equal(getattr(loaded, field.name), getattr(result, field.name))
    np.testing.assert_equal(list(map(vars, loaded.history)), list(map(vars, result.history)))
    assert [past.generation for past in loaded.history] == [0, 2, 4, 5]
    with np.load("a.npz") as stored:
        assert json.loads(stored["meta"].item())["format_version"] == 2


@pytest.mark.parametrize("keep", [0, 10, 2000, -30])
def test_a_damaged_file_is_named(keep):
    run(problem()).save("a.npz")
    Path("a.npz").write_bytes(Path("a.npz").read_bytes()[:keep])
    with pytest.raises(mk.InputError, match=r"a\.npz: damaged"):
        mk.Result.load("a.npz")


def test_compromise_by_hand():
    f = np.array([[0, 1000], [1, 700], [4, 300], [10, 0]])
    result = run(problem(), size=4, initial=(np.zeros((4, 3)), f), generations=0)
    assert result.compromise().f.tolist() == [4, 300]
    assert result.compromise([5, 1]).f.tolist() == [1, 700]
    with pytest.raises(mk.InputError, match="weights"):
        result.compromise([1, -1])


@pytest.mark.parametrize(("m", "kind"), [(2, "rectilinear"), (3, "3d"), (5, "rectilinear")])
def test_plots_show_every_point_under_its_name(m, kind):
    names = [f"$cost_{j}" for j in range(m)]
    result = run(problem(lambda x: np.resize([*x, 1 - x.sum()], m), objective_names=names), "auto")
    (axes,) = result.plot("front.png").axes
    labels = [axes.get_xlabel(), axes.get_xticklabels()[0].get_text()]
    assert axes.name == kind and any("cost_0" in label for label in labels)
    assert len(axes.lines[0].get_xdata()) == len(result.f) * (m + 1 if m > 3 else 1)
    assert len(result.plot_clusters("clusters.pdf").axes[0].lines) == len(set(result.clusters))
    assert Path("front.png").read_bytes().startswith(b"\x89PNG")


def test_a_plot_can_be_shown(monkeypatch):
    shown = []
    monkeypatch.setattr(pyplot, "show", lambda: shown.append(pyplot.gcf()))
    figure = run(problem()).plot()
    figure.show()
    pyplot.close("all")
    assert shown == [figure]
