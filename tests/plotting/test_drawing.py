from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.image import imread

import moea_kit as mk
from moea_kit._plotting.drawing import draw_clusters, draw_points, legend, panels, save, style

RED = {"color": "red"}


def texts(labels):
    return [label.get_text() for label in labels]


def test_forty_series_differ_in_colour_or_marker():
    assert len({tuple(style(index).values()) for index in range(40)}) == 40


@pytest.mark.parametrize(
    ("count", "rows", "columns"), [(1, 1, 1), (4, 1, 4), (5, 2, 3), (9, 3, 3), (11, 3, 4)]
)
def test_panels_fill_even_rows_of_at_most_four(count, rows, columns):
    figure, axes = panels(count, size=(2, 3))
    places = [panel.get_subplotspec().get_geometry()[:3] for panel in axes]
    assert places == [(rows, columns, index) for index in range(count)]
    assert figure.get_size_inches().tolist() == pytest.approx([2 * columns, 3 * rows + 0.3])


def test_flat_panels_have_only_two_spines_and_small_ticks():
    _, (panel,) = panels(1)
    assert {name for name, spine in panel.spines.items() if spine.get_visible()} == {
        "left",
        "bottom",
    }
    assert panel.name == "rectilinear" and panel.get_xticklabels()[0].get_fontsize() == 8


def test_solid_panels_look_down_on_a_front_from_its_far_side():
    _, (panel,) = panels(1, True)
    assert panel.name == "3d" and 0 < panel.elev < 90 and 0 < panel.azim < 90


def test_the_axis_labels_of_a_solid_panel_stay_inside_the_figure():
    figure, (panel,) = panels(1, True)
    draw_points(panel, [(np.eye(3), RED)], "abc")
    figure.draw_without_rendering()
    for axis in (panel.xaxis, panel.yaxis, panel.zaxis):
        assert figure.bbox.count_contains(axis.label.get_window_extent().corners()) == 4


@pytest.mark.parametrize("m", [2, 3])
def test_up_to_three_columns_are_scattered_under_their_names(m):
    _, (panel,) = panels(1, m == 3)
    f, names = np.arange(12.0).reshape(4, 3)[:, :m], ["cost ($)", "mass", "time"][:m]
    first, second = draw_points(panel, [(f, RED), (f[:1], {"marker": "s"})], names)
    drawn = first.get_data_3d() if m == 3 else first.get_data()
    assert np.transpose(drawn).tolist() == f.tolist()
    assert (first.get_color(), first.get_marker(), first.get_linestyle()) == ("red", "o", "None")
    assert second.get_marker() == "s"
    labels = [getattr(panel, f"get_{axis}label")() for axis in "xyz"[:m]]
    assert labels == [r"cost (\$)", "mass", "time"][:m]


def test_only_a_large_layer_is_rasterised():
    _, (panel,) = panels(1)
    lines = draw_points(panel, [(np.zeros((n, 2)), RED) for n in (100, 5000)], "ab")
    assert [line.get_rasterized() for line in lines] == [False, True]


def test_more_columns_are_parallel_coordinates_on_one_scale_for_all_layers():
    _, (panel,) = panels(1)
    first, second = np.array([[0, 10, -1, 4], [4, 30, 1, 2]]), np.array([[1, 50, 0, 3]])
    lines = draw_points(panel, [(first, RED), (second, {"color": "blue"})], "abcd")
    gap = np.nan
    np.testing.assert_array_equal(lines[0].get_ydata(), [0, 0, 0, 1, gap, 1, 0.5, 1, 0, gap])
    np.testing.assert_array_equal(lines[1].get_ydata(), [0.25, 1, 0.5, 0.5, gap])
    assert lines[0].get_xdata().tolist() == [0, 1, 2, 3, 4] * 2 and lines[1].get_color() == "blue"
    assert texts(panel.get_xticklabels())[1:3] == ["b\n10 to\n50", "c\n-1 to\n1"]
    assert texts(panel.get_yticklabels()) == ["least", "most"]
    assert all(line.get_visible() for line in panel.get_xgridlines())


def test_a_range_that_starts_at_next_to_nothing_is_labelled_from_0():
    _, (panel,) = panels(1)
    draw_points(panel, [(np.array([[1e-82, 1e-9, 0, 0], [2, 2e-9, 1, 1]]), RED)], "abcd")
    assert texts(panel.get_xticklabels())[:2] == ["a\n0 to\n2", "b\n1e-09 to\n2e-09"]


