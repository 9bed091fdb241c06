"""A front and the other trials, coloured by a variable, an objective or an extra."""

from collections import Counter
from numbers import Real as Number
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm, Normalize, to_rgba, to_rgba_array
from matplotlib.ticker import MaxNLocator

from .._core.designs import kinds_of
from .._core.errors import InputError, unknown
from .._core.values import Floats, Ints
from .._core.variables import Binary, Choice, Permutation, columns_of
from .._plotting.drawing import COLOURS, Layer, literal
from .measured import Measured, extent_of, measured
from .trials import with_extras

Key = dict[str, dict[str, Any]]  # a legend: each label, with the properties of its mark

_NO_CATEGORY, _OTHER_CATEGORY = "#999999", "#8c6d31"
_NO_NUMBER = COLOURS[1]  # grey would pass for the dark end of the scale, drawn faintly
_MOST_DOTS, _MOST_LINES = 3000, 400  # of the faint trials


def coloured_layers(panel: Any, result: Any, name: str, found: str) -> tuple[list[Layer], Key, str]:
    """The other trials and then the front, the legend's entries, and a note on what is left out."""
    others = _trials_of(result)
    rows, note = _rows_to_draw(result, others)
    own_extras = list(result.extras or [{}] * len(result.f))
    values, is_log = _values(
        result,
        name,
        np.vstack([result.x, others.x[rows]]),
        np.vstack([result.f, others.f[rows]]),
        own_extras + [others.extras[row] for row in rows],
        {extra: extra for extras in own_extras + others.extras for extra in extras},
    )
    size = len(result.f)
    if all(_is_number(value) for value in values if value is not None):
        colours = _by_number(panel, name, np.array(values, float), size, is_log)
        key, missing = Key(), _NO_NUMBER
    else:
        (colours, key), missing = _by_category(result, name, values), _NO_CATEGORY
    if None in values:
        key[f"{name} is missing"] = {"color": missing}
    is_lines = result.f.shape[1] > 3
    colours[size:, 3] = 0.12 if is_lines else np.interp(len(rows), [100, 2000], [0.45, 0.12])
    f, faint, is_feasible = others.f[rows], colours[size:], others.violation[rows] == 0
    cross = {"marker": "x", "s": 16, "linewidths": 1, "linestyles": ":" if is_lines else "-"}
    rim = {"s": 30, "edgecolors": "#222222", "linewidths": 0.9 if is_lines else 0.4, "zorder": 4}
    layers: list[Layer] = [
        (f[~is_feasible], {"colours": faint[~is_feasible]} | cross),
        (f[is_feasible], {"colours": faint[is_feasible], "s": 14, "linewidths": 0.6 * is_lines}),
        (result.f, {"colours": colours[:size]} | rim),
    ]
    bold = {"linestyle": "-", "marker": ""} if is_lines else {"markeredgecolor": "#222222"}
    key[found] = {"color": "#666666"} | bold
    if is_feasible.any():
        key["other trials"] = {"color": "#cccccc"} | (bold if is_lines else {})
    if not is_feasible.all():
        mark = {"linestyle": ":", "marker": ""} if is_lines else {"marker": "x"}
        key["infeasible"] = {"color": "#aaaaaa"} | mark
    return layers, key, note


def _trials_of(result: Any) -> Measured:
    """With no point, if the trials were not kept."""
    try:
        return measured(result._trials())
    except InputError:
        return Measured(result.x[:0], result.f[:0], np.empty(0), [], np.arange(0), 0, False)


