from pathlib import Path

import numpy as np
import pytest
from matplotlib import pyplot

import moea_kit as mk

from support import problem, run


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


def test_a_front_is_labelled_and_drawn_over_the_true_one():
    result = run(
        problem(objective_names=["cost", "gain"], maximize="gain", constraints=lambda x: 1)
    )
    figure = result.plot(front=[[0, 3], [3, 0]])
    (axes,) = figure.axes
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("cost", "gain (max)")
    assert axes.get_title() == f"{len(result.f)} points after 72 evaluations"
    assert [line.get_xydata().tolist() for line in axes.lines] == [
        [[0, 3], [3, 0]],
        result.f.tolist(),
    ]
    texts = [text.get_text().strip() for text in figure.legends[0].get_texts()]
    assert texts == ["true front", "least violating (infeasible)"]
    with pytest.raises(mk.InputError, match=r"the front has shape \(1, 3\)"):
        result.plot(front=[[1, 2, 3]])


@pytest.mark.parametrize(("n", "kind"), [(2, "rectilinear"), (3, "3d")])
def test_clusters_are_drawn_in_as_many_dimensions_as_there_are(n, kind):
    (axes,) = run(problem(lower=0, upper=[1] * n), "nsga2").plot_clusters().axes
    assert (axes.name, axes.get_title()) == (kind, "The population, in 1 group")
