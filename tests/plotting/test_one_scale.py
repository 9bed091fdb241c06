"""All the panels of a problem's figure have one scale, so that a worse front looks worse."""

from types import SimpleNamespace

import numpy as np
import pytest

from moea_kit._report import problem_figures
from moea_kit._report.data import ProblemData, Summary
from moea_kit._study.scoring import Reference


@pytest.fixture(autouse=True)
def runs_in_memory(monkeypatch):
    monkeypatch.setattr(problem_figures.Result, "load", lambda run: run)


def problem(m):
    """The reference front reaches 1 in each objective, one variant 1.1, and another 3.2."""
    names = tuple(f"f{k + 1}" for k in range(m))
    summaries = {}
    for variant, most in (("near", 1.1), ("far", 3.2)):
        f = most * np.eye(m)
        run = SimpleNamespace(f=f, x=f, feasible=True, evaluations=10, variables=None)
        run.history, run.variable_names = [run], names
        run.population, run.clusters = SimpleNamespace(x=np.tile(f, (2, 1))), np.arange(2 * m) % 2
        summaries[variant] = Summary([run], {"igd": np.zeros(1)})
    reference = Reference("a file", np.zeros(m), np.ones(m), np.eye(m), np.full(m, 2.0))
    return ProblemData("p", reference, names, m, summaries)


@pytest.mark.parametrize(
    ("kind", "m"),
    [("attainment", 2), *((k, m) for k in ("fronts", "evolution", "clusters") for m in (2, 3))],
)
def test_scatter_plots_have_the_same_limits_which_hold_every_point(kind, m):
    near, far = getattr(problem_figures, kind)(problem(m)).axes
    for axis in "xyz"[:m]:
        low, high = getattr(near, f"get_{axis}lim")()
        assert (low, high) == getattr(far, f"get_{axis}lim")()
        assert -0.5 < low <= 0 and 3.2 <= high < 3.7


@pytest.mark.parametrize("kind", ["fronts", "evolution"])
def test_parallel_coordinates_have_the_same_ranges(kind):
    near, far = getattr(problem_figures, kind)(problem(10)).axes
    heights = [np.nanmax(panel.lines[-1].get_ydata()) for panel in (near, far)]
    assert heights == pytest.approx([1.1 / 3.2, 1])
    assert near.get_ylim() == far.get_ylim()
    assert {panel.get_xticklabels()[9].get_text() for panel in (near, far)} == {"f10\n0 to\n3.2"}
