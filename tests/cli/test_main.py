import subprocess
import sys
from pathlib import Path

import pytest

import moea_kit as mk
from moea_kit._cli import main

from commands import command
from support import system, write

SHORT = "--generations 1 --set population=8"
OWN = "import warnings\nimport moea_kit as mk\n{}\nproblem = mk.FunctionProblem(f, 0, [1, 1])"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run oca glt1", "did you mean 'ocea'"),
        ("run ocea glt1 --set learner", "KEY=VALUE"),
        ("run ocea own.py", "own.py:name"),
        ("run ocea wfg2 --problem-set l=3", "must be even"),
        ("study quik --out out", "did you mean 'quick'"),
        ("report .", "holds no study"),
        ("list learner", "did you mean 'learners'"),
    ],
)
def test_bad_input_exits_with_2_and_no_traceback(line, message):
    status, _, err = command(line)
    assert status == 2 and err.startswith("error: ") and message in err and "Traceback" not in err


def test_only_an_error_in_the_objective_shows_its_traceback():
    write("own.py", OWN.format("def f(x):\n    return 1 / 0"))
    status, _, err = command(f"run ocea own.py:problem {SHORT}")
    assert status == 1 and "Traceback" in err and "return 1 / 0" in err
    write("broken.py", "1 / 0")
    status, _, err = command("run ocea broken.py:problem")
    assert status == 2 and "ZeroDivisionError" in err and "Traceback" not in err


def test_a_warning_is_one_plain_line():
    write("own.py", OWN.format("warnings.warn('coarse mesh')\ndef f(x):\n    return x"))
    err = command(f"run ocea own.py:problem {SHORT}").err
    assert [line for line in err.splitlines() if "mesh" in line] == ["warning: coarse mesh"]


def test_a_module_in_the_working_folder_is_found():
    write("own_module.py", OWN.format("def f(x):\n    return x"))
    assert command(f"run ocea own_module:problem {SHORT}").status == 0


def test_the_version_is_printed():
    assert command("--version") == (0, f"{mk.__version__}\n", "")


@pytest.mark.filterwarnings("ignore:no point dominates")
def test_a_name_that_the_terminal_cannot_spell_is_escaped(monkeypatch):
    with open("printed", "w", encoding="ascii") as terminal:
        monkeypatch.setattr(sys, "stdout", terminal)
        monkeypatch.setattr(sys, "argv", ["moea-kit", *f"run ocea glt1 {SHORT} --out é".split()])
        with pytest.raises(SystemExit, match="0"):
            main()
    assert Path("printed").read_text().endswith(" in \\xe9\n")


@pytest.mark.parametrize("argument", [system("--help"), "list"])
def test_start_up_loads_nothing_heavy(argument):
    line = [sys.executable, "-X", "importtime", "-m", "moea_kit", argument]
    imports = subprocess.run(line, capture_output=True, text=True, check=True).stderr
    assert "moea_kit" in imports and "sklearn" not in imports and "matplotlib" not in imports