def test_parallel_coordinates_of_no_points_are_empty():
    _, (panel,) = panels(1)
    (line,) = draw_points(panel, [(np.empty((0, 4)), RED)], "abcd")
    assert len(line.get_xdata()) == 0


@pytest.mark.parametrize(("length", "rows"), [(2, 1), (20, 2), (90, 4)])
def test_a_legend_takes_as_many_rows_as_it_needs_and_the_figure_grows_by_them(length, rows):
    figure, (panel,) = panels(1, size=(5, 3))
    handles = [panel.plot([], [])[0] for _ in range(4)]
    legend(figure, handles, [letter * length for letter in "abcd"])
    figure.draw_without_rendering()
    heights = {round(text.get_window_extent().y0) for text in figure.legends[0].get_texts()}
    assert len(heights) == rows and figure.get_figheight() == pytest.approx(3.3 + 0.22 * rows)


def test_a_legend_shows_any_name_as_it_is_and_faint_markers_plainly():
    figure, (panel,) = panels(1)
    legend(figure, panel.plot([], [], "o", alpha=0.1, markersize=1) * 2, ["_own", "$x$"])
    (box,) = figure.legends
    assert [text.strip() for text in texts(box.get_texts())] == ["_own", r"\$x\$"]
    assert {(line.get_alpha(), line.get_markersize()) for line in box.get_lines()} == {(1, 6)}


def clusters_of(x, clusters, **variables):
    result = SimpleNamespace(
        population=SimpleNamespace(x=np.array(x, float)),
        clusters=np.array(clusters),
        variable_names=tuple(variables) or tuple("abcd")[: len(x[0])],
        variables=variables or None,
    )
    _, (panel,) = panels(1, len(x[0]) > 2)
    draw_clusters(panel, result)
    assert result.population.x.tolist() == x, "the result is unchanged"
    return panel


def test_each_cluster_is_a_layer_of_the_first_three_variables():
    panel = clusters_of([[1, 2, 3, 4], [5, 6, 7, 8], [9, 10, 11, 12]], [7, 2, 7])
    drawn = [np.transpose(line.get_data_3d()).tolist() for line in panel.lines]
    assert drawn == [[[5, 6, 7]], [[1, 2, 3], [9, 10, 11]]]
    assert panel.lines[0].get_color() != panel.lines[1].get_color() and panel.get_zlabel() == "c"


def test_a_single_variable_is_drawn_against_the_cluster():
    panel = clusters_of([[0.5], [0.25]], [0, 3])
    assert [line.get_xydata().tolist() for line in panel.lines] == [[[0.5, 0]], [[0.25, 3]]]
    assert (panel.get_xlabel(), panel.get_ylabel()) == ("a", "cluster")


def test_choices_and_truth_values_are_named_on_their_axes():
    panel = clusters_of([[0, 1], [1, 0]], [0, 0], metal=mk.Choice(["tin", "lead"]), hot=mk.Binary())
    assert texts(panel.get_xticklabels()) == ["tin", "lead"]
    assert texts(panel.get_yticklabels()) == ["False", "True"]


def test_integers_get_whole_ticks_and_a_log_scale_shows_the_values_themselves():
    panel = clusters_of(
        [[1, 0.01], [2, 10]], [0, 0], teeth=mk.Integer(1, 2), rate=mk.Real(0.01, 10, log=True)
    )
    assert all(tick % 1 == 0 for tick in panel.get_xticks())
    assert panel.lines[0].get_ydata().tolist() == [-2, 1]
    assert panel.yaxis.get_major_formatter()(-2, 0) == "0.01"


def test_the_suffix_chooses_the_format_and_fonts_are_truetype():
    figure, _ = panels(1, size=(2, 0.7))
    save(figure, Path("new/figure.pdf"))
    save(figure, Path("bare"))
    pdf = Path("new/figure.pdf").read_bytes()
    assert pdf.startswith(b"%PDF") and b"/FontFile2" in pdf and b"/Type3" not in pdf
    assert imread("bare", "png").shape[:2] == (130, 260)


def test_pyplot_learns_of_a_figure_only_when_it_is_shown(monkeypatch):
    shown = []
    monkeypatch.setattr(pyplot, "show", lambda: shown.append(pyplot.gcf()))
    before = pyplot.get_fignums()
    figure, _ = panels(1)
    assert pyplot.get_fignums() == before
    figure.show()
    figure.show()
    opened = len(pyplot.get_fignums()) - len(before)
    pyplot.close("all")
    assert shown == [figure, figure] and opened == 1
