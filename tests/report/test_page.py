import base64
import html
import re
import tomllib
from itertools import starmap
from pathlib import Path

import numpy as np

import moea_kit as mk
from moea_kit._report.analysis import analyse
from moea_kit._report.data import ReportOptions
from moea_kit._report.methods import Methods
from moea_kit._report.page import write_page
from moea_kit._report.pictures import Picture
from moea_kit._report.scores import score_study
from moea_kit._report.tables import Grid, Text
from moea_kit._study.store import Store

from studies import stored, study
from support import write


def page():
    return Path("out/report.html").read_text("utf-8")


def test_the_page_and_the_markdown_have_the_chosen_tables_and_then_their_effects():
    study(
        title="Trial",
        indicators=["hv", "gd"],
        runs=2,
        problems=[{"use": "glt1", "reference_point": [99, 99]}],
    )
    main = [f"{name} against that of learner = online-addc" for name in ("Hypervolume", "GD")]
    main += ["Hypervolume: mean", "GD: mean", "Effects on hypervolume", "Effects on GD"]
    more = ["Milliseconds a run, by component", "Hypervolume: median", "GD: median"]
    titles = [
        re.split(r" \(|: share|: ratio", title)[0] for title in re.findall("<h3>(.*?)</h3>", page())
    ]
    assert titles == ["Problem instances", "Parameters", *main, *more]
    markdown = Path("out/report.md").read_text("utf-8")
    assert re.findall(r"^\*\*(.*?)(?: \(|: share|: ratio)", markdown, re.MULTILINE) == main
    assert markdown.startswith(
        "# Trial\n\nHow does learner = online-addc compare with learner = none"
    )


def test_the_page_says_how_the_runs_were_made():
    study(runs=1, first_seed=4)
    assert "with 1 run of each on each problem (seed 4)." in page()
    recipes = re.findall("Recipe of (.*?), on glt1</summary><pre>(.*?)</pre>", page(), re.DOTALL)
    learners = {
        name: tomllib.loads(html.unescape(text))["learner"]["use"] for name, text in recipes
    }
    assert learners == {"online-addc": "online-addc", "none": "none"}
    assert f"numpy {np.__version__}" in page()
    assert "<img" not in page() and "Runs with no result" not in page()


def test_the_page_lists_the_runs_with_no_result():
    study(runs=2, problems=["glt1"], vary={})
    stored()[1].unlink()
    mk.write_report("out", figures=False)
    assert "Runs with no result: 1" in page() and "<li>ocea on glt1, seed 2: not run" in page()


def test_pictures_are_embedded_in_their_sections_and_the_best_cells_are_marked():
    study(runs=1, indicators=["igd"])
    analysis = analyse(*score_study(Store(Path("out")), ReportOptions(), starmap, lambda *_: None))
    grid = Grid("igd", "Title", ["Problem", "a"], [[Text("p"), Text("1.5", best=True)]], [], "")
    sections = ["problem-1", "overview", "answer", "problem-0"]
    for section in sections:
        write(f"out/figures/{section}.png", section)
    pictures = [Picture(section, section, "Caption", 100) for section in sections]
    write_page(analysis, Methods([], []), {"igd": grid, "time": grid}, pictures, Path("out"))
    parts = re.findall('<details class="section" id="(.*?)"|base64,(.*?)"', page())
    assert [heading or f"{base64.b64decode(image).decode()}.png" for heading, image in parts] == [
        "answer.png",
        "method",
        "tables",
        "overview",
        "overview.png",
        "problem-0",
        "problem-0.png",
        "problem-1",
        "problem-1.png",
    ]
    assert '<td class="best">1.5</td>' in page()
