"""What a study shows, in a few plain sentences, each read off the rows of `comparisons.csv`."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np

from .._study.comparisons import ALL, Comparison
from .._study.scores import Scores
from .wording import amount, counted, listed, p_value, where

MOST_DESCRIBED = 4  # variants; of more, the findings give the counts and the notable ones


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
        are_many = len(pooled) > MOST_DESCRIBED
        if are_many:
            yield self._counts(pooled)
            pooled = self._notable(pooled)
        for row in sorted(pooled, key=_largest_clear_first):
            yield self.sentence(row, "It" if are_many else self.baseline)

    def sentence(self, row: Comparison, subject: str, of_variant: bool = False) -> str:
        """Of a pooled row. `subject` names the baseline or, if `of_variant`, the row's variant."""
        other = self.baseline if of_variant else row.variant
        if not row.problems:
            return f"{subject} cannot be compared with {other}: on no problem do both have a score."
        parts = [r for r in self.rows if r.variant == row.variant and not r.is_pool]
        parts = [r for r in parts if r.problem in row.problems]
        good, bad = ("better", "worse") if of_variant else ("worse", "better")  # for the subject
        wins, losses = ([r for r in parts if r.verdict == verdict] for verdict in (good, bad))
        if row.verdict == "mixed":
            return (
                f"{subject} has a mixed result against {other}: it is better on {len(wins)} of "
                f"{len(parts)} problems, {self._with_amounts(wins)}, and worse on {len(losses)}, "
                f"{self._with_amounts(losses)}. In parentheses is {self._meaning(of_variant)}."
            )
        claims = {good: "is better {} than", bad: "is worse {} than"}
        claim = claims.get(row.verdict, "cannot be told {} from")
        if np.isnan(row.size.p):
            claim = "has too few scores {}, or too alike, for a test against"
        text = (
            f"{subject} {claim.format(where(row.problems))} {other}{self._size(row, of_variant)}."
        )
        clear, verdict = (wins, "better") if wins else (losses, "worse")
        if len(parts) == 1 or not clear:
            return text
        if len(clear) == len(parts):
            return f"{text} It is {verdict} on each of them."
        problems = listed([r.problem for r in clear])
        return f"{text} It is {verdict} on {problems}, and the other problems are unclear."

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
        """The largest difference of each clear verdict, and two that have fewer scores."""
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

    def _size(self, row: Comparison, of_variant: bool) -> str:
        """The end of a sentence, after the name of whichever is not its subject."""
        noun, size = self.scores.indicator.noun, amount(self.scores, row.size.value)
        whose, others = (": its", "the latter's") if of_variant else (", whose", "its own")
        if self.scores.are_ratios:
            text = f"{whose} geometric mean {noun} is {size} times {others}"
        else:
            text = f"{whose} mean {noun} differs by {size} from {others}"
        return text if np.isnan(row.size.p) else f"{text} {self._interval(row)}"

    def _with_amounts(self, rows: list[Comparison]) -> str:
        return listed([f"{row.problem} ({amount(self.scores, row.size.value)})" for row in rows])

    def _meaning(self, of_variant: bool) -> str:
        whose, others = ("its", "the other's") if of_variant else ("the other's", "its own")
        if self.scores.are_ratios:
            return f"{whose} geometric mean {self.scores.indicator.noun} over {others}"
        return f"{whose} mean {self.scores.indicator.noun} less {others}"


def _largest_clear_first(row: Comparison) -> tuple[int, float]:
    verdicts = ["worse", "better", "mixed", "unclear"]
    return verdicts.index(row.verdict), -abs(row.size.value) if row.problems else 0
