"""Acorn DFS disc images."""

import tempfile
from collections.abc import Mapping
from pathlib import Path

from oaknut.basic import tokenise
from oaknut.dfs import DFS, formats

from bbcmode.basics.errors import FileError
from bbcmode.basics.source import Source

_EXEC_BOOT_FILE = 3  # *OPT 4,3
_CATALOGUE_BYTES = 512
# DFS keeps 18 bits of an address. The top two mean the host, not a second processor.
_HOST_SCREEN, _HOST_PAGE, _BASIC_ENTRY = 0x3_3000, 0x3_1900, 0x3_8023


def encode(name: str, listing: str, screens: Mapping[str, bytes]) -> bytes:
    """A disc on which Shift+Break runs the listing."""
    with tempfile.TemporaryDirectory() as folder:  # oaknut gives a new disc's bytes only as a file.
        image = Path(folder, "disc.ssd")
        with DFS.create_file(image, title=name, boot_option=_EXEC_BOOT_FILE) as disc:
            disc.path("$.!BOOT").write_bytes(f'*BASIC\rCHAIN "{name}"\r'.encode("ascii"))
            disc.path(f"$.{name}").write_bytes(
                tokenise(listing), load_address=_HOST_PAGE, exec_address=_BASIC_ENTRY
            )
            for screen, memory in screens.items():
                disc.path(f"$.{screen}").write_bytes(
                    memory, load_address=_HOST_SCREEN, exec_address=_HOST_SCREEN
                )
        return image.read_bytes()


def read_files(source: Source) -> dict[str, bytes]:
    """Every file by its name, such as $.AGES. One that the image cuts off comes back short."""
    content = source.content
    if len(content) < _CATALOGUE_BYTES:
        raise FileError(f"{source.path} is not a DFS disc: it is too short for a catalogue.")
    try:
        disc = DFS.from_buffer(memoryview(bytearray(content)), formats.ACORN_DFS_80T_SINGLE_SIDED)
        entries = disc.files
    except Exception as error:  # oaknut raises many kinds on arbitrary bytes.
        raise FileError(f"{source.path} is not a DFS disc: {error}") from None
    # A DFS file is one unbroken run of sectors. oaknut would pad a cut-off one with zeros.
    return {entry.path: content[256 * entry.start_sector :][: entry.length] for entry in entries}


def read_screen(source: Source, name: str | None, size: int) -> tuple[str, bytes]:
    """The named file, or else the disc's one file of this size, with its full name."""
    files = read_files(source)
    screens = [path for path, content in files.items() if len(content) == size]
    listed = ", ".join(map(ascii, screens or files)) or "nothing"
    if name:
        wanted = name.upper(), f"$.{name.upper()}"
        screens = [path for path in files if path.upper() in wanted]
        if not screens:
            raise FileError(f"{source.path} has no file {name}. It has {listed}.")
    elif not screens:
        raise FileError(f"{source.path} has no whole screen of {size:,} bytes. It has {listed}.")
    elif len(screens) > 1:
        raise FileError(f"{source.path} has several screens: {listed}. Choose one with --name.")
    return screens[0], files[screens[0]]
