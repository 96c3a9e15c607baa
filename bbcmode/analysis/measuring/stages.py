"""The stages of a town's growth: its built land at each date, from one dated input or several."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from bbcmode.analysis.measuring.dated_land import load_dated_land
from bbcmode.analysis.measuring.inputs import load_land
from bbcmode.analysis.measuring.options import MeasureOptions
from bbcmode.core.console import format_count
from bbcmode.core.errors import Error, OptionError
from bbcmode.files.land.built import Coordinates, Land
from bbcmode_engine.record import Floats

_MAX_DEFAULT_DATES = 12
_DATE_STEPS = 1, 2, 5, 10, 20, 25, 50, 100  # years
_CELL_SIZE_TOLERANCE = 0.01  # relative


class Stage(NamedTuple):
    """The land that was built by one date."""

    date: int
    land: Land
    centre: Coordinates | None  # a column and a row, or None for the centre of gravity


def stages_from_files(files: Sequence[Any], options: MeasureOptions) -> list[Stage]:
    """Return a stage for each input, in order of the years in --dates or in the files' names."""
    dates = options.years or [_year_in_name(file) for file in files]
    if len(set(dates)) != len(files):
        raise OptionError(f"Give --dates a different year for each of the {len(files)} files.")
    stages = [
        Stage(date, *load_land(file, options)) for date, file in zip(dates, files, strict=True)
    ]
    stages.sort(key=lambda stage: stage.date)
    _check_same_cell_size(stages)
    if _share_one_grid(stages):
        return _with_common_centre(stages)
    if not options.centre:
        stages[-1].land.notes.append(
            "The grids differ, so each date has its own centre. Give --centre to use one for all."
        )
    return stages


def stages_from_years(data: Any, options: MeasureOptions) -> list[Stage]:
    """Return a stage for each date, from one input that says when each place was built on."""
    land = load_dated_land(data, options)
    years = land.years
    assert years is not None
    dates = options.years or _default_dates(years[land.built])
    stages = [
        Stage(date, replace(land, built=years <= date, arrivals=None), None)
        for date in sorted(set(dates))
    ]
    last_date = stages[-1].date
    if later_cells := int((land.built & (years > last_date)).sum()):
        land.notes.append(
            f"This leaves out {format_count(later_cells, 'cell')} first built on after {last_date}."
        )
    return _with_common_centre(stages)


def _year_in_name(file: Any) -> int:
    name = Path(file).name if isinstance(file, str | os.PathLike) else ""
    years = re.findall(r"(?<!\d)[12]\d{3}(?!\d)", name)
    if len(years) != 1:
        raise OptionError("Give each file's year with --dates, or put it in the file's name.")
    return int(years[0])


def _check_same_cell_size(stages: Sequence[Stage]) -> None:
    first = stages[0]
    for stage in stages:
        is_same_size = np.allclose(stage.land.cell_size, first.land.cell_size, _CELL_SIZE_TOLERANCE)
        if not is_same_size or stage.land.units != first.land.units:
            raise Error(
                f"The cells of {stage.date} differ in size from those of {first.date}. "
                "Use files with the same size of cell, or set it with --cell."
            )


def _share_one_grid(stages: Sequence[Stage]) -> bool:
    """Return whether every stage's grid has the same shape and lies in the same place."""
    origins = np.array([stage.land.locate((0, 0)) for stage in stages])
    shapes = {stage.land.built.shape for stage in stages}
    return len(shapes) == 1 and not np.ptp(origins, axis=0).any()


def _default_dates(years: Floats) -> list[int]:
    """Return every year in the data if there are few, or else round years and the last one.

    The round years start when a hundredth of the land had been built on.
    """
    years = np.ceil(years)
    distinct = np.unique(years)
    if len(distinct) <= _MAX_DEFAULT_DATES:
        return [int(year) for year in distinct]
    first, last = int(np.quantile(years, 0.01)), int(distinct[-1])
    long_enough = [step for step in _DATE_STEPS if last - first < step * (_MAX_DEFAULT_DATES - 1)]
    step = min(long_enough, default=_DATE_STEPS[-1])
    first_round_year = first + (-first) % step
    return [*range(first_round_year, last, step), last]


def _with_common_centre(stages: list[Stage]) -> list[Stage]:
    """Give every stage the centre of the earliest town, from which the rest grew."""
    earliest = next((stage for stage in stages if stage.land.built.any()), stages[-1])
    rows, columns = np.nonzero(earliest.land.built)
    centre = None
    if rows.size:
        centre = earliest.centre or (float(columns.mean()), float(rows.mean()))
    return [stage._replace(centre=centre) for stage in stages]
