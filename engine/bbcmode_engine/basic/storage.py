"""Reads and writes variables, arrays and indirect addresses in the machine's memory.

A string variable is four bytes: the address of its text, its capacity and its length.
"""

import numpy as np

from bbcmode_engine.basic.errors import BasicError
from bbcmode_engine.basic.instructions import (
    BYTE,
    IGNORED,
    INTEGER,
    REAL,
    STRING,
    STRING_AT,
    Op,
)
from bbcmode_engine.basic.stack import (
    heap_limit,
    pop,
    push,
    resize,
    set_top,
    top_kind,
    top_value,
    update_watermark,
    wrap_int32,
)
from bbcmode_engine.basic.state import FLOATED, NAME_PASSED, STRING_BYTE, Basic
from bbcmode_engine.beeb.machine import FONT_ADDRESS
from bbcmode_engine.beeb.real import bits_of, float_of, truncate
from bbcmode_engine.beeb.vdu import UnsupportedError
from bbcmode_engine.jit import inlined_kernel, kernel

_POKE, _PEEK = IGNORED.index("poke"), IGNORED.index("peek")
_BASIC_POINTERS_END = 0x20  # BASIC keeps LOMEM, HIMEM and its other pointers below this address.
_REBIAS = 1022 - 128  # from the exponent byte of a real to that of a float64


@inlined_kernel
def peek(basic: Basic, address: int, size: int) -> int:
    """Read an unsigned little-endian integer of `size` bytes."""
    start, integer = basic.bank + (address & 0xFFFF), 0
    for index in range(size):
        integer |= int(np.int64(basic.ram[np.uint64(start + index)])) << 8 * index
    return integer


@inlined_kernel
def poke(basic: Basic, address: int, size: int, integer: int) -> None:
    """Write a little-endian integer of `size` bytes."""
    start = basic.bank + (address & 0xFFFF)
    for index in range(size):
        basic.ram[np.uint64(start + index)] = integer >> 8 * index & 0xFF


@inlined_kernel
def _swap_bytes(word: int) -> int:
    return (word & 0xFF) << 24 | (word & 0xFF00) << 8 | word >> 8 & 0xFF00 | word >> 24 & 0xFF


@inlined_kernel
def real_at(basic: Basic, address: int) -> float:
    """Read a five-byte real: an exponent, then a big-endian mantissa with the sign on top."""
    exponent, mantissa = peek(basic, address, 1), _swap_bytes(peek(basic, address + 1, 4))
    bits = -(mantissa >> 31) << 63 | exponent + _REBIAS << 52 | (mantissa & 0x7FFF_FFFF) << 21
    return float_of(bits) if exponent | mantissa else 0.0


@inlined_kernel
def set_real(basic: Basic, address: int, value: float) -> None:
    """Write a five-byte real."""
    bits = bits_of(value)
    mantissa = bits >> 21 & 0x7FFF_FFFF | bits >> 32 & 0x8000_0000
    poke(basic, address, 1, (bits >> 52) - _REBIAS if value else 0)
    poke(basic, address + 1, 4, _swap_bytes(mantissa) if value else 0)


@kernel
def note_ignored(basic: Basic, kind: int) -> None:
    """Record the first use of something that is not emulated. `kind` indexes `IGNORED`."""
    if not basic.first_ignored[kind]:
        basic.first_ignored[kind] = basic.pc + 1


@kernel
def _is_system_address(address: int) -> bool:
    """Return whether an address is in the OS's or BASIC's workspace, a ROM or a chip."""
    return address < 0x50 or 0x90 <= address < 0x380 or address >= 0x8000


@kernel
def _fetch_byte_or_string(basic: Basic, address: int, kind: int) -> None:
    if kind == BYTE:
        set_top(basic, float(peek(basic, address, 1)), INTEGER)
        return
    start, length = address, 0
    if kind == STRING:
        start, length = peek(basic, address, 2), peek(basic, address + 3, 1)
    else:
        while length < 256 and peek(basic, start + length, 1) != 13:
            length += 1
    for index in range(length & 0xFF):
        basic.string_stack[basic.string_end + index] = peek(basic, start + index, 1)
    basic.string_end += length & 0xFF
    basic.work[STRING_BYTE] += length
    set_top(basic, float(length & 0xFF), STRING)


@inlined_kernel
def fetch(basic: Basic, address: int, kind: int) -> None:
    """Replace the top value by the value of this kind at an address."""
    if kind == REAL:
        set_top(basic, real_at(basic, address), REAL)
    elif kind == INTEGER:
        set_top(basic, wrap_int32(peek(basic, address, 4)), INTEGER)
    else:
        _fetch_byte_or_string(basic, address, kind)


