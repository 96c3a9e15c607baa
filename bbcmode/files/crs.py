"""Coordinate systems, by way of GDAL."""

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

WGS84 = "EPSG:4326"


def import_rasterio() -> ModuleType:
    return import_optional("geo", "rasterio", "A GeoTIFF or a coordinate system")


def parse_crs(text: str) -> Any:
    """Each form is parsed as itself, since GDAL's general reader would open files and URLs."""
    crs = import_rasterio().crs.CRS
    try:
        with import_rasterio().Env():  # This keeps GDAL's own complaints off the terminal.
            if code := re.fullmatch(r"(?:EPSG:)?(\d{1,9})", text.upper()):
                return crs.from_epsg(int(code[1]))
            if text.startswith("{"):
                return crs.from_dict(json.loads(text))
            is_ours = re.fullmatch(r"\+proj=ortho( \+\w+=[-\w.]+)+", text)
            return crs.from_proj4(text) if is_ours else crs.from_wkt(text)
    except ValueError:
        raise FileError(f"The coordinate system {text!r:.60} is not known.") from None


def format_crs(system: Any) -> str | None:
    """Its EPSG code if it has one, or else its WKT."""
    code = system and system.to_epsg()
    return f"EPSG:{code}" if code else system.to_wkt() if system else None


def normalise_crs(text: str) -> str | None:
    return format_crs(parse_crs(text))


def read_prj(prj: Source) -> str | None:
    """WKT, or ArcInfo's older list of keywords, which GDAL reads only beside a grid."""
    text = decode_text(prj).strip()
    if not text.lower().startswith("projection"):
        return text or None
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        grid = Path(folder, "grid.asc")
        grid.write_text("ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n0\n")
        grid.with_suffix(".prj").write_text(text + "\n", "utf-8")
        with import_rasterio().open(grid, driver="AAIGrid") as opened:
            if not (opened.crs and (opened.crs.is_projected or opened.crs.is_geographic)):
                raise FileError(f"The coordinate system in {prj.path} is not known.")
            return format_crs(opened.crs)


def metres_per_unit(crs: str) -> float | None:
    """None for degrees."""
    if crs.upper() == WGS84:
        return None
    system = parse_crs(crs)
    if system.is_geographic:
        return None
    return float(system.units_factor[1])
