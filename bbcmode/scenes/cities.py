"""The `cities` scene."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from bbcmode.basics.kinds import Choice, Number, Whole
from bbcmode.basics.options import option
from bbcmode.drawing.chart import Chart, Series
from bbcmode.drawing.legend import Legend, empty_land
from bbcmode.scenes.contract.simulation import Simulation, Stats
from bbcmode.scenes.families.lattice.scene import LatticeScene, lattice_option, steps_option
from bbcmode.scenes.families.lattice.simulation import mark
from bbcmode.scenes.families.lattice.stepped import Stepped
from bbcmode_engine.agents import cities
from bbcmode_engine.record import Bytes
from bbcmode_palettes import WHITE, YELLOW


@dataclass(frozen=True, kw_only=True)
class Cities(LatticeScene):
    """Each step brings a newcomer, who is drawn to the resources that the trails make busiest."""

    name = "cities"
    title = "A system of cities"

    agents: int = option(100, Whole(1, 100_000, None), "How many there are at first.")
    resources: int = option(20, Whole(1, 1000), "Placed at random.")
    diffusion: float = option(0.2, Number(0, 0.25, step=0.025), "Omega: how the potential spreads.")
    noise: float = option(
        0.2, Number(0, 100, step=0.2), "Potential added everywhere, in newcomers a step."
    )
    layer: str = option(
        "class", Choice(("class", "potential")), "Homes and tracks, or the potential."
    )
    steps: int = steps_option(2000)
    lattice: int = lattice_option()

    @property
    def legend(self) -> Legend:
        if self.layer == "potential":
            return self.ramp("potential", "Potential, of the most", "0.1%", "100%"), empty_land()
        return (
            self.ramp("track", "Tracks", "few", "many", range(4)),
            self.beside_ramp(0, "home", "Home", WHITE),
            self.beside_ramp(1, "resource", "Resource", YELLOW),
            empty_land(),
        )

    def start(self) -> Simulation:

        return CitiesSimulation(self)


class CitiesSimulation(Stepped):
    plotted: ClassVar = {"People": ("population", "largest_city")}
    thin_from = 1

    def __init__(self, scene: Cities) -> None:
        super().__init__(scene)
        self._layer = scene.layer
        self.model = cities.CitiesModel(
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
        mark(cells, foragers.homes, self.value_of("home"))
        mark(cells, foragers.resources, self.value_of("resource"), 1)
        return cells
