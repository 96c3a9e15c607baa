"""The OS's file calls, which take their arguments from the 6502's registers and from memory."""

import struct
from enum import IntEnum

from bbcmode_engine.beeb.computer import Computer
from bbcmode_engine.beeb.cpu6502 import CARRY, set_flag
from bbcmode_engine.beeb.memory import Memory
from bbcmode_engine.beeb.os.dfs.disc import (
    ADDRESS_MASK,
    HOST_ADDRESS,
    MAX_NAME_LENGTH,
    TITLE_LENGTH,
    Entry,
    fold_case,
)
from bbcmode_engine.beeb.os.dfs.filing import FOR_UPDATE, FileName, FilingSystem

END_OF_FILE_BYTE = 0xFE  # what a read at the end of a file gives
_LOCKED, _LOCKING_BITS = 0x08, 0x0A  # in OSFILE's attributes
_CATALOGUE_ENTRY_BYTES = 8  # by which OSGBPB 8 counts its place


class _FileCall(IntEnum):
    SAVE, WRITE_ALL, WRITE_LOAD, WRITE_EXEC, WRITE_ATTRIBUTES, READ, DELETE = range(7)
    LOAD = 0xFF


class _BlockCall(IntEnum):
    PUT_AT, PUT, GET_AT, GET, TITLE, DIRECTORY, LIBRARY, NAMES = range(1, 9)


class _ArgumentCall(IntEnum):
    READ_POINTER, WRITE_POINTER, READ_LENGTH = range(3)
    FLUSH = 0xFF
    # With a channel of 0, the first two numbers mean these.
    FILING_SYSTEM, COMMAND_TAIL = 0, 1


def _block(computer: Computer) -> int:
    return int(computer.x | computer.y << 8)


def _name_at(computer: Computer, filing: FilingSystem, address: int) -> FileName:
    return filing.name_in(Memory(computer).read_line(address))


def _full_address(address: int | None) -> int:
    """Extend an address from DFS's 18 bits to 32."""
    address = address or 0
    return address | 0xFFFF_0000 if address & HOST_ADDRESS == HOST_ADDRESS else address


def osfind(computer: Computer, filing: FilingSystem) -> None:
    """Open the file named at X and Y, and return its channel in A. If A is 0, close channel Y."""
    mode = int(computer.a) & FOR_UPDATE
    if mode:
        computer.a = filing.open(_name_at(computer, filing, _block(computer)), mode)
    else:
        filing.close(int(computer.y))


def osbget(computer: Computer, filing: FilingSystem) -> None:
    """Read a byte from channel Y into A. The carry is set at the end of the file."""
    byte = filing.get(int(computer.y))
    computer.a = END_OF_FILE_BYTE if byte is None else byte
    set_flag(computer, CARRY, byte is None)


def osbput(computer: Computer, filing: FilingSystem) -> None:
    """Write A to channel Y."""
    filing.put(int(computer.y), bytes([computer.a]))


def osargs(computer: Computer, filing: FilingSystem) -> None:
    """Read or write the pointer or length of channel Y, in the four bytes at X."""
    memory, call, address, number = Memory(computer), computer.a, int(computer.x), int(computer.y)
    if call == _ArgumentCall.FLUSH:
        filing.flush(number)
        computer.a = 0
    elif not number:
        if call == _ArgumentCall.FILING_SYSTEM:
            computer.a = filing.number
        elif call == _ArgumentCall.COMMAND_TAIL:
            memory.write_integer(address, 4, 0xFFFF_0000 | filing.command_tail)
            computer.a = 0
    elif call == _ArgumentCall.READ_POINTER:
        memory.write_integer(address, 4, filing.channel(number).pointer)
    elif call == _ArgumentCall.WRITE_POINTER:
        filing.seek(number, memory.read_integer(address, 3))
    elif call == _ArgumentCall.READ_LENGTH:
        memory.write_integer(address, 4, len(filing.channel(number).content))


def osfile(computer: Computer, filing: FilingSystem) -> None:
    """Load, save or delete a whole file, or read or write its catalogue entry.

    The block holds the name's address, and then four words: the load and execution addresses, and
    either the start and end of the data or the length and attributes.
    """
    memory, call, block = Memory(computer), int(computer.a), _block(computer)
    if call not in set(_FileCall):
        return
    name_address, load, execute, start, end = struct.unpack("<H4I", memory.read(block, 18))
    name = _name_at(computer, filing, name_address)
    if call == _FileCall.SAVE:
        _write_details(memory, block, filing.save_memory(name, start, end, load, execute))
    elif call == _FileCall.LOAD:
        loaded = filing.require(name)
        filing.load(loaded, None if execute & 0xFF else load)
        _write_details(memory, block, loaded)
    elif not (entry := filing.find(name)):
        computer.a = 0
        return
    elif call == _FileCall.READ:
        _write_details(memory, block, entry)
    elif call == _FileCall.DELETE:
        if not entry.is_locked:
            _write_details(memory, block, entry)
        filing.delete(name.drive, entry)
        filing.side(name.drive).count_write()
    else:
        _write_attributes(filing, entry, call, load, execute, attributes=end)
        filing.side(name.drive).count_write()
    computer.a = 1


