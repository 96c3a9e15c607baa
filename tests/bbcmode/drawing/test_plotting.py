"""Charts as matplotlib draws and saves them."""

import io
from pathlib import Path

import pytest
from matplotlib.figure import Figure
from PIL import Image

from bbcmode.drawing import plotting
from bbcmode.drawing.chart import Chart, Series

X, Y = [1, 2, 3], [10, 40, 20]


def drawn(*series, colours=None, **fields):
    chart = Chart("Title", "across", "up", list(series), **fields)
    return plotting.make_figure(plotting.charts_drawer([chart], colours)).axes[0]


def test_a_chart_has_its_data_and_labels_on_the_right_axes():
    axes = drawn(Series("homes", X, Y))
    assert axes.lines[0].get_xydata().tolist() == [[1, 10], [2, 40], [3, 20]]
    assert (axes.get_title("left"), axes.get_xlabel(), axes.get_ylabel()) == (
        "Title",
        "across",
        "up",
    )
    assert (axes.get_xscale(), axes.get_yscale()) == ("linear", "linear")
    assert [side for side, spine in axes.spines.items() if spine.get_visible()] == [
        "left",
        "bottom",
    ]
    assert axes.get_xgridlines()[0].get_visible()
    assert not (axes.patches or axes.collections)


def test_each_style_has_its_own_line_and_marker():
    styles = "line", "marked", "dashes", "points"
    axes = drawn(*(Series("", X, Y, style=style) for style in styles))
    found = [(line.get_linestyle(), line.get_marker()) for line in axes.lines]
    assert found == [("-", "None"), ("-", "o"), ("--", "None"), ("None", "o")]
    assert axes.get_legend() is None


def test_a_colour_is_a_place_in_the_cycle_or_a_legends_key():
    axes = drawn(
        *(Series("", X, Y, colour) for colour in (1, 9, "shop", None)), colours={"shop": "#123456"}
    )
    cycle = plotting.COLOUR_CYCLE
    assert [line.get_color() for line in axes.lines] == [cycle[1], cycle[2], "#123456", cycle[0]]


def test_bars_stand_at_whole_numbers_and_later_series_are_still_drawn():
    axes = drawn(Series("", X, Y, style="bars"), Series("", X, Y))
    assert [(round(bar.get_center()[0]), bar.get_height()) for bar in axes.patches] == [
        *zip(X, Y, strict=True)
    ]
    assert all(tick % 1 == 0 for tick in axes.get_xticks())
    assert len(axes.lines) == 1


def test_a_band_and_a_shaded_range_are_faint_and_in_their_places():
    axes = drawn(Series("", X, Y, band=([5, 30, 15], [12, 50, 25])), shaded=(1.5, 2.5))
    band, shade = axes.collections[0], axes.patches[0]
    assert band.get_paths()[0].get_extents().extents.tolist() == [1, 5, 3, 50]
    ends = axes.transData.inverted().transform(shade.get_extents())[:, 0]
    assert ends == pytest.approx([1.5, 2.5])
    assert 0 < shade.get_alpha() < band.get_alpha() < 0.5


@pytest.mark.parametrize(
    ("high", "labels"),
    [(20_000, ["1,000", "2,000", "5,000", "10,000"]), (1e6, ["1,000", "10,000"])],
)
def test_a_short_log_axis_has_ticks_at_1_2_and_5(high, labels):
    axes = drawn(Series("", [1, 2], [1000, high]), log_y=True)
    assert (axes.get_xscale(), axes.get_yscale()) == ("linear", "log")
    ticks = [tick for tick in axes.get_yticks() if 999 < tick < 10_001]
    assert axes.yaxis.get_major_formatter().format_ticks(ticks) == labels
    assert axes.yaxis.get_minor_formatter()(3000) == ""


def test_the_legend_names_the_labelled_lines_below_the_axis_label():
    axes = drawn(Series("_a\x1b", X, Y), Series("", X, Y), Series("$b^$", X, Y), log_x=True)
    axes.figure.draw_without_rendering()
    legend = axes.get_legend()
    box = legend.get_window_extent()
    assert [text.get_text() for text in legend.get_texts()] == ["_a\\x1b", "$b^$"]
    assert 0 <= box.y0 < box.y1 < axes.xaxis.label.get_window_extent().y0
    assert box.intervalx.mean() == pytest.approx(axes.bbox.intervalx.mean())
    assert box.height < 30
    assert axes.get_xscale() == "log"


def test_a_legend_of_long_labels_is_no_wider_than_its_figure():
    axes = drawn(*(Series(f"detached or semi {n}", X, Y) for n in range(6)))
    assert axes.get_legend().get_window_extent().width < axes.figure.bbox.width


@pytest.mark.parametrize(
    ("count", "rows", "columns"), [(0, 1, 1), (1, 1, 1), (3, 1, 3), (4, 2, 2), (5, 2, 3), (7, 3, 3)]
)
def test_panels_fill_a_grid_in_reading_order(count, rows, columns):
    figure = Figure()
    places = [axes.get_subplotspec().get_geometry() for axes in plotting.add_panels(figure, count)]
    assert places == [(rows, columns, place, place) for place in range(count)]
    assert figure.get_size_inches() == pytest.approx((5.6 * columns, 4.2 * rows))


def write_a_word(figure):
    figure.set_size_inches(1, 2)
    figure.text(0, 0, "Terraced", clip_on=True)


@pytest.mark.parametrize(("name", "start"), [("a.SVG", b"<?xml"), ("a.pdf", b"%PDF")])
def test_a_vector_figure_is_undated_and_repeatable(name, start):
    content = plotting.encode_figure(write_a_word, Path(name))
    assert content.startswith(start)
    assert content == plotting.encode_figure(write_a_word, Path(name))
    assert b"CreationDate" not in content
    assert b"<dc:date>" not in content


def test_text_in_an_svg_stays_text():
    assert b">Terraced</text>" in plotting.encode_figure(write_a_word, Path("a.svg"))


def test_a_png_has_130_dots_to_the_inch_and_a_notebook_can_show_one():
    assert Image.open(io.BytesIO(plotting.encode_figure(write_a_word))).size == (130, 260)
    assert plotting.make_figure(write_a_word)._repr_png_().startswith(b"\x89PNG")
