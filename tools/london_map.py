"""Computes the built-in age map: `python -m tools.london_map london_squares.csv`."""

import csv
import sys
from pathlib import Path

import numpy as np

from bbcmode.files import age_map
from engine.city.age_map import AgeMap, commonest_class, on_screen
from engine.city.plan import UNITS_PER_KM

CITY = 532_700.0, 181_100.0
CREDIT = (
    "Dwellings by build period, 2015: Valuation Office Agency, by way of the Consumer Data "
    "Research Centre. Placed with Code-Point Open, 2014. Contains Ordnance Survey, Royal Mail and "
    "National Statistics data; Crown copyright, Royal Mail copyright and database right."
)
CLASSES = {
    "built_before_1900": 3,
    "built_1900_1918": 4,
    "built_1919_1929": 5,
    "built_1930_1939": 5,
    "built_1945_1954": 6,
    "built_1955_1964": 6,
    "built_1965_1972": 7,
    "built_1973_1982": 7,
}


def main(table: Path) -> None:
    rows = list(csv.DictReader(table.read_text().splitlines()))
    east, north, classes, dwellings = np.array(
        [
            (float(row["easting"]) - CITY[0], float(row["northing"]) - CITY[1], age, int(row[name]))
            for row in rows
            for name, age in CLASSES.items()
        ]
    ).T
    km = np.hypot(east, north) / 1000
    classes = (classes - (classes == 3) * ((km <= 5.5) * 1 + (km <= 3))).astype(int)
    coarse = commonest_class(east, north, classes, dwellings, 800, 150)
    detail = commonest_class(east, north, classes, dwellings, 200, 150 / 16)
    ages = AgeMap(on_screen(coarse, UNITS_PER_KM), detail, UNITS_PER_KM, CITY, "EPSG:27700", CREDIT)
    age_map.LONDON.write_bytes(age_map.encode(ages))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
