"""The small chart beside the picture."""

import numpy as np
import pygame
import pytest

from bbcmode.drawing.chart import Chart, Series
from bbcmode.viewers.window.canvas import PANEL, Box
from bbcmode.viewers.window.live_chart import draw_chart

BOX = Box(20, 30, 270, 200)


@pytest.fixture
def draw(make_canvas):
    def draw(*series, last=None, colours=None, box=BOX, **fields):
        canvas = make_canvas()
        draw_chart(
            canvas, box, Chart("Growth", "year", "", [*series], **fields), last, colours or {}
        )
        return canvas.surface

    return draw


def marks(surface):
    """Where the plot is drawn on, as fractions across and up, and in which colours."""
    (plot,) = surface.boxes_of(PANEL)
    pixels = pygame.surfarray.array3d(surface.subsurface(plot))
    x, y = np.nonzero((pixels != PANEL).any(axis=2))
    return (x - 3) / (plot.width - 6), 1 - (y - 3) / (plot.height - 6), pixels[x, y]


def axis_labels(surface):
    """The low and high of x, and then of y."""
    (plot,) = surface.boxes_of(PANEL)
    below = sorted((t.rect.left, t.text) for t in surface.texts if t.rect.top >= plot.bottom)
    beside = sorted((-t.rect.top, t.text) for t in surface.texts[1:] if t.rect.right <= plot.left)
    return [below[0][1], below[-1][1], *(text for _, text in beside)]


def test_a_line_fills_the_plot_with_y_upwards_from_zero(draw):
    surface = draw(Series("", [10, 30], [4, 8]))
    x, y, _ = marks(surface)
    assert (x.min(), x.max()) == pytest.approx((0, 1), abs=0.01)
    assert y == pytest.approx(0.5 + x / 2, abs=0.02)
    assert axis_labels(surface) == ["10", "30", "0", "8"]
    assert {"Growth", "year"} <= set(surface.words.split("\n"))
    assert surface.find("year").rect.centerx == pytest.approx(surface.boxes[-1][0].centerx, abs=2)
    assert surface.boxes[-1][0].right == 290
    surface.assert_tidy(pygame.Rect(BOX))


def test_a_power_law_is_straight_on_log_axes_and_zero_is_left_out(draw):
    surface = draw(Series("", [0, 1, 10, 100], [5, 1e5, 1e3, 10]), log_x=True, log_y=True)
    x, y, _ = marks(surface)
    assert y == pytest.approx(1 - x, abs=0.02)
    assert axis_labels(surface) == ["1", "100", "10", "100,000"]
    assert "log" in surface.find("year").text


def test_one_axis_may_be_logarithmic_alone(draw):
    surface = draw(Series("", [1, 10, 100], [0, 1, 2]), log_x=True)
    x, y, _ = marks(surface)
    assert y == pytest.approx(x, abs=0.02)
    assert axis_labels(surface) == ["1", "100", "0", "2"]
    assert "log" not in surface.words


@pytest.mark.parametrize(
    ("value", "label"),
    [(0.123, "0.12"), (99.4, "99"), (99.5, "100"), (999_999, "999,999"), (1e6, "1M")],
)
def test_axis_labels_are_short(draw, value, label):
    labels = axis_labels(draw(Series("", [0, 2_346_000], [-value, value])))
    assert labels == ["0", "2.35M", f"-{label}", label]


@pytest.mark.parametrize(("style", "lowest"), [("points", 0.5), ("bars", 0)])
def test_points_and_bars_are_not_joined(draw, style, lowest):
    x, y, _ = marks(draw(Series("", [0, 1], [1, 2], style=style)))
    assert set(x.round(1)) == {0, 1}
    assert (y[x < 0.5].min(), y[x < 0.5].max(), y.max()) == pytest.approx(
        (lowest, 0.5, 1), abs=0.03
    )


def test_a_single_value_is_a_dot_on_axes_of_unit_length(draw):
    surface = draw(Series("", [3], [0]))
    assert len(marks(surface)[0]) > 4
    assert axis_labels(surface) == ["3", "4", "0", "1"]


def test_there_are_no_axes_without_data_or_without_room(draw):
    assert draw(Series("", [], [])).words == "Growth"
    assert draw(Series("", [1], [1]), box=BOX._replace(height=53)).words == "Growth"


def test_each_series_is_named_above_the_plot_in_its_own_colour(draw):
    series = [Series(f"house type {n}", [0, 1], [n, n], "red" if n == 1 else n) for n in range(5)]
    surface = draw(*series, colours={"red": (200, 0, 0)})
    _, y, colours = marks(surface)
    names = [surface.find(each.label) for each in series]
    assert len({name.colour for name in names}) == 5
    assert names[1].colour == (214, 104, 103)  # 45% of the way to the colour of text
    for n, name in enumerate(names):
        assert y[(colours == name.colour).all(axis=1)].mean() == pytest.approx(n / 4, abs=0.02)
        assert name.rect.bottom <= surface.boxes[-1][0].top
    assert names[0].rect.top == names[1].rect.top < names[4].rect.top
    surface.assert_tidy(pygame.Rect(BOX))


@pytest.mark.parametrize(("title", "top"), [("Growth", "4"), ("Other", "2")])
def test_the_last_run_is_faint_behind_a_chart_of_the_same_thing(draw, title, top):
    last = Chart(title, "", "", [Series("", [0, 1], [4, 4])])
    surface = draw(Series("", [0, 1], [2, 2]), last=last)
    _, y, colours = marks(surface)
    assert axis_labels(surface)[3] == top
    if title == "Growth":
        assert colours[y > 0.9].max() < 0.6 * colours[y < 0.6].max()
