"""London year by year: each step is a whole run, on that year's map."""

from typing import TYPE_CHECKING

from bbcmode.chart import Chart, Series
from bbcmode.frame import Frame
from bbcmode.simulation import Columns, Simulation, Stats
from bbcmode.simulations.city import choices

if TYPE_CHECKING:
    from bbcmode.scenes.london import London


class Ageing(Simulation):
    step_name = "year"

    def __init__(self, scene: "London") -> None:
        self._scene, self._maps = scene, scene.yearly_maps()
        self.total_steps = scene.years
        self._yearly: list[Stats] = []
        self._run_a_year()

    def _run_a_year(self) -> None:
        self._latest = self._scene.on_map(next(self._maps)).start()
        self._latest.finish()
        self._yearly.append(self._latest.stats())

    def _advance(self, steps: int) -> None:
        for _ in range(steps):
            self._run_a_year()

    def frame(self) -> Frame:
        return self._latest.frame()

    def stats(self) -> Stats:
        return self._yearly[-1] | {"years": self.step}

    def table(self) -> Columns:
        shares = [stats["shares"] for stats in self._yearly]
        by_type = {key: [year[key] for year in shares] for key in shares[0]}
        return {"year": range(len(shares)), **by_type}

    def charts(self) -> list[Chart]:
        table = self.table()
        series = [Series(e.label, table["year"], table[e.key], e.key) for e in choices(self._scene)]
        return [Chart(f"Renewal: {self._scene.renewal}", "years on", "share of housing", series)]
