"""The checks find realistic bugs, and blame none of their sound twins."""

import warnings

import pytest

import moea_kit as mk
from moea_kit import testing

import known_pairs
import unseen_pairs

TWINS = list(dict.fromkeys((p[0], p[2]) for p in known_pairs.PAIRS + unseen_pairs.PAIRS))
MISSED = (unseen_pairs.KMeansScalarMean, unseen_pairs.BounceWholeRow)


def verdict(role, component, **options):
    """What its check says against it."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", mk.RunWarning)
        try:
            getattr(testing, f"check_{role}")(component, **options)
        except AssertionError as failure:
            return str(failure)
    return " ".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize(("role", "bug", "_", "words"), known_pairs.PAIRS)
def test_a_known_bug_is_named(role, bug, _, words):
    known_pairs.QueueOnTheClass.recent.clear()
    assert words in verdict(role, bug)


@pytest.mark.parametrize(("role", "bug", "_"), unseen_pairs.PAIRS)
def test_a_bug_that_was_written_without_sight_of_the_checks_is_found(role, bug, _):
    assert bool(verdict(role, bug)) == (bug not in MISSED)


@pytest.mark.parametrize(("role", "twin"), TWINS)
def test_no_twin_is_blamed(role, twin):
    assert verdict(role, twin) == ""


@pytest.mark.parametrize(
    ("role", "bug", "words"), [(r, b, w) for r, b, _, w in known_pairs.PAIRS[9:]]
)
def test_a_step_is_checked_inside_a_variation_that_would_hide_it(role, bug, words):
    assert words in verdict(
        "variation", {"use": "adaptive", "variations": [{"use": "sbx", role: bug}]}
    )


def test_a_warning_says_how_to_turn_it_off():
    bug = known_pairs.KeepsTheCrowded
    assert "allow=['drops-ends']" in verdict("selection", bug)
    assert verdict("selection", bug, allow=["drops-ends"]) == ""
    declared = type("Declared", (bug,), {"habits": ["drops-ends"]})
    assert verdict("selection", {"use": "epsilon-constraint", "selection": declared}) == ""
    with pytest.raises(mk.InputError, match="drops-ends"):
        testing.check_selection(bug, allow="drop-ends")


def test_state_that_leaks_between_whole_runs_fails():
    known_pairs.QueueOnTheClass.recent.clear()
    with pytest.raises(AssertionError, match="the same seed gave two results"):
        testing.check_recipe("nsga2", {"variation": known_pairs.QueueOnTheClass})
    assert testing.check_recipe("nsga2", {"variation": known_pairs.Remembers}) is None


def test_a_sampling_that_never_moves_one_variable_is_warned_of():
    class Centres(known_pairs.Strata):
        def sample(self, count, context):
            x = super().sample(count, context)
            x[:, -1] = (context.lower[-1] + context.upper[-1]) / 2
            return x

    assert "each variable needs its own draws" in verdict("sampling", Centres)
