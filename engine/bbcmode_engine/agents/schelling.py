"""Schelling's (1978) model of segregation, on a lattice whose opposite edges join."""

import numpy as np

from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Bytes, Integers
from bbcmode_engine.rng import derive_seed, new_stream, next_below, uniform_array

_VACANT, _MAJORITY, _MINORITY = range(3)


@kernel
def _find_unhappy(padded: Bytes, threshold: float, unhappy: Integers) -> tuple[int, float]:
    """List in `unhappy` the flat index of each household with too few neighbours like itself.

    Return how many there are, and the mean share of like neighbours. `padded` is the lattice with a
    margin of one cell. Households with no neighbours are content, and are left out of the mean.
    """
    side = len(padded) - 2
    count = households = 0
    share_sum = 0.0
    for y in range(side):
        for x in range(side):
            group = padded[y + 1, x + 1]
            majority = minority = 0
            for down in range(3):
                for across in range(3):
                    majority += padded[y + down, x + across] == _MAJORITY
                    minority += padded[y + down, x + across] == _MINORITY
            # Those counts include the household itself.
            alike = (majority if group == _MAJORITY else minority) - 1
            neighbours = majority + minority - 1
            if group != _VACANT and neighbours:
                share_sum += alike / neighbours
                households += 1
                # Writing first and then counting avoids a branch that cannot be predicted.
                unhappy[count] = y * side + x
                count += alike < threshold * neighbours - 1e-9
    return count, share_sum / max(households, 1)


@kernel
def _move_to_vacancies(
    cells: Bytes, movers: Integers, vacancies: Integers, stream: Integers
) -> None:
    """Move each mover, in random order, to a random vacant cell. Its old home becomes vacant."""
    for last in range(len(movers) - 1, -1, -1):
        pick = next_below(stream, last + 1)
        vacancy = next_below(stream, len(vacancies))
        home = movers[pick]
        movers[pick] = movers[last]  # as in a Fisher-Yates shuffle
        cells[vacancies[vacancy]] = cells[home]
        cells[home] = _VACANT
        vacancies[vacancy] = home


class SchellingModel:
    """Two groups of households, who move to any vacant cell if too few neighbours are like them.

    `cells` has 0 for a vacant cell, 1 for the majority and 2 for the minority. `vacant` is a share
    of the cells, `minority` a share of the households, and `threshold` the least share of like
    neighbours with which a household is content.
    """

    def __init__(
        self, side: int, vacant: float, minority: float, threshold: float, seed: int
    ) -> None:
        order = np.argsort(uniform_array(seed, side * side), kind="stable")
        vacant_count = max(1, round(vacant * len(order)))
        minority_count = round(minority * (len(order) - vacant_count))
        self.cells = np.full((side, side), _MAJORITY, np.uint8)
        self.cells.flat[order[:vacant_count]] = _VACANT
        self.cells.flat[order[vacant_count : vacant_count + minority_count]] = _MINORITY
        self._vacancies = order[:vacant_count].copy()
        self._unhappy = np.empty(side * side + 1, np.int64)
        self._threshold = threshold
        self._stream = new_stream(derive_seed("moves", seed))
        self._update_unhappy()

    def _update_unhappy(self) -> None:
        padded = np.pad(self.cells, 1, "wrap")
        self.unhappy_count, self.like_neighbour_share = _find_unhappy(
            padded, self._threshold, self._unhappy
        )

    def advance(self) -> None:
        """Move every unhappy household once."""
        _move_to_vacancies(
            self.cells.ravel(), self._unhappy[: self.unhappy_count], self._vacancies, self._stream
        )
        self._update_unhappy()
