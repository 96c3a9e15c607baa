"""Reads and writes disc images in the format of the Acorn Disc Filing System (DFS)."""

import contextlib
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

from oaknut.dfs import DFS, formats

from bbcmode.core.errors import FileError
from bbcmode.core.source import Source
from bbcmode.files.screen_dump import is_screen_size
from bbcmode_engine.basic.filing import File
from bbcmode_engine.beeb.modes import SCREEN_BYTES

_EXEC_BOOT_FILE = 3  # *OPT 4,3
_SECTOR_BYTES = 256
_CATALOGUE_BYTES = 2 * _SECTOR_BYTES
_TRACK_BYTES = 10 * _SECTOR_BYTES
_SIDE_BYTES = 80 * _TRACK_BYTES
# The valid values of a catalogue's size field: a boot option, and the sectors in 40 or 80 tracks.
_SIZE_FIELDS = [(boot << 12 | sectors).to_bytes(2) for boot in range(4) for sectors in (400, 800)]
_WATFORD_MARKER = b"\xaa" * 8  # starts the second catalogue of Watford DFS, which holds 62 files

# DFS keeps 18 bits of an address. The top two mean the host, not a second processor.
_ADDRESS_MASK = 0x3_FFFF
SCREEN_LOAD_ADDRESS = 0x3_3000
_HOST_PAGE = 0x3_1900
_BASIC_ENTRY = 0x3_8023


def encode(name: str, program: bytes, files: Mapping[str, File]) -> bytes:
    """Return a .ssd image with a tokenised program and `files`. Shift+Break runs the program."""
    boot = f'*BASIC\rCHAIN "{name}"\r'.encode("ascii")
    with tempfile.TemporaryDirectory() as folder:  # oaknut gives a new disc's bytes only as a file.
        image = Path(folder, "disc.ssd")
        with DFS.create_file(image, title=name, boot_option=_EXEC_BOOT_FILE) as disc:
            disc.path("$.!BOOT").write_bytes(boot)
            disc.path(f"$.{name}").write_bytes(
                program, load_address=_HOST_PAGE, exec_address=_BASIC_ENTRY
            )
            for file_name, (content, load_address) in files.items():
                address = load_address or 0
                has_directory = file_name[1:2] == "."
                try:
                    disc.path(file_name if has_directory else f"$.{file_name}").write_bytes(
                        content, load_address=address, exec_address=address
                    )
                except Exception as error:  # oaknut has a different exception for each fault.
                    raise FileError(f"{file_name} cannot go on a DFS disc: {error}") from None
        return image.read_bytes()


def read_files(source: Source) -> dict[str, bytes]:
    """Return the contents of every file on a disc, by the names that `read_catalogue` gives."""
    return {name: file.content for name, file in read_catalogue(source).items()}


def read_catalogue(source: Source) -> dict[str, File]:
    """Return every file on a disc by its name, such as $.AGES, or :2.$.AGES on the second side.

    If the image ends part of the way through a file, that file is returned short.
    """
    if len(source.content) < _CATALOGUE_BYTES:
        raise FileError(f"{source.path} is not a DFS disc: it is too short for a catalogue.")
    first_side, second_side = _split_sides(source)
    try:
        files = _files_on(first_side)
    except Exception as error:  # oaknut raises many types of exception on arbitrary bytes.
        raise FileError(f"{source.path} is not a DFS disc: {error}") from None
    with contextlib.suppress(Exception):  # The second side is often not formatted.
        files |= {f":2.{name}": file for name, file in _files_on(second_side).items()}
    return files


def _split_sides(source: Source) -> tuple[bytes, bytes]:
    """Return the two sides of a disc image. The second is empty for a single-sided image.

    A .dsd takes a track from each side in turn, and a long .ssd has one side after the other.
    """
    content = source.content
    suffix = source.path.suffix.lower()
    if suffix == ".ssd" or (suffix != ".dsd" and not _is_interleaved(content)):
        return content[:_SIDE_BYTES], content[_SIDE_BYTES : 2 * _SIDE_BYTES]
    starts = range(0, 2 * _SIDE_BYTES, _TRACK_BYTES)
    tracks = [content[start : start + _TRACK_BYTES] for start in starts]
    return b"".join(tracks[::2]), b"".join(tracks[1::2])


def _is_interleaved(content: bytes) -> bool:
    """Guess whether the sides' tracks alternate, from where the second catalogue lies."""

    def has_catalogue(start: int) -> bool:
        # In a catalogue's second sector, byte 5 is 8 times the number of files, and the size
        # field follows it.
        sector = content[start + _SECTOR_BYTES : start + _CATALOGUE_BYTES]
        return sector[6:8] in _SIZE_FIELDS and sector[5] % 8 == 0

    return has_catalogue(_TRACK_BYTES) or (
        len(content) > _SIDE_BYTES and not has_catalogue(_SIDE_BYTES)
    )


def _files_on(side: bytes) -> dict[str, File]:
    """Return the files on one side of an Acorn or Watford DFS disc, by name."""
    entries = DFS.from_buffer(memoryview(bytearray(side)), formats.ACORN_DFS_80T_SINGLE_SIDED).files
    # Watford's second catalogue is in sectors 2 and 3. If a file lies there, what looks like the
    # marker is only that file's first bytes.
    has_marker = side[_CATALOGUE_BYTES:].startswith(_WATFORD_MARKER)
    if has_marker and all(entry.start_sector >= 4 for entry in entries):
        entries = DFS.from_buffer(
            memoryview(bytearray(side)), formats.WATFORD_DFS_80T_SINGLE_SIDED
        ).files
    files = {}
    for entry in entries:
        # A DFS file is one unbroken run of sectors. oaknut would pad a truncated one with zeros.
        start = _SECTOR_BYTES * entry.start_sector
        files[entry.path] = File(
            side[start : start + entry.length], entry.load_address & _ADDRESS_MASK
        )
    return files


def read_screen(source: Source, name: str | None, size: int = SCREEN_BYTES) -> tuple[str, bytes]:
    """Return the full name and contents of a screen dump on a disc.

    If `name` is None, the disc must have exactly one file of about `size` bytes.
    """
    files = read_files(source)
    screens = [path for path, content in files.items() if is_screen_size(len(content), size)]
    listing = ", ".join(map(ascii, screens or files)) or "nothing"
    if name:
        contents = f"Its saved screens are: {listing}." if screens else f"It has {listing}."
        screens = _match_name(name, files)
        if not screens:
            raise FileError(f"{source.path} has no file {name}. {contents}")
    elif not screens:
        raise FileError(f"{source.path} has no whole screen of {size:,} bytes. It has {listing}.")
    elif len(screens) > 1:
        raise FileError(f"{source.path} has several screens: {listing}. Choose one with --name.")
    return screens[0], files[screens[0]]


def _match_name(name: str, paths: Iterable[str]) -> list[str]:
    """Return the paths that a name may mean, with those on the first side first.

    The name may be in either case, and may leave out the drive and the directory $.
    """
    name = name.upper()
    if name.startswith(":0."):
        drives, name = [""], name.removeprefix(":0.")
    elif name.startswith(":2."):
        drives, name = [":2."], name.removeprefix(":2.")
    else:
        drives = ["", ":2."]
    candidates = [drive + directory + name for drive in drives for directory in ("", "$.")]
    matches = [path for path in paths if path.upper() in candidates]
    return sorted(matches, key=lambda path: path.startswith(":"))
