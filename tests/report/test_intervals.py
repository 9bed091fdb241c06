import numpy as np
import pytest
from matplotlib.figure import Figure

from moea_kit._report.intervals import draw_intervals, shown_range
from moea_kit._study.estimator import Estimate

from made_up import scores_of


@pytest.mark.parametrize(
    ("ratios", "scale"),
    [((1.2, 1.1, 1.3), "linear"), ((10, 5, 20), "log"), ((0.1, 0.05, 0.2), "log")],
)
def test_an_interval_is_drawn_whole_beside_1_on_a_scale_that_suits_its_span(ratios, scale):
    panel, size = Figure().subplots(), Estimate(*np.log(ratios), 0.01)
    draw_intervals(panel, [(size, "k", True)], scores_of(a=[1]), shown_range([size]))
    bar, point, _ = panel.lines
    assert [*point.get_xdata(), *bar.get_xdata()] == pytest.approx(ratios)
    low, high = panel.get_xlim()
    assert panel.get_xscale() == scale and low < min(*ratios, 1) and high > max(*ratios, 1)
