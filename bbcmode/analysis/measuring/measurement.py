"""The `bbcmode.measure` function, and the `Measurement` that it returns."""

import dataclasses
import os
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from bbcmode.analysis.measuring.cities import rank_among_cities
from bbcmode.analysis.measuring.diagnostics import diagnose
from bbcmode.analysis.measuring.estimate import Estimate
from bbcmode.analysis.measuring.estimators import BANDS, ESTIMATORS
from bbcmode.analysis.measuring.growth import Growth
from bbcmode.analysis.measuring.inputs import load_land
from bbcmode.analysis.measuring.model_match import Match, match_model
from bbcmode.analysis.measuring.options import METHODS, MeasureOptions
from bbcmode.analysis.measuring.pattern import Pattern, make_pattern
from bbcmode.analysis.measuring.report import Report, format_overview
from bbcmode.analysis.measuring.stages import Stage, stages_from_files, stages_from_years
from bbcmode.core import console, markup
from bbcmode.core.errors import Error, adapt_option_names
from bbcmode.core.source import as_path
from bbcmode.drawing.chart import Chart, Series
from bbcmode.files import spreadsheet
from bbcmode.files.figures import draw_or_save_figure
from bbcmode.files.output import FIGURE_SUFFIXES, check_output, write_file
from bbcmode_engine.measure import boxes, radial
from bbcmode_engine.measure.cluster import cluster_statistics
from bbcmode_engine.measure.regression import TooFewPointsError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

OUTPUT_SUFFIXES = ".csv", *FIGURE_SUFFIXES
_ACCOUNT_PERIODS = 10
_MAX_FILES_DRAWN = 8
# What a method needs, for the message when it has too little to count.
_DEFAULT_REQUIREMENT = "three scales with something to count"
_REQUIREMENTS = {
    "perimeter-area": "three islands of different sizes, of 4 cells or more",
    "divider": "an island at least 12 cells across",
    "signature": "built land within the radius",
}


