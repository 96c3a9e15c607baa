"""Reads screen dumps: copies of screen memory, as *SAVE writes them on a BBC Micro."""

import numpy as np

from bbcmode.core.console import format_count
from bbcmode.core.errors import FileError
from bbcmode.core.source import Source
from bbcmode_engine.beeb.modes import MODES, SCREEN_BYTES, unpack
from bbcmode_engine.record import Bytes

# A dump may be a little short: *SAVE S 3000 7FFF loses a byte, and a bad copy may lose a sector.
MAX_MISSING_BYTES = 256


def is_screen_size(size: int, screen_bytes: int = SCREEN_BYTES) -> bool:
    """Return whether a file of `size` bytes is a whole screen, or very nearly."""
    return screen_bytes - MAX_MISSING_BYTES <= size <= screen_bytes


def read_screen_dump(source: Source, mode: int = 2) -> bytes:
    """Return the screen memory in a dump, padded with zeros if the dump is slightly short."""
    size = MODES[mode].size
    if not is_screen_size(len(source.content), size):
        message = (
            f"{source.path} has {len(source.content):,} bytes, and a MODE {mode} screen dump has "
            f"{size:,}.\nOn a BBC Micro, save one with *SAVE NAME {MODES[mode].start:X}+{size:X}."
        )
        matching_modes = [
            str(number) for number, other in enumerate(MODES) if other.size == len(source.content)
        ]
        if matching_modes:
            message += f" This one fits 'bbcmode show --mode {' or '.join(matching_modes)}'."
        raise FileError(message)
    return source.content.ljust(size, b"\0")


def dump_notes(source: Source, mode: int = 2) -> tuple[str, ...]:
    """Return a note for the user if the dump is short and will be padded."""
    missing = MODES[mode].size - len(source.content)
    if not missing:
        return ()
    return (
        f"{source.path} is {format_count(missing, 'byte')} short, so the last "
        f"{8 // MODES[mode].bits * missing} pixels, at the bottom right, are taken as colour 0.",
    )


def dump_pixels(source: Source) -> Bytes:
    """Return the logical colour of each pixel in a MODE 2 screen dump."""
    return unpack(np.frombuffer(read_screen_dump(source), np.uint8))
