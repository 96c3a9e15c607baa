"""Sets the tables of Fractal Cities beside our runs, in docs: `python -m tools.book_tables`."""

import functools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

import bbcmode
from bbcmode.runs.result import result_cells
from bbcmode_engine.measure import radial
from tools.pages import markdown_table, write_part

RUNS = 30
Printed = dict[Any, Sequence[float]]  # the book's figures, by row

_FORM = "cells", "mean_radius", "boundary_ratio", "neighbours"
_DIMENSIONS = "dimension_at_edge", "dimension", "mean_dimension"
_TABLE_7_2 = {
    "max_radius": 248.244, "density": 0.052, "mean_radius": 124.620, "radius_sd": 56.075,
    "boundary_length": 19_855, "tortuosity": 12.729, "boundary_ratio": 1.0, "neighbours": 2.394,
}  # fmt: skip
_TABLE_8_1: Printed = {300: (4157, 45.734, 0.957, 4.943), 150: (1856, 27.183, 0.959, 4.862)}
# By table: the scene, its lattice, the bands of a one-point measure, and D by range of bands.
_REGRESSIONS: dict[str, tuple[str, int | None, int | None, Printed]] = {
    "7.3": ("dla", None, 50, {
        (1, 50): (1.574, 1.267, 1.574, 1.174), (1, 26): (1.665, 1.777, 1.665, 1.638),
        (4, 26): (1.659, 1.739, 1.659, 1.686)}),
    "7.4": ("dla", None, None, {
        (1, 488): (1.338, 0.161, 1.367, 0.179), (1, 174): (1.586, 1.588, 1.644, 1.588),
        (11, 174): (1.619, 1.545, 1.641, 1.545), (11, 157): (1.631, 1.575, 1.654, 1.575),
        (11, 123): (1.652, 1.640, 1.677, 1.641)}),
    "8.2": ("dbm", 300, 30, {
        (1, 30): (1.317, 0.994, 1.554, 0.994), (1, 13): (1.376, 1.660, 1.737, 1.660)}),
    "8.3": ("dbm", 300, None, {
        (1, 187): (1.257, 0.005, 1.311, 0.058), (1, 55): (1.537, 1.588, 1.646, 1.588)}),
    "8.4": ("dbm", 150, 30, {
        (1, 30): (1.467, 1.431, 1.704, 1.431), (1, 20): (1.458, 1.718, 1.751, 1.718)}),
    "8.5": ("dbm", 150, None, {
        (1, 98): (1.311, 0.219, 1.390, 0.219), (1, 34): (1.504, 1.602, 1.644, 1.602)}),
}  # fmt: skip
_BY_ARC: Printed = {
    360: (1856, 27.183, 0.959, 4.862, 1.556, 1.708, 1.681),
    315: (1433, 24.635, 0.959, 4.868, 1.516, 1.707, 1.647),
    270: (1108, 22.559, 0.960, 4.839, 1.479, 1.677, 1.628),
    225: (792, 19.609, 0.965, 4.828, 1.508, 1.637, 1.591),
    180: (672, 22.617, 0.979, 4.812, 1.387, 1.499, 1.483),
    135: (639, 25.331, 0.972, 4.789, 1.417, 1.413, 1.355),
    90: (451, 31.662, 0.969, 4.896, 1.234, 1.249, 1.164),
    45: (251, 33.526, 0.952, 4.741, 1.093, 0.945, 0.974),
}
_BY_ETA: Printed = {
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
    return [bbcmode.run(scene, seed=seed, **options) for seed in range(RUNS)]


def beside(printed: float, ours: Sequence[float]) -> str:
    mean, sd, places = (
        np.mean(ours),
        np.std(ours, ddof=1),
        0 if printed > 100 else 3 - 2 * (printed > 10),
    )
    text = f"{printed:.{places}f}<br>{mean:.{places}f} ± {sd:.{places}f}"
    return f"**{text}**" if abs(mean - printed) > 3 * sd + 5e-4 else text


def _by_option(option: str, printed: Printed, keys: Sequence[str]) -> str:
    def row(value: float) -> list[object]:
        runs = ensemble("dbm", **{option: value})
        pairs = zip(printed[value], keys, strict=True)
        return [value, *(beside(book, [run.stats[key] for run in runs]) for book, key in pairs)]

    return markdown_table([f"`--{option}`", *(f"`{key}`" for key in keys)], map(row, printed))


def _profile(result: bbcmode.Result, bands: int | None) -> radial.Profile:
    cells = result_cells(result)
    assert cells is not None
    if bands:
        return radial.one_point_profile(np.hypot(*cells.T), bands)
    built = np.zeros(np.ptp(cells, axis=0) + 1, bool)
    built[tuple((cells - cells.min(axis=0)).T)] = True
    return radial.two_point_profile(built, 500)


def _regressions(scene: str, lattice: int | None, bands: int | None, printed: Printed) -> str:
    runs = ensemble(scene, lattice=lattice) if lattice else ensemble(scene)
    profiles, rows = [_profile(run, bands) for run in runs], []
    for (first, last), book in printed.items():
        lines = [
            each.regressions(first * each.radii[0], last * each.radii[0], 0) for each in profiles
        ]
        ours = np.array([[line.slope + added for line, added in each.values()] for each in lines])
        rows.append([f"{first}–{last}", *map(beside, book, ours.T)])
    return markdown_table(["Bands", "N(R)", "n(R)", "density", "Q(R)"], rows)


def tables() -> Iterator[tuple[str, str]]:
    row = [
        beside(book, [run.stats[key] for run in ensemble("dla")])
        for key, book in _TABLE_7_2.items()
    ]
    yield "Table 7.2: aggregation", markdown_table([f"`{key}`" for key in _TABLE_7_2], [row])
    for number, (scene, lattice, bands, printed) in _REGRESSIONS.items():
        if number == "8.2":
            yield "Table 8.1: breakdown", _by_option("lattice", _TABLE_8_1, _FORM)
        subject = f"{'one' if bands else 'two'}-point estimates of D" + f" at {lattice}" * bool(
            lattice
        )
        yield f"Table {number}: {subject}", _regressions(scene, lattice, bands, printed)
    yield "Tables 8.6 and 8.7: wedges", _by_option("arc", _BY_ARC, _FORM + _DIMENSIONS)
    yield "Tables 8.8 and 8.9: the continuum", _by_option("eta", _BY_ETA, _FORM + _DIMENSIONS)


if __name__ == "__main__":
    write_part(
        "book-tables.md", "tables", "".join(f"\n## {title}\n\n{table}" for title, table in tables())
    )
