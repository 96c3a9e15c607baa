"""(24): a system of cities, in which newcomers settle by a potential that the trails feed."""

import numpy as np

from bbcmode_engine.agents.trails import TrailsModel, random_positions
from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Floats, Integers
from bbcmode_engine.rng import derive_seed, new_stream, next_below, next_uniform

_FADING = 0.02  # of the potential, each step: the paper's "~" leaves its scaling open
_TRAIL_NOISE = 0.5
_STEPS_TO_A_SHOCK = 100  # on average
_FLOOR = 1e-14  # so that the first newcomer may settle anywhere


@kernel
def _diffuse(old: Floats, new: Floats, weight: float, row_totals: Floats) -> None:
    """The edges reflect."""
    last = len(old) - 1
    for y in range(last + 1):
        above, here, below, total = old[max(y - 1, 0)], old[y], old[min(y + 1, last)], 0.0
        for x in range(last + 1):
            around = above[x] + below[x] + here[max(x - 1, 0)] + here[min(x + 1, last)]
            new[y, x] = (1 - _FADING) * (here[x] + weight * (around - 4 * here[x])) + _FLOOR
            total += new[y, x]
        row_totals[y] = total


def _drawn(weights: Floats, stream: Integers) -> int:
    totals = weights.cumsum()
    return min(int(np.searchsorted(totals, next_uniform(stream) * totals[-1])), len(totals) - 1)


class CitiesModel:
    """A newcomer's cell is drawn in proportion to the potential.

    The paper takes the greatest, and leaves the form of its noise open. Small errors in every cell
    would average out as they spread, so ours is a rare shock to one random cell. Half of them are
    worth less than `noise` newcomers for each step between shocks, and one in n is n times that.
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
        foragers, row_totals = self.foragers, np.empty(len(self.potential))
        foragers.advance()
        x, y = foragers.resources.T
        np.add.at(self.potential, (y, x), foragers.network_potential / foragers.count)
        shocked, luck = next_below(self._shocks, self.potential.size), next_uniform(self._shocks)
        if not next_below(self._shocks, _STEPS_TO_A_SHOCK):
            self.potential.flat[shocked] += self._noise * _STEPS_TO_A_SHOCK * luck / (1 - luck)
        _diffuse(self.potential, self._spare, self._diffusion, row_totals)
        self.potential, self._spare = self._spare, self.potential
        row = _drawn(row_totals, self._stream)
        column = _drawn(self.potential[row], self._stream)
        self.potential[row, column] += 1
        foragers.add_walkers(np.array([[column, row]]))

    def nearest_city(self, homes: Integers) -> Integers:
        """A city is everyone whose home is nearest to one resource."""
        return np.asarray(
            ((homes[:, None] - self.foragers.resources) ** 2).sum(axis=2).argmin(axis=1)
        )


def turnover(earlier: Integers, later: Integers) -> float:
    """Given two counts by city, the share of the later who must move to match the earlier."""
    return float(abs(later - earlier).sum() / max(2 * later.sum(), 1))
