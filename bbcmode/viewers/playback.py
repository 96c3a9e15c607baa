"""Plays a scene in real time on a background thread, for the window or the terminal to draw."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field

from bbcmode.core.folder import SideFiles
from bbcmode.drawing.frame import Frame
from bbcmode.scenes.contract.capabilities import Interactive
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.contract.simulation import BasicProgram, DebugState, Simulation
from bbcmode.viewers.live_stats import LiveStats, StatsSampler
from bbcmode_engine.background import start_background_thread

MAX_SPEED = math.inf
# The speeds that the + and - keys step through: 0.01, 0.02, 0.05, 0.1 and so on.
_SPEEDS = [*(factor * 10.0**power for power in range(-2, 5) for factor in (1, 2, 5)), MAX_SPEED]
_OPENING_PAUSE_SECONDS = 1.0  # The first frame is held, so that the input map can be seen.
_TICK_SECONDS = 1 / 60
_TYPICAL_TRIANGLE_SECONDS = 0.18  # on a Model B
_SEEK_SLICE_SECONDS = 0.2  # A long seek publishes a snapshot this often.
_MAX_UNPLAYED_SECONDS = 1e4
_MAX_CATCH_UP_SECONDS = 0.5  # A computer that falls further behind drops the rest of the time.

# Statistics are read less often when they are slow, so that they do not hold up the run.
_MIN_STATS_INTERVAL_SECONDS = 0.1
_MAX_STATS_INTERVAL_SECONDS = 2
_STATS_INTERVAL_FACTOR = 8  # times as long as the last reading took


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The state of a run at one step. It is immutable, so any thread may read it."""

    frame: Frame
    step: int
    total_steps: int
    step_name: str
    beeb_seconds: float | None  # the time on a Model B, or None if the run is not a BASIC program
    debug_state: DebugState
    wants_keys: bool
    side_files: SideFiles = field(default_factory=dict)

    @classmethod
    def of(cls, simulation: Simulation) -> "Snapshot":
        if isinstance(simulation, BasicProgram):
            beeb_seconds, debug_state = simulation.beeb_seconds, simulation.debug_state()
        else:
            beeb_seconds, debug_state = None, DebugState()
        return cls(
            frame=simulation.frame(),
            step=simulation.step,
            total_steps=simulation.total_steps,
            step_name=simulation.step_name,
            beeb_seconds=beeb_seconds,
            debug_state=debug_state,
            wants_keys=isinstance(simulation, Interactive) and simulation.wants_keys,
            side_files=simulation.side_files(),
        )

    @property
    def finished(self) -> bool:
        return self.step == self.total_steps

    @property
    def progress(self) -> str:
        """Text such as "640 of 10,240 triangles"."""
        return f"{self.step:,} of {self.total_steps:,} {self.step_name}s"


