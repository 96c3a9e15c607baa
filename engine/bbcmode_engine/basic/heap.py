"""BASIC's heap: creates variables and arrays at the addresses where BASIC would put them."""

import math
import struct

from bbcmode_engine.basic.code import RESIDENT
from bbcmode_engine.basic.errors import BasicError
from bbcmode_engine.basic.expressions import kind_of
from bbcmode_engine.basic.instructions import INTEGER, REAL, STRING
from bbcmode_engine.basic.stack import heap_limit, update_watermark
from bbcmode_engine.basic.state import STRING_BYTE, Basic
from bbcmode_engine.basic.storage import real_at

# This page starts with the resident integers. Other variables are in a linked list for each first
# letter, whose head is at twice the letter's code.
_VARIABLE_PAGE = 0x400
_ROUTINE_LISTS = {"PROC": 0x4F6, "FN": 0x4F8}


class Heap:
    """The memory from LOMEM upwards, which holds variables, arrays and strings."""

    def __init__(self, basic: Basic) -> None:
        self._basic = basic
        self._lists: dict[int, list[int]] = {}  # the addresses of each list's links, by its head
        self.peak = 0

    @property
    def memory(self) -> memoryview:
        """The 64K of the processor that runs BASIC."""
        return self._basic.ram[self._basic.bank :][:0x10000].data

    @property
    def size(self) -> int:
        """The most bytes that the heap has held."""
        return max(self.peak, int(self._basic.heap_end - self._basic.lomem))

    def clear(self) -> None:
        """Forget every variable except the resident integers."""
        self.peak = self.size
        self._basic.heap_end = self._basic.lomem
        addresses = self._basic.addresses
        addresses[:] = 0
        addresses[: len(RESIDENT)] = [_VARIABLE_PAGE + 4 * n for n in range(len(RESIDENT))]
        # The heads of the lists are in the second half of the page.
        self.memory[_VARIABLE_PAGE + 0x80 : _VARIABLE_PAGE + 0x100] = bytes(0x80)
        self._lists = {}

    def reserve(self, size: int, stack_pointer: int, error: str) -> int:
        """Take `size` bytes and return their address, or raise `error` if they do not fit."""
        start = int(self._basic.heap_end)
        limit = heap_limit(self._basic, stack_pointer)
        if error == "No room":
            # The ROM needs a byte to spare. It does for DIM too, which is a known difference.
            limit -= 1
        if start + size > limit:
            raise BasicError(error)
        self._basic.heap_end = start + size
        update_watermark(self._basic)
        return start

    def create(self, name: str, index: int, value: bytes, stack_pointer: int) -> None:
        """Create a variable or routine, given its name's index and the bytes of its value.

        Its entry is a link to the next entry, the name without its first letter (or PROC or FN), a
        zero and the value.
        """
        initial = next((prefix for prefix in _ROUTINE_LISTS if name.startswith(prefix)), name[0])
        head = _ROUTINE_LISTS.get(initial) or _VARIABLE_PAGE + 2 * ord(initial)
        entry = bytes(2) + name[len(initial) :].encode() + bytes(1) + value
        start = self.reserve(len(entry), stack_pointer, "No room")
        self.memory[start + 1 : start + len(entry)] = entry[1:]  # The last link needs no low byte.
        links = self._lists.setdefault(head, [head])
        self.memory[links[-1] : links[-1] + 2] = start.to_bytes(2, "little")
        self._basic.addresses[index] = start + len(entry) - len(value)
        self._basic.names_before[index] = len(links) - 1
        links.append(start)

    def dimension(self, bounds: list[int], kind: int, stack_pointer: int) -> None:
        """Add a header and zeroed elements to the array whose name was created last."""
        size = math.prod(bound + 1 for bound in bounds) * max(kind, INTEGER)
        if not all(0 <= bound < 0x4000 for bound in bounds) or size > 0xFFFF:
            raise BasicError("Bad DIM")
        header = struct.pack(f"<B{len(bounds)}H", 1 + 2 * len(bounds), *(n + 1 for n in bounds))
        # BASIC writes this before it knows that the array fits.
        self.memory[self._basic.heap_end : self._basic.heap_end + len(header)] = header
        start = self.reserve(len(header) + size, stack_pointer, "DIM space") + len(header)
        self.memory[start : start + size] = bytes(size)
        self._basic.work[STRING_BYTE] += size

    def variables(self, names: dict[str, int]) -> dict[str, int | float | str]:
        """Return the variables' values by name, without arrays, @% or resident integers of 0."""
        variables: dict[str, int | float | str] = {}
        for name, index in names.items():
            address = int(self._basic.addresses[index])
            if not address or name.endswith("(") or name.startswith(tuple(_ROUTINE_LISTS)):
                continue
            if kind_of(name) == REAL:
                variables[name] = float(real_at(self._basic, address))
            elif kind_of(name) == STRING:
                start, _, length = struct.unpack_from("<HBB", self.memory, address)
                variables[name] = bytes(self.memory[start : start + length]).decode("latin-1")
            else:
                integer = struct.unpack_from("<i", self.memory, address)[0]
                if name not in RESIDENT or (integer and name != "@%"):
                    variables[name] = integer
        return variables
