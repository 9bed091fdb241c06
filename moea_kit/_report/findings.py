"""What a study shows, in a few plain sentences, each read off the rows of `comparisons.csv`."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np

from .._study.comparisons import ALL, Comparison
from .._study.scores import Scores
from .wording import amount, counted, listed, p_value, where

MOST_DESCRIBED = 4  # variants; of more, the findings give the counts and the notable ones

_REVERSED = {"better": "worse", "worse": "better"}


@dataclass(frozen=True)
class Findings:
    """`rows` compare the variants with the `baseline`, by the indicator of `scores`."""

    scores: Scores
    baseline: str
    rows: list[Comparison]

    def row(self, variant: str, pool: str = ALL) -> Comparison:
        return next(r for r in self.rows if r.is_pool and (r.variant, r.problem) == (variant, pool))

    def of_study(self, identical: Collection[str]) -> Iterator[str]:
        """With the baseline as their subject. The `identical` variants have its very runs."""
        pooled = [row for row in self.rows if row.is_pool and row.problem == ALL]
        pooled = [row for row in pooled if row.variant not in identical]
        if len(pooled) > MOST_DESCRIBED:
            yield self._counts(pooled)
            pooled = self._notable(pooled)
        order = {"worse": 0, "better": 1, "mixed": 2, "unclear": 3}
        for row in sorted(
            pooled, key=lambda r: (order[r.verdict], -np.nan_to_num(abs(r.size.value)))
        ):
            yield self.sentence(row)

    def sentence(self, row: Comparison, of_variant: bool = False) -> str:
        """Of a pooled row. Its subject is the baseline, or else the row's variant."""
        subject, other = self.baseline, row.variant
        if of_variant:
            subject, other = other, subject
        if not row.problems:
            return f"{subject} cannot be compared with {other}: on no problem do both have a score."
        parts = [r for r in self.rows if r.variant == row.variant and not r.is_pool]
        parts = [r for r in parts if r.problem in row.problems]
        wins, losses = (
            [r for r in parts if r.verdict == (verdict if of_variant else _REVERSED[verdict])]
            for verdict in ("better", "worse")
        )
        if row.verdict == "mixed":
            return (
                f"{subject} against {other} is mixed: {subject} is better on {len(wins)} of "
                f"{len(parts)} problems, {self._with_amounts(wins)}, and {other} on {len(losses)}, "
                f"{self._with_amounts(losses)}. In parentheses is {self._meaning(row)}."
            )
        if np.isnan(row.size.p):
            claim = f"{subject} and {other} have too few scores, or too alike, for a test"
        elif row.verdict == "unclear":
            claim = f"{subject} cannot be told from {other}"
        else:
            verdict = row.verdict if of_variant else _REVERSED[row.verdict]
            claim = f"{subject} is {verdict} than {other}"
        text = f"{claim} {where(row.problems)}: {self._amount_of(row)}."
        places = [
            f"{verdict} on {listed([r.problem for r in rows])}"
            for verdict, rows in (("better", wins), ("worse", losses))
            if rows and len(parts) > 1
        ]
        if places and len(parts) in (len(wins), len(losses)):
            return f"{text} {subject} is {'better' if wins else 'worse'} on each of them."
        return (
            f"{text} Problem by problem, {subject} is {places[0]}; the rest are unclear."
            if places
            else text
        )

    def of_time(self, variants: Collection[str]) -> Iterator[str]:
        """For the indicator `seconds`: what these variants cost beside the baseline."""
        rows = [row for row in map(self.row, variants) if row.problems]
        clear = sorted((r for r in rows if r.size.is_significant), key=lambda r: -abs(r.size.value))
        costs = [
            f"{row.variant} takes {amount(self.scores, row.size.value)} times as long "
            + self._interval(row)
            for row in clear[:MOST_DESCRIBED]
        ]
        if costs:
            yield f"Beside {self.baseline}, a run of {listed(costs)}, by geometric means."
        elif rows:
            yield f"No variant's run time can be told from that of {self.baseline}."

    def _counts(self, pooled: list[Comparison]) -> str:
        counts: Counter[str] = Counter(row.verdict for row in pooled)
        phrases = {
            "worse": "is better than {}",
            "better": "is worse than {}",
            "mixed": "has a mixed result against {}",
            "unclear": "cannot be told from {}",
        }
        parts = [text.format(counts[key]) for key, text in phrases.items() if counts[key]]
        return (
            f"{self.baseline}, set against {counted(len(pooled), 'other variant')} by "
            f"{self.scores.indicator.noun}, {listed(parts)}."
        )

    def _notable(self, pooled: list[Comparison]) -> list[Comparison]:
        """The largest difference of each clear verdict, and whichever were compared on less."""
        notable = []
        for verdict in ("better", "worse", "mixed"):
            if rows := [row for row in pooled if row.verdict == verdict]:
                notable.append(max(rows, key=lambda row: abs(row.size.value)))
        most = max(len(row.problems) for row in pooled)
        partial = [row for row in pooled if len(row.problems) < most or np.isnan(row.size.p)]
        return notable + [row for row in partial if row not in notable][:2]

    def _interval(self, row: Comparison) -> str:
        low, high = amount(self.scores, row.size.low), amount(self.scores, row.size.high)
        return f"(95% interval {low} to {high}, {p_value(row.size.p)})"

    def _amount_of(self, row: Comparison) -> str:
        noun, size = self.scores.indicator.noun, amount(self.scores, row.size.value)
        if self.scores.are_ratios:
            text = f"the geometric mean {noun} of {row.variant} is {size} times that of"
        else:
            text = f"the mean {noun} of {row.variant} differs by {size} from that of"
        text = f"{text} {self.baseline}"
        return text if np.isnan(row.size.p) else f"{text} {self._interval(row)}"

    def _with_amounts(self, rows: list[Comparison]) -> str:
        return listed([f"{row.problem} ({amount(self.scores, row.size.value)})" for row in rows])

    def _meaning(self, row: Comparison) -> str:
        noun = self.scores.indicator.noun
        if self.scores.are_ratios:
            return f"the geometric mean {noun} of {row.variant} over that of {self.baseline}"
        return f"the mean {noun} of {row.variant} less that of {self.baseline}"
