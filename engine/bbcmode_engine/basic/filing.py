"""A disc filing system like Acorn's DFS, which keeps what a program writes in memory."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from oaknut.basic import pack_float5, unpack_float5

from bbcmode_engine.basic.errors import BasicError
from bbcmode_engine.basic.state import CYCLE, HERTZ, Basic
from bbcmode_engine.beeb.vdu import UnsupportedError
from bbcmode_engine.record import Bytes

_CHANNELS = range(0x11, 0x16)
_DISC_BYTES = 798 * 256  # 800 sectors, of which the catalogue takes two
_MAX_FILES = 31
_LOAD_OR_SAVE = re.compile(
    r'(?i)[* ]*(?P<verb>LOAD|L\.|LO\.|SAVE|S\.|SA\.) *(?:"(?P<quoted>[^"]*)"|(?P<bare>[^ ]+))'
    r" *(?P<start>[0-9A-F]*) *(?P<plus>\+?) *(?P<end>[0-9A-F]*)"
)
_HOST = 0x30000  # An address with these bits is the host's, and not a second processor's.


class File(NamedTuple):
    """A file's bytes, and the address at which *LOAD puts them by default, if it is known."""

    content: bytes
    load_address: int | None = None


@dataclass
class _Channel:
    """An open file. `has_ended` is set once a read has gone past its end."""

    name: str
    content: bytearray
    may_write: bool
    pointer: int = 0
    has_ended: bool = False


def plain_name(name: str) -> str:
    """Return a file's name without quotation marks, or the default drive and directory."""
    return re.sub(r"^(:0\.)?(\$\.)?", "", name.strip(' "'))


def _bank_of(basic: Basic, address: int) -> int:
    """Return the offset in `ram` of the processor that a file's address refers to."""
    return 0 if address & _HOST == _HOST else int(basic.bank)


def _ram_from(basic: Basic, address: int) -> Bytes:
    """Return a view of memory from a file's address to the end of that processor's 32K."""
    bank = _bank_of(basic, address)
    return basic.ram[bank + (address & 0xFFFF) : bank + 0x8000]


