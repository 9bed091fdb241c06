import numpy as np
import pytest

from moea_kit._report.intervals import Axis, Row, forest


@pytest.mark.parametrize(
    ("amounts", "neutral", "scale"),
    [
        ((1.2, 1.1, 1.3), 1, "linear"),
        ((10, 5, 20), 1, "log"),
        ((0.1, 0.05, 0.2), 1, "log"),
        ((-10, -20, -5), 0, "linear"),
    ],
)
def test_an_interval_is_drawn_whole_beside_no_difference(amounts, neutral, scale):
    (panel,) = forest({"": [Row("a", amounts)]}, Axis("", neutral)).axes
    bar, point, line = panel.lines
    assert [*point.get_xdata(), *bar.get_xdata()] == pytest.approx(amounts)
    low, high = panel.get_xlim()
    assert low < min(*amounts, neutral) and high > max(*amounts, neutral)
    assert panel.get_xscale() == scale and line.get_xdata()[0] == neutral


def test_a_vast_interval_runs_to_the_edge_and_a_missing_value_is_text():
    rows = [Row("a", (2, 0, 1e9)), Row("b", [np.nan] * 3, text="no scores")]
    (panel,) = forest({"": rows}, Axis("")).axes
    assert panel.lines[0].get_xdata() == pytest.approx(panel.get_xlim())
    assert 8 < panel.get_xlim()[1] < 10
    assert [(text.get_text(), text.get_position()[1]) for text in panel.texts] == [("no scores", 1)]
