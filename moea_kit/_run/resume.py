"""Opening a log, whose values must be those of the problem that it is opened for."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

from .._core.declaration import declaration
from .._core.errors import InputError, RunWarning
from .._core.space import Space
from .._recipes.identity import Identity
from .._recipes.layers import RecipeLike
from .._recipes.recipe import read_recipe
from .._trials.adding import find_values
from .._trials.events import Evaluated, Event
from .._trials.identity import Evidence, Hashes
from .._trials.log import Log
from .._trials.log_header import matched_order, names_to_add
from .._trials.recheck import Mismatch, StoredPoint, first_mismatch, flat, stored_points
from .._trials.state import State, Status, parts_of, usable_values
from .._trials.table import TrialTable
from .._trials.trials import Trials
from .._workers.calls import Caller
from .run import Run
from .stopping import Stopping

_HASH = "2:"  # begins a logged hash; those of releases up to 0.2.0 were made in another way


@contextmanager
def opened(run: Run, problem: Any, initial: Trials, has_seed: bool) -> Iterator[None]:
    """For `minimize`: begin the run's log, or make it ready to be replayed."""
    log = run.log
    assert log is not None
    lines, hashes = log.read(), Hashes()
    identity = hashes.of(problem, log.journal.path)
    declared, digest = declaration(problem), _digest(identity)
    if log.header:
        evidence = _evidence(log, identity, declared["version"])
        is_known = evidence.stored_version is not None or digest in log.identities - {None}
        _match(run, log, problem, _ignored(log, is_known), has_seed)
        run.read(lines)
        events = run.replay.events if run.replay else []
        values = _evaluations_in(events, log)
        if values and evidence.needs_values:
            within = values.take(run.table.designs.contains(values.x))
            _check_values(log, problem, identity, evidence, within)
        _note_accepted(log, declared, digest, is_known)
        if not (log.has_calls or log.has_initial(initial)):
            initial = _not_in(events[bool(log.initial) :], initial, run.table.space)
            if initial or not values:
                log.set_initial(initial)
                _read_again(run, log)
        retries = not values or evidence.shows_change
        if retries and run.replay and isinstance(last := run.replay.events[-1][1], Evaluated):
            run.replay.retried = set(last.trials.take(~last.trials.usable()).numbers)
    else:
        log.begin({"problem": declared, "identity": digest} | run.settings(), initial)
        _read_again(run, log)
    try:
        yield
    finally:
        hashes.note_changes()


def _evaluations_in(events: list[tuple[int, Event]], log: Log) -> Trials | None:
    """The usable values of the points that were asked for."""
    try:
        state = State(event for _, event in events)
    except InputError as error:
        raise InputError(f"{log.journal.name} is damaged: {error}") from None
    return usable_values(trial for _, trial in sorted(state.by_number.items()))


def _read_again(run: Run, log: Log) -> None:
    """After its starting rows have been written, since they come before all else."""
    log.journal.rewind()
    run.read(log.read())


def open_campaign(run: Run, problem: Any, has_seed: bool, budget: int | None) -> None:
    """For an `Optimizer`, which evaluates nothing, and so can only warn of another function."""
    log, has_function = run.log, hasattr(problem, "evaluate")
    assert log is not None
    lines, version = log.read(), declaration(problem)["version"]
    is_minimized = not log.was_begun_by_optimizer or any("x" in entry for _, entry in lines)
    is_hashed = has_function and version is None and is_minimized
    digest = _digest(Hashes().of(problem, log.journal.path)) if is_hashed else None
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


def _not_in(events: list[tuple[int, Event]], initial: Trials, space: Space) -> Trials:
    """Without the rows whose values these events have. Rows of other shapes are refused."""
    table = TrialTable.of((event for _, event in events), space)
    table.outputs.check_added(initial)
    is_kept = ~initial.has_values()
    if not is_kept.all():
        is_kept[~is_kept] = find_values(initial.take(~is_kept), table).are_new
    return initial.take(is_kept)


def replay_calls(run: Run, initial: Trials) -> None:
    """All but the last evaluations, which `minimize` replays within its limits.

    An asynchronous run goes on from a warm start, and so needs only the table.
    """
    events = run.replay.events if run.replay else []
    if run.replay and run.setup.asynchronous and len(events) > bool(run.log and run.log.initial):
        run.replay.skip_the_rest()
    while run.replay is not None and run.replay.has_calls:
        run.replay.step()
    if run.log is not None and run.log.has_calls and run.has_new(initial):
        run.finish_replay()
        run.add(initial, is_initial=True)


