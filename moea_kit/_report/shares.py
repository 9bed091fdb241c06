"""The findings of a study between two recipes: the gain, and each change's share of it."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .._statistics.comparisons import Comparison
from .._statistics.effects import Effect
from .findings import Findings
from .measured import pools_of
from .wording import listed, percent, quoted


def of_gain(findings: Findings, end: str, between: dict[str, Any]) -> Iterator[str]:
    """The baseline of `findings` is the first recipe, and `end` the second."""
    pools, effects = pools_of(between, findings.measured.table.problems), findings.measured.effects
    for name, problems in pools.items():
        row = findings.row(end, name)
        verdict = "" if row.verdict == "better" or not row.problems else "there is no clear gain: "
        place = name if len(problems) > 1 else name.removesuffix("s")
        yield f"On the {place}, {verdict}{findings.sentence(row)}"
    if not pools:
        yield findings.sentence(findings.row(end))
    if "held_out" in between and not pools:
        yield (
            "There are no `test_problems` with scores, so this is of fresh seeds on the problems "
            "that it was tuned on, and may not hold on others."
        )
    yield from _overall_shares(effects, findings.row(end))
    yield from _largest_shares(effects)
    yield from _caveats(between)


def change_in_words(effect: Effect) -> str:
    return f"{effect.factor} from {quoted(effect.worst)} to {quoted(effect.best)}"


def _overall_shares(effects: list[Effect], gain: Comparison) -> Iterator[str]:
    overall, covered = _by_share(effects, None), {effect.problem for effect in effects}
    if overall:
        shares = [f"{change_in_words(effect)}, {percent(effect.share)}" for effect in overall]
        yield f"Shares of the whole difference: {listed(shares)}."
        if unclear := [effect.factor for effect in overall if not effect.test.direction]:
            yield f"The overall effect of changing {listed(unclear, 'or')} is not significant."
    elif gain.verdict == "unclear" and effects:
        yield "With no significant difference, no shares are given; effects.csv has each effect."
    elif missing := [problem for problem in gain.problems if problem not in covered]:
        yield f"A mixture has no finite score on {listed(missing)}, so the whole is not shared out."
    elif gain.verdict == "mixed":
        yield "The problems disagree, so the whole difference is not shared out."


def _largest_shares(effects: list[Effect]) -> Iterator[str]:
    """On each problem with a clear gain, the change with the largest share, if that is clear."""
    problems = dict.fromkeys(effect.problem for effect in effects if effect.problem is not None)
    places: dict[str, list[str]] = {}
    for problem in problems if len(problems) > 1 else ():
        ranked = _by_share(effects, problem)
        if len(ranked) > 1 and (largest := ranked[0]).test.direction:
            places.setdefault(largest.factor, []).append(f"{problem} ({percent(largest.share)})")
    for factor, shares in places.items():
        yield f"{factor} has the largest share on {listed(shares)}."


def _by_share(effects: list[Effect], problem: str | None) -> list[Effect]:
    """The effects on one problem that have a share, with the largest first."""
    shared = (e for e in effects if e.problem == problem and not np.isnan(e.share))
    return sorted(shared, key=lambda effect: -effect.share)


def _caveats(between: dict[str, Any]) -> Iterator[str]:
    if not between["exact"]:
        yield (
            f"Effects are estimated from {len(between['paths'])} orders of the changes, and "
            "their intervals hold for those orders."
        )
    if skipped := between["skipped"]:
        name, reason = next(iter(skipped.items()))
        yield (
            f"Mixtures that cannot be assembled: {len(skipped)}; the effects come from the "
            f"orders that avoid them best. The first is {name}: {reason}."
        )