class Measurement:
    """The fractal dimension of a pattern, with its warnings and other statistics.

    `dimension` is the figure to quote, unless `warnings` says otherwise. `estimates` has each
    method's dimension, 95% interval (`low` and `high`) and `range` of scales. The attributes are
    the keys of `bbcmode measure --json`, and printing a measurement gives the whole report.

    >>> measure(np.eye(300, dtype=bool)).estimates["box"]["estimator"]
    'exact for a convex shape'
    """

    def __init__(self, pattern: Pattern, options: MeasureOptions, path: Path | None) -> None:
        self._pattern, self._options, self._path = pattern, options, path
        self.cells: int = pattern.cells
        self.built: str = pattern.description
        self.notes: list[str] = pattern.notes
        self.tally: dict[str, Any] = pattern.tally.as_dict()
        methods = METHODS if options.method == "all" else [options.method]
        self._successful_estimates: dict[str, Estimate] = {}
        self.estimates: dict[str, dict[str, Any]] = {name: self._estimate(name) for name in methods}
        self._diagnostics = diagnose(pattern, self._successful_estimates)
        self.warnings: list[str] = [diagnostic.text for diagnostic in self._diagnostics]
        self._match: Match | None = None
        self._growth: Growth | None = None
        self.among_cities: dict[str, Any] | None = self._rank(methods[0])
        self.dimension: float | None = self.estimates[methods[0]]["dimension"]

    def _estimate(self, method: str) -> dict[str, Any]:
        """Run one method and return its figures.

        If it has too little to count, raise `Error`. With `--method all`, return empty figures
        and a "reason" instead, so that the other methods still run.
        """
        try:
            estimate = ESTIMATORS[method](self._pattern, self._options)
        except TooFewPointsError:
            requirement = _REQUIREMENTS.get(method, _DEFAULT_REQUIREMENT)
            if self._options.range:
                requirement += " within --range"
            reason = f"{method} needs {requirement}."
            if self._options.method != "all":
                raise Error(f"The method {reason}") from None
            empty = dict.fromkeys(("estimator", "dimension", "low", "high", "r2", "range"))
            return empty | {"reason": reason}
        self._successful_estimates[method] = estimate
        return estimate.figures

    def _rank(self, method: str) -> dict[str, Any] | None:
        """Rank the dimension among published cities, or return None if they are not comparable."""
        figures = self.estimates[method]
        is_doubtful = any(method in diagnostic.methods for diagnostic in self._diagnostics)
        if is_doubtful or self._options.measures_edge(method) or figures["dimension"] is None:
            return None
        # The published figures are plain regressions, so the uncorrected figure is the one ranked.
        if plain := figures.get("plain"):
            return rank_among_cities(plain["dimension"], f"a plain regression ({method})")
        return rank_among_cities(figures["dimension"], f"{figures['estimator']} ({method})")

    @cached_property
    def cluster(self) -> dict[str, Any]:
        """Statistics of the shape, as in tables 7.2 and 8.1 of Fractal Cities, in cells."""
        rows, columns = self._pattern.positions
        return cluster_statistics(columns, rows, self._pattern.distances)

    @cached_property
    def free_spaces(self) -> list[int]:
        """Frankhauser's free spaces: how many empty squares there are of each size, largest first.

        The pattern is cut into 3 × 3 parts, and the empty ones are counted. Each of the others is
        then cut and counted in the same way.
        """
        return boxes.free_spaces(self._pattern.built)

    @cached_property
    def accounts(self) -> dict[str, Any] | None:
        """The cells built in each period at each distance, or None if their order is unknown."""
        if self._growth:
            return self._growth.accounts
        if not self._pattern.arrivals:
            return None
        distances = self._pattern.distances
        counts = radial.space_time_accounts(distances, _ACCOUNT_PERIODS, BANDS)
        correlation = np.corrcoef(distances, np.arange(len(distances)))[0, 1]
        return {
            "band_width": float(distances.max() / BANDS),
            "counts": counts.astype(int).tolist(),
            "r2_of_distance_on_time": float(correlation**2),
        }

    @property
    def match(self) -> dict[str, Any] | None:
        """With `match`, the model's best-fitting η and its 95% interval. Otherwise None."""
        return self._match.figures if self._match else None

    @property
    def growth(self) -> list[dict[str, Any]] | None:
        """With `growth`, the figures of each date. Other attributes describe the last date."""
        return self._growth.rows if self._growth else None

    def as_dict(self) -> dict[str, Any]:
        """Return everything that `bbcmode measure --json` prints."""
        return {
            "file": str(self._path) if self._path else None,
            "cells": self.cells,
            "built": self.built,
            "dimension": self.dimension,
            "estimates": self.estimates,
            "cell": self._pattern.cell_size,
            "units": self._pattern.units,
            "warnings": self.warnings,
            "among_cities": self.among_cities,
            "match": self.match,
            "growth": self.growth,
            "cluster": self.cluster,
            "free_spaces": self.free_spaces,
            "accounts": self.accounts,
            "notes": self.notes,
            "tally": self.tally,
        }

    def _all_charts(self) -> list[Chart]:
        """Return the charts of growth, or else each method's, the signature and the accounts."""
        if self._growth:
            return self._growth.charts()
        charts = [
            chart for estimate in self._successful_estimates.values() for chart in estimate.charts
        ]
        if "signature" not in self.estimates:
            charts += ESTIMATORS["signature"](self._pattern, MeasureOptions()).charts
        if self.accounts:
            radii = (np.arange(BANDS) + 0.5) * self.accounts["band_width"]
            periods = [Series("", radii, counts) for counts in self.accounts["counts"]]
            charts.append(
                Chart("Where each tenth of the cells was built", "radius (cells)", "cells", periods)
            )
        return charts

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the figures as .csv, or the charts as .png, .svg or .pdf."""
        save_measurements([self], as_path(path))

    def plot(self) -> "Figure | None":
        """Return the charts as a matplotlib figure."""
        from bbcmode.drawing.plotting import charts_drawer

        return draw_or_save_figure(charts_drawer(self._all_charts()), None, [])

    def _report(self) -> Report:
        return Report(
            path=self._path,
            pattern=self._pattern,
            options=self._options,
            estimates=self.estimates,
            diagnostics=self._diagnostics,
            among_cities=self.among_cities,
            cluster=self.cluster,
            match=self._match,
            growth=self._growth,
        )

    def __repr__(self) -> str:
        method, figures = next(iter(self.estimates.items()))
        summary = "none"
        if self.dimension is not None:
            summary = f"{self.dimension:.3f} ({figures['low']:.3f} to {figures['high']:.3f})"
        if self.warnings:
            summary += f", with {console.format_count(len(self.warnings), 'warning')}"
        return f"<Measurement: {method} dimension {summary}>"

    def _repr_html_(self) -> str:
        """Return a short report for a notebook."""
        keys = "estimator", "dimension", "low", "high"
        rows = [[method, *map(figures.get, keys)] for method, figures in self.estimates.items()]
        paragraphs = [self._report().headline(), *(f"Warning: {text}" for text in self.warnings)]
        if self._match:
            paragraphs.insert(0, self._match.format_summary(self._pattern.units))
        paragraphs += [f"{self.cells:,} cells. Built land is {self.built}.", *self.notes]
        html = "".join(markup.html_paragraph(adapt_option_names(text)) for text in paragraphs)
        return html + markup.html_table([["method", *keys], *rows])

    def __str__(self) -> str:
        return self._report().format_text()


def format_measurements(measurements: Sequence[Measurement]) -> str:
    """Return each measurement's report, after a table of their dimensions if there are several."""
    reports = [measurement._report() for measurement in measurements]
    sections = [report.format_text() for report in reports]
    if len(reports) > 1:
        sections.insert(0, format_overview(reports))
    return "\n\n\n".join(sections)


