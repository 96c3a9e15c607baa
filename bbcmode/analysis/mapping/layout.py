"""Put a survey's dwellings on two grids: a coarse one for the screen, and a fine one for --modern.

Lengths are in metres. A "square" is a cell of the coarse grid. The "fitted" square is the size at
which one square covers 2 × 4 pixels, when the whole city just fits on the screen.
"""

import dataclasses
import math
from typing import NamedTuple

import numpy as np

from bbcmode.analysis.mapping.options import MapOptions, MapReport
from bbcmode.analysis.mapping.survey import Survey
from bbcmode.core.errors import Error, OptionError
from bbcmode.files.projection import Projection, choose_projection
from bbcmode_engine.city import map_layout
from bbcmode_engine.city.age_map import AgeGrid, AgeMap, modal_class_grid, resample_to_screen
from bbcmode_engine.city.map_layout import SQUARE_UNITS
from bbcmode_engine.record import Bytes, Floats, Integers

# Land with less housing than these is vacant.
_MIN_DENSITY = 150 / 800**2  # dwellings per square metre. London keeps 99% of its households.
_MIN_BUILT_SHARE = 0.15  # of a raster's cells
_MAX_LOST_SHARE = 0.05  # If those thresholds would lose more of the dwellings, they are not used.

_MIN_LIKELY_SQUARE = 5  # A smaller one suggests that the coordinates are not really in metres.
_SQUARES_ACROSS_SCREEN = 80
# How many fine cells there are along the side of a fitted square.
_USUAL_SUBDIVISION = 4
_MAX_TABLE_SUBDIVISION = 8  # if a table's places lie on a grid of their own
_MAX_SUBDIVISION = 24  # for a raster


class _Housing(NamedTuple):
    """The housing to be shown, with an item for each place and build period."""

    east: Floats  # of the centre
    north: Floats
    classes: Integers
    dwellings: Floats


def lay_out(survey: Survey, options: MapOptions, report: MapReport) -> AgeMap:
    """Choose a centre and scale for the survey, and give each square its commonest age class."""
    if not survey.dwellings.any():
        raise Error(f"No housing is left to map. Left out: {' '.join(report.left_out) or 'none.'}")
    projection = choose_projection(survey.x, survey.y, survey.system)
    report.assumed += projection.notes
    x, y = projection.to_metres(survey.x, survey.y)
    totals = np.where(np.isnan(x + y), 0, survey.dwellings.sum(axis=1))
    x, y = np.nan_to_num(x), np.nan_to_num(y)
    housed = totals > 0
    if options.centre:
        centre = projection.point(options.centre)
    else:
        centre = _centre_of_gravity(x[housed], y[housed], totals[housed])
        report.assumed.append(
            "The centre is the housing's centre of gravity. To change it, use --centre."
        )
    east, north = x - centre[0], y - centre[1]
    if options.centre:
        _check_centre(east[housed], north[housed])

    spacing = _raster_spacing(survey, projection) or map_layout.detect_grid_spacing(east, north)
    fitted_side = _fit_square_side(east[housed], north[housed], totals[housed], report)
    units_per_km = 1000 * SQUARE_UNITS / fitted_side
    is_shown = housed & (map_layout.min_square_side(east, north) <= fitted_side)
    assert report.dwellings
    report.dwellings.leave_out(survey.dwellings[~is_shown].sum(), "far beyond the rest")

    classes = _age_central_housing(survey, np.hypot(east, north), units_per_km, report)
    place, period = np.nonzero(survey.dwellings * is_shown[:, None])
    housing = _Housing(
        east[place],
        north[place],
        classes[place, period].astype(int),
        survey.dwellings[place, period],
    )
    is_raster = survey.cell_size is not None
    coarse, fine = _make_grids(housing, fitted_side, spacing, is_raster, options, report)
    if not projection.crs:
        report.assumed.append(
            "The coordinate system is unknown. To give results saved as .tif a location, use --crs."
        )
    screen = resample_to_screen(coarse, units_per_km)
    return AgeMap(screen, fine, units_per_km, centre, projection.crs)


def _centre_of_gravity(x: Floats, y: Floats, dwellings: Floats) -> tuple[float, float]:
    """Return the dwellings' mean position, ignoring outliers such as places at 0, 0."""
    from_median = np.hypot(x - np.median(x), y - np.median(y))
    weights = np.where(from_median <= 3 * np.quantile(from_median, 0.9), dwellings, 0)
    mean_x, mean_y = (float(np.average(axis, weights=weights).round()) for axis in (x, y))
    return mean_x, mean_y


def _check_centre(east: Floats, north: Floats) -> None:
    """Raise an error if the nearest housing is further from the centre than the city is wide."""
    nearest = np.hypot(east, north).min()
    is_near = nearest <= max(np.ptp(east), np.ptp(north), 1000)  # It is False for a NaN too.
    if not is_near:
        raise OptionError(
            "--centre is far from all the housing. Give x and then y, or longitude and then "
            "latitude, in the file's own coordinates."
        )


