import json
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np
import pytest

import moea_kit as mk
from moea_kit._study.execute import Runner
from moea_kit._tuning.task import Task
from moea_kit._tuning.trials import Scorer, Scores

from studies import TUNING
from support import bowls, problem, run, write

JOURNAL = Path("search.jsonl")


def task_of(*problems, **changes):
    keys = {"problems": problems, "generations": 1, "set": {"population": 12}} | changes
    return Task(TUNING | keys, None, None)


@contextmanager
def scorer_of(task, made=None):
    """With the references fixed. `made` gets an item for each run that is really made."""
    made = [] if made is None else made
    with ExitStack() as cleanup:
        runner = Runner(1, None, cleanup)
        journal, keys = Scores(JOURNAL), task.cache_keys
        scorer = Scorer(journal, task.indicator, runner, 60, lambda *step: made.append(step), keys)
        scorer.fix_references(task.cells({}), seed=1)
        yield scorer


def scores_of(task, seeds, made=None):
    """Those of the starting recipe on the first problem."""
    with scorer_of(task, made) as scorer:
        return scorer.scores([task.cells({})], seeds)[0][0]


def entries():
    return Scores(JOURNAL).entries


def test_scores_are_by_candidate_problem_and_seed():
    task, candidates = task_of("zdt1", "zdt3"), [{}, {"variation.f": 0.2}]
    with scorer_of(task) as scorer:
        scores = np.array(scorer.scores([task.cells(each) for each in candidates], [4, 5, 6]))
    assert scores.shape == (2, 2, 3)
    for i, j, k in np.ndindex(2, 2, 3):
        benchmark = mk.get_problem(["zdt1", "zdt3"][j])
        f = run(benchmark, overrides=candidates[i], seed=4 + k, generations=1).f
        assert scores[i, j, k] == pytest.approx(mk.igd(f, benchmark.pareto_front()))


def test_each_distinct_run_is_charged_once_even_when_it_is_replayed():
    task = task_of("zdt1", "zdt3")
    cells = task.cells({})
    for runs_made in (2 + 4, 0):
        made = []
        with scorer_of(task, made) as scorer:
            assert (scorer.left, scorer.cost(cells + cells, [1, 2])) == (58, 4)
            scorer.scores([cells, cells], [1, 2])
            assert (scorer.left, scorer.cost(cells, [1, 2, 3])) == (54, 2)
        assert len(made) == runs_made


def test_another_indicator_or_reference_does_not_reuse_scores():
    scores_of(task_of("zdt1", indicator="hv"), [1])
    other_point = {"use": "zdt1", "reference_point": [9, 9]}
    for task in (task_of("zdt1", indicator="gd"), task_of(other_point, indicator="hv")):
        made = []
        scores_of(task, [1], made)
        assert len(made) == 1


def test_an_unknown_front_is_scaled_by_the_first_run_with_the_reference_point_at_two():
    mixed_signs = problem(lambda x: bowls(x) * [1, -100], maximize=1)
    first, second = (run(mixed_signs, seed=s, generations=1).f * [1, -1] for s in (1, 2))
    scaled = (second - first.min(axis=0)) / np.ptp(first, axis=0)
    assert scores_of(task_of(mixed_signs), [2]) == pytest.approx([mk.hypervolume(scaled, [2, 2])])


def test_a_given_reference_point_is_kept():
    task = task_of({"use": problem(), "reference_point": [5, 7]})
    f = run(problem(), generations=1).f
    assert scores_of(task, [1]) == pytest.approx([mk.hypervolume(f, [5, 7]) / np.ptp(f, 0).prod()])


def test_igdx_is_measured_on_the_variables():
    known = problem()
    known.pareto_set = lambda: np.eye(3)
    x = run(known, generations=1).x
    assert scores_of(task_of(known, indicator="igdx"), [1]) == pytest.approx([mk.igd(x, np.eye(3))])


def test_a_run_with_no_feasible_point_has_an_infinite_distance():
    write("front.csv", "0,0\n")
    task = task_of({"use": problem(constraints=lambda x: 1.0), "front": "front.csv"})
    assert scores_of(task, [1]) == scores_of(task, [1]) == [np.inf]


def test_a_users_indicator_that_raises_gives_nan_and_one_warning():
    def odd(result, problem):
        return len(problem.lower) / (result.seed % 2)

    with pytest.warns(mk.RunWarning, match="on bowls failed.*raised ZeroDivisionError") as caught:
        scores = scores_of(task_of(problem(), indicator=odd), [1, 2, 3, 4])
    np.testing.assert_array_equal(scores, [3, np.nan, 3, np.nan])
    assert len(caught) == 1


def fragile(x):
    if Path("broken").exists():
        raise ValueError("no licence")
    return bowls(x)


def test_a_failed_run_is_nan_and_stays_so_on_replay():
    task = task_of(problem(fragile, version="1"))
    scores_of(task, [1])
    Path("broken").touch()
    with pytest.warns(mk.RunWarning, match="counts as the worst"):
        scores_of(task, [2])
    Path("broken").unlink()
    assert np.isnan(scores_of(task, [1, 2])).tolist() == [False, True]


def test_a_failure_of_the_starting_recipe_is_an_error_and_is_retried():
    task = task_of(problem(fragile))
    Path("broken").touch()
    with pytest.raises(mk.InputError, match="the starting recipe fails on fragile"):
        scores_of(task, [1])
    Path("broken").unlink()
    assert scores_of(task, [1]) > 0


def test_a_journal_entry_is_on_disk_at_once():
    journal = Scores(JOURNAL)
    journal.add("a", {"score": "1"})
    header, entry = map(json.loads, JOURNAL.read_text().splitlines())
    assert "format_version" in header and entry == {"run": "a", "score": "1"}


def test_a_torn_line_loses_only_itself():
    journal = Scores(JOURNAL)
    journal.add("a", {"score": "1"})
    journal.add("b", {"score": "2"})
    JOURNAL.write_bytes(JOURNAL.read_bytes()[:-5])
    journal = Scores(JOURNAL)
    journal.add("c", {"score": "3"})
    assert list(entries()) == ["a", "c"]


def test_a_released_journal_may_hold_blank_lines_and_torn_ones():
    header = '{"format": "moea-kit search", "format_version": 1}'
    lines = [header, '{"run": "a", "score": "1"}', "", '{"run": "b", "sc', '{"run": "c"}', "", ""]
    write(JOURNAL, "\n".join(lines))
    Scores(JOURNAL).add("d", {"score": "4"})
    assert list(entries()) == ["a", "c", "d"]


def test_a_torn_header_is_written_again():
    write(JOURNAL, '{"format": "moea')
    journal = Scores(JOURNAL)
    journal.add("a", {"score": "1"})
    assert list(entries()) == ["a"]


def test_another_programs_file_is_refused():
    write(JOURNAL, '{"query": "mine"}\n')
    with pytest.raises(mk.InputError, match="not a moea-kit search"):
        entries()
