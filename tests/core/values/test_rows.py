"""A value remembers that it has been checked, which must not hide what a user does to it later."""

import copy
import pickle
from dataclasses import dataclass

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import moea_kit as mk
from moea_kit._core.arguments import check_members, check_values
from moea_kit._core.values import check_pairs, replacements, rows
from moea_kit.testing import make_context, make_offspring, make_population, make_structure

from support import assert_same, problem, run


def assigned(value, name):
    setattr(value, name, getattr(value, name).copy())
    return value


def unlocked(value, name):
    getattr(value, name).setflags(write=True)
    return value


def deep_copied(value, name):
    return copy.deepcopy(value)


def unpickled(value, name):
    return pickle.loads(pickle.dumps(value, protocol=4))


WRITABLE = pytest.mark.parametrize("writable", [assigned, unlocked, deep_copied, unpickled])


@pytest.mark.parametrize("writable", [assigned, deep_copied, unpickled])
@pytest.mark.parametrize("name", ["f", "violation"])
@pytest.mark.parametrize("lock", [False, True])
def test_nan_written_after_a_check_is_found(writable, name, lock):
    members = make_population()
    check_values(members)
    members = writable(members, name)
    check_values(members)
    getattr(members, name)[-1] = np.nan
    getattr(members, name).setflags(write=not lock)
    for spoiled in (members, members.take([11]), make_population().join(members)):
        with pytest.raises(mk.ComponentError, match="not finite"):
            check_values(spoiled)


@WRITABLE
@pytest.mark.parametrize("name", ["slot", "child"])
@pytest.mark.parametrize("lock", [False, True])
def test_a_row_number_written_after_a_check_is_found(writable, name, lock):
    members, pairs = make_population(), mk.Replacements([0], [1])
    children = make_offspring(members)
    members.replace(pairs, children)
    pairs = writable(pairs, name)
    members.replace(pairs, children)
    getattr(pairs, name)[0] = 12
    getattr(pairs, name).setflags(write=not lock)
    with pytest.raises(mk.ComponentError, match="replacements need slots"):
        members.replace(pairs, children)


def test_a_read_only_view_of_a_users_slots_is_not_trusted():
    pairs, slots = mk.Replacements([0], [0]), np.array([1])
    pairs.slot = np.broadcast_to(slots, 1)
    check_pairs(pairs, 2, 1)
    slots[0] = 2
    with pytest.raises(mk.ComponentError):
        check_pairs(pairs, 2, 1)


@WRITABLE
def test_a_home_written_after_a_check_is_found(writable):
    structure = writable(make_structure(4, 2), "home")
    structure.home[0] = 2
    with pytest.raises(mk.ComponentError, match="home must"):
        _ = structure.packed


def test_values_that_are_left_alone_are_scanned_once(monkeypatch):
    members, pairs = make_population(), mk.Replacements([0], [1])
    children = make_offspring(members)
    members.replace(pairs, children)
    monkeypatch.delattr(rows, "all_finite")
    monkeypatch.delattr(replacements, "within")
    derived = [members.replace(pairs, children), members.join(children), members.take([0])]
    assert all(map(rows.is_valid, [*derived, children.changed(pool=None)]))


@pytest.mark.parametrize("name", ["x", "f", "violation"])
@pytest.mark.parametrize("count", [3, 5])
def test_an_assigned_array_of_another_length_is_refused(name, count):
    members, spoiled = make_population(4), make_population(4)
    children, pairs = make_offspring(members), mk.Replacements([0], [0])
    check_values(spoiled)
    setattr(spoiled, name, getattr(make_population(count), name))
    with pytest.raises(mk.ComponentError):
        spoiled.replace(pairs, children)
    setattr(children, name, getattr(spoiled, name))
    with pytest.raises(mk.ComponentError):
        members.replace(pairs, children)
    if name != "violation":
        with pytest.raises(mk.ComponentError):
            check_members(spoiled, make_structure(4), make_context())


def test_changed_copies_an_assigned_array_and_leaves_it_writable():
    children, buffer = mk.Offspring([[0.0]], [0]), np.ones((1, 1))
    children.x, children.parent = buffer, [3]
    new = children.changed(data={"a": [1]})
    buffer[:] = 2
    assert (new.x.tolist(), new.parent.tolist(), len(new.f)) == ([[1]], [3], 0)


def test_changed_completes_assigned_values():
    children = mk.Offspring([[0.0]], [0])
    children.f = make_population(1).f
    assert children.changed(data={}).violation.tolist() == [0]
    children.violation = [2]
    assert children.changed(data={}).violation.tolist() == [2]
    assert children.changed(g=[[3]]).violation.tolist() == [3]


@pytest.mark.parametrize("duplicate", [deep_copied, unpickled])
def test_a_copy_of_children_can_be_changed_and_evaluated(duplicate):
    children = duplicate(mk.Offspring([[0.0]], [0]), None)
    assert len(children.changed(parent=[1]).f) == 0
    done = duplicate(children.changed(f=[[1, 2]], g=[[4]]), None).changed(parent=[1])
    assert (done.f.tolist(), done.g.tolist(), done.violation.tolist()) == ([[1, 2]], [[4]], [4])


def test_a_subclass_need_only_set_the_public_attributes():
    @dataclass
    class Members(mk.Population):
        x: np.ndarray
        f: np.ndarray
        g: np.ndarray
        violation: np.ndarray
        data: dict

    class Children(mk.Offspring):
        def __init__(self, other):
            for name in (*mk.Population.__slots__, "parent", "pool", "index", "structure"):
                setattr(self, name, getattr(other, name))

    usual, pairs = make_population(), mk.Replacements([2], [1])
    children = make_offspring(usual)
    members = Members(usual.x, usual.f, usual.g, usual.violation, {})
    assert_array_equal(members.replace(pairs, Children(children)).f[2], children.f[1])
    assert_array_equal(Children(children).take([1]).x[0], children.x[1])


def test_lists_may_be_assigned():
    members, pairs, structure = make_population(2), mk.Replacements([], []), make_structure(2, 1)
    children = make_offspring(members)
    pairs.slot, pairs.child, children.violation, structure.home = [1], [0], [5, 6], [0, 0]
    assert copy.copy(pairs).survivors(2).tolist() == [0, 2]
    assert members.replace(pairs, children).violation.tolist() == [0, 5]
    check_members(members, structure, make_context())


def test_a_run_is_the_same_if_components_assign_lists():
    def as_lists(value, *names):
        for name in names:
            setattr(value, name, getattr(value, name).tolist())
        return value

    def overrides(spoil):
        class Learner:
            def start(self, population, *others):
                return spoil(make_structure(len(population)), "home")

            update = start

        class Variation:
            def vary(self, population, structure, targets, context):
                x = context.rng.random(population.x[targets].shape)
                return spoil(mk.Offspring(x, targets), "parent", "pool")

        class Selection:
            def select(self, population, offspring, context):
                return spoil(mk.Replacements(offspring.parent[:1], [0]), "slot", "child")

        return {"learner": Learner, "variation": Variation, "selection": Selection}

    untouched = run(problem(), overrides=overrides(lambda value, *names: value))
    assert_same(run(problem(), overrides=overrides(as_lists)), untouched)
