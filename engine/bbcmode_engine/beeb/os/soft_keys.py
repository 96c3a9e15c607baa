"""Defines the function keys, as *KEY does. key_buffer.py reads their definitions."""

from bbcmode_engine.beeb.computer import Computer
from bbcmode_engine.beeb.errors import Fault, MachineError
from bbcmode_engine.beeb.memory import Memory
from bbcmode_engine.beeb.os.addresses import SOFT_KEYS
from bbcmode_engine.beeb.os.command_text import CommandText
from bbcmode_engine.beeb.os.key_buffer import SOFT_KEY_COUNT, soft_key_length

_END = SOFT_KEY_COUNT  # the place in the page of the offset at which the last text ends


def define_key(computer: Computer, command: CommandText) -> None:
    """Execute the rest of a *KEY command. A key's new text goes after all the others."""
    key = command.byte()
    if key is None or key >= SOFT_KEY_COUNT:
        raise MachineError(Fault.BAD_KEY)
    if computer.soft_key_length:
        raise MachineError(Fault.KEY_IN_USE)
    command.take(",")
    page = Memory(computer, bank=0).raw[SOFT_KEYS : SOFT_KEYS + 256]
    _remove_text(page, key, soft_key_length(computer, key))

    start = page[_END]
    text = command.string(ends_at_space=False).encode("latin-1")
    end = start + len(text)
    if end > 0xFF:
        raise MachineError(Fault.BAD_KEY)
    page[start + 1 : end + 1] = text
    for other in range(_END + 1):
        if page[other] == start and other != key:  # It is empty, so it moves to the new end.
            page[other] = end


def _remove_text(page: memoryview, key: int, length: int) -> None:
    """Close the gap that a key's text leaves, and make the key empty."""
    start, end = page[key], page[_END]
    if length and start + length <= end:
        page[start + 1 : end + 1 - length] = bytes(page[start + 1 + length : end + 1])
        for other in range(_END + 1):
            if page[other] > start:
                page[other] -= length
    page[key] = page[_END]
