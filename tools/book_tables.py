"""Compares our runs with the tables in Fractal Cities: `python -m tools.book_tables`.

It writes the tables of docs/book-tables.md.
"""

import functools
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

import bbcmode
from bbcmode.runs.result import result_cells
from bbcmode_engine.measure import radial
from tools.pages import markdown_table, write_part

RUNS = 30
BookRows = dict[Any, Sequence[float]]  # the book's figures, by the label of their row


class RegressionTable(NamedTuple):
    """One of the book's tables of dimensions, which has a row for each range of distance bands."""

    scene: str
    lattice: int | None  # in cells a side, or None for the scene's default
    bands: int | None  # the number of bands of a one-point measure, or None for a two-point one
    rows: BookRows


_FORM_STATS = "cells", "mean_radius", "boundary_ratio", "neighbours"
_DIMENSION_STATS = "dimension_at_edge", "dimension", "mean_dimension"
_TABLE_7_2 = {
    "max_radius": 248.244, "density": 0.052, "mean_radius": 124.620, "radius_sd": 56.075,
    "boundary_length": 19_855, "tortuosity": 12.729, "boundary_ratio": 1.0, "neighbours": 2.394,
}  # fmt: skip
_TABLE_8_1: BookRows = {300: (4157, 45.734, 0.957, 4.943), 150: (1856, 27.183, 0.959, 4.862)}
_REGRESSIONS: dict[str, RegressionTable] = {
    "7.3": RegressionTable("dla", None, 50, {
        (1, 50): (1.574, 1.267, 1.574, 1.174), (1, 26): (1.665, 1.777, 1.665, 1.638),
        (4, 26): (1.659, 1.739, 1.659, 1.686)}),
    "7.4": RegressionTable("dla", None, None, {
        (1, 488): (1.338, 0.161, 1.367, 0.179), (1, 174): (1.586, 1.588, 1.644, 1.588),
        (11, 174): (1.619, 1.545, 1.641, 1.545), (11, 157): (1.631, 1.575, 1.654, 1.575),
        (11, 123): (1.652, 1.640, 1.677, 1.641)}),
    "8.2": RegressionTable("dbm", 300, 30, {
        (1, 30): (1.317, 0.994, 1.554, 0.994), (1, 13): (1.376, 1.660, 1.737, 1.660)}),
    "8.3": RegressionTable("dbm", 300, None, {
        (1, 187): (1.257, 0.005, 1.311, 0.058), (1, 55): (1.537, 1.588, 1.646, 1.588)}),
    "8.4": RegressionTable("dbm", 150, 30, {
        (1, 30): (1.467, 1.431, 1.704, 1.431), (1, 20): (1.458, 1.718, 1.751, 1.718)}),
    "8.5": RegressionTable("dbm", 150, None, {
        (1, 98): (1.311, 0.219, 1.390, 0.219), (1, 34): (1.504, 1.602, 1.644, 1.602)}),
}  # fmt: skip
# The columns of these two are _FORM_STATS and then _DIMENSION_STATS.
_BY_ARC: BookRows = {
    360: (1856, 27.183, 0.959, 4.862, 1.556, 1.708, 1.681),
    315: (1433, 24.635, 0.959, 4.868, 1.516, 1.707, 1.647),
    270: (1108, 22.559, 0.960, 4.839, 1.479, 1.677, 1.628),
    225: (792, 19.609, 0.965, 4.828, 1.508, 1.637, 1.591),
    180: (672, 22.617, 0.979, 4.812, 1.387, 1.499, 1.483),
    135: (639, 25.331, 0.972, 4.789, 1.417, 1.413, 1.355),
    90: (451, 31.662, 0.969, 4.896, 1.234, 1.249, 1.164),
    45: (251, 33.526, 0.952, 4.741, 1.093, 0.945, 0.974),
}
_BY_ETA: BookRows = {
    0: (4735, 27.436, 0.552, 7.103, 1.879, 1.971, 1.964),
    0.25: (3792, 26.239, 0.719, 6.488, 1.814, 1.938, 1.924),
    0.5: (2639, 24.844, 0.878, 5.729, 1.708, 1.858, 1.847),
    0.75: (2154, 25.773, 0.926, 5.255, 1.675, 1.782, 1.769),
    1: (1856, 27.183, 0.959, 4.862, 1.631, 1.701, 1.698),
    2: (404, 19.332, 1.000, 3.832, 1.248, 1.409, 1.417),
    3: (252, 22.439, 1.000, 3.444, 1.127, 1.187, 1.185),
    4: (132, 18.433, 1.000, 3.152, 0.960, 1.110, 1.060),
    5: (121, 20.323, 1.000, 2.909, 0.776, 1.009, 0.976),
}


