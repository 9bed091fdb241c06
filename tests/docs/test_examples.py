"""The manual's examples, run in order, each page in a folder of its own.

A block whose first line is a comment with a file's name is saved as that file. Other `python`
blocks are run, as is each line of a `console` block. `sh` blocks need a set-up or minutes of work.
"""

import re
import runpy
import shlex
import subprocess
import sys

import pytest

from support import COMMAND, ROOT, system, write

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
QUICK = {"auto.md", "campaigns.md", "extending.md", "frugal.md"}
PROGRAMS = {"moea-kit": COMMAND, "python": [sys.executable]}


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```$", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize(
    "page",
    [
        page if page.name in QUICK else system(page)
        for page in PAGES
        if any(kind != "sh" for kind, _ in blocks(page))
    ],
    ids=lambda page: page.name,
)
def test_examples_run(page, monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(tmp_path)
    names, ran = {}, 0
    for kind, text in blocks(page):
        if saved := re.match(r"# (\w+\.(py|toml))\n", text):
            write(saved[1], text)
        elif kind == "python":
            names = runpy.run_path(str(write("example.py", text)), names)
            ran += 1
        elif kind == "console":
            for program, *arguments in map(shlex.split, text.splitlines()):
                done = subprocess.run([*PROGRAMS[program], *arguments], capture_output=True)
                assert done.returncode == 0, (done.stdout + done.stderr).decode()
                ran += 1
    assert ran