def retry_failures(run: Run, stopping: Stopping) -> None:
    """Make the log's failed points pending again. They keep their ids, and count once."""
    events = [*run.table.events, *(run.replay.rest() if run.replay else ())]
    done = [t for t in State(events).by_number.values() if t.status is Status.DONE]
    if all(part.usable().all() for part in parts_of(done)):
        return
    if run.replay:
        run.replay.skip_the_rest()
    told = run.table.told()
    stopping.count_in_evaluations(run.search)
    if stopping.evaluations is not None:  # they have had their share of any budget
        stopping.evaluations = max(stopping.evaluations, len(told))
    designs = run.table.designs
    is_retried = ~told.usable() & designs.contains(told.x)
    for j, grid in designs.grids.items():
        is_retried &= ~np.isnan(grid.snapped(told.x[:, j]))
    run.restart(again=told.take(is_retried))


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


def _evidence(log: Log, identity: Identity, version: Any) -> Evidence:
    """A log is not checked for the files that a problem reads, since evaluations may be dear."""
    digest, logged_version = _digest(identity), log.header["problem"]["version"]
    if not log.identities:  # format 1, or the log of an `Optimizer` that knew no function
        return Evidence(version, logged_version, log.was_begun_by_optimizer or None, True)
    are_earlier = all(each is not None and not each.startswith(_HASH) for each in log.identities)
    same_hash = digest is not None and (None if are_earlier else digest in log.identities)
    return Evidence(version, logged_version, same_hash, hash_sees_all=not identity.is_partial)


def _ignored(log: Log, is_known: bool) -> tuple[str, ...]:
    """A problem of another hash may bring a `version`. An `Optimizer` may know no constraints."""
    if log.was_begun_by_optimizer:
        return ("constrained",) if is_known else ("constrained", "version")
    return ("version",) if log.identities and not is_known else ()


def _note_accepted(log: Log, declared: dict[str, Any], digest: str | None, is_known: bool) -> None:
    """So that the same problem is not checked again."""
    version, names = declared["version"], names_to_add(log.header["problem"], declared)
    if names or not (is_known or (digest, version) == (None, None)):
        log.note({"accepted": {"identity": digest, "version": version, "names": names}})


def _check_values(
    log: Log, problem: Any, identity: Identity, evidence: Evidence, values: Trials
) -> None:
    if evidence.shows_change and identity.unreadable:
        raise InputError(
            f"cannot tell whether {log.journal.name} is this problem's log, because the problem "
            f"holds {identity.unreadable[0]}, which cannot be hashed. If it is, give the problem a "
            "`version` as its cache key, such as version='1'"
        )
    caller = Caller(problem)
    recheck = partial(first_mismatch, lambda x: flat(caller.values(x[None])))
    mismatch, doubt = evidence.verdict(_points_to_check(log, values), recheck)
    if mismatch is not None:
        raise _refusal(log, mismatch)
    if doubt and not evidence.same_hash:  # said once, when a hash is new to the log
        warnings.warn(
            f"the problem's code or data is not known to be what {log.journal.name} was written "
            f"for. {doubt}, so the log is resumed; if any value has changed, use another log "
            "file. With a `version` as the problem's cache key, this check is not needed",
            RunWarning,
            stacklevel=6,
        )


def _digest(identity: Identity) -> str | None:
    return None if identity.unreadable else _HASH + identity.digest


def _points_to_check(log: Log, logged: Trials) -> list[StoredPoint]:
    """The last trial and, except in format 1, those at the two ends of the first objective."""
    if not logged:
        return []
    values = np.array([flat(logged.take([row])) for row in range(len(logged))])
    rows = [len(logged) - 1, int(values[:, 0].argmin()), int(values[:, 0].argmax())]
    return stored_points(logged.x, values, rows if log.identities else rows[:1])


def _refusal(log: Log, mismatch: Mismatch) -> InputError:
    point, now, is_noisy = mismatch
    if is_noisy:
        advice = "It is noisy, so if the log is its own, give it a `version` as its cache key"
    else:
        advice = "Use another log file"
    return InputError(
        f"{log.journal.name} is the log of a different problem: at x = {point.x.tolist()} it has "
        f"{point.values.tolist()}, and this problem gives {now.tolist()}. {advice}"
    )
