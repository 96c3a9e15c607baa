"""Fits --clustering to the census: `python -m tools.london_likeness london_squares.csv`."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

import bbcmode
from tools.pages import DOCS

_CITY = 532_700, 181_100
_SCALES = 1, 16  # km. Squares that are nearer often share one small area's counts.


def fitted(path: Path, level: int = 7) -> bbcmode.Fit:
    squares = pd.read_csv(path)
    periods = squares.filter(regex="^built_")
    ends = [name.replace("before", "1850").split("_")[1:] for name in periods]
    squares["age"] = 2011 - periods @ np.array(ends, float).mean(axis=1) / periods.sum(axis=1)
    squares["distance"] = np.hypot(squares.easting - _CITY[0], squares.northing - _CITY[1]) / 1000
    return bbcmode.fit(squares, zone="borough", clustering=True, scales=_SCALES, level=level)


if __name__ == "__main__":
    for each in 4, 7:
        found = fitted(Path(sys.argv[1]), each)
        print(str(found).rpartition("\n\n")[2])
    found.save(DOCS / "pictures" / "study-likeness.png")
