"""An NMOS 6502, which runs a user's machine code. It never runs a ROM, and takes no interrupts."""

import numpy as np

from bbcmode_engine.beeb.computer import Computer
from bbcmode_engine.beeb.memory import ADDRESS_MASK, READ_ONLY, read, word_at, write
from bbcmode_engine.beeb.opcodes import (
    CYCLES,
    DECODED,
    LENGTH,
    MODE,
    OPERATION,
    PAGE_PENALTY,
    Mode,
    Operation,
)
from bbcmode_engine.jit import kernel

# The bits of the status register. The two in ALWAYS_SET are 1 whenever an instruction pushes it.
CARRY, ZERO, INTERRUPT_DISABLE, DECIMAL, ALWAYS_SET, OVERFLOW, NEGATIVE = 1, 2, 4, 8, 48, 64, 128
STACK_PAGE = 0x100
BREAK_VECTOR = 0xFFFE
_BRANCH_FLAGS = NEGATIVE, OVERFLOW, CARRY, ZERO  # by the top two bits of a branch's opcode
_BRANCH_IF_SET = 0x20  # a bit of its opcode


@kernel
def set_flag(computer: Computer, flag: int, is_set: bool) -> None:
    computer.flags = computer.flags | flag if is_set else computer.flags & ~flag


@kernel
def with_flags(computer: Computer, value: int) -> int:
    """Return the low byte of a result, after setting the zero and negative flags from it."""
    byte = value & 0xFF
    computer.flags = computer.flags & ~(NEGATIVE | ZERO) | byte & NEGATIVE | (0 if byte else ZERO)
    return byte


@kernel
def push(computer: Computer, byte: int) -> None:
    write(computer, STACK_PAGE + computer.stack_register, byte)
    computer.stack_register = computer.stack_register - 1 & 0xFF


@kernel
def _pull(computer: Computer) -> int:
    computer.stack_register = computer.stack_register + 1 & 0xFF
    return read(computer, STACK_PAGE + computer.stack_register)


@kernel
def _push_word(computer: Computer, word: int) -> None:
    push(computer, word >> 8)
    push(computer, word)


@kernel
def _pull_word(computer: Computer) -> int:
    low = _pull(computer)
    return low | _pull(computer) << 8


@kernel
def return_from_subroutine(computer: Computer) -> None:
    computer.program_counter = _pull_word(computer) + 1 & ADDRESS_MASK


@kernel
def _pointer(computer: Computer, address: int) -> int:
    """Read an address from memory. Its high byte is always taken from the same page."""
    return read(computer, address) | read(computer, address & 0xFF00 | address + 1 & 0xFF) << 8


@kernel
def _operand_address(computer: Computer, mode: int, start: int) -> tuple[int, int]:
    """Return the address of an operand whose bytes are at `start`, before and after indexing."""
    word = word_at(computer, start)
    byte = word & 0xFF
    base, index = word, 0
    if mode == Mode.IMMEDIATE or mode == Mode.RELATIVE:
        base = start
    elif mode == Mode.ZERO_PAGE:
        base = byte
    elif mode == Mode.ZERO_PAGE_X:
        base = byte + computer.x & 0xFF
    elif mode == Mode.ZERO_PAGE_Y:
        base = byte + computer.y & 0xFF
    elif mode == Mode.ABSOLUTE_X:
        index = computer.x
    elif mode == Mode.ABSOLUTE_Y:
        index = computer.y
    elif mode == Mode.INDIRECT_X:
        base = _pointer(computer, byte + computer.x & 0xFF)
    elif mode == Mode.INDIRECT_Y:
        base, index = _pointer(computer, byte), computer.y
    elif mode == Mode.INDIRECT:
        base = _pointer(computer, word)
    return base, base + index & ADDRESS_MASK


@kernel
def _add_binary(computer: Computer, value: int) -> int:
    """Return A plus a value and the carry, and set all four flags."""
    total = computer.a + value + (computer.flags & CARRY)
    set_flag(computer, CARRY, total > 0xFF)
    set_flag(computer, OVERFLOW, (computer.a ^ total) & (value ^ total) & 0x80 != 0)
    return with_flags(computer, total)


