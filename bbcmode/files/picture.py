"""Pictures: reading any that Pillow knows, and writing PNGs that carry text."""

import io
import re
import warnings
import zlib
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps, PngImagePlugin, UnidentifiedImageError

from bbcmode.core.console import format_count
from bbcmode.core.errors import Error, FileError, OptionError
from bbcmode.core.source import Source
from bbcmode_engine.record import Bytes

MAX_PIXELS = 100_000_000
MAX_RUN_PICTURE_PIXELS = 16_384 * 18_000  # the largest picture of a run, with its legend
PNG_SIGNATURE = b"\x89PNG"
TIFF_SIGNATURES = b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"
_SUBFILE_TYPE = 254  # a TIFF tag
_FORMATS = "PNG", "GIF", "JPEG", "TIFF", "BMP", "WEBP", "PPM"
_SIGNATURES = PNG_SIGNATURE, *TIFF_SIGNATURES, b"GIF87a", b"GIF89a", b"\xff\xd8\xff"


def is_picture(content: bytes) -> bool:
    is_bitmap = content[:2] + content[6:10] == b"BM\0\0\0\0"
    is_other = re.match(rb"RIFF....WEBP|P[1-6]\s+(#.*?\n\s*)*\d+\s+\d+\s", content[:999], re.DOTALL)
    return bool(is_bitmap or is_other or content.startswith(_SIGNATURES))


def open_picture(source: Source, largest: int = MAX_PIXELS, page: int | None = None) -> Image.Image:
    guard, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, None  # `largest` stands in for it.
    try:
        with warnings.catch_warnings(action="ignore"):
            picture = Image.open(io.BytesIO(source.content), formats=_FORMATS)
            _turn_to(picture, source, page)
            check_size(picture, source, largest)
            picture.load()
    except Error:
        raise
    except UnidentifiedImageError:
        raise FileError(f"{source.path} is not a picture ({', '.join(_FORMATS)}).") from None
    except Exception as error:  # Pillow's decoders raise many kinds.
        raise FileError(f"Cannot read the picture {source.path}: {error}") from None
    finally:
        Image.MAX_IMAGE_PIXELS = guard
    return picture


def select_band(path: Path, count: int, noun: str, wanted: int | None) -> int:
    """The index of the band or page that --band names, or of the only one."""
    if (wanted or count) > (count if wanted else 1):
        raise OptionError(
            f"{path} has {format_count(count, noun)}. Pick one with --band, from 1 to {count}, "
            "or save the one to be read."
        )
    return (wanted or 1) - 1


def _turn_to(picture: Image.Image, source: Source, wanted: int | None) -> None:
    """A TIFF's overviews and masks, and a camera's previews, are not pages."""
    pages = []
    for page in range(getattr(picture, "n_frames", 1) if picture.format != "MPO" else 1):
        if picture.format == "TIFF":
            picture.seek(page)
        if picture.format != "TIFF" or not picture.getexif().get(_SUBFILE_TYPE, 0) & 5:
            pages.append(page)
    page = (pages or [0])[select_band(source.path, len(pages) or 1, "page", wanted)]
    if page != picture.tell():
        picture.seek(page)


def check_size(picture: Image.Image, source: Source, largest: int = MAX_PIXELS) -> None:
    if picture.width * picture.height > largest:
        raise FileError(
            f"Cannot read the picture {source.path}: it is {picture.width:,} × {picture.height:,} "
            f"pixels, and the limit is {largest:,} in all."
        )


def to_rgba(picture: Image.Image) -> Bytes:
    """As it would be seen: turned as its camera says, and with deep greys scaled to 8 bits."""
    picture = ImageOps.exif_transpose(picture)
    if picture.mode.startswith(("I", "F")):
        grey = np.nan_to_num(np.asarray(picture, np.float32))
        hidden = grey == picture.info.get("transparency", np.nan)
        grey = np.clip(grey, 0, None) * (255 / max(grey.max(), 1e-30))
        layers = np.dstack([grey.round(), ~hidden * 255]).astype(np.uint8)
        picture = Image.fromarray(layers)
    return np.asarray(picture.convert("RGBA"))


def encode_png(picture: Image.Image, text: Mapping[str, str]) -> bytes:
    chunks = PngImagePlugin.PngInfo()
    for key, value in text.items():
        chunks.add_text(key, value)
    buffer = io.BytesIO()
    picture.save(buffer, "PNG", pnginfo=chunks, compress_type=_strategy_for(picture))
    return buffer.getvalue()


def _strategy_for(picture: Image.Image) -> int:
    """Coding runs alone is over three times as quick, and on most large pictures no bigger."""
    if picture.mode != "P" or picture.width * picture.height < 1 << 20:
        return -1  # Pillow's own choice
    tops = (picture.height * eighth // 8 for eighth in (1, 3, 4, 6))
    sample = b"".join(picture.crop((0, top, picture.width, top + 16)).tobytes() for top in tops)
    by_runs = zlib.compressobj(strategy=zlib.Z_RLE)
    size = len(by_runs.compress(sample) + by_runs.flush())
    return zlib.Z_RLE if size <= 1.05 * len(zlib.compress(sample)) else -1


def primary_colours(rgba: Bytes) -> Bytes:
    """The nearest of the machine's eight, whose three bits are red, green and blue. Clear is 0."""
    red, green, blue, opaque = np.moveaxis(rgba >> 7, 2, 0)
    return np.asarray((red | green << 1 | blue << 2) * opaque)
