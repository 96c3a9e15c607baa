"""The options of `bbcmode fit`."""

from dataclasses import dataclass

from bbcmode.core.errors import OptionError
from bbcmode.core.object_inputs import MODEL_OBJECT
from bbcmode.core.option_kinds import Choice, Integer, NameList, NameOrFile, Pair, Switch, Text
from bbcmode.core.options import option
from bbcmode.core.source import Source
from bbcmode.files.options import PointOptions
from bbcmode_engine.city.house_choice import PUBLISHED_MODELS

_INCOMPATIBLE_PAIRS = (
    ("choice", "counts"),
    ("evaluate", "subsets"),
    ("evaluate", "base"),
    ("evaluate", "cluster"),
    ("evaluate", "clustering"),
    ("counts", "case"),
    ("counts", "alternative"),
)
_CLUSTERING_ONLY_OPTIONS = "scales", "level", "x", "y", "units", "geometry", "crs"


@dataclass(frozen=True, kw_only=True)
class FitOptions(PointOptions):
    """Which columns of a table to use, and what to estimate from them."""

    name = "fit"

    variables: tuple[str, ...] | None = option(
        None, NameList(), "The columns that explain the choice.  [default: distance,age]"
    )
    choice: str | None = option(
        None, Text("COLUMN"), "If each row is a household: the column that says what it chose."
    )
    counts: tuple[str, ...] | None = option(
        None,
        NameList(),
        "If each row is an area: the columns that count the households choosing each alternative.",
    )
    weight: str | None = option(
        None, Text("COLUMN"), "The column that says how many households each row stands for."
    )
    weight_kind: str | None = option(
        None,
        Choice(("frequency", "sampling")),
        "What --weight holds. frequency: counts of households. sampling: a survey's weights. "
        "By default, it is sampling if any weight has a fraction.",
    )
    cluster: str | None = option(
        None,
        Text("COLUMN"),
        "Give clustered standard errors, which allow for correlation within this column's groups.",
    )
    case: str | None = option(
        None,
        Text("COLUMN"),
        "In long format (a row for each household and alternative): the column of households.",
    )
    alternative: str | None = option(
        None, Text("COLUMN"), "In long format: the column that names each row's alternative."
    )
    base: str | None = option(None, Text(), "The alternative that the others are measured against.")
    subsets: bool = option(False, Switch(), "Also fit every subset of the variables.")
    split: str | None = option(
        None,
        Text("COLUMN"),
        "Also fit a separate model for each value of this column, such as inner and outer.",
    )
    zone: str | None = option(
        None, Text("COLUMN"), "Score the model's predictions in each zone that this column names."
    )
    evaluate: str | Source | None = option(
        None,
        NameOrFile(tuple(PUBLISHED_MODELS), MODEL_OBJECT),
        "Score an existing model instead of fitting one. Give a saved .json file, or a model from "
        "the 1986 paper: whole (one model for all London), inner-outer (one for each ring), or "
        "the number of one of its equations (25, 27, 28 or 29).",
    )
    clustering: bool = option(
        False,
        Switch(),
        "Also estimate how strongly neighbours choose alike, as a value for 'run --choice "
        "hierarchical --clustering'. The rows need coordinates.",
    )
    scales: tuple[float, float] | None = option(
        None,
        Pair("FROM,TO"),
        "With --clustering: the shortest and longest distances at which to compare rows, in km.",
    )
    level: int = option(
        7, Integer(0, 10), "With --clustering: the --level of the run that will use the estimate."
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        for first, second in _INCOMPATIBLE_PAIRS:
            if getattr(self, first) and getattr(self, second):
                raise OptionError(f"Give --{first} or --{second}, not both.")
        self.reject_if_given(["band"], "fit reads a table")
        if not self.clustering:
            self.reject_if_given(_CLUSTERING_ONLY_OPTIONS, "there is no --clustering")
        if not self.weight:
            self.reject_if_given(["weight_kind"], "there is no --weight")
