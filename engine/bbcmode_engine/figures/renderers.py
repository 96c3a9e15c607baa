"""Draws figures and points, either on the emulated screen or anti-aliased at any size.

Coordinates and widths are in screen units, unless a function says otherwise.
"""

import math

import numpy as np

from bbcmode_engine.beeb.machine import Machine, switched_on
from bbcmode_engine.beeb.os import graphics
from bbcmode_engine.figures.drawing import Drawing
from bbcmode_engine.fill import fill_triangles
from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Bytes, Floats
from bbcmode_engine.view import SCREEN, PixelTransform, Size

# In an anti-aliased picture, values 1 to 100 are the first ink, from barely touched to solid.
# Values 101 to 200 are the second ink, and 0 is the background.
COVERAGE_LEVELS = 100
_POINTS_PER_SOLID_PIXEL = 3
_MIN_STROKE_RADIUS, _MIN_OUTLINE_RADIUS = 0.5, 0.2  # in pixels
_BOLDEST_DEFAULT_WIDTH = 2.5

_PLOT_POINT = 69
_MAX_HAIRLINE_WIDTH = 6  # The emulated screen draws a wider stroke as two triangles.


def _coordinates(drawing: Drawing, selection: slice) -> Floats:
    """Return some of a drawing's parts as real numbers, indexed by part, point and axis."""
    parts = np.ascontiguousarray(drawing.parts[selection])
    return parts.view(float).reshape(*parts.shape, 2)


@kernel
def _plot_parts(machine: Machine, parts: Floats, inks: Bytes, widths: Floats) -> None:
    """Draw strokes or shapes on the emulated screen, with the machine's own PLOT commands."""
    for n in range(len(parts)):
        graphics.gcol(machine, 0, 1 + inks[n])
        x, y = parts[n, 0, 0], parts[n, 0, 1]
        to_x, to_y = parts[n, 1, 0], parts[n, 1, 1]
        # A shape is filled as a fan of triangles about its first corner.
        for corner in range(2, parts.shape[1]):
            graphics.plot(machine, graphics.MOVE, int(x), int(y))
            for command, point in (graphics.MOVE, corner - 1), (graphics.TRIANGLE, corner):
                graphics.plot(machine, command, int(parts[n, point, 0]), int(parts[n, point, 1]))
        length = math.sqrt((to_x - x) ** 2 + (to_y - y) ** 2)
        if widths[n] > _MAX_HAIRLINE_WIDTH and length:
            offset_x = (y - to_y) * widths[n] / length / 2
            offset_y = (to_x - x) * widths[n] / length / 2
            for command, end_x, end_y in (graphics.MOVE, x, y), (graphics.TRIANGLE, to_x, to_y):
                graphics.plot(machine, command, int(end_x + offset_x), int(end_y + offset_y))
                graphics.plot(machine, command, int(end_x - offset_x), int(end_y - offset_y))
        graphics.plot(machine, graphics.MOVE, int(x), int(y))
        graphics.plot(machine, graphics.DRAW, int(to_x), int(to_y))


@kernel
def _plot_points(machine: Machine, points: Floats) -> None:
    graphics.gcol(machine, 0, 1)
    for n in range(len(points)):
        graphics.plot(machine, _PLOT_POINT, int(points[n, 0]), int(points[n, 1]))


class MachineRenderer:
    """Draws on the emulated screen with MOVE, DRAW and PLOT, in logical colours 1 and 2."""

    def __init__(self) -> None:
        self.machine = switched_on()

    def draw(self, drawing: Drawing, selection: slice) -> None:
        """Draw a range of a drawing's parts."""
        parts = _coordinates(drawing, selection)
        _plot_parts(self.machine, parts, drawing.inks[selection], drawing.widths[selection])

    def plot_points(self, points: Floats) -> None:
        """Set the pixel under each of n × 2 points to the first ink."""
        _plot_points(self.machine, points)


