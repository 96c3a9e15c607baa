"""Lays a survey out in squares: coarse ones for the screen, and fine ones for the modern run."""

import dataclasses
import math

import numpy as np

from bbcmode.analysis.mapping.options import MapOptions, MapReport
from bbcmode.analysis.mapping.survey import Survey
from bbcmode.core.errors import Error, OptionError
from bbcmode.files.projection import Projection, choose_projection
from bbcmode_engine.city import map_layout
from bbcmode_engine.city.age_map import AgeGrid, AgeMap, modal_class_grid, resample_to_screen
from bbcmode_engine.city.map_layout import SQUARE_UNITS
from bbcmode_engine.record import Floats, Integers

_LEAST_TO_A_SQUARE_METRE = 150 / 800**2  # dwellings; London keeps 99% of its households
_LEAST_OF_A_RASTER = 0.15  # of a square's cells
_MOST_LOST = 0.05  # of the dwellings, before a sparse survey goes without that threshold
_SMALLEST_LIKELY_SQUARE = 5  # metres
_FINEST = 24  # detailed cells to a side of the fitted square


def lay_out(survey: Survey, options: MapOptions, account: MapReport) -> AgeMap:
    if not survey.dwellings.any():
        raise Error(f"No housing is left to map. Left out: {' '.join(account.left_out) or 'none.'}")
    plane = choose_projection(survey.x, survey.y, survey.system)
    account.assumed += plane.notes
    x, y = plane.to_metres(survey.x, survey.y)
    totals = survey.dwellings.sum(axis=1) * ~np.isnan(x + y)
    x, y = np.nan_to_num(x), np.nan_to_num(y)
    housed = totals > 0
    centre = _centre(plane, x[housed], y[housed], totals[housed], options, account)
    east, north = x - centre[0], y - centre[1]
    _check_centre(east[housed], north[housed], options)

    step = _cell_side(survey, plane) or map_layout.detect_grid_spacing(east, north)
    fitted = map_layout.fit_square_side(east[housed], north[housed], totals[housed])
    if math.isinf(fitted):
        raise Error("The places are thousands of kilometres apart. Check --x, --y and --units.")
    if fitted < _SMALLEST_LIKELY_SQUARE:
        account.assumed.append(f"The city is under {80 * fitted:g} m across. If not, see --units.")
    units_per_km = 1000 * SQUARE_UNITS / fitted
    shown = housed & (map_layout.min_square_side(east, north) <= fitted)
    assert account.dwellings
    account.dwellings.leave_out(survey.dwellings[~shown].sum(), "far beyond the rest")

    classes = survey.classes
    if survey.has_no_start.any():
        older = map_layout.central_age_shift(np.hypot(east, north) * units_per_km / 1000)
        classes = np.maximum(classes - older.astype(np.int8)[:, None] * survey.has_no_start, 1)
        outer, inner = (units / units_per_km for units in map_layout.AGE_SHIFT_RADII)
        account.assumed.append(
            f"The earliest period is 25 years before its end, one class older within "
            f"{outer:.3g} km of the centre, and two within {inner:.3g} km."
        )
    place, group = np.nonzero(survey.dwellings * shown[:, None])
    groups = (
        east[place],
        north[place],
        classes[place, group].astype(int),
        survey.dwellings[place, group],
    )

    square, cell = max(options.square or fitted, fitted / _FINEST), fitted / 4
    if step and step >= fitted / (_FINEST if survey.cell else 8):
        cell = step
        square = step * math.ceil(square / step - 1e-6)
    elif step:
        cell = step * math.ceil(cell / step)
    cell = min(cell, square)
    density = _least_density(survey, groups, square, step, options, account)
    coarse, detail = (_grid(groups, side, density, step) for side in (square, cell))
    if (
        np.count_nonzero(detail.classes) * cell**2
        < np.count_nonzero(coarse.classes) * square**2 / 3
    ):
        detail = coarse  # The places are too few to fill finer squares.
    account.assumed.append(
        f"Each square takes its commonest class: {square:g} m on the screen, and "
        f"{detail.cell_width:g} m for --modern."
    )
    if not plane.crs:
        account.assumed.append("The coordinate system is unknown; a .tif needs --crs to be placed.")
    return AgeMap(resample_to_screen(coarse, units_per_km), detail, units_per_km, centre, plane.crs)


_Groups = tuple[Floats, Floats, Integers, Floats]  # east, north, class and dwellings


def _centre(
    plane: Projection, x: Floats, y: Floats, totals: Floats, options: MapOptions, account: MapReport
) -> tuple[float, float]:
    if options.centre:
        return plane.point(options.centre)
    # Strays, such as places at 0, 0, would drag a plain mean away.
    from_median = np.hypot(x - np.median(x), y - np.median(y))
    weights = totals * (from_median <= 3 * np.quantile(from_median, 0.9))
    account.assumed.append("The centre is the housing's centre of gravity; see --centre.")
    return float(np.average(x, weights=weights).round()), float(
        np.average(y, weights=weights).round()
    )


def _check_centre(east: Floats, north: Floats, options: MapOptions) -> None:
    nearest = np.hypot(east, north).min()
    if options.centre and not nearest <= max(np.ptp(east), np.ptp(north), 1000):
        raise OptionError(
            "--centre is far from all the housing. Give x and then y, or longitude and then "
            "latitude, in the file's own coordinates."
        )


def _cell_side(survey: Survey, plane: Projection) -> float | None:
    """A side in metres with at least one of a raster's cells in every square."""
    if not survey.cell:
        return None
    side = max(plane.cell_size((survey.x[0], survey.y[0]), *survey.cell))
    return round(side, 6) if plane.crs == survey.system.crs else float(f"{1.05 * side:.3g}")


def _grid(groups: _Groups, side: float, density: float, step: float | None) -> AgeGrid:
    """Squares meet at the centre, or at the nearest corner of the survey's own."""
    east, north, classes, dwellings = groups
    shift = [float(axis[0] % step - step / 2) if step else 0.0 for axis in (east, north)]
    least = round(density * side**2, 9)
    grid = modal_class_grid(east - shift[0], north - shift[1], classes, dwellings, side, least)
    return dataclasses.replace(grid, west=grid.west + shift[0], north=grid.north + shift[1])


def _least_density(
    survey: Survey,
    groups: _Groups,
    square: float,
    step: float | None,
    options: MapOptions,
    account: MapReport,
) -> float:
    """Dwellings to a square metre, below which land is vacant."""
    density = _LEAST_OF_A_RASTER / step**2 if survey.cell and step else _LEAST_TO_A_SQUARE_METRE
    if options.least is not None:
        density = options.least / square**2
    east, north, _, dwellings = groups
    lost = dwellings[_grid(groups, square, density, step).classes_at(east, north) == 0].sum()
    if options.least is None and lost > _MOST_LOST * dwellings.sum():
        account.assumed.append("A square with any housing at all is built on; see --least.")
        return 0.0
    if lost == dwellings.sum():
        raise OptionError(f"No square has {options.least:g} dwellings. Lower --least.")
    assert account.dwellings
    account.dwellings.leave_out(
        lost,
        f"in squares with under {density * square**2:.3g}",
        f"which is {lost / dwellings.sum():.1%} of the housing; see --least",
    )
    return density
