"""`bbcmode.measure`, and what comes of it."""

import dataclasses
import os
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from bbcmode.analysis.measuring.cities import format_rank, rank_among_cities
from bbcmode.analysis.measuring.diagnostics import doubts
from bbcmode.analysis.measuring.estimate import Estimate
from bbcmode.analysis.measuring.estimators import BANDS, ESTIMATORS
from bbcmode.analysis.measuring.growth import Growth, Stage, stages_of_files, stages_of_one
from bbcmode.analysis.measuring.inputs import load_land
from bbcmode.analysis.measuring.model_match import Match, match
from bbcmode.analysis.measuring.options import METHODS, MeasureOptions
from bbcmode.analysis.measuring.pattern import Pattern, pattern_of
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
_OF_AN_EDGE = "perimeter-area", "divider"
_PERIODS = 10
_MOST_FILES_DRAWN = 8
_WANTS = {
    "perimeter-area": "three islands of different sizes, of 4 cells or more",
    "divider": "an island at least 12 cells across",
    "signature": "built land within the radius",
}


class Measurement:
    """A pattern's dimensions. Its attributes are the keys of `bbcmode measure --json`.

    Printed, it is its whole report.

    >>> measure(np.eye(300, dtype=bool)).estimates["box"]["estimator"]
    'exact for a convex shape'
    """

    def __init__(self, pattern: Pattern, options: MeasureOptions, path: Path | None) -> None:
        self._pattern, self._options, self._path = pattern, options, path
        self.cells: int = pattern.cells
        self.built: str = pattern.described
        self.notes: list[str] = pattern.notes
        self.tally: dict[str, Any] = pattern.tally.as_dict()
        methods = METHODS if options.method == "all" else [options.method]
        self._found: dict[str, Estimate] = {}
        self.estimates: dict[str, dict[str, Any]] = {name: self._estimate(name) for name in methods}
        self.warnings: list[str] = doubts(pattern, self._found)
        self._match: Match | None = None
        self._growth: Growth | None = None
        self.among_cities: dict[str, Any] | None = self._ranked(methods[0])
        self.dimension: float | None = self.estimates[methods[0]]["dimension"]

    def _estimate(self, method: str) -> dict[str, Any]:
        try:
            self._found[method] = ESTIMATORS[method](self._pattern, self._options)
        except TooFewPointsError:
            wanted = _WANTS.get(method, "three scales with something to count")
            reason = f"{method} needs {wanted}{' within --range' * bool(self._options.range)}."
            if self._options.method != "all":
                raise Error(f"The method {reason}") from None
            return dict.fromkeys(("estimator", "dimension", "low", "high", "r2", "range")) | {
                "reason": reason
            }
        return self._found[method].figures

    def _ranked(self, method: str) -> dict[str, Any] | None:
        """The book's figures are plain regressions on the mass, so it is ours that is ranked."""
        found = self.estimates[method]
        is_of_an_edge = self._options.boundary or method in _OF_AN_EDGE
        if self.warnings or is_of_an_edge or found["dimension"] is None:
            return None
        estimator = "a plain regression" if "plain" in found else found["estimator"]
        return rank_among_cities(found.get("plain", found)["dimension"], f"{estimator} ({method})")

    @cached_property
    def cluster(self) -> dict[str, Any]:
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
        if self._growth:
            return self._growth.accounts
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

    @property
    def match(self) -> dict[str, Any] | None:
        """The η that fits best, with its range."""
        return self._match.figures if self._match else None

    @property
    def growth(self) -> list[dict[str, Any]] | None:
        """A row for each date. All else is of the last."""
        return self._growth.rows if self._growth else None

    def as_dict(self) -> dict[str, Any]:
        """What `bbcmode measure --json` prints."""
        return {
            "file": self._path and str(self._path),
            **{key: getattr(self, key) for key in ("cells", "built", "dimension", "estimates")},
            "cell": self._pattern.cell,
            "units": self._pattern.units,
            "warnings": self.warnings,
            **{key: getattr(self, key) for key in ("among_cities", "match", "growth")},
            **{
                key: getattr(self, key)
                for key in ("cluster", "free_spaces", "accounts", "notes", "tally")
            },
        }

    def _all_charts(self) -> list[Chart]:
        if self._growth:
            return self._growth.charts()
        charts = [chart for each in self._found.values() for chart in each.charts]
        if "signature" not in self.estimates:
            charts += ESTIMATORS["signature"](self._pattern, MeasureOptions()).charts
        if self.accounts:
            radii = (np.arange(BANDS) + 0.5) * self.accounts["band_width"]
            waves = [Series("", radii, counts) for counts in self.accounts["counts"]]
            charts.append(Chart("Each tenth of the growth", "radius (cells)", "cells", waves))
        return charts

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a row of .csv, or the charts as .png, .svg or .pdf."""
        save_measurements([self], as_path(path))

    def plot(self) -> "Figure | None":
        """The charts, as a matplotlib figure."""
        from bbcmode.drawing.plotting import charts_drawer

        return draw_or_save_figure(charts_drawer(self._all_charts()), None, [])

    def __repr__(self) -> str:
        method, found = next(iter(self.estimates.items()))
        figures = "none" if self.dimension is None else "{dimension:.3f} ({low:.3f} to {high:.3f})"
        doubted = f", with {console.format_count(len(self.warnings), 'warning')}" * bool(
            self.warnings
        )
        return f"<Measurement: {method} dimension {figures.format(**found)}{doubted}>"

    def _repr_html_(self) -> str:
        keys = "estimator", "dimension", "low", "high"
        rows = ([name, *map(found.get, keys)] for name, found in self.estimates.items())
        words = [f"{self.cells:,} cells. Built land is {self.built}.", *self.notes]
        words += [f"Warning: {text}" for text in self.warnings]
        words += [self._match.format_summary()] if self._match else []
        return markup.html_table([["method", *keys], *rows]) + "".join(
            map(markup.html_paragraph, map(adapt_option_names, words))
        )

    def __str__(self) -> str:
        named = f"{self._path}: " if self._path else ""
        pattern = self._pattern
        size = "" if pattern.units == "cells" else f" of {pattern.cell:.4g} {pattern.units}"
        lines = [f"{named}{self.cells:,} cells{size}. Built land is {self.built}."]
        lines += [pattern.tally.format_with_reasons(), *self.notes, ""]
        rows, keys = {}, ("dimension", "low", "high", "standard_error", "r2")
        for method, found in self.estimates.items():
            estimator = (found["estimator"] or "").removeprefix(f"the {method} ")
            lines_of = {f"{method}, {estimator}" if estimator else method: found}
            lines_of |= (
                {f"  {method}, a plain regression": found["plain"]} if "plain" in found else {}
            )
            lines_of |= {
                f"  {method} {k}": line for k, line in found.get("regressions", {}).items()
            }
            for name, figures in lines_of.items():
                span = figures.get("range") and " to ".join(
                    map(console.format_significant, figures["range"])
                )
                rows[name] = {key: figures.get(key) for key in keys} | {pattern.units: span}
        lines += [console.format_rows("method", rows)]
        lines += ["An indented interval says only how straight its line is."] * (
            len(rows) > len(self.estimates)
        )
        lines += [""]
        lines += [found["reason"] for found in self.estimates.values() if "reason" in found]
        lines += [f"Warning: {text}" for text in self.warnings]
        lines += [format_rank(self.among_cities)] if self.among_cities else []
        lines += [""] * bool(lines[-1])
        lines += [f"{each.format_summary()}\n" for each in (self._match, self._growth) if each]
        more = {"cluster": self.cluster, "free_spaces": self.free_spaces}
        return console.escape_control_codes("\n".join([*lines, console.format_key_values(more)]))


def save_measurements(measurements: Sequence[Measurement], path: Path) -> None:
    check_output(path, OUTPUT_SUFFIXES, [each._path for each in measurements if each._path])
    if path.suffix.lower() == ".csv":
        growth = measurements[0].growth
        rows = (
            [row | {"warnings": " ".join(row["warnings"])} for row in growth]
            if growth
            else [*map(_row, measurements)]
        )
        write_file(path, spreadsheet.encode_rows([rows[0], *(row.values() for row in rows)]))
        return
    from bbcmode.drawing.plotting import charts_drawer, encode_figure

    if len(measurements) == 1 and (found := measurements[0]._match):
        from bbcmode.analysis.measuring.match_figure import match_drawing

        write_file(path, encode_figure(match_drawing(found, measurements[0]._all_charts()), path))
        return
    if len(measurements) == 1:
        charts = measurements[0]._all_charts()
    else:
        charts = [
            dataclasses.replace(chart, title=f"{each._path and each._path.name}: {chart.title}")
            for each in measurements[:_MOST_FILES_DRAWN]
            for chart in each._all_charts()
        ]
    write_file(path, encode_figure(charts_drawer(charts), path))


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
    row |= {f"cluster_{key}": value for key, value in measurement.cluster.items() if key != "cells"}
    for method, found in measurement.estimates.items():
        row[f"{method}_estimator"] = found["estimator"]
        if method in ("box", "two-point"):
            row[f"{method}_plain"] = found.get("plain", {}).get("dimension")
    if measurement.match:
        row |= {f"match_{key}": measurement.match[key] for key in ("eta", "low", "high")}
    return row | {"warnings": " ".join(measurement.warnings)}


def measure(pattern: Any, *, progress: bool | None = False, **options: Any) -> Measurement:
    """Measure an array, points, a picture, a map, a result or a file.

    Points are a data frame, a GeoDataFrame or an N × 2 array, with `cell`.
    The keywords are `bbcmode measure`'s flags.

    For `growth`, it may be a list with one for each date. `progress` shows a bar during a `match`.

    >>> round(measure(np.ones((90, 70), bool)).dimension, 6)
    2.0
    """
    request = MeasureOptions.from_options(options)
    path = Path(pattern) if isinstance(pattern, str | os.PathLike) else None
    try:
        if request.through_time:
            found = _through_time(pattern, request, path)
        else:
            found = Measurement(pattern_of(*load_land(pattern, request), request), request, path)
        if request.match:
            found._match = match(found._pattern, request, progress)
        return found
    except Error as error:
        if path and str(path) not in error.with_flags:
            error.args = (f"{path}: {error.with_flags}",)
        raise


def _through_time(given: Any, options: MeasureOptions, path: Path | None) -> Measurement:
    options.reject_if_given(["invert"], "growth is of built land")
    if isinstance(given, list | tuple):
        options.reject_if_given(["built"], "each file is one date")
    stages = (stages_of_files if isinstance(given, list | tuple) else stages_of_one)(given, options)

    def measured(stage: Stage) -> Measurement:
        return Measurement(pattern_of(stage.land, stage.centre, options), options, path)

    last = measured(stages[-1])

    def figures(stage: Stage) -> dict[str, Any]:
        row = dict.fromkeys(["dimension", "low", "high", "plain", "estimator"])
        try:
            found = last if stage is stages[-1] else measured(stage)
        except Error as error:  # A town may start too small to measure.
            return row | {"warnings": [str(error).partition("\n")[0]]}
        first = next(iter(found.estimates.values()))
        row |= {key: first.get(key) for key in row}
        return row | {"plain": first.get("plain", {}).get("dimension"), "warnings": found.warnings}

    last._growth = Growth(stages, figures, last._pattern, options)
    return last
