"""Options shared by the commands that read a table, a raster or a layer of shapes."""

from dataclasses import dataclass

from bbcmode.core.errors import OptionError
from bbcmode.core.option_kinds import Choice, Integer, NameList, Number, Text
from bbcmode.core.options import Options, option


@dataclass(frozen=True, kw_only=True)
class TableOptions(Options):
    """Options for reading any table."""

    sheet: str | None = option(
        None, Text(), "The sheet to read from a workbook, or the file to read from a zip."
    )
    layer: str | None = option(
        None, Text(), "The layer to read from a GeoPackage, or the shapefile in a zip."
    )
    decimal: str | None = option(
        None,
        Choice(("point", "comma")),
        "The decimal mark: point (1.5) or comma (1,5). Detected if not given.",
    )
    encoding: str | None = option(
        None,
        Text(),
        "The character encoding of a text file, such as cp1250. Detected if not given.",
    )
    missing: tuple[str, ...] | None = option(
        None, NameList("CODE,..."), "Values that stand for missing data, such as -9 or 9999."
    )


@dataclass(frozen=True, kw_only=True)
class PointOptions(TableOptions):
    """Options for reading data that have coordinates."""

    x: str | None = option(None, Text("COLUMN"), "The column that holds x, easting or longitude.")
    y: str | None = option(None, Text("COLUMN"), "The column that holds y, northing or latitude.")
    units: str | None = option(
        None,
        Choice(("metres", "km", "feet", "miles", "degrees")),
        "The units of the coordinates, if the file does not give them.",
    )
    geometry: str | None = option(
        None, Text("COLUMN"), "The column that holds shapes, as well-known text (WKT)."
    )
    crs: str | None = option(
        None,
        Text("EPSG:N"),
        "The coordinate system, such as EPSG:27700, if the file does not give one.",
    )
    band: int | None = option(
        None, Integer(1, 65_535), "The band or page to read from a raster, counting from 1."
    )


# These options do not apply to a raster or a picture.
TABLE_ONLY_OPTIONS = "x", "y", "geometry", "decimal", "encoding"


@dataclass(frozen=True, kw_only=True)
class LandOptions(PointOptions):
    """Options for reading a file as a grid of built and unbuilt cells."""

    name = "land"

    cell: float | None = option(
        None,
        Number(1e-9, 1e7, "METRES"),
        "The side of a grid cell for points or shapes, or of a picture's pixel, in metres.",
    )
    value: tuple[str, ...] | None = option(
        None,
        NameList(),
        "The values, grey levels or colours (such as #ff0000) that mean built land.",
    )
    threshold: float | None = option(
        None,
        Number(-1e30, 1e30, "N"),
        "The value or grey level that separates built land from unbuilt land.",
    )
    column: str | None = option(
        None, Text("COLUMN"), "The column of a table that --value or --threshold applies to."
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.value and self.threshold is not None:
            raise OptionError("Give --value or --threshold, not both.")

    @property
    def has_value_or_threshold(self) -> bool:
        return bool(self.value) or self.threshold is not None
