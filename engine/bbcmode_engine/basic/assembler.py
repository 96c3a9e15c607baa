"""Translates the statements of BASIC's assembler, whose operands are ordinary expressions.

assembly.py turns each into bytes when it runs.
"""

from typing import NamedTuple

from bbcmode_engine.basic.actions import Actions
from bbcmode_engine.basic.instructions import INTEGER, STRING, Op
from bbcmode_engine.basic.workspace import LISTS_CODE, NOT_ASSEMBLING, REPORTS_ERRORS
from bbcmode_engine.beeb.errors import Fault, MachineError
from bbcmode_engine.beeb.opcodes import OPCODES, Mode

DATA_SIZES = {"EQUB": 1, "EQUW": 2, "EQUD": 4, "EQUS": 0}  # in bytes; a string's varies
_MNEMONIC_LENGTH = 3
_LETTER_BITS = 0x1F  # BASIC compares only these bits of a mnemonic's characters.
_FIRST_TOKEN = 0x80
_DEPTH = 6  # bytes on the 6502's stack, as expressions.py explains
_EXTRA_DEPTHS = dict.fromkeys(["LDX", "LDY", "STX", "STY", "EQUB", "EQUW", "EQUD"], 1) | {
    "EQUS": -1
}


def _packed(letters: str) -> tuple[int, ...]:
    return tuple(ord(letter) & _LETTER_BITS for letter in letters)


_MNEMONICS = {_packed(name): name for name in [*OPCODES, "OPT", "EQU"]}


class Statement(NamedTuple):
    """One statement of assembly language.

    If it has an operand, that is on the value stack. The modes that begin with ABSOLUTE stand for
    the zero-page ones too, since only the operand's value can decide between them.
    """

    mnemonic: str  # or "" for a label or a comment
    mode: Mode
    start: int  # the position of its text, for the listing
    end: int


class Assembler(Actions):
    """The part of the translator that handles the text between [ and ]."""

    def enter_assembler(self) -> None:
        self.code.emit(Op.SET_OPTION, LISTS_CODE | REPORTS_ERRORS)

    def assemble_statement(self) -> bool:
        """Translate up to the next colon or the end of the line. Return False after a ]."""
        cursor, code = self.cursor, self.code
        if cursor.take("]"):
            code.emit(Op.SET_OPTION, NOT_ASSEMBLING)
            return False
        start = cursor.position
        while cursor.take("."):
            self._label()
        mnemonic, mode = "", Mode.IMPLIED
        if cursor.peek() not in (":", "\r", "\\"):
            mnemonic = self._mnemonic()
            mode = self._operand(mnemonic)
        # Whatever follows an instruction is a comment, even without a backslash.
        cursor.position = cursor.find(":")
        code.assembly[code.emit(Op.ASSEMBLE)] = Statement(mnemonic, mode, start, cursor.position)
        return True

    def _label(self) -> None:
        variable = self.target(_DEPTH)
        if variable.value_kind == STRING:
            raise MachineError(Fault.SYNTAX)
        self.address(variable)
        self.code.emit(Op.LOAD, self.code.name("P%"), INTEGER)
        self.store(variable)

    def _mnemonic(self) -> str:
        """Consume a mnemonic. The tokeniser will have turned AND, EOR and OR into keywords."""
        cursor = self.cursor
        letters = ""
        while len(letters) < _MNEMONIC_LENGTH:
            character = cursor.text[cursor.position]
            if ord(character) >= _FIRST_TOKEN:
                return self._keyword_mnemonic()
            if character in " \r":
                break
            letters += character
            cursor.position += 1
        mnemonic = _MNEMONICS.get(_packed(letters))
        if mnemonic == "EQU":
            mnemonic += cursor.text[cursor.position]
            cursor.position += mnemonic in DATA_SIZES
        if not mnemonic or (mnemonic.startswith("EQU") and mnemonic not in DATA_SIZES):
            raise MachineError(Fault.SYNTAX)
        return mnemonic

    def _keyword_mnemonic(self) -> str:
        word = self.cursor.next()
        if word == "OR" and self.cursor.take_adjacent("A"):
            return "ORA"
        if word not in ("AND", "EOR"):
            raise MachineError(Fault.SYNTAX)
        return word

    def _operand(self, mnemonic: str) -> Mode:
        """Translate what follows a mnemonic, and return its addressing mode."""
        cursor = self.cursor
        if mnemonic not in OPCODES:
            depth = _DEPTH + _EXTRA_DEPTHS.get(mnemonic, 0)
            self.value(STRING if mnemonic == "EQUS" else INTEGER, depth)
            return Mode.IMMEDIATE
        modes = OPCODES[mnemonic]
        # BASIC II takes any operand that begins with an A for the accumulator.
        if Mode.IMPLIED in modes and (len(modes) == 1 or cursor.take("A")):
            return Mode.IMPLIED
        if Mode.IMMEDIATE in modes and cursor.take("#"):
            self.value(INTEGER, _DEPTH)
            return Mode.IMMEDIATE
        if (Mode.INDIRECT in modes or Mode.INDIRECT_X in modes) and cursor.take("("):
            self.value(INTEGER, _DEPTH)
            return self._indirect_mode(is_jump=Mode.INDIRECT in modes)
        self.value(INTEGER, _DEPTH + _EXTRA_DEPTHS.get(mnemonic, 0))
        if Mode.RELATIVE in modes:
            return Mode.RELATIVE
        has_index = Mode.ZERO_PAGE_X in modes or Mode.ZERO_PAGE_Y in modes
        return self._indexed_mode(mnemonic) if has_index and cursor.take(",") else Mode.ABSOLUTE

    def _indirect_mode(self, is_jump: bool) -> Mode:
        """Consume the rest of an operand that began with a bracket."""
        if is_jump:
            mode, ending = Mode.INDIRECT, ")"
        elif self.cursor.peek() == ")":
            mode, ending = Mode.INDIRECT_Y, "),Y"
        else:
            mode, ending = Mode.INDIRECT_X, ",X)"
        for character in ending:
            self.cursor.expect(character, Fault.INDEX)
        return mode

    def _indexed_mode(self, mnemonic: str) -> Mode:
        """Consume the register that follows a comma."""
        cursor, modes = self.cursor, OPCODES[mnemonic]
        cursor.peek()
        register = cursor.text[cursor.position]
        if mnemonic[-1] in "XY":  # Only these four instructions accept a small letter.
            register = chr(ord(register) & _LETTER_BITS | ord("@"))
        if register == "X" and Mode.ZERO_PAGE_X in modes:
            mode = Mode.ABSOLUTE_X
        elif register == "Y" and (Mode.ZERO_PAGE_Y in modes or Mode.ABSOLUTE_Y in modes):
            mode = Mode.ABSOLUTE_Y
        else:
            raise MachineError(Fault.INDEX)
        cursor.position += 1
        return mode
