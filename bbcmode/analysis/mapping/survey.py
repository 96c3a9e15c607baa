"""The survey: dwellings by location and age class, to which every table or raster is converted."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from bbcmode.analysis.mapping.options import MapOptions, MapReport
from bbcmode.analysis.mapping.years import MIN_YEAR
from bbcmode.core.tally import Tally
from bbcmode.files.projection import CoordinateSystem
from bbcmode_engine.city.map_layout import age_classes
from bbcmode_engine.record import Bytes, Floats, Mask

_MAX_PLACES = 3_000_000  # Beyond this, neighbouring places of one class are merged.
_MERGE_GRID_CELLS = 2048  # The first grid for merging has at least this many cells across.
_MAX_CELL_OFFSET = 2**28  # from the median cell, so that a row and a column fit in one integer
_MAX_AGE = MIN_YEAR - 2  # 999 is a common code for "unknown".


@dataclass(frozen=True, eq=False)
class Survey:
    """The dwellings at a number of places, in one or more build periods.

    `x` and `y` have an item for each place. The other arrays have shape (places, periods). A
    register or a raster has only one period for each place.
    """

    x: Floats
    y: Floats
    system: CoordinateSystem
    classes: Bytes  # The age class, from 1, the oldest, to 7.
    dwellings: Floats  # It is 0 for whatever is left out.
    has_no_start: Mask  # Whether the period is only "before" some year.
    cell_size: tuple[float, float] | None = None  # A raster cell's width and height, in its units.


def classify_ages(ages: Floats) -> Bytes:
    """Return the age class of each age in years."""
    return age_classes(ages).astype(np.uint8)


def concatenate_surveys(chunks: Iterable[Survey], report: MapReport) -> Survey:
    """Join the chunks of a register, each of which must have one period for each place.

    To bound the memory that is used, too many places are merged on a grid. Its cells double in
    size until at most half of the limit are left.
    """
    survey = None
    side = 0.0  # of that grid's cells, once there is one
    for chunk in chunks:
        if survey is None:
            survey = chunk
            continue
        survey = _append(survey, chunk)
        if len(survey.x) > _MAX_PLACES:
            side = side or _initial_cell_side(survey)
            survey = _merge_on_grid(survey, side)
            while len(survey.x) > _MAX_PLACES / 2:
                side *= 2
                survey = _merge_on_grid(survey, side)
    assert survey
    if not side:
        return survey
    report.assumed.append(f"To save memory, places are rounded to {side:g} {survey.system.units}.")
    return _merge_on_grid(survey, side)


def _append(first: Survey, second: Survey) -> Survey:
    return replace(
        first,
        x=np.concatenate([first.x, second.x]),
        y=np.concatenate([first.y, second.y]),
        classes=np.concatenate([first.classes, second.classes]),
        dwellings=np.concatenate([first.dwellings, second.dwellings]),
        has_no_start=np.concatenate([first.has_no_start, second.has_no_start]),
    )


def _initial_cell_side(survey: Survey) -> float:
    """Return a power of two that divides the survey finely, ignoring its outliers."""
    span = max(np.ptp(np.quantile(axis, [0.01, 0.99])) for axis in (survey.x, survey.y))
    return float(2.0 ** np.floor(np.log2((span or 1) / _MERGE_GRID_CELLS)))


def _merge_on_grid(survey: Survey, side: float) -> Survey:
    """Merge the places that share a grid cell and a class into one, at the cell's centre."""
    cells_across = 2 * _MAX_CELL_OFFSET

    def cell_numbers(axis: Floats) -> tuple[np.ndarray, int]:
        """Return each place's cell, counted from a first cell, and that first cell's number."""
        first = round(float(np.median(axis[::100])) / side) - _MAX_CELL_OFFSET
        return (axis // side - first).clip(0, cells_across - 1).astype(np.int64), first

    columns, first_column = cell_numbers(survey.x)
    rows, first_row = cell_numbers(survey.y)
    # A key packs the column, the row, one bit for `has_no_start`, and three bits for the class.
    keys = 16 * (columns * cells_across + rows) + 8 * survey.has_no_start[:, 0]
    keys, merged_index = np.unique(keys + survey.classes[:, 0], return_inverse=True)
    columns, rows = np.divmod(keys >> 4, cells_across)
    return Survey(
        (columns + first_column + 0.5) * side,
        (rows + first_row + 0.5) * side,
        survey.system,
        classes=(keys & 7).astype(np.uint8)[:, None],
        dwellings=np.bincount(merged_index, survey.dwellings[:, 0]).astype(float)[:, None],
        has_no_start=((keys & 8) > 0)[:, None],
    )


def validate_ages(ages: Floats, tally: Tally, kept: Mask) -> tuple[Floats, Floats]:
    """Return the ages with impossible ones set to 0, and 1 or 0 for whether each row is used.

    This is `Calendar.ages` for a file that holds ages. `kept` marks the rows that are still in
    use. Any of those with an impossible age are tallied as left out.
    """
    is_valid = (ages >= 0) & (ages <= _MAX_AGE)
    tally.leave_out((kept & ~is_valid).sum(), f"with no age from 0 to {_MAX_AGE}")
    return np.where(is_valid, ages, 0), (is_valid & kept).astype(float)


def check_options_for_ages(options: MapOptions, report: MapReport) -> None:
    """Reject --earliest, and note that --year does nothing, for a file that holds ages."""
    options.reject_if_given(["earliest"], "the file has ages, and not years")
    if options.year:
        report.assumed.append(f"The file's ages are already those of {options.year}.")
