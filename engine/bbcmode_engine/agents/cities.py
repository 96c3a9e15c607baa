"""A system of cities, in which newcomers settle by a potential that trails feed: equation (24)."""

import numpy as np

from bbcmode_engine.agents.trails import TrailsModel, random_positions
from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Floats, Integers
from bbcmode_engine.rng import derive_seed, new_stream, next_below, next_uniform

_DECAY = 0.02  # the share of the potential lost in each step; the paper leaves its scaling open
_TRAIL_NOISE = 0.5
_STEPS_PER_SHOCK = 100  # on average
_MIN_POTENTIAL = 1e-14  # so that the first newcomer may settle anywhere


@kernel
def _diffuse(old: Floats, new: Floats, weight: float, row_totals: Floats) -> None:
    """Diffuse and decay `old` into `new`, and sum each new row. The edges reflect."""
    last = len(old) - 1
    for y in range(last + 1):
        above, here, below = old[max(y - 1, 0)], old[y], old[min(y + 1, last)]
        total = 0.0
        for x in range(last + 1):
            around = above[x] + below[x] + here[max(x - 1, 0)] + here[min(x + 1, last)]
            new[y, x] = (1 - _DECAY) * (here[x] + weight * (around - 4 * here[x])) + _MIN_POTENTIAL
            total += new[y, x]
        row_totals[y] = total


def _weighted_choice(weights: Floats, stream: Integers) -> int:
    """Return a random index, with probability in proportion to its weight."""
    totals = weights.cumsum()
    return min(int(np.searchsorted(totals, next_uniform(stream) * totals[-1])), len(totals) - 1)


class CitiesModel:
    """Walkers who forage for resources, joined by one newcomer in each step.

    Visits to a resource raise the potential there, which then diffuses. A newcomer's home is drawn
    in proportion to the potential.

    The paper takes the cell of greatest potential, and leaves the form of its noise open. Small
    errors in every cell would average out as they spread, so our noise is a rare shock to one
    random cell. The median shock is worth `noise` newcomers for each step between shocks, and about
    one in n is n times as large.
    """

    def __init__(
        self,
        side: int,
        resources: int,
        walkers: int,
        steps: int,
        diffusion: float,
        noise: float,
        seed: int,
    ) -> None:
        self.foragers = TrailsModel(side, resources, walkers + steps, _TRAIL_NOISE, seed)
        self.foragers.add_walkers(random_positions(side, walkers, derive_seed("homes", seed)))
        self.potential, self._spare = np.zeros((2, side, side))
        self._diffusion, self._noise = diffusion, noise
        self._stream = new_stream(derive_seed("newcomers", seed))
        self._shocks = new_stream(derive_seed("shocks", seed))

    def advance(self) -> None:
        """Move the walkers, update the potential, and settle one newcomer."""
        foragers = self.foragers
        foragers.advance()
        x, y = foragers.resources.T
        np.add.at(self.potential, (y, x), foragers.network_potential / foragers.count)
        self._maybe_add_shock()

        row_totals = np.empty(len(self.potential))
        _diffuse(self.potential, self._spare, self._diffusion, row_totals)
        self.potential, self._spare = self._spare, self.potential

        row = _weighted_choice(row_totals, self._stream)
        column = _weighted_choice(self.potential[row], self._stream)
        self.potential[row, column] += 1
        foragers.add_walkers(np.array([[column, row]]))

    def _maybe_add_shock(self) -> None:
        cell = next_below(self._shocks, self.potential.size)
        draw = next_uniform(self._shocks)
        if next_below(self._shocks, _STEPS_PER_SHOCK) == 0:
            self.potential.flat[cell] += self._noise * _STEPS_PER_SHOCK * draw / (1 - draw)

    def nearest_city(self, homes: Integers) -> Integers:
        """Return the city of each home, which is the index of the resource nearest to it."""
        squared_distances = ((homes[:, None] - self.foragers.resources) ** 2).sum(axis=2)
        return np.asarray(squared_distances.argmin(axis=1))


def turnover(earlier: Integers, later: Integers) -> float:
    """Return the share of people who must move to turn one set of city sizes into another."""
    return float(abs(later - earlier).sum() / max(2 * later.sum(), 1))
