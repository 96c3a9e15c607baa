"""The options of `bbcmode measure`."""

import re
from dataclasses import dataclass

from bbcmode.core.errors import OptionError
from bbcmode.core.object_inputs import PICTURE_OBJECT, SETTINGS_OBJECT
from bbcmode.core.option_kinds import Choice, Integer, NameList, NameOrFile, Pair, Switch, Text
from bbcmode.core.options import option
from bbcmode.core.source import Source
from bbcmode.files.options import LandOptions

METHODS = "box", "radial", "two-point", "signature", "perimeter-area", "divider"
_EDGE_METHODS = "perimeter-area", "divider"


@dataclass(frozen=True, kw_only=True)
class MeasureOptions(LandOptions):
    """What to measure and how, in addition to the options that say how to read built land."""

    name = "measure"

    method: str = option(
        "box",
        Choice((*METHODS, "all")),
        "How to estimate the dimension. box: count the boxes of each size that hold built land. "
        "radial: count the cells within each radius of the centre. two-point: the same, round "
        "every built cell. signature: use the count within one radius. perimeter-area: compare "
        "the islands' perimeters with their areas. divider: step round the largest island. "
        "The last two measure the edge. all: box, with the others as a cross-check.",
    )
    boundary: bool = option(
        False, Switch(), "Count boxes on the edge of the built land only, and not on all of it."
    )
    centre: tuple[float, float] | None = option(
        None,
        Pair(),
        "The point from which radii are measured, in the file's coordinates or in pixels from "
        "the top left. By default it is a run's own centre, or else the centre of gravity.",
    )
    range: tuple[float, float] | None = option(
        None,
        Pair("FROM,TO"),
        "The smallest and largest scales to fit: in metres if the cell size is known, or else "
        "in cells.",
    )
    invert: bool = option(False, Switch(), "Measure the land that is not built on.")
    match: str | None = option(
        None,
        Choice(("dbm",)),
        "Find the η (eta) at which the dielectric breakdown model, dbm, grows clusters most like "
        "the pattern. A low η gives a compact town, and a high η a straggling one.",
    )
    site: str | Source | None = option(
        None,
        NameOrFile(("plain", "cardiff"), SETTINGS_OBJECT, PICTURE_OBJECT),
        "With --match, the ground on which the clusters grow: plain (open land), cardiff (its "
        "coast and rivers), or a site file as for the dbm scene.",
    )
    growth: bool = option(
        False,
        Switch(),
        "Measure the town at several dates. Give one file with years of building, or one file "
        "for each date.",
    )
    dates: tuple[str, ...] | None = option(
        None,
        NameList("YEAR,..."),
        "The years at which to measure, or the year of each file. Implies --growth.",
    )
    built: str | None = option(
        None, Text("COLUMN"), "The column that says when each place was built. Implies --growth."
    )
    seed: int = option(
        1986, Integer(0, 2**31 - 1), "Random seed for the bootstrap intervals and for --match."
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.method not in ("box", "all"):
            self.reject_if_given(["boundary"], "only the box method can count a boundary")
        if not self.match:
            self.reject_if_given(["site"], "there is no --match")
        if not all(re.fullmatch(r"-?\d{1,4}", date) for date in self.dates or ()):
            raise OptionError("--dates must be years with commas between, such as 1900,1950.")
        if self.range and not 0 < self.range[0] < self.range[1]:
            raise OptionError("--range must be two lengths above 0, the smaller first.")

    def measures_edge(self, method: str) -> bool:
        """Return whether a method gives the dimension of the built land's edge, not its area."""
        return method in _EDGE_METHODS or (method == "box" and self.boundary)

    @property
    def measures_growth(self) -> bool:
        return bool(self.growth or self.dates or self.built)

    @property
    def years(self) -> list[int]:
        """The years of --dates as numbers, or an empty list."""
        return [int(date) for date in self.dates or ()]
