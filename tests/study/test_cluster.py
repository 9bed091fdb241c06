"""Against a real Dask scheduler and workers of our own, on loopback."""

from pathlib import Path

import numpy as np
import pytest

import moea_kit as mk

from clusters import cluster
from studies import OWN_PROBLEM, SMALL, TUNING, scores, study
from support import assert_same, run, write


def test_a_study_survives_a_killed_worker_and_tuning_finds_the_local_result():
    write("helper.py", "SLOPE = 1")
    write("own.py", OWN_PROBLEM)
    write("mine.py", "import moea_kit as mk\nclass Mine(mk.learners.RandomGroups): ...")
    changes = {
        "problems": ["own.py:problem"],
        "runs": 8,
        "vary": {"learner": ["mine.py:Mine", "none"]},
    }
    with cluster("--nthreads", "1", "--no-nanny", workers=2) as (_, address, processes):

        def progress(stage, done, total):
            if (stage, done) == ("runs", 4):
                processes[1].kill()

        report = mk.run_study(
            SMALL | changes, "out", scheduler=address, figures=False, progress=progress
        )
        tuning = mk.tune(TUNING | {"budget": 20}, "tuned", scheduler=address, figures=False)
    study("local", **changes)
    assert not report.failures and scores() == scores("local")
    assert tuning.recipe == mk.tune(TUNING | {"budget": 20}, "here", figures=False).recipe


@pytest.mark.system
def test_threads_noise_a_fatal_run_and_a_lost_scheduler():
    source = """
        import os, time, warnings
        import numpy as np
        import moea_kit as mk

        class Scratch:
            def __call__(self, x):
                self.x = x
                time.sleep(0.002)
                return self.x[0], 1 - self.x[0] + self.x[1]

        scratch = mk.FunctionProblem(Scratch(), 0, [1, 1])
        noisy = mk.FunctionProblem(lambda x: np.random.default_rng().random(2), 0, [0, 0])

        def saying(text):
            f = lambda x: warnings.warn(text) or time.sleep(0.002) or x
            return mk.FunctionProblem(f, 0, [1, 1])

        left, right = saying("left"), saying("right")
        crashes = mk.FunctionProblem(lambda x: os._exit(1), 0, [1, 1])
    """
    write("own.py", source)
    with cluster("--nthreads", "3") as (client, address, processes):
        executor = client.get_executor()
        assert_same(run("own.py:scratch", executor=executor), run("own.py:scratch"))
        noisy = run("own.py:noisy", executor=executor, generations=0)
        assert len(np.unique(noisy.population.f, axis=0)) == 12
        with pytest.warns(mk.RunWarning) as caught:
            problems = ["own.py:left", "own.py:scratch", "own.py:right"]
            study("warned", {"scheduler": address}, problems=problems, runs=1, vary={})
        said = sorted(str(each.message) for each in caught if each.category is mk.RunWarning)
        assert said == ["ocea on left, seed 1: left", "ocea on right, seed 1: right"]
        problems = ["own.py:crashes", "own.py:scratch"]
        report, _ = study(options={"scheduler": address}, problems=problems, runs=1, vary={})
        assert [failure.split(",")[0] for failure in report.failures] == ["ocea on crashes"]
        with pytest.raises(mk.EvaluationError, match="no point is to blame") as caught:
            run(
                "own.py:scratch",
                executor=executor,
                log="log",
                on_error="skip",
                callback=lambda run: run.generation == 2 and processes[0].kill(),
            )
    assert caught.value.result.evaluations >= 36 and '"error"' not in Path("log").read_text()
