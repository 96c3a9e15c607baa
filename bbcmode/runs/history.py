"""Keeps a run's simulation, and brings back its earlier states for the results that need them."""

import contextlib
import copy
import threading
from collections.abc import Iterator
from typing import Any, NamedTuple

from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.contract.simulation import Simulation


class Position(NamedTuple):
    """How far a run has got.

    The step alone would not do, since a BASIC program can run out of time between two steps.
    """

    step: int
    finished: bool

    @classmethod
    def of(cls, simulation: Simulation) -> "Position":
        return cls(simulation.step, simulation.finished)


class History:
    """Lends a run's simulation to one thread at a time, at any position that it has reached.

    No snapshots are kept. An earlier position is reached by running the scene again.
    """

    def __init__(self, scene: Scene, simulation: Simulation) -> None:
        self.scene = scene
        self.step_name = simulation.step_name
        self._latest = simulation
        self._replay: Simulation | None = None
        self._lock = threading.RLock()

    @contextlib.contextmanager
    def latest(self) -> Iterator[Simulation]:
        """Lend the run's own simulation, which the borrower may advance."""
        with self._lock:
            yield self._latest

    @contextlib.contextmanager
    def at(self, position: Position) -> Iterator[Simulation]:
        """Lend a simulation that is at this position. The borrower must not advance or keep it."""
        with self._lock:
            if Position.of(self._latest) == position:
                yield self._latest
                return
            if not self._replay or self._replay.step > position.step:
                self._replay = self.scene.start()
            self._replay.finish(position.step)
            yield self._replay

    def __reduce__(self) -> tuple[Any, ...]:
        # The copy is made under the lock, since pickling goes on after this returns.
        with self.latest() as simulation:
            return History, copy.deepcopy((self.scene, simulation))
