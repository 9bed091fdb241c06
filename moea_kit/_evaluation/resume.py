"""Matching a log to a problem, and going on from it when it cannot be replayed."""

import warnings
from enum import Enum, auto
from pathlib import Path
from typing import Any

import numpy as np

from .._core.errors import InputError, RunWarning
from .._core.outline import outline
from .._core.version import versions
from .._files.references import portable
from .._recipes.identity import Identity, identify
from .._recipes.recipe import Recipe
from .calls import Caller
from .log import Log
from .log_outline import match_outline, names_to_add
from .recheck import StoredPoint, first_mismatch, flat, stored_points

_HASH = "2:"  # begins a logged hash; those of releases up to 0.2.0 were made in another way

# For each log, its header's hash and the hash of its problem when its last run in this process
# ended. A problem that keeps a tally or a cache changes as it runs, and is still the same problem.
_after_last_run: dict[Path, tuple[Any, str | None]] = {}


class _Case(Enum):
    """What is known of whether a log is a problem's, before any point is evaluated."""

    SAME = auto()  # by its hash, or by its `version`
    PARTLY_HASHED = auto()  # the hash is the same, but does not cover all of the problem
    FORMAT_1 = auto()  # such a log has no hash
    EARLIER_HASH = auto()  # it cannot be compared with today's
    NEWLY_VERSIONED = auto()  # the hash differs, and the user has answered with a `version`
    CHANGED = auto()  # the hash differs, or there can be none


def begin(log: Log, recipe: Recipe, seed: int, problem: Any) -> None:
    known = {"problem": outline(problem), "identity": _digest(_identity(problem))}
    log.begin(known | _description(log, recipe, seed))


def is_from_before_0_3(log: Log) -> bool:
    """Schedules did not follow the budget then, and `auto` was the same for all variables."""
    return log.begun_by in ("0.1.0", "0.2.0")


def released_horizons(log: Log, recipe: Recipe) -> dict[str, int]:
    """The overrides that keep the schedules of such a log."""
    overrides = {}
    for role, component in recipe.components.items():
        logged = log.header.get("recipe", {}).get(role, {})
        is_unset = component.settings.get("horizon", 0) is None
        if is_unset and (logged.get("use"), logged.get("horizon")) == (component.use, 300):
            overrides[f"{role}.horizon"] = 300
    return overrides


def remember_end(log: Log, problem: Any) -> None:
    _after_last_run[log.path.resolve()] = log.header.get("identity"), _digest(_identity(problem))


def check_problem(log: Log, problem: Any) -> None:
    """Refuse a log that is not known to be this problem's, and that its values do not bear out.

    | Case            | Evaluated again | Noise   | Warns    | Failed points   |
    |-----------------|-----------------|---------|----------|-----------------|
    | SAME            | nothing         |         | no       | replayed        |
    | PARTLY_HASHED   | three points    | allowed | no       | replayed        |
    | FORMAT_1        | the last point  | allowed | of noise | replayed        |
    | EARLIER_HASH    | three points    | allowed | of noise | replayed        |
    | NEWLY_VERSIONED | three points    | allowed | no       | replayed        |
    | CHANGED         | three points    | refused | yes      | evaluated again |
    """
    declared, identity = outline(problem), _identity(problem)
    digest, version = _digest(identity), declared["version"]
    case = _case(log, identity, version)
    match_outline(log, declared, ignored=("version",) if case is _Case.NEWLY_VERSIONED else ())
    points = [] if case is _Case.SAME else _points_to_check(log)
    if not any(record.usable for record in log.records()):
        log.forget_failures()
    elif case is _Case.CHANGED:
        _check_hashable(log, identity)
        _is_noisy(log, problem, points, allowed=False)
        _warn_of_resuming(log, f"gives the logged values at {len(points)} points")
        log.forget_failures()  # the change may have mended them
    else:
        is_noisy = _is_noisy(log, problem, points[:1] if case is _Case.FORMAT_1 else points, True)
        if is_noisy and case in (_Case.FORMAT_1, _Case.EARLIER_HASH) and version is None:
            _warn_of_resuming(log, "is noisy")
    is_new = case not in (_Case.SAME, _Case.PARTLY_HASHED) and (digest, version) != (None, None)
    if (names := names_to_add(log, declared)) or is_new:
        log.note("accepted", {"identity": digest, "version": version, "names": names})


