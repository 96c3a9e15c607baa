"""Acorn DFS disc images."""

import contextlib
import re
import tempfile
from collections.abc import Mapping
from pathlib import Path

from oaknut.dfs import DFS, formats

from bbcmode.core.errors import FileError
from bbcmode.core.source import Source
from bbcmode.files.screen_dump import is_screen_size
from bbcmode_engine.basic.filing import File
from bbcmode_engine.beeb.modes import SCREEN_BYTES

_EXEC_BOOT_FILE = 3  # *OPT 4,3
_CATALOGUE_BYTES, _TRACK_BYTES, _SIDE_BYTES = 512, 2560, 204_800
# As a catalogue gives them, for 40 and 80 tracks, with each boot option.
_SIZES = [(boot << 12 | sectors).to_bytes(2) for boot in range(4) for sectors in (400, 800)]
# DFS keeps 18 bits of an address. The top two mean the host, not a second processor.
SCREEN_LOAD_ADDRESS, _HOST_PAGE, _BASIC_ENTRY = 0x3_3000, 0x3_1900, 0x3_8023


def encode(name: str, program: bytes, files: Mapping[str, File]) -> bytes:
    """A disc on which Shift+Break runs a tokenised program."""
    boot = f'*BASIC\rCHAIN "{name}"\r'.encode("ascii")
    with tempfile.TemporaryDirectory() as folder:  # oaknut gives a new disc's bytes only as a file.
        image = Path(folder, "disc.ssd")
        with DFS.create_file(image, title=name, boot_option=_EXEC_BOOT_FILE) as disc:
            disc.path("$.!BOOT").write_bytes(boot)
            disc.path(f"$.{name}").write_bytes(
                program, load_address=_HOST_PAGE, exec_address=_BASIC_ENTRY
            )
            for other, (content, given) in files.items():
                address = given or 0
                try:
                    disc.path(other if other[1:2] == "." else f"$.{other}").write_bytes(
                        content, load_address=address, exec_address=address
                    )
                except Exception as error:  # oaknut has a kind for each fault.
                    raise FileError(f"{other} cannot go on a DFS disc: {error}") from None
        return image.read_bytes()


def read_files(source: Source) -> dict[str, bytes]:
    return {name: file.content for name, file in read_catalogue(source).items()}


def read_catalogue(source: Source) -> dict[str, File]:
    """Every file by its name, such as $.AGES, or :2.$.AGES on the second side.

    One that the image cuts off comes back short.
    """
    if len(source.content) < _CATALOGUE_BYTES:
        raise FileError(f"{source.path} is not a DFS disc: it is too short for a catalogue.")
    first, *others = _sides(source)
    try:
        files = _files_on(first)
    except Exception as error:  # oaknut raises many kinds on arbitrary bytes.
        raise FileError(f"{source.path} is not a DFS disc: {error}") from None
    for side in others:
        with contextlib.suppress(Exception):  # A second side is often not formatted.
            files |= {f":2.{name}": content for name, content in _files_on(side).items()}
    return files


def _sides(source: Source) -> list[bytes]:
    """A .dsd takes a track from each side in turn, and a long .ssd has one side after the other."""
    content = source.content
    ending = source.path.suffix.lower()
    if ending == ".ssd" or (ending != ".dsd" and not _is_interleaved(content)):
        return [content[:_SIDE_BYTES], content[_SIDE_BYTES : 2 * _SIDE_BYTES]]
    tracks = [content[at : at + _TRACK_BYTES] for at in range(0, 2 * _SIDE_BYTES, _TRACK_BYTES)]
    return [b"".join(tracks[::2]), b"".join(tracks[1::2])]


def _is_interleaved(content: bytes) -> bool:
    """For an image whose name does not say: by where the second side's catalogue is."""

    def has_a_catalogue(at: int) -> bool:
        return content[at + 262 : at + 264] in _SIZES and content[at + 261] % 8 == 0

    return has_a_catalogue(_TRACK_BYTES) or (
        len(content) > _SIDE_BYTES and not has_a_catalogue(_SIDE_BYTES)
    )


def _files_on(side: bytes) -> dict[str, File]:
    is_watford = side[_CATALOGUE_BYTES:].startswith(b"\xaa" * 8)  # the mark of its 62 files
    # The mark may be only the first pixels of a file that lies where the second catalogue would.
    entries = DFS.from_buffer(memoryview(bytearray(side)), formats.ACORN_DFS_80T_SINGLE_SIDED).files
    if is_watford and all(entry.start_sector >= 4 for entry in entries):
        entries = DFS.from_buffer(
            memoryview(bytearray(side)), formats.WATFORD_DFS_80T_SINGLE_SIDED
        ).files
    # A DFS file is one unbroken run of sectors. oaknut would pad a cut-off one with zeros.
    return {
        entry.path: File(
            side[256 * entry.start_sector :][: entry.length], entry.load_address & 0x3FFFF
        )
        for entry in entries
    }


def read_screen(source: Source, name: str | None, size: int = SCREEN_BYTES) -> tuple[str, bytes]:
    """The named file, or else the disc's one screen, with its full name."""
    files = read_files(source)
    screens = [path for path, content in files.items() if is_screen_size(len(content), size)]
    listed = ", ".join(map(ascii, screens or files)) or "nothing"
    if name:
        drive, bare = re.fullmatch(r"(?s)(:[02]\.)?(.*)", name.upper()).groups()  # type: ignore[union-attr]
        sides = [drive.replace(":0.", "")] if drive else ["", ":2."]
        wanted = [side + folder + bare for side in sides for folder in ("", "$.")]
        screens = sorted((p for p in files if p.upper() in wanted), key=lambda p: p.startswith(":"))
        if not screens:
            raise FileError(f"{source.path} has no file {name}. It has {listed}.")
    elif not screens:
        raise FileError(f"{source.path} has no whole screen of {size:,} bytes. It has {listed}.")
    elif len(screens) > 1:
        raise FileError(f"{source.path} has several screens: {listed}. Choose one with --name.")
    return screens[0], files[screens[0]]
