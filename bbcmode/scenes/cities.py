"""The `cities` scene: a system of cities that grows where trails lead to resources."""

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
from bbcmode.scenes.families.lattice.simulation import draw_markers
from bbcmode.scenes.families.lattice.stepped import STEPS_MEANING, SteppedSimulation
from bbcmode_engine.agents import cities
from bbcmode_engine.record import Bytes, Integers
from bbcmode_palettes import WHITE, YELLOW

_TURNOVER_PERIOD = 500  # Turnover compares this many newcomers with as many before them.
_CHART_WINDOW = 250  # newcomers in the moving average of where they settle
_CHARTED_CITIES = 5


@dataclass(frozen=True, kw_only=True)
class Cities(LatticeScene):
    """People walk between their homes and resources. Each step brings a newcomer, who tends to
    settle near the busiest resources.
    """

    name = "cities"
    title = "A system of cities"
    revision_history = (
        Correction("its noise was a constant, and neighbouring seeds shared random numbers"),
    )
    presets: ClassVar = {
        "figure-7-early": Preset(
            "After 100 steps, homes begin to gather at the resources.", steps=100
        ),
        "figure-7": Preset("After 2,000 steps, a few cities are far larger than the rest."),
        "figure-7-potential": Preset(
            "The map shows how attractive each cell is to newcomers.", layer="potential"
        ),
        "upheaval": Preset(
            "Strong random shocks found new cities, which overtake the old.", noise=10, steps=4000
        ),
    }
    page = AboutPage(
        rules=(
            "People wear trails between their homes and resources, as in the trails scene.",
            "A busy resource makes the land round it attractive. This is called potential.",
            "At each step a newcomer settles, most likely where the potential is high.",
        ),
        notice="Newcomers make a resource busier, which draws more newcomers. So a few cities "
        "become far larger than the rest.",
        tries=(
            Preset("See the potential that draws newcomers.", layer="potential"),
            Preset(
                "Add strong random shocks, and new cities overtake the old.", noise=10, steps=4000
            ),
            Preset("With many resources, there are more small towns.", resources=100),
        ),
        source="Batty (2003), Agents, cells and cities, equation 24 and figure 7",
    )

    agents: int = option(100, Integer(1, 100_000, None), "The number of people at the start.")
    resources: int = option(
        20, Integer(1, 1000), "The number of resources, which are placed at random."
    )
    diffusion: float = option(
        0.2,
        Number(0, 0.25, step=0.025),
        "How fast potential (a cell's appeal to newcomers) spreads. More makes cities sprawl.",
    )
    noise: float = option(
        0.2,
        Number(0, 100, step=0.2),
        "The size of random shocks to the potential. More lets new cities overtake old ones.",
    )
    layer: str = option(
        "class",
        Choice(("class", "potential")),
        "What to show. class: homes and tracks. potential: each cell's appeal to newcomers.",
    )
    steps: int = steps_option(2000, "The number of steps to run. Each adds one person.")
    lattice: int = lattice_option()

    @property
    def legend(self) -> Legend:
        if self.layer == "potential":
            return self.ramp("potential", "Potential", "least", "most"), vacant_entry()
        return (
            self.ramp("track", "Trips home", "few", "many", range(4)),
            self.entry_after_ramp(0, "home", "Home", WHITE),
            self.entry_after_ramp(1, "resource", "Resource", YELLOW),
            vacant_entry(),
        )

    def start(self) -> Simulation:
        return CitiesSimulation(self)


