"""Any sequence of calls, in any form and broken off anywhere, against a plain list of trials."""

import copy
import pickle
import tempfile
import warnings
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)
from interruptions import Break, broken_off

import moea_kit as mk
from moea_kit._run import run as run_module

from campaigns import key_of, keys_of, measured, minimized, opened, values_of
from support import system

SIZE = 6
KEYS = {"archive": 999, "repeats": "redraw"}  # or `minimize` may clone a point on real variables
FAILED = {"cost": None, "gain": None}
BREAKS = st.none() | st.integers(0, 60) | st.integers(0, 600)


def as_sheet(rows):
    path = Path(tempfile.mkdtemp(dir="."), "rows.csv")
    table = pd.DataFrame(rows).map(lambda cell: " ".join(cell) if isinstance(cell, list) else cell)
    table.to_csv(path, index=False, na_rep="failed")
    return path


def as_columns(rows):
    return {name: [row[name] for row in rows] for name in rows[0]}


FORMS = st.sampled_from([list, as_columns, pd.DataFrame, as_sheet])


class Laboratory(RuleBasedStateMachine):
    """`trials` is the model: a [design, state] for each point, in the order in which they came.

    `offsets` has what was added to a trial's true cost, by its id, if it is a typo or a replicate.
    """

    def __init__(self, kind, recipe):
        super().__init__()
        self.kind, self.recipe, self.trials, self.told = kind, recipe, [], 0
        self.offsets, self.added = {}, set()

    @initialize(seed=st.integers(0, 99), has_log=st.booleans())
    def begin(self, seed, has_log):
        self.seed = seed
        self.log = Path(tempfile.mkdtemp(dir="."), "lab.jsonl") if has_log else None
        self.optimizer = self.opened()
        self.elsewhere = opened(self.kind, seed=1000 + seed)

    def opened(self):
        return opened(self.kind, self.recipe, SIZE, KEYS, seed=self.seed, log=self.log)

    def designs(self, *states):
        return [design for design, state in self.trials if state in states or not states]

    def note_asked(self, designs):
        known = self.designs("pending", "done", "failed")
        assert len(set(keys_of(designs)) - set(keys_of(known))) == len(designs)
        self.trials += [[design, "pending"] for design in designs]

    def note_told(self, design, state="done"):
        (trial,) = (each for each in self.trials if each == [design, "pending"])
        trial[1], self.told = state, self.told + 1

    @rule(count=st.integers(1, 9), calls=BREAKS)
    def ask(self, count, calls):
        with broken_off(calls) as was_broken:
            designs = self.optimizer.ask(count=count)
        if was_broken:
            designs = (self.optimizer.pending or [])[len(self.designs("pending")) :]
        assert len(designs) == count or (was_broken and not designs)
        self.note_asked(designs)

    @precondition(lambda self: self.designs("pending"))
    @rule(data=st.data(), form=FORMS | st.none(), fails=st.booleans(), calls=BREAKS)
    def tell(self, data, form, fails, calls):
        designs = data.draw(st.permutations(self.designs("pending")))
        designs = designs[: data.draw(st.integers(1, len(designs)))]
        values = [values_of(design) for design in designs]
        if fails and self.designs("done"):
            values[0] = FAILED
        if form is None:
            rows, x = [list(each.values()) if each != FAILED else None for each in values], designs
        else:
            rows, x = form([d | v for d, v in zip(designs, values, strict=True)]), None
        with broken_off(calls) as was_broken:
            self.optimizer.tell(rows, x=x)
        if not was_broken or self.optimizer.evaluations > self.told:
            for design, each in zip(designs, values, strict=True):
                self.note_told(design, "failed" if each == FAILED else "done")

    @rule(count=st.integers(1, 3), form=FORMS | st.none(), calls=BREAKS)
    def add_rows_with_values(self, count, form, calls):
        known, designs = set(keys_of(self.designs())), self.elsewhere.ask(count=count)
        if not (designs := [design for design in designs if key_of(design) not in known]):
            return
        if form is None:
            log = Path(tempfile.mkdtemp(dir="."), "other.jsonl")
            opened(self.kind, initial=measured(designs), log=log)
        rows = log if form is None else form(measured(designs))
        with broken_off(calls) as was_broken:
            self.optimizer.add(rows)
        if not was_broken or len(self.optimizer.trials()) > len(self.trials):
            self.added |= set(range(len(self.trials), len(self.trials) + len(designs)))
            self.trials += [[design, "done"] for design in designs]

    def ids(self, *states):
        return [k for k, (_, state) in enumerate(self.trials) if state in states]

    def row(self, design, offset, **others):
        cost = values_of(design)["cost"] + offset
        return design | {"cost": cost, "gain": 2 * cost} | others

    def has_happened(self, call, *arguments, calls):
        before = self.optimizer.trials()
        with broken_off(calls) as was_broken:
            call(*arguments)
        return not was_broken or self.optimizer.trials() != before

    @precondition(lambda self: self.ids("pending"))
    @rule(data=st.data(), form=FORMS, readings=st.integers(1, 3), calls=BREAKS)
    def tell_by_id_at_other_settings(self, data, form, readings, calls):
        k, (design,) = data.draw(st.sampled_from(self.ids("pending"))), self.elsewhere.ask(count=1)
        if key_of(design) in keys_of(self.designs()):
            return
        rows = form([self.row(design, offset / 8, trial_id=k) for offset in range(readings)])
        if self.has_happened(self.optimizer.tell, rows, calls=calls):
            self.trials[k], self.told = [design, "done"], self.told + 1
            for offset in range(1, readings):
                self.added.add(len(self.trials))
                self.offsets[len(self.trials)] = offset / 8
                self.trials.append([design, "done"])
            self.optimizer.tell(rows)

    @precondition(lambda self: self.ids("done", "failed"))
    @rule(data=st.data(), form=FORMS, offset=st.sampled_from([-9.5, 0, 7.25]), calls=BREAKS)
    def correct(self, data, form, offset, calls):
        k = data.draw(st.sampled_from(self.ids("done", "failed")))
        if keys_of(self.designs("done", "failed")).count(key_of(self.trials[k][0])) > 1:
            offset += k / 1024  # or the row would be another reading's, and say nothing new
        rows = form([self.row(self.trials[k][0], offset, trial_id=k)])
        if self.has_happened(self.optimizer.correct, rows, calls=calls):
            self.trials[k][1], self.offsets[k] = "done", offset

    @precondition(lambda self: self.trials)
    @rule(data=st.data(), calls=BREAKS)
    def cancel(self, data, calls):
        ids = data.draw(st.sets(st.integers(0, len(self.trials) - 1), min_size=1, max_size=3))
        if len(set(self.ids("done")) - ids) < min(len(self.ids("failed")), 1):
            return
        if self.has_happened(self.optimizer.cancel, ids, calls=calls):
            self.told -= len(set(self.ids("done", "failed")) & ids - self.added)
            for k in ids:
                self.trials[k][1] = "cancelled"

    @rule(count=st.integers(1, 3), form=FORMS, calls=BREAKS)
    def add_points(self, count, form, calls):
        designs = self.elsewhere.ask(count=count) + self.designs("pending")[:1]
        if self.kind == "repaired":
            designs = [{"a": design["b"], "b": design["a"]} for design in designs]
        rows = form(designs)
        with broken_off(calls):
            self.optimizer.add(rows)

    @precondition(lambda self: self.log)
    @rule(changes_seed=st.booleans())
    def reopen(self, changes_seed):
        self.seed += changes_seed
        self.optimizer = self.opened()

    @precondition(lambda self: self.log)
    @rule(more=st.integers(SIZE, 14), interrupted_at=st.integers(0, 20))
    def minimize(self, more, interrupted_at):
        evaluated = []

        def function(design):
            if len(evaluated) == interrupted_at:
                raise Break
            evaluated.append(design)
            return values_of(design)

        budget = self.told + len(self.designs("pending")) + more
        options = {"seed": self.seed, "log": self.log, "evaluations": budget}
        with broken_off(None):
            minimized(function, self.kind, self.recipe, SIZE, KEYS, **options)
        assert len(evaluated) == min(budget - self.told, interrupted_at)
        for design in evaluated:
            if design not in self.designs("pending"):
                self.note_asked([design])
            self.note_told(design)

    @rule(copied=st.sampled_from([copy.deepcopy, lambda each: pickle.loads(pickle.dumps(each))]))
    def copy(self, copied):
        self.optimizer = copied(self.optimizer)

    @invariant()
    def the_table_is_the_model(self):
        assert keys_of(self.optimizer.pending) == keys_of(self.designs("pending"))
        assert self.optimizer.evaluations == self.told
        trials = self.optimizer.trials()
        assert len(trials) == len(self.trials)
        for k, (trial, (design, state)) in enumerate(zip(trials, self.trials, strict=True)):
            assert {name: trial[name] for name in design} == design
            assert (trial["trial_id"], trial["trial_state"]) == (k, state)
            cost = pytest.approx(self.cost_of(k), abs=1e-12) if state == "done" else None
            assert trial["cost"] == cost

    def cost_of(self, k):
        return values_of(self.trials[k][0])["cost"] + self.offsets.get(k, 0)

    @invariant()
    def the_search_has_every_value(self):
        readings = {}
        for k in self.ids("done"):
            readings.setdefault(key_of(self.trials[k][0]), []).append(self.cost_of(k))
        if means := {key: sum(costs) / len(costs) for key, costs in readings.items()}:
            result, costs = self.optimizer.result(), list(means.values())
            for record in result.records():
                assert record["cost"] == pytest.approx(means[key_of(record)], abs=1e-11)
                assert record["gain"] == pytest.approx(2 * record["cost"], abs=1e-11)
            assert result.evaluations == self.told
            assert len(result.f) >= min(len({round(cost, 9) for cost in costs}), SIZE)
            ends = result.f[:, 0].min(), result.f[:, 0].max()
            assert ends == pytest.approx((min(costs), max(costs)), abs=1e-11)


CASES = [
    ("reals", "ocea"),
    ("reals", "rvea"),
    ("integers", "nsga2"),
    ("repaired", "auto"),
    ("mixed", "auto"),
    ("mixed", "frugal"),
    ("route", "auto"),
]
EXPECTED = "seed changed|evaluations failed|are pending points|not asked for again|interrupted;"


@pytest.mark.parametrize(
    ("kind", "recipe", "examples"),
    [*((*case, 4) for case in CASES[::2]), *(system(*case, 12) for case in CASES)],
)
def test_no_value_moves_nothing_is_lost_and_no_point_comes_twice(
    kind, recipe, examples, monkeypatch
):
    monkeypatch.setattr(run_module, "SLOW_BATCHES", 2)
    limits = settings(max_examples=examples, stateful_step_count=25, phases=[Phase.generate])
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", f".*({EXPECTED})", mk.RunWarning)
        if recipe == "rvea":  # its schedule follows the budget, which each `minimize` changes
            warnings.filterwarnings("ignore", ".*over another budget", mk.RunWarning)
        run_state_machine_as_test(lambda: Laboratory(kind, recipe), settings=limits)
