"""The options of whatever reads a table, a raster or a layer."""

from dataclasses import dataclass

from bbcmode.core.errors import OptionError
from bbcmode.core.option_kinds import Choice, Integer, NameList, Number, Text
from bbcmode.core.options import Options, option


@dataclass(frozen=True, kw_only=True)
class TableOptions(Options):
    sheet: str | None = option(None, Text(), "Which sheet of a workbook, or file in a zip.")
    layer: str | None = option(None, Text(), "Which layer of a GeoPackage, or shapefile in a zip.")
    decimal: str | None = option(
        None, Choice(("point", "comma")), "The decimal mark, where the table does not show it."
    )
    encoding: str | None = option(None, Text(), "The text's code page, such as cp1250.")
    missing: tuple[str, ...] | None = option(
        None, NameList("CODE,..."), "Values that mean unknown, such as -9 or 9999."
    )


@dataclass(frozen=True, kw_only=True)
class PointOptions(TableOptions):
    x: str | None = option(None, Text("COLUMN"), "The column of x, easting or longitude.")
    y: str | None = option(None, Text("COLUMN"), "The column of y, northing or latitude.")
    units: str | None = option(
        None,
        Choice(("metres", "km", "feet", "miles", "degrees")),
        "Of the coordinates, if the file does not say.",
    )
    geometry: str | None = option(None, Text("COLUMN"), "The column of shapes, as WKT.")
    crs: str | None = option(None, Text("EPSG:N"), "The coordinate system, if the file has none.")
    band: int | None = option(None, Integer(1, 65_535), "Which band or page of a raster, from 1.")


# What a raster or a picture has no use for.
TABLE_ONLY_OPTIONS = "x", "y", "geometry", "decimal", "encoding"


@dataclass(frozen=True, kw_only=True)
class LandOptions(PointOptions):
    name = "land"

    cell: float | None = option(
        None, Number(1e-9, 1e7, "METRES"), "The side of a cell, for points, shapes or a picture."
    )
    value: tuple[str, ...] | None = option(
        None, NameList(), "Built land's values, grey levels, or colours such as #ff0000."
    )
    threshold: float | None = option(
        None, Number(-1e30, 1e30, "N"), "Divide built from unbuilt at this value or grey level."
    )
    column: str | None = option(None, Text("COLUMN"), "The column for --value or --threshold.")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.value and self.threshold is not None:
            raise OptionError("Give --value or --threshold, not both.")

    @property
    def has_value_or_threshold(self) -> bool:
        return bool(self.value) or self.threshold is not None
