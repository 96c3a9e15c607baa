"""Reads the site on which `dbm` grows, from a picture or from shapes in a TOML file."""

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
_MIN_SIDE = 10  # cells
_DEFAULT_SIDE = 150
_MAX_SHAPES = 50  # of water, and again of bridges
_MAX_SEEDS = 1000


def read_site(site: str | Source, seeds_after: int, max_side: int) -> tuple[Domain, int | None]:
    """Read a built-in site or a file. Return it, and the number of cells to build if it has one.

    A picture's later seeds start once `seeds_after` cells are built. `max_side` is in cells.
    """
    source = resolve_built_in(Path(__file__).parent, site)
    if picture.is_picture(source.content):
        return _site_from_picture(source, seeds_after, max_side), None
    return settings.read_settings(
        source, "site", VERSION, lambda table: _site_from_toml(table, max_side)
    )


def _site_from_picture(source: Source, seeds_after: int, max_side: int) -> Domain:
    """Read a picture in which blue or cyan is water, red a seed, and magenta a later seed.

    Each patch of red or magenta gives one seed, at its centre. A bridge is a gap in the water.
    """
    from scipy import ndimage

    colours = picture.primary_colours(picture.to_rgba(picture.open_picture(source, max_side**2)))
    if min(colours.shape) < _MIN_SIDE:
        raise FileError(
            f"{source.path} is too small for a site, which needs {_MIN_SIDE} cells a side."
        )
    if not (colours == RED).any():
        raise FileError(f"{source.path} has no seed. Mark one in red, and the water in blue.")
    seeds: list[Seed] = []
    for colour, delay in (RED, 0), (MAGENTA, seeds_after):
        patches, count = ndimage.label(colours == colour, np.ones((3, 3)))
        centres = ndimage.center_of_mass(patches > 0, patches, range(1, count + 1))
        seeds += [(round(row), round(column), delay) for row, column in centres]
    try:
        return land_domain((colours != BLUE) & (colours != CYAN), seeds)
    except ValueError as error:
        raise FileError(f"The site {source.path} cannot be used: {error}.") from None


def _site_from_toml(table: dict[str, Any], max_side: int) -> tuple[Domain, int | None]:
    """Return the site that a TOML file describes, and its number of cells if it gives one."""
    settings.check_keys(
        table, ["version", "title", "lattice", "particles", "water", "bridge", "seed"]
    )
    side = int(settings.get_number(table, "lattice", _MIN_SIDE, max_side, _DEFAULT_SIDE))
    is_land = _shapes_mask(table, "bridge", side) | ~_shapes_mask(table, "water", side)
    seeds = _read_seeds(table, side)
    particles = None
    if "particles" in table:
        particles = int(settings.get_number(table, "particles", 1, 4e6))
    return land_domain(is_land, seeds), particles


def _read_seeds(table: dict[str, Any], side: int) -> list[Seed]:
    """Return each seed's row, column and delay in cells, with the earliest seed first."""
    seeds = []
    for section in settings.get_sections(table, "seed", _MAX_SEEDS):
        settings.check_keys(section, ["name", "at", "after"])
        (point,) = settings.parse_points([section.get("at")], "at", 1)
        delay = int(settings.get_number(section, "after", 0, 1e7, 0))
        # The file's y runs up from the bottom, and rows run down from the top.
        seeds.append((side - 1 - round(point.imag), round(point.real), delay))
    seeds.sort(key=lambda seed: seed[2])
    _, _, first_delay = seeds[0]
    if first_delay:
        raise ValueError("every seed has an 'after'. Remove it from one, to start the growth")
    return seeds


def _shapes_mask(table: dict[str, Any], key: str, side: int) -> Mask:
    """Return a mask of the cells that are covered by the outlines and lines listed under `key`."""
    covered = np.zeros((side, side), bool)
    if key not in table:
        return covered
    for shape in settings.get_sections(table, key, _MAX_SHAPES):
        settings.check_keys(shape, ["name", "outline", "line", "width"])
        if "outline" in shape:
            cells = np.arange(side) + 1j * np.arange(side)[::-1, None]  # as x + iy
            covered |= inside_polygon(cells, settings.parse_points(shape["outline"], "outline", 3))
        else:
            width = settings.get_number(shape, "width", 1, side, 2)
            line = settings.parse_points(shape.get("line"), "line", 2)
            covered |= polyline_mask(side, line, width)
    return covered
