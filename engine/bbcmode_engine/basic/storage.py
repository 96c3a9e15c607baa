"""Variables, arrays and indirection, in the machine's own bytes."""

import numpy as np

from bbcmode_engine.basic.errors import BasicError
from bbcmode_engine.basic.instructions import (
    BYTE,
    INTEGER,
    PASSED_OVER,
    REAL,
    STRING,
    STRING_AT,
    Op,
)
from bbcmode_engine.basic.stack import (
    heap_limit,
    pop,
    push,
    put,
    resize,
    set_alarm,
    top_kind,
    top_value,
    wrapped,
)
from bbcmode_engine.basic.state import FLOATED, LETTER, NAME_PASSED, Basic
from bbcmode_engine.beeb.machine import FONT_ADDRESS
from bbcmode_engine.beeb.real import bits_of, float_of, truncate
from bbcmode_engine.beeb.vdu import UnsupportedError
from bbcmode_engine.jit import inlined_kernel, kernel

_POKE, _PEEK = PASSED_OVER.index("poke"), PASSED_OVER.index("peek")
_POINTERS = 0x20  # BASIC keeps its own below here.


@inlined_kernel
def peek(basic: Basic, address: int, size: int) -> int:
    """Low byte first."""
    start, whole = basic.bank + (address & 0xFFFF), 0
    for index in range(size):
        whole |= int(np.int64(basic.ram[np.uint64(start + index)])) << 8 * index
    return whole


@inlined_kernel
def poke(basic: Basic, address: int, size: int, whole: int) -> None:
    start = basic.bank + (address & 0xFFFF)
    for index in range(size):
        basic.ram[np.uint64(start + index)] = whole >> 8 * index & 0xFF


@inlined_kernel
def _reversed(word: int) -> int:
    return (word & 0xFF) << 24 | (word & 0xFF00) << 8 | word >> 8 & 0xFF00 | word >> 24 & 0xFF


@inlined_kernel
def real_at(basic: Basic, address: int) -> float:
    """An exponent, and then a mantissa whose first bit gives way to the sign."""
    twos, mantissa = peek(basic, address, 1), _reversed(peek(basic, address + 1, 4))
    bits = -(mantissa >> 31) << 63 | twos + 894 << 52 | (mantissa & 0x7FFF_FFFF) << 21
    return float_of(bits) if twos | mantissa else 0.0


@inlined_kernel
def set_real(basic: Basic, address: int, value: float) -> None:
    bits = bits_of(value)
    mantissa = bits >> 21 & 0x7FFF_FFFF | bits >> 32 & 0x8000_0000
    poke(basic, address, 1, (bits >> 52) - 894 if value else 0)
    poke(basic, address + 1, 4, _reversed(mantissa) if value else 0)


@kernel
def pass_over(basic: Basic, kind: int) -> None:
    basic.passed_over[kind] = basic.passed_over[kind] or basic.at + 1


@kernel
def _is_the_systems(address: int) -> bool:
    return address < 0x50 or 0x90 <= address < 0x380 or address >= 0x8000


@kernel
def _fetch_otherwise(basic: Basic, address: int, kind: int) -> None:
    if kind == BYTE:
        put(basic, float(peek(basic, address, 1)), INTEGER)
        return
    start, length = address, 0
    if kind == STRING:
        start, length = peek(basic, address, 2), peek(basic, address + 3, 1)
    else:
        while length < 256 and peek(basic, start + length, 1) != 13:
            length += 1
    for index in range(length & 0xFF):
        basic.letters[basic.letters_used + index] = peek(basic, start + index, 1)
    basic.letters_used += length & 0xFF
    basic.work[LETTER] += length
    put(basic, float(length & 0xFF), STRING)


@inlined_kernel
def fetch(basic: Basic, address: int, kind: int) -> None:
    """Into the top slot."""
    if kind == REAL:
        put(basic, real_at(basic, address), REAL)
    elif kind == INTEGER:
        put(basic, wrapped(peek(basic, address, 4)), INTEGER)
    else:
        _fetch_otherwise(basic, address, kind)