@kernel
def _add(computer: Computer, value: int) -> None:
    """Execute ADC. In decimal mode, Z is still the binary sum's, and N and V are half adjusted."""
    accumulator, carry = computer.a, computer.flags & CARRY
    computer.a = _add_binary(computer, value)
    if not computer.flags & DECIMAL:
        return
    units = (accumulator & 0x0F) + (value & 0x0F) + carry
    if units > 9:
        units = (units + 6 & 0x0F) + 0x10
    total = (accumulator & 0xF0) + (value & 0xF0) + units
    set_flag(computer, NEGATIVE, total & 0x80 != 0)
    set_flag(computer, OVERFLOW, (accumulator ^ total) & (value ^ total) & 0x80 != 0)
    if total >= 0xA0:
        total += 0x60
    set_flag(computer, CARRY, total > 0xFF)
    computer.a = total & 0xFF


@kernel
def _subtract(computer: Computer, value: int) -> None:
    """Execute SBC. In decimal mode, every flag is still the binary difference's."""
    accumulator, carry = computer.a, computer.flags & CARRY
    computer.a = _add_binary(computer, value ^ 0xFF)
    if not computer.flags & DECIMAL:
        return
    units = (accumulator & 0x0F) - (value & 0x0F) + carry - 1
    if units < 0:
        units = (units - 6 & 0x0F) - 0x10
    total = (accumulator & 0xF0) - (value & 0xF0) + units
    computer.a = (total - 0x60 if total < 0 else total) & 0xFF


@kernel
def _compare(computer: Computer, register: int, value: int) -> None:
    set_flag(computer, CARRY, register >= value)
    with_flags(computer, register - value)


@kernel
def _modified(computer: Computer, operation: int, value: int) -> int:
    """Return a byte after a shift, a rotation, INC or DEC, and set the flags."""
    if operation == Operation.INC:
        return with_flags(computer, value + 1)
    if operation == Operation.DEC:
        return with_flags(computer, value - 1)
    is_rotation = operation == Operation.ROL or operation == Operation.ROR
    carry = computer.flags & CARRY if is_rotation else 0
    if operation == Operation.ASL or operation == Operation.ROL:
        set_flag(computer, CARRY, value & 0x80 != 0)
        return with_flags(computer, value << 1 | carry)
    set_flag(computer, CARRY, value & 1 != 0)
    return with_flags(computer, value >> 1 | carry << 7)


@kernel
def _branch(computer: Computer, opcode: int, offset: int) -> int:
    """Execute a branch, and return the cycles that it adds if it is taken."""
    is_set = computer.flags & _BRANCH_FLAGS[opcode >> 6] != 0
    if is_set != (opcode & _BRANCH_IF_SET != 0):
        return 0
    start = computer.program_counter
    computer.program_counter = start + (offset ^ 0x80) - 0x80 & ADDRESS_MASK
    return 1 if computer.program_counter >> 8 == start >> 8 else 2


@kernel
def _execute_read(computer: Computer, operation: int, value: int) -> None:
    """Execute an instruction that only reads its operand."""
    if operation == Operation.LDA:
        computer.a = with_flags(computer, value)
    elif operation == Operation.LDX:
        computer.x = with_flags(computer, value)
    elif operation == Operation.LDY:
        computer.y = with_flags(computer, value)
    elif operation == Operation.ADC:
        _add(computer, value)
    elif operation == Operation.SBC:
        _subtract(computer, value)
    elif operation == Operation.AND:
        computer.a = with_flags(computer, computer.a & value)
    elif operation == Operation.ORA:
        computer.a = with_flags(computer, computer.a | value)
    elif operation == Operation.EOR:
        computer.a = with_flags(computer, computer.a ^ value)
    elif operation == Operation.CMP:
        _compare(computer, computer.a, value)
    elif operation == Operation.CPX:
        _compare(computer, computer.x, value)
    elif operation == Operation.CPY:
        _compare(computer, computer.y, value)
    else:  # BIT
        computer.flags = computer.flags & ~(NEGATIVE | OVERFLOW) | value & (NEGATIVE | OVERFLOW)
        set_flag(computer, ZERO, computer.a & value == 0)


@kernel
def _is_modification(operation: int) -> bool:
    return (
        operation == Operation.ASL
        or operation == Operation.LSR
        or operation == Operation.ROL
        or operation == Operation.ROR
        or operation == Operation.INC
        or operation == Operation.DEC
    )


