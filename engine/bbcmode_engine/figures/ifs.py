"""Iterated function systems (IFS) of affine maps.

An array of maps has a row for each, with the coefficients a to f of equation (2.38) in Fractal
Cities: x' = ax + by + e, y' = cx + dy + f.
"""

import math
from collections.abc import Iterator

import numpy as np

from bbcmode_engine.figures.drawing import Points, fit_to_screen
from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Bytes, Floats
from bbcmode_engine.rng import hash_key, uniform_array

MAX_CONTRACTION_RATIO = 1 - 1e-6  # A map counts as contracting if its singular values are below it.
_MIN_PROBABILITY = 0.01  # for each of up to ten maps
_CHOICE_TABLE_SIZE = 1 << 14
_BURN_IN_POINTS = 2000  # These are discarded, while the orbit settles onto the attractor.
_LYAPUNOV_STEPS = 2000
_POINTS_PER_BATCH = 1 << 13
_OUTLIER_SHARE = 1e-4  # of an unbounded attractor's points, beyond each side of its bounding box
_PROBABILITY_COLUMN = 6


def singular_values(maps: Floats) -> Floats:
    """Return the greatest and the least factor by which each map scales a length."""
    return np.linalg.svd(maps[:, :4].reshape(-1, 2, 2), compute_uv=False)


def probabilities_by_area(maps: Floats) -> Floats:
    """Return a probability for each map in proportion to its area, by equation (2.42).

    A map of no area, such as a fern's stem, still gets a small probability.
    """
    areas = abs(maps[:, 0] * maps[:, 3] - maps[:, 1] * maps[:, 2])
    floor = _MIN_PROBABILITY / max(1, len(maps) / 10)
    weights = np.maximum(areas / (areas.sum() or 1), floor)
    return np.asarray(weights / weights.sum())


def apply_maps(maps: Floats, points: Points) -> Points:
    """Return the image of the points under each map in turn, joined along the first axis."""
    broadcast_shape = (len(maps),) + (1,) * points.ndim
    a, b, c, d, e, f = maps.T.reshape(6, *broadcast_shape)
    x, y = points.real, points.imag
    return np.asarray(a * x + b * y + e + 1j * (c * x + d * y + f)).reshape(-1, *points.shape[1:])


@kernel
def _iterate(maps: Floats, choice_table: Bytes, key: int, position: Floats, points: Floats) -> None:
    """Fill `points` with the orbit that continues from `position`, and update `position`."""
    x, y = position[0], position[1]
    for n in range(len(points)):
        chosen = choice_table[np.uint64(hash_key(key + n) & (_CHOICE_TABLE_SIZE - 1))]
        x, y = (
            maps[chosen, 0] * x + (maps[chosen, 1] * y + maps[chosen, 4]),
            maps[chosen, 2] * x + (maps[chosen, 3] * y + maps[chosen, 5]),
        )
        points[n, 0], points[n, 1] = x, y
    position[0], position[1] = x, y


class ChaosGame:
    """Generates points on an attractor, by applying a random map to each point to get the next."""

    def __init__(self, maps: Floats, probabilities: Floats, seed: int) -> None:
        # Each map appears in the table in proportion to its probability.
        quantiles = (np.arange(_CHOICE_TABLE_SIZE) + 0.5) / _CHOICE_TABLE_SIZE
        cumulative = (probabilities / probabilities.sum()).cumsum()
        self._choice_table = np.searchsorted(cumulative, quantiles).astype(np.uint8)
        self._maps = np.ascontiguousarray(maps)
        self._key = hash_key(seed + 1)
        self._position = np.zeros(2)
        for _ in self.points(_BURN_IN_POINTS):
            pass

    def points(self, count: int) -> Iterator[Floats]:
        """Yield the next `count` points in n × 2 batches. Each batch overwrites the one before."""
        buffer = np.empty((min(count, _POINTS_PER_BATCH), 2))
        for start in range(0, count, _POINTS_PER_BATCH):
            batch = buffer[: count - start]
            _iterate(self._maps, self._choice_table, self._key, self._position, batch)
            self._key += len(batch)
            yield batch


def lyapunov_exponent(maps: Floats, probabilities: Floats) -> float:
    """Estimate the largest Lyapunov exponent of a random sequence of the maps.

    If it is negative, the maps contract on average, even though some of them may not.
    """
    matrices = maps[:, :4].reshape(-1, 2, 2)
    draws = uniform_array(0, _LYAPUNOV_STEPS) * probabilities.sum()
    sequence = np.searchsorted(probabilities.cumsum()[:-1], draws, "right")
    product = np.eye(2)
    log_growth = 0.0
    for chosen in sequence:
        product = matrices[chosen] @ product
        norm = abs(product).max()
        if not norm:
            return -math.inf
        product = product / norm
        log_growth += math.log(norm)
    return log_growth / len(sequence)


def bounding_points(maps: Floats, probabilities: Floats) -> Points:
    """Return points whose bounding box is close to the attractor's."""
    if singular_values(maps).max() >= MAX_CONTRACTION_RATIO:
        # The attractor may be unbounded, so its farthest points are left out.
        batches = ChaosGame(maps, probabilities, 0).points(8 * _POINTS_PER_BATCH)
        points = np.concatenate([batch.copy() for batch in batches])
        box = np.quantile(points, [_OUTLIER_SHARE, 1 - _OUTLIER_SHARE], axis=0)
        return np.asarray(box @ [1, 1j])
    # A random sample seldom reaches the tips, which are often images of the maps' fixed points.
    a, b, c, d, e, f = maps.T
    fixed_points = ((1 - d) * e + b * f + 1j * (c * e + (1 - a) * f)) / ((1 - a) * (1 - d) - b * c)
    game = ChaosGame(maps, probabilities_by_area(maps), 0)
    sample = next(game.points(_POINTS_PER_BATCH)).view(complex).ravel()
    return np.concatenate([apply_maps(maps, fixed_points), sample])


def fit_maps_to_screen(maps: Floats, probabilities: Floats) -> Floats:
    """Return maps with the same attractor, scaled and moved so that it fills the screen."""
    scale, shift = fit_to_screen(bounding_points(maps, probabilities))
    a, b, c, d, e, f = maps.T
    fitted = maps.copy()
    fitted[:, 4] = scale * e + shift.real * (1 - a) - shift.imag * b
    fitted[:, 5] = scale * f - shift.real * c + shift.imag * (1 - d)
    return fitted.round(9)


def interpolate_systems(start: Floats, end: Floats, fraction: float) -> Floats:
    """Return the system that lies this fraction of the way from `start` to `end`.

    Each row is a map's six coefficients and its probability. If one system has fewer maps, some
    are repeated, and the copies share the map's probability.
    """
    map_count = max(len(start), len(end))

    def padded(system: Floats) -> Floats:
        rows = np.arange(map_count) % len(system)
        copies = system[rows]
        copies[:, _PROBABILITY_COLUMN] /= np.bincount(rows)[rows]
        return copies

    return np.asarray((1 - fraction) * padded(start) + fraction * padded(end))
