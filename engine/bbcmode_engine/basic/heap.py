"""Makes variables and arrays where BASIC would, and reads them back."""

import math
import struct

from bbcmode_engine.basic.code import RESIDENT
from bbcmode_engine.basic.errors import BasicError
from bbcmode_engine.basic.expressions import kind_of
from bbcmode_engine.basic.instructions import INTEGER, REAL, STRING
from bbcmode_engine.basic.stack import heap_limit, set_alarm
from bbcmode_engine.basic.state import LETTER, Basic
from bbcmode_engine.basic.storage import real_at

_LISTS = 0x400  # Each first letter has a list of names, whose start is kept at twice its code.
_ROUTINE_LISTS = {"PROC": 0x4F6, "FN": 0x4F8}


class Heap:
    def __init__(self, basic: Basic) -> None:
        self._basic = basic
        self.memory = basic.ram[basic.bank :][:0x10000].data
        self._addresses, self._names_before = basic.addresses, basic.names_before
        self._lists: dict[int, list[int]] = {}  # where each keeps its links
        self.peak = 0

    @property
    def size(self) -> int:
        return max(self.peak, int(self._basic.heap_end - self._basic.lomem))

    def clear(self) -> None:
        self.peak = self.size
        self._basic.heap_end = self._basic.lomem
        self._addresses[:] = 0
        self._addresses[: len(RESIDENT)] = range(_LISTS, _LISTS + 4 * len(RESIDENT), 4)
        self.memory[_LISTS + 0x80 : _LISTS + 0x100] = bytes(0x80)
        self._lists = {}

    def reserve(self, size: int, stack: int, error: str) -> int:
        start = int(self._basic.heap_end)
        if start + size > heap_limit(self._basic, stack) - (error == "No room"):
            raise BasicError(error)
        self._basic.heap_end = start + size
        set_alarm(self._basic)
        return start

    def make(self, name: str, index: int, value: bytes, stack: int) -> None:
        """An entry is a link to the next, the name less its first letter, a zero and the value."""
        word = next((each for each in _ROUTINE_LISTS if name.startswith(each)), name[0])
        head = _ROUTINE_LISTS.get(word) or _LISTS + 2 * ord(word)
        entry = bytes(2) + name[len(word) :].encode() + bytes(1) + value
        start = self.reserve(len(entry), stack, "No room")
        self.memory[start + 1 : start + len(entry)] = entry[1:]  # The last link needs no low byte.
        links = self._lists.setdefault(head, [head])
        self.memory[links[-1] : links[-1] + 2] = start.to_bytes(2, "little")
        self._addresses[index], self._names_before[index] = (
            start + len(entry) - len(value),
            len(links) - 1,
        )
        links.append(start)

    def dimension(self, bounds: list[int], kind: int, stack: int) -> None:
        """Of the array that was made last."""
        size = math.prod(bound + 1 for bound in bounds) * max(kind, INTEGER)
        if not all(0 <= bound < 0x4000 for bound in bounds) or size > 0xFFFF:
            raise BasicError("Bad DIM")
        header = struct.pack(f"<B{len(bounds)}H", 1 + 2 * len(bounds), *(n + 1 for n in bounds))
        # BASIC writes this before it knows that the array fits.
        self.memory[self._basic.heap_end : self._basic.heap_end + len(header)] = header
        start = self.reserve(len(header) + size, stack, "DIM space") + len(header)
        self.memory[start : start + size] = bytes(size)
        self._basic.work[LETTER] += size

    def variables(self, names: dict[str, int]) -> dict[str, int | float | str]:
        """Those that exist, other than arrays."""
        found: dict[str, int | float | str] = {}
        for name, index in names.items():
            at = int(self._addresses[index])
            if not at or name.endswith("(") or name.startswith(tuple(_ROUTINE_LISTS)):
                continue
            if kind_of(name) == REAL:
                found[name] = float(real_at(self._basic, at))
            elif kind_of(name) == STRING:
                start, _, length = struct.unpack_from("<HBB", self.memory, at)
                found[name] = bytes(self.memory[start : start + length]).decode("latin-1")
            else:
                whole = struct.unpack_from("<i", self.memory, at)[0]
                if name not in RESIDENT or (whole and name != "@%"):
                    found[name] = whole
        return found
