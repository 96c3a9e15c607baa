"""The options of `bbcmode map`, and the report that it builds up as it reads a file."""

from dataclasses import dataclass, field
from typing import Any

from bbcmode.core.option_kinds import Choice, Integer, NameList, Number, Pair, Text
from bbcmode.core.options import option
from bbcmode.core.tally import Tally
from bbcmode.files.options import PointOptions


@dataclass(frozen=True, kw_only=True)
class MapOptions(PointOptions):
    """How to read a file's ages, and how to lay them out as a map."""

    name = "map"

    centre: tuple[float, float] | None = option(
        None,
        Pair(),
        "The city's centre, in the file's coordinates. By default, the housing's centre of "
        "gravity.",
    )
    year: int | None = option(
        None,
        Integer(1000, 2200),
        "Map the housing as it stood in this year. By default, the latest year in the file.",
    )
    square: float | None = option(
        None,
        Number(1, 100_000, "METRES"),
        "The side of the squares into which housing is grouped. For a picture, or a raster with "
        "no scale, the width of a pixel.",
    )
    least: float | None = option(
        None, Number(0, 1e9, "N"), "A square with fewer dwellings than this is vacant."
    )
    age: str | None = option(None, Text("COLUMN"), "The column of ages, in years.")
    built: str | None = option(
        None,
        Text("COLUMN"),
        "The column that says when each row was built: a year, a date or a range of years.",
    )
    earliest: int | None = option(
        None,
        Integer(1, 2200),
        "Accept every year built from this one on. By default, an early year that is far from the "
        "rest is read as a code for unknown.",
    )
    periods: tuple[str, ...] | None = option(
        None, NameList(), "The columns that count dwellings by period, named such as 1919-1939."
    )
    count: str | None = option(
        None, Text("COLUMN"), "The column that gives the number of dwellings in each row."
    )
    values: str | None = option(
        None,
        Choice(("age", "year", "class")),
        "What a raster's cells hold: an age in years, the year built, or an age class from 1 "
        "(oldest) to 7. By default, this is guessed from the values.",
    )
    background: str | None = option(
        None, Choice(("black", "white")), "The colour of vacant land in a picture."
    )
    credit: str | None = option(
        None, Text("TEXT"), "A credit for the data's source, which is stored in the map."
    )


@dataclass
class MapReport:
    """What was read, assumed and left out in making a map. Each list holds whole sentences."""

    read: list[str] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    skipped_columns: list[str] = field(default_factory=list)
    # The file's rows, cells or pixels.
    tally: Tally = field(default_factory=lambda: Tally("pixel"))
    # The dwellings in the rows that are used, or else a raster's built cells.
    dwellings: Tally | None = None

    @property
    def left_out(self) -> list[str]:
        dwelling_reasons = self.dwellings.reasons() if self.dwellings else []
        return [*self.tally.reasons(), *self.skipped_columns, *dwelling_reasons]

    def sections(self) -> dict[str, list[str]]:
        """Return the report's sentences, under their headings."""
        used = [tally.format_summary() for tally in (self.tally, self.dwellings) if tally]
        return {"read": self.read, "assumed": self.assumed, "left_out": self.left_out, "used": used}

    def as_dict(self) -> dict[str, Any]:
        dwellings = self.dwellings.as_dict() if self.dwellings else None
        return self.sections() | {"tally": self.tally.as_dict(), "dwellings": dwellings}
