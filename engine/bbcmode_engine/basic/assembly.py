"""Runs a statement of assembly language: makes its bytes, stores them at P%, and lists them."""

from bbcmode_engine.basic.assembler import DATA_SIZES, Statement
from bbcmode_engine.basic.devices import new_line, print_text
from bbcmode_engine.basic.operands import pop_value
from bbcmode_engine.basic.state import CYCLE, Basic
from bbcmode_engine.basic.text import expand_keywords
from bbcmode_engine.basic.workspace import (
    ASSEMBLER_OPTION,
    COUNT,
    LISTS_CODE,
    P_ADDRESS,
    REPORTS_ERRORS,
    STORES_AT_O,
    Workspace,
    resident_address,
)
from bbcmode_engine.beeb.errors import Fault, MachineError
from bbcmode_engine.beeb.memory import ADDRESS_MASK, Memory
from bbcmode_engine.beeb.opcodes import OPCODES, OPERAND_BYTES, Mode

_O_ADDRESS = resident_address("O")
_ZERO_PAGE_MODES = {
    Mode.ABSOLUTE: Mode.ZERO_PAGE,
    Mode.ABSOLUTE_X: Mode.ZERO_PAGE_X,
    Mode.ABSOLUTE_Y: Mode.ZERO_PAGE_Y,
}
_BYTES_PER_ROW = 3  # of the listing
_BRANCH_BYTES = 2
_CYCLES_PER_INSTRUCTION = 900  # roughly, apart from its operand


def assemble(basic: Basic, statement: Statement) -> None:
    """Execute an ASSEMBLE instruction, whose operand, if it has one, is on the value stack."""
    workspace = Workspace(basic)
    raw = workspace.raw
    address = workspace.word(P_ADDRESS)
    content = b""
    if statement.mnemonic == "OPT":
        raw[ASSEMBLER_OPTION] = pop_value(basic) & 0xFF
    elif statement.mnemonic in DATA_SIZES:
        content = _data_bytes(pop_value(basic), DATA_SIZES[statement.mnemonic])
    elif statement.mnemonic:
        operand = 0 if statement.mode == Mode.IMPLIED else pop_value(basic) & ADDRESS_MASK
        if statement.mode == Mode.RELATIVE:
            # BASIC II reports a branch that is out of range with OPT 4 and 5 too.
            operand = _branch_offset(operand - address, raw[ASSEMBLER_OPTION] >= REPORTS_ERRORS)
        content = encode_instruction(statement.mnemonic, statement.mode, operand)
    if statement.mnemonic:
        basic.work[CYCLE] += _CYCLES_PER_INSTRUCTION

    option = raw[ASSEMBLER_OPTION]
    is_offset = option >= STORES_AT_O
    Memory(basic).write(workspace.word(_O_ADDRESS) if is_offset else address, content)
    for counter in [P_ADDRESS, _O_ADDRESS] if is_offset else [P_ADDRESS]:
        workspace.set_word(counter, workspace.word(counter) + len(content))
    if option & LISTS_CODE:
        source = bytes(raw[statement.start : statement.end]).decode("latin-1")
        _list(basic, address, content, expand_keywords(source))


def _data_bytes(value: int | str, size: int) -> bytes:
    if isinstance(value, str):
        return value.encode("latin-1")
    return (value & (1 << 8 * size) - 1).to_bytes(size, "little")


def _branch_offset(distance: int, reports_errors: bool) -> int:
    """Return a branch's operand, given how far its target is from the branch's own address."""
    offset = distance - _BRANCH_BYTES & ADDRESS_MASK
    if offset + 0x80 & ADDRESS_MASK <= 0xFF:
        return offset & 0xFF
    if reports_errors:
        raise MachineError(Fault.OUT_OF_RANGE)
    return 0


def encode_instruction(mnemonic: str, mode: Mode, operand: int) -> bytes:
    """Return an instruction's bytes, using zero page if the operand and the instruction allow."""
    modes = OPCODES[mnemonic]
    zero_page_mode = _ZERO_PAGE_MODES.get(mode)
    prefers_zero_page = operand <= 0xFF or mode not in modes
    if prefers_zero_page and zero_page_mode is not None and zero_page_mode in modes:
        mode = zero_page_mode
    if operand >= 256 ** OPERAND_BYTES[mode]:
        raise MachineError(Fault.BYTE)
    return bytes([modes[mode]]) + operand.to_bytes(OPERAND_BYTES[mode], "little")


def _list(basic: Basic, address: int, content: bytes, source: str) -> None:
    """Print a statement's address, its bytes in rows of three, and its text."""
    start = f"{address:04X} "
    indent = " " * (Workspace(basic).raw[COUNT] + len(start))
    rows = [content[n : n + _BYTES_PER_ROW] for n in range(0, len(content), _BYTES_PER_ROW)]
    print_text(basic, start)
    for index, row in enumerate(rows or [b""]):
        if index:
            new_line(basic)
            print_text(basic, indent)
        print_text(basic, "".join(f"{byte:02X} " for byte in row).ljust(3 * _BYTES_PER_ROW))
    print_text(basic, source)
    new_line(basic)