class CitiesSimulation(SteppedSimulation):
    """A run of the model. A city is everyone whose home is nearest to the same resource."""

    chart_columns: ClassVar = {"Shift in where newcomers settle": ("turnover",)}
    stat_meanings: ClassVar = {
        **STEPS_MEANING,
        "population": "people in all",
        "largest_city": "people in the largest city",
        "turnover": "recent shift in where newcomers settle, from 0 to 1",
        "rank_size_slope": "slope of log size on log rank; Zipf's law gives -1",
        "city_sizes": "people in each city",
        "median_commute": "median distance from home to a resource, in cells",
    }
    thin_feature_keys = "potential", "track", "home", "resource"
    _scene: Cities

    def __init__(self, scene: Cities) -> None:
        super().__init__(scene)
        self.model = cities.CitiesModel(
            scene.lattice,
            scene.resources,
            scene.agents,
            scene.steps,
            scene.diffusion,
            scene.noise,
            scene.seed,
        )
        home_cities = self.model.nearest_city(self.model.foragers.homes)
        self._city_sizes = np.bincount(home_cities, minlength=scene.resources)
        self._newcomer_cities = array.array("q")  # the city that each newcomer joined, in order
        self.start_recording(scene.steps)

    def _advance(self, steps: int) -> None:
        self.model.advance()
        (city,) = self.model.nearest_city(self.model.foragers.homes[-1:])
        self._city_sizes[city] += 1
        self._newcomer_cities.append(int(city))

    def _newcomers_by_city(self, start: int, end: int) -> Integers:
        """Count the newcomers who joined each city after step `start`, up to step `end`."""
        return np.bincount(self._newcomer_cities[start:end], minlength=len(self._city_sizes))

    def step_stats(self) -> dict[str, float]:
        period = min(_TURNOVER_PERIOD, self.step // 2)
        earlier = self._newcomers_by_city(self.step - 2 * period, self.step - period)
        later = self._newcomers_by_city(self.step - period, self.step)
        return {
            "population": self.model.foragers.count,
            "largest_city": int(self._city_sizes.max()),
            "turnover": cities.turnover(earlier, later),
        }

    def fields(self) -> Fields:
        foragers = self.model.foragers
        population = np.zeros(self.model.potential.shape, np.int32)
        columns, rows = foragers.homes.T
        np.add.at(population, (rows, columns), 1)
        return {
            "population": population,
            "potential": self.model.potential.copy(),
            "tracks": foragers.land.capacity.copy(),
        }

    def stats(self) -> Stats:
        sizes = np.sort(self._city_sizes[self._city_sizes > 0])[::-1]
        ranks = np.arange(1, len(sizes) + 1)
        slope = float(np.polyfit(np.log(ranks), np.log(sizes), 1)[0]) if len(sizes) > 1 else None
        foragers = self.model.foragers
        commutes = foragers.homes - foragers.resources[self.model.nearest_city(foragers.homes)]
        return super().stats() | {
            "rank_size_slope": slope,
            "city_sizes": sizes.tolist(),
            "median_commute": float(np.median(np.hypot(*commutes.T))),
        }

    def headline(self, stats: Stats) -> str:
        city_count = len(stats["city_sizes"])
        if city_count == 1:
            return f"The whole population of {stats['population']:,} lives in one city."
        return (
            f"{stats['population']:,} people live in {city_count:,} cities, and the largest has "
            f"{stats['largest_city']:,} of them."
        )

    def charts(self) -> list[Chart]:
        return [self._rank_size_chart(), self._newcomers_chart(), *super().charts()]

    def _rank_size_chart(self) -> Chart:
        """Chart each city's size against its rank, beside Zipf's law that size goes as 1 / rank."""
        sizes = self.stats()["city_sizes"]
        ranks = np.arange(1, len(sizes) + 1)
        series = [
            Series("Cities", ranks, sizes, 0, "points"),
            Series("Zipf's law", ranks, sizes[0] / ranks, 1, "dashes"),
        ]
        return Chart("City size against rank", "rank", "people", series, log_x=True, log_y=True)

    def _newcomers_chart(self) -> Chart:
        """Chart the share of recent newcomers who joined each of the largest cities."""
        steps = np.arange(1, self.step + 1)
        window = np.minimum(steps, _CHART_WINDOW)
        newcomer_cities = np.array(self._newcomer_cities)
        largest_cities = np.argsort(-self._city_sizes, kind="stable")[:_CHARTED_CITIES]
        series = []
        for rank, city in enumerate(largest_cities):
            joined_by_step = np.r_[0, (newcomer_cities == city).cumsum()]
            share = (joined_by_step[steps] - joined_by_step[steps - window]) / window
            series.append(Series(f"City {rank + 1}", steps, share, rank))
        y_label = f"share of the last {_CHART_WINDOW} newcomers"
        return Chart("Where newcomers settle", "step", y_label, series)

    def draw_lattice(self) -> Bytes:
        if self._scene.layer == "potential":
            return self.log_shades(self.model.potential, decades=3)
        foragers = self.model.foragers
        cells = self.log_shades(foragers.land.capacity, decades=3.5)
        draw_markers(cells, foragers.homes, self.legend_value("home"))
        draw_markers(cells, foragers.resources, self.legend_value("resource"), radius=1)
        return cells
