"""Counts of built cells by distance.

One-point counts are from the centre, equations (7.27) to (7.33). Two-point counts are averaged over
every built cell as the centre, equations (7.34) to (7.40).
"""

import math
from typing import NamedTuple

import numpy as np

from bbcmode_engine.measure.cluster import signature
from bbcmode_engine.measure.regression import RESAMPLES, LineFit, fit_log_log
from bbcmode_engine.record import Floats, Mask

_MAX_FFT_SIDE = 5200  # cells a side; beyond it, cells are merged first
_SECTORS = 16


class Profile(NamedTuple):
    """Counts in concentric bands, from the innermost outwards."""

    radii: Floats  # the outer edge of each band
    cells: Floats  # n(R), the built cells in each band
    sites: Floats  # s(R), all the cells in each band

    def within(self, low: float, high: float) -> Mask:
        """Return which bands have radii from `low` to `high`, allowing for rounding error."""
        return (self.radii >= low * (1 - 1e-9)) & (self.radii <= high * (1 + 1e-9))

    def regressions(self, low: float, high: float, seed: int) -> dict[str, tuple[LineFit, int]]:
        """Fit the four lines of (7.49), each with what is added to its slope to give D."""
        within = self.within(low, high)
        sites = np.maximum(self.sites, 1)
        amounts = {
            "cumulative_count": (self.cells.cumsum(), 0),
            "band_count": (self.cells, 1),
            "cumulative_density": (self.cells.cumsum() / sites.cumsum(), 2),
            "band_density": (self.cells / sites, 2),
        }
        return {
            name: (fit_log_log(self.radii[within], amount[within], seed), offset)
            for name, (amount, offset) in amounts.items()
        }


def _sites_within(radii: Floats, offset: tuple[float, float] = (0, 0)) -> Floats:
    """Count the lattice points within each radius of the point whose x and y are `offset`."""
    rows = np.arange(-math.ceil(radii[-1]) - 1, math.ceil(radii[-1]) + 2) - offset[1] % 1
    totals = []
    for radius in radii:
        half_chords = np.sqrt(radius**2 - rows[abs(rows) <= radius] ** 2) + 1e-9
        totals.append(
            (np.floor(offset[0] + half_chords) - np.ceil(offset[0] - half_chords) + 1).sum()
        )
    return np.array(totals)


def one_point_profile(
    distances: Floats, bands: int, centre: tuple[float, float] = (0, 0)
) -> Profile:
    """Count cells in equal bands out to the farthest, given their distances from `centre`."""
    radii = np.linspace(0, distances.max(), bands + 1)[1:]
    cells = np.bincount(np.searchsorted(radii * (1 + 1e-12), distances), minlength=bands)
    return Profile(radii, cells.astype(float), np.diff(_sites_within(radii, centre), prepend=0))


def two_point_profile(built: Mask, reach: float) -> Profile:
    """Count the cells at each distance up to `reach` from a built cell, averaged over them all.

    The counts are the pattern's autocorrelation, which is computed by Fourier transform.
    """
    from scipy import fft

    reach = min(reach, math.hypot(*built.shape))
    block_side = math.ceil((max(built.shape) + reach) / _MAX_FFT_SIDE)
    mass = built.astype(np.uint8)
    if block_side > 1:
        for axis in 0, 1:
            mass = np.add.reduceat(mass, np.arange(0, mass.shape[axis], block_side), axis, np.int32)
    bands = max(1, int(reach / block_side))
    lags = [min(bands, side - 1) for side in mass.shape]
    shape = [
        fft.next_fast_len(side + lag, True) for side, lag in zip(mass.shape, lags, strict=True)
    ]
    spectrum = fft.rfft2(mass, shape)
    spectrum *= spectrum.conj()
    down, across = (np.arange(-lag, lag + 1) for lag in lags)
    pairs = fft.irfft2(spectrum, shape, overwrite_x=True)[np.ix_(down, across)].round()
    band = np.rint(np.hypot(down[:, None], across)).astype(int).clip(1)
    cells = np.bincount(band.ravel(), pairs.ravel(), bands + 1)[1 : bands + 1] / mass.sum()
    band_numbers = np.arange(1.0, bands + 1)
    sites = np.diff(_sites_within(band_numbers + 0.5), prepend=0)
    return Profile(band_numbers * block_side, cells, sites * block_side**2)


def signature_interval(x: Floats, y: Floats, radius: float, seed: int) -> tuple[float, float]:
    """Return a 95% interval of the signature at one radius, by resampling sectors of the circle.

    `x` and `y` are the cells' offsets from the centre.
    """
    within = np.sqrt(x * x + y * y) <= radius
    turns = np.arctan2(y[within], x[within]) / (2 * np.pi) + 0.5 / _SECTORS
    counts = np.bincount((turns % 1 * _SECTORS).astype(int) % _SECTORS, minlength=_SECTORS)
    totals = np.random.default_rng(seed).choice(counts, (RESAMPLES, _SECTORS)).sum(axis=1)
    low, high = signature(np.quantile(totals, [0.025, 0.975]).clip(1), radius)
    return float(low), float(high)


def space_time_accounts(distances: Floats, periods: int, bands: int) -> Floats:
    """Return n(r, t) of section 7.7: the cells added in each period (row) and band (column).

    `distances` are in order of arrival, and each period has an equal share of the cells.
    """
    period = np.arange(len(distances)) * periods // len(distances)
    band = np.searchsorted(np.linspace(0, distances.max(), bands + 1)[1:-1], distances)
    counts = np.bincount(period * bands + band, minlength=periods * bands)
    return counts.reshape(periods, bands).astype(float)
