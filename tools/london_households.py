"""Computes the built-in data of `bbcmode fit london` from the census table.

Usage: `python -m tools.london_households london_census.csv`
"""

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
    """Sum the households of small areas by borough and by band of age, and return a CSV file."""
    areas = table.rows(range(len(table.names)))
    borough_names, borough_codes = areas.categories(table.column("borough"))
    ring_names, ring_codes = areas.categories(table.column("ring"))
    ages = areas.numbers(table.column("age"))
    distances = areas.numbers(table.column("distance"))
    counts = np.array([areas.numbers(table.column(name)) for name in HOUSE_TYPES])
    bands = (ages // BAND_YEARS * BAND_YEARS).astype(int)
    groups = {(borough_names[code], band) for code, band in zip(borough_codes, bands, strict=True)}

    rows: list[list[object]] = [["borough", "ring", "age_band", "age", "distance", *HOUSE_TYPES]]
    for borough, band in sorted(groups):
        in_group = (borough_codes == borough_names.index(borough)) & (bands == band)
        households = counts[:, in_group].sum(axis=0)
        mean_age = round(np.average(ages[in_group], weights=households), 1)
        mean_distance = round(np.average(distances[in_group], weights=households), 1)
        totals = [int(total) for total in counts[:, in_group].sum(axis=1)]
        ring = ring_names[ring_codes[in_group][0]]
        band_label = f"{band} to {band + BAND_YEARS}"
        rows.append([borough, ring, band_label, mean_age, mean_distance, *totals])
    return CREDIT.encode() + spreadsheet.encode_rows(rows)


if __name__ == "__main__":
    census = read_table(DataFile(Path(sys.argv[1])), TableOptions())
    EXAMPLE_PATH.write_bytes(summarise(census))