@kernel
def _fetch_indirectly(basic: Basic, kind: int) -> None:
    address = int(top_value(basic))
    if address < _POINTERS:
        poke(basic, 0, 4, basic.lomem | basic.heap_end << 16)
        poke(basic, 4, 4, basic.below[basic.top - 1] | basic.himem << 16)
        poke(basic, 0x12, 2, basic.program_end)
        poke(basic, 0x18, 1, basic.page >> 8)
    elif _is_the_systems(address):
        basic.shows_the_font |= FONT_ADDRESS <= address < FONT_ADDRESS + 0x300
        pass_over(basic, _PEEK)
    fetch(basic, address, kind)


@kernel
def may_poke(basic: Basic, address: int) -> bool:
    if basic.program_start <= address < basic.program_end:
        raise UnsupportedError("A program that changes its own text")
    if _is_the_systems(address):
        pass_over(basic, _POKE)
    return address < 0x8000


@kernel
def _store_string(basic: Basic, address: int, kind: int, length: int, stack: int) -> None:
    start = address
    if kind == STRING:
        start, room = peek(basic, address, 2), peek(basic, address + 2, 1)
        if length > room:
            # The newest string grows where it is. Any other leaves its old room unused.
            start = start if start + room == basic.heap_end else basic.heap_end
            room = length if length < 8 else min(length + 8, 255)
            if start + room >= heap_limit(basic, stack):
                raise BasicError("No room")
            basic.heap_end = start + room
            set_alarm(basic)
        poke(basic, address, 4, start | room << 16 | length << 24)
    else:
        poke(basic, start + length, 1, 13)
    basic.letters_used -= length
    basic.work[LETTER] += length
    for index in range(length):
        poke(basic, start + index, 1, int(np.int64(basic.letters[basic.letters_used + index])))


@inlined_kernel
def store(basic: Basic, address: int, kind: int, stack: int) -> None:
    """Takes the top value. `stack` is how far a new string may reach."""
    given, value = top_kind(basic), pop(basic)
    if (given == STRING) != (kind == STRING or kind == STRING_AT):
        raise BasicError("Type mismatch")
    if kind == REAL:
        basic.work[FLOATED] += given == INTEGER
        set_real(basic, address, value)
    elif given == STRING:
        _store_string(basic, address, kind, int(value), stack)
    else:
        basic.work[FLOATED] += given == REAL
        whole = truncate(value) if given == REAL else int(value)
        if kind == BYTE:
            poke(basic, address, 1, whole)
        else:
            poke(basic, address, 4, whole)


@kernel
def _begin_subscripts(basic: Basic, name: int) -> None:
    """An array begins with its header's length, and then each bound plus 1."""
    if not basic.addresses[name]:
        raise BasicError("Array")
    basic.work[NAME_PASSED] += basic.names_before[name]
    push(basic, 0.0, INTEGER)
    if peek(basic, basic.addresses[name], 1) <= 3:
        resize(basic, 0)


@kernel
def _subscript(basic: Basic, name: int, which: int, kind: int) -> None:
    array, index = basic.addresses[name], int(pop(basic))
    header = peek(basic, array, 1)
    if kind and header > 2 * which + 3:
        raise BasicError("Array")
    if not kind and header <= 2 * which + 3:
        raise BasicError("Missing )")
    size = peek(basic, array + 1 + 2 * which, 2)
    if not 0 <= index < size:
        raise BasicError("Subscript")
    index += int(top_value(basic)) * size
    if kind:
        index = array + header + index * max(kind, INTEGER)
    put(basic, float(index & 0xFFFF), INTEGER)


@kernel
def locate(basic: Basic, op: int, first: int, second: int, third: int) -> None:
    if op == Op.FETCH:
        _fetch_indirectly(basic, first)
    elif op == Op.ARRAY:
        _begin_subscripts(basic, first)
    elif op == Op.SUBSCRIPT:
        _subscript(basic, first, second, third)
    elif op == Op.BASE:
        resize(basic, 0)
    else:
        offset = int(pop(basic)) if second else 0
        address = int(top_value(basic)) + offset & 0xFFFF
        if first == STRING_AT and address < 0x100:
            raise BasicError("$ range")
        put(basic, float(address), INTEGER)
