"""Trails, the system of cities, and DUEM, running."""

from typing import TYPE_CHECKING, ClassVar

import numpy as np

from bbcmode.chart import Chart, Series
from bbcmode.files.duem import read_rules
from bbcmode.simulation import Stats
from bbcmode.simulations.agents.stepped import Stepped
from bbcmode_engine.agents import cities, duem, trails
from bbcmode_engine.chance import fractions
from bbcmode_engine.fill import count_values
from bbcmode_engine.record import Bytes, Integers

if TYPE_CHECKING:
    from bbcmode.scenes.cities import Cities
    from bbcmode.scenes.duem import Duem
    from bbcmode.scenes.trails import Trails


def _mark(cells: Bytes, places: Integers, value: int, reach: int = 0) -> None:
    for x in range(-reach, reach + 1):
        for y in range(-reach, reach + 1):
            columns, rows = (places + np.array([x, y])).clip(0, len(cells) - 1).T
            cells[rows, columns] = value


class Foraging(Stepped):
    plotted: ClassVar = {"Walkers": ("searching", "on_a_track", "going_home"), "Finds": ("finds",)}
    thin_from = 1

    def __init__(self, scene: "Trails") -> None:
        super().__init__(scene)
        self._layer, self._homing, self._guided = scene.layer, 0, 0
        self.model = trails.Foragers(
            scene.lattice, scene.resources, scene.agents, scene.noise, scene.seed
        )
        self.origins = trails.scattered(scene.lattice, scene.origins, scene.seed)
        self.model.add(
            self.origins[(fractions(scene.seed + 3, scene.agents) * scene.origins).astype(int)]
        )
        self.begin(scene.steps)

    def _advance(self, steps: int) -> None:
        self._homing, self._guided = self.model.advance()

    def figures(self) -> dict[str, float]:
        return {
            "searching": self.model.count - self._homing - self._guided,
            "on_a_track": self._guided,
            "going_home": self._homing,
            "finds": int(self.model.land.finds.sum()),
        }

    def stats(self) -> Stats:
        return super().stats() | {
            "track_cells": int(np.count_nonzero(self.model.land.capacity)),
            "network_potential": self.model.network_potential.round(3).tolist(),
        }

    def lattice(self) -> Bytes:
        land = self.model.land
        cells = self.on_a_log_scale(land.paths if self._layer == "paths" else land.capacity, 4.5)
        if self._layer == "walkers" or (self._layer == "class" and not self.finished):
            _mark(cells, self.model.places, self.value_of("walker"))
        _mark(cells, self.origins, self.value_of("origin"), 1)
        _mark(cells, self.model.resources, self.value_of("resource"), 2)
        return cells


class Urbanising(Stepped):
    plotted: ClassVar = {"People": ("population", "largest_city")}
    thin_from = 1

    def __init__(self, scene: "Cities") -> None:
        super().__init__(scene)
        self._layer = scene.layer
        self.model = cities.Cities(
            scene.lattice,
            scene.resources,
            scene.agents,
            scene.steps,
            scene.diffusion,
            scene.noise,
            scene.seed,
        )
        self._sizes = np.bincount(
            self.model.city_of(self.model.foragers.homes), None, scene.resources
        )
        self.begin(scene.steps)

    def _advance(self, steps: int) -> None:
        self.model.advance()
        self._sizes[self.model.city_of(self.model.foragers.homes[-1:])] += 1

    def figures(self) -> dict[str, float]:
        return {"population": self.model.foragers.count, "largest_city": int(self._sizes.max())}

    def stats(self) -> Stats:
        sizes = np.sort(self._sizes[self._sizes > 0])[::-1]
        ranks = np.arange(1, len(sizes) + 1)
        slope = float(np.polyfit(np.log(ranks), np.log(sizes), 1)[0]) if len(sizes) > 1 else None
        return super().stats() | {"rank_size_slope": slope, "city_sizes": sizes.tolist()}

    def charts(self) -> list[Chart]:
        sizes = self.stats()["city_sizes"]
        ranks = np.arange(1, len(sizes) + 1)
        series = [
            Series("Cities", ranks, sizes, 0, "points"),
            Series("Zipf's law", ranks, sizes[0] / ranks, 1, "dashes"),
        ]
        return [Chart("Rank and size", "rank", "people", series, True, True), *super().charts()]

    def lattice(self) -> Bytes:
        foragers = self.model.foragers
        if self._layer == "potential":
            return self.on_a_log_scale(self.model.potential, 3)
        cells = self.on_a_log_scale(foragers.land.capacity, 3.5)
        _mark(cells, foragers.homes, self.value_of("home"))
        _mark(cells, foragers.resources, self.value_of("resource"), 1)
        return cells


class Evolving(Stepped):
    plotted: ClassVar = {"Cells in each use": duem.USES}

    def __init__(self, scene: "Duem") -> None:
        super().__init__(scene)
        self._by_stage = scene.layer == "stage"
        uses = (
            scene.starting_map[0]
            if scene.map
            else duem.random_seeds(*scene.lattice, scene.seeds, scene.seed)
        )
        self.model = duem.Duem(uses, read_rules(scene.rules), bool(scene.map), scene.seed)
        self.begin(scene.steps)

    def _advance(self, steps: int) -> None:
        self.model.advance(self.step)

    def figures(self) -> dict[str, float]:
        vacant, *counts = count_values(self.model.uses)[: duem.EXCLUDED].tolist()
        return dict(zip(duem.USES, counts, strict=True)) | {"vacant": vacant}

    def lattice(self) -> Bytes:
        return self.model.stages(self.step) if self._by_stage else self.model.uses.copy()
