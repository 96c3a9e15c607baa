"""Families of shapes whose dimensions are known.

A family is a function that draws a shape about `size` cells across, rotated and shifted at random.
"""

import functools
import itertools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from PIL import Image, ImageDraw
from scipy import fft, ndimage

from bbcmode_engine.plane_geometry import ComplexPoints
from bbcmode_engine.record import Floats, Mask

_PERCOLATION_THRESHOLD = 0.592746  # for sites on the square lattice
_PERCOLATION_DIMENSION = 91 / 48


class Shape(NamedTuple):
    """A pattern of built cells, and its true fractal dimension."""

    built: Mask
    dimension: float

    def random_centre(self, rng: Generator) -> tuple[int, int]:
        """Return the column and row of a random built cell, from the 5% nearest the centroid."""
        points = np.argwhere(self.built)
        squared_distances = ((points - points.mean(axis=0)) ** 2).sum(axis=1)
        row, column = rng.choice(points[squared_distances <= np.quantile(squared_distances, 0.05)])
        return int(column), int(row)


Family = Callable[[int, Generator], Shape]


def _random_rotation(rng: Generator) -> complex:
    return complex(np.exp(2j * np.pi * rng.random()))


def _rasterised(points: ComplexPoints, size: int, dimension: float, rng: Generator) -> Shape:
    """Rotate points at random, scale them to `size`, and mark every cell that one falls in."""
    points = points * _random_rotation(rng)
    points -= complex(points.real.min(), points.imag.min())
    points = points * size / max(points.real.max(), points.imag.max()) + complex(*rng.random(2))
    built = np.zeros((size + 2, size + 2), bool)
    built[points.imag.astype(int), points.real.astype(int)] = True
    return Shape(built, dimension)


def _resampled(cells: Mask, size: int, dimension: float, rng: Generator) -> Shape:
    """Resize and perhaps rotate a raster, as a GIS would, so that its cells are not the pixels."""
    picture = Image.fromarray(cells).resize((size, size), Image.Resampling.NEAREST)
    max_degrees = rng.choice([0, 90, 90])  # A third of the shapes stay upright.
    built = np.array(picture.rotate(max_degrees * rng.random(), expand=True))
    return Shape(built, dimension)


def _self_similar(maps: Sequence[tuple[complex, complex]]) -> Family:
    """Return the family of the attractor of the maps z → az + b, each given as (a, b).

    It is subdivided until its parts are smaller than a cell.
    """
    ratios = np.array([abs(a) for a, _ in maps])
    candidates = np.linspace(0, 2, 20_001)
    residuals = (ratios ** candidates[:, None]).sum(axis=1) - 1  # of Moran's equation
    dimension = float(candidates[abs(residuals).argmin()])

    def draw(size: int, rng: Generator) -> Shape:
        factors, shifts = np.array(maps, complex).T
        fixed_point = shifts[0] / (1 - factors[0])
        # Each part is the image of the whole attractor under z → scale × z + point.
        scales, points = np.ones(1, complex), np.zeros(1, complex)
        finished = []
        while len(scales):
            points = (np.outer(scales, shifts) + points[:, None]).ravel()
            scales = np.outer(scales, factors).ravel()
            is_small = abs(scales) * size < 0.9
            finished.append((points + scales * fixed_point)[is_small])
            scales, points = scales[~is_small], points[~is_small]
        return _rasterised(np.concatenate(finished), size, dimension, rng)

    return draw


def _curve(*corners: complex) -> Family:
    """Return the family of the curve whose generator runs from 0 to 1 through these corners."""
    return _self_similar([(end - start, start) for start, end in itertools.pairwise(corners)])


def _flake(sides: int, ratio: float, with_middle: bool = False) -> Family:
    """Return the family of an n-flake, which has a copy of itself at each corner of a polygon."""
    centres = list(np.exp(2j * np.pi * np.arange(sides) / sides) / 2)
    if with_middle:
        centres.append(0)
    return _self_similar([(ratio, (1 - ratio) * centre) for centre in centres])


def _levels(base: int, size: int) -> int:
    """Return how many subdivisions make the finest parts from 0.5 to 1.5 cells across."""
    return math.ceil(math.log(size / 1.5, base))


def _tiled(*rows: str, grain: float = 1) -> Family:
    """Return the family of a square motif in which each # is replaced by the motif again."""
    motif = np.array([[mark == "#" for mark in row] for row in rows])

    def draw(size: int, rng: Generator) -> Shape:
        # Its finest parts are `grain` cells or more, so that none is lost.
        levels = int(math.log(size / grain, len(motif)))
        cells = functools.reduce(np.kron, [motif] * levels)
        return _resampled(cells, size, math.log(motif.sum(), len(motif)), rng)

    return draw


