"""Schelling's (1978) segregation, on a lattice whose edges meet."""

import numpy as np

from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Bytes, Integers
from bbcmode_engine.rng import derive_seed, new_stream, next_below, uniform_array


@kernel
def _survey(padded: Bytes, wanted: float, unhappy: Integers) -> tuple[int, float]:
    """Lists those with too few of their own group among their neighbours.

    Gives how many they are, and the mean share of like neighbours.
    """
    side, count, total, people = len(padded) - 2, 0, 0.0, 0
    for y in range(side):
        for x in range(side):
            own, first, second = padded[y + 1, x + 1], 0, 0
            for down in range(3):
                for across in range(3):
                    first += padded[y + down, x + across] == 1
                    second += padded[y + down, x + across] == 2
            alike, everyone = (first if own == 1 else second) - 1, first + second - 1
            if own and everyone:
                total, people = total + alike / everyone, people + 1
                unhappy[count] = y * side + x
                count += alike < wanted * everyone - 1e-9
    return count, total / max(people, 1)


@kernel
def _move(cells: Bytes, movers: Integers, vacancies: Integers, stream: Integers) -> None:
    for last in range(len(movers) - 1, -1, -1):
        pick, vacancy = next_below(stream, last + 1), next_below(stream, len(vacancies))
        home, movers[pick] = movers[pick], movers[last]
        cells[vacancies[vacancy]], cells[home] = cells[home], 0
        vacancies[vacancy] = home


class SchellingModel:
    """Cells are 0 for vacant, or 1 or 2 for the group. The unhappy move to any vacant cell."""

    def __init__(self, side: int, vacant: float, minority: float, wanted: float, seed: int) -> None:
        order = np.argsort(uniform_array(seed, side * side), kind="stable")
        empty = max(1, round(vacant * len(order)))
        self.cells = np.ones((side, side), np.uint8)
        self.cells.flat[order[: empty + round(minority * (len(order) - empty))]] = 2
        self.cells.flat[order[:empty]] = 0
        self._vacancies, self._listed = order[:empty].copy(), np.empty(side * side + 1, np.int64)
        self._wanted, self._stream = wanted, new_stream(derive_seed("moves", seed))
        self._look_round()

    def _look_round(self) -> None:
        padded = np.pad(self.cells, 1, "wrap")
        self.unhappy_count, self.like_neighbour_share = _survey(padded, self._wanted, self._listed)

    def advance(self) -> None:
        _move(self.cells.ravel(), self._listed[: self.unhappy_count], self._vacancies, self._stream)
        self._look_round()
