"""What a study shows, in a few plain sentences, each read off the rows of `comparisons.csv`."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np

from .._study.comparisons import ALL, Comparison
from .._study.scores import Scores
from .wording import amount, listed, p_value, where

MOST_DESCRIBED = 4  # variants; of more, the findings give the counts and the notable ones

_UNCLEAR, _UNTESTED = "does not differ significantly from", "cannot be tested against"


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
            yield self.sentence(row, "The baseline" if are_many else self.baseline)

    def sentence(self, row: Comparison, subject: str, of_variant: bool = False) -> str:
        """Of a pooled row. `subject` names the baseline or, if `of_variant`, the row's variant."""
        other = self.baseline if of_variant else row.variant
        if not row.problems:
            counts = self._usable_runs(row, self.scores.problems, of_variant)
            return (
                f"{subject} has no ratio to {other}, since on no problem do both have a usable "
                f"score. The runs that have one are {counts or 'all that were made'}."
            )
        parts = [r for r in self.rows if r.variant == row.variant and not r.is_pool]
        parts = [r for r in parts if r.problem in row.problems]
        good, bad = ("better", "worse") if of_variant else ("worse", "better")  # for the subject
        wins, losses = ([r for r in parts if r.verdict == verdict] for verdict in (good, bad))
        counts = self._usable_runs(row, row.problems, of_variant)
        runs = f", in the runs that have a usable score ({counts})" if counts else ""
        if row.verdict == "mixed":
            return (
                f"{subject} has a mixed result against {other}{runs}: it is better on {len(wins)} "
                f"of {len(parts)} problems, {self._with_amounts(wins)}, and worse on "
                f"{len(losses)}, {self._with_amounts(losses)}. In parentheses is "
                f"{self._meaning(of_variant)}."
            )
        claim = {good: "is better than", bad: "is worse than"}.get(row.verdict, _UNCLEAR)
        if np.isnan(row.size.p):
            claim = _UNTESTED
        size = self._size(row, of_variant)
        text = f"{subject} {claim} {other} {where(row.problems)}{runs}: {size}."
        clear, verdict = (wins, "better") if wins else (losses, "worse")
        if len(parts) == 1 or not clear:
            return text
        if len(clear) == len(parts):
            return f"{text} The former is {verdict} on each of them."
        problems = listed([r.problem for r in clear])
        return f"{text} Problem by problem, the former is significantly {verdict} on {problems}."

    def of_time(self, variants: Collection[str]) -> Iterator[str]:
        """For the indicator `seconds`: what these variants cost beside the baseline."""
        rows = [row for row in map(self.row, variants) if not np.isnan(row.size.p)]
        clear = [row for row in rows if row.verdict in ("better", "worse")]
        costs = [
            f"{row.variant} takes {amount(self.scores, row.size.value)} times as long "
            + self._interval(row)
            for row in sorted(clear, key=lambda row: -abs(row.size.value))[:MOST_DESCRIBED]
        ]
        if costs:
            more = f" The times of {len(clear) - len(costs)} more differ less."
            text = f"Beside {self.baseline}, a run of {listed(costs)}, by geometric means."
            yield text + more if len(clear) > len(costs) else text
        if mixed := [row.variant for row in rows if row.verdict == "mixed"]:
            yield f"Whether {listed(mixed)} or {self.baseline} is faster depends on the problem."
        elif rows and not clear:
            yield f"No variant's run time differs significantly from that of {self.baseline}."

    def _counts(self, pooled: list[Comparison]) -> str:
        claims = {
            "worse": "is better than",
            "better": "is worse than",
            "mixed": "has a mixed result against",
            "unclear": _UNCLEAR,
            "untested": _UNTESTED,
        }
        counts = Counter(
            "untested" if row.verdict == "unclear" and np.isnan(row.size.p) else row.verdict
            for row in pooled
        )
        parts = [f"{claim} {counts[key]}" for key, claim in claims.items() if counts[key]]
        return (
            f"The baseline ({self.baseline}) {listed(parts)} of the {len(pooled)} variants whose "
            f"runs differ from its own, by {self.scores.indicator.noun}."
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

    def _usable_runs(self, row: Comparison, problems: list[str], of_variant: bool) -> str:
        """As "11 of 11, and 2 of 11", with the subject's first. Empty if none is left out."""
        counts = []
        for side in (row.variant, self.baseline) if of_variant else (self.baseline, row.variant):
            scored = sum(self.scores.scored(problem, side) for problem in problems)
            unscored = sum(self.scores.unscored(problem, side) for problem in problems)
            counts.append((scored, scored + unscored))
        if all(scored == runs for scored, runs in counts):
            return ""
        return ", and ".join(f"{scored} of {runs}" for scored, runs in counts)

    def _size(self, row: Comparison, of_variant: bool) -> str:
        noun, size = self.scores.indicator.noun, amount(self.scores, row.size.value)
        variants, baselines = _variant_and_baseline(of_variant)
        if self.scores.are_ratios:
            text = f"{variants} geometric mean {noun} is {size} times {baselines}"
        else:
            text = f"{variants} mean {noun} less {baselines} is {size}"
        if np.isnan(row.size.p):
            return f"{text}, but a problem has too few scores, or too little spread, for a test"
        return f"{text} {self._interval(row)}"

    def _with_amounts(self, rows: list[Comparison]) -> str:
        return listed([f"{row.problem} ({amount(self.scores, row.size.value)})" for row in rows])

    def _meaning(self, of_variant: bool) -> str:
        variants, baselines = _variant_and_baseline(of_variant)
        if self.scores.are_ratios:
            return f"{variants} geometric mean {self.scores.indicator.noun} over {baselines}"
        return f"{variants} mean {self.scores.indicator.noun} less {baselines}"


def _variant_and_baseline(of_variant: bool) -> tuple[str, str]:
    """Their possessives, in a sentence that names its subject first."""
    return ("the former's", "the latter's") if of_variant else ("the latter's", "the former's")


def _largest_clear_first(row: Comparison) -> tuple[int, float]:
    verdicts = ["worse", "better", "mixed", "unclear"]
    return verdicts.index(row.verdict), -abs(row.size.value) if row.problems else 0
