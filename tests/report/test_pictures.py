from itertools import starmap
from pathlib import Path

from matplotlib.figure import Figure

from moea_kit._report.pictures import Chart, Picture, draw_charts


def test_each_chart_with_something_to_show_is_saved_twice_and_all_count_as_progress():
    charts = [
        Chart("overview", "empty", "Nothing", lambda: None),
        Chart("findings", "full", "Something", lambda: Figure((2, 1))),
    ]
    calls = []
    pictures = draw_charts(charts, Path("figures"), starmap, lambda *call: calls.append(call))
    assert pictures == [Picture("findings", "full", "Something", width=192)]
    assert sorted(path.name for path in Path("figures").iterdir()) == ["full.pdf", "full.png"]
    assert Path("figures/full.png").read_bytes().startswith(b"\x89PNG")
    assert Path("figures/full.pdf").read_bytes().startswith(b"%PDF")
    assert calls == [("figures", 1, 2), ("figures", 2, 2)]
