"""Reads and writes disc images in the format of the Acorn Disc Filing System (DFS)."""

import contextlib
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

from oaknut.dfs import DFS, formats
from oaknut.file import Access

from bbcmode.core.errors import FileError
from bbcmode.core.source import Source
from bbcmode.files.screen_dump import is_screen_size
from bbcmode_engine.beeb.modes import SCREEN_BYTES
from bbcmode_engine.beeb.os.dfs.disc import ADDRESS_MASK, Entry, File, Side, split_name

_EXEC_BOOT_FILE = 3  # *OPT 4,3
_SECOND_SIDE = 2  # its drive
_CYCLE_OFFSET = 0x104  # in a catalogue
_TO_MACHINE_CHARACTERS = str.maketrans("£¦", "`|")  # oaknut gives names as the machine shows them.
_FROM_MACHINE_CHARACTERS = str.maketrans("`|", "£¦")
_SECTOR_BYTES = 256
_CATALOGUE_BYTES = 2 * _SECTOR_BYTES
_TRACK_BYTES = 10 * _SECTOR_BYTES
_SIDE_BYTES = 80 * _TRACK_BYTES
# The valid values of a catalogue's size field: a boot option, and the sectors in 40 or 80 tracks.
_SIZE_FIELDS = [(boot << 12 | sectors).to_bytes(2) for boot in range(4) for sectors in (400, 800)]
_WATFORD_MARKER = b"\xaa" * 8  # starts the second catalogue of Watford DFS, which holds 62 files

# The top two of an address's 18 bits mean the main processor, and not a second one.
SCREEN_LOAD_ADDRESS = 0x3_3000
_HOST_PAGE = 0x3_1900
_BASIC_ENTRY = 0x3_8023


def encode(
    name: str, program: bytes, files: Mapping[str, File], setup: Iterable[str] = ()
) -> bytes:
    """Return a .ssd image with a tokenised program and `files`.

    Shift+Break obeys the commands in `setup`, and then runs the program.
    """
    boot = "".join(f"{line}\r" for line in ["*BASIC", *setup, f'CHAIN "{name}"'])
    contents = {
        "!BOOT": File(boot.encode("latin-1")),
        name: File(program, _HOST_PAGE, _BASIC_ENTRY),
        **files,
    }
    return encode_side(contents, name, _EXEC_BOOT_FILE)


def encode_side(files: Mapping[str, File], title: str, boot_option: int) -> bytes:
    """Return a .ssd image that holds these files in this order, by names such as A or W.DATA."""
    title = "".join(character for character in title if " " <= character <= "~").rstrip()
    with tempfile.TemporaryDirectory() as folder:  # oaknut gives a new disc's bytes only as a file.
        image = Path(folder, "disc.ssd")
        with DFS.create_file(image, title=title, boot_option=boot_option) as disc:
            for name, file in files.items():
                load_address = file.load_address or 0
                path = ".".join(split_name(name.translate(_FROM_MACHINE_CHARACTERS)))
                try:
                    disc.path(path).write_bytes(
                        file.content,
                        load_address=load_address,
                        exec_address=load_address
                        if file.exec_address is None
                        else file.exec_address,
                        access=Access.L if file.is_locked else None,
                    )
                except Exception as error:  # oaknut has a different exception for each fault.
                    raise FileError(f"{name} cannot go on a DFS disc: {error}") from None
        return image.read_bytes()


def read_files(source: Source) -> dict[str, bytes]:
    """Return the contents of every file on a disc by its name, such as $.AGES or :2.$.AGES."""
    files = {}
    for drive, side in read_sides(source).items():
        prefix = f":{drive}." if drive else ""
        for entry in side.entries:
            name = f"{prefix}{entry.directory}.{entry.name}"
            files[name.translate(_FROM_MACHINE_CHARACTERS)] = entry.content
    return files


def read_sides(source: Source) -> dict[int, Side]:
    """Return each formatted side of a disc, by its drive.

    If the image ends part of the way through a file, that file is returned short.
    """
    if len(source.content) < _CATALOGUE_BYTES:
        raise FileError(f"{source.path} is not a DFS disc: it is too short for a catalogue.")
    first_side, second_side = _split_sides(source)
    try:
        sides = {0: _read_side(first_side)}
    except Exception as error:  # oaknut raises many types of exception on arbitrary bytes.
        raise FileError(f"{source.path} is not a DFS disc: {error}") from None
    with contextlib.suppress(Exception):  # The second side is often not formatted.
        if (side := _read_side(second_side)).sector_count:
            sides[_SECOND_SIDE] = side
    return sides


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


def _read_side(image: bytes) -> Side:
    """Return one side of an Acorn or Watford DFS disc."""
    disc = DFS.from_buffer(memoryview(bytearray(image)), formats.ACORN_DFS_80T_SINGLE_SIDED)
    # Watford's second catalogue is in sectors 2 and 3. If a file lies there, what looks like the
    # marker is only that file's first bytes.
    has_marker = image[_CATALOGUE_BYTES:].startswith(_WATFORD_MARKER)
    if has_marker and all(file.start_sector >= 4 for file in disc.files):
        disc = DFS.from_buffer(memoryview(bytearray(image)), formats.WATFORD_DFS_80T_SINGLE_SIDED)
    entries = []
    for found in sorted(disc.files, key=lambda file: -file.start_sector):
        # A DFS file is one unbroken run of sectors. oaknut would pad a truncated one with zeros.
        start = _SECTOR_BYTES * found.start_sector
        file = File(
            image[start : start + found.length],
            found.load_address & ADDRESS_MASK,
            found.exec_address & ADDRESS_MASK,
            found.locked,
            found.start_sector,
        )
        entries.append(Entry.of(*split_name(found.path.translate(_TO_MACHINE_CHARACTERS)), file))
    info = disc.info
    # oaknut drops the title's padding, but *CAT shows whether that is spaces or zeros.
    title = bytes(byte & 0x7F for byte in image[:8] + image[_SECTOR_BYTES:_CYCLE_OFFSET]).decode()
    return Side(
        entries, title, int(info["boot_option"]), image[_CYCLE_OFFSET], info["total_sectors"]
    )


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
