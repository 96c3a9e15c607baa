"""A run's statistics and main chart, kept small enough to draw while it plays."""

import dataclasses
from dataclasses import dataclass
from typing import Any

import numpy as np

from bbcmode.drawing.chart import Chart, Series
from bbcmode.scenes.contract.capabilities import Interactive
from bbcmode.scenes.contract.simulation import Simulation, flatten_stats

_MAX_CHART_POINTS = 300  # in each series
_SAMPLES_PER_RUN = 64
_NO_SAMPLE_DUE = 2**62  # more steps than any run has


@dataclass(frozen=True, eq=False)
class LiveStats:
    """The statistics of a run at one step, ready for the window to draw."""

    step: int
    stats: dict[str, Any]  # flattened, with keys such as "shares.terraced"
    chart: Chart | None
    notes: list[str]  # These last two come only from a user's BASIC program.
    failure: str | None


def _downsample(series: Series) -> Series:
    """Return a copy of a series with few enough points to draw quickly, keeping both ends."""
    count = len(series.x)
    indices = np.unique(np.linspace(0, count - 1, min(count, _MAX_CHART_POINTS)).astype(int))
    x = np.array([series.x[index] for index in indices], float)
    y = np.array([series.y[index] for index in indices], float)
    return dataclasses.replace(series, x=x, y=y, band=None)


def _sample_interval(simulation: Simulation) -> int:
    return max(1, simulation.total_steps // _SAMPLES_PER_RUN)


class StatsSampler:
    """Reads a run's statistics and chart as it plays.

    A simulation that names a `live_chart_stat` keeps no history of it, so the sampler records that
    statistic at evenly spaced steps and makes the chart itself.
    """

    def __init__(self) -> None:
        self._samples: dict[int, dict[str, float]] = {}  # by step

    def steps_to_next_sample(self, simulation: Simulation) -> int:
        if not simulation.live_chart_stat:
            return _NO_SAMPLE_DUE
        interval = _sample_interval(simulation)
        return interval - simulation.step % interval

    def sample(self, simulation: Simulation) -> None:
        """Record the charted statistic, if a sample is due at this step."""
        step = simulation.step
        is_due = step > 0 and step % _sample_interval(simulation) == 0
        if simulation.live_chart_stat and is_due and step not in self._samples:
            self._samples[step] = simulation.stats()[simulation.live_chart_stat]

    def read(self, simulation: Simulation) -> LiveStats:
        """Return the statistics and the chart at the simulation's current step."""
        stats = simulation.stats()
        chart: Chart | None
        if simulation.live_chart_stat:
            chart = self._chart_of_samples(simulation, stats[simulation.live_chart_stat])
        else:
            chart = next(iter(simulation.charts()), None)
        if chart:
            chart = dataclasses.replace(chart, series=list(map(_downsample, chart.series)))

        flat_stats = {key: value for key, value in flatten_stats(stats) if value is not None}
        if "dimension" in flat_stats:
            # It goes first, because a small window has room for only a few statistics.
            flat_stats = {"dimension": flat_stats["dimension"], **flat_stats}
        if isinstance(simulation, Interactive):
            notes, failure = simulation.notes(), simulation.failure()
        else:
            notes, failure = [], None
        return LiveStats(simulation.step, flat_stats, chart, notes, failure)

    def _chart_of_samples(self, simulation: Simulation, current: dict[str, float]) -> Chart:
        """Return a chart with a line for each key of the statistic, up to the current step."""
        history = {step: row for step, row in self._samples.items() if step < simulation.step}
        history[simulation.step] = current
        series = [
            Series(key.replace("_", " "), [*history], [row[key] for row in history.values()], key)
            for key in current
        ]
        title = f"{simulation.live_chart_stat.title()} so far"
        return Chart(title, simulation.step_name, "", series)
