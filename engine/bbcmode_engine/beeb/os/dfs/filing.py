"""The filing system's state and operations, which its calls and its * commands share."""

from collections.abc import Mapping
from typing import NamedTuple

from bbcmode_engine.beeb.computer import HERTZ, Computer
from bbcmode_engine.beeb.errors import Fault, MachineError, UnsupportedError
from bbcmode_engine.beeb.machine import Note, note
from bbcmode_engine.beeb.memory import ADDRESS_MASK as WORD_MASK
from bbcmode_engine.beeb.memory import UNKNOWN, Memory
from bbcmode_engine.beeb.os.addresses import FILING_WORKSPACE
from bbcmode_engine.beeb.os.command_text import CommandText
from bbcmode_engine.beeb.os.dfs.channel import Channel
from bbcmode_engine.beeb.os.dfs.disc import (
    ADDRESS_MASK,
    HOST_ADDRESS,
    MAX_NAME_LENGTH,
    ROOT,
    Entry,
    File,
    Side,
)
from bbcmode_engine.beeb.os.oswrch import SPOOL, send_text, take_output

# OSFIND's ways of opening a file.
FOR_INPUT, FOR_OUTPUT, FOR_UPDATE = 0x40, 0x80, 0xC0
DFS_NUMBER = 4  # as OSARGS reports the current filing system
_CHANNELS = range(0x11, 0x16)
_BUFFERS = 0x1100  # From here, the real DFS has a page for all the channels, and then one for each.
_NEW_FILE_BYTES = 0x4000  # the room that OPENOUT takes for a new file
_DRIVES = "0123"
_BOOT_OPTION = 4
_BYTES_PER_SECOND = 10_000  # read from a disc, after a second to find the file


class Location(NamedTuple):
    """A drive and a directory."""

    drive: int
    directory: str


class FileName(NamedTuple):
    """A file's full name."""

    drive: int
    directory: str
    name: str


def parse_drive(text: str) -> int:
    if len(text) != 1 or text not in _DRIVES:
        raise MachineError(Fault.BAD_DRIVE)
    return int(text)


def describe_entry(entry: Entry) -> str:
    """Return a file's line in *INFO: its name, two addresses, length and first sector."""
    numbers = []
    for value in entry.load_address or 0, entry.exec_address or 0, entry.length:
        is_host_address = value & HOST_ADDRESS == HOST_ADDRESS
        numbers.append(f"{value | 0xFF_0000 if is_host_address else value:06X}")
    return f"{padded_name(entry)} {' '.join(numbers)} {entry.start_sector or 0:03X}\n"


def padded_name(entry: Entry, shows_directory: bool = True) -> str:
    """Return a file's name as DFS prints it, with an L if it is locked."""
    prefix = f"{entry.directory}." if shows_directory else "  "
    return f"{prefix}{entry.name:{MAX_NAME_LENGTH}}  {'L' if entry.is_locked else ' '} "


