"""BASIC's heap: creates variables and arrays at the addresses where BASIC would put them."""

import math
import struct
from collections.abc import Iterator

from bbcmode_engine.basic.code import RESIDENT, Code
from bbcmode_engine.basic.expressions import kind_of, routine_name
from bbcmode_engine.basic.instructions import INTEGER, REAL, STRING
from bbcmode_engine.basic.stack import heap_limit, update_watermark
from bbcmode_engine.basic.state import MAX_NAMES, STRING_BYTE, Basic
from bbcmode_engine.basic.storage import real_at
from bbcmode_engine.basic.workspace import (
    HEAP_END,
    LIST_HEADS,
    LOMEM,
    VARIABLE_PAGE,
    Workspace,
    resident_address,
)
from bbcmode_engine.beeb.errors import Fault, MachineError
from bbcmode_engine.beeb.memory import ADDRESS_MASK, LANGUAGE_STATE, Memory

_ROUTINE_LISTS = {routine_name("PROC", ""): 0x4F6, routine_name("FN", ""): 0x4F8}
# The address of the head of each list, by the start of the names in it.
_LISTS = {chr(code): VARIABLE_PAGE + 2 * code for code in range(ord("A"), ord("z") + 1)}
_LISTS |= _ROUTINE_LISTS
_LINK_BYTES = 2
_MAX_NAME_BYTES = 255
_MAX_BOUND = 0x3FFF


class Heap:
    """The memory from LOMEM upwards, which holds variables, arrays and strings.

    Each variable's entry is a link to the next in its list, its name without the first letter (or
    PROC or FN), a zero, and its value. `Basic.addresses` is an index of those lists.
    """

    def __init__(self, basic: Basic) -> None:
        self._basic = basic
        self._workspace = Workspace(basic)
        self._links: dict[int, list[int]] = {}  # the addresses of each list's links, by its head
        self._watched: list[tuple[int, int]] = []  # the links and names, which a program may poke
        self._peak = 0

    @property
    def size(self) -> int:
        """The most bytes that the heap has held."""
        return max(self._peak, self._workspace.word(HEAP_END) - self._workspace.word(LOMEM))

    def clear(self, lomem: int) -> None:
        """Forget every variable except the resident integers, and start the heap at `lomem`."""
        self._peak = self.size
        self._workspace.set_word(LOMEM, lomem)
        self._workspace.set_word(HEAP_END, lomem)
        first, end = LIST_HEADS
        self._workspace.raw[first:end] = bytes(end - first)
        self._forget_index()

    def _forget_index(self) -> None:
        addresses = self._basic.addresses
        addresses[:] = 0
        addresses[: len(RESIDENT)] = [resident_address(name[0]) for name in RESIDENT]
        self._links = {}
        memory = Memory(self._basic)
        while self._watched:
            memory.unwatch(*self._watched.pop(), LANGUAGE_STATE)

    def _entries(self, initial: str) -> Iterator[tuple[str, int, int]]:
        """Yield the name, address and value's address of each entry in one list, as RAM has it."""
        link = self._workspace.word(_LISTS[initial])
        seen: set[int] = set()
        while link >> 8 and link not in seen and len(seen) < MAX_NAMES:
            seen.add(link)
            start = link + _LINK_BYTES
            rest = bytes(self._workspace.raw[start : start + _MAX_NAME_BYTES]).partition(b"\0")[0]
            yield initial + rest.decode("latin-1"), link, start + len(rest) + 1 & ADDRESS_MASK
            link = self._workspace.word(link)

    def reindex(self, code: Code) -> None:
        """Rebuild the index from the lists in RAM, which a program may have changed."""
        self._forget_index()
        for initial, head in _LISTS.items():
            for name, entry, value_address in self._entries(initial):
                self._add_to_index(code.name(name), head, entry, value_address)

    def _add_to_index(self, index: int, head: int, entry: int, value_address: int) -> None:
        links = self._links.setdefault(head, [head])
        if not self._basic.addresses[index]:  # BASIC finds the first of two with the same name.
            self._basic.addresses[index] = value_address
            self._basic.names_before[index] = len(links) - 1
        links.append(entry)
        self._watched.append((entry, value_address))
        Memory(self._basic).watch(entry, value_address, LANGUAGE_STATE)

    def routine_positions(self) -> dict[str, int]:
        """Return the position after the name in the DEF of each routine that has been called."""
        return {
            name: self._workspace.word(value_address)
            for initial in _ROUTINE_LISTS
            for name, _, value_address in self._entries(initial)
        }

    def reserve(self, size: int, stack_pointer: int, error: Fault) -> int:
        """Take `size` bytes and return their address, or raise `error` if none would remain."""
        start = self._workspace.word(HEAP_END)
        if start + size >= heap_limit(self._basic, stack_pointer):
            raise MachineError(error)
        self._workspace.set_word(HEAP_END, start + size)
        update_watermark(self._basic)
        return start

    def create(self, name: str, index: int, value: bytes, stack_pointer: int) -> None:
        """Create a variable or routine, given its name's index and the bytes of its value."""
        initial = next((prefix for prefix in _ROUTINE_LISTS if name.startswith(prefix)), name[0])
        head = _LISTS[initial]
        entry = bytes(_LINK_BYTES) + name[len(initial) :].encode() + bytes(1) + value
        start = self.reserve(len(entry), stack_pointer, Fault.NO_ROOM)
        # The last link needs no low byte.
        self._workspace.raw[start + 1 : start + len(entry)] = entry[1:]
        self._workspace.set_word(self._links.get(head, [head])[-1], start)
        self._add_to_index(index, head, start, start + len(entry) - len(value))

    def dimension(self, bounds: list[int], kind: int, stack_pointer: int) -> None:
        """Add a header and zeroed elements to the array whose name was created last."""
        size = math.prod(bound + 1 for bound in bounds) * max(kind, INTEGER)
        if not all(0 <= bound <= _MAX_BOUND for bound in bounds) or size > ADDRESS_MASK:
            raise MachineError(Fault.BAD_DIM)
        header = struct.pack(f"<B{len(bounds)}H", 1 + 2 * len(bounds), *(n + 1 for n in bounds))
        # BASIC writes this before it knows that the array fits.
        raw, heap_end = self._workspace.raw, self._workspace.word(HEAP_END)
        raw[heap_end : heap_end + len(header)] = header
        start = self.reserve(len(header) + size, stack_pointer, Fault.DIM_SPACE) + len(header)
        raw[start : start + size] = bytes(size)
        self._basic.work[STRING_BYTE] += size

    def variables(self, names: dict[str, int]) -> dict[str, int | float | str]:
        """Return the variables' values by name, without arrays, @% or resident integers of 0."""
        variables: dict[str, int | float | str] = {}
        raw = self._workspace.raw
        for name, index in names.items():
            address = int(self._basic.addresses[index])
            if not address or name.endswith("(") or name.startswith(tuple(_ROUTINE_LISTS)):
                continue
            if kind_of(name) == REAL:
                variables[name] = float(real_at(self._basic, address))
            elif kind_of(name) == STRING:
                start, _, length = struct.unpack_from("<HBB", raw, address)
                variables[name] = bytes(raw[start : start + length]).decode("latin-1")
            else:
                integer = struct.unpack_from("<i", raw, address)[0]
                if name not in RESIDENT or (integer and name != "@%"):
                    variables[name] = integer
        return variables