def _write_details(memory: Memory, block: int, entry: Entry) -> None:
    """Put a file's addresses, length and attributes in OSFILE's block."""
    addresses = map(_full_address, (entry.load_address, entry.exec_address))
    attributes = _LOCKED if entry.is_locked else 0
    memory.write(block + 2, struct.pack("<4I", *addresses, entry.length, attributes))


def _write_attributes(
    filing: FilingSystem, entry: Entry, call: int, load: int, execute: int, attributes: int
) -> None:
    if call == _FileCall.WRITE_ATTRIBUTES:
        filing.check_closed(entry)
    if call in (_FileCall.WRITE_ALL, _FileCall.WRITE_ATTRIBUTES):
        entry.is_locked = bool(attributes & _LOCKING_BITS)
    if call in (_FileCall.WRITE_ALL, _FileCall.WRITE_LOAD):
        entry.load_address = load & ADDRESS_MASK
    if call in (_FileCall.WRITE_ALL, _FileCall.WRITE_EXEC):
        entry.exec_address = execute & ADDRESS_MASK


def osgbpb(computer: Computer, filing: FilingSystem) -> None:
    """Transfer a block of bytes to or from an open file, or read details of the disc.

    The parameters are a channel, and three words: the data's address, a count and a pointer. The
    carry is set if the count was not reached.
    """
    memory, call, block = Memory(computer), int(computer.a), _block(computer)
    if call not in set(_BlockCall):
        return
    number, address, count, pointer = struct.unpack("<B3I", memory.read(block, 13))
    data = filing.memory_at(address)
    is_short = False
    if call <= _BlockCall.GET:
        channel = filing.channel(number)
        if call in (_BlockCall.PUT_AT, _BlockCall.GET_AT):
            filing.seek(number, pointer)
        if call in (_BlockCall.PUT_AT, _BlockCall.PUT):
            done = min(count, ADDRESS_MASK)  # No disc holds more.
            filing.put(number, data.read(address, done))
        else:
            done = min(count, len(channel.content) - channel.pointer)
            data.write(address, bytes(channel.get() or 0 for _ in range(done)))
            is_short = done < count and channel.get() is None
        address, count, pointer = address + done, count - done, channel.pointer
    elif call == _BlockCall.NAMES:
        number = filing.side().cycle
        names, pointer = _next_names(filing, count, pointer)
        data.write(address, b"".join(names))
        address, count = address + sum(map(len, names)), count - len(names)
        is_short = count > 0
    else:
        data.write(address, _describe_disc(filing, call))
    parameters = number, address & 0xFFFF_FFFF, count, pointer
    memory.write(block, struct.pack("<B3I", *parameters))
    computer.a = 0
    set_flag(computer, CARRY, is_short)


def _counted(text: str) -> bytes:
    """Return a string as its length and then its characters."""
    return bytes([len(text)]) + text.encode("latin-1")


def _describe_disc(filing: FilingSystem, call: int) -> bytes:
    """Return the disc's title, boot option and drive, or the name of the directory or library."""
    if call == _BlockCall.TITLE:
        side = filing.side()
        title = side.title.ljust(TITLE_LENGTH)
        return _counted(title) + bytes([side.boot_option, filing.current.drive])
    location = filing.current if call == _BlockCall.DIRECTORY else filing.library
    return _counted(str(location.drive)) + _counted(location.directory)


def _next_names(filing: FilingSystem, count: int, pointer: int) -> tuple[list[bytes], int]:
    """Return up to `count` names in the current directory, and the pointer from which to go on."""
    entries = filing.catalogue(filing.current.drive)
    index = (pointer & 0xFF) // _CATALOGUE_ENTRY_BYTES
    names: list[bytes] = []
    while len(names) < count and index < len(entries):
        if fold_case(entries[index].directory) == fold_case(filing.current.directory):
            names.append(_counted(entries[index].name.ljust(MAX_NAME_LENGTH)))
        index += 1
    return names, pointer & ~0xFF | index * _CATALOGUE_ENTRY_BYTES & 0xFF
