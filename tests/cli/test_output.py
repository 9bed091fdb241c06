import shlex
from pathlib import Path

import numpy as np
import pytest

import moea_kit as mk
from moea_kit._cli.output import FILES, OutputFolder

from support import problem, run, write

OUT = Path("out")


def test_a_new_folder_is_made_and_left_empty():
    OutputFolder(OUT, "glt1", None).prepare(overwrite=False)
    assert list(OUT.iterdir()) == []


def test_a_file_is_no_folder():
    write(OUT, "")
    with pytest.raises(mk.InputError, match="is a file, not a folder"):
        OutputFolder(OUT, "glt1", None).prepare(overwrite=True)


@pytest.mark.parametrize("log", [None, Path("log")])
@pytest.mark.parametrize("name", FILES)
def test_any_earlier_result_needs_overwrite(name, log):
    write(OUT / name, "")
    write("log", "")
    with pytest.raises(mk.InputError, match=f"already has {name}"):
        OutputFolder(OUT, "glt1", log).prepare(overwrite=False)
    OutputFolder(OUT, "glt1", log).prepare(overwrite=True)


@pytest.mark.parametrize("absolute", [False, True])
def test_results_may_be_replaced_only_by_resuming_their_own_log(absolute):
    log, other = write("log", ""), write("log2", "")
    noted = shlex.quote(str(log.resolve())) if absolute else "../log"
    write(OUT / "recipe.toml", f"# log: {noted}\n")
    OutputFolder(OUT, "glt1", log).prepare(overwrite=False)
    log.unlink()
    for refused in (log, other):
        with pytest.raises(mk.InputError, match="--overwrite"):
            OutputFolder(OUT, "glt1", refused).prepare(overwrite=False)


def test_the_recipe_notes_how_to_repeat_the_run_with_paths_from_its_folder():
    OutputFolder(OUT, "own.py:problem", Path("my log")).write(run(problem(), seed=4), None)
    first, versions, log, *_ = (OUT / "recipe.toml").read_text().splitlines()
    assert first == "# '../own.py:problem', seed 4, 72 evaluations"
    assert f"moea-kit {mk.__version__}" in versions and f"numpy {np.__version__}" in versions
    assert log == "# log: '../my log'"
    assert {path.name for path in OUT.iterdir()} == set(FILES)