def restart(log: Log, recipe: Recipe, seed: int, evaluation: int) -> None:
    now = _description(log, recipe, seed)
    changed = [key for key in now if log.header.get(key) != now[key]]
    cause = "another machine, start or component, or a schedule over another budget"
    if changed:
        cause = f"{' and '.join(changed)} changed"
    warnings.warn(
        f"the replay of {log.path} diverged at evaluation {evaluation} ({cause}); warm-starting "
        f"from its {len(log.records())} evaluations instead, which count towards the budget",
        RunWarning,
        stacklevel=3,
    )
    log.note("restart", now)


def _case(log: Log, identity: Identity, version: Any) -> _Case:
    digest = _digest(identity)
    if log.header["problem"]["version"] is not None:
        return _Case.SAME
    as_it_was_left = _after_last_run.get(log.path.resolve()) == (log.header.get("identity"), digest)
    if digest is not None and (digest in log.identities or as_it_was_left):
        return _Case.PARTLY_HASHED if identity.is_partial else _Case.SAME
    if not log.identities:
        return _Case.FORMAT_1
    if version is not None:
        return _Case.NEWLY_VERSIONED
    are_earlier = all(each is not None and not each.startswith(_HASH) for each in log.identities)
    return _Case.EARLIER_HASH if are_earlier and digest is not None else _Case.CHANGED


def _check_hashable(log: Log, identity: Identity) -> None:
    if identity.unreadable:
        raise InputError(
            f"cannot tell whether {log.path} is this problem's log, because the problem holds "
            f"{identity.unreadable[0]}, which cannot be hashed. If it is, give the problem a "
            "`version` as its cache key, such as version='1'"
        )


def _warn_of_resuming(log: Log, evidence: str) -> None:
    warnings.warn(
        f"the problem's code or data is not known to be what {log.path} was written for. It "
        f"{evidence}, so the log is resumed; if any value has changed, use another log file. With "
        "a `version` as the problem's cache key, this check is not needed",
        RunWarning,
        stacklevel=5,
    )


def _description(log: Log, recipe: Recipe, seed: int) -> dict[str, Any]:
    table = portable(recipe.to_dict(), log.path.parent)
    return {"seed": seed, "recipe": table, "versions": versions()}


def _identity(problem: Any) -> Identity:
    return identify(problem, skip_raw_memory=True)


def _digest(identity: Identity) -> str | None:
    return None if identity.unreadable else _HASH + identity.digest


def _points_to_check(log: Log) -> list[StoredPoint]:
    """The last usable record, and those at the two ends of the first objective."""
    records = [record for record in log.records() if record.usable]
    if not records:
        return []
    values = np.array([flat(record.values) for record in records])
    rows = [len(records) - 1, int(values[:, 0].argmin()), int(values[:, 0].argmax())]
    return stored_points(log.rows(records), values, rows)


def _is_noisy(log: Log, problem: Any, points: list[StoredPoint], allowed: bool) -> bool:
    """False if the problem gives the logged values. Otherwise it raises, unless noise is why."""
    caller = Caller(problem)
    mismatch = first_mismatch(lambda x: flat(caller.values(x[None])), points)
    if mismatch is None or (mismatch.is_noisy and allowed):
        return mismatch is not None
    if mismatch.is_noisy:
        advice = "It is noisy, so if the log is its own, give it a `version` as its cache key"
    else:
        advice = "Use another log file"
    point, now, _ = mismatch
    raise InputError(
        f"{log.path} is the log of a different problem: at x = {point.x.tolist()} it has "
        f"{point.values.tolist()}, and this problem gives {now.tolist()}. {advice}"
    )
