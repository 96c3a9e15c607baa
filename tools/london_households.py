"""Computes the example for `fit`: `python -m tools.london_households london_census.csv`."""

import sys
from pathlib import Path

import numpy as np

from bbcmode.analysis.fitting.fit import EXAMPLE_PATH
from bbcmode.files import spreadsheet
from bbcmode.files.data_file import DataFile
from bbcmode.files.options import TableOptions
from bbcmode.files.tables.table import Table
from bbcmode.files.tables.table_reader import read_table
from bbcmode_engine.city.house_choice import HOUSE_TYPES

BAND_YEARS = 20
CREDIT = (
    "# Households by house type (2011 census; Office for National Statistics) in small areas\n"
    "# summed by borough and by the mean age of their dwellings (Valuation Office Agency by way\n"
    "# of the Consumer Data Research Centre). Crown copyright. Distance is km from the City.\n"
)


def summarise(table: Table) -> bytes:
    areas_read = table.rows(range(len(table.names)))
    boroughs, borough = areas_read.categories(table.column("borough"))
    rings, ring = areas_read.categories(table.column("ring"))
    age, distance = (areas_read.numbers(table.column(name)) for name in ("age", "distance"))
    counts = np.array([areas_read.numbers(table.column(name)) for name in HOUSE_TYPES])
    bands = (age // BAND_YEARS * BAND_YEARS).astype(int)
    rows: list[list[object]] = [["borough", "ring", "age_band", "age", "distance", *HOUSE_TYPES]]
    for name, band in sorted(
        {(boroughs[code], band) for code, band in zip(borough, bands, strict=True)}
    ):
        areas = (borough == boroughs.index(name)) & (bands == band)
        households = counts[:, areas].sum(axis=0)
        means = (round(np.average(each[areas], weights=households), 1) for each in (age, distance))
        label = f"{band} to {band + BAND_YEARS}"
        rows.append(
            [name, rings[ring[areas][0]], label, *means, *map(int, counts[:, areas].sum(axis=1))]
        )
    return CREDIT.encode() + spreadsheet.encode_rows(rows)


if __name__ == "__main__":
    EXAMPLE_PATH.write_bytes(summarise(read_table(DataFile(Path(sys.argv[1])), TableOptions())))
