"""Parses and names coordinate reference systems (CRS), using GDAL through rasterio."""

import json
import re
import tempfile
import warnings
from pathlib import Path
from types import ModuleType
from typing import Any

from bbcmode.core.errors import FileError
from bbcmode.core.extras import import_optional
from bbcmode.core.source import Source
from bbcmode.files.text import decode_text

WGS84 = "EPSG:4326"  # longitude and latitude, in degrees


def import_rasterio() -> ModuleType:
    return import_optional("geo", "rasterio", "A GeoTIFF or a coordinate system")


def parse_crs(text: str) -> Any:
    """Return the rasterio CRS for an EPSG code, PROJJSON or WKT.

    Each form goes to its own parser, because GDAL's general one would also open files and URLs.
    """
    crs = import_rasterio().crs.CRS
    try:
        with import_rasterio().Env():  # This keeps GDAL's own complaints off the terminal.
            if code := re.fullmatch(r"(?:EPSG:)?(\d{1,9})", text.upper()):
                return crs.from_epsg(int(code[1]))
            if text.startswith("{"):
                return crs.from_dict(json.loads(text))
            # The only PROJ string accepted is the one that we write for a tangent plane.
            if re.fullmatch(r"\+proj=ortho( \+\w+=[-\w.]+)+", text):
                return crs.from_proj4(text)
            return crs.from_wkt(text)
    except ValueError:
        raise FileError(f"The coordinate system {text!r:.60} is not known.") from None


def format_crs(system: Any) -> str | None:
    """Return a rasterio CRS as an EPSG code if it has one, or else as WKT. None gives None."""
    if not system:
        return None
    code = system.to_epsg()
    return f"EPSG:{code}" if code else str(system.to_wkt())


def normalise_crs(text: str) -> str | None:
    """Rewrite any accepted form of a coordinate system as its EPSG code, or else as WKT."""
    return format_crs(parse_crs(text))


def read_prj(prj: Source) -> str | None:
    """Return the coordinate system in a .prj file, or None if the file is empty.

    The file may hold WKT, or ArcInfo's older list of keywords.
    """
    text = decode_text(prj).strip()
    if not text.lower().startswith("projection"):
        return text or None
    # GDAL reads the keyword format only as the sidecar of a grid, so give it a grid of one cell.
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        grid = Path(folder, "grid.asc")
        grid.write_text("ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n0\n")
        grid.with_suffix(".prj").write_text(text + "\n", "utf-8")
        with import_rasterio().open(grid, driver="AAIGrid") as dataset:
            if not (dataset.crs and (dataset.crs.is_projected or dataset.crs.is_geographic)):
                raise FileError(f"The coordinate system in {prj.path} is not known.")
            return format_crs(dataset.crs)


def metres_per_unit(crs: str) -> float | None:
    """Return the length of a coordinate system's unit in metres, or None if it is in degrees."""
    if crs.upper() == WGS84:
        return None
    system = parse_crs(crs)
    if system.is_geographic:
        return None
    return float(system.units_factor[1])
