"""The two pictures that are left beside a saved picture when its run no longer gives it."""

import contextlib
from pathlib import Path

import numpy as np
from PIL import Image

from bbcmode.core.errors import FileError
from bbcmode.core.source import Source
from bbcmode.drawing.pixel_comparison import differing_pixels
from bbcmode.files import picture
from bbcmode.files.output import write_file

_SUFFIXES = ".actual.png", ".difference.png"
_MAGENTA = 255, 0, 255


def is_mismatch_picture(path: Path) -> bool:
    return path.name.endswith(_SUFFIXES)


def difference_picture(expected: Image.Image, actual: Image.Image) -> bytes:
    """Return a PNG of the expected picture in dim grey, with each differing pixel in magenta."""
    if actual.width == expected.width:  # Their legends may have different numbers of rows.
        actual = actual.crop((0, 0, *expected.size))
    dimmed = np.array(expected.convert("L").convert("RGB")) // 3
    dimmed[differing_pixels(expected, actual)] = _MAGENTA
    return picture.encode_png(Image.fromarray(dimmed), {})


def save_mismatch(path: Path, expected: Image.Image, actual_png: bytes) -> str:
    """Save the run's picture, and the difference, beside the picture at `path`.

    Return a sentence that says where they are, or why they could not be saved.
    """
    actual_path, difference_path = map(path.with_suffix, _SUFFIXES)
    actual = picture.open_run_picture(Source(actual_path, actual_png))
    try:
        write_file(actual_path, actual_png, follow_link=False)
        write_file(difference_path, difference_picture(expected, actual), follow_link=False)
    except FileError as error:
        return str(error)
    return f"See {actual_path} and {difference_path}."


def remove_mismatch(path: Path) -> None:
    """Delete the pictures that an earlier mismatch left beside this one, which are now outdated."""
    for leftover in map(path.with_suffix, _SUFFIXES):
        with contextlib.suppress(OSError):  # It is usually absent, and the folder may be read-only.
            leftover.unlink()