class FilingSystem:
    """DFS with some discs. `sides` holds each by its drive, where 2 is the other side of 0."""

    def __init__(self, computer: Computer, sides: Mapping[int, Side]) -> None:
        self._computer = computer
        self.sides = dict(sides)
        self.current = self.library = Location(0, ROOT)
        self.number = DFS_NUMBER  # *TAPE and *ROM change it, but the disc is still what is read.
        self.shows_messages = False  # as *OPT 1 sets it
        self.command_tail = 0  # the address of what follows the name in the last *RUN
        self._channels: dict[int, Channel] = {}

    def side(self, drive: int | None = None) -> Side:
        """Return the disc in a drive, or in the current one."""
        drive = self.current.drive if drive is None else drive
        if self.number != DFS_NUMBER:
            note(self._computer, Note.OTHER_FILING_SYSTEM.value, 0)
        self._check_workspace(_BUFFERS)
        if drive in self.sides:
            return self.sides[drive]
        if drive == 2:
            raise MachineError(Fault.UNFORMATTED)
        raise UnsupportedError(f"Drive {drive}, which has no disc,")

    def _check_workspace(self, end: int) -> None:
        """Give a note if the program has taken any of DFS's memory below this address."""
        start = FILING_WORKSPACE[0]
        has_workspace = 256 * self._computer.first_free_page >= FILING_WORKSPACE[1]
        is_untouched = self._computer.watches[start:end] & UNKNOWN
        if has_workspace and self.number == DFS_NUMBER and not is_untouched.all():
            note(self._computer, Note.DISC_WORKSPACE.value, start + int(is_untouched.argmin()))

    def parse_name(self, text: str, start: Location | None = None) -> FileName:
        """Read a name such as ":2.W.DATA", whose drive and directory default to `start`'s."""
        drive, directory = start or self.current
        text = "".join(chr(ord(character) & 0x7F) for character in text)
        while text.startswith(":") or text[1:2] == ".":
            if text.startswith(":"):
                drive = parse_drive(text[1:2])
                if text[2:3] != ".":
                    raise MachineError(Fault.BAD_NAME)
                text = text[3:]
            else:
                directory, text = text[0], text[2:]
        # A file in a folder may have a longer name, such as DATA.txt, which can only be read.
        is_too_long = len(text) > MAX_NAME_LENGTH and not (
            drive in self.sides
            and self.sides[drive].folder
            and ("." in text or self.sides[drive].find(directory, text))
        )
        if not text or is_too_long or not text.isprintable():
            raise MachineError(Fault.BAD_NAME)
        return FileName(drive, directory, text)

    def name_in(self, text: str) -> FileName:
        """Read the file name that begins a string."""
        return self.parse_name(CommandText(text).string())

    def find(self, name: FileName) -> Entry | None:
        return self.side(name.drive).find(name.directory, name.name)

    def require(self, name: FileName) -> Entry:
        """Return a file's entry, or raise "Not found"."""
        if not (entry := self.find(name)):
            raise MachineError(Fault.NOT_FOUND)
        return entry

    def matching(self, name: FileName) -> list[Entry]:
        """Return the entries that match a name with wildcards, or raise "Not found"."""
        side = self.side(name.drive)
        if side.folder and set("#*") & set(name.directory + name.name):
            note(self._computer, Note.FOLDER_CATALOGUE.value, 0)
        if not (entries := side.matching(name.directory, name.name)):
            raise MachineError(Fault.NOT_FOUND)
        return entries

    def catalogue(self, drive: int) -> list[Entry]:
        """Return all the entries on a disc, in its catalogue's order."""
        if self.side(drive).folder:
            note(self._computer, Note.FOLDER_CATALOGUE.value, 0)
        return self.side(drive).all_entries()

    @property
    def has_open_files(self) -> bool:
        return bool(self._channels)

    def check_closed(self, entry: Entry) -> None:
        if any(channel.entry is entry for channel in self._channels.values()):
            raise MachineError(Fault.OPEN)

    def check_changeable(self, entry: Entry) -> None:
        """Raise "Locked" or "Open" if a file cannot be replaced, renamed or deleted."""
        if entry.is_locked:
            raise MachineError(Fault.LOCKED)
        self.check_closed(entry)

    def report(self, entry: Entry) -> None:
        """Print a file's details, if *OPT 1 has asked for that."""
        if self.shows_messages:
            send_text(self._computer, describe_entry(entry))

    def set_option(self, option: int, value: int) -> None:
        """Execute *OPT. Options 0 and 1 turn messages on or off, and 4 is for booting."""
        if option == _BOOT_OPTION:
            self.side().boot_option = value & 3
            self.side().count_write()
        elif option in (0, 1):
            self.shows_messages = bool(value)
        else:
            raise MachineError(Fault.BAD_OPTION)

    def memory_at(self, address: int) -> Memory:
        """Return the memory of the processor that a file's address refers to."""
        return Memory(self._computer, 0 if address & HOST_ADDRESS == HOST_ADDRESS else None)

    # Whole files.

    def load(self, entry: Entry, address: int | None) -> None:
        """Copy a file into memory, at its own load address if `address` is None."""
        if address is None:
            address = entry.load_address
        if address is None:
            raise UnsupportedError(f"Loading {entry.name}, with no address here or in a .inf file,")
        self.report(entry)
        entry.was_read = True
        room = WORD_MASK + 1 - (address & WORD_MASK)
        self.memory_at(address).write(address, entry.content.ljust(entry.length, b"\0")[:room])
        self._computer.cycles += HERTZ + len(entry.content) * HERTZ // _BYTES_PER_SECOND

    def save(self, name: FileName, file: File, length: int | None = None) -> Entry:
        """Write a file, in place of any of that name. `length` reserves more than its content."""
        if len(name.name) > MAX_NAME_LENGTH:
            raise MachineError(Fault.BAD_NAME)
        side, old = self.side(name.drive), self.find(name)
        if old:
            self.check_changeable(old)
        entry = Entry.of(name.directory, name.name, file._replace(start_sector=None))
        entry.length, entry.was_written = length or entry.length, True
        before = list(side.entries)
        if old:
            side.entries.remove(old)
        try:
            side.place(entry)
        except MachineError:
            side.entries = before
            raise
        side.count_write()
        self.report(entry)
        return entry

    def save_memory(self, name: FileName, start: int, end: int, load: int, execute: int) -> Entry:
        """Save a block of memory, with the addresses at which to load and to run it."""
        length = end - start & ADDRESS_MASK
        content = self.memory_at(start).read(start, min(length, WORD_MASK + 1))
        file = File(content.ljust(length, b"\0"), load & ADDRESS_MASK, execute & ADDRESS_MASK)
        return self.save(name, file)

    def delete(self, drive: int, entry: Entry) -> None:
        self.check_changeable(entry)
        self.side(drive).entries.remove(entry)

    # Open files.

    def open(self, name: FileName, mode: int) -> int:
        """Open a file, and return its channel, or 0 if there is no such file to read."""
        entry = self.find(name)
        if not entry and mode != FOR_OUTPUT:
            return 0
        if mode == FOR_OUTPUT and (not entry or entry.start_sector is None):
            entry = self.save(name, File(b"", 0, 0), _NEW_FILE_BYTES)
        assert entry
        if mode == FOR_OUTPUT and entry.is_locked:
            raise MachineError(Fault.LOCKED)
        for other in self._channels.values():
            if other.entry is entry and (other.may_write or mode != FOR_INPUT):
                raise MachineError(Fault.OPEN)
        number = next((number for number in _CHANNELS if number not in self._channels), None)
        if number is None:
            raise MachineError(Fault.TOO_MANY_OPEN)
        self._check_workspace(_BUFFERS + 256 * (2 + _CHANNELS.index(number)))
        entry.was_read |= mode != FOR_OUTPUT
        entry.was_written |= mode == FOR_OUTPUT
        side = self.side(name.drive)
        self._channels[number] = Channel(side, entry, mode != FOR_INPUT, mode == FOR_OUTPUT)
        return number

    def channel(self, number: int) -> Channel:
        """Return an open file, or raise "Channel"."""
        if number not in self._channels:
            raise MachineError(Fault.CHANNEL)
        return self._channels[number]

    def get(self, number: int) -> int | None:
        """Return an open file's next byte, or None at its end."""
        return self.channel(number).get()

    def is_at_end(self, number: int) -> bool:
        return self.channel(number).is_at_end

    def put(self, number: int, content: bytes) -> None:
        self.channel(number).put(content)

    def seek(self, number: int, pointer: int) -> None:
        self.channel(number).seek(pointer)

    def write_spooled(self) -> None:
        """Write the output that has been kept for the *SPOOL file. An error ends the spooling."""
        number = self._computer.spool_channel
        if not self._computer.output_lengths[SPOOL]:
            return
        try:
            self.put(number, take_output(self._computer, SPOOL))
        except MachineError:
            self._computer.spool_channel = 0
            self.close(number)
            raise

    def close(self, number: int) -> None:
        """Close a file, or all of them if `number` is 0, including those of *SPOOL and *EXEC."""
        computer = self._computer
        for closing in [number] if number else sorted(self._channels, reverse=True):
            self.channel(closing).flush()
            del self._channels[closing]
            if closing == computer.spool_channel:
                computer.spool_channel = 0
            if closing == computer.exec_channel:
                computer.exec_channel = 0

    def flush(self, number: int) -> None:
        """Bring a file up to date on the disc, or all of them if `number` is 0."""
        for channel in [self.channel(number)] if number else self._channels.values():
            channel.flush()
