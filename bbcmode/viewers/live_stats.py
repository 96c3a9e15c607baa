"""A run's statistics and main chart, kept small enough to draw while it plays."""

import dataclasses
from dataclasses import dataclass
from typing import Any

import numpy as np

from bbcmode.drawing.chart import Chart, Series
from bbcmode.scenes.contract.capabilities import Interactive
from bbcmode.scenes.contract.simulation import Simulation, flatten_stats

_MOST_POINTS, _SAMPLES = 300, 64


@dataclass(frozen=True, eq=False)
class LiveStats:
    step: int
    stats: dict[str, Any]
    chart: Chart | None
    notes: list[str]
    failure: str | None


def _thinned(series: Series) -> Series:
    picks = np.unique(
        np.linspace(0, len(series.x) - 1, min(len(series.x), _MOST_POINTS)).astype(int)
    )
    x, y = (np.array([values[n] for n in picks], float) for values in (series.x, series.y))
    return dataclasses.replace(series, x=x, y=y, band=None)


class StatsSampler:
    """Where a simulation keeps no history of its own, this samples it at even steps."""

    def __init__(self) -> None:
        self._samples: dict[int, dict[str, float]] = {}

    def steps_to_a_sample(self, simulation: Simulation) -> int:
        apart = max(1, simulation.total_steps // _SAMPLES)
        return apart - simulation.step % apart if simulation.live_chart_stat else 2**62

    def sample(self, simulation: Simulation) -> None:
        is_due = simulation.step % max(1, simulation.total_steps // _SAMPLES) == 0
        if (
            simulation.live_chart_stat
            and simulation.step
            and is_due
            and simulation.step not in self._samples
        ):
            self._samples[simulation.step] = simulation.stats()[simulation.live_chart_stat]

    def read(self, simulation: Simulation) -> LiveStats:
        stats = simulation.stats()
        if simulation.live_chart_stat:
            now = stats[simulation.live_chart_stat]
            past = {step: each for step, each in self._samples.items() if step < simulation.step}
            past[simulation.step] = now
            lines = [
                Series(k.replace("_", " "), [*past], [each[k] for each in past.values()], k)
                for k in now
            ]
            chart: Chart | None = Chart(
                f"{simulation.live_chart_stat.title()} so far", simulation.step_name, "", lines
            )
        else:
            chart = next(iter(simulation.charts()), None)
        if chart:
            chart = dataclasses.replace(chart, series=[*map(_thinned, chart.series)])
        said = (
            (simulation.notes(), simulation.failure())
            if isinstance(simulation, Interactive)
            else ([], None)
        )
        # A small window has room for only the first few.
        known = (pair for pair in flatten_stats(stats) if pair[1] is not None)
        listed = sorted(known, key=lambda pair: pair[0] != "dimension")
        return LiveStats(simulation.step, dict(listed), chart, *said)
