"""Drawing strokes, shapes and points, on the machine and anti-aliased."""

import struct

import numpy as np
import pytest

import bbcmode
from bbcmode_engine.beeb.machine import screen_memory
from bbcmode_engine.figures.drawing import Drawing
from bbcmode_engine.figures.renderers import AntialiasedRenderer, MachineRenderer, min_line_width
from bbcmode_engine.plane_geometry import distance_to_segment, inside_polygon

ALL = slice(None)
SIZE = 48, 32  # A pixel is 32 units, and the picture reaches 128 units beyond each side.
CENTRES = np.arange(-112, 1408, 32) + 1j * np.arange(1008, 0, -32)[:, None]
QUADRILATERAL = [100 + 100j, 900 + 200j, 800 + 700j, 200 + 900j]


def drawing(parts, inks=0, widths=0.0):
    count = len(parts)
    return Drawing(
        np.array(parts, complex), np.full(count, inks, np.uint8), np.full(count, widths, float)
    )


def memory_after(colour, *plots):
    """Return screen memory after GCOL 0 and some PLOT statements."""
    screen = bbcmode.Screen()
    screen.vdu(bytes([18, 0, colour]))
    for number, place in plots:
        screen.vdu(struct.pack("<BBhh", 25, number, int(place.real), int(place.imag)))
    return screen.memory


def memory_of(figure, selection=ALL):
    renderer = MachineRenderer()
    renderer.draw(figure, selection)
    return screen_memory(renderer.machine).tobytes()


def antialiased(figure, selection=ALL, *min_width):
    renderer = AntialiasedRenderer(SIZE, *min_width)
    renderer.draw(figure, selection)
    return renderer.pixels.astype(int)


def coverage(start, end, radius):
    """Return percentages that fall from 100 to 0 over the pixel that straddles a stroke's edge."""
    return 100 * np.clip(radius + 0.5 - distance_to_segment(CENTRES, start, end) / 32, 0, 1)


@pytest.mark.parametrize(("ink", "colour"), [(0, 1), (1, 2)])
def test_the_machine_draws_only_the_chosen_strokes_with_move_and_draw(ink, colour):
    figure = drawing([[0, 500j], [100 + 50j, 900 + 400j]], [1 - ink, ink], [50, 6])
    assert memory_of(figure, slice(1, 2)) == memory_after(colour, (4, 100 + 50j), (5, 900 + 400j))


@pytest.mark.parametrize("width", [6.25, 100])
def test_the_machine_draws_a_stroke_wider_than_six_units_as_two_triangles(width):
    start, end, aside = 200 + 100j, 1000 + 700j, (-0.6 + 0.8j) * width / 2
    ribbon = (4, start + aside), (4, start - aside), (85, end + aside), (85, end - aside)
    expected = memory_after(1, *ribbon, (4, start), (5, end))
    assert memory_of(drawing([[start, end]], widths=width)) == expected


def test_the_machine_draws_a_wide_stroke_of_no_length_as_a_point():
    expected = memory_after(1, (69, 300 + 200j))
    assert memory_of(drawing([[300 + 200j] * 2], widths=50)) == expected


def test_the_machine_fills_a_shape_as_a_fan_of_triangles():
    a, b, c, d = QUADRILATERAL
    expected = memory_after(1, (4, a), (4, b), (85, c), (4, a), (4, c), (85, d), (4, a), (5, b))
    assert memory_of(drawing([QUADRILATERAL])) == expected


def test_the_machine_plots_points_in_colour_1():
    renderer = MachineRenderer()
    renderer.plot_points(np.array([[100.9, 700.0], [1000.0, 30.0]]))
    expected = memory_after(1, (69, 100 + 700j), (69, 1000 + 30j))
    assert screen_memory(renderer.machine).tobytes() == expected


@pytest.mark.parametrize(
    ("start", "end"),
    [
        (100 + 200j, 1100 + 700j),
        (900 + 950j, 700 + 100j),
        (1000 + 300j, 200 + 300j),
        (405 + 100j, 405 + 900j),
        (650 + 500j, 650 + 500j),
        (-300 + 1200j, 1600 - 200j),
    ],
)
@pytest.mark.parametrize(("width", "radius"), [(0, 0.5), (160, 2.5)])
def test_a_smooth_stroke_fades_with_distance_and_has_round_ends(start, end, width, radius):
    actual = antialiased(drawing([[start, end]], widths=width))
    assert abs(actual + 0.5 - coverage(start, end, radius)).max() < 0.51


def test_no_smooth_stroke_is_thinner_than_the_minimum_width():
    stroke = [[100 + 200j, 1100 + 700j]]
    actual = antialiased(drawing(stroke, widths=10), ALL, 96.0)
    assert np.array_equal(actual, antialiased(drawing(stroke, widths=96)))


def test_where_smooth_strokes_cross_the_stronger_shows_and_the_later_wins_a_tie():
    strokes = [[100 + 200j, 1100 + 700j], [200 + 900j, 900 + 100j]]
    first, second = (antialiased(drawing(strokes, widths=90), slice(n, n + 1)) for n in range(2))
    second_shows = (second > 0) & (second >= first)
    actual = antialiased(drawing(strokes, [0, 1], 90))
    assert np.array_equal(actual, np.where(second_shows, 100 + second, first))
    actual = antialiased(drawing(strokes, [1, 0], 90))
    assert np.array_equal(actual, np.where(second_shows, second, first + 100 * (first > 0)))


@pytest.mark.parametrize("shape", [QUADRILATERAL, QUADRILATERAL[:3]])
def test_a_smooth_shape_is_solid_inside_with_a_faint_outline(shape):
    edges = zip(shape, np.roll(shape, -1), strict=True)
    expected = np.max([coverage(start, end, 0.2) for start, end in edges], axis=0)
    expected[inside_polygon(CENTRES, shape)] = 100
    assert abs(antialiased(drawing([shape])) + 0.5 - expected).max() < 0.51


def test_three_points_make_a_smooth_pixel_solid_and_points_outside_are_ignored():
    renderer, expected = AntialiasedRenderer(SIZE), np.zeros((32, 48))
    inside = [(-128, 1024)] + [(1407, 1)] * 2 + [(40, 900)] * 3 + [(700, 10)] * 9
    outside = [(-129, 500), (1408, 500), (500, 1025), (500, 0)]
    renderer.plot_points(np.array(inside + outside, float))
    expected[0, 0], expected[31, 47], expected[3, 5], expected[31, 25] = 34, 68, 100, 100
    assert np.array_equal(renderer.pixels, expected)


@pytest.mark.parametrize(
    ("parts", "width"),
    [([[1, 2], [1, 1 + 6j], [1, 90]], 1.5), ([[0, 100]], 2.5), ([[0, 100, 100j]], 0)],
)
def test_the_minimum_line_width_is_a_quarter_of_the_median_stroke_up_to_a_limit(parts, width):
    assert min_line_width(drawing(parts)) == width
