"""(24): a system of cities, in which newcomers settle by a potential that the trails feed."""

import numpy as np

from bbcmode_engine.agents.trails import TrailsModel, scattered
from bbcmode_engine.chance import new_stream, next_fraction
from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Floats, Integers

_FADING = 0.02  # of the potential, each step: the paper's "~" leaves its scaling open
_TRAIL_NOISE = 0.5


@kernel
def _diffuse(old: Floats, new: Floats, weight: float, noise: float, row_totals: Floats) -> None:
    """The edges reflect."""
    last = len(old) - 1
    for y in range(last + 1):
        above, here, below, total = old[max(y - 1, 0)], old[y], old[min(y + 1, last)], 0.0
        for x in range(last + 1):
            around = above[x] + below[x] + here[max(x - 1, 0)] + here[min(x + 1, last)]
            new[y, x] = (1 - _FADING) * (here[x] + weight * (around - 4 * here[x])) + noise
            total += new[y, x]
        row_totals[y] = total


def _drawn(weights: Floats, stream: Integers) -> int:
    totals = weights.cumsum()
    return min(int(np.searchsorted(totals, next_fraction(stream) * totals[-1])), len(totals) - 1)


class CitiesModel:
    """A newcomer's cell is drawn in proportion to the potential.

    The paper takes the greatest, with noise of a size that it does not give.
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
        self.foragers.add(scattered(side, walkers, seed))
        self.potential, self._spare = np.zeros((2, side, side))
        self._diffusion, self._noise = diffusion, (noise + 1e-9) / side**2
        self._stream = new_stream(seed + 3)

    def advance(self) -> None:
        foragers, row_totals = self.foragers, np.empty(len(self.potential))
        foragers.advance()
        x, y = foragers.resources.T
        np.add.at(self.potential, (y, x), foragers.network_potential / foragers.count)
        _diffuse(self.potential, self._spare, self._diffusion, self._noise, row_totals)
        self.potential, self._spare = self._spare, self.potential
        row = _drawn(row_totals, self._stream)
        column = _drawn(self.potential[row], self._stream)
        self.potential[row, column] += 1
        foragers.add(np.array([[column, row]]))

    def city_of(self, homes: Integers) -> Integers:
        """A city is everyone whose home is nearest to one resource."""
        return np.asarray(
            ((homes[:, None] - self.foragers.resources) ** 2).sum(axis=2).argmin(axis=1)
        )
