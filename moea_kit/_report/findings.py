"""What a study shows, in plain sentences that are read off its comparisons."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping

import numpy as np

from .._statistics.comparisons import ALL, Comparison, Pair
from .measured import Measured
from .wording import EVERY, listed, number, p_value, percent, where

MOST_DESCRIBED = 4  # rivals; of more, the findings give the counts and the notable ones

_CLAIMS = {  # of one rival, and of several
    "better": ("is better than", "are better"),
    "worse": ("is worse than", "are worse"),
    "mixed": ("has mixed results against", "have mixed results"),
    "unclear": ("does not differ significantly from", "do not differ significantly"),
    "untested": ("has too few runs for a test against", "have too few runs for a test"),
}


class Findings:
    """A sentence's subject is a rival: a variant or a level that is compared with the baseline.

    `labels` name the variants.
    """

    def __init__(self, measured: Measured, labels: Mapping[str, str]) -> None:
        self.measured, self._labels, self._noun = measured, labels, measured.indicator.noun
        self._rows: dict[Pair, list[Comparison]] = {}
        for row in (*measured.comparisons, *measured.levels):
            self._rows.setdefault(row.pair, []).append(row)
        self._pairs = {pair.name: pair for pair in self._rows if not pair.key}

    def row(self, variant: str, pool: str = ALL) -> Comparison:
        return self._pooled(self._pairs[variant], pool)

    def of_variants(self, variants: Collection[str]) -> Iterator[str]:
        yield from self._of_rivals(list(map(self.row, variants)), "variants")

    def of_too_few_runs(self) -> Iterator[str]:
        """The rank-sum table is then all that there is to go by, so its marks are quoted."""
        rows = [row for row in self.measured.comparisons if row.test.runs_needed]
        if not rows:
            return
        yield (
            "With the correction for so many comparisons, significance takes at least "
            f"{max(row.test.runs_needed for row in rows)} runs of each variant."
        )
        marked: dict[str, list[str]] = {}
        for row in rows:
            if not row.is_pool and row.test.mark > 0:
                marked.setdefault(self._sides(row)[0], []).append(row.problem)
        if marks := [f"{rival} ({listed(problems)})" for rival, problems in marked.items()]:
            yield f"Uncorrected, the rank-sum table gives a + to {listed(marks, most=EVERY)}."

    def of_keys(self) -> Iterator[str]:
        """Where only one key varies, its levels are the variants, whose sentences serve."""
        keys = self.measured.keys
        for key in keys if len(keys) > 1 else ():
            rows = [self._pooled(pair) for pair in self._rows if pair.key == key]
            if all(self._is_copy(row) for row in rows):
                yield f"{key} has no effect: its levels give the same {self._noun} in every run."
            else:
                others = listed([other for other in keys if other != key])
                for sentence in self._of_rivals(rows, f"levels of {key}"):
                    yield f"Averaged over {others}, {sentence}"
        for effect in self.measured.effects:
            if effect.kind == "interaction" and effect.problem is None and effect.test.direction:
                first, _, second = effect.factor.partition(" x ")
                yield f"The effect of {first} depends on {second} ({p_value(effect.test.p)})."

    def of_time(self, variants: Collection[str]) -> Iterator[str]:
        """For the indicator `seconds`: what these variants cost beside the baseline."""
        rows = [row for row in map(self.row, variants) if outcome(row) != "untested"]
        if not rows:
            return
        baseline = self._sides(rows[0])[1]
        clear = [row for row in rows if row.verdict in ("better", "worse") and _has_interval(row)]
        costs = [
            f"{self._sides(row)[0]} takes {number(row.ratio)} times as long{_uncertainty(row)}"
            for row in sorted(clear, key=lambda row: -abs(row.test.value))[:MOST_DESCRIBED]
        ]
        if costs:
            more = f" The times of {len(clear) - len(costs)} more differ less."
            text = f"Compared with {baseline}, {listed(costs)}, by geometric means."
            yield text + more if len(clear) > len(costs) else text
        if mixed := [self._sides(row)[0] for row in rows if row.verdict == "mixed"]:
            yield f"Whether {listed(mixed)} or {baseline} is faster depends on the problem."
        elif all(row.verdict == "unclear" for row in rows):
            yield f"No variant's run time differs significantly from that of {baseline}."

    def sentence(self, row: Comparison) -> str:
        """For a pooled row."""
        rival, baseline = self._sides(row)
        if not row.problems:
            return f"{rival} cannot be compared with {baseline}: they share no scored problem."
        claim = _CLAIMS[outcome(row)][0]
        text = f"{rival} {claim} {baseline} {where(row.problems)}: {self._size(row)}."
        if len(row.problems) > 1 and (record := self._record(row)):
            text += f" Problem by problem, it is significantly {record}."
        opposed = [part.problem for part in self._parts(row) if _is_only_marked(part, row)]
        if row.verdict == "mixed" and opposed:
            mark = "worse" if row.test.direction > 0 else "better"
            text += f" The uncorrected rank-sum test marks it {mark} on {listed(opposed)}."
        return text

    def _of_rivals(self, rows: list[Comparison], kind: str) -> Iterator[str]:
        rows = sorted(rows, key=_clearest_first)
        if len(rows) <= MOST_DESCRIBED:
            yield from map(self.sentence, rows)
            return
        counts = Counter(map(outcome, rows))
        parts = [
            f"{count} {_CLAIMS[name][1]}"
            if count > 1
            else f"1 {_CLAIMS[name][0].rsplit(' ', 1)[0]}"
            for name, count in counts.items()
        ]
        baseline = self._sides(rows[0])[1]
        yield f"{len(rows)} {kind} were compared with {baseline} by {self._noun}: {listed(parts)}."
        winners = [row for row in rows if self._wins_anywhere(row)]
        yield from map(self.sentence, winners[:MOST_DESCRIBED])
        if records := [
            f"{self._sides(row)[0]} ({self._record(row) or 'better overall'})"
            for row in winners[MOST_DESCRIBED:]
        ]:
            yield f"{baseline} also loses to {listed(records, most=EVERY)}."
        losers = [row for row in rows if row.verdict == "worse" and row not in winners]
        yield from map(self.sentence, losers[:1])

    def _pooled(self, pair: Pair, pool: str = ALL) -> Comparison:
        return next(row for row in self._rows[pair] if row.is_pool and row.problem == pool)

    def _parts(self, pool: Comparison) -> list[Comparison]:
        return [r for r in self._rows[pool.pair] if not r.is_pool and r.problem in pool.problems]

    def _sides(self, row: Comparison) -> tuple[str, str]:
        name, baseline, _, _, key = row.pair
        if key:
            return f"{key} = {name}", f"{key} = {baseline}"
        return self._labels[name], self._labels[baseline]

    def _is_copy(self, row: Comparison) -> bool:
        original = self.measured.table.originals.get
        sides = row.pair.variants, row.pair.baseline_variants
        return bool(row.problems) and len({tuple(map(original, side)) for side in sides}) == 1

    def _wins_anywhere(self, row: Comparison) -> bool:
        return any(each.test.direction > 0 for each in (row, *self._parts(row)))

    def _record(self, row: Comparison) -> str:
        """As "better on 1 of 5 (p1) and worse on no problem". Empty if no problem has a verdict."""
        parts = self._parts(row)
        problems = {v: [p.problem for p in parts if p.verdict == v] for v in ("better", "worse")}
        texts = []
        for verdict, names in sorted(problems.items(), key=lambda item: -len(item[1])):
            if len(names) == len(parts):
                return f"{verdict} on every problem"
            count = f"{len(names)} of {len(parts)} ({listed(names)})" if names else "no problem"
            texts.append(f"{verdict} on {count}")
        return " and ".join(texts) if any(problems.values()) else ""

    def _size(self, row: Comparison) -> str:
        mean = f"its geometric mean {self._noun} is"
        if not np.isnan(row.ratio) and _has_interval(row):
            return f"{mean} {number(row.ratio)} times as large{_uncertainty(row)}"
        if len(row.problems) == 1 and _has_interval(row):
            baseline = self._sides(row)[1]
            difference = f"its mean {self._noun} minus that of {baseline} is {row.difference:.3g}"
            return f"{difference}{_uncertainty(row)}"
        chance = percent(row.win_probability)
        text = f"by {self._noun}, it wins {chance} of all pairs of runs, with a tie as half"
        if outcome(row) != "untested":
            text += f" ({p_value(row.test.p)})"
        parts = [part for part in self._parts(row) if not np.isnan(part.ratio)]
        if not parts:
            return text
        value = np.exp(np.mean(np.log([part.ratio for part in parts])))
        scope = ""
        if others := [part.problem for part in self._parts(row) if np.isnan(part.ratio)]:
            scope = f"leaving out {listed(others)}, where there is no ratio, "
        if any(part.unscored for part in parts):
            scope += "in the runs with a finite score "
        return f"{text}; and {scope}{mean} {number(value)} times as large"


def outcome(row: Comparison) -> str:
    """The verdict, or "untested" if no scores could have been significant."""
    is_untested = np.isnan(row.test.p) or row.test.runs_needed > 0
    return "untested" if is_untested and row.verdict == "unclear" else row.verdict


def _has_interval(row: Comparison) -> bool:
    """Or would have one, with more runs."""
    return not np.isnan(row.low) or (np.isnan(row.test.p) and not row.unscored)


def _uncertainty(row: Comparison) -> str:
    if outcome(row) == "untested":
        return ""
    low, high = (f"{x:.3g}" if np.isnan(row.ratio) else number(x) for x in (row.low, row.high))
    return f" (95% interval {low} to {high}, {p_value(row.test.p)})"


def _is_only_marked(part: Comparison, pool: Comparison) -> bool:
    return part.verdict == "unclear" and part.test.mark * pool.test.direction < 0


def _clearest_first(row: Comparison) -> tuple[int, float, float]:
    """A difference that has no ratio comes before those that have one."""
    size = np.inf if np.isnan(row.ratio) else abs(row.test.value)
    return list(_CLAIMS).index(outcome(row)), -size, -abs(row.win_probability - 0.5)
