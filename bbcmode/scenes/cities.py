"""The `cities` scene."""

import array
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from bbcmode.core.option_kinds import Choice, Integer, Number
from bbcmode.core.options import option
from bbcmode.drawing.chart import Chart, Series
from bbcmode.drawing.legend import Legend, vacant_entry
from bbcmode.scenes.contract.preset import AboutPage, Preset
from bbcmode.scenes.contract.revisions import Correction
from bbcmode.scenes.contract.simulation import Fields, Simulation, Stats
from bbcmode.scenes.families.lattice.scene import LatticeScene, lattice_option, steps_option
from bbcmode.scenes.families.lattice.simulation import mark
from bbcmode.scenes.families.lattice.stepped import SteppedSimulation
from bbcmode_engine.agents import cities
from bbcmode_engine.record import Bytes
from bbcmode_palettes import WHITE, YELLOW


@dataclass(frozen=True, kw_only=True)
class Cities(LatticeScene):
    """Each step brings a newcomer, who is drawn to the resources that the trails make busiest."""

    name = "cities"
    title = "A system of cities"
    revision_history = (
        Correction("its noise was a constant, and neighbouring seeds shared random numbers"),
    )
    presets: ClassVar = {
        "figure-7-early": Preset(
            "After 100 steps, homes begin to gather at the resources.", steps=100
        ),
        "figure-7": Preset("After 2,000, a few cities are far larger than the rest."),
        "figure-7-potential": Preset("The potential by which newcomers settle.", layer="potential"),
        "upheaval": Preset(
            "Strong shocks found new cities, and the leaders change.", noise=10, steps=4000
        ),
    }
    page = AboutPage(
        (
            "Walkers make trails between homes and resources, as in trails.",
            "Busy resources raise a potential, which spreads and suffers shocks.",
            "At each step a newcomer settles, more likely where it is high.",
        ),
        "Growth feeds growth, so a few cities become far larger than the rest.",
        (
            Preset("See the potential.", layer="potential"),
            Preset("With strong shocks, the leaders change.", noise=10, steps=4000),
            Preset("With many resources, there are more small towns.", resources=100),
        ),
        "Batty (2003), Agents, cells and cities, equation 24",
    )

    agents: int = option(100, Integer(1, 100_000, None), "How many there are at first.")
    resources: int = option(20, Integer(1, 1000), "Placed at random.")
    diffusion: float = option(
        0.2,
        Number(0, 0.25, step=0.025),
        "Omega: how fast the potential spreads, and so cities sprawl.",
    )
    noise: float = option(
        0.2,
        Number(0, 100, step=0.2),
        "Random shocks to the potential. More gives more turnover.",
    )
    layer: str = option(
        "class", Choice(("class", "potential")), "Homes and tracks, or the potential."
    )
    steps: int = steps_option(2000)
    lattice: int = lattice_option()

    @property
    def legend(self) -> Legend:
        if self.layer == "potential":
            return self.ramp("potential", "Potential", "least", "most"), vacant_entry()
        return (
            self.ramp("track", "Trips home", "few", "many", range(4)),
            self.beside_ramp(0, "home", "Home", WHITE),
            self.beside_ramp(1, "resource", "Resource", YELLOW),
            vacant_entry(),
        )

    def start(self) -> Simulation:
        return CitiesSimulation(self)


_PERIOD = 500  # newcomers
_CITIES_CHARTED = 5


class CitiesSimulation(SteppedSimulation):
    chart_columns: ClassVar = {"Turnover": ("turnover",)}
    thin = "potential", "track", "home", "resource"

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
            self.model.nearest_city(self.model.foragers.homes), None, scene.resources
        )
        self._chosen = array.array("q")  # each newcomer's city
        self.begin(scene.steps)

    def _advance(self, steps: int) -> None:
        self.model.advance()
        city = self.model.nearest_city(self.model.foragers.homes[-1:])
        self._sizes[city] += 1
        self._chosen.append(int(city[0]))

    def step_stats(self) -> dict[str, float]:
        period = min(_PERIOD, self.step // 2)
        earlier, later = (
            np.bincount(self._chosen[end - period : end], None, len(self._sizes))
            for end in (self.step - period, self.step)
        )
        return {
            "population": self.model.foragers.count,
            "largest_city": int(self._sizes.max()),
            "turnover": cities.turnover(earlier, later),
        }

    def fields(self) -> Fields:
        foragers = self.model.foragers
        population = np.zeros(self.model.potential.shape, np.int32)
        np.add.at(population, tuple(foragers.homes.T[::-1]), 1)
        own: Fields = {"population": population, "potential": self.model.potential.copy()}
        return own | {"tracks": foragers.land.capacity.copy()}

    def stats(self) -> Stats:
        sizes = np.sort(self._sizes[self._sizes > 0])[::-1]
        ranks = np.arange(1, len(sizes) + 1)
        slope = float(np.polyfit(np.log(ranks), np.log(sizes), 1)[0]) if len(sizes) > 1 else None
        foragers = self.model.foragers
        offsets = foragers.homes - foragers.resources[self.model.nearest_city(foragers.homes)]
        return super().stats() | {
            "rank_size_slope": slope,
            "city_sizes": sizes.tolist(),
            "median_commute": float(np.median(np.hypot(*offsets.T))),
        }

    def charts(self) -> list[Chart]:
        sizes = self.stats()["city_sizes"]
        ranks = np.arange(1, len(sizes) + 1)
        series = [
            Series("Cities", ranks, sizes, 0, "points"),
            Series("Zipf's law", ranks, sizes[0] / ranks, 1, "dashes"),
        ]
        by_rank = Chart("Rank and size", "rank", "people", series, True, True)
        return [by_rank, self._chart_of_newcomers(), *super().charts()]

    def _chart_of_newcomers(self) -> Chart:
        steps, chosen = np.arange(1, self.step + 1), np.array(self._chosen)
        window, series = np.minimum(steps, _PERIOD // 2), []
        for rank, city in enumerate(np.argsort(-self._sizes, kind="stable")[:_CITIES_CHARTED]):
            so_far = np.r_[0, (chosen == city).cumsum()]
            share = (so_far[steps] - so_far[steps - window]) / window
            series.append(Series(f"City {rank + 1}", steps, share, rank))
        return Chart("Where newcomers settle", "step", f"share of the last {_PERIOD // 2}", series)

    def lattice(self) -> Bytes:
        foragers = self.model.foragers
        if self._layer == "potential":
            return self.on_a_log_scale(self.model.potential, 3)
        cells = self.on_a_log_scale(foragers.land.capacity, 3.5)
        mark(cells, foragers.homes, self.value_of("home"))
        mark(cells, foragers.resources, self.value_of("resource"), 1)
        return cells