@kernel
def _execute_addressed(computer: Computer, operation: int, address: int) -> None:
    """Execute an instruction that has an operand, other than a branch."""
    if operation == Operation.STA:
        write(computer, address, computer.a)
    elif operation == Operation.STX:
        write(computer, address, computer.x)
    elif operation == Operation.STY:
        write(computer, address, computer.y)
    elif operation == Operation.JMP:
        computer.program_counter = address
    elif operation == Operation.JSR:
        _push_word(computer, computer.program_counter - 1)
        computer.program_counter = address
    elif _is_modification(operation):
        write(computer, address, _modified(computer, operation, read(computer, address)))
    else:
        _execute_read(computer, operation, read(computer, address))


@kernel
def _execute_implied(computer: Computer, operation: int) -> None:  # noqa: C901 (dispatch)
    """Execute an instruction of one byte."""
    if operation == Operation.INX or operation == Operation.DEX:
        computer.x = with_flags(computer, computer.x + (1 if operation == Operation.INX else -1))
    elif operation == Operation.INY or operation == Operation.DEY:
        computer.y = with_flags(computer, computer.y + (1 if operation == Operation.INY else -1))
    elif operation == Operation.TAX:
        computer.x = with_flags(computer, computer.a)
    elif operation == Operation.TAY:
        computer.y = with_flags(computer, computer.a)
    elif operation == Operation.TXA:
        computer.a = with_flags(computer, computer.x)
    elif operation == Operation.TYA:
        computer.a = with_flags(computer, computer.y)
    elif operation == Operation.TSX:
        computer.x = with_flags(computer, computer.stack_register)
    elif operation == Operation.TXS:
        computer.stack_register = computer.x
    elif operation == Operation.CLC or operation == Operation.SEC:
        set_flag(computer, CARRY, operation == Operation.SEC)
    elif operation == Operation.CLD or operation == Operation.SED:
        set_flag(computer, DECIMAL, operation == Operation.SED)
    elif operation == Operation.CLI or operation == Operation.SEI:
        set_flag(computer, INTERRUPT_DISABLE, operation == Operation.SEI)
    elif operation == Operation.CLV:
        set_flag(computer, OVERFLOW, False)
    elif operation == Operation.PHA:
        push(computer, computer.a)
    elif operation == Operation.PHP:
        push(computer, computer.flags)
    elif operation == Operation.PLA:
        computer.a = with_flags(computer, _pull(computer))
    elif operation == Operation.PLP:
        computer.flags = _pull(computer) | ALWAYS_SET
    elif operation == Operation.RTS:
        return_from_subroutine(computer)
    elif operation == Operation.RTI:
        computer.flags = _pull(computer) | ALWAYS_SET
        computer.program_counter = _pull_word(computer)
    elif operation == Operation.BRK:
        _push_word(computer, computer.program_counter + 1)  # It skips the error's number.
        push(computer, computer.flags)
        set_flag(computer, INTERRUPT_DISABLE, True)
        computer.program_counter = word_at(computer, BREAK_VECTOR)
    elif operation != Operation.NOP:
        computer.a = _modified(computer, operation, computer.a)


@kernel
def is_in_rom(computer: Computer) -> bool:
    """Return whether the next instruction would be fetched from a ROM."""
    index = np.uint64(computer.bank + computer.program_counter)
    return bool(computer.watches[index] & READ_ONLY)


@kernel
def run(computer: Computer) -> None:
    """Run until `slice_cycles` are used up, or the next instruction is in a ROM or undocumented."""
    while computer.slice_cycles > 0 and not is_in_rom(computer):
        start = computer.program_counter
        opcode = read(computer, start)
        row = DECODED[np.uint64(opcode)]
        operation, cycles = row[OPERATION], row[CYCLES]
        if operation == Operation.UNDOCUMENTED:
            return
        computer.program_counter = start + row[LENGTH] & ADDRESS_MASK
        if row[MODE] == Mode.IMPLIED:
            _execute_implied(computer, operation)
        elif operation == Operation.BRANCH:
            cycles += _branch(computer, opcode, read(computer, start + 1))
        else:
            base, address = _operand_address(computer, row[MODE], start + 1)
            if base >> 8 != address >> 8:
                cycles += row[PAGE_PENALTY]
            _execute_addressed(computer, operation, address)
        computer.machine_code_cycles += cycles
        computer.slice_cycles -= cycles