class Filing:
    """The files that a program can use.

    `find` fetches a file by name, or returns None. `read` holds those that it has fetched, by name
    in capitals.
    """

    def __init__(self, find: Callable[[str], File | None]) -> None:
        self._find = find
        self.read: dict[str, File] = {}
        self._written: dict[str, File] = {}
        self._channels: dict[int, _Channel] = {}

    @property
    def written(self) -> dict[str, File]:
        """The files that the program has written, including those that are still open."""
        still_open = (channel for channel in self._channels.values() if channel.may_write)
        return self._written | {
            channel.name: File(bytes(channel.content)) for channel in still_open
        }

    def _look_up(self, name: str) -> File | None:
        key = plain_name(name).upper()
        if not key:
            raise BasicError("Bad name")
        if key in self._written:
            return self._written[key]
        if key not in self.read and (file := self._find(plain_name(name))):
            self.read[key] = file
        return self.read.get(key)

    def whole_file(self, name: str) -> File:
        """Return a file, or raise "Not found"."""
        if not (file := self._look_up(name)):
            raise BasicError("Not found")
        return file

    def _save(self, name: str, file: File) -> None:
        if not re.fullmatch(r"([!-~]\.)?[^\0- .:*#\x7f-\xff]{1,7}", plain_name(name)):
            raise BasicError("Bad name")
        files = self._written | {plain_name(name).upper(): file}
        if len(files) > _MAX_FILES or sum(len(f.content) for f in files.values()) > _DISC_BYTES:
            raise BasicError("Disk full")
        self._written = files

    def execute_command(self, command: str, basic: Basic) -> None:
        """Execute *LOAD or *SAVE, and refuse any other command."""
        match = _LOAD_OR_SAVE.match(command)
        if not match:
            raise UnsupportedError(f"*{command.strip('* ')}")
        name = match["quoted"] or match["bare"] or ""
        address = int(match["start"], 16) if match["start"] else None
        if match["verb"][0] in "Ll":
            self._load(name, address, basic)
            return
        if address is None or not match["end"]:
            raise BasicError("Bad address")
        size = int(match["end"], 16)
        if not match["plus"]:
            size -= address
        size &= 0xFFFF
        content = _ram_from(basic, address)[:size].tobytes().ljust(size, b"\0")
        self._save(name, File(content, address & 0x3FFFF))

    def _load(self, name: str, address: int | None, basic: Basic) -> None:
        """Copy a file into RAM, at its own load address if `address` is None."""
        file = self.whole_file(name)
        if address is None:
            address = file.load_address
        if address is None:
            raise UnsupportedError(f"*LOAD {name}, with no address here or in a .inf file,")
        memory = _ram_from(basic, address)
        content = file.content[: len(memory)]
        start = address & 0xFFFF
        overlaps = start < basic.program_end and start + len(content) > basic.program_start
        if overlaps and _bank_of(basic, address) == basic.bank:
            raise UnsupportedError("A *LOAD over the program")
        memory[: len(content)] = np.frombuffer(content, np.uint8)
        basic.work[CYCLE] += transfer_cycles(len(content))

    def open(self, word: str, name: str) -> int:
        """Evaluate OPENIN, OPENUP or OPENOUT. Return a channel, or 0 if there is no such file."""
        if word == "OPENOUT":
            self._save(name, File(b""))
        if not (file := self._look_up(name)):
            return 0
        number = next((number for number in _CHANNELS if number not in self._channels), None)
        if number is None:
            raise BasicError("Too many open")
        key = plain_name(name).upper()
        self._channels[number] = _Channel(key, bytearray(file.content), word != "OPENIN")
        return number

    def close(self, number: int) -> None:
        """Close a channel, or all of them if `number` is 0."""
        numbers = [number] if number else list(self._channels)
        for closing in numbers:
            channel = self._channel(closing)
            if channel.may_write:
                self._save(channel.name, File(bytes(channel.content)))
            del self._channels[closing]

    def _channel(self, number: int) -> _Channel:
        if number not in self._channels:
            raise BasicError("Channel")
        return self._channels[number]

    def read_function(self, word: str, number: int) -> int:
        """Evaluate BGET#, EOF#, EXT# or PTR#."""
        channel = self._channel(number)
        if word == "BGET":
            return self._get(number, 1)[0]
        size = len(channel.content)
        if word == "EOF":
            return -1 if channel.pointer >= size else 0
        return size if word == "EXT" else channel.pointer

    def seek(self, number: int, pointer: int) -> None:
        """Set PTR#. Moving it past the end of a writable file extends the file with zeros."""
        channel = self._channel(number)
        channel.pointer, channel.has_ended = pointer & 0xFFFFFF, False
        if channel.may_write:
            self.put(number, b"")

    def _get(self, number: int, count: int) -> bytes:
        """Read bytes. The first byte past the end reads as 254, and the next raises "EOF"."""
        channel = self._channel(number)
        content = bytes(channel.content[channel.pointer : channel.pointer + count])
        if count - len(content) + channel.has_ended > 1:
            raise BasicError("EOF")
        channel.pointer, channel.has_ended = channel.pointer + len(content), len(content) < count
        return content.ljust(count, b"\xfe")

    def put(self, number: int, content: bytes) -> None:
        """Write bytes at a channel's pointer."""
        if not (channel := self._channel(number)).may_write:
            raise BasicError("Read only")
        if channel.pointer + len(content) > _DISC_BYTES:
            raise BasicError("Disk full")
        channel.content += bytes(max(0, channel.pointer - len(channel.content)))
        channel.content[channel.pointer : channel.pointer + len(content)] = content
        channel.pointer += len(content)

    def print(self, number: int, value: int | float | str) -> None:
        """Write a value as PRINT# does: a byte for its type, then its bytes in reverse order."""
        if isinstance(value, str):
            self.put(number, bytes([0, len(value)]) + value[::-1].encode("latin-1"))
        elif isinstance(value, int):
            self.put(number, b"\x40" + value.to_bytes(4, signed=True))
        else:
            self.put(number, b"\xff" + pack_float5(value)[::-1])

    def input(self, number: int) -> int | float | str:
        """Read a value that PRINT# wrote."""
        if not (kind := self._get(number, 1)[0]):
            return self._get(number, self._get(number, 1)[0])[::-1].decode("latin-1")
        if kind < 0x80:
            return int.from_bytes(self._get(number, 4), signed=True)
        return float(unpack_float5(self._get(number, 5)[::-1]))


def transfer_cycles(size: int) -> int:
    """Return the cycles to load a file: a second to find it, then 10,000 bytes a second."""
    return HERTZ + size * HERTZ // 10_000
