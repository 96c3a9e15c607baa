"""Checks a saved picture against a run's frame, and says how they differ."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from PIL import Image

from bbcmode.core.console import format_count
from bbcmode.drawing import crt, rendering
from bbcmode.drawing.annotation import caption_areas
from bbcmode.drawing.frame import Display, Frame, ScreenFrame
from bbcmode.drawing.pixel_comparison import (
    differing_pixels,
    fits_some_palette,
    have_same_indices,
    is_recolouring,
)
from bbcmode.runs.recipe import Recipe
from bbcmode_engine.beeb.modes import MODES, ROWS, UNITS_HIGH, UNITS_WIDE
from bbcmode_engine.record import Mask
from bbcmode_engine.view import sample_grid
from bbcmode_palettes import PHYSICAL_NAMES, Palette

# The CRT effect is computed with sines and Pillow's blur, whose rounding may vary. This is the most
# by which a channel, from 0 to 255, may differ.
_CRT_TOLERANCE = 6


@dataclass(frozen=True)
class Expected:
    """A saved picture, with what it records of its screen. Older pictures have only `hash`."""

    image: Image.Image
    hash: str
    display_hash: str | None = None
    display: Display | None = None
    is_from_first_release: bool = False  # That release had another CRT effect.

    @classmethod
    def of(cls, image: Image.Image, recipe: Recipe) -> Self:
        return cls(image, recipe.hash, recipe.display_hash, recipe.display, recipe.revision is None)


@dataclass(frozen=True)
class Difference:
    """How a saved picture differs from a run.

    Pixels are counted on a grid, which is the machine's screen where that is possible, and is
    otherwise the picture.
    """

    summary: str  # sentences for the user
    grid: str  # "screen" or "picture"
    pixels: int  # how many differ
    total_pixels: int
    box: tuple[int, int, int, int] | None  # their left, top, right and bottom, inclusive
    colours_only: bool
    is_edited: bool  # whether the picture records the run's own hashes, and so has been altered

    def as_dict(self) -> dict[str, Any]:
        """Return the figures, as `bbcmode verify --json` gives them."""
        return {
            "grid": self.grid,
            "pixels": self.pixels,
            "total_pixels": self.total_pixels,
            "box": list(self.box) if self.box else None,
            "colours_only": self.colours_only,
        }


def find_difference(
    expected: Expected, frame: Frame, palette: Palette, on_crt: bool, is_palette_known: bool = True
) -> Difference | None:
    """Compare a picture with a frame, by its hashes and by its pixels. Return None if they agree.

    If the picture may have been drawn in another palette, its colours are not checked. The legend
    and captions never are, since lettering differs with the version of the font library.
    """
    image = expected.image
    actual = rendering.render_unannotated(frame, palette, on_crt)
    has_legend_below = not isinstance(frame, ScreenFrame) and image.height > actual.height
    if has_legend_below and image.width == actual.width:
        image = image.crop((0, 0, *actual.size))
    captions = caption_areas(frame)
    mask = differing_pixels(image, actual, _CRT_TOLERANCE if on_crt else 0, captions)

    has_same_display = expected.display_hash in (None, frame.display_hash)
    has_same_hashes = frame.hash == expected.hash and has_same_display
    expected = replace(expected, image=image)
    if not has_same_hashes:
        return _describe(expected, frame, actual, mask, is_edited=False)
    if image.size != actual.size:
        return _describe(expected, frame, actual, mask, is_edited=True)
    if not mask.any():
        return None
    if not is_palette_known and (on_crt or fits_some_palette(image, actual, captions)):
        return None
    if on_crt and expected.is_from_first_release and _has_first_crt_effect(image, frame, palette):
        return None
    # With a display hash, the run is known to be right. Without one, it may have other colours.
    return _describe(expected, frame, actual, mask, is_edited=expected.display_hash is not None)


def _has_first_crt_effect(image: Image.Image, frame: Frame, palette: Palette) -> bool:
    """Return whether a picture is this frame as the first release drew it with --crt."""
    plain = rendering.render_unannotated(frame, palette, on_crt=False)
    with_effect = crt.apply_first_release_effect(plain)
    return not differing_pixels(image, with_effect, _CRT_TOLERANCE, caption_areas(frame)).any()


def _describe(
    expected: Expected, frame: Frame, actual: Image.Image, mask: Mask, is_edited: bool
) -> Difference:
    """Measure a difference and put it into words. `mask` marks the picture's differing pixels."""
    image = expected.image
    has_same_size = image.size == actual.size
    has_same_memory = frame.hash == expected.hash
    grid = "picture"
    is_sharp = actual.mode == "P"  # The CRT effect spreads each pixel over its neighbours.
    if isinstance(frame, ScreenFrame) and has_same_size and is_sharp and not is_edited:
        screen_mask = _on_screen_grid(mask, frame, expected.display)
        if screen_mask is not None and screen_mask.any() == mask.any():
            grid, mask = "screen", screen_mask

    old, new = expected.display, frame.display
    if has_same_memory and old and new and old != new:
        colours_only = old._replace(palette=new.palette) == new
    elif has_same_size and mask.any():
        colours_only = is_sharp and (
            have_same_indices(image, actual) or is_recolouring(image, actual, caption_areas(frame))
        )
    else:
        colours_only = False

    box = _bounding_box(mask)
    sentences = []
    if not has_same_size:
        sentences.append(
            f"The picture is {image.width} × {image.height} pixels, and the run gives "
            f"{actual.width} × {actual.height}."
        )
    elif box:
        sentences.append(_describe_pixels(mask, box, grid))
        if colours_only:
            sentences.append("Only the colours changed.")
        elif is_sharp:  # Otherwise it cannot be told.
            sentences.append("More than the colours changed.")
    else:
        sentences.append("The difference does not show in the picture.")
    if old and new:
        sentences += _describe_display(old, new)
    if not has_same_memory:
        sentences.append(f"The hash is now {frame.hash[:12]}, not {expected.hash[:12]}.")
    count = int(np.count_nonzero(mask))
    return Difference(" ".join(sentences), grid, count, mask.size, box, colours_only, is_edited)


