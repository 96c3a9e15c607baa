"""What a chart shows, apart from how it is drawn."""

from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True)
class Series:
    label: str
    x: Any
    y: Any
    colour: str | int | None = None  # a legend's key, or a place in the cycle of colours
    style: Literal["line", "marked", "dashes", "points", "bars"] = "line"
    band: tuple[Any, Any] | None = None  # the low and the high of y


@dataclass(frozen=True)
class Chart:
    title: str
    x_label: str
    y_label: str
    series: list[Series]
    log_x: bool = False
    log_y: bool = False
    shaded: tuple[float, float] | None = None  # a range of x
