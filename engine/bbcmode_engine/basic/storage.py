"""Reads and writes variables, arrays and indirect addresses in the machine's memory.

A string variable is four bytes: the address of its text, its capacity and its length.
"""

import numpy as np

from bbcmode_engine.basic.instructions import (
    BYTE,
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
from bbcmode_engine.basic.workspace import HEAP_END, STACK_POINTER, TEXT_POINTER, peek, poke
from bbcmode_engine.beeb import memory
from bbcmode_engine.beeb.errors import Fault, MachineError
from bbcmode_engine.beeb.machine import ask_for_attention
from bbcmode_engine.beeb.memory import ADDRESS_MASK, LANGUAGE_STATE
from bbcmode_engine.beeb.real import bits_of, float_of, truncate
from bbcmode_engine.jit import inlined_kernel, kernel

OPS = Op.ARRAY, Op.SUBSCRIPT, Op.BASE, Op.OFFSET
_REBIAS = 1022 - 128  # from the exponent byte of a real to that of a float64
_RETURN = 13
_MAX_STRING_LENGTH = 255
# A string that needs this many bytes or more is given that many to spare.
_SPARE_STRING_BYTES = 8
_ONE_DIMENSION_HEADER = 3  # bytes
_FIRST_STRING_ADDRESS = 0x100  # BASIC refuses `$` in zero page.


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
def _fetch_byte_or_string(basic: Basic, address: int, kind: int) -> None:
    if kind == BYTE:
        set_top(basic, float(peek(basic, address, 1)), INTEGER)
        return
    start, length = address, 0
    if kind == STRING:
        start, length = peek(basic, address, 2), peek(basic, address + 3, 1)
    else:
        while length < 256 and peek(basic, start + length, 1) != _RETURN:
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
def publish_pointers(basic: Basic, stack_pointer: int) -> None:
    """Write the two pointers that change too often to be kept in zero page all the time."""
    basic.published_stack_pointer = stack_pointer
    poke(basic, STACK_POINTER, 2, stack_pointer)
    poke(basic, TEXT_POINTER, 2, basic.code[basic.statement_pc + 2] - 1)


@inlined_kernel
def _is_ready_for(basic: Basic, address: int, stack_pointer: int) -> bool:
    """Bring RAM up to date for a peek or poke, or return False if Python must copy the stack."""
    if address < TEXT_POINTER + 2:
        publish_pointers(basic, stack_pointer)
    elif stack_pointer - INTEGER < address < basic.stack_pointers[0] != stack_pointer:
        is_ready, basic.is_stack_in_ram = basic.is_stack_in_ram, False
        return is_ready
    return True


@inlined_kernel
def fetch_indirect(basic: Basic, kind: int) -> bool:
    """Replace the address on top of the stack by the value there, as `?`, `!` and `$` do.

    Returns False if Python must first copy BASIC's stack to RAM.
    """
    address = int(top_value(basic))
    if not _is_ready_for(basic, address, basic.stack_pointers[np.uint64(basic.top - 1)]):
        return False
    # Only the first byte counts, since `!` is the usual way to read two.
    memory.check_read(basic, basic.bank + address)
    fetch(basic, address, kind)
    return True


@kernel
def store_indirect(basic: Basic, kind: int) -> bool:
    """Pop a value, and write it through the bus to the address below it, as `?`, `!` and `$` do.

    Returns False if Python must first copy BASIC's stack to RAM.
    """
    address = int(basic.values[np.uint64(basic.top - 1)])
    if basic.is_stack_in_ram:  # Python must read the stack back afterwards.
        basic.changes |= LANGUAGE_STATE
        ask_for_attention(basic)
    if not _is_ready_for(basic, address, basic.stack_pointers[np.uint64(basic.top - 2)]):
        return False
    value_kind, value = top_kind(basic), pop(basic)
    if (value_kind == STRING) != (kind == STRING_AT):
        raise MachineError(Fault.TYPE_MISMATCH)
    if kind == STRING_AT:
        length = int(value)
        basic.string_end -= length
        basic.work[STRING_BYTE] += length
        for index in range(length):
            character = int(np.int64(basic.string_stack[basic.string_end + index]))
            memory.write(basic, address + index, character)
        memory.write(basic, address + length, _RETURN)
    else:
        basic.work[FLOATED] += value_kind == REAL
        integer = truncate(value) if value_kind == REAL else int(value)
        for index in range(1 if kind == BYTE else INTEGER):
            memory.write(basic, address + index, integer >> 8 * index)
    return True


@kernel
def _store_string(basic: Basic, address: int, kind: int, length: int, stack_pointer: int) -> None:
    """Move the last string on the string stack into a variable, or to `$address`."""
    start = address
    if kind == STRING:
        start, capacity = peek(basic, address, 2), peek(basic, address + 2, 1)
        if length > capacity:
            # A string at the end of the heap grows in place. Any other moves there.
            heap_end = peek(basic, HEAP_END, 2)
            start = start if start + capacity == heap_end else heap_end
            capacity = length
            if length >= _SPARE_STRING_BYTES:
                capacity = min(length + _SPARE_STRING_BYTES, _MAX_STRING_LENGTH)
            if start + capacity >= heap_limit(basic, stack_pointer):
                raise MachineError(Fault.NO_ROOM)
            poke(basic, HEAP_END, 2, start + capacity)
            update_watermark(basic)
        poke(basic, address, 4, start | capacity << 16 | length << 24)
    else:
        poke(basic, start + length, 1, _RETURN)
    basic.string_end -= length
    basic.work[STRING_BYTE] += length
    for index in range(length):
        poke(basic, start + index, 1, int(np.int64(basic.string_stack[basic.string_end + index])))


@inlined_kernel
def store(basic: Basic, address: int, kind: int, stack_pointer: int) -> None:
    """Pop a value and store it. A growing string may extend the heap up to `stack_pointer`."""
    value_kind, value = top_kind(basic), pop(basic)
    if (value_kind == STRING) != (kind == STRING or kind == STRING_AT):
        raise MachineError(Fault.TYPE_MISMATCH)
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
        raise MachineError(Fault.ARRAY)
    basic.work[NAME_PASSED] += basic.names_before[name]
    push(basic, 0.0, INTEGER)
    # With only one dimension, BASIC stacks nothing.
    if peek(basic, basic.addresses[name], 1) <= _ONE_DIMENSION_HEADER:
        resize(basic, 0)


@kernel
def _subscript(basic: Basic, name: int, dimension: int, kind: int) -> None:
    """Pop a subscript, and combine it with the element index below it.

    `kind` is 0 except for the last subscript, when the index becomes the element's address.
    """
    array, index = basic.addresses[name], int(pop(basic))
    header = peek(basic, array, 1)
    if kind and header > _ONE_DIMENSION_HEADER + 2 * dimension:
        raise MachineError(Fault.ARRAY)
    if not kind and header <= _ONE_DIMENSION_HEADER + 2 * dimension:
        raise MachineError(Fault.MISSING_BRACKET)
    size = peek(basic, array + 1 + 2 * dimension, 2)
    if not 0 <= index < size:
        raise MachineError(Fault.SUBSCRIPT)
    index += int(top_value(basic)) * size
    if kind:
        index = array + header + index * max(kind, INTEGER)
    set_top(basic, float(index & ADDRESS_MASK), INTEGER)


@kernel
def execute_address_op(basic: Basic, op: int, first: int, second: int, third: int) -> None:
    """Execute one of `OPS`."""
    if op == Op.ARRAY:
        _begin_subscripts(basic, first)
    elif op == Op.SUBSCRIPT:
        _subscript(basic, first, second, third)
    elif op == Op.BASE:
        resize(basic, 0)
    else:  # Op.OFFSET
        offset = int(pop(basic)) if second else 0
        address = int(top_value(basic)) + offset & ADDRESS_MASK
        if first == STRING_AT and address < _FIRST_STRING_ADDRESS:
            raise MachineError(Fault.STRING_RANGE)
        set_top(basic, float(address), INTEGER)
