"""Plays a simulation against the clock, for whatever is showing it."""

import math
import time

from bbcmode.simulation import Simulation

MAXIMUM = math.inf
_OPENING_SECONDS = 1.0  # on the first frame, to let the input be seen
_WORK_SECONDS = 0.008  # of computing for each frame, which keeps a window responsive


class Player:
    """`speed` is a multiple of a Model B's pace. Without one, the run takes `seconds`."""

    def __init__(self, simulation: Simulation, seconds: float, speed: float | None) -> None:
        self.simulation = simulation
        self.paused = False
        self._seconds = seconds
        self._speed = speed
        self._played = 0.0 if speed else -_OPENING_SECONDS

    @property
    def playing(self) -> bool:
        return not self.paused and not self.simulation.finished

    def tick(self, seconds: float) -> None:
        """Catch up with this much more real time."""
        if not self.playing:
            return
        self._played += seconds
        deadline = time.perf_counter() + _WORK_SECONDS
        while (due := self._steps_due()) > 0 and time.perf_counter() < deadline:
            self.simulation.advance(min(due, 512))

    def _steps_due(self) -> int:
        simulation = self.simulation
        left = simulation.total_steps - simulation.step
        if self._speed == MAXIMUM or not left:
            return left
        if self._speed is None or simulation.beeb_seconds is None:
            return int(simulation.total_steps * self._played / self._seconds) - simulation.step
        # No triangle takes five seconds, so this never runs far ahead of the machine.
        return math.ceil((self._played * self._speed - simulation.beeb_seconds) / 5)
