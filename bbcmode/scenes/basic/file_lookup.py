"""Finds a BASIC program and the files that it opens.

A program can read only from its own folder or its own disc image.
"""

import re
from pathlib import Path
from typing import NamedTuple

from bbcmode.core.errors import FileError
from bbcmode.core.folder import FolderReader
from bbcmode.core.source import Source
from bbcmode.files.listings import is_tokenised, load_tokenised_program
from bbcmode_engine.basic.filing import File, plain_name

_ADDRESS_MASK = 0x3FFFF  # The disc filing system stores 18 bits of an address.
_SECOND_SIDE = ":2."  # The second side of a double-sided disc is drive 2.
_CHAIN_COMMAND = re.compile(rb'(?:CHAIN|CH\.|\xd7) *"([^"]+)"')  # &D7 is the token for CHAIN.
_INF_LOAD_ADDRESS = re.compile(rb"\S+\s+([0-9A-Fa-f]+)")  # the second field of an .inf file


class ProgramFiles(NamedTuple):
    """A tokenised program, with the files on its disc if it came from one."""

    name: str
    tokens: bytes
    disc: dict[str, File]


def load_from_disc(source: Source, name: str | None) -> ProgramFiles:
    """Load a program from a disc image.

    With no `name`, this is the program that the disc boots, or else its only program. Raises
    FileError if there is no such program, or if the choice is ambiguous.
    """
    from bbcmode.files import disc  # oaknut.dfs is slow to import.

    catalogue = disc.read_catalogue(source)
    files = {plain_name(file_name).upper(): file for file_name, file in catalogue.items()}
    key = _choose_program(source.path, files, name or _boot_program_name(files))
    return ProgramFiles(key, files[key].content, files)


def _boot_program_name(files: dict[str, File]) -> str | None:
    """Return the name of the program that the disc's !BOOT file chains, if it has one."""
    if "!BOOT" in files and (command := _CHAIN_COMMAND.search(files["!BOOT"].content)):
        return command[1].decode("latin-1")
    return None


def _choose_program(disc_path: Path, files: dict[str, File], name: str | None) -> str:
    """Return the key in `files` of the named program, on either side, or of the only program."""
    programs = [key for key, file in files.items() if is_tokenised(file.content)]
    available = ", ".join(map(ascii, programs)) or "none"
    if not name and len(programs) != 1:
        raise FileError(f"Choose a BASIC program on {disc_path} with --file. It has {available}.")
    wanted = plain_name(name or programs[0]).upper()
    for key in wanted, f"{_SECOND_SIDE}{wanted}", f"{_SECOND_SIDE}$.{wanted}":
        if key in programs:
            return key
    raise FileError(f"{disc_path} has no BASIC program {name}. It has {available}.")


def find_in_folder(reader: FolderReader, name: str) -> File | None:
    """Read the file of this name from the program's folder, or return None if there is none.

    A .bas file is tokenised. The load address comes from an .inf file, if one accompanies it.
    """
    source = reader.find(name) or reader.find(f"$.{name}") or reader.find(f"{name}.bas")
    if not source:
        return None
    inf_file = reader.find(f"{source.path.name}.inf")
    is_listing = source.path.suffix.lower() == ".bas"
    content = load_tokenised_program(source) if is_listing else source.content
    if inf_file and (address := _INF_LOAD_ADDRESS.match(inf_file.content)):
        return File(content, int(address[1], 16) & _ADDRESS_MASK)
    return File(content, None)


def find_on_disc(program: ProgramFiles, name: str) -> File | None:
    """Return the file of this name on the program's disc, looking on its own side first."""
    side_prefix = f"{_SECOND_SIDE}$." if program.name.startswith(_SECOND_SIDE) else ""
    return program.disc.get(side_prefix + name.upper()) or program.disc.get(name.upper())
