"""The findings of a study between two recipes: the gain, and each difference's share of it."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .._study.comparisons import Comparison, Pools
from .._study.effects import Effect
from .._study.estimator import ALPHA
from .findings import Findings
from .wording import listed, percent

TEST, TRAINING = "test problems", "training problems"


def pools_of(between: dict[str, Any], problems: list[str]) -> Pools:
    """A tuning's test and training problems, if it has both."""
    test = [problem for problem in problems if problem in between.get("held_out", ())]
    training = [problem for problem in problems if problem not in test]
    return {TEST: test, TRAINING: training} if test and training else {}


def without_unclear_shares(effects: list[Effect], gains: list[Comparison]) -> list[Effect]:
    """A share of a gain that may be 0 means nothing. `gains` are of the end over the start."""
    clear = {
        None if row.is_pool else row.problem
        for row in gains
        if row.verdict in ("better", "worse")
        and row.problem not in (TEST, TRAINING)
        and not _without_effects(effects, row)
    }
    return [e if e.problem in clear else e._replace(share=np.nan) for e in effects]


def _without_effects(effects: list[Effect], gain: Comparison) -> list[str]:
    """The problems of a gain on which some mixture has no score."""
    covered = {effect.problem for effect in effects}
    return [problem for problem in gain.problems if problem not in covered]


def of_gain(
    findings: Findings, end: str, effects: list[Effect], between: dict[str, Any]
) -> Iterator[str]:
    """The baseline of `findings` is the start. `effects` have shares only where a gain is clear."""
    is_tuning = "held_out" in between
    pools = pools_of(between, findings.scores.problems)
    for name, problems in pools.items():
        row = findings.row(end, name)
        verdict = "" if row.verdict == "better" or not row.problems else "there is no clear gain: "
        place = name if len(problems) > 1 else name.removesuffix("s")
        yield f"On the {place}, {verdict}{findings.sentence(row, end, of_variant=True)}"
    if not pools:
        yield findings.sentence(findings.row(end), end, of_variant=True)
    if is_tuning and not pools:
        yield (
            "There are no `test_problems` with scores, so this is of fresh seeds on the problems "
            "that it was tuned on, and may not hold on others."
        )
    yield from _overall_shares(effects, findings.row(end))
    yield from _largest_shares(effects)
    yield from _caveats(between)


def _overall_shares(effects: list[Effect], gain: Comparison) -> Iterator[str]:
    overall = _by_share(effects, None)
    if gain.verdict == "mixed":
        yield "Gains on some problems offset losses on others, so the whole is not shared out."
    elif gain.verdict == "unclear" and effects:
        yield "With no significant difference, no shares are given; effects.csv has each effect."
    elif missing := _without_effects(effects, gain):
        yield f"A mixture has no usable score on {listed(missing)}, so the whole is not shared out."
    elif significant := _significant(overall):
        shares = [f"{e.factor} ({e.worst} to {e.best}) {percent(e.share)}" for e in significant]
        yield f"Shares of the whole difference: {listed(shares)}."
        if others := [effect.factor for effect in overall if effect not in significant]:
            yield f"The runs show no overall effect of {listed(others, 'or')}."


def _largest_shares(effects: list[Effect]) -> Iterator[str]:
    """On each problem with a clear gain, the change with the largest share, if that is clear."""
    problems = dict.fromkeys(effect.problem for effect in effects if effect.problem is not None)
    places: dict[str, list[str]] = {}
    for problem in problems if len(problems) > 1 else ():
        ranked = _by_share(effects, problem)
        if len(ranked) > 1 and ranked[0] in _significant(ranked):
            places.setdefault(ranked[0].factor, []).append(
                f"{problem} ({percent(ranked[0].share)})"
            )
    for factor, shares in places.items():
        yield f"{factor} has the largest share on {listed(shares)}."


def _by_share(effects: list[Effect], problem: str | None) -> list[Effect]:
    """The effects on one problem that have a share, with the largest first."""
    shared = (e for e in effects if e.problem == problem and not np.isnan(e.share))
    return sorted(shared, key=lambda effect: -effect.share)


def _significant(effects: list[Effect]) -> list[Effect]:
    """With Bonferroni's correction over them."""
    return [effect for effect in effects if effect.size.p * len(effects) < ALPHA]


def _caveats(between: dict[str, Any]) -> Iterator[str]:
    if not between["exact"]:
        yield f"Effects are estimated from {len(between['paths'])} orders of the changes."
    if skipped := between["skipped"]:
        name, reason = next(iter(skipped.items()))
        yield (
            f"Mixtures that cannot be assembled: {len(skipped)}; the effects come from the "
            f"orders that avoid them best. The first is {name}: {reason}."
        )
