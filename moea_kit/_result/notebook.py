"""A result as a notebook shows it."""

from typing import Any

import numpy as np

from .._core.designs import dictionaries, kinds_of
from .._core.variables import as_cell
from .._display import html
from .figures import front_figure

MOST_ROWS = 5
MOST_COLUMNS = 6  # of objectives, and again of variables


def as_html(result: Any) -> str:
    kind = "non-dominated" if result.feasible else "least violating (infeasible)"
    failed = f", of which {result.failures:,} failed" if result.failures else ""
    ending = (
        "still running" if result.stop_reason == "running" else f"stopped by {result.stop_reason}"
    )
    summary = f"after {result.evaluations:,} evaluations{failed}; seed {result.seed}, {ending}."
    rows = _spread_rows(result.f)
    is_whole = (
        len(rows) == len(result.f)
        and max(len(result.variable_names), result.f.shape[1]) <= MOST_COLUMNS
    )
    return html.box(
        html.paragraph(
            summary, bold=f"{len(result.f):,} {kind} point{'' if len(result.f) == 1 else 's'}"
        ),
        html.picture(front_figure(result, None)._repr_png_(), "The objectives of the points"),
        _table(result, rows),
        "" if is_whole else html.paragraph("records() gives every point and variable."),
    )


def _spread_rows(f: np.ndarray) -> np.ndarray:
    """Evenly through the order of the first objective, with both its ends."""
    places = np.linspace(0, len(f) - 1, min(len(f), MOST_ROWS)).round().astype(np.int64)
    return np.argsort(f[:, 0], kind="stable")[places]


def _table(result: Any, rows: np.ndarray) -> str:
    kinds = kinds_of(result.variables, result.variable_names)
    designs = dictionaries(kinds, result.x[rows], as_cell)
    columns = dict(
        zip(result.objective_names[:MOST_COLUMNS], result.f[rows].T.tolist(), strict=False)
    )
    if not result.feasible:
        columns["violation"] = result.violation[rows].tolist()
    for name in result.variable_names[:MOST_COLUMNS]:
        columns[name] = [design[name] for design in designs]
    cells = (
        [(_short(value), False) for value in row] for row in zip(*columns.values(), strict=True)
    )
    return html.table(list(columns), cells)


def _short(value: Any) -> str:
    text = f"{value:.5g}" if isinstance(value, float) else str(value)
    return text if len(text) <= 60 else f"{text[:57]}..."
