"""`comparisons.csv`, `levels.csv`, `effects.csv` and `summary.csv`: every statistic, in full."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .._files.table_writing import write_table
from .._statistics.comparisons import Comparison
from .._statistics.ranking import Entry
from .._study.indicators import Indicator
from .analysis import Analysis
from .run_tables import blank_if_nan

_SHARED = ["problem", "indicator", "ratio", "low", "high", "p", "verdict", "unscored"]
_SHARED += ["difference", "baseline", "scored", "baseline_scored"]
_COMPARISONS = ["variant", *_SHARED, "identical", "win_probability"]
_LEVELS = ["key", "level", *_SHARED, "win_probability"]
_EFFECTS = ["factor", "problem", "indicator", "share", "effect", "low", "high", "unit", "p"]
_EFFECTS += ["kind", "best", "worst"]
_SUMMARY = ["indicator", "problem", "variant", *Entry._fields, "mark", "mark_holm"]
_MARK_WORDS = {"+": "better", "-": "worse", "=": "similar", "": ""}


def write_statistics(analysis: Analysis, folder: Path) -> None:
    comparisons, levels = [], []
    for measured in analysis.measured:
        for row in measured.comparisons:
            name, chance = row.pair.name, blank_if_nan(row.win_probability)
            shared = _shared(row, measured.indicator)
            comparisons.append([name, *shared, name in analysis.identical, chance])
        for row in measured.levels:
            chance = blank_if_nan(row.win_probability)
            levels.append([row.pair.key, row.pair.name, *_shared(row, measured.indicator), chance])
    write_table(folder / "comparisons.csv", _COMPARISONS, comparisons)
    write_table(folder / "tables" / "summary.csv", _SUMMARY, _summary_rows(analysis))
    _write_if_any(folder / "levels.csv", _LEVELS, levels)
    _write_if_any(folder / "effects.csv", _EFFECTS, list(_effect_rows(analysis)))


def _write_if_any(path: Path, header: list[str], rows: list[list[Any]]) -> None:
    if rows:
        write_table(path, header, rows)
    else:
        path.unlink(missing_ok=True)


def _shared(row: Comparison, indicator: Indicator) -> list[Any]:
    return [
        *(row.problem, indicator.name),
        *map(blank_if_nan, (row.ratio, row.low, row.high, row.test.p)),
        *(row.verdict, row.unscored, blank_if_nan(row.difference), row.pair.baseline),
        *(row.scored, row.baseline_scored),
    ]


def _effect_rows(analysis: Analysis) -> Iterator[list[Any]]:
    for measured in analysis.measured:
        for effect in measured.effects:
            yield [
                *(effect.factor, effect.problem or "all", measured.indicator.name),
                *map(blank_if_nan, (effect.share, *effect.amounts)),
                *("factor" if effect.is_ratio else "sd", blank_if_nan(effect.test.p)),
                *(effect.kind, effect.best, effect.worst),
            ]


def _summary_rows(analysis: Analysis) -> Iterator[list[Any]]:
    for indicator, ranking in analysis.rankings.items():
        for (problem, variant), entry in ranking.entries.items():
            marks = [_MARK_WORDS[entry.mark(corrected)] for corrected in (False, True)]
            yield [indicator.name, problem, variant, *map(blank_if_nan, entry), *marks]
