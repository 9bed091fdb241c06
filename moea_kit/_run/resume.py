"""Opening a log, whose values must be those of the problem that it is opened for."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from enum import Enum, auto
from typing import Any

import numpy as np

from .._core.declaration import declaration
from .._core.errors import InputError, RunWarning
from .._recipes.identity import Identity
from .._recipes.layers import RecipeLike
from .._recipes.recipe import read_recipe
from .._trials.events import Added, Evaluated
from .._trials.identity import identity_of, note_change
from .._trials.log import Log, values_in
from .._trials.log_header import matched_order, names_to_add
from .._trials.outputs import Outputs
from .._trials.recheck import StoredPoint, first_mismatch, flat, stored_points
from .._trials.trials import Trials
from .._workers.calls import Caller
from .run import Run

_HASH = "2:"  # begins a logged hash; those of releases up to 0.2.0 were made in another way


class _Case(Enum):
    """What is known of whether a log is a problem's, before any point is evaluated."""

    SAME = auto()  # by its hash, or by its `version`
    PARTLY_HASHED = auto()  # the hash is the same, but does not cover all of the problem
    UNHASHED = auto()  # an `Optimizer` began the log, and knew no function
    FORMAT_1 = auto()  # such a log has no hash
    EARLIER_HASH = auto()  # it cannot be compared with today's
    NEWLY_VERSIONED = auto()  # the hash differs, and the user has answered with a `version`
    CHANGED = auto()  # the hash differs, or there can be none


@contextmanager
def opened(run: Run, problem: Any, initial: Trials, has_seed: bool) -> Iterator[None]:
    """For `minimize`: begin the run's log, or make it ready to be replayed."""
    log = run.log
    assert log is not None
    lines, identity = log.read(), identity_of(problem, log.journal.path)
    if log.header:
        case = _case(log, identity, declaration(problem)["version"])
        _match(run, log, problem, _ignored(log, case), has_seed)
        events = log.events(lines)
        values = values_in([each for each in events if not isinstance(each[1], Added)])
        may_be_mended = _check_problem(log, problem, identity, case, values)
        if not _begun_by_optimizer(log) and (initial or not values):
            _check_initial_fits_log(initial, values, run)
            log.set_initial(initial)
    else:
        header = {"problem": declaration(problem), "identity": _digest(identity)} | run.settings()
        log.begin(header, initial)
        may_be_mended = False
    log.journal.rewind()
    run.read(log.read())
    if run.replay and may_be_mended and isinstance(last := run.replay.events[-1][1], Evaluated):
        run.replay.retried = set(last.trials.take(~last.trials.usable()).numbers)
    try:
        yield
    finally:
        note_change(problem, log.journal.path, identity.digest)


def open_campaign(run: Run, problem: Any, has_seed: bool, budget: int | None) -> None:
    """For an `Optimizer`, which evaluates nothing, and so can only warn of another function."""
    log, has_function = run.log, hasattr(problem, "evaluate")
    assert log is not None
    lines, version = log.read(), declaration(problem)["version"]
    is_hashed = has_function and version is None and not _begun_by_optimizer(log)
    digest = _digest(identity_of(problem, log.journal.path)) if is_hashed else None
    if not log.header:
        header = {"problem": declaration(problem), **run.settings(), "budget": budget}
        with log.journal.locked():
            lines = log.read()
            if not log.header:
                log.begin(header | ({"identity": digest} if digest else {}))
    elif digest and digest not in log.identities:
        warnings.warn(
            f"the problem's code or data is not known to be what {log.journal.name} was written "
            "for; if any value has changed, use another log file",
            RunWarning,
            stacklevel=3,
        )
    is_bare = not has_function and version is None
    ignored = ("constrained", "version") if is_bare else ("constrained",)
    _match(run, log, problem, ignored, has_seed)
    run.read(lines)
    run.finish_replay()


def _match(run: Run, log: Log, problem: Any, ignored: tuple[str, ...], has_seed: bool) -> None:
    log.order = matched_order(
        log.journal.name, log.header["problem"], declaration(problem), ignored
    )
    if not has_seed:
        run.setup = run.setup._replace(seed=log.settings["seed"])


def _begun_by_optimizer(log: Log) -> bool:
    """Only an `Optimizer` writes a budget in the header."""
    return "budget" in log.header


def _check_initial_fits_log(initial: Trials, logged: Trials | None, run: Run) -> None:
    outputs = Outputs(run.table.space)
    if logged is not None:
        outputs.checked(logged)
    outputs.check_added(initial)


def replay_calls(run: Run, initial: Trials) -> None:
    """All but the last evaluations, which `minimize` replays within its limits."""
    while run.replay is not None and run.replay.has_calls:
        run.replay.step()
    if run.log is not None and _begun_by_optimizer(run.log) and run.has_new(initial):
        run.finish_replay()
        run.add(initial, is_initial=True)


