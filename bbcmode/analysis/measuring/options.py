"""What `measure` can be asked."""

import re
from dataclasses import dataclass

from bbcmode.core.errors import OptionError
from bbcmode.core.object_inputs import PICTURE_OBJECT, SETTINGS_OBJECT
from bbcmode.core.option_kinds import Choice, Integer, NameList, NameOrFile, Pair, Switch, Text
from bbcmode.core.options import option
from bbcmode.core.source import Source
from bbcmode.files.options import LandOptions

METHODS = "box", "radial", "two-point", "signature", "perimeter-area", "divider"


@dataclass(frozen=True, kw_only=True)
class MeasureOptions(LandOptions):
    name = "measure"

    method: str = option("box", Choice((*METHODS, "all")), "How to estimate the dimension.")
    boundary: bool = option(False, Switch(), "Count the boxes on the boundary, not the mass.")
    centre: tuple[float, float] | None = option(
        None, Pair(), "In the file's coordinates, or pixels from the top left."
    )
    range: tuple[float, float] | None = option(
        None, Pair("FROM,TO"), "The scales to fit, in metres where there are any, or else cells."
    )
    invert: bool = option(False, Switch(), "Measure the rest instead.")
    match: str | None = option(
        None, Choice(("dbm",)), "Find the η whose clusters are most like it."
    )
    site: str | Source | None = option(
        None,
        NameOrFile(("plain", "cardiff"), SETTINGS_OBJECT, PICTURE_OBJECT),
        "With --match: the water and seeds, as for dbm.",
    )
    growth: bool = option(
        False, Switch(), "Measure it at each date: by its years, or a file a date."
    )
    dates: tuple[str, ...] | None = option(
        None, NameList("YEAR,..."), "For --growth, which it implies."
    )
    built: str | None = option(None, Text("COLUMN"), "For --growth: the column of years or dates.")
    seed: int = option(1986, Integer(0, 2**31 - 1), "Seed of the resampling, and of --match.")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.method not in ("box", "all"):
            self.reject_if_given(["boundary"], "only box counts a boundary")
        if not self.match:
            self.reject_if_given(["site"], "there is no --match")
        if not all(re.fullmatch(r"-?\d{1,4}", date) for date in self.dates or ()):
            raise OptionError("--dates must be years with commas between, such as 1900,1950.")
        if self.range and not 0 < self.range[0] < self.range[1]:
            raise OptionError("--range must be two lengths above 0, the smaller first.")

    @property
    def through_time(self) -> bool:
        return bool(self.growth or self.dates or self.built)

    @property
    def years(self) -> list[int]:
        return [int(date) for date in self.dates or ()]
