"""The cellular automaton of (9) to (11), with any rule of birth and survival."""

import numpy as np

from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Bytes, Integers
from bbcmode_engine.rng import hash_key, uniform_array, uniform_from_key


@kernel
def _generation(
    old: Bytes,
    new: Bytes,
    born: Integers,
    rule: int,
    corners: int,
    noise: float,
    key: int,
    step: int,
) -> int:
    """Bit n of `rule` is a birth with n neighbours, and bit 9 + n a survival. Gives the births."""
    side, births = len(born), 0
    for y in range(side):
        above, here, below, onward = old[y], old[y + 1], old[y + 2], new[y + 1]
        for x in range(side):
            count = above[x + 1] + below[x + 1] + here[x] + here[x + 2]
            count += corners * (above[x] + above[x + 2] + below[x] + below[x + 2])
            onward[x + 1] = rule >> np.int64(count + 9 * here[x + 1]) & 1
        for x in range(side):
            if onward[x + 1] > here[x + 1]:
                if noise and uniform_from_key(key + (step * side + y) * side + x) < noise:
                    onward[x + 1] = 0
                else:
                    born[y, x] = step
                    births += 1
    return births


class AutomatonModel:
    def __init__(
        self,
        side: int,
        births: set[int],
        survivals: set[int],
        neighbours: int,
        density: float,
        seed: int,
    ) -> None:
        """With no density, it starts from one cell in the middle."""
        self._rule = sum(1 << n for n in births) + sum(1 << 9 + n for n in survivals)
        # The noise's keys start a whole lattice on, so they are no other seed's first cells.
        self._corners, self._key = int(neighbours == 8), hash_key(seed + 2)
        self._padded, self._spare = np.zeros((2, side + 2, side + 2), np.uint8)
        self.birth_step = np.zeros((side, side), np.int64)
        self.developed[:] = uniform_array(seed, side * side).reshape(side, side) < density
        self.developed[side // 2, side // 2] |= not density

    @property
    def developed(self) -> Bytes:
        return np.asarray(self._padded[1:-1, 1:-1])

    def advance(self, step: int, noise: float, wrap: bool) -> int:
        old, new = self._padded, self._spare
        if wrap:
            old[0], old[-1] = old[-2], old[1]
            old[:, 0], old[:, -1] = old[:, -2], old[:, 1]
        self._padded, self._spare = new, old
        return _generation(
            old, new, self.birth_step, self._rule, self._corners, noise, self._key, step
        )
