"""Counts by distance: from one centre, (7.27) to (7.33), or from every cell, (7.34) to (7.40)."""

import math
from typing import NamedTuple

import numpy as np

from bbcmode_engine.measure.cluster import signature
from bbcmode_engine.measure.regression import RESAMPLES, LineFit, fit_log_log
from bbcmode_engine.record import Floats, Mask

_LARGEST_TRANSFORM = 5200  # cells a side; beyond it, cells are merged first
_SECTORS = 16


class Profile(NamedTuple):
    radii: Floats  # the outer edge of each band
    cells: Floats  # n(R)
    sites: Floats  # s(R)

    def within(self, low: float, high: float) -> Mask:
        return (self.radii >= low * (1 - 1e-9)) & (self.radii <= high * (1 + 1e-9))

    def regressions(self, low: float, high: float, seed: int) -> dict[str, tuple[LineFit, int]]:
        """The four of (7.49), each with what must be added to its slope to give D."""
        within = self.within(low, high)
        sites = np.maximum(self.sites, 1)
        amounts = {
            "cumulative_count": (self.cells.cumsum(), 0),
            "band_count": (self.cells, 1),
            "cumulative_density": (self.cells.cumsum() / sites.cumsum(), 2),
            "band_density": (self.cells / sites, 2),
        }
        return {
            name: (fit_log_log(self.radii[within], amount[within], seed), added)
            for name, (amount, added) in amounts.items()
        }


def _sites_within(radii: Floats, offset: tuple[float, float] = (0, 0)) -> Floats:
    """Lattice points within each radius of a point that is this far from one."""
    rows = np.arange(-math.ceil(radii[-1]) - 1, math.ceil(radii[-1]) + 2) - offset[1] % 1
    totals = []
    for radius in radii:
        reach = np.sqrt(radius**2 - rows[abs(rows) <= radius] ** 2) + 1e-9
        totals.append((np.floor(offset[0] + reach) - np.ceil(offset[0] - reach) + 1).sum())
    return np.array(totals)


def one_point_profile(
    distances: Floats, bands: int, centre: tuple[float, float] = (0, 0)
) -> Profile:
    radii = np.linspace(0, distances.max(), bands + 1)[1:]
    cells = np.bincount(np.searchsorted(radii * (1 + 1e-12), distances), minlength=bands)
    return Profile(radii, cells.astype(float), np.diff(_sites_within(radii, centre), prepend=0))


def two_point_profile(built: Mask, reach: float) -> Profile:
    """The mean over every cell, up to this distance, from the pattern's autocorrelation."""
    from scipy import fft

    reach = min(reach, math.hypot(*built.shape))
    merged = math.ceil((max(built.shape) + reach) / _LARGEST_TRANSFORM)
    mass = built.astype(np.uint8)
    for axis in (0, 1) if merged > 1 else ():
        mass = np.add.reduceat(mass, np.arange(0, mass.shape[axis], merged), axis, np.int32)
    bands = max(1, int(reach / merged))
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
    numbers = np.arange(1.0, bands + 1)
    sites = np.diff(_sites_within(numbers + 0.5), prepend=0)
    return Profile(numbers * merged, cells, sites * merged**2)


def signature_interval(x: Floats, y: Floats, radius: float, seed: int) -> tuple[float, float]:
    """Of D at this radius, by resampling sixteen sectors round the centre."""
    within = np.sqrt(x * x + y * y) <= radius
    turns = np.arctan2(y[within], x[within]) / (2 * np.pi) + 0.5 / _SECTORS
    counts = np.bincount((turns % 1 * _SECTORS).astype(int) % _SECTORS, minlength=_SECTORS)
    totals = np.random.default_rng(seed).choice(counts, (RESAMPLES, _SECTORS)).sum(axis=1)
    low, high = signature(np.quantile(totals, [0.025, 0.975]).clip(1), radius)
    return float(low), float(high)


def space_time_accounts(distances: Floats, periods: int, bands: int) -> Floats:
    """n(r, t) of section 7.7, a row for each period. The cells are in order of arrival."""
    when = np.arange(len(distances)) * periods // len(distances)
    band = np.searchsorted(np.linspace(0, distances.max(), bands + 1)[1:-1], distances)
    return np.bincount(when * bands + band, minlength=periods * bands).reshape(periods, bands) * 1.0
