"""A site for `dbm`: a picture, or a sketch in TOML."""

from pathlib import Path
from typing import Any

import numpy as np

from bbcmode.core.errors import FileError
from bbcmode.core.source import Source, resolve_built_in
from bbcmode.files import picture, settings
from bbcmode_engine.growth.domain import Domain, Seed, land_domain, polyline_mask
from bbcmode_engine.plane_geometry import inside_polygon
from bbcmode_engine.record import Mask
from bbcmode_palettes import BLUE, CYAN, MAGENTA, RED

VERSION = 1
_MOST_SHAPES = 50


def read_site(site: str | Source, seeds_after: int, largest: int) -> tuple[Domain, int | None]:
    """The site, and the number of cells that it asks for."""
    source = resolve_built_in(Path(__file__).parent, site)
    if picture.is_picture(source.content):
        return _from_picture(source, seeds_after, largest), None
    return settings.read_settings(
        source, "site", VERSION, lambda table: _from_sketch(table, largest)
    )


def _from_picture(source: Source, seeds_after: int, largest: int) -> Domain:
    """Blue is water, red a seed, and magenta a later one. A bridge is a gap in the water."""
    from scipy import ndimage

    colours = picture.primary_colours(picture.to_rgba(picture.open_picture(source, largest**2)))
    if min(colours.shape) < 10:
        raise FileError(f"{source.path} is too small for a site, which needs 10 cells a side.")
    seeds: list[Seed] = []
    for colour, after in (RED, 0), (MAGENTA, seeds_after):
        blobs, count = ndimage.label(colours == colour, np.ones((3, 3)))
        middles = ndimage.center_of_mass(blobs > 0, blobs, range(1, count + 1))
        seeds += [(round(row), round(column), after) for row, column in middles]
    if not (colours == RED).any():
        raise FileError(f"{source.path} has no seed. Mark one in red, and the water in blue.")
    try:
        return land_domain((colours != BLUE) & (colours != CYAN), seeds)
    except ValueError as error:
        raise FileError(f"The site {source.path} cannot be used: {error}.") from None


def _from_sketch(table: dict[str, Any], largest: int) -> tuple[Domain, int | None]:
    settings.check_keys(
        table, ["version", "title", "lattice", "particles", "water", "bridge", "seed"]
    )
    side = int(settings.get_number(table, "lattice", 10, largest, 150))
    land = _covered(table, "bridge", side) | ~_covered(table, "water", side)
    seeds = []
    for seed in settings.get_sections(table, "seed", 1000):
        settings.check_keys(seed, ["name", "at", "after"])
        (at,) = settings.parse_points([seed.get("at")], "at", 1)
        after = int(settings.get_number(seed, "after", 0, 1e7, 0))
        seeds.append((side - 1 - round(at.imag), round(at.real), after))
    seeds.sort(key=lambda seed: seed[2])
    if seeds[0][2]:
        raise ValueError("one seed must have no after, to start the growth")
    particles = (
        int(settings.get_number(table, "particles", 1, 4e6)) if "particles" in table else None
    )
    return land_domain(land, seeds), particles


def _covered(table: dict[str, Any], key: str, side: int) -> Mask:
    covered = np.zeros((side, side), bool)
    for shape in settings.get_sections(table, key, _MOST_SHAPES) if key in table else ():
        settings.check_keys(shape, ["name", "outline", "line", "width"])
        if "outline" in shape:
            cells = np.arange(side) + 1j * np.arange(side)[::-1, None]
            covered |= inside_polygon(cells, settings.parse_points(shape["outline"], "outline", 3))
        else:
            width = settings.get_number(shape, "width", 1, side, 2)
            covered |= polyline_mask(
                side, settings.parse_points(shape.get("line"), "line", 2), width
            )
    return covered
