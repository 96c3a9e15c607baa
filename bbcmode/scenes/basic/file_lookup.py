"""Finds a BASIC program and the files that it opens.

A program can read only from its own folder or its own disc image.
"""

import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from bbcmode.core.errors import FileError
from bbcmode.core.source import Source, expand_user
from bbcmode.files.listings import is_tokenised, load_tokenised_program
from bbcmode_engine.basic.filing import File, plain_name

_MAX_FILE_BYTES = 256 * 1024
_ADDRESS_MASK = 0x3FFFF  # The disc filing system stores 18 bits of an address.
_SECOND_SIDE = ":2."  # The second side of a double-sided disc is drive 2.
_CHAIN_COMMAND = re.compile(rb'(?:CHAIN|CH\.|\xd7) *"([^"]+)"')  # &D7 is the token for CHAIN.
_INF_LOAD_ADDRESS = re.compile(rb"\S+\s+([0-9A-Fa-f]+)")  # the second field of an .inf file


class ProgramFiles(NamedTuple):
    """A tokenised program, with a function that finds the files which it opens by name."""

    name: str
    tokens: bytes
    find_file: Callable[[str], File | None]


def load_from_disc(source: Source, name: str | None) -> ProgramFiles:
    """Load a program from a disc image.

    With no `name`, this is the program that the disc boots, or else its only program. Raises
    FileError if there is no such program, or if the choice is ambiguous.
    """
    from bbcmode.files import disc  # oaknut.dfs is slow to import.

    catalogue = disc.read_catalogue(source)
    files = {plain_name(file_name).upper(): file for file_name, file in catalogue.items()}
    key = _choose_program(source.path, files, name or _boot_program_name(files))
    side_prefix = f"{_SECOND_SIDE}$." if key.startswith(_SECOND_SIDE) else ""

    def find_file(file_name: str) -> File | None:
        """Look on the program's own side of the disc first."""
        return files.get(side_prefix + file_name.upper()) or files.get(file_name.upper())

    return ProgramFiles(key, files[key].content, find_file)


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


def find_file_beside(program: Source, name: str) -> File | None:
    """Read the file of this name from the program's folder, or return None if there is none.

    A .bas file is tokenised. The load address comes from an .inf file, if one accompanies it.
    """
    if program.is_in_memory:
        return None
    try:
        folder = expand_user(program.path).parent.resolve()
        # A name that matches in case is preferred to one that does not.
        paths = sorted(folder.iterdir(), key=lambda path: path.name != name)
        source = _read_first_match(folder, paths, [name, f"$.{name}", f"{name}.bas"])
        if not source:
            return None
        inf_file = _read_first_match(folder, paths, [f"{source.path.name}.inf"])
    except OSError:
        return None
    is_listing = source.path.suffix.lower() == ".bas"
    content = load_tokenised_program(source) if is_listing else source.content
    if inf_file and (address := _INF_LOAD_ADDRESS.match(inf_file.content)):
        return File(content, int(address[1], 16) & _ADDRESS_MASK)
    return File(content, None)


def _read_first_match(folder: Path, paths: list[Path], names: list[str]) -> Source | None:
    """Read the first of `names` that is among a folder's `paths`, ignoring case.

    Names are compared with the folder's entries, and never joined to its path, so that none can
    lead out of it. Links to other folders, hidden files and large files are skipped.
    """
    for name in names:
        for path in paths:
            if path.name.upper() != name.upper() or path.name.startswith("."):
                continue
            is_inside = path.resolve().parent == folder
            if is_inside and path.is_file() and path.stat().st_size <= _MAX_FILE_BYTES:
                return Source.read(path)
    return None
