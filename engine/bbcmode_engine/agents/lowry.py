"""People drawn to jobs, and jobs to people, after Lowry (1964)."""

import numpy as np

from bbcmode_engine.agents.distance import distance_to_a_power
from bbcmode_engine.chance import fractions
from bbcmode_engine.portable import power
from bbcmode_engine.record import Floats


class Potential:
    """(2): the sum over j of E_j / d_ij^α, for every i at once, with d_ii as a half."""

    def __init__(self, side: int, friction: float) -> None:
        from scipy import fft

        self._fft, self._side = fft, side
        self._shape = [fft.next_fast_len(2 * side - 1, True)] * 2
        offsets = np.arange(self._shape[0], dtype=float)
        offsets = np.minimum(offsets, self._shape[0] - offsets)
        deterrence = distance_to_a_power(offsets, offsets, -friction)
        deterrence[0, 0] = power(0.5, -friction)
        self._spectrum = fft.rfft2(deterrence)

    def shares(self, activity: Floats) -> Floats:
        """Scaled to sum to 1."""
        spread = self._fft.irfft2(
            self._fft.rfft2(activity, self._shape) * self._spectrum, self._shape
        )
        potential = spread[: self._side, : self._side].clip(0)
        return np.asarray(potential / (potential.sum() or 1))


def basic_employment(side: int, centres: int, seed: int) -> Floats:
    """Shares: a centre in the middle, and others at random, the nth an nth of its size."""
    places = (side * (0.15 + 0.7 * fractions(seed, 2 * centres))).astype(int).reshape(2, centres)
    places[:, 0] = side // 2
    basic = np.zeros((side, side))
    np.add.at(basic, tuple(places), 1 / np.arange(1, centres + 1))
    return np.asarray(basic / basic.sum())


class LowryModel:
    """People and jobs are shares of their totals. `change` is the share who moved last time."""

    def __init__(
        self, side: int, alpha: float, beta: float, basic: float, centres: int, seed: int
    ) -> None:
        self._to_work, self._to_shops = Potential(side, alpha), Potential(side, beta)
        self._services, self._seed, self.change = 1 - basic, seed, 1.0
        self.basic_jobs = basic * basic_employment(side, centres, seed)
        self.people: Floats = np.full((side, side), 1 / side**2)
        self.jobs: Floats = self.basic_jobs + self._services * self.people

    def iterate(self) -> None:
        """(3), with its totals held."""
        self._move_to(self._to_work.shares(self.jobs))
        self.jobs = self.basic_jobs + self._services * self._to_shops.shares(self.people)

    def diffuse(self, step: int, retention: float, attraction: float, noise: float) -> None:
        """(4), in which the totals grow or decline."""
        people, jobs = self.people, self.jobs
        homes = jobs.sum() * self._to_work.shares(jobs)
        work = self.basic_jobs + self._services * people.sum() * self._to_shops.shares(people)
        errors = 2 * fractions((self._seed << 20) + step, people.size).reshape(people.shape) - 1
        self._move_to((retention + noise * errors).clip(0) * people + attraction * homes)
        self.jobs = retention * jobs + attraction * work

    def _move_to(self, people: Floats) -> None:
        self.change = float(abs(people - self.people).sum() / (people.sum() or 1))
        self.people = people