class Player:
    """Advances a simulation on its own thread, and publishes snapshots for a viewer to draw.

    A viewer reads `snapshot`, `live_stats` and `error`, and asks for changes by calling methods
    such as `pause` and `seek`, which return at once.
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
        """Start the thread, which starts the scene too unless a `simulation` is given.

        `speed` is a multiple of a Model B's speed, or of the default speed for a scene that never
        ran on one. By default, a run lasts for the scene's `playback_seconds`. `start`, if given,
        is called in place of the scene's own `start`.
        """
        self.scene = scene
        self.scene_before_last_key = scene
        self.speed = speed
        self.simulation = simulation
        self.snapshot: Snapshot | None = None
        self.live_stats: LiveStats | None = None
        self.error: Exception | None = None
        self.last_progress_time = time.monotonic()

        self._start = start
        self._sampler = StatsSampler() if collects_stats else None
        self._next_stats_time = 0.0
        self._pending_keys: deque[int] = deque()
        self._paused = paused
        self._closed = False
        self._seek_target: int | None = None
        # Real time that has passed but has not yet been turned into steps.
        self._unplayed_seconds = 0.0 if speed else -_OPENING_PAUSE_SECONDS
        self._batch_steps = 1  # adjusted so that a batch takes up to a tick to compute
        self._wake = threading.Condition()
        self._thread = start_background_thread(self._run_thread)

    @property
    def paused(self) -> bool:
        return self._paused

    @property
    def busy(self) -> bool:
        """Whether the thread has work to do, and so will publish another snapshot."""
        if self.error or self._closed:
            return False
        snapshot = self.snapshot
        has_request = self._seek_target is not None or self._pending_keys
        if not snapshot or has_request or self._stats_are_stale:
            return True
        return not (self._paused or snapshot.finished)

    @property
    def _stats_are_stale(self) -> bool:
        if not (self._sampler and self.snapshot):
            return False
        return not self.live_stats or self.live_stats.step != self.snapshot.step

    def press(self, key: int) -> None:
        """Queue a BBC Micro key code for a program that reads the keyboard."""
        with self._wake:
            self._pending_keys.append(key)
            self._wake.notify()

    @property
    def is_ready_for_key(self) -> bool:
        """Whether a held key may repeat: the program is running, and has read every earlier key."""
        simulation = self.simulation
        if not isinstance(simulation, Interactive):
            return False
        if self._pending_keys or simulation.unread_key_count:
            return False
        return self.snapshot is not None and not self.snapshot.finished

    @property
    def position(self) -> int:
        """The step that the run is seeking, or otherwise the step that it has reached."""
        target = self._seek_target
        if not self.snapshot:
            return 0
        return self.snapshot.step if target is None else min(target, self.snapshot.total_steps)

    def pause(self, paused: bool) -> None:
        with self._wake:
            self._paused = paused
            self._wake.notify()

    def seek(self, step: int) -> None:
        """Go to a step as fast as possible. Going back replays the scene from its start."""
        with self._wake:
            self._seek_target = max(0, step)
            self._wake.notify()

    def change_speed(self, faster: bool) -> None:
        """Move to the next faster or slower speed. A BASIC program stops at a Model B's own."""
        current = self.speed or 1.0
        slowest = 0
        if self.snapshot and self.snapshot.beeb_seconds is not None:
            slowest = 1
            model_b_seconds = self.snapshot.total_steps * _TYPICAL_TRIANGLE_SECONDS
            estimated_speed = model_b_seconds / self.scene.playback_seconds
            current = self.speed or self._default_speed or estimated_speed
        if faster:
            self.speed = min((speed for speed in _SPEEDS if speed > current), default=current)
        else:
            slower = (speed for speed in _SPEEDS if slowest <= speed < current)
            self.speed = max(slower, default=current)
        self._unplayed_seconds = 0.0

    def close(self, wait: bool = False) -> None:
        """Tell the thread to stop, and optionally wait until it has."""
        with self._wake:
            self._closed = True
            self._wake.notify()
        if wait:
            self._thread.join()

    def outcome(self) -> tuple[Scene, Simulation]:
        """Stop the thread, and return the scene and its simulation, or raise the run's error.

        If the last key pressed left the screen blank, as when a program clears it and quits, that
        key is left out so that there is still a picture to save.
        """
        self.close(wait=True)
        if self.error:
            raise self.error
        assert self.simulation
        was_key_pressed = self.scene_before_last_key is not self.scene
        if was_key_pressed and not self.simulation.frame().pixels.any():
            return self.scene_before_last_key, self.scene_before_last_key.start()
        return self.scene, self.simulation

    @property
    def _default_speed(self) -> float | None:
        return self.simulation.default_speed if isinstance(self.simulation, BasicProgram) else None

    # Everything below runs on the player's own thread.

    def _run_thread(self) -> None:
        try:
            self._prepare()
            self._run_until_closed()
        except Exception as error:  # The viewer's thread reports it.
            self.error = error

    def _start_simulation(self) -> Simulation:
        return self._start() if self._start else self.scene.start()

    def _prepare(self) -> None:
        """Start the simulation, and show its first frame while its kernels compile."""
        simulation = self.simulation = self.simulation or self._start_simulation()
        self.snapshot = Snapshot.of(simulation)
        simulation.advance(0)
        if isinstance(simulation, Interactive):
            simulation.estimate_length()
            self._unplayed_seconds = 0.0  # A user's program has no input map to pause on.
        self._publish(simulation)

    def _run_until_closed(self) -> None:
        assert self.simulation and self.snapshot
        previous_tick = time.perf_counter()
        while not self._closed:
            with self._wake:
                while not (self.busy or self._closed):
                    self._wake.wait()
                    previous_tick = time.perf_counter()
                    self.last_progress_time = time.monotonic()
            tick = time.perf_counter()
            if self._pending_keys:
                self._deliver_key()
            elif self._seek_target is not None:
                self._seek_towards(self._seek_target)
            elif self._paused or self.snapshot.finished:
                self._publish(self.simulation, force_stats=True)
            else:
                self.play_for(tick - previous_tick)
                time.sleep(max(0.001, tick + _TICK_SECONDS - time.perf_counter()))
            previous_tick = tick
            self.last_progress_time = time.monotonic()

    def _publish(self, simulation: Simulation, force_stats: bool = False) -> None:
        """Replace the snapshot, and the statistics too if they are due."""
        snapshot = Snapshot.of(simulation)
        now = time.perf_counter()
        if self._sampler and (force_stats or snapshot.finished or now >= self._next_stats_time):
            self.live_stats = self._sampler.read(simulation)
            elapsed = time.perf_counter() - now
            interval = min(_STATS_INTERVAL_FACTOR * elapsed, _MAX_STATS_INTERVAL_SECONDS)
            self._next_stats_time = now + max(_MIN_STATS_INTERVAL_SECONDS, interval)
        self.snapshot = snapshot
        self.last_progress_time = time.monotonic()

    def _deliver_key(self) -> None:
        simulation = self.simulation
        if simulation and isinstance(simulation, Interactive):
            scene_with_key = simulation.press(self._pending_keys[0])
            self.scene_before_last_key = self.scene
            self.scene = scene_with_key
            simulation.advance(0)
            self._publish(simulation, force_stats=True)
        self._pending_keys.popleft()  # This comes last, so that `busy` is true until now.

    def _seek_towards(self, target: int) -> None:
        """Advance towards a step for one slice of time, first restarting if that step is past."""
        assert self.simulation
        if target < self.simulation.step:
            previous = self.simulation
            self.simulation = self._start_simulation()
            if isinstance(previous, BasicProgram) and isinstance(self.simulation, BasicProgram):
                # These were estimated by running ahead, which need not be repeated.
                self.simulation.total_steps = previous.total_steps
                self.simulation.default_speed = previous.default_speed
        simulation = self.simulation
        deadline = time.perf_counter() + _SEEK_SLICE_SECONDS
        while simulation.step < target and not simulation.finished:
            self._advance_batch(simulation, target - simulation.step)
            if time.perf_counter() >= deadline:
                break
        self._unplayed_seconds = 0.0
        has_arrived = simulation.step >= target
        self._publish(simulation, force_stats=has_arrived)
        with self._wake:
            if self._seek_target == target and (has_arrived or simulation.finished):
                self._seek_target = None

    def play_for(self, seconds: float) -> None:
        """Take the steps that are due after this much more real time, and publish the result."""
        simulation = self.simulation
        assert simulation
        self._unplayed_seconds = min(self._unplayed_seconds + seconds, _MAX_UNPLAYED_SECONDS)
        speed = self.speed or self._default_speed
        first_step = simulation.step
        # Except at full speed, part of each tick is left for the viewer to draw in.
        work_ticks = 2 if speed == MAX_SPEED else 0.6
        deadline = time.perf_counter() + work_ticks * _TICK_SECONDS
        while not simulation.finished and self._play_batch(simulation, speed):
            if time.perf_counter() > deadline:
                self._unplayed_seconds = min(self._unplayed_seconds, _MAX_CATCH_UP_SECONDS)
                break
        if simulation.step != first_step or simulation.finished:
            self._publish(simulation)

    def _play_batch(self, simulation: Simulation, speed: float | None) -> bool:
        """Take one batch of the steps that are due, or return False if none is."""
        if speed == MAX_SPEED:
            self._advance_batch(simulation, simulation.total_steps)
        elif speed and isinstance(simulation, BasicProgram):
            if self._unplayed_seconds <= 0:
                return False
            clock_before = simulation.beeb_seconds
            steps_due = math.ceil(self._unplayed_seconds * speed / simulation.max_step_seconds)
            self._advance_batch(simulation, steps_due)
            self._unplayed_seconds -= (simulation.beeb_seconds - clock_before) / speed
        else:
            steps_per_second = simulation.total_steps / self.scene.playback_seconds * (speed or 1)
            steps_due = int(self._unplayed_seconds * steps_per_second)
            if steps_due < 1:
                return False
            step_before = simulation.step
            self._advance_batch(simulation, steps_due)
            self._unplayed_seconds -= (simulation.step - step_before) / steps_per_second
        return True

    def _advance_batch(self, simulation: Simulation, max_steps: int) -> None:
        """Advance by one batch, and adjust the size of the next to how long this one took."""
        start_time = time.perf_counter()
        steps = min(max_steps, self._batch_steps)
        if self._sampler:
            steps = min(steps, self._sampler.steps_to_next_sample(simulation))
        simulation.advance(steps)
        if self._sampler:
            self._sampler.sample(simulation)
        ticks = (time.perf_counter() - start_time) / _TICK_SECONDS
        if ticks > 1:
            self._batch_steps = max(1, steps // 2)
        elif ticks < 0.3 and steps == self._batch_steps:
            self._batch_steps *= 2