def keep_released_recipe(run: Run, recipe: RecipeLike, overrides: Mapping[str, Any] | None) -> None:
    """Up to 0.2.0, schedules ignored the budget, and `auto` ignored the kinds of variable."""
    assert run.log is not None
    if run.log.header.get("versions", {}).get("moea-kit") not in ("0.1.0", "0.2.0"):
        return
    keys = dict(overrides or {})
    for role, component in read_recipe(recipe, overrides).components.items():
        logged = run.log.settings.get("recipe", {}).get(role, {})
        is_unset = component.settings.get("horizon", 0) is None
        if is_unset and (logged.get("use"), logged.get("horizon")) == (component.use, 300):
            keys[f"{role}.horizon"] = 300
    run.setup = run.setup._replace(recipe=read_recipe(recipe, keys))


def _check_problem(
    log: Log, problem: Any, identity: Identity, case: _Case, values: Trials | None
) -> bool:
    """Refuse a log that is not known to be this problem's, and that its values do not bear out.

    Otherwise, return whether its failed points are to be evaluated again.

    | Case            | Evaluated again | Noise   | Warns    | Failed points   |
    |-----------------|-----------------|---------|----------|-----------------|
    | SAME, UNHASHED  | nothing         |         | no       | replayed        |
    | PARTLY_HASHED   | three points    | allowed | no       | replayed        |
    | FORMAT_1        | the last point  | allowed | of noise | replayed        |
    | EARLIER_HASH    | three points    | allowed | of noise | replayed        |
    | NEWLY_VERSIONED | three points    | allowed | no       | replayed        |
    | CHANGED         | three points    | refused | yes      | evaluated again |
    """
    declared = declaration(problem)
    digest, version = _digest(identity), declared["version"]
    points = [] if case in (_Case.SAME, _Case.UNHASHED) or not values else _points_to_check(values)
    if values and case is _Case.CHANGED:
        _check_hashable(log, identity)
        _is_noisy(log, problem, points, allowed=False)
        _warn_of_resuming(log, f"gives the logged values at {len(points)} points")
    else:
        is_noisy = _is_noisy(log, problem, points[:1] if case is _Case.FORMAT_1 else points, True)
        if is_noisy and case in (_Case.FORMAT_1, _Case.EARLIER_HASH) and version is None:
            _warn_of_resuming(log, "is noisy")
    is_new = case not in (_Case.SAME, _Case.PARTLY_HASHED) and (digest, version) != (None, None)
    if (names := names_to_add(log.header["problem"], declared)) or is_new:
        log.note({"accepted": {"identity": digest, "version": version, "names": names}})
    return not values or case is _Case.CHANGED


def _case(log: Log, identity: Identity, version: Any) -> _Case:
    digest = _digest(identity)
    if log.header["problem"]["version"] is not None:
        return _Case.SAME
    if digest is not None and digest in log.identities:
        return _Case.PARTLY_HASHED if identity.is_partial else _Case.SAME
    if not log.identities:
        return _Case.UNHASHED if _begun_by_optimizer(log) else _Case.FORMAT_1
    if version is not None:
        return _Case.NEWLY_VERSIONED
    are_earlier = all(each is not None and not each.startswith(_HASH) for each in log.identities)
    return _Case.EARLIER_HASH if are_earlier and digest is not None else _Case.CHANGED


def _ignored(log: Log, case: _Case) -> tuple[str, ...]:
    """What may be declared differently. An `Optimizer` need not know of any constraints."""
    version = ("version",) if case in (_Case.NEWLY_VERSIONED, _Case.UNHASHED) else ()
    return (*version, "constrained") if _begun_by_optimizer(log) else version


def _check_hashable(log: Log, identity: Identity) -> None:
    if identity.unreadable:
        raise InputError(
            f"cannot tell whether {log.journal.name} is this problem's log, because the problem "
            f"holds {identity.unreadable[0]}, which cannot be hashed. If it is, give the problem a "
            "`version` as its cache key, such as version='1'"
        )


def _warn_of_resuming(log: Log, evidence: str) -> None:
    warnings.warn(
        f"the problem's code or data is not known to be what {log.journal.name} was written for. "
        f"It {evidence}, so the log is resumed; if any value has changed, use another log file. "
        "With a `version` as the problem's cache key, this check is not needed",
        RunWarning,
        stacklevel=7,
    )


def _digest(identity: Identity) -> str | None:
    return None if identity.unreadable else _HASH + identity.digest


def _points_to_check(logged: Trials) -> list[StoredPoint]:
    """The last trial, and those at the two ends of the first objective."""
    values = np.array([flat(logged.take([row])) for row in range(len(logged))])
    rows = [len(logged) - 1, int(values[:, 0].argmin()), int(values[:, 0].argmax())]
    return stored_points(logged.x, values, rows)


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
        f"{log.journal.name} is the log of a different problem: at x = {point.x.tolist()} it has "
        f"{point.values.tolist()}, and this problem gives {now.tolist()}. {advice}"
    )
