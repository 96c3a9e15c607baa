"""People drawn to jobs, and jobs to people, after Lowry (1964)."""

import math

import numpy as np

from bbcmode_engine.agents.distance import nearest_open_cell, portable_power
from bbcmode_engine.portable_maths import power
from bbcmode_engine.record import Floats, Mask
from bbcmode_engine.rng import uniform_array


class Potential:
    """(2): the sum over j of E_j / d_ij^α, for every open i at once, with d_ii as half a cell.

    `tallness` is a cell's height over its width. Its size cancels out of the shares.
    """

    def __init__(self, is_open: Mask, tallness: float, friction: float) -> None:
        from scipy import fft

        self._fft, self.is_open = fft, is_open
        self._shape = [fft.next_fast_len(2 * side - 1, True) for side in is_open.shape]
        y, x = (np.minimum(np.arange(side), side - np.arange(side)) for side in self._shape)
        deterrence = portable_power(x * x + (tallness * y[:, None]) ** 2, -friction / 2)
        deterrence[0, 0] = power(0.5 * math.sqrt(tallness), -friction)
        self._spectrum = fft.rfft2(deterrence)

    def shares(self, activity: Floats) -> Floats:
        """Scaled to sum to 1."""
        spread = self._fft.irfft2(
            self._fft.rfft2(activity, self._shape) * self._spectrum, self._shape
        )
        potential = spread[: activity.shape[0], : activity.shape[1]].clip(0) * self.is_open
        return np.asarray(potential / (potential.sum() or 1))


def limit_to_capacity(shares: Floats, capacity: Floats) -> Floats:
    """Full cells hold their capacity, and the rest share the others in the same proportions."""
    wanted, full = shares + 1e-30 * (capacity > 0), np.zeros(shares.shape, bool)
    while True:
        scaled = wanted * ((1 - capacity[full].sum()) / (wanted[~full].sum() or 1))
        if not (over := (scaled > capacity) & ~full).any():
            return np.where(full, capacity, scaled.clip(0))
        full |= over


def growth_factor(retention: float, attraction: float, basic: float) -> float:
    """By which the totals of (4) are multiplied in each step, in the long run, basic jobs apart."""
    return retention + attraction * math.sqrt(1 - basic)


def basic_employment(is_open: Mask, centres: int, seed: int) -> Floats:
    """Shares: a centre in the middle, and others at random, the nth an nth of its size."""
    sides = np.array(is_open.shape)[:, None]
    places = (sides * (0.15 + 0.7 * uniform_array(seed, 2 * centres).reshape(2, -1))).astype(int)
    places[:, :1] = sides // 2
    basic = np.zeros(is_open.shape)
    for rank, place in enumerate(places.T, 1):
        basic[nearest_open_cell(is_open, tuple(place))] += 1 / rank
    return np.asarray(basic / basic.sum())


class LowryModel:
    """People and jobs are shares of their totals. `change` is the share who moved last time."""

    def __init__(
        self,
        basic_jobs: Floats,
        services: float,
        to_work: Potential,
        to_shops: Potential,
        capacity: Floats | None,
        seed: int,
    ) -> None:
        self._to_work, self._to_shops, self._capacity = to_work, to_shops, capacity
        self._services, self._seed, self.change = services, seed, 1.0
        self.basic_jobs, is_open = basic_jobs, to_work.is_open
        self.people = self._housed(is_open * (1 / np.count_nonzero(is_open)))
        self.jobs: Floats = basic_jobs + services * self.people

    def _housed(self, shares: Floats) -> Floats:
        return shares if self._capacity is None else limit_to_capacity(shares, self._capacity)

    def iterate(self) -> None:
        """(3), with its totals held."""
        self._move_to(self._housed(self._to_work.shares(self.jobs)))
        self.jobs = self.basic_jobs + self._services * self._to_shops.shares(self.people)

    def diffuse(self, step: int, retention: float, attraction: float, noise: float) -> None:
        """(4), in which the totals grow or decline."""
        people, jobs = self.people, self.jobs
        homes = jobs.sum() * self._to_work.shares(jobs)
        work = self.basic_jobs + self._services * people.sum() * self._to_shops.shares(people)
        errors = 2 * uniform_array((self._seed << 20) + step, people.size).reshape(people.shape) - 1
        wanted = (retention + noise * errors).clip(0) * people + attraction * homes
        self._move_to(wanted if self._capacity is None else np.minimum(wanted, self._capacity))
        self.jobs = retention * jobs + attraction * work

    def _move_to(self, people: Floats) -> None:
        self.change = float(abs(people - self.people).sum() / (people.sum() or 1))
        self.people = people