def _describe_pixels(mask: Mask, box: tuple[int, int, int, int], grid: str) -> str:
    """Return a sentence that says how many pixels differ, and where they are."""
    left, top, right, bottom = box
    count = np.count_nonzero(mask)
    total = format_count(mask.size, f"{grid} pixel")
    start = f"{count:,} of {total} ({_percentage(count / mask.size)}) "
    start += "differs" if count == 1 else "differ"
    if grid == "picture":
        return f"{start}, in columns {left} to {right} and rows {top} to {bottom} from the top."
    width, height = UNITS_WIDE // mask.shape[1], UNITS_HIGH // len(mask)
    x_range = f"{left * width} to {(right + 1) * width - 1}"
    y_range = f"{UNITS_HIGH - (bottom + 1) * height} to {UNITS_HIGH - top * height - 1}"
    return f"{start}, at x {x_range} and y {y_range} in graphics units."


def _percentage(fraction: float) -> str:
    return f"{fraction:.1%}" if fraction >= 0.001 else "under 0.1%"


def _describe_display(old: Display, new: Display) -> list[str]:
    """Return a sentence for each change in the mode, the palette or the scrolling."""
    if old.mode != new.mode:
        return [f"MODE {old.mode} is now MODE {new.mode}."]
    sentences = [
        f"Logical colour {logical} was {_colour_name(before)}, and is now {_colour_name(after)}."
        for logical, (before, after) in enumerate(zip(old.palette, new.palette, strict=False))
        if before != after
    ]
    if old.scroll_offset != new.scroll_offset:
        sentences.append("The screen has scrolled by another amount.")
    return sentences


def _colour_name(physical: int) -> str:
    is_flashing, steady = divmod(physical, len(PHYSICAL_NAMES))
    return f"flashing {PHYSICAL_NAMES[steady]}" if is_flashing else PHYSICAL_NAMES[steady]


def _bounding_box(mask: Mask) -> tuple[int, int, int, int] | None:
    rows, columns = np.flatnonzero(mask.any(axis=1)), np.flatnonzero(mask.any(axis=0))
    if not len(rows):
        return None
    return int(columns[0]), int(rows[0]), int(columns[-1]), int(rows[-1])


def _on_screen_grid(mask: Mask, frame: ScreenFrame, old_display: Display | None) -> Mask | None:
    """Resample a picture's mask to the machine's pixels, or return None if it is too coarse."""
    columns = max(MODES[frame.mode].columns, MODES[(old_display or frame).mode].columns)
    view = frame.extent.expanded_to_aspect(frame.size)
    pixels_per_unit = frame.size[0] / view.width
    if pixels_per_unit < max(columns / UNITS_WIDE, ROWS / UNITS_HIGH):
        return None
    return sample_grid(mask, view, *frame.extent.pixel_centres((columns, ROWS)))
