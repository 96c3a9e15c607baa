"""Distances on a square lattice, for the models of accessibility."""

import numpy as np

from bbcmode_engine.jit import kernel
from bbcmode_engine.portable_maths import power
from bbcmode_engine.record import Floats, Mask

CellSize = tuple[float, float]  # width and height


@kernel
def _power_in_place(values: Floats, exponent: float) -> None:
    for n in range(len(values)):
        values[n] = power(values[n], exponent) if values[n] else 0.0


def portable_power(values: Floats, exponent: float) -> Floats:
    """Raise values to a power, with the same rounding on every platform. 0 always gives 0."""
    powers = np.array(values, float, order="C")
    _power_in_place(powers.ravel(), exponent)
    return powers


def distances_from(shape: tuple[int, ...], cell: tuple[int, int], sides: CellSize) -> Floats:
    """Return each cell's distance from `cell`, a row and a column, in the units of `sides`."""
    down, across = (np.arange(length) - index for length, index in zip(shape, cell, strict=True))
    return np.asarray(np.hypot(across * sides[0], down[:, None] * sides[1]))


def ring_means(amounts: Floats, distances: Floats, width: float) -> tuple[Floats, Floats]:
    """Return the mean distance and mean amount in each ring of this width that has any cells."""
    rings = (distances / width + 0.5).astype(int).ravel()
    cells = np.bincount(rings)
    distance_sums = np.bincount(rings, distances.ravel())
    amount_sums = np.bincount(rings, amounts.ravel())
    has_cells = cells > 0
    return distance_sums[has_cells] / cells[has_cells], amount_sums[has_cells] / cells[has_cells]


def nearest_open_cell(is_open: Mask, cell: tuple[int, int]) -> tuple[int, int]:
    """Return the row and column of the open cell that is nearest to `cell`, which may be itself."""
    if is_open[cell]:
        return cell
    distances = np.where(is_open, distances_from(is_open.shape, cell, (1, 1)), np.inf)
    row, column = divmod(int(distances.argmin()), is_open.shape[1])
    return row, column
