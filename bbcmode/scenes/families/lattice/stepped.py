"""A lattice model that notes a few figures after each step."""

from abc import abstractmethod
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from bbcmode.drawing.chart import Chart, Series
from bbcmode.drawing.legend import Entry
from bbcmode.scenes.contract.simulation import Columns, Stats
from bbcmode.scenes.families.lattice.simulation import LatticeSimulation
from bbcmode_engine.record import Bytes


class SteppedSimulation(LatticeSimulation):
    """A subclass calls `begin` once it is ready."""

    chart_columns: ClassVar[dict[str, tuple[str, ...]]]  # each chart's title, and its columns

    _ends: tuple[float, float] | None = None

    def ramp_ends(self) -> tuple[float, float] | None:
        return self._ends

    def begin(self, steps: int) -> None:
        self.total_steps, first = steps, self.step_stats()
        self._names, self._series = list(first), [tuple(first.values())]

    def advance(self, steps: int) -> None:
        """A model that has come to rest ends the run there."""
        for _ in range(min(steps, self.total_steps - self.step)):
            self.step += 1
            self._advance(1)
            self._series.append(tuple(self.step_stats().values()))
            if self.at_rest:
                self.total_steps = self.step
                return

    @property
    def at_rest(self) -> bool:
        return False

    @abstractmethod
    def step_stats(self) -> dict[str, float]: ...

    def stats(self) -> Stats:
        return {"steps": self.step, **dict(zip(self._names, self._series[-1], strict=True))}

    def table(self) -> Columns:
        columns = dict(zip(self._names, zip(*self._series, strict=True), strict=True))
        return {"step": range(len(self._series)), **columns}

    def charts(self) -> list[Chart]:
        table, keys = self.table(), {item.key for item in self._legend if isinstance(item, Entry)}

        def line(name: str) -> Series:
            return Series(
                name.replace("_", " "), table["step"], table[name], name if name in keys else None
            )

        return [
            Chart(title, "step", "", [*map(line, names)])
            for title, names in self.chart_columns.items()
        ]

    def on_a_log_scale(
        self, amounts: NDArray[Any], decades: float, top: float | None = None
    ) -> Bytes:
        """Shades for a few powers of ten down from the top, and 0 below them."""
        least = max(top or float(amounts.max()), 1e-300) / 10**decades
        self._ends = (least, least * 10**decades) if least > 1e-200 else None
        self.scale = ", log scale"
        heights = np.log10(np.maximum(amounts, least) / least).round(9) / decades
        return np.asarray(self.shades(heights) * (amounts > least))
