"""Screen dumps: the 20,480 bytes that *SAVE writes."""

import numpy as np

from bbcmode.basics.errors import FileError
from bbcmode.basics.source import Source
from bbcmode_engine.beeb.screen import SCREEN_BYTES, unpack
from bbcmode_engine.record import Bytes


def check_dump(source: Source) -> bytes:
    if len(source.content) != SCREEN_BYTES:
        raise FileError(
            f"{source.path} has {len(source.content):,} bytes, and a MODE 2 screen dump has "
            f"{SCREEN_BYTES:,}.\nOn a BBC Micro, save one with *SAVE NAME 3000+5000."
        )
    return source.content


def dump_pixels(source: Source) -> Bytes:
    return unpack(np.frombuffer(check_dump(source), np.uint8))
