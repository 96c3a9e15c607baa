"""What `measure` can be asked."""

from dataclasses import dataclass

from bbcmode.basics.errors import OptionError
from bbcmode.basics.kinds import Choice, Pair, Switch, Whole
from bbcmode.basics.options import option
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
    seed: int = option(1986, Whole(0, 2**31 - 1), "Seed of the intervals.")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.range and not 0 < self.range[0] < self.range[1]:
            raise OptionError("--range must be two lengths above 0, the smaller first.")
