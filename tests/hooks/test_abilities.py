import pytest

import moea_kit as mk
from moea_kit.hooks._abilities import abilities_of

from support import problem, run

METHODS = ["observe_start", "observe_failed_start", "observe_added", "observe_pending"]
METHODS += ["supply_result", "result_warning", "memory_needed"]


class Holds(mk.selection.Crowding):
    def __init__(self, **attributes):
        vars(self).update(attributes)


@pytest.mark.parametrize("hook", METHODS)
def test_a_method_comes_from_the_outermost_parts_that_have_it(hook):
    wrapper = Holds(
        a=Holds(**{hook: min}, inner=Holds(**{hook: sum})), b=Holds(c=Holds(**{hook: max}))
    )
    found = abilities_of(wrapper)
    assert {name: getattr(found, name) for name in METHODS if getattr(found, name)} == {
        hook: [min, max]
    }


@pytest.mark.parametrize("flag", ["needs_progress", "slow_steps"])
def test_any_part_can_raise_a_flag(flag):
    assert getattr(abilities_of(Holds(**{flag: False}, part=Holds(**{flag: True}))), flag)
    assert not getattr(abilities_of(Holds(part=Holds(**{flag: False}))), flag)


def test_a_wrapper_can_deny_that_it_needs_weights():
    needy = Holds(needs_rows_to_follow_weights=True)
    assert abilities_of(Holds(part=needy)).needs_rows_to_follow_weights
    denies = Holds(part=needy, needs_rows_to_follow_weights=False)
    assert not abilities_of(denies).needs_rows_to_follow_weights


def test_the_outermost_weights_are_read_when_they_are_asked_for():
    wrapper = Holds(part=Holds())
    found = abilities_of(wrapper)
    assert found.row_weights() is None
    wrapper.part.row_weights = [1]
    assert found.row_weights() == [1]
    wrapper.row_weights = [2]
    assert found.row_weights() == [2]


def test_habits_and_preferences_are_gathered():
    aims = Holds(has_preference=True, habits=("a", 3))
    wrapper = Holds(part=aims, other=Holds(habits="no"), has_preference=False, habits=["b"])
    found = abilities_of(wrapper)
    assert found.habits == {"a", "b"}
    assert [id(part) for part in found.with_preference] == [id(aims)]
    assert [id(part) for part in found.ignoring_preference] == [id(wrapper)]


@pytest.mark.parametrize("hook", [*METHODS, "observe", "diagnostics", "settings_warning"])
def test_data_under_a_hooks_name_is_refused_before_any_evaluation(hook):
    selection = type("Mine", (mk.selection.Crowding,), {hook: {}})
    with pytest.raises(mk.InputError, match=rf"selection: Mine\.{hook} is a dict.*another name"):
        run(problem(lambda x: 1 / 0), overrides={"selection": selection})


def test_a_users_component_can_warn_of_its_settings_and_of_the_result():
    class Wary(mk.selection.Crowding):
        def settings_warning(self, given):
            return f"given {list(given)}"

        def result_warning(self):
            return "too early"

    with pytest.warns(mk.RunWarning) as caught:
        run(problem(), overrides={"selection": {"use": Wary, "removal": "repeated"}})
    assert {str(each.message) for each in caught} == {"selection: given ['removal']", "too early"}


def test_parts_that_are_held_with_weights_observe_and_report():
    class Counts(mk.variation.DE):
        told = 0

        def observe(self, population, replacements, offspring, context):
            self.told += len(offspring)

        def diagnostics(self):
            return {"told": self.told}

    class Weighted:
        def __init__(self):
            self.parts = [(Counts(), 9), (Counts(), 3)]

        def vary(self, population, structure, targets, context):
            made = [
                part.vary(population, structure, targets[:k], context) for part, k in self.parts
            ]
            return made[0].join(made[1])

    result = run(problem(), overrides={"variation": Weighted}, generations=5)
    assert result.diagnostics == {"told": 45, "told (2)": 15}
