"""`bbcmode.map`, and what comes of it."""

import builtins
import os
from functools import cached_property
from pathlib import Path
from typing import Any

from bbcmode.analysis.mapping.builder import make_map, summary
from bbcmode.analysis.mapping.options import MapOptions, MapReport
from bbcmode.core import console
from bbcmode.core.errors import OptionError, adapt_option_names
from bbcmode.core.object_inputs import SPATIAL_OBJECT, path_or_source
from bbcmode.core.source import as_path
from bbcmode.files import age_map
from bbcmode.files.output import check_output, write_file
from bbcmode_engine.city.age_map import AgeMap
from bbcmode_engine.record import Bytes


class Map:
    """A town's map of housing age, for `run("london", map=...)`. Printed, it is its report.

    >>> import bbcmode, numpy as np
    >>> town = bbcmode.map(np.full((40, 40), 1930), year=1980)
    >>> town.shares["age_48"], town.pixels.shape
    (1.0, (256, 160))
    """

    def __init__(self, ages: AgeMap, account: MapReport, inputs: list[Path]) -> None:
        self._ages, self._account, self._inputs = ages, account, inputs
        self.centre: tuple[float, float] | None = ages.centre
        self.crs: str | None = ages.crs
        self.units_per_km: float = ages.units_per_km
        self.shares: dict[str, float] = summary(ages)["shares"]
        self.pixels: Bytes = ages.screen.copy()

    def as_dict(self) -> dict[str, Any]:
        """What `bbcmode map --json` prints."""
        return summary(self._ages) | self._account.as_dict()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the .png that `--map` takes."""
        check_output(path := as_path(path), [".png"], self._inputs)
        write_file(path, self._png)

    @cached_property
    def _png(self) -> bytes:
        return age_map.encode(self._ages)

    def _as_map_file(self) -> tuple[str, bytes]:
        return ".png", self._png

    def _repr_png_(self) -> bytes:
        return self._png

    def __str__(self) -> str:
        report = console.format_lists(self._account.sentences())
        return adapt_option_names(f"{report}\n{console.format_key_values(summary(self._ages))}")

    def __repr__(self) -> str:
        return (
            f"<Map {1280 / self.units_per_km:.3g} km wide: {self._account.tally.format_summary()}>"
        )


def map(data: Any, *iterables: Any, **options: Any) -> Map:
    """Make an age map. The keywords are the flags of `bbcmode map`.

    `data` is a data frame, a GeoDataFrame, a raster's array, rows of x, y and year, or a path.

    >>> import numpy as np
    >>> x, y = np.random.default_rng(1).normal(0, 900, (2, 5000))
    >>> town = map({"x": x, "y": y, "built": 1850 + np.hypot(x, y) // 25})
    >>> town.as_dict()["tally"]["total"]
    5000
    """
    if callable(data) and iterables:  # `from bbcmode import *` hides Python's own.
        return builtins.map(data, *iterables)  # type: ignore[return-value]
    if iterables:
        raise OptionError("map takes one set of data, and then keywords.")
    given = path_or_source(data, "The data", SPATIAL_OBJECT)
    ages, account = make_map(given, MapOptions.from_options(options))
    return Map(ages, account, [given] if isinstance(given, Path) else [])
