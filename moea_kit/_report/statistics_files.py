"""`comparisons.csv`, `effects.csv` and `summary.csv`: every statistic, at full precision."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from .._files.table_writing import write_table
from .._study.ranking import Entry
from .analysis import Analysis
from .run_tables import blank_if_nan

_COMPARISONS = ["variant", "problem", "indicator", "ratio", "low", "high", "p", "verdict"]
_COMPARISONS += ["unscored", "difference", "baseline", "scored", "baseline_scored", "identical"]
_EFFECTS = ["factor", "problem", "indicator", "share", "effect", "low", "high", "unit", "p"]
_EFFECTS += ["kind", "best", "worst"]
_SUMMARY = ["indicator", "problem", "variant", *Entry._fields, "mark", "mark_holm"]
_MARK_WORDS = {"+": "better", "-": "worse", "=": "similar", "": ""}


def write_statistics(analysis: Analysis, folder: Path) -> None:
    write_table(folder / "comparisons.csv", _COMPARISONS, _comparison_rows(analysis))
    write_table(folder / "tables" / "summary.csv", _SUMMARY, _summary_rows(analysis))
    if effects := list(_effect_rows(analysis)):
        write_table(folder / "effects.csv", _EFFECTS, effects)
    else:
        (folder / "effects.csv").unlink(missing_ok=True)


def _comparison_rows(analysis: Analysis) -> Iterator[list[Any]]:
    for scores, comparisons, _ in analysis.measured:
        for row in comparisons:
            value, low, high = map(scores.amount, row.size[:3])
            ratio, difference = (value, np.nan) if scores.are_ratios else (np.nan, value)
            yield [
                *(row.variant, row.problem, scores.indicator.name),
                *map(blank_if_nan, (ratio, low, high, row.size.p)),
                *(row.verdict, row.unscored, blank_if_nan(difference), analysis.baseline),
                *(row.scored, row.baseline_scored, row.variant in analysis.identical),
            ]


def _effect_rows(analysis: Analysis) -> Iterator[list[Any]]:
    for scores, _, effects in analysis.measured:
        for effect in effects:
            yield [
                *(effect.factor, effect.problem or "all", scores.indicator.name),
                *map(blank_if_nan, (float(effect.share), *map(scores.amount, effect.size[:3]))),
                *("factor" if scores.are_ratios else "sd", blank_if_nan(effect.size.p)),
                *(effect.kind, effect.best, effect.worst),
            ]


def _summary_rows(analysis: Analysis) -> Iterator[list[Any]]:
    for ranking in analysis.rankings:
        for (problem, variant), entry in ranking.entries.items():
            marks = [_MARK_WORDS[entry.mark(corrected)] for corrected in (False, True)]
            yield [ranking.indicator.name, problem, variant, *map(blank_if_nan, entry), *marks]
