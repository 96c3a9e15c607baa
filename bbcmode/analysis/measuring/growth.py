"""`--growth`: a town's size and dimension at each date, and the accounts of section 7.7."""

import os
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from bbcmode.analysis.measuring.dated_land import load_dated
from bbcmode.analysis.measuring.estimators import BANDS
from bbcmode.analysis.measuring.inputs import load_land
from bbcmode.analysis.measuring.options import MeasureOptions
from bbcmode.analysis.measuring.pattern import Pattern
from bbcmode.core import console
from bbcmode.core.console import format_count
from bbcmode.core.errors import Error, OptionError
from bbcmode.drawing.chart import Chart, Series
from bbcmode.files.land.built import Coordinates, Land
from bbcmode_engine.record import Floats

_MOST_DATES = 12


class Stage(NamedTuple):
    date: int
    land: Land
    centre: Coordinates | None  # as a column and a row


def stages_of_files(files: Sequence[Any], options: MeasureOptions) -> list[Stage]:
    dates = options.years or [*map(_year_in_the_name, files)]
    if len(set(dates)) != len(files):
        raise OptionError(f"Give --dates a different year for each of the {len(files)} files.")
    stages = sorted(
        (Stage(d, *load_land(f, options)) for d, f in zip(dates, files, strict=True)),
        key=lambda stage: stage.date,
    )
    first = stages[0].land
    for stage in stages:
        if not (
            np.allclose(stage.land.cell_size, first.cell_size, 0.01)
            and stage.land.units == first.units
        ):
            raise Error(f"The cells of {stage.date} are not those of {stages[0].date}. See --cell.")
    places = np.array([stage.land.locate((0, 0)) for stage in stages])
    if len({stage.land.built.shape for stage in stages}) == 1 and not np.ptp(places, axis=0).any():
        return _round_one_centre(stages)
    if not options.centre:
        stages[-1].land.notes.append(
            "The grids differ, so each date has its own centre; see --centre."
        )
    return stages


def _year_in_the_name(file: Any) -> int:
    is_path = isinstance(file, str | os.PathLike)
    years = re.findall(r"(?<!\d)[12]\d{3}(?!\d)", Path(file).name if is_path else "")
    if len(years) != 1:
        raise OptionError("Give each file's year with --dates, or put it in the file's name.")
    return int(years[0])


def stages_of_one(given: Any, options: MeasureOptions) -> list[Stage]:
    land = load_dated(given, options)
    years = land.years
    assert years is not None
    dates = options.years or _usual_dates(years[land.built])
    stages = [
        Stage(date, replace(land, built=years <= date, arrivals=None), None)
        for date in sorted(set(dates))
    ]
    if later := int((land.built & (years > stages[-1].date)).sum()):
        land.notes.append(
            f"{format_count(later, 'cell')} were first built on after {stages[-1].date}."
        )
    return _round_one_centre(stages)


def _usual_dates(years: Floats) -> list[int]:
    """All that there are, or else round ones from when a hundredth was built, and the last."""
    years = np.ceil(years)
    if len(distinct := np.unique(years)) <= _MOST_DATES:
        return [int(year) for year in distinct]
    first, last = int(np.quantile(years, 0.01)), int(distinct[-1])
    step = next((s for s in (1, 2, 5, 10, 20, 25, 50) if last - first < s * (_MOST_DATES - 1)), 100)
    return [*range(first + -first % step, last, step), last]


def _round_one_centre(stages: list[Stage]) -> list[Stage]:
    """That of the earliest town, from which the rest grew."""
    first = next((stage for stage in stages if stage.land.built.any()), stages[-1])
    rows, columns = np.nonzero(first.land.built)
    centre = first.centre or (float(columns.mean()), float(rows.mean())) if rows.size else None
    return [stage._replace(centre=centre) for stage in stages]


