"""Makes the disc image that keeps a user's program together with its files."""

import contextlib
import copy
import re
from collections.abc import Iterable

from bbcmode.files.listings import detokenise_program
from bbcmode.scenes.basic.start_up import StartUp
from bbcmode_engine.beeb.errors import MachineError, UnsupportedError
from bbcmode_engine.beeb.os.dfs.disc import MAX_NAME_LENGTH, File, Side, fold_case, split_name
from bbcmode_engine.beeb.os.dfs.filing import FilingSystem

_LOADED_FILE_NAME = re.compile(r'(?:\*L(?:OAD|\.) *"?|(?:CHAIN|OPENIN|OPENUP)[ (]*")([^" \n]+)')


def encode_disc(start: StartUp, filing: FilingSystem, other_names: Iterable[str] = ()) -> bytes:
    """Return a bootable .ssd image of a run's disc as it is now.

    A disc that was booted is kept whole, with any second side after the first. Otherwise the image
    has the program, the files that it has used or that its listing names, and `other_names`.
    """
    from bbcmode.files import disc  # oaknut.dfs is slow to import.

    filing = copy.deepcopy(filing)  # The run's own files must stay open.
    filing.flush(0)
    if start.boot_option:
        return b"".join(
            disc.encode_side(_all_files(side), side.title, side.boot_option)
            for side in filing.sides.values()
        )
    program = start.program
    files = _files_used(filing.sides[start.drive], [*other_names, *_names_in(program.tokens)])
    name = re.sub("[^A-Z0-9]", "", start.name.upper())[:MAX_NAME_LENGTH] or "PROGRAM"
    if files.get(name, File(program.tokens)).content != program.tokens:
        name = f"{name[: MAX_NAME_LENGTH - 1]}0"  # A different file has that name.
    other_files = {key: file for key, file in files.items() if key not in (name, "!BOOT")}
    commands = *program.commands_before, *program.commands_after
    return disc.encode(name, program.tokens, other_files, commands)


def _all_files(side: Side) -> dict[str, File]:
    return {entry.short_name: entry.file for entry in reversed(side.entries)}


def _names_in(tokens: bytes) -> list[str]:
    """Return the names of the files that a listing loads, which one run may not happen to do."""
    return _LOADED_FILE_NAME.findall("\n".join(detokenise_program(tokens)))


def _files_used(side: Side, other_names: list[str]) -> dict[str, File]:
    """Return the files that have been read or written, and any with these names, in capitals."""
    entries = [entry for entry in side.entries if entry.was_read or entry.was_written]
    for name in other_names:
        with contextlib.suppress(MachineError, UnsupportedError):
            if entry := side.find(*split_name(name)):
                entries.append(entry)
    return {fold_case(entry.short_name): entry.file for entry in entries}
