"""Plays a scene against the clock, on a thread of its own, for whatever is showing it."""

import math
import threading
import time
from dataclasses import dataclass

from bbcmode.drawing.frame import Frame
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.contract.simulation import BasicProgram, Simulation, Workings

MAXIMUM = math.inf
_SPEEDS = [*(factor * 10.0**power for power in range(-2, 5) for factor in (1, 2, 5)), MAXIMUM]
_OPENING_SECONDS = 1.0  # on the first frame, to let the input be seen
_TICK_SECONDS = 1 / 60
_LONGEST_TRIANGLE, _USUAL_TRIANGLE = 5.0, 0.18  # seconds on a Model B


def _clock(simulation: Simulation) -> float | None:
    return simulation.beeb_seconds if isinstance(simulation, BasicProgram) else None


@dataclass(frozen=True, eq=False)
class Moment:
    """A run as it stood. It never changes, so any thread may read it."""

    frame: Frame
    step: int
    total_steps: int
    step_name: str
    beeb_seconds: float | None
    workings: Workings

    @classmethod
    def of(cls, simulation: Simulation) -> "Moment":
        counts = simulation.step, simulation.total_steps, simulation.step_name
        workings = simulation.workings() if isinstance(simulation, BasicProgram) else Workings()
        return cls(simulation.frame(), *counts, _clock(simulation), workings)

    @property
    def finished(self) -> bool:
        return self.step == self.total_steps

    @property
    def progress(self) -> str:
        return f"{self.step:,} of {self.total_steps:,} {self.step_name}s"


class Player:
    """`speed` is a multiple of a Model B's pace, or of the usual one where there was no Model B.

    Without a speed, a run takes the scene's `watching_seconds`.
    """

    def __init__(
        self,
        scene: Scene,
        speed: float | None = None,
        simulation: Simulation | None = None,
        paused: bool = False,
    ) -> None:
        self.scene, self.speed, self.simulation = scene, speed, simulation
        self.moment: Moment | None = None
        self.error: Exception | None = None
        self._paused, self._closed = paused, False
        self._goal: int | None = None  # a step to go to at once
        self._owed = 0.0 if speed else -_OPENING_SECONDS  # real seconds not yet played
        self._batch = 1  # steps that take about a tick
        self._wake = threading.Condition()
        self._thread = threading.Thread(target=self._work, daemon=True)
        self._thread.start()

    @property
    def paused(self) -> bool:
        return self._paused

    @property
    def busy(self) -> bool:
        """Whether another moment is on its way."""
        if self.error or self._closed:
            return False
        moment = self.moment
        return not moment or self._goal is not None or not (self._paused or moment.finished)

    @property
    def position(self) -> int:
        goal = self._goal
        if not self.moment:
            return 0
        return self.moment.step if goal is None else min(goal, self.moment.total_steps)

    def pause(self, paused: bool) -> None:
        with self._wake:
            self._paused = paused
            self._wake.notify()

    def seek(self, step: int) -> None:
        """Going back runs the scene again from its start, and so lands on the same screen."""
        with self._wake:
            self._goal = max(0, step)
            self._wake.notify()

    def change_speed(self, faster: bool) -> None:
        now = self.speed or 1.0
        if not self.speed and self.moment and self.moment.beeb_seconds is not None:
            now = self.moment.total_steps * _USUAL_TRIANGLE / self.scene.watching_seconds
        slowest = 1 if self.moment and self.moment.beeb_seconds is not None else 0
        beyond = [s for s in _SPEEDS if (s > now if faster else slowest <= s < now)]
        self.speed = (min if faster else max)(beyond, default=now)
        self._owed = 0.0

    def close(self, wait: bool = False) -> None:
        with self._wake:
            self._closed = True
            self._wake.notify()
        if wait:
            self._thread.join()

    def _work(self) -> None:
        try:
            self.simulation = self.simulation or self.scene.start()
            self.moment = Moment.of(self.simulation)
            self.simulation.advance(0)
            last = time.perf_counter()
            while not self._closed:
                with self._wake:
                    while not (self.busy or self._closed):
                        self._wake.wait()
                        last = time.perf_counter()
                started = time.perf_counter()
                if self._goal is not None:
                    self._approach(self._goal)
                elif self.busy:
                    self.play_for(started - last)
                    time.sleep(max(0.001, started + _TICK_SECONDS - time.perf_counter()))
                last = started
        except Exception as error:  # The thread that shows the run reports it.
            self.error = error

    def _approach(self, goal: int) -> None:
        assert self.simulation
        if goal < self.simulation.step:
            self.simulation = self.scene.start()
        simulation, deadline = self.simulation, time.perf_counter() + 0.2
        while simulation.step < goal and not simulation.finished and time.perf_counter() < deadline:
            self._advance(simulation, goal - simulation.step)
        self.moment, self._owed = Moment.of(simulation), 0.0
        with self._wake:
            if self._goal == goal and (simulation.step >= goal or simulation.finished):
                self._goal = None

    def play_for(self, seconds: float) -> None:
        """Does the steps that are due after this much more real time. The thread calls it."""
        simulation = self.simulation
        assert simulation
        self._owed = min(self._owed + seconds, 1e4)
        speed, before = self.speed, simulation.step
        deadline = time.perf_counter() + (2 if speed == MAXIMUM else 0.6) * _TICK_SECONDS
        while not simulation.finished:
            clock, step = _clock(simulation), simulation.step
            if speed == MAXIMUM:
                self._advance(simulation, simulation.total_steps)
            elif speed and clock is not None:
                if self._owed <= 0:
                    break
                self._advance(simulation, math.ceil(self._owed * speed / _LONGEST_TRIANGLE))
                self._owed -= ((_clock(simulation) or 0) - clock) / speed
            else:
                rate = simulation.total_steps / self.scene.watching_seconds * (speed or 1)
                if self._owed * rate < 1:
                    break
                self._advance(simulation, int(self._owed * rate))
                self._owed -= (simulation.step - step) / rate
            if time.perf_counter() > deadline:
                self._owed = min(self._owed, 0.5)  # A slow computer does not hoard time.
                break
        if simulation.step != before or simulation.finished:
            self.moment = Moment.of(simulation)

    def _advance(self, simulation: Simulation, at_most: int) -> None:
        started, steps = time.perf_counter(), min(at_most, self._batch)
        simulation.advance(steps)
        ticks = (time.perf_counter() - started) / _TICK_SECONDS
        if ticks > 1:
            self._batch = max(1, steps // 2)
        elif ticks < 0.3 and steps == self._batch:
            self._batch *= 2
