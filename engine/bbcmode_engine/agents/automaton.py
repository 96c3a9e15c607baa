"""A two-state cellular automaton with any rule of birth and survival: equations (9) to (11)."""

import numpy as np

from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Bytes, Integers
from bbcmode_engine.rng import hash_key, uniform_array, uniform_from_key

# A rule is a bit mask. Bit n means a birth with n neighbours, and this bit plus n a survival.
_SURVIVAL_BIT = 9


@kernel
def _next_generation(
    old: Bytes,
    new: Bytes,
    birth_step: Integers,
    rule: int,
    corner_weight: int,
    noise: float,
    key: int,
    step: int,
) -> int:
    """Compute `new` from `old`, which both have a margin of one cell. Return the number of births.

    `corner_weight` is 1 if diagonal neighbours count, or else 0. `noise` is the probability that a
    birth fails.
    """
    side, births = len(birth_step), 0
    for y in range(side):
        above, here, below, next_row = old[y], old[y + 1], old[y + 2], new[y + 1]
        for x in range(side):
            count = above[x + 1] + below[x + 1] + here[x] + here[x + 2]
            count += corner_weight * (above[x] + above[x + 2] + below[x] + below[x + 2])
            next_row[x + 1] = (rule >> np.int64(count + _SURVIVAL_BIT * here[x + 1])) & 1
        for x in range(side):
            if next_row[x + 1] > here[x + 1]:
                if noise and uniform_from_key(key + (step * side + y) * side + x) < noise:
                    next_row[x + 1] = 0
                else:
                    birth_step[y, x] = step
                    births += 1
    return births


class AutomatonModel:
    """A square lattice of cells that are developed (1) or not (0).

    `births` and `survivals` are the numbers of developed neighbours, out of 4 or 8, with which a
    cell becomes or stays developed. It starts with a random share `density` of the cells developed,
    or with only the middle one if that is 0.
    """

    def __init__(
        self,
        side: int,
        births: set[int],
        survivals: set[int],
        neighbours: int,
        density: float,
        seed: int,
    ) -> None:
        self._rule = sum(1 << n for n in births) + sum(1 << (_SURVIVAL_BIT + n) for n in survivals)
        self._corner_weight = 1 if neighbours == 8 else 0
        # This is also the key of the next seed's starting cells. The noise adds a whole lattice to
        # it for each step, so the two never use the same random numbers.
        self._key = hash_key(seed + 2)
        self._padded, self._spare = np.zeros((2, side + 2, side + 2), np.uint8)
        self.birth_step = np.zeros((side, side), np.int64)
        self.developed[:] = uniform_array(seed, side * side).reshape(side, side) < density
        if not density:
            self.developed[side // 2, side // 2] = 1

    @property
    def developed(self) -> Bytes:
        return np.asarray(self._padded[1:-1, 1:-1])

    def advance(self, step: int, noise: float, wrap: bool) -> int:
        """Run one generation, and return the number of births. `wrap` joins opposite edges."""
        old, new = self._padded, self._spare
        if wrap:
            old[0], old[-1] = old[-2], old[1]
            old[:, 0], old[:, -1] = old[:, -2], old[:, 1]
        self._padded, self._spare = new, old
        return _next_generation(
            old, new, self.birth_step, self._rule, self._corner_weight, noise, self._key, step
        )
