"""What `fit` can be asked."""

from dataclasses import dataclass

from bbcmode.core.errors import OptionError
from bbcmode.core.object_inputs import MODEL_OBJECT
from bbcmode.core.option_kinds import Choice, Integer, NameList, NameOrFile, Pair, Switch, Text
from bbcmode.core.options import option
from bbcmode.core.source import Source
from bbcmode.files.options import PointOptions
from bbcmode_engine.city.house_choice import PUBLISHED_MODELS


@dataclass(frozen=True, kw_only=True)
class FitOptions(PointOptions):
    name = "fit"

    variables: tuple[str, ...] | None = option(
        None, NameList(), "The columns that explain the choice.  [default: distance,age]"
    )
    choice: str | None = option(None, Text("COLUMN"), "With a row a household: what it chose.")
    counts: tuple[str, ...] | None = option(
        None, NameList(), "With a row an area: how many chose each alternative."
    )
    weight: str | None = option(None, Text("COLUMN"), "How many households each row stands for.")
    weight_kind: str | None = option(
        None,
        Choice(("frequency", "sampling")),
        "Counts of households, or a survey's weights. By default, fractions are a survey's.",
    )
    cluster: str | None = option(
        None, Text("COLUMN"), "Give errors that allow for likeness within these groups."
    )
    case: str | None = option(None, Text("COLUMN"), "In long format: whose row it is.")
    alternative: str | None = option(None, Text("COLUMN"), "In long format: what the row offers.")
    base: str | None = option(None, Text(), "The alternative that others are measured against.")
    subsets: bool = option(False, Switch(), "Also fit every subset of the variables.")
    split: str | None = option(None, Text("COLUMN"), "Also fit each part, such as inner and outer.")
    zone: str | None = option(None, Text("COLUMN"), "Give the success indices of each zone.")
    evaluate: str | Source | None = option(
        None,
        NameOrFile(tuple(PUBLISHED_MODELS), MODEL_OBJECT),
        f"Score a model without fitting it: {', '.join(PUBLISHED_MODELS)} or a file.",
    )
    clustering: bool = option(
        False, Switch(), "Also fit hierarchical choice, from the rows' coordinates."
    )
    scales: tuple[float, float] | None = option(
        None, Pair("FROM,TO"), "For that, the distances apart to use, in km."
    )
    level: int = option(7, Integer(0, 10), "And the level that the run will have.")

    def __post_init__(self) -> None:
        super().__post_init__()
        for one, other in (
            ("choice", "counts"),
            ("evaluate", "subsets"),
            ("evaluate", "base"),
            ("evaluate", "cluster"),
            ("evaluate", "clustering"),
            ("counts", "case"),
            ("counts", "alternative"),
        ):
            if getattr(self, one) and getattr(self, other):
                raise OptionError(f"Give --{one} or --{other}, not both.")
        self.reject_if_given(["band"], "fit reads a table")
        if not self.clustering:
            placing = "scales", "level", "x", "y", "units", "geometry", "crs"
            self.reject_if_given(placing, "there is no --clustering")
        if not self.weight:
            self.reject_if_given(["weight_kind"], "there is no --weight")