@kernel
def _draw_segment(
    pixels: Bytes, ink: int, x: float, y: float, dx: float, dy: float, radius: float
) -> None:
    """Draw an anti-aliased line with round ends, from (x, y) to (x + dx, y + dy).

    Lengths are in pixels, whose centres are at whole numbers. Where a pixel is already inked, the
    greater coverage stays.
    """
    reach = radius + 0.5
    length_squared = dx * dx + dy * dy + 1e-30  # The small term prevents division by zero.
    first_row = math.ceil(min(y, y + dy) - reach)
    last_row = math.floor(max(y, y + dy) + reach)
    for row in range(max(first_row, 0), min(last_row + 1, pixels.shape[0])):
        # Only the part of the line from x1 to x2 comes within reach of this row.
        x1, x2 = x, x + dx
        if abs(dy) > 1e-9:
            x1 = x + dx * min(max((row - reach - y) / dy, 0), 1)
            x2 = x + dx * min(max((row + reach - y) / dy, 0), 1)
        left, right = math.ceil(min(x1, x2) - reach), math.floor(max(x1, x2) + reach)
        for column in range(max(left, 0), min(right + 1, pixels.shape[1])):
            along = min(max(((column - x) * dx + (row - y) * dy) / length_squared, 0), 1)
            distance = math.sqrt((column - x - along * dx) ** 2 + (row - y - along * dy) ** 2)
            coverage = int(COVERAGE_LEVELS * min(reach - distance, 1))
            old_coverage = np.int64(pixels[row, column])
            if old_coverage > COVERAGE_LEVELS:
                old_coverage -= COVERAGE_LEVELS
            if coverage > 0 and coverage >= old_coverage:
                pixels[row, column] = COVERAGE_LEVELS * ink + coverage


@kernel
def _draw_outlines(
    pixels: Bytes, transform: PixelTransform, parts: Floats, inks: Bytes, radii: Floats
) -> None:
    """Draw each stroke, or every edge of each shape. `radii` are half-widths, in pixels."""
    left, top, scale = transform
    corner_count = parts.shape[1]
    edge_count = corner_count if corner_count > 2 else 1
    for n in range(len(parts)):
        for start in range(edge_count):
            end = (start + 1) % corner_count
            x, y = parts[n, start, 0], parts[n, start, 1]
            dx, dy = (parts[n, end, 0] - x) * scale, (y - parts[n, end, 1]) * scale
            column, row = (x - left) * scale - 0.5, (top - y) * scale - 0.5
            _draw_segment(pixels, inks[n], column, row, dx, dy, radii[n])


@kernel
def _accumulate_points(pixels: Bytes, transform: PixelTransform, points: Floats) -> None:
    left, top, scale = transform
    coverage_per_point = 1 + COVERAGE_LEVELS // _POINTS_PER_SOLID_PIXEL
    for n in range(len(points)):
        row, column = (top - points[n, 1]) * scale, (points[n, 0] - left) * scale
        if 0 <= row < pixels.shape[0] and 0 <= column < pixels.shape[1]:
            index = np.uint64(np.int64(row)), np.uint64(np.int64(column))
            pixels[index] = min(pixels[index] + coverage_per_point, COVERAGE_LEVELS)


def min_line_width(drawing: Drawing) -> float:
    """Return a width for hairlines: bold for a few long strokes, and fine for many short ones.

    It is 0 for a drawing of filled shapes.
    """
    if drawing.parts.shape[1] != 2:
        return 0.0
    median_length = float(np.median(abs(drawing.parts[:, 1] - drawing.parts[:, 0])))
    return min(round(median_length / 4, 6), _BOLDEST_DEFAULT_WIDTH)


class AntialiasedRenderer:
    """Draws with smooth edges on a picture of any size, whose values are levels of coverage."""

    def __init__(self, size: Size, min_width: float = 0.0) -> None:
        self.pixels = np.zeros(size[::-1], np.uint8)
        self.view = SCREEN.expanded_to_aspect(size)
        self._transform = self.view.pixel_transform(size[0])
        self._min_width = min_width

    def draw(self, drawing: Drawing, selection: slice) -> None:
        """Draw a range of a drawing's parts."""
        parts = _coordinates(drawing, selection)
        _, _, pixels_per_unit = self._transform
        radii = np.maximum(drawing.widths[selection], self._min_width) * pixels_per_unit / 2
        if parts.shape[1] == 2:
            radii = radii.clip(_MIN_STROKE_RADIUS)
        else:
            self._fill_shapes(parts)
            radii = radii.clip(_MIN_OUTLINE_RADIUS)
        _draw_outlines(self.pixels, self._transform, parts, drawing.inks[selection], radii)

    def _fill_shapes(self, shapes: Floats) -> None:
        # All shapes have the first ink, so the order of fills and outlines cannot matter.
        solid = np.full(len(shapes), COVERAGE_LEVELS, np.uint8)
        for corner in range(2, shapes.shape[1]):
            fill_triangles(self.pixels, self.view, shapes[:, [0, corner - 1, corner]], solid)

    def plot_points(self, points: Floats) -> None:
        """Add some of the first ink to the pixel under each of n × 2 points."""
        _accumulate_points(self.pixels, self._transform, points)
