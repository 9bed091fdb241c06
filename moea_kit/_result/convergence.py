"""The figure of a run's hypervolume against its evaluations."""

from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from .._core.errors import InputError
from .._core.values import Floats, Ints
from .._plotting.drawing import COLOURS, Showable, literal, panels
from .growth import EXACT_GROWTH, growing_hypervolume
from .measured import Measured, extent_of, measured

_EVERY_EVALUATION = 1000  # a longer run's curve has `_PLACES`, evenly spaced
_PLACES = 100


def convergence_figure(result: Any, reference: Floats | None) -> Showable:
    points, evaluations, notes = _points_of(result)
    figure, (panel,) = panels(1, size=(6, 4.2))
    is_feasible = points.violation == 0
    if is_feasible.any():
        signs = np.where(result.maximize, -1.0, 1.0)
        f, when = points.f[is_feasible] * signs, points.when[is_feasible]
        front = result.f * signs if result.feasible else f
        reference = _reference(front, f) if reference is None else reference * signs
        if (last := len(evaluations) - 1) > _EVERY_EVALUATION:
            evaluations = evaluations[np.arange(_PLACES + 1) * last // _PLACES]
        values = growing_hypervolume(f, reference, when.searchsorted(evaluations, "right"))
        panel.set_title(_late_gain(evaluations, values), fontsize=11)
        label = "hypervolume" if len(signs) <= EXACT_GROWTH else "hypervolume (estimated)"
        notes.insert(0, _about_reference(result.objective_names, reference * signs))
        if beyond := int((front >= reference).any(axis=1).sum()):
            notes.append(f"Points of the front that lie beyond it, and add nothing: {beyond:,}.")
    else:
        evaluations = np.append(points.when, points.evaluations)
        values = np.minimum.accumulate(np.append(points.violation, np.inf))
        panel.set_title("No point is feasible, so there is no hypervolume", fontsize=11)
        label = "least violation"
        panel.set_yscale("log" if values[0] > 100 * values[-1] else "linear")
    if points.has_replicates:
        notes.append("Replicates count from their first reading, by the mean of all readings.")
    marks = {"marker": "o", "markersize": 4, "markevery": [-1], "clip_on": False}
    panel.plot(evaluations, values, color=COLOURS[0], drawstyle="steps-post", **marks)
    has_added = points.evaluations > result.evaluations
    panel.set_xlabel("evaluations and added rows" if has_added else "evaluations", fontsize=9)
    panel.set_ylabel(label, fontsize=9)
    panel.set_xlim(left=0)
    if panel.get_yscale() == "linear":
        panel.set_ylim(0, 1.05 * values.max() or 1)
    panel.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    panel.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    panel.grid(alpha=0.3)
    figure.supxlabel(literal("\n".join(fill(note, 85) for note in notes)), fontsize=8)
    return figure


def _points_of(result: Any) -> tuple[Measured, Ints, list[str]]:
    """The trials or else the history's points; the evaluations at which they are known; notes."""
    try:
        points = measured(result._trials())
        return points, np.arange(points.evaluations + 1), []
    except InputError as lack:
        if not (fronts := [past for past in result.history if past.feasible]):
            remedy = "a history with a feasible front" if result.history else "history=True"
            raise InputError(f"{lack}. `plot_convergence` needs the trials, or {remedy}") from None
    f = np.concatenate([past.f for past in fronts])
    when = np.repeat([past.evaluations for past in fronts], [len(past.f) for past in fronts])
    points = Measured(f[:, :0], f, np.zeros(len(f)), [], when, result.evaluations, False)
    known = np.unique([0, *(past.evaluations for past in result.history)])
    return points, known, ["From the fronts in the history, since the trials were not kept."]


def _reference(front: Floats, f: Floats) -> Floats:
    """A tenth of the front's width beyond its worst values, rounded up so that it can be quoted."""
    worst, width = extent_of(front, f)
    digits = 2 - np.floor(np.log10(width))
    rounded = np.ceil(np.round((worst + 0.1 * width) * 10**digits, 6))
    return np.array([float(f"{n:.0f}e{-d:.0f}") for n, d in zip(rounded, digits, strict=True)])


def _late_gain(evaluations: Ints, values: Floats) -> str:
    if not values[-1]:
        return "No point dominates the reference point"
    before = evaluations.searchsorted(0.75 * evaluations[-1], "right") - 1
    late, share = evaluations[-1] - evaluations[before], 1 - values[before] / values[-1]
    gain = f"{float(f'{100 * share:.2g}'):g}%" if share > 1e-12 else "none"
    plural = "" if late == 1 else "s"
    return f"The last {late:,} evaluation{plural} gave {gain} of the hypervolume"


def _about_reference(names: tuple[str, ...], reference: Floats) -> str:
    """No-break spaces keep each value on the line of its name."""
    pairs = zip(names, reference + 0.0, strict=True)
    return "Reference point: " + ", ".join(f"{n}\xa0=\xa0{value:.15g}" for n, value in pairs)
