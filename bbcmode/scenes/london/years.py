"""Runs London year by year, as its housing ages and is rebuilt."""

from collections.abc import Iterator, Mapping
from typing import ClassVar

from bbcmode.core.console import format_count
from bbcmode.drawing.chart import Chart, Series
from bbcmode.drawing.frame import Frame
from bbcmode.drawing.legend import Entry
from bbcmode.scenes.contract.simulation import Columns, Fields, Simulation, Stats
from bbcmode.scenes.london.program import LondonProgram


class LondonYears(Simulation):
    """A sequence of whole London runs, each on one year's age map. A step is a year.

    `runs` yields a new simulation for each year, starting with year 0. `renewal` names the policy
    for the chart, and `house_types` are the legend entries to chart.
    """

    step_name = "year"
    stat_meanings: ClassVar[Mapping[str, str]] = {
        **LondonProgram.stat_meanings,
        "triangles": "triangles drawn in the last year",
        "fissure_pixels": "pixels that no triangle painted",
        "years": "years of ageing and renewal",
    }

    def __init__(
        self, runs: Iterator[Simulation], years: int, renewal: str, house_types: list[Entry]
    ) -> None:
        self.total_steps = years
        self._runs = runs
        self._renewal = renewal
        self._house_types = house_types
        self._yearly_stats: list[Stats] = []
        self._run_next_year()

    def _run_next_year(self) -> None:
        self._latest = next(self._runs)
        self._latest.finish()
        self._yearly_stats.append(self._latest.stats())

    def _advance(self, steps: int) -> None:
        for _ in range(steps):
            self._run_next_year()

    def frame(self) -> Frame:
        return self._latest.frame()

    def stats(self) -> Stats:
        return self._yearly_stats[-1] | {"years": self.step}

    def headline(self, stats: Stats) -> str:
        years = format_count(stats["years"], "year")
        return f"{self._latest.headline(stats)} This is after {years} of ageing."

    def fields(self) -> Fields:
        return self._latest.fields()

    def table(self) -> Columns:
        """Return each house type's share in every year so far."""
        shares = [stats["shares"] for stats in self._yearly_stats]
        by_type = {key: [year[key] for year in shares] for key in shares[0]}
        return {"year": range(len(shares)), **by_type}

    def charts(self) -> list[Chart]:
        table = self.table()
        series = [
            Series(entry.label, table["year"], table[entry.key], entry.key)
            for entry in self._house_types
        ]
        return [
            Chart(
                f"House types over time (renewal: {self._renewal})",
                "years from the start",
                "share of housing",
                series,
            )
        ]
