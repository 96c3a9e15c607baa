"""Fits --clustering to the census: `python -m tools.london_likeness london_squares.csv`."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

import bbcmode
from tools.pages import DOCS

_CITY_EASTING, _CITY_NORTHING = 532_700, 181_100  # the City of London, on the National Grid
_CENSUS_YEAR = 2011
_EARLIEST_YEAR = "1850"  # is taken as the start of the first, open-ended building period
_SCALES_KM = 1, 16  # Squares that are closer together often share one census area's counts.


def fit_clustering(path: Path, level: int = 7) -> bbcmode.Fit:
    """Fit the house-type model and its clustering to the table of London's grid squares."""
    squares = pd.read_csv(path)
    dwellings = squares.filter(regex="^built_")  # Columns are named built_FIRST_LAST, by year.
    periods = [name.replace("before", _EARLIEST_YEAR).split("_")[1:] for name in dwellings]
    middle_years = np.array(periods, float).mean(axis=1)
    squares["age"] = _CENSUS_YEAR - dwellings @ middle_years / dwellings.sum(axis=1)
    metres = np.hypot(squares.easting - _CITY_EASTING, squares.northing - _CITY_NORTHING)
    squares["distance"] = metres / 1000
    return bbcmode.fit(squares, zone="borough", clustering=True, scales=_SCALES_KM, level=level)


if __name__ == "__main__":
    for mesh_level in 4, 7:
        fit = fit_clustering(Path(sys.argv[1]), mesh_level)
        last_paragraph = str(fit).rpartition("\n\n")[2]
        print(last_paragraph)
    fit.save(DOCS / "pictures" / "study-likeness.png")
