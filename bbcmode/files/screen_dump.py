"""Screen dumps: the bytes that *SAVE writes."""

import numpy as np

from bbcmode.core.console import format_count
from bbcmode.core.errors import FileError
from bbcmode.core.source import Source
from bbcmode_engine.beeb.modes import MODES, SCREEN_BYTES, unpack
from bbcmode_engine.record import Bytes

MAX_MISSING_BYTES = 256  # bytes: *SAVE S 3000 7FFF loses one, and a careless copy may lose a sector


def is_screen_size(size: int, whole: int = SCREEN_BYTES) -> bool:
    return whole - MAX_MISSING_BYTES <= size <= whole


def read_screen_dump(source: Source, mode: int = 2) -> bytes:
    size = MODES[mode].size
    if not is_screen_size(len(source.content), size):
        fitting = [str(n) for n, each in enumerate(MODES) if len(source.content) == each.size]
        raise FileError(
            f"{source.path} has {len(source.content):,} bytes, and a MODE {mode} screen dump has "
            f"{size:,}.\nOn a BBC Micro, save one with *SAVE NAME {MODES[mode].start:X}+{size:X}."
            + f" This one fits 'bbcmode show --mode {' or '.join(fitting)}'."
            * bool(fitting)
        )
    return source.content.ljust(size, b"\0")


def dump_notes(source: Source, mode: int = 2) -> tuple[str, ...]:
    if not (missing := MODES[mode].size - len(source.content)):
        return ()
    return (
        f"{source.path} is {format_count(missing, 'byte')} short, so the last "
        f"{8 // MODES[mode].bits * missing} pixels, at the bottom right, are taken as colour 0.",
    )


def dump_pixels(source: Source) -> Bytes:
    return unpack(np.frombuffer(read_screen_dump(source), np.uint8))