def save_measurements(measurements: Sequence[Measurement], path: Path) -> None:
    """Write one table or one figure of all the measurements, according to the path's suffix."""
    inputs = [measurement._path for measurement in measurements if measurement._path]
    check_output(path, OUTPUT_SUFFIXES, inputs)
    if path.suffix.lower() == ".csv":
        write_file(path, _encode_table(measurements))
    else:
        write_file(path, _encode_charts(measurements, path))


def _encode_table(measurements: Sequence[Measurement]) -> bytes:
    """Return a CSV file with a row for each date of a growing town, or else for each file."""
    if growth := measurements[0].growth:
        rows = [row | {"warnings": " ".join(row["warnings"])} for row in growth]
    else:
        rows = [_csv_row(measurement) for measurement in measurements]
    return spreadsheet.encode_rows([rows[0].keys(), *(row.values() for row in rows)])


def _encode_charts(measurements: Sequence[Measurement], path: Path) -> bytes:
    """Return a figure of the measurements' charts, in the format of the path's suffix."""
    # These import matplotlib, which is slow to load.
    from bbcmode.analysis.measuring.match_figure import match_drawer
    from bbcmode.drawing.plotting import charts_drawer, encode_figure

    if len(measurements) == 1:
        match, charts = measurements[0]._match, measurements[0]._all_charts()
        return encode_figure(match_drawer(match, charts) if match else charts_drawer(charts), path)
    charts = []
    for measurement in measurements[:_MAX_FILES_DRAWN]:
        prefix = f"{measurement._path.name}: " if measurement._path else ""
        for chart in measurement._all_charts():
            charts.append(dataclasses.replace(chart, title=prefix + chart.title))
    return encode_figure(charts_drawer(charts), path)


def _csv_row(measurement: Measurement) -> dict[str, Any]:
    """Return a measurement's main figures, by CSV column."""
    row = {
        "file": str(measurement._path or ""),
        "cells": measurement.cells,
        "built": measurement.built,
    }
    for method, figures in measurement.estimates.items():
        row |= {f"{method}_{key}": figures[key] for key in ("dimension", "low", "high", "r2")}
        row[f"{method}_from"], row[f"{method}_to"] = figures["range"] or (None, None)
    row |= {f"cluster_{key}": value for key, value in measurement.cluster.items() if key != "cells"}
    for method, figures in measurement.estimates.items():
        row[f"{method}_estimator"] = figures["estimator"]
        if method in ("box", "two-point"):
            row[f"{method}_plain"] = figures.get("plain", {}).get("dimension")
    if measurement.match:
        row |= {f"match_{key}": measurement.match[key] for key in ("eta", "low", "high")}
    return row | {"warnings": " ".join(measurement.warnings)}


def measure(pattern: Any, *, progress: bool | None = False, **options: Any) -> Measurement:
    """Estimate the fractal dimension of an array, points, a picture, a map, a result or a file.

    Points are a data frame, a GeoDataFrame or an N × 2 array, and need the keyword `cell`. With
    `growth`, `pattern` may be a list that has one input for each date. The keywords are the flags
    of `bbcmode measure`, and `progress` shows a progress bar during a `match`.

    >>> round(measure(np.ones((90, 70), bool)).dimension, 6)
    2.0
    """
    request = MeasureOptions.from_options(options)
    path = Path(pattern) if isinstance(pattern, str | os.PathLike) else None
    try:
        if request.measures_growth:
            measurement = _measure_growth(pattern, request, path)
        else:
            land, centre = load_land(pattern, request)
            measurement = Measurement(make_pattern(land, centre, request), request, path)
        if request.match:
            measurement._match = match_model(measurement._pattern, request, progress)
        return measurement
    except Error as error:
        if path and str(path) not in error.with_flags:
            error.args = (f"{path}: {error.with_flags}",)
        raise


def _measure_growth(data: Any, options: MeasureOptions, path: Path | None) -> Measurement:
    """Return the measurement of a town at its last date, with the figures of every date added."""
    options.reject_if_given(["invert"], "growth is measured on built land")
    if isinstance(data, list | tuple):
        options.reject_if_given(["built"], "each file is one date")
        stages = stages_from_files(data, options)
    else:
        stages = stages_from_years(data, options)

    def measure_stage(stage: Stage) -> Measurement:
        return Measurement(make_pattern(stage.land, stage.centre, options), options, path)

    last = measure_stage(stages[-1])

    def dimension_figures(stage: Stage) -> dict[str, Any]:
        keys = "dimension", "low", "high", "plain", "estimator"
        try:
            measurement = last if stage is stages[-1] else measure_stage(stage)
        except Error as error:  # A town may start too small to measure.
            return dict.fromkeys(keys) | {"warnings": [str(error).partition("\n")[0]]}
        figures = next(iter(measurement.estimates.values()))
        row = {key: figures.get(key) for key in keys}
        row["plain"] = figures.get("plain", {}).get("dimension")
        return row | {"warnings": measurement.warnings}

    last._growth = Growth(stages, dimension_figures, last._pattern, options)
    return last
