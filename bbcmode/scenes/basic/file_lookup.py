"""Presents the folder that a program is in as a disc. The program can read no other folder."""

import re

from bbcmode.core.folder import MAX_SIDE_FILE_BYTES, FileTooLargeError, FolderReader
from bbcmode.core.source import Source
from bbcmode.files.listings import load_program
from bbcmode.files.text import decode_head
from bbcmode_engine.beeb.errors import UnsupportedError
from bbcmode_engine.beeb.os.dfs.disc import ADDRESS_MASK, MAX_FILES, File

# A name that DFS allows, which may have a directory. It may be followed by .bas or .inf.
_DISC_NAME = re.compile(r"((?:[!-~]\.)??[^ .:#*]{1,7})(\.bas|\.inf)?", re.IGNORECASE)


class ProgramFolder:
    """The files beside a program. It implements the engine's `HostFolder` protocol."""

    def __init__(self, reader: FolderReader) -> None:
        self.reader = reader
        self.notes: list[str] = []  # on the listings that have been read

    def find(self, name: str) -> File | None:
        """Read the file of this name, or return None if there is none.

        A .bas file is tokenised. A file's addresses come from its .inf file, if it has one.
        """
        try:
            source = self._find_source(name)
            inf_file = source and self.reader.find(f"{source.path.name}.inf")
        except FileTooLargeError as error:
            raise UnsupportedError(
                f"Reading {error.name}, which is over the limit of {MAX_SIDE_FILE_BYTES:,} bytes,"
            ) from None
        if not source:
            return None
        content = source.content
        if source.path.suffix.lower() == ".bas":
            program = load_program(source)
            content = program.tokens
            self.notes += program.notes
        return _with_attributes(content, inf_file) if inf_file else File(content)

    def _find_source(self, name: str) -> Source | None:
        for spelling in dict.fromkeys([name, name.replace("`", "£")]):
            for host_name in spelling, f"$.{spelling}", f"{spelling}.bas":
                if source := self.reader.find(host_name):
                    return source
        return None

    def catalogue_names(self) -> list[str]:
        """Return the names of the files that a disc could hold, up to a catalogue's limit."""
        host_names = (name.replace("£", "`") for name in self.reader.list_files())
        matches = (_DISC_NAME.fullmatch(name) for name in host_names if name.isascii())
        return list(dict.fromkeys(match[1] for match in matches if match))[:MAX_FILES]


def _with_attributes(content: bytes, inf_file: Source) -> File:
    """Return a file with the addresses and the lock that its .inf file gives, if that is valid."""
    from oaknut.file import Access, parse_inf_line  # oaknut.file is slow to import.

    parsed = parse_inf_line(decode_head(inf_file.content).lstrip())
    if not parsed or parsed[1].load_address is None:
        return File(content)
    _, attributes = parsed
    load, execute = attributes.load_address, attributes.exec_address or 0
    is_locked = bool((attributes.access or 0) & Access.L)
    return File(content, load & ADDRESS_MASK, execute & ADDRESS_MASK, is_locked)
