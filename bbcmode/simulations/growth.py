"""The two growth models, running."""

import dataclasses
import math
from abc import abstractmethod
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from bbcmode.chart import Chart, Series
from bbcmode.frame import Frame
from bbcmode.simulation import Columns, Stats
from bbcmode.simulations.lattice import LatticeSimulation
from bbcmode_engine.growth.dla import Aggregate, Cells
from bbcmode_engine.measure.cluster import cluster_statistics, signature
from bbcmode_engine.record import Bytes

if TYPE_CHECKING:
    from bbcmode.scenes.dbm import Dbm
    from bbcmode.scenes.dla import Dla

_UNLIMITED = 2**62


class Growth(LatticeSimulation):
    step_name = "particle"

    @abstractmethod
    def cells(self) -> Cells: ...

    def _arrival_shades(self) -> Bytes:
        return self.shades(np.arange(self.step, dtype=np.float32) / self.total_steps)

    def _radii(self) -> NDArray[Any]:
        x, y = self.cells().T.astype(float)
        return np.asarray(np.sqrt(x * x + y * y))

    def stats(self) -> Stats:
        x, y = self.cells().T
        return cluster_statistics(x, y, self._radii())

    def table(self) -> Columns:
        x, y = self.cells().T
        return {"order": range(1, len(x) + 1), "x": x, "y": y}

    def charts(self) -> list[Chart]:
        radii = np.sort(self._radii())
        along = np.linspace(2, max(radii[-1], 3), 200)
        counts = np.searchsorted(radii, along, "right")
        shape = Series("", along, signature(counts.astype(float), along))
        return [
            Chart("Cells within a radius", "R", "N(R)", [Series("", along, counts)], True, True),
            Chart("The signature", "R", "D(R)", [shape]),
        ]


class Aggregation(Growth):
    thin_from = 1

    def __init__(self, scene: "Dla") -> None:
        super().__init__(scene)
        self.total_steps = scene.particles
        self._cluster = Aggregate(
            scene.particles, int(scene.neighbours), scene.stickiness, scene.seed
        )

    def _advance(self, steps: int) -> None:
        self._cluster.grow(steps)

    def cells(self) -> Cells:
        return self._cluster.cells

    def _lattice(self, most: int) -> Bytes:
        """With several cells to a square, if it would be more than this many a side."""
        cells = self.cells()
        reach = max(int(cells.max(initial=0)), -int(cells.min(initial=0))) + 2
        if not self.finished:  # The view widens by stages, so that it does not shake.
            reach = int(1.5 ** math.ceil(math.log(max(reach, 24), 1.5)))
        merged = -(-(2 * reach + 1) // most)
        lattice = np.zeros((2 * reach // merged + 1,) * 2, np.uint8)
        lattice[(reach - cells[:, 1]) // merged, (reach + cells[:, 0]) // merged] = (
            self._arrival_shades()
        )
        return lattice

    def lattice(self) -> Bytes:
        return self._lattice(min(self._looks.size) if self._looks.modern else 2048)

    def frame(self) -> Frame:
        frame = super().frame()
        if not self._looks.modern:
            return frame
        return dataclasses.replace(frame, measures=lambda: self._lattice(2**31))


class Breakdown(Growth):
    """How many cells it will take is only a guess, until it stops."""

    def __init__(self, scene: "Dbm") -> None:
        from bbcmode_engine.growth.dbm import Discharge

        super().__init__(scene)
        site, particles = scene.ground_plan
        self._shows_potential, self._limit = scene.layer == "potential", particles or _UNLIMITED
        self._radius = radius = (min(site.free.shape) - 2) / 3
        by_bonds = scene.weights == "bonds"
        self._cluster = Discharge(
            site, scene.eta, by_bonds, math.inf if particles else radius, scene.seed
        )
        dimension = 1 + 1 / (1 + 0.42 * scene.eta**1.5)
        self.total_steps = particles or 2 + int(
            1.9 * radius**dimension * math.sqrt(scene.arc / 360)
        )
        self.thin_from = self.value_of("cluster") if self._shows_potential else 256

    def advance(self, steps: int) -> None:
        self._advance(min(steps, self._limit - self.step))
        self.step = len(self._cluster.cells)
        if self._cluster.stopped or self.step == self._limit:
            self.total_steps = self.step
        while self.total_steps <= self.step < self._limit and not self._cluster.stopped:
            self.total_steps += 1 + self.total_steps // 8

    def _advance(self, steps: int) -> None:
        self._cluster.grow(steps)

    def cells(self) -> Cells:
        return self._cluster.cells

    def stats(self) -> Stats:
        found = super().stats()
        reached = "particles" if self.step == self._limit else "edge"
        is_radius = self._limit == _UNLIMITED and found["max_radius"] >= self._radius
        return found | {"stopped_at": "radius" if is_radius else reached}

    def lattice(self) -> Bytes:
        site, cells = self._cluster.site, self.cells()
        lattice = np.zeros(site.free.shape, np.uint8)
        if self._shows_potential:
            lattice = self.shades(self._cluster.potential()) * site.free
        if site.water.any():
            lattice[site.water] = self.value_of("water")
        row, column, _ = site.seeds[0]
        values = self.value_of("cluster") if self._shows_potential else self._arrival_shades()
        lattice[row - cells[:, 1], column + cells[:, 0]] = values
        return lattice[1:-1, 1:-1].copy()
