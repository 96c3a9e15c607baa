"""The data and labels of a chart, which either matplotlib or the window can draw."""

from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True)
class Series:
    """One line, or one set of points or bars. `x` and `y` are sequences of equal length."""

    label: str
    x: Any
    y: Any
    colour: str | int | None = None  # a legend's key, or an index into the cycle of colours
    style: Literal["line", "marked", "dashes", "points", "bars"] = "line"
    band: tuple[Any, Any] | None = None  # the lower and upper y of a shaded band


@dataclass(frozen=True)
class Chart:
    """One pair of axes, with the series that are drawn on them."""

    title: str
    x_label: str
    y_label: str
    series: list[Series]
    log_x: bool = False
    log_y: bool = False
    shaded: tuple[float, float] | None = None  # a range of x to highlight