@kernel
def _fetch_indirectly(basic: Basic, kind: int) -> None:
    """Replace the address on top of the stack by the value there."""
    address = int(top_value(basic))
    if address < _BASIC_POINTERS_END:
        # These pointers are kept in the record, and copied to RAM only when a program looks.
        poke(basic, 0, 4, basic.lomem | basic.heap_end << 16)
        poke(basic, 4, 4, basic.stack_pointers[basic.top - 1] | basic.himem << 16)
        poke(basic, 0x12, 2, basic.program_end)
        poke(basic, 0x18, 1, basic.page >> 8)
    elif _is_system_address(address):
        basic.shows_the_font |= FONT_ADDRESS <= address < FONT_ADDRESS + 0x300
        note_ignored(basic, _PEEK)
    fetch(basic, address, kind)


@kernel
def may_poke(basic: Basic, address: int) -> bool:
    """Return whether an address is in RAM. Refuses a write to the program's own text."""
    if basic.program_start <= address < basic.program_end:
        raise UnsupportedError("A program that changes its own text")
    if _is_system_address(address):
        note_ignored(basic, _POKE)
    return address < 0x8000


@kernel
def _store_string(basic: Basic, address: int, kind: int, length: int, stack_pointer: int) -> None:
    """Move the last string on the string stack into a variable, or to `$address`."""
    start = address
    if kind == STRING:
        start, capacity = peek(basic, address, 2), peek(basic, address + 2, 1)
        if length > capacity:
            # A string at the end of the heap grows in place. Any other moves there.
            start = start if start + capacity == basic.heap_end else basic.heap_end
            capacity = length if length < 8 else min(length + 8, 255)
            if start + capacity >= heap_limit(basic, stack_pointer):
                raise BasicError("No room")
            basic.heap_end = start + capacity
            update_watermark(basic)
        poke(basic, address, 4, start | capacity << 16 | length << 24)
    else:
        poke(basic, start + length, 1, 13)
    basic.string_end -= length
    basic.work[STRING_BYTE] += length
    for index in range(length):
        poke(basic, start + index, 1, int(np.int64(basic.string_stack[basic.string_end + index])))


@inlined_kernel
def store(basic: Basic, address: int, kind: int, stack_pointer: int) -> None:
    """Pop a value and store it. A growing string may extend the heap up to `stack_pointer`."""
    value_kind, value = top_kind(basic), pop(basic)
    if (value_kind == STRING) != (kind == STRING or kind == STRING_AT):
        raise BasicError("Type mismatch")
    if kind == REAL:
        basic.work[FLOATED] += value_kind == INTEGER
        set_real(basic, address, value)
    elif value_kind == STRING:
        _store_string(basic, address, kind, int(value), stack_pointer)
    else:
        basic.work[FLOATED] += value_kind == REAL
        integer = truncate(value) if value_kind == REAL else int(value)
        if kind == BYTE:
            poke(basic, address, 1, integer)
        else:
            poke(basic, address, 4, integer)


@kernel
def _begin_subscripts(basic: Basic, name: int) -> None:
    """Push 0, the element index to which each subscript will contribute.

    An array starts with a header: a byte for the header's length, then two bytes for the size of
    each dimension.
    """
    if not basic.addresses[name]:
        raise BasicError("Array")
    basic.work[NAME_PASSED] += basic.names_before[name]
    push(basic, 0.0, INTEGER)
    # With only one dimension, BASIC stacks nothing.
    if peek(basic, basic.addresses[name], 1) <= 3:
        resize(basic, 0)


@kernel
def _subscript(basic: Basic, name: int, dimension: int, kind: int) -> None:
    """Pop a subscript, and combine it with the element index below it.

    `kind` is 0 except for the last subscript, when the index becomes the element's address.
    """
    array, index = basic.addresses[name], int(pop(basic))
    header = peek(basic, array, 1)
    if kind and header > 2 * dimension + 3:
        raise BasicError("Array")
    if not kind and header <= 2 * dimension + 3:
        raise BasicError("Missing )")
    size = peek(basic, array + 1 + 2 * dimension, 2)
    if not 0 <= index < size:
        raise BasicError("Subscript")
    index += int(top_value(basic)) * size
    if kind:
        index = array + header + index * max(kind, INTEGER)
    set_top(basic, float(index & 0xFFFF), INTEGER)


@kernel
def execute_address_op(basic: Basic, op: int, first: int, second: int, third: int) -> None:
    """Execute an instruction from FETCH to OFFSET."""
    if op == Op.FETCH:
        _fetch_indirectly(basic, first)
    elif op == Op.ARRAY:
        _begin_subscripts(basic, first)
    elif op == Op.SUBSCRIPT:
        _subscript(basic, first, second, third)
    elif op == Op.BASE:
        resize(basic, 0)
    else:  # Op.OFFSET
        offset = int(pop(basic)) if second else 0
        address = int(top_value(basic)) + offset & 0xFFFF
        if first == STRING_AT and address < 0x100:
            raise BasicError("$ range")
        set_top(basic, float(address), INTEGER)
