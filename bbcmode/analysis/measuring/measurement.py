"""`bbcmode.measure`, and what comes of it."""

import dataclasses
import os
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from bbcmode.analysis.measuring.cities import among_cities, placed_in_words
from bbcmode.analysis.measuring.methods import BANDS, ESTIMATORS
from bbcmode.analysis.measuring.pattern import Pattern, load_pattern
from bbcmode.analysis.measuring.request import METHODS, MeasureOptions
from bbcmode.basics import console
from bbcmode.basics.errors import Error
from bbcmode.drawing.chart import Chart, Series
from bbcmode.files import spreadsheet
from bbcmode.files.output import FIGURE_ENDINGS, check_output, write_file
from bbcmode_engine.measure import boxes, radial
from bbcmode_engine.measure.cluster import cluster_statistics
from bbcmode_engine.measure.regression import TooFewPointsError

ENDINGS = ".csv", *FIGURE_ENDINGS
_PERIODS = 10
_MOST_FILES_DRAWN = 8
_WANTS = {
    "perimeter-area": "three islands of different sizes, of 4 cells or more",
    "divider": "an island at least 12 cells across",
    "signature": "built land within the radius",
}


class Measurement:
    """A pattern's dimensions. Its attributes are the keys of `bbcmode measure --json`."""

    def __init__(self, pattern: Pattern, options: MeasureOptions, path: Path | None) -> None:
        self._pattern, self._options, self._path = pattern, options, path
        self._charts: list[Chart] = []
        self.cells: int = pattern.cells
        self.built: str = pattern.described
        self.notes: list[str] = pattern.notes
        self.tally: dict[str, Any] = pattern.tally.as_dict()
        methods = METHODS if options.method == "all" else [options.method]
        self.estimates: dict[str, dict[str, Any]] = {name: self._estimate(name) for name in methods}
        self.dimension: float | None = self.estimates[methods[0]]["dimension"]

    def _estimate(self, method: str) -> dict[str, Any]:
        try:
            figures, chart = ESTIMATORS[method](self._pattern, self._options)
        except TooFewPointsError:
            wanted = _WANTS.get(method, "three scales with something to count")
            reason = f"{method} needs {wanted}{' within --range' * bool(self._options.range)}."
            if self._options.method != "all":
                raise Error(f"The method {reason}") from None
            return dict.fromkeys(("dimension", "low", "high", "r2", "range")) | {"reason": reason}
        self._charts.append(chart)
        return figures

    @cached_property
    def cluster(self) -> dict[str, float | None]:
        """The statistics of tables 7.2 and 8.1, in cells."""
        rows, columns = self._pattern.places
        return cluster_statistics(columns, rows, self._pattern.distances)

    @cached_property
    def free_spaces(self) -> list[int]:
        """Frankhauser's counts of empty ninths, from the largest down."""
        return boxes.free_spaces(self._pattern.built)

    @cached_property
    def accounts(self) -> dict[str, Any] | None:
        """Cells by period and band of distance, where their order of arrival is known."""
        if not self._pattern.arrivals:
            return None
        distances = self._pattern.distances
        counts = radial.space_time_accounts(distances, _PERIODS, BANDS)
        return {
            "band_width": float(distances.max() / BANDS),
            "counts": counts.astype(int).tolist(),
            "r2_of_distance_on_time": float(
                np.corrcoef(distances, np.arange(len(distances)))[0, 1] ** 2
            ),
        }

    def as_dict(self) -> dict[str, Any]:
        return {
            "file": self._path and str(self._path),
            **{key: getattr(self, key) for key in ("cells", "built", "dimension", "estimates")},
            "cell": self._pattern.cell,
            "units": self._pattern.units,
            "among_cities": None if self.dimension is None else among_cities(self.dimension),
            **{
                key: getattr(self, key)
                for key in ("cluster", "free_spaces", "accounts", "notes", "tally")
            },
        }

    def _all_charts(self) -> list[Chart]:
        charts = list(self._charts)
        if "signature" not in self.estimates:
            charts.append(ESTIMATORS["signature"](self._pattern, MeasureOptions())[1])
        if self.accounts:
            radii = (np.arange(BANDS) + 0.5) * self.accounts["band_width"]
            waves = [Series("", radii, counts) for counts in self.accounts["counts"]]
            charts.append(Chart("Each tenth of the growth", "radius (cells)", "cells", waves))
        return charts

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a row of .csv, or the charts as .png, .svg or .pdf."""
        save_all([self], Path(path))

    def __repr__(self) -> str:
        named = f"{self._path}: " if self._path else ""
        pattern = self._pattern
        size = "" if pattern.units == "cells" else f" of {pattern.cell:.4g} {pattern.units}"
        lines = [f"{named}{self.cells:,} cells{size}. Built land is {self.built}."]
        lines += [pattern.tally.in_full(), *self.notes, ""]
        rows, keys = {}, ("dimension", "low", "high", "standard_error", "r2")
        for method, found in self.estimates.items():
            span = found["range"] and "{:.4g} to {:.4g}".format(*found["range"])
            rows[method] = {key: found.get(key) for key in keys} | {self._pattern.units: span}
            for name, figures in found.get("regressions", {}).items():
                rows[f"  {method} {name}"] = figures
        lines += [console.rows("method", rows), ""]
        lines += [found["reason"] for found in self.estimates.values() if "reason" in found]
        lines += [placed_in_words(self.dimension), ""] if self.dimension is not None else []
        more = {"cluster": self.cluster, "free_spaces": self.free_spaces}
        return console.printable("\n".join([*lines, console.table(more)]))


def save_all(measurements: Sequence[Measurement], path: Path) -> None:
    check_output(path, ENDINGS, [each._path for each in measurements if each._path])
    if path.suffix.lower() == ".csv":
        rows = [_row(each) for each in measurements]
        write_file(path, spreadsheet.encode_rows([rows[0], *(row.values() for row in rows)]))
        return
    from bbcmode.drawing.plotting import charts_drawing, encode_figure

    if len(measurements) == 1:
        charts = measurements[0]._all_charts()
    else:
        charts = [
            dataclasses.replace(chart, title=f"{each._path and each._path.name}: {chart.title}")
            for each in measurements[:_MOST_FILES_DRAWN]
            for chart in each._all_charts()
        ]
    write_file(path, encode_figure(charts_drawing(charts), path))


def _row(measurement: Measurement) -> dict[str, Any]:
    row = {
        "file": str(measurement._path or ""),
        "cells": measurement.cells,
        "built": measurement.built,
    }
    for method, found in measurement.estimates.items():
        row |= {f"{method}_{key}": found[key] for key in ("dimension", "low", "high", "r2")}
        ends = found["range"] or (None, None)
        row |= {f"{method}_from": ends[0], f"{method}_to": ends[1]}
    return row | {
        f"cluster_{key}": value for key, value in measurement.cluster.items() if key != "cells"
    }


def measure(pattern: Any, **options: Any) -> Measurement:
    """Measure an array, a picture, a result or a file. The keywords are `bbcmode measure`'s flags.

    >>> round(measure(np.ones((90, 70), bool)).dimension, 6)
    2.0
    """
    request = MeasureOptions.with_options(options)
    path = Path(pattern) if isinstance(pattern, str | os.PathLike) else None
    try:
        return Measurement(load_pattern(pattern, request), request, path)
    except Error as error:
        if path and str(path) not in str(error):
            error.args = (f"{path}: {error}",)
        raise
