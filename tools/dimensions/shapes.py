"""Families of shapes, each drawn at any size, turned and shifted by chance."""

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


class Shape(NamedTuple):
    built: Mask
    dimension: float

    def centre(self, chance: Generator) -> tuple[int, int]:
        """The column and row of any built cell in the innermost twentieth."""
        places = np.argwhere(self.built)
        away = ((places - places.mean(axis=0)) ** 2).sum(axis=1)
        row, column = chance.choice(places[away <= np.quantile(away, 0.05)])
        return int(column), int(row)


Family = Callable[[int, Generator], Shape]


def _turn(chance: Generator) -> complex:
    return complex(np.exp(2j * np.pi * chance.random()))


def _plotted(points: ComplexPoints, size: int, dimension: float, chance: Generator) -> Shape:
    """Every cell that a point falls in."""
    points = points * _turn(chance)
    points -= complex(points.real.min(), points.imag.min())
    points = points * size / max(points.real.max(), points.imag.max()) + complex(*chance.random(2))
    built = np.zeros((size + 2, size + 2), bool)
    built[points.imag.astype(int), points.real.astype(int)] = True
    return Shape(built, dimension)


def _resampled(cells: Mask, size: int, dimension: float, chance: Generator) -> Shape:
    """As a GIS would warp a raster, so that its own cells are no longer the picture's."""
    picture = Image.fromarray(cells).resize((size, size), Image.Resampling.NEAREST)
    built = np.array(picture.rotate(chance.choice([0, 1, 1]) * 90 * chance.random(), expand=True))
    return Shape(built, dimension)


def _similar(maps: Sequence[tuple[complex, complex]]) -> Family:
    """The attractor of z → az + b, for each a and b, down to parts of under a cell."""
    ratios = np.array([abs(a) for a, _ in maps])
    trials = np.linspace(0, 2, 20_001)
    dimension = float(trials[abs((ratios ** trials[:, None]).sum(axis=1) - 1).argmin()])

    def draw(size: int, chance: Generator) -> Shape:
        factors, shifts = np.array(maps, complex).T
        start = shifts[0] / (1 - factors[0])
        scales, places, done = np.ones(1, complex), np.zeros(1, complex), []
        while len(scales):
            scales, places = (
                np.outer(scales, factors).ravel(),
                (np.outer(scales, shifts) + places[:, None]).ravel(),
            )
            is_small = abs(scales) * size < 0.9
            done.append((places + scales * start)[is_small])
            scales, places = scales[~is_small], places[~is_small]
        return _plotted(np.concatenate(done), size, dimension, chance)

    return draw


def _curve(*corners: complex) -> Family:
    return _similar([(end - start, start) for start, end in itertools.pairwise(corners)])


def _flake(sides: int, ratio: float, with_middle: bool = False) -> Family:
    places = [*np.exp(2j * np.pi * np.arange(sides) / sides) / 2, *[0] * with_middle]
    return _similar([(ratio, (1 - ratio) * place) for place in places])


def _levels(base: int, size: int) -> int:
    """Enough for the finest parts to be from a half of a cell to one and a half."""
    return math.ceil(math.log(size / 1.5, base))


def _tiled(*rows: str, grain: float = 1) -> Family:
    motif = np.array([[mark == "#" for mark in row] for row in rows])

    def draw(size: int, chance: Generator) -> Shape:
        # Its finest parts are `grain` cells or more, so that none is lost.
        cells = functools.reduce(np.kron, [motif] * int(math.log(size / grain, len(motif))))
        return _resampled(cells, size, math.log(motif.sum(), len(motif)), chance)

    return draw


