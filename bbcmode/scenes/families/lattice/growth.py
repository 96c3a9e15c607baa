"""The two growth models, running."""

from abc import abstractmethod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbcmode.drawing.chart import Chart, Series
from bbcmode.scenes.contract.simulation import Columns, Stats
from bbcmode.scenes.families.lattice.simulation import LatticeSimulation
from bbcmode_engine.measure.cluster import cluster_statistics, signature
from bbcmode_engine.record import Bytes, Cells


class Growth(LatticeSimulation):
    step_name = "particle"
    thin: tuple[str, ...] = ("water", "walker", "arrival", "cluster")

    @abstractmethod
    def cells(self) -> Cells: ...

    def _arrival_shades(self) -> Bytes:
        return self.shades(np.arange(self.step, dtype=np.float32) / self.total_steps)

    def ramp_ends(self) -> tuple[float, float]:
        return 1, self.total_steps

    def _radii(self) -> NDArray[Any]:
        x, y = self.cells().T.astype(float)
        return np.asarray(np.sqrt(x * x + y * y))

    def stats(self) -> Stats:
        x, y = self.cells().T
        if not len(x):
            return dict.fromkeys(cluster_statistics(*np.zeros((3, 1)))) | {"cells": 0}
        return cluster_statistics(x, y, self._radii())

    def table(self) -> Columns:
        x, y = self.cells().T
        return {"order": range(1, len(x) + 1), "x": x, "y": y}

    def charts(self) -> list[Chart]:
        radii = np.sort(self._radii())
        along = np.linspace(2, radii.max(initial=3), 200)
        counts = np.searchsorted(radii, along, "right")
        shape = Series("", along, signature(np.where(counts, counts, np.nan), along))
        return [
            Chart("Cells within a radius", "R", "N(R)", [Series("", along, counts)], True, True),
            Chart("The signature", "R", "D(R)", [shape]),
        ]
