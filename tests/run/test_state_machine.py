"""Any sequence of calls, against a plain record of what was asked and told."""

import copy
import pickle
import tempfile
import warnings
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)
from moea_kit._campaign import logged

import moea_kit as mk

from campaigns import assert_no_value_has_moved, key_of, keys_of, measured, opened, values_of

SIZE = 6


class Laboratory(RuleBasedStateMachine):
    def __init__(self, kind, recipe):
        super().__init__()
        self.kind, self.recipe = kind, recipe
        self.pending, self.known, self.costs, self.told = [], set(), [], 0

    @initialize(seed=st.integers(0, 99), has_log=st.booleans())
    def begin(self, seed, has_log):
        self.seed = seed
        self.log = Path(tempfile.mkdtemp(dir="."), "lab.jsonl") if has_log else None
        self.optimizer = self.opened()
        self.elsewhere = opened(self.kind, seed=1000 + seed)

    def opened(self):
        return opened(self.kind, self.recipe, SIZE, {"archive": 999}, seed=self.seed, log=self.log)

    @rule(count=st.integers(1, 9))
    def ask(self, count):
        designs = self.optimizer.ask(count=count)
        assert len(set(keys_of(designs)) - self.known) == len(designs) == count
        self.known |= set(keys_of(designs))
        self.pending += designs

    @precondition(lambda self: self.pending)
    @rule(data=st.data(), by_x=st.booleans(), fails=st.booleans())
    def tell(self, data, by_x, fails):
        designs = data.draw(st.permutations(self.pending))
        designs = designs[: data.draw(st.integers(1, len(designs)))]
        values = [values_of(design) for design in designs]
        if fails and self.costs:
            values[0] = {"cost": None, "gain": None}
        if by_x:
            self.optimizer.tell(values, x=designs)
        else:
            self.optimizer.tell([d | v for d, v in zip(designs, values, strict=True)])
        self.pending = [design for design in self.pending if design not in designs]
        self.costs += [each["cost"] for each in values if each["cost"] is not None]
        self.told += len(designs)

    @rule(count=st.integers(1, 3), has_values=st.booleans())
    def add(self, count, has_values):
        designs = [d for d in self.elsewhere.ask(count=count) if key_of(d) not in self.known]
        if has_values and designs:
            self.optimizer.add(rows := measured(designs))
            self.known |= set(keys_of(designs))
            self.costs += [row["cost"] for row in rows]
        elif self.kind == "repaired":
            unrepaired = [*designs, *self.pending[:1]]
            self.optimizer.add([{"a": d["b"], "b": d["a"]} for d in unrepaired] or None)
        elif designs:
            self.optimizer.add(designs)

    @precondition(lambda self: self.log)
    @rule(changes_seed=st.booleans())
    def reopen(self, changes_seed):
        self.seed += changes_seed
        self.optimizer = self.opened()

    @rule(copied=st.sampled_from([copy.deepcopy, lambda each: pickle.loads(pickle.dumps(each))]))
    def copy(self, copied):
        self.optimizer = copied(self.optimizer)

    @invariant()
    def nothing_is_lost_or_moved(self):
        assert keys_of(self.optimizer.pending) == keys_of(self.pending)
        assert self.optimizer.evaluations == self.told
        if self.costs:
            assert_no_value_has_moved(result := self.optimizer.result())
            assert result.evaluations == self.told
            assert len(result.f) >= min(len(set(self.costs)), SIZE)
            assert (result.f[:, 0].min(), result.f[:, 0].max()) == (
                min(self.costs),
                max(self.costs),
            )


@pytest.mark.parametrize(
    ("kind", "recipe"),
    [
        ("reals", "ocea"),
        ("reals", "rvea"),
        ("integers", "nsga2"),
        ("repaired", "auto"),
        ("mixed", "auto"),
        ("mixed", "frugal"),
        ("route", "auto"),
    ],
)
def test_no_value_moves_nothing_is_lost_and_no_point_comes_twice(kind, recipe, monkeypatch):
    monkeypatch.setattr(logged, "SLOW_BATCHES", 2)
    limits = settings(max_examples=5 if recipe == "frugal" else 12, stateful_step_count=25)
    with warnings.catch_warnings():
        warnings.filterwarnings(
            "ignore",
            ".*(seed changed|evaluations failed|are pending points|not asked for again)",
            mk.RunWarning,
        )
        run_state_machine_as_test(lambda: Laboratory(kind, recipe), settings=limits)
