"""Distances on a square lattice, for the models of accessibility."""

import numpy as np

from bbcmode_engine.jit import kernel
from bbcmode_engine.portable_maths import power
from bbcmode_engine.record import Floats, Mask

CellSize = tuple[float, float]  # of a cell, across and down


@kernel
def _raise(values: Floats, exponent: float) -> None:
    for n in range(len(values)):
        values[n] = power(values[n], exponent) if values[n] else 0.0


def portable_power(values: Floats, exponent: float) -> Floats:
    """The same on every platform. 0 stays 0."""
    powers = np.array(values, float, order="C")
    _raise(powers.ravel(), exponent)
    return powers


def distances_from(shape: tuple[int, ...], cell: tuple[int, int], sides: CellSize) -> Floats:
    """`cell` is a row and a column."""
    down, across = (np.arange(length) - at for length, at in zip(shape, cell, strict=True))
    return np.asarray(np.hypot(across * sides[0], down[:, None] * sides[1]))


def ring_means(amounts: Floats, distances: Floats, width: float) -> tuple[Floats, Floats]:
    """The mean distance and the mean amount, in each ring that has any cells."""
    rings = (distances / width + 0.5).astype(int).ravel()
    cells, far, total = (np.bincount(rings, w) for w in (None, distances.ravel(), amounts.ravel()))
    return far[cells > 0] / cells[cells > 0], total[cells > 0] / cells[cells > 0]


def nearest_open_cell(is_open: Mask, cell: tuple[int, int]) -> tuple[int, int]:
    if is_open[cell]:
        return cell
    away = np.where(is_open, distances_from(is_open.shape, cell, (1, 1)), np.inf)
    row, column = divmod(int(away.argmin()), is_open.shape[1])
    return row, column