def _dust(kept: Sequence[int], base: int) -> Family:
    """Each square keeps so many of its parts, chosen at random."""

    def draw(size: int, chance: Generator) -> Shape:
        count, places = int(chance.choice(kept)), np.zeros(1, complex)
        is_exact = chance.random() < 0.5  # on its own lattice
        for _ in range(round(math.log(size, base) - 0.3) if is_exact else _levels(base, size)):
            parts = chance.random((len(places), base**2)).argsort(axis=1)[:, :count]
            places = (base * places[:, None] + parts % base + 1j * (parts // base)).ravel()
        if not is_exact:
            return _plotted(places, size, math.log(count, base), chance)
        built = np.zeros((int(places.imag.max()) + 1, int(places.real.max()) + 1), bool)
        built[places.imag.astype(int), places.real.astype(int)] = True
        return Shape(built, math.log(count, base))

    return draw


def _percolation(size: int, chance: Generator) -> Shape:
    """The largest cluster, at the critical density."""
    labels, _ = ndimage.label(chance.random((size, size)) < 0.592746)
    return _resampled(labels == 1 + np.bincount(labels.ravel())[1:].argmax(), size, 91 / 48, chance)


def _line(size: int, chance: Generator) -> Shape:
    return _plotted(np.linspace(0, 1, 4 * size).astype(complex), size, 1, chance)


def _circle(size: int, chance: Generator) -> Shape:
    angles = np.linspace(0, 2 * np.pi, 12 * size)
    return _plotted(np.cos(angles) + 1j * chance.uniform(0.5, 1) * np.sin(angles), size, 1, chance)


def _filled(corners: ComplexPoints, size: int, chance: Generator) -> Shape:
    corners = corners * _turn(chance) / abs(corners).max() * size / 2 + (
        size / 2 + chance.random()
    ) * (1 + 1j)
    picture = Image.new("1", (size + 2, size + 2))
    ImageDraw.Draw(picture).polygon([(z.real, z.imag) for z in corners], 1)
    return Shape(np.array(picture), 2)


def _disc(size: int, chance: Generator) -> Shape:
    return _filled(np.exp(2j * np.pi * np.arange(720) / 720), size, chance)


def _polygon(size: int, chance: Generator) -> Shape:
    count = chance.integers(3, 12)
    angles = 2 * np.pi * (np.arange(count) + chance.uniform(0, 0.4, count)) / count
    return _filled(chance.uniform(0.5, 1, count) * np.exp(1j * angles), size, chance)


def _contours(size: int, chance: Generator) -> Shape:
    """Where a fractional Brownian surface crosses its median: 2 − H."""
    hurst, side = chance.uniform(0.35, 0.7), fft.next_fast_len(2 * size)
    down, across = fft.fftfreq(side)[:, None].astype("f4"), fft.rfftfreq(side).astype("f4")
    # Waves shorter than two cells alias onto longer ones. Without them the surface is too smooth.
    folds = itertools.product((-1, 0, 1), repeat=2)
    power: Floats = np.add.reduce(
        [((down + m) ** 2 + (across + n) ** 2 + 1e-12) ** -(hurst + 1) for m, n in folds]
    )
    power += np.pi / hurst * (9 / np.pi) ** -hurst  # all the further folds
    power[0, 0] = 0
    spectrum = fft.rfft2(chance.standard_normal((side, side), np.float32)) * np.sqrt(power)
    heights = fft.irfft2(spectrum, (side, side))[:size, :size]
    above = heights > np.median(heights)
    edge = above & ~ndimage.binary_erosion(above, border_value=1)
    return _resampled(edge, size, 2 - hurst, chance)


def _frontier(size: int, chance: Generator) -> Shape:
    """The outer edge of a random walk: 4/3."""
    steps = chance.standard_normal((2, 4 * size**2), np.float32).cumsum(axis=1)
    walk = _plotted(steps[0] + 1j * steps[1], size, 4 / 3, chance).built
    land = ndimage.binary_fill_holes(walk)
    return _resampled(land & ~ndimage.binary_erosion(land), len(land), 4 / 3, chance)


def _island_outline(motif: Sequence[complex], sides: int, size: float) -> ComplexPoints:
    """A polygon whose every side is replaced by the motif, down to strokes of under a cell."""
    points = np.exp(-2j * np.pi * np.arange(sides) / sides)
    while abs(points[1] - points[0]) * size > 1.5:
        points = (points[:, None] + np.outer(np.roll(points, -1) - points, motif)).ravel()
    return points


def _island(motif: Sequence[complex], sides: int) -> Family:
    dimension = math.log(len(motif), 1 / abs(motif[1]))
    return lambda size, chance: _filled(_island_outline(motif, sides, size), size, chance)._replace(
        dimension=dimension
    )


def _edge_of(family: Family) -> Family:
    return lambda size, chance: family(size, chance)._replace(dimension=1)


def _archipelago(island: Family) -> Family:
    """Of many sizes, in rows."""

    def draw(size: int, chance: Generator) -> Shape:
        sizes = np.geomspace(4, size / 4, 40) * chance.uniform(0.9, 1.1, 40)
        islands = [island(int(side), chance) for side in sizes]
        height = max(len(each.built) for each in islands)
        row = [np.pad(each.built, [(0, height - len(each.built)), (1, 1)]) for each in islands]
        return Shape(np.hstack(row), islands[0].dimension)

    return draw


_PEAK = 0.5 + 1j * math.sqrt(3) / 6

# The estimators' few constants were chosen on these.
DESIGN: dict[str, Family] = {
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
    "Koch curve": _curve(0, 1 / 3, _PEAK, 2 / 3, 1),
}
# These were first measured afterwards.
HELD_OUT: dict[str, Family] = {
    "Cantor dusts, 3 of 4": _dust([3], 2),
    "Cantor dusts, 7 to 12 of 16": _dust([7, 9, 12], 4),
    "Regular Cantor dust": _flake(4, 1 / 3),
    "Ellipses' outlines": _circle,
    "Pentaflake": _flake(5, (3 - math.sqrt(5)) / 2),
    "Hexaflake": _flake(6, 1 / 3, with_middle=True),
    "Minkowski curve": _curve(*np.array([0, 1, 1 + 1j, 2 + 1j, 2, 2 - 1j, 3 - 1j, 3, 4]) / 4),
    "Unequal ratios": _similar([(0.55, 0), (0.4j, 1), (0.3, 0.7j), (-0.25, 1 + 1j)]),
    "Brownian contours": _contours,
    "Brownian frontiers": _frontier,
}


# For the methods that give the dimension of an edge. The last two of each were held out.
_KOCH_ISLAND = _island([0, 1 / 3, _PEAK, 2 / 3], 3)
_MINKOWSKI_ISLAND = _island([*np.array([0, 1, 1 + 1j, 2 + 1j, 2, 2 - 1j, 3 - 1j, 3]) / 4], 4)
_GOSPER_ISLAND = _island([0, (2.5 + 0.75**0.5 * 1j) / 7, (4.5 - 0.75**0.5 * 1j) / 7], 6)
EDGES: dict[str, Family] = {
    "Discs": _edge_of(_disc),
    "Polygons": _edge_of(_polygon),
    "Koch islands": _KOCH_ISLAND,
    "Minkowski islands": _MINKOWSKI_ISLAND,
    "Gosper islands": _GOSPER_ISLAND,
}
ARCHIPELAGOS = {name: _archipelago(family) for name, family in EDGES.items()}


def specimens(family: Family, count: int, sizes: tuple[int, int], seed: int) -> list[Shape]:
    """Of odd sizes, spread evenly in their logarithms."""
    chance = np.random.default_rng(seed)
    parts = (np.arange(count) + chance.random(count)) / count
    return [family(int(sizes[0] * (sizes[1] / sizes[0]) ** part) | 1, chance) for part in parts]
