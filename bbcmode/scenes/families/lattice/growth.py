"""The base class of simulations that grow one cluster from a seed: dla, dbm and walkers."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from bbcmode.core.console import format_count
from bbcmode.drawing.chart import Chart, Series
from bbcmode.scenes.contract.simulation import Columns, Stats
from bbcmode.scenes.families.lattice.simulation import LatticeSimulation
from bbcmode_engine.measure.cluster import cluster_statistics, signature
from bbcmode_engine.record import Bytes, Cells

_CHARTED_RADII = 200


class GrowthSimulation(LatticeSimulation):
    """A simulation whose statistics, table and charts all describe the cluster in `cells`."""

    step_name = "particle"
    thin_feature_keys: tuple[str, ...] = ("water", "walker", "arrival", "cluster")
    stat_meanings: ClassVar[Mapping[str, str]] = {
        "cells": "built cells",
        "max_radius": "distance from the first cell to the farthest cell, in cells",
        "mean_radius": "mean distance from the first cell, in cells",
        "radius_sd": "standard deviation of that distance, in cells",
        "density": "share of the circle of max_radius that is built",
        "neighbours": "mean number of built neighbours, out of 8",
        "boundary_cells": "built cells with an empty neighbour",
        "interior_cells": "built cells with all 8 neighbours built",
        "boundary_ratio": "share of built cells that are on the boundary",
        "boundary_length": "length of the outline, in sides of a cell",
        "tortuosity": "that length over the circumference at max_radius",
        "dimension": "fractal dimension, from the density within mean_radius",
        "dimension_estimator": "the bracketed number is an equation in the book Fractal Cities",
        "regression_dimension": "dimension from the slope of log cells on log radius",
        "dimension_at_edge": "dimension from the density within max_radius",
        "mean_dimension": "dimension from the density, averaged over all radii",
    }

    @abstractmethod
    def cells(self) -> Cells:
        """Return the x and y of each built cell, from the first cell, in order of arrival."""

    def _arrival_shades(self) -> Bytes:
        """Return a shade for each cell so far, such that the finished run spans the ramp."""
        return self.ramp_shades(np.arange(self.step, dtype=np.float32) / self.total_steps)

    def ramp_ends(self) -> tuple[float, float]:
        return 1, self.total_steps

    def _radii(self) -> NDArray[Any]:
        """Return each built cell's distance from the first cell, in cells."""
        x, y = self.cells().T.astype(float)
        return np.asarray(np.sqrt(x * x + y * y))

    def stats(self) -> Stats:
        x, y = self.cells().T
        if not len(x):
            # An empty cluster has the same keys as any other, but nothing to measure.
            one_cell_stats = cluster_statistics(*np.zeros((3, 1)))
            return dict.fromkeys(one_cell_stats) | {"cells": 0}
        return cluster_statistics(x, y, self._radii())

    def headline(self, stats: Stats) -> str:
        size = format_count(stats["cells"], "cell")
        if stats["dimension"] is None:
            return f"The city has {size}, which is too few to give a fractal dimension."
        estimates = f"{stats['dimension']:.2f} by the density method of Fractal Cities"
        if stats["regression_dimension"] is not None:
            estimates = f"{stats['regression_dimension']:.2f} by regression, or {estimates}"
        return (
            f"The city has {size} and a fractal dimension of {estimates}, which reads low for "
            "thin clusters. A line has 1, and a solid disc 2."
        )

    def table(self) -> Columns:
        """Return a row for each built cell, in order of arrival."""
        x, y = self.cells().T
        return {"order": range(1, len(x) + 1), "x": x, "y": y}

    def charts(self) -> list[Chart]:
        cell_radii = np.sort(self._radii())
        radii = np.linspace(2, cell_radii.max(initial=3), _CHARTED_RADII)
        counts = np.searchsorted(cell_radii, radii, "right")
        dimensions = signature(np.where(counts, counts, np.nan), radii)
        x_label = "radius (cells)"
        return [
            Chart(
                "Cells within a radius",
                x_label,
                "built cells",
                [Series("", radii, counts)],
                log_x=True,
                log_y=True,
            ),
            Chart(
                "Dimension within a radius", x_label, "dimension", [Series("", radii, dimensions)]
            ),
        ]
