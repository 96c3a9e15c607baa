"""The base class of lattice simulations that record a few statistics after each step."""

from abc import abstractmethod
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from bbcmode.drawing.chart import Chart, Series
from bbcmode.drawing.legend import Entry
from bbcmode.scenes.contract.simulation import Columns, Stats
from bbcmode.scenes.families.lattice.simulation import LatticeSimulation
from bbcmode_engine.record import Bytes

STEPS_MEANING = {"steps": "steps taken"}  # for the `stat_meanings` of every subclass

_MIN_LOG_TOP = 1e-300  # keeps the logarithms finite when every amount is 0
_MIN_LABELLED_AMOUNT = 1e-200  # a ramp that starts below this is empty, and gets no numbers


class SteppedSimulation(LatticeSimulation):
    """A simulation whose statistics, table and charts all come from its `step_stats`.

    A subclass builds its model and then calls `start_recording`. Its `_advance` is always asked
    for exactly one step, after `step` has been increased.
    """

    # The title of each chart, and the keys of `step_stats` that it plots against the step.
    chart_columns: ClassVar[dict[str, tuple[str, ...]]]

    _ramp_ends: tuple[float, float] | None = None

    def ramp_ends(self) -> tuple[float, float] | None:
        return self._ramp_ends

    def start_recording(self, total_steps: int) -> None:
        """Set the length of the run, and record the statistics of step 0."""
        self.total_steps = total_steps
        initial_stats = self.step_stats()
        self._stat_names = list(initial_stats)
        self._stat_rows = [tuple(initial_stats.values())]

    def advance(self, steps: int) -> None:
        """Take and record up to `steps` steps. The run ends early if the model comes to rest."""
        for _ in range(min(steps, self.total_steps - self.step)):
            self.step += 1
            self._advance(1)
            self._stat_rows.append(tuple(self.step_stats().values()))
            if self.at_rest:
                self.total_steps = self.step
                return

    @property
    def at_rest(self) -> bool:
        """Whether further steps would change nothing."""
        return False

    @abstractmethod
    def step_stats(self) -> dict[str, float]:
        """Return the statistics of the current step, with the same keys every time."""

    def stats(self) -> Stats:
        return {"steps": self.step, **dict(zip(self._stat_names, self._stat_rows[-1], strict=True))}

    def table(self) -> Columns:
        """Return a column for each statistic, with a row for each step from 0."""
        columns = dict(zip(self._stat_names, zip(*self._stat_rows, strict=True), strict=True))
        return {"step": range(len(self._stat_rows)), **columns}

    def charts(self) -> list[Chart]:
        table = self.table()
        legend_keys = {item.key for item in self._legend if isinstance(item, Entry)}

        def make_series(name: str) -> Series:
            # A statistic that is named after an entry in the legend is drawn in its colour.
            colour = name if name in legend_keys else None
            return Series(name.replace("_", " "), table["step"], table[name], colour)

        return [
            Chart(title, "step", "", [make_series(name) for name in names])
            for title, names in self.chart_columns.items()
        ]

    def log_shades(self, amounts: NDArray[Any], decades: float, top: float | None = None) -> Bytes:
        """Return the ramp's shade for each amount on a logarithmic scale, and label the ramp.

        The scale covers `decades` powers of ten below `top`, which is by default the largest
        amount. Amounts below the scale get the value 0.
        """
        bottom = max(top or float(amounts.max()), _MIN_LOG_TOP) / 10**decades
        self._ramp_ends = (bottom, bottom * 10**decades) if bottom > _MIN_LABELLED_AMOUNT else None
        self.ramp_heading_suffix = ", log scale"
        # Rounding stops the last bit of a logarithm, which varies by platform, changing a shade.
        fractions = np.log10(np.maximum(amounts, bottom) / bottom).round(9) / decades
        return np.asarray(self.ramp_shades(fractions) * (amounts > bottom))
