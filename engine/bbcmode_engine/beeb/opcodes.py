"""The 6502's 151 documented instructions: their opcodes, addressing modes and cycles."""

from enum import IntEnum, auto

import numpy as np


class Mode(IntEnum):
    """An addressing mode."""

    IMPLIED = 0  # This includes the shifts of the accumulator.
    IMMEDIATE = auto()
    ZERO_PAGE = auto()
    ZERO_PAGE_X = auto()
    ZERO_PAGE_Y = auto()
    ABSOLUTE = auto()
    ABSOLUTE_X = auto()
    ABSOLUTE_Y = auto()
    INDIRECT_X = auto()  # (zp,X)
    INDIRECT_Y = auto()  # (zp),Y
    INDIRECT = auto()
    RELATIVE = auto()


# Each mnemonic's opcode in each mode, in the order above. A dot marks a mode that it lacks.
_TABLE = """
ADC .. 69 65 75 .. 6D 7D 79 61 71     AND .. 29 25 35 .. 2D 3D 39 21 31
CMP .. C9 C5 D5 .. CD DD D9 C1 D1     EOR .. 49 45 55 .. 4D 5D 59 41 51
LDA .. A9 A5 B5 .. AD BD B9 A1 B1     ORA .. 09 05 15 .. 0D 1D 19 01 11
SBC .. E9 E5 F5 .. ED FD F9 E1 F1     STA .. .. 85 95 .. 8D 9D 99 81 91
ASL 0A .. 06 16 .. 0E 1E              LSR 4A .. 46 56 .. 4E 5E
ROL 2A .. 26 36 .. 2E 3E              ROR 6A .. 66 76 .. 6E 7E
DEC .. .. C6 D6 .. CE DE              INC .. .. E6 F6 .. EE FE
LDX .. A2 A6 .. B6 AE .. BE           LDY .. A0 A4 B4 .. AC BC
STX .. .. 86 .. 96 8E                 STY .. .. 84 94 .. 8C
CPX .. E0 E4 .. .. EC                 CPY .. C0 C4 .. .. CC
BIT .. .. 24 .. .. 2C                 JSR .. .. .. .. .. 20
JMP .. .. .. .. .. 4C .. .. .. .. 6C
BRK 00  CLC 18  CLD D8  CLI 58  CLV B8  DEX CA  DEY 88  INX E8  INY C8  NOP EA  PHA 48  PHP 08
PLA 68  PLP 28  RTI 40  RTS 60  SEC 38  SED F8  SEI 78  TAX AA  TAY A8  TSX BA  TXA 8A  TXS 9A
TYA 98
"""
_BRANCHES = {
    "BPL": 0x10, "BMI": 0x30, "BVC": 0x50, "BVS": 0x70,
    "BCC": 0x90, "BCS": 0xB0, "BNE": 0xD0, "BEQ": 0xF0,
}  # fmt: skip
# The cycles for an instruction that reads its operand. Crossing a page adds one more.
_READ_CYCLES = {
    Mode.IMPLIED: 2, Mode.IMMEDIATE: 2, Mode.RELATIVE: 2, Mode.ZERO_PAGE: 3, Mode.ZERO_PAGE_X: 4,
    Mode.ZERO_PAGE_Y: 4, Mode.ABSOLUTE: 4, Mode.ABSOLUTE_X: 4, Mode.ABSOLUTE_Y: 4,
    Mode.INDIRECT_X: 6, Mode.INDIRECT_Y: 5, Mode.INDIRECT: 5,
}  # fmt: skip
_MAY_CROSS_A_PAGE = Mode.ABSOLUTE_X, Mode.ABSOLUTE_Y, Mode.INDIRECT_Y
_STORES = "STA", "STX", "STY"
_READ_MODIFY_WRITES = "ASL", "LSR", "ROL", "ROR", "DEC", "INC"
_OTHER_CYCLES = {"BRK": 7, "JSR": 6, "RTI": 6, "RTS": 6, "PHA": 3, "PHP": 3, "PLA": 4, "PLP": 4}
_ABSOLUTE_JUMP_CYCLES = 3

OPERAND_BYTES = dict.fromkeys(Mode, 1) | {
    Mode.IMPLIED: 0, Mode.ABSOLUTE: 2, Mode.ABSOLUTE_X: 2, Mode.ABSOLUTE_Y: 2, Mode.INDIRECT: 2,
}  # fmt: skip


def _parse_table() -> dict[str, dict[Mode, int]]:
    opcodes = {name: {Mode.RELATIVE: opcode} for name, opcode in _BRANCHES.items()}
    for word in _TABLE.split():
        if len(word) == 3:
            row = opcodes[word] = {}
            modes = iter(Mode)
        elif word == "..":
            next(modes)
        else:
            row[next(modes)] = int(word, 16)
    return opcodes


OPCODES = _parse_table()  # by mnemonic and then by mode


class Operation(IntEnum):
    """What an instruction does. The eight branches are told apart by the bits of their opcodes."""

    UNDOCUMENTED = 0
    ADC, AND, ASL, BIT, BRANCH, BRK, CLC, CLD, CLI, CLV, CMP, CPX, CPY, DEC, DEX, DEY = range(1, 17)
    EOR, INC, INX, INY, JMP, JSR, LDA, LDX, LDY, LSR, NOP, ORA, PHA, PHP, PLA, PLP = range(17, 33)
    ROL, ROR, RTI, RTS, SBC, SEC, SED, SEI, STA, STX, STY, TAX, TAY, TSX, TXA, TXS = range(33, 49)
    TYA = 49


def _timing(mnemonic: str, mode: Mode) -> tuple[int, bool]:
    """Return an instruction's cycles, and whether it takes one more if its index crosses a page."""
    if mnemonic in _OTHER_CYCLES:
        return _OTHER_CYCLES[mnemonic], False
    if (mnemonic, mode) == ("JMP", Mode.ABSOLUTE):
        return _ABSOLUTE_JUMP_CYCLES, False
    cycles, may_cross = _READ_CYCLES[mode], mode in _MAY_CROSS_A_PAGE
    # An instruction that writes always spends the cycle that a crossing would need.
    if mnemonic in _STORES:
        return cycles + may_cross, False
    if mnemonic in _READ_MODIFY_WRITES and mode != Mode.IMPLIED:
        return cycles + may_cross + 2, False
    return cycles, may_cross


# A row for each opcode, which a kernel can read. These are its columns.
OPERATION, MODE, LENGTH, CYCLES, PAGE_PENALTY = range(5)
DECODED = np.zeros((256, 5), np.int64)
for _mnemonic, _row in OPCODES.items():
    _operation = Operation.BRANCH if _mnemonic in _BRANCHES else Operation[_mnemonic]
    for _mode, _opcode in _row.items():
        DECODED[_opcode] = _operation, _mode, 1 + OPERAND_BYTES[_mode], *_timing(_mnemonic, _mode)
