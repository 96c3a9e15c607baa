"""The function `bbcmode.map`, and the `Map` that it returns."""

import builtins
import os
import textwrap
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from bbcmode.analysis.mapping.builder import make_map
from bbcmode.analysis.mapping.options import MapOptions, MapReport
from bbcmode.core import console
from bbcmode.core.errors import OptionError, adapt_option_names
from bbcmode.core.object_inputs import SPATIAL_OBJECT, path_or_source
from bbcmode.core.source import as_path
from bbcmode.files import age_map
from bbcmode.files.output import check_output, write_file
from bbcmode.scenes.contract.simulation import shares
from bbcmode_engine.city.age_map import AgeMap
from bbcmode_engine.city.house_choice import AGES
from bbcmode_engine.record import Bytes
from bbcmode_engine.view import SCREEN

_MEANINGS = {
    "centre": "x and y of the city centre, in the map's coordinates",
    "crs": "the coordinate reference system, if it is known",
    "units_per_km": f"the scale; the screen is {SCREEN.width:,.0f} units wide",
    "shares": "of built land, by the typical age of its housing in years",
}


class Map:
    """A town's map of housing age, for `run("london", map=...)`.

    `map` makes one. Printing it gives a report of what was read, assumed and left out.

    Attributes:
        pixels: The age class of each pixel of the screen, with shape (256, 160). Vacant land is
            0, and housing goes from 1, the oldest, to 7, the newest.
        shares: Each age class's share of the built pixels. A key such as "age_48" gives the
            class's typical age in years.
        centre: The x and y of the city's centre, in the coordinates of `crs`. None for a picture.
        crs: The coordinate reference system, or None if it is unknown.
        units_per_km: The scale, in screen units. The screen is 1,280 units wide.

    >>> import bbcmode, numpy as np
    >>> town = bbcmode.map(np.full((40, 40), 1930), year=1980)
    >>> town.shares["age_48"], town.pixels.shape
    (1.0, (256, 160))
    """

    def __init__(self, ages: AgeMap, account: MapReport, inputs: list[Path]) -> None:
        self._ages = ages
        self._report = account
        self._input_paths = inputs
        self.centre: tuple[float, float] | None = ages.centre
        self.crs: str | None = ages.crs
        self.units_per_km: float = ages.units_per_km
        self.shares: dict[str, float] = _summarise(ages)["shares"]
        self.pixels: Bytes = ages.screen.copy()

    def as_dict(self) -> dict[str, Any]:
        """Return the report and every attribute but `pixels`, as `bbcmode map --json` prints."""
        return _summarise(self._ages) | self._report.as_dict()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Save the map as a .png, which `bbcmode run london --map` can read."""
        path = as_path(path)
        check_output(path, [".png"], self._input_paths)
        write_file(path, self._png)

    @cached_property
    def _png(self) -> bytes:
        return age_map.encode(self._ages)

    def _as_map_file(self) -> tuple[str, bytes]:
        """Return a map file's suffix and bytes. This lets `run` take a Map in place of a file."""
        return ".png", self._png

    def _repr_png_(self) -> bytes:
        return self._png

    @property
    def _width_km(self) -> float:
        return SCREEN.width / self.units_per_km

    def _headline(self) -> str:
        """Return how much was mapped, the screen's width, and the commonest age class."""
        screen = f"on a screen that is {console.format_significant(self._width_km)} km wide"
        if not any(self.shares.values()):
            return f"The map shows no housing, {screen}."
        if dwellings := self._report.dwellings:
            amount = console.format_count(round(dwellings.used), dwellings.noun)
        else:
            amount = console.format_count(np.count_nonzero(self._ages.screen), "built pixel")
        age = max(AGES, key=lambda age: self.shares[f"age_{age}"])
        return (
            f"The map shows {amount}, {screen}. Of its seven classes of age, the commonest is "
            f"housing about {age} years old, which covers "
            f"{self.shares[f'age_{age}']:.1%} of the built land."
        )

    def __str__(self) -> str:
        headline = textwrap.fill(self._headline(), 100)
        sections = console.format_lists(self._report.sections())
        figures = console.format_key_values(_summarise(self._ages), _MEANINGS)
        return adapt_option_names(f"{headline}\n\n{sections}\n\n{figures}")

    def __repr__(self) -> str:
        return f"<Map {self._width_km:.3g} km wide: {self._report.tally.format_summary()}>"


def _summarise(ages: AgeMap) -> dict[str, Any]:
    pixel_counts = np.bincount(ages.screen.ravel(), minlength=len(AGES) + 1)[1:]
    return {
        "centre": ages.centre,
        "crs": ages.crs,
        "units_per_km": ages.units_per_km,
        "shares": shares((f"age_{age}" for age in AGES), pixel_counts),
    }


def map(data: Any, *iterables: Any, **options: Any) -> Map:
    """Make a map of a town's housing age, on which the `london` scene can run.

    Args:
        data: A file's path, a data frame, a GeoDataFrame, a dict of columns, a raster as an
            array, or rows of x, y and year built.
        *iterables: Not for making maps. `from bbcmode import *` hides Python's own `map`, so a
            call with a function and iterables is passed on to that.
        **options: The flags of `bbcmode map`, such as `centre`, `year` or `built`.
            `bbcmode map --help` lists them all.

    >>> import numpy as np
    >>> x, y = np.random.default_rng(1).normal(0, 900, (2, 5000))
    >>> town = map({"x": x, "y": y, "built": 1850 + np.hypot(x, y) // 25})
    >>> town.as_dict()["tally"]["total"]
    5000
    """
    if callable(data) and iterables:
        return builtins.map(data, *iterables)  # type: ignore[return-value]
    if iterables:
        raise OptionError("map takes one set of data. Give its options as keywords.")
    source = path_or_source(data, "The data", SPATIAL_OBJECT)
    ages, report = make_map(source, MapOptions.from_options(options))
    return Map(ages, report, [source] if isinstance(source, Path) else [])
