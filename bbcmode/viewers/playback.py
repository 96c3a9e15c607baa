"""Plays a scene against the clock, on a thread of its own, for whatever is showing it."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

from bbcmode.drawing.frame import Frame
from bbcmode.scenes.contract.capabilities import Interactive
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.contract.simulation import BasicProgram, DebugState, Simulation
from bbcmode.viewers.live_stats import LiveStats, StatsSampler
from bbcmode_engine.background import start_background_thread

MAX_SPEED = math.inf
_SPEEDS = [*(factor * 10.0**power for power in range(-2, 5) for factor in (1, 2, 5)), MAX_SPEED]
_OPENING_SECONDS = 1.0  # on the first frame, to let the input be seen
_TICK_SECONDS = 1 / 60
_USUAL_TRIANGLE = 0.18  # seconds on a Model B
_BETWEEN_READINGS = 0.1  # seconds, at the least


def _clock(simulation: Simulation) -> float | None:
    return simulation.beeb_seconds if isinstance(simulation, BasicProgram) else None


@dataclass(frozen=True, eq=False)
class Snapshot:
    """A run as it stood. It never changes, so any thread may read it."""

    frame: Frame
    step: int
    total_steps: int
    step_name: str
    beeb_seconds: float | None
    debug_state: DebugState
    wants_keys: bool

    @classmethod
    def of(cls, simulation: Simulation) -> "Snapshot":
        counts = simulation.step, simulation.total_steps, simulation.step_name
        workings = (
            simulation.debug_state() if isinstance(simulation, BasicProgram) else DebugState()
        )
        wants_keys = isinstance(simulation, Interactive) and simulation.wants_keys
        return cls(simulation.frame(), *counts, _clock(simulation), workings, wants_keys)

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
        start: Callable[[], Simulation] | None = None,
        collects_stats: bool = False,
    ) -> None:
        """`start` stands in for the scene's own."""
        self._start, self._meter = start, StatsSampler() if collects_stats else None
        self.live_stats: LiveStats | None = None
        self.before_last_key = scene
        self._keys: deque[int] = deque()
        self._next_reading, self.heard_from = 0.0, time.monotonic()
        self.scene, self.speed, self.simulation = scene, speed, simulation
        self.snapshot: Snapshot | None = None
        self.error: Exception | None = None
        self._paused, self._closed = paused, False
        self._goal: int | None = None  # a step to go to at once
        self._owed = 0.0 if speed else -_OPENING_SECONDS  # real seconds not yet played
        self._batch = 1  # steps that take about a tick
        self._wake = threading.Condition()
        self._thread = start_background_thread(self._work)

    @property
    def paused(self) -> bool:
        return self._paused

    @property
    def busy(self) -> bool:
        """Whether another moment is on its way."""
        if self.error or self._closed:
            return False
        moment = self.snapshot
        if not moment or self._goal is not None or self._keys or self._is_unread:
            return True
        return not (self._paused or moment.finished)

    @property
    def _is_unread(self) -> bool:
        if not (self._meter and self.snapshot):
            return False
        return not self.live_stats or self.live_stats.step != self.snapshot.step

    def press(self, key: int) -> None:
        """For a program that reads the keyboard."""
        with self._wake:
            self._keys.append(key)
            self._wake.notify()

    @property
    def is_ready_for_key(self) -> bool:
        """A held key repeats only for a program that runs on, and no faster than it is read."""
        simulation = self.simulation
        is_idle = isinstance(simulation, Interactive) and not (
            self._keys or simulation.unread_key_count
        )
        return is_idle and bool(self.snapshot and not self.snapshot.finished)

    @property
    def position(self) -> int:
        goal = self._goal
        if not self.snapshot:
            return 0
        return self.snapshot.step if goal is None else min(goal, self.snapshot.total_steps)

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
        if not self.speed and self.snapshot and self.snapshot.beeb_seconds is not None:
            by_triangles = self.snapshot.total_steps * _USUAL_TRIANGLE / self.scene.playback_seconds
            now = self._usual_speed or by_triangles
        slowest = 1 if self.snapshot and self.snapshot.beeb_seconds is not None else 0
        beyond = [s for s in _SPEEDS if (s > now if faster else slowest <= s < now)]
        self.speed = (min if faster else max)(beyond, default=now)
        self._owed = 0.0

    def close(self, wait: bool = False) -> None:
        with self._wake:
            self._closed = True
            self._wake.notify()
        if wait:
            self._thread.join()

    @property
    def _usual_speed(self) -> float | None:
        return self.simulation.default_speed if isinstance(self.simulation, BasicProgram) else None

    def _publish(self, simulation: Simulation, at_once: bool = False) -> None:
        moment, started = Snapshot.of(simulation), time.perf_counter()
        if self._meter and (at_once or moment.finished or started >= self._next_reading):
            self.live_stats = self._meter.read(simulation)
            took = time.perf_counter() - started
            self._next_reading = started + max(_BETWEEN_READINGS, min(8 * took, 2))
        self.snapshot, self.heard_from = moment, time.monotonic()

    def _work(self) -> None:
        try:
            simulation = self.simulation = self.simulation or (self._start or self.scene.start)()
            self.snapshot = Snapshot.of(simulation)
            simulation.advance(0)
            if isinstance(simulation, Interactive):
                simulation.estimate_length()
                self._owed = 0.0
            self._publish(simulation)
            last = time.perf_counter()
            while not self._closed:
                with self._wake:
                    while not (self.busy or self._closed):
                        self._wake.wait()
                        last, self.heard_from = time.perf_counter(), time.monotonic()
                started = time.perf_counter()
                if self._keys:
                    self._pass_on_a_key()
                elif self._goal is not None:
                    self._approach(self._goal)
                elif self._paused or self.snapshot.finished:
                    self._publish(self.simulation, at_once=True)
                else:
                    self.play_for(started - last)
                    time.sleep(max(0.001, started + _TICK_SECONDS - time.perf_counter()))
                last, self.heard_from = started, time.monotonic()
        except Exception as error:  # The thread that shows the run reports it.
            self.error = error

    def _pass_on_a_key(self) -> None:
        simulation = self.simulation
        if simulation and isinstance(simulation, Interactive):
            self.before_last_key, self.scene = self.scene, simulation.press(self._keys[0])
            simulation.advance(0)
            self._publish(simulation, at_once=True)
        self._keys.popleft()

    def outcome(self) -> tuple[Scene, Simulation]:
        """Once it is closed. A last key that only cleared the screen and quit is left out."""
        self.close(wait=True)
        if self.error:
            raise self.error
        assert self.simulation
        if self.before_last_key is not self.scene and not self.simulation.frame().pixels.any():
            return self.before_last_key, self.before_last_key.start()
        return self.scene, self.simulation

    def _approach(self, goal: int) -> None:
        assert self.simulation
        if goal < self.simulation.step:
            earlier, self.simulation = self.simulation, (self._start or self.scene.start)()
            if isinstance(earlier, BasicProgram) and isinstance(self.simulation, BasicProgram):
                self.simulation.total_steps = earlier.total_steps
                self.simulation.default_speed = earlier.default_speed
        simulation, deadline = self.simulation, time.perf_counter() + 0.2
        while simulation.step < goal and not simulation.finished and time.perf_counter() < deadline:
            self._advance(simulation, goal - simulation.step)
        self._owed = 0.0
        self._publish(simulation, at_once=simulation.step >= goal)
        with self._wake:
            if self._goal == goal and (simulation.step >= goal or simulation.finished):
                self._goal = None

    def play_for(self, seconds: float) -> None:
        """Does the steps that are due after this much more real time. The thread calls it."""
        simulation = self.simulation
        assert simulation
        self._owed = min(self._owed + seconds, 1e4)
        speed, before = self.speed or self._usual_speed, simulation.step
        deadline = time.perf_counter() + (2 if speed == MAX_SPEED else 0.6) * _TICK_SECONDS
        while not simulation.finished:
            clock, step = _clock(simulation), simulation.step
            if speed == MAX_SPEED:
                self._advance(simulation, simulation.total_steps)
            elif speed and clock is not None and isinstance(simulation, BasicProgram):
                if self._owed <= 0:
                    break
                self._advance(
                    simulation, math.ceil(self._owed * speed / simulation.max_step_seconds)
                )
                self._owed -= ((_clock(simulation) or 0) - clock) / speed
            else:
                rate = simulation.total_steps / self.scene.playback_seconds * (speed or 1)
                if self._owed * rate < 1:
                    break
                self._advance(simulation, int(self._owed * rate))
                self._owed -= (simulation.step - step) / rate
            if time.perf_counter() > deadline:
                self._owed = min(self._owed, 0.5)  # A slow computer does not hoard time.
                break
        if simulation.step != before or simulation.finished:
            self._publish(simulation)

    def _advance(self, simulation: Simulation, at_most: int) -> None:
        started, steps = time.perf_counter(), min(at_most, self._batch)
        if self._meter:
            steps = min(steps, self._meter.steps_to_a_sample(simulation))
        simulation.advance(steps)
        if self._meter:
            self._meter.sample(simulation)
        ticks = (time.perf_counter() - started) / _TICK_SECONDS
        if ticks > 1:
            self._batch = max(1, steps // 2)
        elif ticks < 0.3 and steps == self._batch:
            self._batch *= 2
