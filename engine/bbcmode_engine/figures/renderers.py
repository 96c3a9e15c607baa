"""Draws strokes, shapes and points, given in screen units: on the machine, or anti-aliased."""

import math

import numpy as np

from bbcmode_engine.beeb import graphics
from bbcmode_engine.beeb.machine import Machine, switched_on
from bbcmode_engine.figures.drawing import Drawing
from bbcmode_engine.fill import fill_triangles
from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Bytes, Floats
from bbcmode_engine.view import SCREEN, Size

COVERAGE_LEVELS = (
    100  # An ink's values run from barely touched to solid, and the second's follow on.
)
_DRAW, _POINT = 5, 69
_HITS_TO_SOLID = 3


def _coordinates(drawing: Drawing, chosen: slice) -> Floats:
    parts = np.ascontiguousarray(drawing.parts[chosen])
    return parts.view(float).reshape(*parts.shape, 2)


@kernel
def _plot_parts(machine: Machine, parts: Floats, inks: Bytes, widths: Floats) -> None:
    for n in range(len(parts)):
        graphics.gcol(machine, 0, 1 + inks[n])
        x, y, to_x, to_y = parts[n, 0, 0], parts[n, 0, 1], parts[n, 1, 0], parts[n, 1, 1]
        for corner in range(2, parts.shape[1]):
            graphics.plot(machine, graphics.MOVE, int(x), int(y))
            for number, point in (graphics.MOVE, corner - 1), (graphics.TRIANGLE, corner):
                graphics.plot(machine, number, int(parts[n, point, 0]), int(parts[n, point, 1]))
        length = math.sqrt((to_x - x) ** 2 + (to_y - y) ** 2)
        if widths[n] > 6 and length:
            aside_x, aside_y = (
                (y - to_y) * widths[n] / length / 2,
                (to_x - x) * widths[n] / length / 2,
            )
            for number, at_x, at_y in (graphics.MOVE, x, y), (graphics.TRIANGLE, to_x, to_y):
                graphics.plot(machine, number, int(at_x + aside_x), int(at_y + aside_y))
                graphics.plot(machine, number, int(at_x - aside_x), int(at_y - aside_y))
        graphics.plot(machine, graphics.MOVE, int(x), int(y))
        graphics.plot(machine, _DRAW, int(to_x), int(to_y))


@kernel
def _plot_points(machine: Machine, points: Floats) -> None:
    graphics.gcol(machine, 0, 1)
    for n in range(len(points)):
        graphics.plot(machine, _POINT, int(points[n, 0]), int(points[n, 1]))


class MachineRenderer:
    """MOVE, DRAW and PLOT, in logical colours 1 and 2."""

    def __init__(self) -> None:
        self.machine = switched_on()

    def draw(self, drawing: Drawing, chosen: slice) -> None:
        parts = _coordinates(drawing, chosen)
        _plot_parts(self.machine, parts, drawing.inks[chosen], drawing.widths[chosen])

    def plot_points(self, points: Floats) -> None:
        _plot_points(self.machine, points)


@kernel
def _stroke(
    pixels: Bytes, ink: int, x: float, y: float, dx: float, dy: float, radius: float
) -> None:
    """In pixels, with centres at whole numbers. Ends are round, and the stronger mark stays."""
    reach, squared = radius + 0.5, dx * dx + dy * dy + 1e-30
    first, last = math.ceil(min(y, y + dy) - reach), math.floor(max(y, y + dy) + reach)
    for row in range(max(first, 0), min(last + 1, pixels.shape[0])):
        one, other = x, x + dx
        if abs(dy) > 1e-9:
            one = x + dx * min(max((row - reach - y) / dy, 0), 1)
            other = x + dx * min(max((row + reach - y) / dy, 0), 1)
        left, right = math.ceil(min(one, other) - reach), math.floor(max(one, other) + reach)
        for column in range(max(left, 0), min(right + 1, pixels.shape[1])):
            along = min(max(((column - x) * dx + (row - y) * dy) / squared, 0), 1)
            away = math.sqrt((column - x - along * dx) ** 2 + (row - y - along * dy) ** 2)
            coverage, old = (
                int(COVERAGE_LEVELS * min(reach - away, 1)),
                np.int64(pixels[row, column]),
            )
            if coverage > 0 and coverage >= old - COVERAGE_LEVELS * (old > COVERAGE_LEVELS):
                pixels[row, column] = COVERAGE_LEVELS * ink + coverage


@kernel
def _stroke_parts(
    pixels: Bytes, place: tuple[float, float, float], parts: Floats, inks: Bytes, radii: Floats
) -> None:
    left, top, scale = place
    corners = parts.shape[1]
    for n in range(len(parts)):
        for start in range(corners if corners > 2 else 1):
            x, y, end = parts[n, start, 0], parts[n, start, 1], (start + 1) % corners
            dx, dy = (parts[n, end, 0] - x) * scale, (y - parts[n, end, 1]) * scale
            _stroke(
                pixels, inks[n], (x - left) * scale - 0.5, (top - y) * scale - 0.5, dx, dy, radii[n]
            )


@kernel
def _darken(pixels: Bytes, place: tuple[float, float, float], points: Floats) -> None:
    left, top, scale = place
    for n in range(len(points)):
        row, column = (top - points[n, 1]) * scale, (points[n, 0] - left) * scale
        if 0 <= row < pixels.shape[0] and 0 <= column < pixels.shape[1]:
            at = np.uint64(np.int64(row)), np.uint64(np.int64(column))
            pixels[at] = min(pixels[at] + 1 + COVERAGE_LEVELS // _HITS_TO_SOLID, COVERAGE_LEVELS)


def min_line_width(drawing: Drawing) -> float:
    """In screen units: bold for a few long strokes, and fine for many short ones."""
    typical = float(np.median(abs(drawing.parts[:, 1] - drawing.parts[:, 0])))
    return min(round(typical / 4, 6), 2.5) if drawing.parts.shape[1] == 2 else 0.0


class AntialiasedRenderer:
    def __init__(self, size: Size, thinnest: float = 0.0) -> None:
        self.pixels, self.view = np.zeros(size[::-1], np.uint8), SCREEN.expanded_to_aspect(size)
        self._place = self.view.left, self.view.top, size[0] / self.view.width
        self._thinnest = thinnest

    def draw(self, drawing: Drawing, chosen: slice) -> None:
        parts, inks = _coordinates(drawing, chosen), drawing.inks[chosen]
        radii = np.maximum(drawing.widths[chosen], self._thinnest) * self._place[2] / 2
        if parts.shape[1] == 2:
            _stroke_parts(self.pixels, self._place, parts, inks, radii.clip(0.5))
            return
        # Shapes share the first ink, so the order of fills and edges cannot matter.
        for corner in range(2, parts.shape[1]):
            fan = parts[:, [0, corner - 1, corner]]
            fill_triangles(
                self.pixels, self.view, fan, np.full(len(fan), COVERAGE_LEVELS, np.uint8)
            )
        _stroke_parts(self.pixels, self._place, parts, inks, radii.clip(0.2))

    def plot_points(self, points: Floats) -> None:
        _darken(self.pixels, self._place, points)
