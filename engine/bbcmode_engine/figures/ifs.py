"""Iterated function systems. A map is a to f of (2.38): x' = ax + by + e, y' = cx + dy + f."""

import math
from collections.abc import Iterator

import numpy as np

from bbcmode_engine.figures.drawing import Points, fit_to_screen
from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Bytes, Floats
from bbcmode_engine.rng import hash_key, uniform_array

MAX_CONTRACTION_RATIO = 1 - 1e-6  # A map contracts if it stretches nothing by this much.
_LEAST_CHANCE = 0.01
_CHOICES = 1 << 14
_SETTLING, _BATCH = 2000, 1 << 13  # points


def singular_values(maps: Floats) -> Floats:
    """The most and the least by which each map scales a length."""
    return np.linalg.svd(maps[:, :4].reshape(-1, 2, 2), compute_uv=False)


def probabilities_by_area(maps: Floats) -> Floats:
    """(2.42), but a flat map, such as a stem, still gets some points."""
    areas = abs(maps[:, 0] * maps[:, 3] - maps[:, 1] * maps[:, 2])
    chances = np.maximum(areas / (areas.sum() or 1), _LEAST_CHANCE / max(1, len(maps) / 10))
    return np.asarray(chances / chances.sum())


def apply_maps(maps: Floats, points: Points) -> Points:
    """Every map's copy of the points, one after another."""
    a, b, c, d, e, f = maps.T.reshape(6, -1, *[1] * points.ndim)
    x, y = points.real, points.imag
    return np.asarray(a * x + b * y + e + 1j * (c * x + d * y + f)).reshape(-1, *points.shape[1:])


@kernel
def _play(maps: Floats, choices: Bytes, key: int, at: Floats, points: Floats) -> None:
    x, y = at[0], at[1]
    for n in range(len(points)):
        m = choices[np.uint64(hash_key(key + n) & _CHOICES - 1)]
        x, y = (
            maps[m, 0] * x + (maps[m, 1] * y + maps[m, 4]),
            maps[m, 2] * x + (maps[m, 3] * y + maps[m, 5]),
        )
        points[n, 0], points[n, 1] = x, y
    at[0], at[1] = x, y


class ChaosGame:
    def __init__(self, maps: Floats, chances: Floats, seed: int) -> None:
        marks = (np.arange(_CHOICES) + 0.5) / _CHOICES
        self._choices = np.searchsorted((chances / chances.sum()).cumsum(), marks).astype(np.uint8)
        self._maps, self._key, self._at = (
            np.ascontiguousarray(maps),
            hash_key(seed + 1),
            np.zeros(2),
        )
        list(self.points(_SETTLING))

    def points(self, count: int) -> Iterator[Floats]:
        """A batch at a time, each of which is overwritten by the next."""
        batch = np.empty((min(count, _BATCH), 2))
        for start in range(0, count, _BATCH):
            points = batch[: count - start]
            _play(self._maps, self._choices, self._key, self._at, points)
            self._key += len(points)
            yield points


def lyapunov_exponent(maps: Floats, chances: Floats) -> float:
    """Lyapunov's exponent: below 0, the maps contract on average, though some may not."""
    linear, rate = maps[:, :4].reshape(-1, 2, 2), 0.0
    picks = np.searchsorted(
        chances.cumsum()[:-1], uniform_array(0, _SETTLING) * chances.sum(), "right"
    )
    product = np.eye(2)
    for pick in picks:
        product = linear[pick] @ product
        if not (size := abs(product).max()):
            return -math.inf
        product, rate = product / size, rate + math.log(size)
    return rate / len(picks)


def bounding_points(maps: Floats, chances: Floats) -> Points:
    """Points of the attractor that come close to its edges."""
    if (
        singular_values(maps).max() >= MAX_CONTRACTION_RATIO
    ):  # It may have no edge, so the farthest are let go.
        batches = ChaosGame(maps, chances, 0).points(8 * _BATCH)
        points = np.concatenate([batch.copy() for batch in batches])
        return np.asarray(np.quantile(points, [1e-4, 1 - 1e-4], axis=0) @ [1, 1j])
    game = ChaosGame(maps, probabilities_by_area(maps), 0)
    a, b, c, d, e, f = maps.T
    fixed = ((1 - d) * e + b * f + 1j * (c * e + (1 - a) * f)) / ((1 - a) * (1 - d) - b * c)
    drawn = next(game.points(_BATCH)).view(complex).ravel()
    return np.concatenate([apply_maps(maps, fixed), drawn])


def fit_maps_to_screen(maps: Floats, chances: Floats) -> Floats:
    """The maps whose attractor is this one's, fitted to the screen."""
    scale, shift = fit_to_screen(bounding_points(maps, chances))
    moved = maps.copy()
    moved[:, 4] = scale * maps[:, 4] + shift.real * (1 - maps[:, 0]) - shift.imag * maps[:, 1]
    moved[:, 5] = scale * maps[:, 5] - shift.real * maps[:, 2] + shift.imag * (1 - maps[:, 3])
    return moved.round(9)


def interpolate_systems(one: Floats, other: Floats, part: float) -> Floats:
    """Each row is a map and its chance. The shorter system has some of its maps twice."""

    def repeated(system: Floats) -> Floats:
        rows = np.arange(max(len(one), len(other))) % len(system)
        copies = system[rows]
        copies[:, 6] /= np.bincount(rows)[rows]
        return copies

    return np.asarray((1 - part) * repeated(one) + part * repeated(other))