def _rows_to_draw(result: Any, points: Measured) -> tuple[Ints, str]:
    """Those off the result's front and near enough not to squash it, thinned evenly in time."""
    if not len(points.f):
        return np.empty(0, np.int64), "The other trials were not kept."
    signs = np.where(result.maximize, -1.0, 1.0)
    f, front = points.f * signs, result.f * signs
    if len(front) >= 10:
        worst, width = extent_of(front, f)
    else:  # the trials give the scale. A penalty counts once, however many of them have it
        distinct = [np.unique(column)[:, None] for column in f.T]
        worst, width = np.hstack([extent_of(values, values) for values in distinct])
    found = set(map(np.ndarray.tobytes, result.x + 0.0))
    is_other = np.array([x.tobytes() not in found for x in points.x + 0.0])
    is_near = ((f <= worst + width) & (f >= front.min(axis=0) - width)).all(axis=1)
    rows = np.flatnonzero(is_other & is_near)
    notes = []
    if far := int((is_other & ~is_near).sum()):
        notes.append(f"Trials too far from the front to show: {far:,}.")
    if len(rows) > (most := _MOST_LINES if f.shape[1] > 3 else _MOST_DOTS):
        notes.append(f"{most:,} of the {len(rows):,} trials near it are drawn.")
        rows = rows[np.arange(most) * len(rows) // most]
    return rows, "\n".join(notes)


def _values(
    result: Any, name: str, x: Floats, f: Floats, extras: list[Any], known: dict[str, str]
) -> tuple[list[Any], bool]:
    """Each point's value or None, and whether its scale is logarithmic."""
    kinds = kinds_of(result.variables, result.variable_names)
    names = with_extras(dict.fromkeys([*kinds, *result.objective_names]), known)
    if not isinstance(name, str) or name not in names:
        raise InputError(f"color: {unknown('variable, objective or extra', name, names)}")
    if name in kinds:
        kind = kinds[name]
        if isinstance(kind, Permutation):
            raise InputError(
                f"color: {name!r} is a permutation, which has no one value to colour by; have the "
                "problem return what matters about it, such as its first item, as an extra"
            )
        column = x[:, columns_of(kinds.values())[list(kinds).index(name)]]
        if isinstance(kind, Choice | Binary):
            return [_options(kind)[int(index)] for index in column], False
        return column.tolist(), kind.log
    if name in result.objective_names:
        return f[:, result.objective_names.index(name)].tolist(), False
    values = [each.get(names[name]) for each in extras]
    if any(isinstance(value, list | tuple | dict | np.ndarray) for value in values):
        raise InputError(f"color: the extra {name!r} must be one number or one text for a point")
    return [None if isinstance(v, float) and not np.isfinite(v) else v for v in values], False


def _options(kind: Any) -> list[str]:
    return ["False", "True"] if isinstance(kind, Binary) else [str(each) for each in kind.labels]


def _is_number(value: Any) -> bool:
    return isinstance(value, Number) and not isinstance(value, bool)


def _by_number(panel: Any, name: str, values: Floats, size: int, is_log: bool) -> Floats:
    """The scale spans the first `size` values, the front's, and the rest but for outliers."""
    is_known = ~np.isnan(values)
    colours = np.tile(to_rgba(_NO_NUMBER), (len(values), 1))
    if not is_known.any():
        return colours
    known = np.sort(values[is_known])
    is_whole = bool((known == known.round()).all())
    trim = (len(known) + 45) // 50
    spanned = np.concatenate([values[:size][is_known[:size]], known[[trim, -1 - trim]]])
    if np.ptp(known) <= 10 * np.ptp(spanned) or is_log:  # no outlier would take the whole scale
        spanned = known
    low, high = spanned.min(), spanned.max()
    scale = ScalarMappable((LogNorm if is_log else Normalize)(low, high), "viridis")
    extend = ["neither", "min", "max", "both"][int(known[0] < low) + 2 * int(known[-1] > high)]
    bar = panel.figure.colorbar(scale, ax=panel, extend=extend, shrink=0.8, aspect=28)
    bar.set_label(literal(name), fontsize=9)
    bar.ax.tick_params(labelsize=8, which="both")
    if low == high:
        bar.set_ticks([low], labels=[f"{low:g}"])
    elif is_whole and not is_log:
        bar.locator = MaxNLocator(8, integer=True)
    colours[is_known] = scale.to_rgba(values[is_known])
    return colours


def _by_category(result: Any, name: str, values: list[Any]) -> tuple[Floats, Key]:
    """An option keeps its colour from run to run, unless there are more options than colours."""
    texts = [None if value is None else str(value) for value in values]
    everywhere, on_front = Counter(texts), Counter(texts[: len(result.f)])
    kind = (result.variables or {}).get(name)
    labels = _options(kind) if kind else sorted(text for text in everywhere if text is not None)
    if len(labels) > len(COLOURS):
        commonest = sorted(labels, key=lambda label: (-on_front[label], -everywhere[label]))
        labels = sorted(commonest[: len(COLOURS)], key=labels.index)
    palette: dict[str | None, str] = dict(zip(labels, COLOURS, strict=False))
    key = {f"{name} = {text}": {"color": palette[text]} for text in labels if text in everywhere}
    palette[None] = _NO_CATEGORY
    if everywhere.keys() - palette.keys():
        key[f"another {name}"] = {"color": _OTHER_CATEGORY}
    return to_rgba_array([palette.get(text, _OTHER_CATEGORY) for text in texts]), key
