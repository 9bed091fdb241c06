"""GDE3 (Kukkonen and Lampinen, 2005), and a particle's memory of its best."""

import numpy as np
import pytest

import moea_kit as mk
from moea_kit.selection import OneToOne, ParentFirst
from moea_kit.testing import make_context, make_offspring, make_population

import plain
from contests import Fixed, contest, kept, streams


@streams(objectives=(2, 3))
@pytest.mark.parametrize("tie", ["parent", "child"])
def test_each_child_in_turn_meets_whoever_holds_its_parents_row(stream, tie):
    for step in stream.steps(OneToOne(tie), generations=range(4)):
        holder = list(range(step.size))
        for child, row in enumerate(step.offspring.parent, step.size):
            wins = plain.dominates(step.f, step.violation, child, holder[row])
            loses = plain.dominates(step.f, step.violation, holder[row], child)
            if wins or (tie == "child" and not loses):
                holder[row] = child
        assert step.rows == holder


@streams(objectives=(2, 3))
def test_gde3_prunes_what_the_parents_leave_undecided(stream):
    for step in stream.steps(ParentFirst()):
        holder, undecided = list(range(step.size)), []
        for child, parent in enumerate(step.offspring.parent, step.size):
            wins = plain.dominates(step.f, step.violation, child, parent)
            if wins and holder[parent] == parent:
                holder[parent] = child
            elif not plain.dominates(step.f, step.violation, parent, child):
                undecided.append(child)
        rows = holder + undecided
        stay = plain.by_crowding(step.f[rows], step.violation[rows], step.size, "repeated")
        assert sorted(step.rows) == sorted(rows[i] for i in stay)


def test_the_parent_is_met_first_by_hand():
    f = [[0, 9], [5, 5], [9, 0], [0, 8], [6, 6], [9.1, -1]]
    assert kept(OneToOne(), f, 3) == {3, 1, 2}
    assert kept(ParentFirst(), f, 3) == {3, 1, 5}
    f[5] = [4, 8]
    assert kept(OneToOne("child"), f, 3) == {3, 1, 5}
    assert kept(ParentFirst(), f, 3) == {3, 1, 2}


def test_the_other_selection_is_not_asked_when_all_is_decided():
    assert kept(ParentFirst(Fixed(None)), [[1, 1], [2, 2], [0, 0], [3, 3]], 2) == {2, 1}


def test_the_other_selections_data_is_passed_on():
    other = Fixed(mk.Replacements([0], [0], data={"fitness": [7, 8]}))
    step = contest(ParentFirst(other), [[1, 1], [2, 2], [3, 3], [0, 5]], 2)
    assert step.rows == [3, 1]
    assert step.chosen.data["fitness"].tolist() == [7, 8]


@pytest.mark.parametrize("selection", [OneToOne(), ParentFirst()], ids=repr)
@pytest.mark.parametrize("parent", [-1, 4])
def test_a_parent_that_is_no_member_is_refused(selection, parent):
    population = make_population(4)
    offspring = make_offspring(population, 2, parent=np.array([0, parent]))
    with pytest.raises(mk.ComponentError, match=r"rows in 0\.\.3"):
        selection.select(population, offspring, make_context())
