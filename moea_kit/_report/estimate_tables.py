"""The tables of estimates with their intervals: comparisons with the baseline, and effects."""

import numpy as np

from .._study.effects import Effect
from .._study.estimator import Estimate
from .analysis import Measured
from .tables import Grid, Text
from .wording import amount


def comparisons_grid(measured: Measured, baseline: str) -> Grid:
    """A row for each problem and a column for each variant, or the reverse if that is narrower."""
    scores, comparisons, _ = measured
    variants = list(dict.fromkeys(row.variant for row in comparisons))
    cells: dict[tuple[bool, str], dict[str, Text]] = {}
    for row in comparisons:
        text = _with_interval(row.size, measured) if row.problems else "no scores"
        if row.verdict != "unclear":
            text += f" {row.verdict}"
        if row.unscored:
            text += f" ({row.unscored} left out)"
        by_variant = cells.setdefault((row.is_pool, row.problem), {})
        by_variant[row.variant] = Text(text, row.verdict == "better")
    rows = [
        [Text(problem), *(by_variant.get(variant, Text("")) for variant in variants)]
        for (_, problem), by_variant in cells.items()
    ]
    label = scores.indicator.label
    if scores.are_ratios:
        title = f"{label} over that of {baseline}: ratio of geometric means [95% interval]"
    else:
        title = f"{label} less that of {baseline}: difference of means [95% interval]"
    note = (
        f"{'Larger' if scores.indicator.maximize else 'Smaller'} is better. Welch's intervals, "
        "with Bonferroni's correction. Runs with no usable score are left out."
    )
    name = f"comparisons-{scores.indicator.name}"
    grid = Grid(name, title, ["Problem", *variants], rows, [], note)
    return grid.transposed() if len(variants) > max(len(rows), 4) else grid


def effects_grid(measured: Measured) -> Grid:
    """A row for each problem and a column for each factor, or the reverse if that is narrower."""
    scores, _, effects = measured
    indicator, rows = scores.indicator, []
    name = f"effects-{indicator.name}"
    title = f"Effects on {indicator.noun}: share, and effect [95% interval]"
    if not effects:
        note = "An effect needs a problem on which every variant of a full grid has a usable score."
        return Grid(name, title, ["Problem", "Effect"], [[Text("all"), Text("none")]], [], note)
    for problem in dict.fromkeys(effect.problem for effect in effects):
        cells = [_effect_cell(effect, measured) for effect in effects if effect.problem == problem]
        rows.append([Text(problem or "all"), *cells])
    unit = "factor" if scores.are_ratios else "number of standard deviations within variants"
    if effects[0].kind == "difference":
        note = (
            f"The share of the whole gain (Shapley value) where that gain is clear, and the {unit} "
            f"by which the change improves {indicator.noun}."
        )
    else:
        note = (
            f"The share of the variation between runs, and the {unit} by which the best level "
            "beats the worst. For a pair, it is how much one's effect changes with the other."
        )
    note += " Highlighted where the effect is significant at 5%; not corrected across cells."
    note += " Only the problems on which every variant has a usable score are shown, and pooled."
    factors = list(dict.fromkeys(effect.factor for effect in effects))
    grid = Grid(name, title, ["Problem", *factors], rows, [], note)
    return grid.transposed("Factor") if len(factors) > max(len(rows), 4) else grid


def _effect_cell(effect: Effect, measured: Measured) -> Text:
    text = _with_interval(effect.size, measured)
    if not np.isnan(effect.share):
        text = f"{effect.share:z.0%}: {text}"
    if effect.kind == "factor":
        text = f"{text}, {effect.best} over {effect.worst}"
    return Text(text, effect.size.is_significant)


def _with_interval(size: Estimate, measured: Measured) -> str:
    value, low, high = (amount(measured.scores, each) for each in size[:3])
    return value if np.isnan(size.p) else f"{value} [{low}, {high}]"
