"""The results of `measure --growth`: a town's size and dimension at each date."""

from collections.abc import Callable
from typing import Any

import numpy as np

from bbcmode.analysis.measuring.estimators import BANDS
from bbcmode.analysis.measuring.options import MeasureOptions
from bbcmode.analysis.measuring.pattern import Pattern
from bbcmode.analysis.measuring.stages import Stage
from bbcmode.core import console
from bbcmode.drawing.chart import Chart, Series
from bbcmode_engine.record import Floats

_SQUARE_METRES_PER_SQUARE_KM = 1e6


class Growth:
    """A town measured at several dates.

    `rows` has the figures of each date. `accounts` has the cells gained in each period, in each
    ring round the centre: the space-time accounts of section 7.7 of Fractal Cities.
    """

    def __init__(
        self,
        stages: list[Stage],
        measure_stage: Callable[[Stage], dict[str, Any]],
        last_pattern: Pattern,
        options: MeasureOptions,
    ) -> None:
        self._units = last_pattern.units
        self._cell_size = last_pattern.cell_size
        distances_by_stage = [_distances_from_centre(stage, options) for stage in stages]
        self.rows: list[dict[str, Any]] = []
        for stage, distances in zip(stages, distances_by_stage, strict=True):
            cell_width, cell_height = stage.land.cell_size
            size: dict[str, Any] = {
                "date": stage.date,
                "cells": len(distances),
                "area": len(distances) * cell_width * cell_height,
                "mean_radius": float(distances.mean()) if distances.size else None,
                "max_radius": float(distances.max()) if distances.size else None,
            }
            self.rows.append(size | measure_stage(stage))
        max_radius = max(distances.max(initial=1e-9) for distances in distances_by_stage)
        edges = np.linspace(0, max_radius, BANDS + 1)
        totals = np.array([np.histogram(distances, edges)[0] for distances in distances_by_stage])
        self.accounts: dict[str, Any] = {
            "dates": [stage.date for stage in stages],
            "band_width": float(edges[1] / self._cell_size),
            "counts": np.diff(totals, axis=0, prepend=0).tolist(),
        }

    def format_lines(self) -> list[str]:
        """Return the report's table of dates, with its key and each date's first warning."""
        keys = "cells", "area", "mean_radius", "max_radius", "dimension", "low", "high"
        table: list[list[Any]] = [["date", *(key.replace("_", " ") for key in keys), ""]]
        warnings = []
        for row in self.rows:
            mark = ""
            if row["warnings"]:
                mark = "*"
                warnings.append(f"* Warning for {row['date']}: {row['warnings'][0]}")
            table.append([str(row["date"]), *(_round_if_large(row[key]) for key in keys), mark])
        area_units = "cells" if self._units == "cells" else f"square {self._units}"
        key_lines = [
            f"The built land at each date, with areas in {area_units} and radii in {self._units}.",
            "Low and high are the 95% interval of the dimension.",
        ]
        if (date := self.rows[0]["date"]) < 0:
            key_lines.append(f"Dates count back: {date} is all that is at least {-date} years old.")
        return [*key_lines, console.format_grid(table), *warnings]

    def charts(self) -> list[Chart]:
        """Return charts of dimension, area and radius by date, and of where each period built."""
        dates, areas = self._column("date"), self._column("area")
        area_units = self._units
        if self._units == "metres":
            areas, area_units = areas / _SQUARE_METRES_PER_SQUARE_KM, "square km"
        radii = [
            Series("Mean", dates, self._column("mean_radius"), None, "marked"),
            Series("Maximum", dates, self._column("max_radius"), None, "marked"),
        ]
        ring_radii = (np.arange(BANDS) + 0.5) * self.accounts["band_width"] * self._cell_size
        gains = [
            Series(f"by {date:.0f}", ring_radii, counts)
            for date, counts in zip(dates, self.accounts["counts"], strict=True)
        ]
        return [
            self._dimension_chart(),
            Chart("Built area", "date", area_units, [Series("", dates, areas, 0, "marked")]),
            Chart("Distance from the centre", "date", self._units, radii),
            Chart("Cells gained in each period", f"radius ({self._units})", "cells", gains),
        ]

    def _dimension_chart(self) -> Chart:
        dates, dimensions, plain = map(self._column, ("date", "dimension", "plain"))
        interval = self._column("low"), self._column("high")
        has_warning = np.array([bool(row["warnings"]) for row in self.rows])
        estimators = [row["estimator"] for row in self.rows if row["estimator"]]
        # A series with no label is left out of the legend.
        main_label = estimators[-1].capitalize() if estimators else ""
        plain_label = "A plain regression" if np.isfinite(plain).any() else ""
        warning_label = "With a warning" if has_warning.any() else ""
        series = [
            Series(main_label, dates, dimensions, 0, "marked", interval),
            Series(plain_label, dates, plain, 2, "dashes"),
            Series(warning_label, dates[has_warning], dimensions[has_warning], 1, "points"),
        ]
        return Chart("Fractal dimension", "date", "", series)

    def _column(self, key: str) -> Floats:
        """Return one figure at every date, with NaN where it is missing."""
        return np.array([row[key] for row in self.rows], float)


def _distances_from_centre(stage: Stage, options: MeasureOptions) -> Floats:
    """Return each built cell's distance from the centre, in the land's units."""
    rows, columns = np.nonzero(stage.land.built)
    if not rows.size:
        return np.zeros(0)
    centre = stage.land.locate(options.centre) if options.centre else stage.centre
    column, row = centre or (columns.mean(), rows.mean())
    cell_width, cell_height = stage.land.cell_size
    return np.asarray(np.hypot((columns - column) * cell_width, (rows - row) * cell_height))


def _round_if_large(value: float | None) -> float | None:
    return round(value) if value and value >= 1000 else value
