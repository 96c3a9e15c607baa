"""One side of a disc: its catalogue, and the sectors that each file takes."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from bbcmode_engine.beeb.errors import Fault, MachineError

SECTOR_BYTES = 256
CATALOGUE_SECTORS = 2
MAX_FILES = 31
MAX_NAME_LENGTH, TITLE_LENGTH = 7, 12
ADDRESS_MASK = 0x3_FFFF  # DFS keeps 18 bits of an address.
HOST_ADDRESS = 0x3_0000  # These two bits mean the main processor, and not a second one.
ROOT = "$"  # the default directory


class File(NamedTuple):
    """A file's bytes and attributes. One that came from a folder may have no addresses."""

    content: bytes
    load_address: int | None = None
    exec_address: int | None = None
    is_locked: bool = False
    start_sector: int | None = None


class HostFolder(Protocol):
    """A folder of the user's own files, which can stand in for a disc. It is only ever read."""

    def find(self, name: str) -> File | None:
        """Return the file that a name such as "DATA" or "W.DATA" stands for, or None."""

    def catalogue_names(self) -> list[str]:
        """Return the names of the files that belong in a catalogue."""


@dataclass(eq=False)
class Entry:
    """A file in a catalogue.

    `length` is what the catalogue says, which is more than the content while a file is open and
    has room to grow. A file that is still in the user's folder has no `start_sector`.
    """

    directory: str
    name: str
    content: bytes
    length: int
    load_address: int | None
    exec_address: int | None
    is_locked: bool = False
    start_sector: int | None = None
    was_read: bool = False
    was_written: bool = False

    @classmethod
    def of(cls, directory: str, name: str, file: File) -> "Entry":
        return cls(directory, name, file.content, len(file.content), *file[1:])

    @property
    def file(self) -> File:
        addresses = self.load_address, self.exec_address
        return File(self.content, *addresses, self.is_locked, self.start_sector)

    @property
    def short_name(self) -> str:
        """The name, with its directory unless that is $."""
        return self.name if self.directory == ROOT else f"{self.directory}.{self.name}"

    @property
    def sector_count(self) -> int:
        return sectors_for(self.length)


def sectors_for(length: int) -> int:
    return -(-length // SECTOR_BYTES)  # rounded up


def split_name(name: str) -> tuple[str, str]:
    """Return the directory and the rest of a name such as "W.DATA" or "DATA"."""
    return (name[0], name[2:]) if name[1:2] == "." else (ROOT, name)


def fold_case(text: str) -> str:
    """Return text with its letters in capitals. DFS knows only the 26."""
    return text.encode("latin-1", "replace").upper().decode("latin-1")


@dataclass(eq=False)
class Side:
    """One side of a disc. Its entries are in the catalogue's order, with the highest sector first.

    With a `folder`, that folder's files appear on it too, and take up no room until written.
    """

    entries: list[Entry] = field(default_factory=list)
    title: str = ""
    boot_option: int = 0  # as *OPT 4 sets it
    cycle: int = 0  # how many times the catalogue has been written, in binary-coded decimal
    sector_count: int = 800
    folder: HostFolder | None = None
    _seen_in_folder: set[str] = field(default_factory=set)  # names that must not be fetched again

    def find(self, directory: str, name: str) -> Entry | None:
        """Return the entry with exactly this name, in any mixture of cases, or None."""
        key = fold_case(f"{directory}.{name}")
        for entry in self.entries:
            if fold_case(f"{entry.directory}.{entry.name}") == key:
                return entry
        if not self.folder or key in self._seen_in_folder:
            return None
        file = self.folder.find(name if directory == ROOT else f"{directory}.{name}")
        if not file:
            return None
        self._seen_in_folder.add(key)
        self.entries.append(Entry.of(directory, name, file))
        return self.entries[-1]

    def all_entries(self) -> list[Entry]:
        """Return every entry, after fetching those of the folder that belong in a catalogue."""
        for name in self.folder.catalogue_names() if self.folder else ():
            self.find(*split_name(name))
        return list(self.entries)

    def matching(self, directory: str, pattern: str) -> list[Entry]:
        """Return the entries that match a name in which # is any character and * is any ending."""
        if not set("#*") & set(directory + pattern):
            entry = self.find(directory, pattern)
            return [entry] if entry else []
        start, star, _ = fold_case(pattern).partition("*")
        wanted = start.ljust(MAX_NAME_LENGTH, "#" if star else " ")
        expression = re.escape(fold_case(directory).replace("*", "#") + wanted).replace(r"\#", ".")
        return [
            entry
            for entry in self.all_entries()
            if re.match(expression, fold_case(entry.directory + entry.name.ljust(MAX_NAME_LENGTH)))
        ]

    @property
    def stored_entries(self) -> list[Entry]:
        """The entries that take up sectors."""
        return [entry for entry in self.entries if entry.start_sector is not None]

    def place(self, entry: Entry) -> None:
        """Put a file, which may be in the catalogue already, in the first gap that it fits."""
        others = [other for other in self.stored_entries if other is not entry]
        if len(others) >= MAX_FILES:
            raise MachineError(Fault.CATALOGUE_FULL)
        start, index = CATALOGUE_SECTORS, len(others)
        while index:
            above = others[index - 1]
            assert above.start_sector is not None
            if above.start_sector - start >= entry.sector_count:
                break
            start = above.start_sector + above.sector_count
            index -= 1
        if start + entry.sector_count > self.sector_count:
            raise MachineError(Fault.DISC_FULL)
        in_folder = [other for other in self.entries if other not in others and other is not entry]
        self.entries = [*others[:index], entry, *others[index:], *in_folder]
        entry.start_sector = start

    def sectors_available_to(self, entry: Entry) -> int:
        """Return the sectors from a file's start up to the next file, or the end of the disc."""
        assert entry.start_sector is not None
        index = self.entries.index(entry)
        end = self.entries[index - 1].start_sector if index else self.sector_count
        assert end is not None
        return end - entry.start_sector

    def count_write(self) -> None:
        """Note that the catalogue has been written."""
        decimal = (10 * (self.cycle >> 4) + (self.cycle & 15) + 1) % 100
        self.cycle = decimal // 10 << 4 | decimal % 10
