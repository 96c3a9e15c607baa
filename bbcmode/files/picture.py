"""Reads pictures in the common formats, and writes PNGs that carry text."""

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
_SUBFILE_TYPE_TAG = 254  # TIFF's NewSubfileType
_OVERVIEW_OR_MASK = 0b101  # the bits of that tag for a reduced copy, and for a transparency mask
_DEFAULT_STRATEGY = -1  # lets Pillow choose how zlib compresses
_MIN_PIXELS_FOR_RLE = 2**20
_FORMATS = "PNG", "GIF", "JPEG", "TIFF", "BMP", "WEBP", "PPM"
_SIGNATURES = PNG_SIGNATURE, *TIFF_SIGNATURES, b"GIF87a", b"GIF89a", b"\xff\xd8\xff"


def is_picture(content: bytes) -> bool:
    """Return whether these bytes start like a picture in one of the supported formats."""
    is_bitmap = content[:2] + content[6:10] == b"BM\0\0\0\0"
    is_webp_or_ppm = re.match(
        rb"RIFF....WEBP|P[1-6]\s+(#.*?\n\s*)*\d+\s+\d+\s", content[:999], re.DOTALL
    )
    return bool(is_bitmap or is_webp_or_ppm or content.startswith(_SIGNATURES))


def open_picture(
    source: Source, max_pixels: int = MAX_PIXELS, page: int | None = None
) -> Image.Image:
    """Decode a picture. `page` counts from 1, and is needed only if the file has several.

    Raise FileError if the file is not a picture, is damaged, or has more than `max_pixels`.
    """
    # Pillow's own size limit is switched off, because check_size gives a clearer message.
    pillow_limit = Image.MAX_IMAGE_PIXELS
    Image.MAX_IMAGE_PIXELS = None
    try:
        with warnings.catch_warnings(action="ignore"):
            picture = Image.open(io.BytesIO(source.content), formats=_FORMATS)
            _seek_page(picture, source, page)
            check_size(picture, source, max_pixels)
            picture.load()
    except Error:
        raise
    except UnidentifiedImageError:
        raise FileError(f"{source.path} is not a picture ({', '.join(_FORMATS)}).") from None
    except Exception as error:  # Pillow's decoders raise many types of exception.
        raise FileError(f"Cannot read the picture {source.path}: {error}") from None
    finally:
        Image.MAX_IMAGE_PIXELS = pillow_limit
    return picture


def open_run_picture(source: Source, page: int | None = None) -> Image.Image:
    """Decode a picture that a run may have saved, and that may be larger than other inputs."""
    return open_picture(source, MAX_RUN_PICTURE_PIXELS, page)


def select_band(path: Path, count: int, noun: str, band: int | None) -> int:
    """Return the zero-based index of the band or page to read, in a file that has `count`.

    `band` is the value of --band, which counts from 1. It may be None if the file has only one.
    `noun` is "band" or "page", for the error message.
    """
    if band and band <= count:
        return band - 1
    if not band and count <= 1:
        return 0
    raise OptionError(
        f"{path} has {format_count(count, noun)}. Pick one with --band, from 1 to {count}, "
        f"or save that {noun} as a file of its own."
    )


def _seek_page(picture: Image.Image, source: Source, page: int | None) -> None:
    """Move to the page that --band names, or to the only page."""
    frames = _page_frames(picture) or [0]
    frame = frames[select_band(source.path, len(frames), "page", page)]
    if frame != picture.tell():
        picture.seek(frame)


def _page_frames(picture: Image.Image) -> list[int]:
    """Return the frames that are pages: not a TIFF's overviews or masks, or a camera's previews."""
    if picture.format == "MPO":
        return [0]
    frames = range(getattr(picture, "n_frames", 1))
    if picture.format != "TIFF":
        return list(frames)
    pages = []
    for frame in frames:
        picture.seek(frame)
        if not picture.getexif().get(_SUBFILE_TYPE_TAG, 0) & _OVERVIEW_OR_MASK:
            pages.append(frame)
    return pages


def check_size(picture: Image.Image, source: Source, max_pixels: int = MAX_PIXELS) -> None:
    """Raise FileError if the picture has more than `max_pixels`."""
    if picture.width * picture.height > max_pixels:
        raise FileError(
            f"Cannot read the picture {source.path}: it is {picture.width:,} × {picture.height:,} "
            f"pixels, and the limit is {max_pixels:,} in all."
        )


def to_rgba(picture: Image.Image) -> Bytes:
    """Return a picture as a viewer would show it, in an array of shape (rows, columns, 4).

    It is rotated as its EXIF data say, and 16-bit or floating-point greys are scaled to 8 bits.
    """
    picture = ImageOps.exif_transpose(picture)
    if picture.mode.startswith(("I", "F")):
        grey = np.nan_to_num(np.asarray(picture, np.float32))
        transparent = grey == picture.info.get("transparency", np.nan)
        grey = np.clip(grey, 0, None) * (255 / max(grey.max(), 1e-30))
        layers = np.dstack([grey.round(), ~transparent * 255]).astype(np.uint8)
        picture = Image.fromarray(layers)
    return np.asarray(picture.convert("RGBA"))


def encode_png(picture: Image.Image, text: Mapping[str, str]) -> bytes:
    """Return a PNG file of the picture, with a text chunk for each item of `text`."""
    chunks = PngImagePlugin.PngInfo()
    for key, value in text.items():
        chunks.add_text(key, value)
    buffer = io.BytesIO()
    picture.save(buffer, "PNG", pnginfo=chunks, compress_type=_compression_strategy(picture))
    return buffer.getvalue()


def _compression_strategy(picture: Image.Image) -> int:
    """Choose zlib's run-length strategy for a large indexed picture, if it compresses as well.

    Run-length encoding is over three times as fast, and for most large pictures no bigger.
    """
    if picture.mode != "P" or picture.width * picture.height < _MIN_PIXELS_FOR_RLE:
        return _DEFAULT_STRATEGY
    # Try both strategies on four strips of 16 rows.
    tops = (picture.height * eighth // 8 for eighth in (1, 3, 4, 6))
    sample = b"".join(picture.crop((0, top, picture.width, top + 16)).tobytes() for top in tops)
    compressor = zlib.compressobj(strategy=zlib.Z_RLE)
    rle_size = len(compressor.compress(sample) + compressor.flush())
    return zlib.Z_RLE if rle_size <= 1.05 * len(zlib.compress(sample)) else _DEFAULT_STRATEGY


def primary_colours(rgba: Bytes) -> Bytes:
    """Map each pixel to the nearest of the BBC Micro's eight colours, or to 0 if transparent.

    Bits 0, 1 and 2 of a colour's number are red, green and blue.
    """
    red, green, blue, opaque = np.moveaxis(rgba >> 7, 2, 0)
    return np.asarray((red | green << 1 | blue << 2) * opaque)
