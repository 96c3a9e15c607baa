"""The options of every command that reads a table."""

from dataclasses import dataclass

from bbcmode.basics.kinds import Choice, Text
from bbcmode.basics.options import Options, option


@dataclass(frozen=True, kw_only=True)
class TableOptions(Options):
    sheet: str | None = option(None, Text(), "Which sheet of a workbook.")
    decimal: str | None = option(
        None, Choice(("point", "comma")), "The decimal mark, where the table does not show it."
    )


@dataclass(frozen=True, kw_only=True)
class PointOptions(TableOptions):
    x: str | None = option(None, Text("COLUMN"), "The column of x, easting or longitude.")
    y: str | None = option(None, Text("COLUMN"), "The column of y, northing or latitude.")
    units: str | None = option(
        None,
        Choice(("metres", "km", "feet", "miles", "degrees")),
        "Of the coordinates, if the file does not say.",
    )
