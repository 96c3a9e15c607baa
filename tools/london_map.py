"""Computes the built-in age map: `python -m tools.london_map london_squares.csv`."""

import sys
from pathlib import Path

from bbcmode.analysis.mapping.builder import make_map
from bbcmode.analysis.mapping.options import MapOptions
from bbcmode.files import age_map
from bbcmode.scenes.london.scene import BUILT_IN_MAP

CREDIT = (
    "Dwellings by build period, 2015: Valuation Office Agency, by way of the Consumer Data "
    "Research Centre. Placed with Code-Point Open, 2014. Contains Ordnance Survey, Royal Mail and "
    "National Statistics data; Crown copyright, Royal Mail copyright and database right."
)
LONDON = MapOptions(centre=(532_700, 181_100), year=1983, crs="EPSG:27700", credit=CREDIT)

if __name__ == "__main__":
    ages, _ = make_map(Path(sys.argv[1]), LONDON)
    BUILT_IN_MAP.write_bytes(age_map.encode(ages))
