"""Walkers who settle, and pedestrians, running."""

import dataclasses
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from bbcmode.frame import Frame
from bbcmode.simulation import Columns, Stats
from bbcmode.simulations.agents.stepped import Stepped
from bbcmode.simulations.growth import Growth
from bbcmode_engine.agents import pedestrians, walkers
from bbcmode_engine.growth.dla import Cells
from bbcmode_engine.record import Bytes, Floats

if TYPE_CHECKING:
    from bbcmode.scenes.pedestrians import Pedestrians
    from bbcmode.scenes.walkers import Walkers


class Settling(Growth):
    step_name = "step"
    thin_from = 1

    def __init__(self, scene: "Walkers") -> None:
        super().__init__(scene)
        self._side, self.total_steps = scene.lattice, scene.steps
        self._model = walkers.Walkers(
            scene.lattice, scene.agents, int(scene.neighbours), scene.seed
        )

    def advance(self, steps: int) -> None:
        self._advance(min(steps, self.total_steps - self.step))

    def _advance(self, steps: int) -> None:
        self.step, stopped = self._model.walk(self.step + steps)
        self.total_steps = self.step if stopped else self.total_steps

    def cells(self) -> Cells:
        return self._model.settled[:, :2].astype(np.int32)

    def stats(self) -> Stats:
        return {"steps": self.step, **super().stats()}

    def table(self) -> Columns:
        return {"step": self._model.settled[:, 2], **super().table()}

    def lattice(self) -> Bytes:
        cells, middle = np.zeros((self._side, self._side), np.uint8), (self._side - 1) // 2
        if not self.finished:
            x, y = self._model.agents.T
            cells[middle - y, middle + x] = self.value_of("walker")
        x, y, _ = self._model.settled.T
        cells[middle - y, middle + x] = self.shades(np.arange(len(x)) / len(x))
        return cells


class Visiting(Stepped):
    """The steady state is the mean over the second half of the run."""

    plotted: ClassVar = {"Visitors": ("inside", "moving")}

    def __init__(self, scene: "Pedestrians") -> None:
        super().__init__(scene)
        self._scene, self._plan, self._moved = scene, scene.floor_plan, 0
        habits = pedestrians.Habits(scene.noise, scene.crowding, scene.flocking)
        self.visitors = pedestrians.Visitors(self._plan, habits, scene.agents, scene.seed)
        self._visits, self._counted = np.zeros(self._plan.rooms.shape, np.int32), 0
        self._room_names = [f"room_{room + 1}" for room in range(self._plan.room_count)]
        self.thin_from = self.value_of("wall")
        self.begin(scene.steps)

    def _advance(self, steps: int) -> None:
        self._moved = self.visitors.advance()
        if self.step == self.total_steps // 2 + 1:
            self._visits[:], self._counted = 0, 0
        np.add.at(
            self._visits.ravel(),
            np.ravel_multi_index(self.visitors.places, self._visits.shape),
            np.int32(1),
        )
        self._counted += 1

    def _by_room(self, rooms: np.ndarray, weights: Floats | None = None) -> dict[str, float]:
        totals = np.bincount(rooms, weights, self._plan.room_count + 1)[1:].tolist()
        return dict(zip(self._room_names, totals, strict=True))

    def figures(self) -> dict[str, float]:
        by_room = self._by_room(self._plan.rooms[self.visitors.places])
        return {"inside": self.visitors.inside, "moving": self._moved, **by_room}

    @property
    def mean_visits(self) -> Floats:
        return self._visits / max(self._counted, 1)

    def stats(self) -> Stats:
        overall = {
            key: value for key, value in super().stats().items() if key not in self._room_names
        }
        return overall | {
            "rooms": self._by_room(self._plan.rooms.ravel(), self.mean_visits.ravel())
        }

    def lattice(self) -> Bytes:
        plan = self._plan
        if self._scene.layer == "visits":
            cells = self.on_a_log_scale(self.mean_visits, 2)
        else:
            marks = np.array([0, self.value_of("entrance"), self.value_of("exhibit")], np.uint8)
            cells = marks[plan.targets.clip(0, 2)]
            cells[self.visitors.places] = self.value_of("walker")
        cells[plan.rooms == 0] = self.value_of("wall")
        return cells[1:-1, 1:-1].copy()

    def frame(self) -> Frame:
        if self._scene.layer != "visits" or not self._scene.modern:
            return super().frame()
        visits = self.mean_visits[1:-1, 1:-1]
        return dataclasses.replace(super().frame(), measures=lambda: visits)
