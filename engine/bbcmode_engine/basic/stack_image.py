"""Copies the values on BASIC's stack to the addresses where the real BASIC has them, and back.

The kernel keeps those values in arrays, which is much quicker. They are copied to RAM whenever a
program peeks or pokes there, or calls machine code. A return frame holds addresses in the ROM, so
its bytes are left alone.
"""

from collections.abc import Iterator
from typing import NamedTuple

from oaknut.basic import pack_float5, unpack_float5

from bbcmode_engine.basic.instructions import BYTE, EVAL_FRAME, INTEGER, REAL, STRING, STRING_AT
from bbcmode_engine.basic.state import Basic
from bbcmode_engine.basic.workspace import Workspace

# The byte by which BASIC marks the kind of a saved variable, or of a parameter of CALL.
TYPE_BYTES = {BYTE: 0x00, INTEGER: 0x04, REAL: 0x05, STRING_AT: 0x80, STRING: 0x81}


class _Slot(NamedTuple):
    index: int  # type: ignore[assignment]
    address: int  # of its value
    size: int
    is_saved_variable: bool
    string_start: int  # where a string's characters are in `Basic.string_stack`


def _stacked_values(basic: Basic, last_slot: int) -> Iterator[_Slot]:
    """Yield each slot up to this one that holds a value which BASIC would have on its stack."""
    string_start = 0
    for index in range(1, last_slot + 1):
        kind = int(basic.kinds[index])
        size = int(basic.values[index]) + 1 if kind == STRING else kind
        end, start = (int(pointer) for pointer in basic.stack_pointers[index - 1 : index + 1])
        if kind < EVAL_FRAME and end - start >= size:
            yield _Slot(index, end - size, size, end - start == size + INTEGER, string_start)
        if kind == STRING:
            string_start += size - 1


def is_emulated(basic: Basic, last_slot: int, address: int, is_write: bool) -> bool:
    """Return whether reading or writing an address within the stack acts as on the machine.

    A return frame has no real bytes here, and a saved variable's address cannot be changed.
    """
    if address < basic.stack_pointers[last_slot]:
        return True
    for slot in _stacked_values(basic, last_slot):
        header = INTEGER if slot.is_saved_variable and not is_write else 0
        if slot.address - header <= address < slot.address + slot.size:
            return True
    return False


def write_stack(basic: Basic, last_slot: int) -> None:
    """Copy the values in the slots up to this one to RAM."""
    raw = Workspace(basic).raw
    for slot in _stacked_values(basic, last_slot):
        kind, value = basic.kinds[slot.index], float(basic.values[slot.index])
        if kind == STRING:
            characters = basic.string_stack[slot.string_start :][: slot.size - 1].tobytes()
            content = bytes([slot.size - 1]) + characters
        elif kind == REAL:
            content = bytes(pack_float5(value))
        else:
            content = int(value).to_bytes(INTEGER, "little", signed=True)
        raw[slot.address : slot.address + slot.size] = content
        if slot.is_saved_variable:
            address, variable_kind = divmod(int(basic.restore_info[slot.index]), 8)
            type_byte = TYPE_BYTES.get(variable_kind, 0)
            header = (address & 0xFFFF | type_byte << 16).to_bytes(INTEGER, "little")
            raw[slot.address - INTEGER : slot.address] = header


def read_stack(basic: Basic, last_slot: int) -> None:
    """Take back the values that `write_stack` copied, which a program may have changed."""
    raw = Workspace(basic).raw
    for slot in _stacked_values(basic, last_slot):
        kind, content = basic.kinds[slot.index], bytes(raw[slot.address :][: slot.size])
        if kind == STRING:
            basic.string_stack[slot.string_start :][: slot.size - 1] = list(content[1:])
        elif kind == REAL:
            basic.values[slot.index] = unpack_float5(content)
        else:
            basic.values[slot.index] = int.from_bytes(content, "little", signed=True)
