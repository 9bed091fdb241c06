"""`plot(color=...)`: each point has the colour that the legend or the bar gives for its value."""

from dataclasses import replace
from functools import cache
from zlib import crc32

import numpy as np
import pytest
from matplotlib import colormaps
from matplotlib.colors import to_rgb

import moea_kit as mk
from moea_kit._result.trials import CANCELLED, DONE, not_kept

from support import run, system

VARIABLES = {
    "route": mk.Permutation(3),
    "wood": mk.Choice(["oak", "pine", "$ash"]),
    "rate": mk.Real(1e-3, 10, log=True),
    "ribs": mk.Integer(1, 8),
    "glued": mk.Binary(),
    "t": mk.Real(0, 1),
}


@cache
def a_run(m=2):
    names = [f"objective_number_{j}" for j in range(m)]

    def simulate(design):
        t = design["t"]
        own = crc32(str(design).encode()) / 2**36  # so that objectives identify a design
        values = {name: (j + 1) * t + own for j, name in enumerate(names)}
        values |= {names[1]: t, "ribs": t > 0.5, "shape": [t], "serial": f"no. {t}"}
        return values | ({"load": 7 * t, "mode": "shear"} if design["glued"] else {}), [0.2 - t]

    options = {"objective_names": names, "maximize": names[1], "constraints": True}
    return run(mk.FunctionProblem(simulate, variables=VARIABLES, **options), "nsga2")


def drawn(figure):
    """Each point's colour, by its objectives: for the infeasible, the other and the found."""
    layers = []
    for dots in figure.axes[0].collections:
        places = map(tuple, dots.get_offsets().tolist())
        layers.append(dict(zip(places, dots.get_facecolors(), strict=False)))
    return layers


def key_of(figure):
    (box,) = figure.legends
    pairs = zip(box.get_texts(), box.get_lines(), strict=True)
    return {
        text.get_text().strip().replace("\\", ""): to_rgb(line.get_color()) for text, line in pairs
    }


def objectives(trial):
    return trial["objective_number_0"], trial["objective_number_1"]


@pytest.mark.parametrize("name", ["wood", "glued", "mode", "ribs (output)"])
def test_categories_have_the_colours_of_the_legend(name):
    result = a_run()
    figure = result.plot(color=name)
    key, (infeasible, others, found) = key_of(figure), drawn(figure)
    assert list(found) == list(map(tuple, result.f.tolist())) and infeasible and "infeasible" in key
    for trial in result.trials():
        at = objectives(trial)
        colour = (infeasible if trial["violation"] else others | found)[at]
        label = f"{name} = {trial[name]}" if name in trial else f"{name} is missing"
        assert tuple(colour[:3]) == key[label] and (colour[3] == 1) == (at in found)


@pytest.mark.parametrize("name", ["rate", "ribs", "load", "objective_number_1"])
def test_numbers_have_the_colours_of_the_bar(name):
    figure = a_run().plot(color=name)
    colours, bar = {at: c for layer in drawn(figure) for at, c in layer.items()}, figure.axes[1]
    assert (bar.get_ylabel(), bar.get_yscale() == "log") == (name, name == "rate")
    scale = np.log if name == "rate" else np.array
    low, high = scale(bar.get_ylim())
    for trial in a_run().trials():
        if name in trial:
            expected = colormaps["viridis"]((scale(trial[name]) - low) / (high - low))[:3]
        else:
            expected = key_of(figure)[f"{name} is missing"]
        assert colours[objectives(trial)][:3] == pytest.approx(expected, abs=0.01)


def test_replicates_are_one_point_and_some_trials_are_not_drawn():
    result = a_run()
    x = np.repeat(result.x[:1], 7, axis=0)
    x[:, -1] = [2, 2, 2, 3, 4, 5, 6]
    f = [[0.5, 0.25], [0.5, 0.25], [0.875, 0.625], [0.5, 0.5], [0.6, 0.6], [1e9, 0.5], [0.7, 0.5]]
    trials = {
        "x": x,
        "f": np.array(f),
        "state": np.array([DONE] * 3 + [CANCELLED] + [DONE] * 3),
        "outside": np.arange(7) == 4,
        "extras": [{"load": 1e12}] + [None] * 6,
        "g": None,
        "violation": None,
    }
    figure = replace(result, _trials=lambda: trials).plot(color="load")
    assert list(drawn(figure)[1]) == [(0.625, 0.375), (0.7, 0.5)]
    assert figure.legends[0].get_title().get_text().endswith("to show: 1.")


def test_a_common_penalty_does_not_squash_a_small_front():
    result = a_run()
    x = np.repeat(result.x[:1], 12, axis=0)
    x[:, -1] = 2 + np.arange(12)
    f = np.array([[2, 1], [3, 1], [4, 0], [5, 0]] + [[1e9, 0]] * 8)
    trials = dict.fromkeys(["g", "violation", "extras"]) | {"x": x, "f": f}
    trials["state"] = np.full(12, DONE)
    result = replace(result, x=result.x[:1], f=np.ones((1, 2)), extras=(), _trials=lambda: trials)
    assert list(drawn(result.plot(color="wood"))[1]) == [(2, 1), (3, 1), (4, 0), (5, 0)]


def test_without_trials_the_front_is_drawn_alone():
    figure = replace(a_run(), _trials=not_kept).plot(color="serial", front=[[0, 0], [1, 1]])
    assert [len(layer) for layer in drawn(figure)] == [0, 0, len(a_run().f)]
    assert "true front" in key_of(figure)


def test_of_many_categories_those_on_the_front_are_named_first():
    key = key_of(a_run().plot(color="serial"))
    named = {label.removeprefix("serial = ") for label in key if " = " in label}
    on_front = {extras["serial"] for extras in a_run().extras}
    assert len(named) == 10 and len(named & on_front) == min(10, len(on_front))
    assert "another serial" in key


def test_an_outlier_does_not_take_the_whole_colour_bar():
    trials = a_run()._trials()
    extras = [{"load": 1e12 if row == 0 else row} for row in range(len(trials["x"]))]
    result = replace(
        a_run(), x=a_run().x + 9, extras=(), _trials=lambda: trials | {"extras": extras}
    )
    assert result.plot(color="load").axes[1].get_ylim()[1] < len(extras)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("route", "is a permutation"),
        ("wod", "did you mean 'wood'"),
        ("shape", "one number or one text"),
        (["wood"], "unknown variable, objective or extra"),
    ],
)
def test_what_has_no_colour_is_refused(name, message):
    with pytest.raises(mk.InputError, match=message):
        a_run().plot(color=name)


@pytest.mark.parametrize(("m", "name"), [(3, "wood"), (10, "rate"), system(5, "serial")])
def test_more_objectives_are_drawn_with_no_text_clipped_or_overprinted(m, name):
    figure = a_run(m).plot("front.png", color=name)
    figure.draw_without_rendering()
    panel, box = figure.axes[0], figure.legends[0].get_window_extent()
    assert figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max)
    assert not box.overlaps(panel.bbox)
    if m == 3:
        assert (panel.xaxis_inverted(), panel.yaxis_inverted()) == (False, True)
    else:
        labels = [label.get_window_extent() for label in panel.get_xticklabels()]
        assert all(label.count_overlaps(labels) == 1 for label in labels)
        assert len(panel.collections[-1].get_segments()) == len(a_run(m).f)
