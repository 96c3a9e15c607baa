"""Screen dumps: the 20,480 bytes that *SAVE writes."""

import numpy as np

from bbcmode.basics.console import counted
from bbcmode.basics.errors import FileError
from bbcmode.basics.source import Source
from bbcmode_engine.beeb.screen import SCREEN_BYTES, unpack
from bbcmode_engine.record import Bytes

MOST_MISSING = 256  # bytes: *SAVE S 3000 7FFF loses one, and a careless copy may lose a sector


def is_a_screen(size: int) -> bool:
    return SCREEN_BYTES - MOST_MISSING <= size <= SCREEN_BYTES


def whole_dump(source: Source) -> bytes:
    if not is_a_screen(len(source.content)):
        raise FileError(
            f"{source.path} has {len(source.content):,} bytes, and a MODE 2 screen dump has "
            f"{SCREEN_BYTES:,}.\nOn a BBC Micro, save one with *SAVE NAME 3000+5000."
        )
    return source.content.ljust(SCREEN_BYTES, b"\0")


def dump_notes(source: Source) -> tuple[str, ...]:
    if not (missing := SCREEN_BYTES - len(source.content)):
        return ()
    return (
        f"{source.path} is {counted(missing, 'byte')} short, so the last {2 * missing} pixels, at "
        "the "
        "bottom right, are taken as colour 0.",
    )


def dump_pixels(source: Source) -> Bytes:
    return unpack(np.frombuffer(whole_dump(source), np.uint8))