def _raster_spacing(survey: Survey, projection: Projection) -> float | None:
    """Return the side of the smallest square that always holds a raster cell. None for a table."""
    if not survey.cell_size:
        return None
    side = max(projection.cell_size((survey.x[0], survey.y[0]), *survey.cell_size))
    if projection.crs == survey.system.crs:
        return round(side, 6)
    return float(f"{1.05 * side:.3g}")  # Once reprojected, cells vary a little in size.


def _fit_square_side(east: Floats, north: Floats, dwellings: Floats, report: MapReport) -> float:
    side = map_layout.fit_square_side(east, north, dwellings)
    if math.isinf(side):
        raise Error("The places are thousands of kilometres apart. Check --x, --y and --units.")
    if side < _MIN_LIKELY_SQUARE:
        report.assumed.append(
            f"The city is under {_SQUARES_ACROSS_SCREEN * side:g} m across. If it is larger, give "
            "the coordinates' units with --units."
        )
    return side


def _age_central_housing(
    survey: Survey, distances: Floats, units_per_km: float, report: MapReport
) -> Bytes:
    """Return the survey's classes, with housing "before" some year made older near the centre."""
    if not survey.has_no_start.any():
        return survey.classes
    shift = map_layout.central_age_shift(distances * units_per_km / 1000).astype(np.int8)
    outer_km, inner_km = (units / units_per_km for units in map_layout.AGE_SHIFT_RADII)
    report.assumed.append(
        "The earliest period has no start, so its housing is dated 25 years before its end. It is "
        f"one age class older within {outer_km:.3g} km of the centre, and two within "
        f"{inner_km:.3g} km."
    )
    return np.asarray(np.maximum(survey.classes - shift[:, None] * survey.has_no_start, 1))


def _make_grids(
    housing: _Housing,
    fitted_side: float,
    spacing: float | None,
    is_raster: bool,
    options: MapOptions,
    report: MapReport,
) -> tuple[AgeGrid, AgeGrid]:
    """Return the coarse grid and the fine one. `spacing` is that of the data's own grid, if any."""
    square, cell = _choose_sides(fitted_side, spacing, is_raster, options)
    usual_density = _MIN_BUILT_SHARE / spacing**2 if is_raster and spacing else _MIN_DENSITY
    density = _choose_min_density(housing, square, spacing, usual_density, options, report)
    coarse = _make_grid(housing, square, density, spacing)
    fine = _make_grid(housing, cell, density, spacing)
    coarse_area = np.count_nonzero(coarse.classes) * square**2
    fine_area = np.count_nonzero(fine.classes) * cell**2
    if fine_area < coarse_area / 3:
        fine = coarse  # The places are too few to fill finer cells.
    report.assumed.append(
        f"Each square takes its commonest age class. Squares are {square:g} m wide on the "
        f"emulated screen, and {fine.cell_width:g} m for --modern."
    )
    return coarse, fine


def _choose_sides(
    fitted_side: float, spacing: float | None, is_raster: bool, options: MapOptions
) -> tuple[float, float]:
    """Return the sides of a coarse square and a fine cell, aligned to the data's grid if it can."""
    square = max(options.square or fitted_side, fitted_side / _MAX_SUBDIVISION)
    cell = fitted_side / _USUAL_SUBDIVISION
    finest_cell = fitted_side / (_MAX_SUBDIVISION if is_raster else _MAX_TABLE_SUBDIVISION)
    if spacing and spacing >= finest_cell:
        cell = spacing
        square = spacing * math.ceil(square / spacing - 1e-6)
    elif spacing:
        cell = spacing * math.ceil(cell / spacing)
    return square, min(cell, square)


def _make_grid(housing: _Housing, side: float, density: float, spacing: float | None) -> AgeGrid:
    """Return the commonest class in each square that has at least this density of dwellings.

    Four squares meet at the centre. If the data are on a grid, they meet at its nearest corner.
    """
    east, north, classes, dwellings = housing
    shift_x = shift_y = 0.0
    if spacing:
        shift_x, shift_y = (float(axis[0] % spacing - spacing / 2) for axis in (east, north))
    threshold = round(density * side**2, 9)
    grid = modal_class_grid(east - shift_x, north - shift_y, classes, dwellings, side, threshold)
    return dataclasses.replace(grid, west=grid.west + shift_x, north=grid.north + shift_y)


def _choose_min_density(
    housing: _Housing,
    square: float,
    spacing: float | None,
    usual_density: float,
    options: MapOptions,
    report: MapReport,
) -> float:
    """Return the dwellings per square metre below which land is vacant, and tally those lost."""
    density = usual_density if options.least is None else options.least / square**2
    grid = _make_grid(housing, square, density, spacing)
    lost = housing.dwellings[grid.classes_at(housing.east, housing.north) == 0].sum()
    total = housing.dwellings.sum()
    if options.least is None and lost > _MAX_LOST_SHARE * total:
        report.assumed.append(
            "A square with any housing at all counts as built on. To set a minimum, use --least."
        )
        return 0.0
    if lost == total:
        raise OptionError(f"No square has {options.least:g} dwellings. Lower --least.")
    assert report.dwellings
    report.dwellings.leave_out(
        lost,
        f"in squares with under {density * square**2:.3g}",
        f"which is {lost / total:.1%} of the housing. To keep them, lower --least",
    )
    return density
