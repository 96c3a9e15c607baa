"""A disc system whose writes stay in memory."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from oaknut.basic import pack_float5, unpack_float5

from bbcmode_engine.basic.errors import BasicError
from bbcmode_engine.basic.state import CYCLE, HERTZ, Basic
from bbcmode_engine.beeb.vdu import UnsupportedError

_CHANNELS = range(0x11, 0x16)
_DISC_BYTES, _MOST_FILES = 204_288, 31
_TRANSFER = re.compile(
    r'(?i)[* ]*(LOAD|L\.|LO\.|SAVE|S\.|SA\.) *(?:"([^"]*)"|([^ ]+))'
    r" *([0-9A-F]*) *(\+?) *([0-9A-F]*)"
)
_HOST = 0x30000  # An address with these bits is the host's, and not a second processor's.


class File(NamedTuple):
    content: bytes
    load_address: int | None = None


@dataclass
class _Channel:
    name: str
    content: bytearray
    may_write: bool
    at: int = 0
    has_ended: bool = False


def plain_name(name: str) -> str:
    """Without the drive and the directory that are meant anyway."""
    return re.sub(r"^(:0\.)?(\$\.)?", "", name.strip(' "'))


class Filing:
    def __init__(self, find: Callable[[str], File | None]) -> None:
        self._find = find
        self.read: dict[str, File] = {}
        self._written: dict[str, File] = {}
        self._channels: dict[int, _Channel] = {}

    @property
    def written(self) -> dict[str, File]:
        still_open = (each for each in self._channels.values() if each.may_write)
        return self._written | {each.name: File(bytes(each.content)) for each in still_open}

    def _file(self, name: str) -> File | None:
        if not (key := plain_name(name).upper()):
            raise BasicError("Bad name")
        if (
            key not in self._written
            and key not in self.read
            and (found := self._find(plain_name(name)))
        ):
            self.read[key] = found
        return self._written.get(key) or self.read.get(key)

    def whole(self, name: str) -> File:
        if not (found := self._file(name)):
            raise BasicError("Not found")
        return found

    def _keep(self, name: str, file: File) -> None:
        if not re.fullmatch(r"([!-~]\.)?[^\0- .:*#\x7f-\xff]{1,7}", plain_name(name)):
            raise BasicError("Bad name")
        after = self._written | {plain_name(name).upper(): file}
        if len(after) > _MOST_FILES or sum(len(f.content) for f in after.values()) > _DISC_BYTES:
            raise BasicError("Disk full")
        self._written = after

    def obey(self, command: str, basic: Basic) -> None:
        """*LOAD or *SAVE."""
        if not (found := _TRANSFER.match(command)):
            raise UnsupportedError(f"*{command.strip('* ')}")
        name, given = found[2] or found[3] or "", int(found[4], 16) if found[4] else None
        file = self.whole(name) if found[1][0] in "Ll" else None
        address = file.load_address if file and given is None else given
        if address is None and file:
            raise UnsupportedError(f"*LOAD {name}, with no address here or in a .inf file,")
        if address is None or not (file or found[6]):
            raise BasicError("Bad address")
        bank, start = 0 if address & _HOST == _HOST else int(basic.bank), address & 0xFFFF
        memory = basic.ram[bank:][:0x8000][start:]
        if not file:
            size = int(found[6], 16) - (0 if found[5] else address) & 0xFFFF
            self._keep(name, File(memory[:size].tobytes().ljust(size, b"\0"), address & 0x3FFFF))
            return
        content = file.content[: len(memory)]
        if (
            bank == basic.bank
            and start < basic.program_end
            and start + len(content) > basic.program_start
        ):
            raise UnsupportedError("A *LOAD over the program")
        memory[: len(content)] = np.frombuffer(content, np.uint8)
        basic.work[CYCLE] += transfer_cycles(len(content))

    def open(self, word: str, name: str) -> int:
        if word == "OPENOUT":
            self._keep(name, File(b""))
        if not (file := self._file(name)):
            return 0
        if (number := next((n for n in _CHANNELS if n not in self._channels), None)) is None:
            raise BasicError("Too many open")
        key = plain_name(name).upper()
        self._channels[number] = _Channel(key, bytearray(file.content), word != "OPENIN")
        return number

    def close(self, number: int) -> None:
        for each in [number] if number else [*self._channels]:
            if (channel := self._channel(each)).may_write:
                self._keep(channel.name, File(bytes(channel.content)))
            del self._channels[each]

    def _channel(self, number: int) -> _Channel:
        if number not in self._channels:
            raise BasicError("Channel")
        return self._channels[number]

    def ask(self, word: str, number: int) -> int:
        channel = self._channel(number)
        if word == "BGET":
            return self._get(number, 1)[0]
        size = len(channel.content)
        return {"EOF": -(channel.at >= size), "EXT": size, "PTR": channel.at}[word]

    def seek(self, number: int, at: int) -> None:
        channel = self._channel(number)
        channel.at, channel.has_ended = at & 0xFFFFFF, False
        if channel.may_write:
            self.put(number, b"")

    def _get(self, number: int, count: int) -> bytes:
        """The first byte past the end is 254, and the next is an error."""
        channel = self._channel(number)
        found = bytes(channel.content[channel.at : channel.at + count])
        if count - len(found) + channel.has_ended > 1:
            raise BasicError("EOF")
        channel.at, channel.has_ended = channel.at + len(found), len(found) < count
        return found.ljust(count, b"\xfe")

    def put(self, number: int, content: bytes) -> None:
        if not (channel := self._channel(number)).may_write:
            raise BasicError("Read only")
        if channel.at + len(content) > _DISC_BYTES:
            raise BasicError("Disk full")
        channel.content += bytes(max(0, channel.at - len(channel.content)))
        channel.content[channel.at : channel.at + len(content)] = content
        channel.at += len(content)

    def print(self, number: int, value: int | float | str) -> None:
        """A byte for its kind, and then its own bytes, backwards."""
        if isinstance(value, str):
            self.put(number, bytes([0, len(value)]) + value[::-1].encode("latin-1"))
        elif isinstance(value, int):
            self.put(number, b"\x40" + value.to_bytes(4, signed=True))
        else:
            self.put(number, b"\xff" + pack_float5(value)[::-1])

    def input(self, number: int) -> int | float | str:
        if not (kind := self._get(number, 1)[0]):
            return self._get(number, self._get(number, 1)[0])[::-1].decode("latin-1")
        if kind < 0x80:
            return int.from_bytes(self._get(number, 4), signed=True)
        return float(unpack_float5(self._get(number, 5)[::-1]))


def transfer_cycles(size: int) -> int:
    """A second for the motor and the catalogue, and then about 10K a second."""
    return HERTZ + size * HERTZ // 10_000
