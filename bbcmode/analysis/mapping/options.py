"""What `bbcmode map` can be asked, and the account that it gives."""

from dataclasses import dataclass, field
from typing import Any

from bbcmode.core.option_kinds import Choice, Integer, NameList, Number, Pair, Text
from bbcmode.core.options import option
from bbcmode.core.tally import Tally
from bbcmode.files.options import PointOptions


@dataclass(frozen=True, kw_only=True)
class MapOptions(PointOptions):
    name = "map"

    centre: tuple[float, float] | None = option(
        None, Pair(), "The city's centre, in the file's coordinates. By default, its housing's."
    )
    year: int | None = option(
        None, Integer(1000, 2200), "Map the housing as it stood then. By default, all of it."
    )
    square: float | None = option(
        None, Number(1, 100_000, "METRES"), "Side of a square on the screen, or a picture's pixel."
    )
    least: float | None = option(
        None, Number(0, 1e9, "N"), "A square with fewer dwellings than this is vacant."
    )
    age: str | None = option(None, Text("COLUMN"), "The column of ages in years.")
    built: str | None = option(None, Text("COLUMN"), "The column of years, dates or bands.")
    earliest: int | None = option(
        None, Integer(1, 2200), "Believe every year from this one on, however far from the rest."
    )
    periods: tuple[str, ...] | None = option(
        None, NameList(), "The columns of counts by period, with names such as 1919-1939."
    )
    count: str | None = option(None, Text("COLUMN"), "The column of dwellings in each row.")
    values: str | None = option(None, Choice(("age", "year", "class")), "What a raster holds.")
    background: str | None = option(
        None, Choice(("black", "white")), "The colour of vacant land in a picture."
    )
    credit: str | None = option(None, Text("TEXT"), "The data's source, to keep in the map.")


@dataclass
class MapReport:
    read: list[str] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    tally: Tally = field(default_factory=lambda: Tally("pixel"))  # of rows, cells or pixels
    dwellings: Tally | None = None  # of the rows that are used, or else of built cells
    unread: list[str] = field(default_factory=list)  # columns

    @property
    def left_out(self) -> list[str]:
        return [
            *self.tally.reasons(),
            *self.unread,
            *(self.dwellings.reasons() if self.dwellings else ()),
        ]

    def sentences(self) -> dict[str, list[str]]:
        used = [each.format_summary() for each in (self.tally, self.dwellings) if each]
        return {"read": self.read, "assumed": self.assumed, "left_out": self.left_out, "used": used}

    def as_dict(self) -> dict[str, Any]:
        dwellings = self.dwellings and self.dwellings.as_dict()
        return self.sentences() | {"tally": self.tally.as_dict(), "dwellings": dwellings}