def _dust(kept_counts: Sequence[int], base: int) -> Family:
    """Return a family of random Cantor dusts.

    Each square is cut into base × base parts, and keeps a random few. How many is one of
    `kept_counts`, and is the same throughout a shape.
    """

    def draw(size: int, rng: Generator) -> Shape:
        count = int(rng.choice(kept_counts))
        points = np.zeros(1, complex)
        is_aligned = rng.random() < 0.5  # Half of the dusts have exactly one cell for each part.
        levels = round(math.log(size, base) - 0.3) if is_aligned else _levels(base, size)
        for _ in range(levels):
            parts = rng.random((len(points), base**2)).argsort(axis=1)[:, :count]
            points = (base * points[:, None] + parts % base + 1j * (parts // base)).ravel()
        if not is_aligned:
            return _rasterised(points, size, math.log(count, base), rng)
        built = np.zeros((int(points.imag.max()) + 1, int(points.real.max()) + 1), bool)
        built[points.imag.astype(int), points.real.astype(int)] = True
        return Shape(built, math.log(count, base))

    return draw


def _percolation(size: int, rng: Generator) -> Shape:
    """Draw the largest cluster of site percolation at the critical density."""
    labels, _ = ndimage.label(rng.random((size, size)) < _PERCOLATION_THRESHOLD)
    largest = 1 + np.bincount(labels.ravel())[1:].argmax()
    return _resampled(labels == largest, size, _PERCOLATION_DIMENSION, rng)


def _line(size: int, rng: Generator) -> Shape:
    return _rasterised(np.linspace(0, 1, 4 * size).astype(complex), size, 1, rng)


def _ellipse_outline(size: int, rng: Generator) -> Shape:
    angles = np.linspace(0, 2 * np.pi, 12 * size)
    return _rasterised(np.cos(angles) + 1j * rng.uniform(0.5, 1) * np.sin(angles), size, 1, rng)


def _filled(corners: ComplexPoints, size: int, rng: Generator) -> Shape:
    """Draw a solid polygon, rotated at random and scaled to `size`."""
    corners = corners * _random_rotation(rng) / abs(corners).max() * size / 2
    corners += (size / 2 + rng.random()) * (1 + 1j)
    picture = Image.new("1", (size + 2, size + 2))
    ImageDraw.Draw(picture).polygon([(z.real, z.imag) for z in corners], 1)
    return Shape(np.array(picture), 2)


def _disc(size: int, rng: Generator) -> Shape:
    return _filled(np.exp(2j * np.pi * np.arange(720) / 720), size, rng)


def _polygon(size: int, rng: Generator) -> Shape:
    count = rng.integers(3, 12)
    angles = 2 * np.pi * (np.arange(count) + rng.uniform(0, 0.4, count)) / count
    return _filled(rng.uniform(0.5, 1, count) * np.exp(1j * angles), size, rng)


def _brownian_contours(size: int, rng: Generator) -> Shape:
    """Draw the median contour of a fractional Brownian surface, whose dimension is 2 − H."""
    hurst = rng.uniform(0.35, 0.7)
    side = fft.next_fast_len(2 * size)
    frequency_y = fft.fftfreq(side)[:, None].astype(np.float32)
    frequency_x = fft.rfftfreq(side).astype(np.float32)
    # Waves shorter than two cells alias onto longer ones. Without them the surface is too smooth.
    aliases = itertools.product((-1, 0, 1), repeat=2)
    power: Floats = np.add.reduce(
        [
            ((frequency_y + m) ** 2 + (frequency_x + n) ** 2 + 1e-12) ** -(hurst + 1)
            for m, n in aliases
        ]
    )
    power += np.pi / hurst * (9 / np.pi) ** -hurst  # an integral over all the further aliases
    power[0, 0] = 0
    spectrum = fft.rfft2(rng.standard_normal((side, side), np.float32)) * np.sqrt(power)
    heights = fft.irfft2(spectrum, (side, side))[:size, :size]
    above = heights > np.median(heights)
    edge = above & ~ndimage.binary_erosion(above, border_value=1)
    return _resampled(edge, size, 2 - hurst, rng)


def _brownian_frontier(size: int, rng: Generator) -> Shape:
    """Draw the outer boundary of a random walk, whose dimension is 4/3."""
    steps = rng.standard_normal((2, 4 * size**2), np.float32).cumsum(axis=1)
    walk = _rasterised(steps[0] + 1j * steps[1], size, 4 / 3, rng).built
    land = ndimage.binary_fill_holes(walk)
    return _resampled(land & ~ndimage.binary_erosion(land), len(land), 4 / 3, rng)


def _island_outline(motif: Sequence[complex], sides: int, size: float) -> ComplexPoints:
    """Return a polygon whose sides are replaced by the motif, until they are under a cell long."""
    points = np.exp(-2j * np.pi * np.arange(sides) / sides)
    while abs(points[1] - points[0]) * size > 1.5:
        points = (points[:, None] + np.outer(np.roll(points, -1) - points, motif)).ravel()
    return points


def _island(motif: Sequence[complex], sides: int) -> Family:
    """Return a family of solid islands, labelled with the dimension of their coast."""
    dimension = math.log(len(motif), 1 / abs(motif[1]))

    def draw(size: int, rng: Generator) -> Shape:
        outline = _island_outline(motif, sides, size)
        return Shape(_filled(outline, size, rng).built, dimension)

    return draw


def _edge_of(family: Family) -> Family:
    """Return the same solid shapes, labelled with the dimension of their smooth edge."""
    return lambda size, rng: family(size, rng)._replace(dimension=1)


def _archipelago(island: Family) -> Family:
    """Return a family in which each shape is a row of 40 islands of many sizes."""

    def draw(size: int, rng: Generator) -> Shape:
        sizes = np.geomspace(4, size / 4, 40) * rng.uniform(0.9, 1.1, 40)
        islands = [island(int(side), rng) for side in sizes]
        height = max(len(shape.built) for shape in islands)
        row = [np.pad(shape.built, [(0, height - len(shape.built)), (1, 1)]) for shape in islands]
        return Shape(np.hstack(row), islands[0].dimension)

    return draw


_KOCH_PEAK = 0.5 + 1j * math.sqrt(3) / 6

# The estimators' few constants were tuned on these.
TUNING_FAMILIES: dict[str, Family] = {
    "Cantor dusts, 4 to 7 of 9": _dust([4, 5, 6, 7], 3),
    "Percolation clusters": _percolation,
    "Lines": _line,
    "Discs": _disc,
    "Polygons": _polygon,
    "Sierpinski carpet": _tiled("###", "# #", "###"),
    "Sierpinski tree": _tiled(" # ", "###", " # "),
    "Sierpinski gasket": _flake(3, 1 / 2),
    "Tree, enlarged 2 to 6 times": _tiled("# #", " # ", "# #", grain=2),
    "Gasket, enlarged 3 to 6 times": _tiled("# ", "##", grain=3),
    "Koch curve": _curve(0, 1 / 3, _KOCH_PEAK, 2 / 3, 1),
}
# These were first measured after the tuning, so they show how well it generalises.
HELD_OUT_FAMILIES: dict[str, Family] = {
    "Cantor dusts, 3 of 4": _dust([3], 2),
    "Cantor dusts, 7 to 12 of 16": _dust([7, 9, 12], 4),
    "Regular Cantor dust": _flake(4, 1 / 3),
    "Ellipses' outlines": _ellipse_outline,
    "Pentaflake": _flake(5, (3 - math.sqrt(5)) / 2),
    "Hexaflake": _flake(6, 1 / 3, with_middle=True),
    "Minkowski curve": _curve(*np.array([0, 1, 1 + 1j, 2 + 1j, 2, 2 - 1j, 3 - 1j, 3, 4]) / 4),
    "Unequal ratios": _self_similar([(0.55, 0), (0.4j, 1), (0.3, 0.7j), (-0.25, 1 + 1j)]),
    "Brownian contours": _brownian_contours,
    "Brownian frontiers": _brownian_frontier,
}


# These are for the methods that measure an edge. The Minkowski and Gosper islands were held out.
_KOCH_ISLAND = _island([0, 1 / 3, _KOCH_PEAK, 2 / 3], 3)
_MINKOWSKI_ISLAND = _island([*np.array([0, 1, 1 + 1j, 2 + 1j, 2, 2 - 1j, 3 - 1j, 3]) / 4], 4)
_GOSPER_ISLAND = _island([0, (2.5 + 0.75**0.5 * 1j) / 7, (4.5 - 0.75**0.5 * 1j) / 7], 6)
EDGE_FAMILIES: dict[str, Family] = {
    "Discs": _edge_of(_disc),
    "Polygons": _edge_of(_polygon),
    "Koch islands": _KOCH_ISLAND,
    "Minkowski islands": _MINKOWSKI_ISLAND,
    "Gosper islands": _GOSPER_ISLAND,
}
ARCHIPELAGO_FAMILIES = {name: _archipelago(family) for name, family in EDGE_FAMILIES.items()}


def sample_shapes(family: Family, count: int, sizes: tuple[int, int], seed: int) -> list[Shape]:
    """Draw shapes of odd sizes, which are spread evenly over a range on a logarithmic scale."""
    rng = np.random.default_rng(seed)
    smallest, largest = sizes
    fractions = (np.arange(count) + rng.random(count)) / count
    odd_sizes = [int(smallest * (largest / smallest) ** fraction) | 1 for fraction in fractions]
    return [family(size, rng) for size in odd_sizes]
