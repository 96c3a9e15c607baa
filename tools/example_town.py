"""Writes the made-up table of homes in the manual: `python -m tools.example_town`.

The town is grown by the `dbm` scene. Each cell is one home, dated by its order of arrival.
"""

import numpy as np

import bbcmode
from tools.pages import DOCS

HOUSES = DOCS / "examples" / "houses.csv"
_CENTRE = 318_000, 176_000  # easting and northing, in metres
_CELL_METRES = 100
_FIRST_YEAR, _LAST_YEAR = 1840, 2020


def houses_csv() -> str:
    """Return the table, with the columns easting, northing and year_built."""
    arrival = bbcmode.run("dbm", eta=0.5, lattice=160).fields["arrival"]
    rows, columns = np.nonzero(arrival)
    order = np.argsort(arrival[rows, columns])
    rows, columns = rows[order], columns[order]
    eastings = _CENTRE[0] + _CELL_METRES * (columns - columns[0])
    northings = _CENTRE[1] - _CELL_METRES * (rows - rows[0])
    # The town's area grows as the square of time, so that its radius grows steadily.
    years = _FIRST_YEAR + (_LAST_YEAR - _FIRST_YEAR) * np.sqrt(np.linspace(0, 1, len(rows)))
    lines = (f"{x},{y},{year:.0f}\n" for x, y, year in zip(eastings, northings, years, strict=True))
    return "easting,northing,year_built\n" + "".join(lines)


if __name__ == "__main__":
    HOUSES.write_text(houses_csv())
