"""London year by year: each step is a whole run, on that year's map."""

from collections.abc import Iterator

from bbcmode.drawing.chart import Chart, Series
from bbcmode.drawing.frame import Frame
from bbcmode.drawing.legend import Entry
from bbcmode.scenes.contract.simulation import Columns, Fields, Simulation, Stats


class LondonYears(Simulation):
    step_name = "year"

    def __init__(
        self, runs: Iterator[Simulation], years: int, renewal: str, types: list[Entry]
    ) -> None:
        self._runs, self.total_steps, self._renewal, self._types = runs, years, renewal, types
        self._yearly: list[Stats] = []
        self._run_a_year()

    def _run_a_year(self) -> None:
        self._latest = next(self._runs)
        self._latest.finish()
        self._yearly.append(self._latest.stats())

    def _advance(self, steps: int) -> None:
        for _ in range(steps):
            self._run_a_year()

    def frame(self) -> Frame:
        return self._latest.frame()

    def stats(self) -> Stats:
        return self._yearly[-1] | {"years": self.step}

    def fields(self) -> Fields:
        return self._latest.fields()

    def table(self) -> Columns:
        shares = [stats["shares"] for stats in self._yearly]
        by_type = {key: [year[key] for year in shares] for key in shares[0]}
        return {"year": range(len(shares)), **by_type}

    def charts(self) -> list[Chart]:
        table = self.table()
        series = [Series(e.label, table["year"], table[e.key], e.key) for e in self._types]
        return [Chart(f"Renewal: {self._renewal}", "years on", "share of housing", series)]