class Growth:
    """`rows` has an item for each date, and `accounts` the cells gained by period and distance."""

    def __init__(
        self,
        stages: list[Stage],
        measured: Callable[[Stage], dict[str, Any]],
        last: Pattern,
        options: MeasureOptions,
    ) -> None:
        self._last = last
        distances = [self._distances(stage, options) for stage in stages]
        self.rows: list[dict[str, Any]] = []
        for stage, away in zip(stages, distances, strict=True):
            wide, high = stage.land.cell_size
            row: dict[str, Any] = {
                "date": stage.date,
                "cells": len(away),
                "area": len(away) * wide * high,
            }
            row |= {
                "mean_radius": float(away.mean()) if away.size else None,
                "max_radius": float(away.max()) if away.size else None,
            }
            self.rows.append(row | measured(stage))
        edges = np.linspace(0, max(away.max(initial=1e-9) for away in distances), BANDS + 1)
        totals = np.array([np.histogram(away, edges)[0] for away in distances])
        self.accounts: dict[str, Any] = {
            "dates": [stage.date for stage in stages],
            "band_width": float(edges[1] / last.cell),
            "counts": np.diff(totals, axis=0, prepend=0).tolist(),
        }

    @staticmethod
    def _distances(stage: Stage, options: MeasureOptions) -> Floats:
        rows, columns = np.nonzero(stage.land.built)
        if not rows.size:
            return np.zeros(0)
        centre = stage.land.locate(options.centre) if options.centre else stage.centre
        column, row = centre or (columns.mean(), rows.mean())
        return np.asarray(
            np.hypot(
                (columns - column) * stage.land.cell_size[0], (rows - row) * stage.land.cell_size[1]
            )
        )

    def in_words(self) -> str:
        keys = "cells", "area", "mean_radius", "max_radius", "dimension", "low", "high", "plain"

        def shown(value: Any) -> Any:
            return round(value) if value and value >= 1000 else value

        lines: list[list[Any]] = [
            ["date", *keys, ""],
            *(
                [str(r["date"]), *(shown(r[k]) for k in keys), "*" * bool(r["warnings"])]
                for r in self.rows
            ),
        ]
        estimator = next(filter(None, (row["estimator"] for row in reversed(self.rows))), "")
        doubts = [f"* {row['date']}: {row['warnings'][0]}" for row in self.rows if row["warnings"]]
        heading = f"Growth, in {self._last.units}. The dimension is {estimator}."
        heading += " Plain is the plain regression." * any(row["plain"] for row in self.rows)
        return "\n".join([heading, console.format_grid(lines), *doubts])

    def charts(self) -> list[Chart]:
        def column(key: str) -> Floats:
            return np.array([row[key] for row in self.rows], float)

        dates, units, is_doubted = (
            column("date"),
            self._last.units,
            np.array([bool(r["warnings"]) for r in self.rows]),
        )
        estimator = next(filter(None, (row["estimator"] for row in reversed(self.rows))), "")
        dimensions = [
            Series(
                estimator.capitalize(),
                dates,
                column("dimension"),
                0,
                "marked",
                (column("low"), column("high")),
            ),
            Series(
                "A plain regression" * bool(np.isfinite(column("plain")).any()),
                dates,
                column("plain"),
                2,
                "dashes",
            ),
            Series(
                "With a warning" * bool(is_doubted.any()),
                dates[is_doubted],
                column("dimension")[is_doubted],
                1,
                "points",
            ),
        ]
        radii = [
            Series(name.title(), dates, column(f"{name}_radius"), None, "marked")
            for name in ("mean", "max")
        ]
        in_km = units == "metres"
        area = Series("", dates, column("area") / (1e6 if in_km else 1), 0, "marked")
        middles = (np.arange(BANDS) + 0.5) * self.accounts["band_width"] * self._last.cell
        waves = [
            Series(f"by {date:.0f}", middles, counts)
            for date, counts in zip(dates, self.accounts["counts"], strict=True)
        ]
        return [
            Chart("Dimension", "date", "", dimensions),
            Chart("Built area", "date", "square km" if in_km else units, [area]),
            Chart("Radius", "date", units, radii),
            Chart("Cells gained in each period", f"radius ({units})", "cells", waves),
        ]