@functools.cache
def ensemble(scene: str, **options: Any) -> list[bbcmode.Result]:
    """Return runs that differ only in their seeds."""
    return [bbcmode.run(scene, seed=seed, **options) for seed in range(RUNS)]


def comparison_cell(book_value: float, our_values: Sequence[float]) -> str:
    """Return a table cell with the book's figure above our mean and standard deviation.

    It is bold if they differ by more than three standard deviations, beyond the book's rounding.
    """
    mean, sd = np.mean(our_values), np.std(our_values, ddof=1)
    if book_value > 100:
        decimals = 0
    elif book_value > 10:
        decimals = 1
    else:
        decimals = 3
    text = f"{book_value:.{decimals}f}<br>{mean:.{decimals}f} ± {sd:.{decimals}f}"
    return f"**{text}**" if abs(mean - book_value) > 3 * sd + 5e-4 else text


def _stat_cells(
    runs: Sequence[bbcmode.Result], keys: Sequence[str], book_values: Sequence[float]
) -> list[str]:
    """Return a cell for each statistic in `keys`, which compares the runs with the book."""
    return [
        comparison_cell(book_value, [run.stats[key] for run in runs])
        for key, book_value in zip(keys, book_values, strict=True)
    ]


def _dla_table() -> str:
    keys = list(_TABLE_7_2)
    row = _stat_cells(ensemble("dla"), keys, list(_TABLE_7_2.values()))
    return markdown_table([f"`{key}`" for key in keys], [row])


def _dbm_table(option: str, book_rows: BookRows, keys: Sequence[str]) -> str:
    """Return a table of DBM's statistics, with a row for each value of one option."""
    rows = [
        [value, *_stat_cells(ensemble("dbm", **{option: value}), keys, book_values)]
        for value, book_values in book_rows.items()
    ]
    return markdown_table([f"`--{option}`", *(f"`{key}`" for key in keys)], rows)


def _profile(result: bbcmode.Result, bands: int | None) -> radial.Profile:
    """Return a cluster's one-point profile in this many bands, or for None its two-point one."""
    cells = result_cells(result)
    assert cells is not None
    if bands:
        return radial.one_point_profile(np.hypot(*cells.T), bands)
    built = np.zeros(np.ptp(cells, axis=0) + 1, bool)
    built[tuple((cells - cells.min(axis=0)).T)] = True
    return radial.two_point_profile(built, 500)


def _dimensions(profile: radial.Profile, first_band: int, last_band: int) -> list[float]:
    """Return the dimension from each of the book's four regressions, over a range of bands."""
    band_width = profile.radii[0]
    regressions = profile.regressions(first_band * band_width, last_band * band_width, 0)
    return [line.slope + offset for line, offset in regressions.values()]


def _regression_table(table: RegressionTable) -> str:
    runs = ensemble(table.scene, lattice=table.lattice) if table.lattice else ensemble(table.scene)
    profiles = [_profile(run, table.bands) for run in runs]
    rows = []
    for (first, last), book_values in table.rows.items():
        our_values = np.array([_dimensions(profile, first, last) for profile in profiles])
        rows.append([f"{first}–{last}", *map(comparison_cell, book_values, our_values.T)])
    return markdown_table(["Bands", "N(R)", "n(R)", "density", "Q(R)"], rows)


def tables() -> Iterator[tuple[str, str]]:
    """Yield the title and the Markdown of each table, in the book's order."""
    yield "Table 7.2: aggregation", _dla_table()
    for number, table in _REGRESSIONS.items():
        if number == "8.2":
            yield "Table 8.1: breakdown", _dbm_table("lattice", _TABLE_8_1, _FORM_STATS)
        subject = "one-point estimates of D" if table.bands else "two-point estimates of D"
        if table.lattice:
            subject += f" at {table.lattice}"
        yield f"Table {number}: {subject}", _regression_table(table)
    all_stats = _FORM_STATS + _DIMENSION_STATS
    yield "Tables 8.6 and 8.7: wedges", _dbm_table("arc", _BY_ARC, all_stats)
    yield "Tables 8.8 and 8.9: the continuum", _dbm_table("eta", _BY_ETA, all_stats)


if __name__ == "__main__":
    sections = [f"\n## {title}\n\n{table}" for title, table in tables()]
    write_part("book-tables.md", "tables", "".join(sections))
