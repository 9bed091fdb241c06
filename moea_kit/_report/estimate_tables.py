"""The tables of estimates with their intervals: comparisons with the baseline, and effects."""

from collections.abc import Sequence

import numpy as np

from .._statistics.comparisons import Comparison
from .._statistics.effects import Effect
from .findings import outcome
from .measured import Measured
from .tables import Grid, Text
from .wording import number, percent, quoted

_MOST_COLUMNS = 4  # with more, and more than there are rows, a table is transposed


def comparisons_grid(measured: Measured, baseline: str) -> Grid:
    """A row for each problem and a column for each variant, or the reverse if that is narrower."""
    indicator, comparisons = measured.indicator, measured.comparisons
    places = dict.fromkeys((row.is_pool, row.problem) for row in comparisons)
    variants = list(dict.fromkeys(row.pair.name for row in comparisons))
    found = {(row.is_pool, row.problem, row.pair.name): _cell(row) for row in comparisons}
    rows = [
        [Text(place[1]), *(found.get((*place, variant), Text("")) for variant in variants)]
        for place in places
    ]
    title = f"{indicator.label} against that of {baseline}: ratio of geometric means [95% interval]"
    notes = [f"{'Larger' if indicator.maximize else 'Smaller'} is better.", indicator.caveat]
    notes.append("Intervals and verdicts have Bonferroni's correction.")
    if (
        any(row.problems and not 0 < row.low < np.inf for row in comparisons)
        or measured.table.is_signed
    ):
        notes.append(
            "Scores below 0 give a difference of means. Where only ranks can be compared, a cell "
            "has the share of all pairs of runs that the variant wins, with a tie as half."
        )
    name, note = f"comparisons-{indicator.name}", " ".join(filter(None, notes))
    grid = Grid(name, title, ["Problem", *variants], rows, [], note)
    return grid.transposed() if len(variants) > max(len(rows), _MOST_COLUMNS) else grid


def _has_ratio(row: Comparison) -> bool:
    return not np.isnan(row.ratio) and not row.unscored


def _cell(row: Comparison) -> Text:
    if not row.problems:
        return Text("no scores")
    words = []
    if not np.isnan(row.ratio):
        words.append(_with_interval([row.ratio, row.low, row.high], is_ratio=True))
    elif not np.isnan(row.low):
        words.append(f"difference {_with_interval([row.difference, row.low, row.high], False)}")
    if np.isnan(row.low) and (row.test.direction or not _has_ratio(row)):
        words.append(f"wins {percent(row.win_probability)}")
    if outcome(row) != "unclear":
        words.append(outcome(row))
    if row.unscored:
        words.append(f"({row.unscored} unscored)")
    return Text(" ".join(words), row.verdict == "better")


def effects_grid(measured: Measured) -> Grid:
    """A row for each problem and a column for each factor, or the reverse if that is narrower."""
    indicator, effects, rows = measured.indicator, measured.effects, []
    name = f"effects-{indicator.name}"
    title = f"Effects on {indicator.noun}: share, and effect [95% interval]"
    if not effects:
        note = "An effect needs a problem on which every variant of a full grid has a finite score."
        return Grid(name, title, ["Problem", "Effect"], [[Text("all"), Text("none")]], [], note)
    for problem in dict.fromkeys(effect.problem for effect in effects):
        cells = [_effect_cell(effect) for effect in effects if effect.problem == problem]
        rows.append([Text(problem or "all"), *cells])
    if effects[0].kind == "difference":
        note = (
            "The share of the whole gain (Shapley value) where that gain is clear, and the factor "
            f"by which the change improves {indicator.noun}."
        )
    else:
        note = (
            "The share of the variance between runs, and the factor by which the best level "
            "beats the worst. For two keys, it is how much one's effect changes with the other."
        )
    if not all(effect.is_ratio for effect in effects):
        note += " Where a score is 0 or less, effects are in standard deviations within variants."
    note += " Significant effects are highlighted, with Bonferroni's correction over the table."
    note += " Only the problems on which every variant has a finite score are shown, and pooled."
    factors = list(dict.fromkeys(effect.factor for effect in effects))
    grid = Grid(name, title, ["Problem", *factors], rows, [], note)
    return grid.transposed("Factor") if len(factors) > max(len(rows), _MOST_COLUMNS) else grid


def _effect_cell(effect: Effect) -> Text:
    text = _with_interval(effect.amounts, effect.is_ratio) + ("" if effect.is_ratio else " sd")
    if not np.isnan(effect.share):
        text = f"{effect.share:z.0%}: {text}"
    if effect.kind == "factor" and effect.best != effect.worst:
        text = f"{text}, best {quoted(effect.best)}, worst {quoted(effect.worst)}"
    return Text(text, effect.test.direction != 0)


def _with_interval(amounts: Sequence[float], is_ratio: bool) -> str:
    value, low, high = (number(each) if is_ratio else f"{each:.3g}" for each in amounts)
    return f"{value} [{low}, {high}]" if np.isfinite(amounts).all() else value
