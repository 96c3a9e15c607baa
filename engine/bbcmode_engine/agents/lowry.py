"""A model after Lowry (1964), in which people are drawn to jobs, and service jobs to people."""

import math

import numpy as np

from bbcmode_engine.agents.distance import nearest_open_cell, portable_power
from bbcmode_engine.portable_maths import power
from bbcmode_engine.record import Floats, Mask
from bbcmode_engine.rng import uniform_array


class Potential:
    """The gravity potential of equation (2): at each open cell i, the sum over j of E_j / d_ij^α.

    α is `friction`, and d_ii is half a cell. `cell_aspect` is a cell's height over its width; its
    actual size cancels out of the shares. The sum is a convolution, done by Fourier transform.
    """

    def __init__(self, is_open: Mask, cell_aspect: float, friction: float) -> None:
        from scipy import fft

        self.is_open = is_open
        # Padding to twice the size stops the convolution from wrapping round the edges.
        self._shape = [fft.next_fast_len(2 * side - 1, True) for side in is_open.shape]
        y, x = (np.minimum(np.arange(side), side - np.arange(side)) for side in self._shape)
        deterrence = portable_power(x * x + (cell_aspect * y[:, None]) ** 2, -friction / 2)
        deterrence[0, 0] = power(0.5 * math.sqrt(cell_aspect), -friction)
        self._spectrum = fft.rfft2(deterrence)

    def shares(self, activity: Floats) -> Floats:
        """Return the potential of an activity E, such as jobs, scaled to sum to 1."""
        from scipy import fft

        convolved = fft.irfft2(fft.rfft2(activity, self._shape) * self._spectrum, self._shape)
        potential = convolved[: activity.shape[0], : activity.shape[1]].clip(0) * self.is_open
        return np.asarray(potential / (potential.sum() or 1))


def limit_to_capacity(shares: Floats, capacity: Floats) -> Floats:
    """Cap each cell's share at its capacity, and give the excess to the others in proportion."""
    # The tiny addition lets a cell that nobody wants take the overflow when the rest are full.
    demand = shares + 1e-30 * (capacity > 0)
    is_full = np.zeros(shares.shape, bool)
    while True:
        remaining = 1 - capacity[is_full].sum()
        scaled = demand * (remaining / (demand[~is_full].sum() or 1))
        overflows = (scaled > capacity) & ~is_full
        if not overflows.any():
            return np.where(is_full, capacity, scaled.clip(0))
        is_full |= overflows


def growth_factor(retention: float, attraction: float, basic: float) -> float:
    """Return the long-run growth per step of the totals in equation (4), apart from basic jobs."""
    return retention + attraction * math.sqrt(1 - basic)


def basic_employment(is_open: Mask, centres: int, seed: int) -> Floats:
    """Return each cell's share of the basic jobs, which are those that do not follow people.

    The largest centre is in the middle. The others are at random, and the nth is 1/n of its size.
    """
    sides = np.array(is_open.shape)[:, None]
    positions = (sides * (0.15 + 0.7 * uniform_array(seed, 2 * centres).reshape(2, -1))).astype(int)
    positions[:, :1] = sides // 2
    basic = np.zeros(is_open.shape)
    for rank, position in enumerate(positions.T, 1):
        basic[nearest_open_cell(is_open, tuple(position))] += 1 / rank
    return np.asarray(basic / basic.sum())


class LowryModel:
    """People and jobs on a lattice, each as a share of its starting total.

    `services` is the share of the jobs that follow people. `change` is the sum of the absolute
    changes in population at the last step, over the total population.
    """

    def __init__(
        self,
        basic_jobs: Floats,
        services: float,
        to_work: Potential,
        to_shops: Potential,
        capacity: Floats | None,
        seed: int,
    ) -> None:
        self._to_work, self._to_shops = to_work, to_shops
        self._capacity = capacity
        self._services = services
        self._seed = seed
        self.change = 1.0
        self.basic_jobs = basic_jobs
        is_open = to_work.is_open
        self.people = self._within_capacity(is_open * (1 / np.count_nonzero(is_open)))
        self.jobs: Floats = basic_jobs + services * self.people

    def _within_capacity(self, shares: Floats) -> Floats:
        return shares if self._capacity is None else limit_to_capacity(shares, self._capacity)

    def iterate(self) -> None:
        """Place people by the potential of jobs, and then services by that of people.

        This is equation (3), with the totals held constant.
        """
        self._update_people(self._within_capacity(self._to_work.shares(self.jobs)))
        self.jobs = self.basic_jobs + self._services * self._to_shops.shares(self.people)

    def diffuse(self, step: int, retention: float, attraction: float, noise: float) -> None:
        """Keep a share `retention` of each cell's activity, and add `attraction` times its pull.

        This is equation (4), in which the totals grow or decline.
        """
        people, jobs = self.people, self.jobs
        homes = jobs.sum() * self._to_work.shares(jobs)
        work = self.basic_jobs + self._services * people.sum() * self._to_shops.shares(people)
        errors = 2 * uniform_array((self._seed << 20) + step, people.size).reshape(people.shape) - 1
        demand = (retention + noise * errors).clip(0) * people + attraction * homes
        self._update_people(
            demand if self._capacity is None else np.minimum(demand, self._capacity)
        )
        self.jobs = retention * jobs + attraction * work

    def _update_people(self, people: Floats) -> None:
        self.change = float(abs(people - self.people).sum() / (people.sum() or 1))
        self.people = people
