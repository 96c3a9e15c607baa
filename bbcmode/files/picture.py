"""Pictures: reading any that Pillow knows, and writing PNGs that carry text."""

import io
import warnings
from collections.abc import Mapping, Sequence

from PIL import Image, PngImagePlugin, UnidentifiedImageError

from bbcmode.errors import FileError
from bbcmode.files.source import Source
from engine.record import Bytes
from palettes import RGB

SCREEN_PICTURE = 640, 512
PNG_SIGNATURE = b"\x89PNG"
_FORMATS = "PNG", "GIF", "JPEG", "TIFF", "BMP"


def open_picture(source: Source) -> Image.Image:
    try:
        with warnings.catch_warnings(action="error", category=Image.DecompressionBombWarning):
            picture = Image.open(io.BytesIO(source.content), formats=_FORMATS)
            picture.load()
    except UnidentifiedImageError:
        raise FileError(f"{source.path} is not a picture ({', '.join(_FORMATS)}).") from None
    except Exception as error:  # Pillow's decoders raise many kinds.
        raise FileError(f"Cannot read the picture {source.path}: {error}") from None
    return picture


def paletted(pixels: Bytes, colours: Sequence[RGB], size: tuple[int, int]) -> Image.Image:
    picture = Image.fromarray(pixels).resize(size, Image.Resampling.NEAREST)
    picture.putpalette([part for colour in colours for part in colour])
    return picture


def encode_png(picture: Image.Image, text: Mapping[str, str]) -> bytes:
    chunks = PngImagePlugin.PngInfo()
    for key, value in text.items():
        chunks.add_text(key, value)
    buffer = io.BytesIO()
    picture.save(buffer, "PNG", pnginfo=chunks)
    return buffer.getvalue()
