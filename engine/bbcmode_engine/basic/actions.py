"""Translates the statements after which a program simply goes on to the next.

The numbers passed as `depth` are bytes on the 6502's stack, as expressions.py explains.
"""

import re

from bbcmode_engine.basic.code import Code
from bbcmode_engine.basic.expressions import Expressions, Routine, Variable, kind_of
from bbcmode_engine.basic.instructions import (
    CELLS,
    FILE_WORDS,
    FOR_CALL,
    HEXADECIMAL,
    INTEGER,
    MAY_CREATE,
    MEMORY_BOUNDS,
    PADDED,
    REAL,
    STRING,
    Op,
)
from bbcmode_engine.basic.text import STATEMENT_ENDS
from bbcmode_engine.beeb.errors import Fault, MachineError
from bbcmode_engine.beeb.os import vdu
from bbcmode_engine.beeb.os.graphics import DRAW, MOVE
from bbcmode_engine.beeb.os.oscli import as_osbyte_call
from bbcmode_engine.beeb.os.text import CLEAR

# Each VDU command that has a keyword: its code, and how many bytes and words follow it.
_DRAWING = {
    "CLS": (CLEAR, 0, 0),
    "CLG": (vdu.CLG, 0, 0),
    "COLOUR": (vdu.COLOUR, 1, 0),
    "GCOL": (vdu.GCOL, 2, 0),
    "PLOT": (vdu.PLOT, 1, 2),
}
# A constant that ends its statement. The tokens are FALSE (A3), TRUE (B9) and ELSE (8B).
_CONSTANT = re.compile(
    r' *(-?[0-9.]+(?:E[-+]?[0-9]+)?|-?&[0-9A-F]+|"[^"\r]*"|[\xa3\xb9]) *(?=[:\r\x8b])'
)


class Actions(Expressions):
    """The part of the translator that handles assignments, input, output and the like.

    `assigned` has the names of the plain variables that are assigned anywhere. `constants` has the
    span of the first constant that is assigned to each, so that it can be replaced.
    """

    def __init__(self, code: Code, program: str, routines: dict[str, Routine]) -> None:
        super().__init__(code, program, routines)
        self.constants: dict[str, tuple[int, int]] = {}
        self.assigned: set[str] = set()

    def target(self, depth: int, error: Fault = Fault.SYNTAX) -> Variable:
        """Translate the variable that must come next, or raise `error`."""
        if not (variable := self.variable(depth)):
            raise MachineError(error)
        return variable

    def address(self, variable: Variable, if_missing: int = MAY_CREATE) -> None:
        """Push a variable's address. For all but a plain variable, it is on the stack already."""
        if variable.name:
            self.code.emit(Op.ADDRESS, self.code.name(variable.name), if_missing)
            self.assigned.add(variable.name)

    def store(self, variable: Variable, keeps_address: bool = False) -> None:
        self.code.emit(Op.STORE, variable.kind, variable.is_indirect, keeps_address)
        self.code.tally["real stored"] += variable.kind == REAL

    def assignment(self, depth: int = 2) -> None:
        variable = self.target(depth)
        self.cursor.expect("=", Fault.MISTAKE)
        self.address(variable)
        if variable.name and (match := _CONSTANT.match(self.program, self.cursor.position)):
            self.constants.setdefault(variable.name, match.span(1))
        self.expression(4)
        self.cursor.expect_end()
        self.store(variable)

    def last_value(self, wanted_kind: int, depth: int) -> None:
        """Translate a statement's last expression. A syntax error comes before a wrong type."""
        kind = self.expression(depth)
        self.cursor.expect_end()
        self.convert(kind, wanted_kind)

    def action(self, word: str) -> None:  # noqa: C901 (dispatch on the keyword)
        """Translate the rest of a statement that starts with this keyword."""
        cursor, code = self.cursor, self.code
        match word:
            case "LET":
                self.assignment(4)
            case "PROC":
                self.call(word, 2)
            case "PRINT" | "INPUT" if cursor.peek() == "#":
                self._transfer(word)
            case "PRINT":
                self._print()
            case "INPUT":
                self._input()
            case "READ":
                self._read()
            case "DIM":
                self._dim()
            case "LOCAL":
                self._local()
            case "VDU":
                self._vdu()
            case "CLS" | "CLG" | "COLOUR" | "GCOL" | "PLOT" | "MOVE" | "DRAW":
                self._draw(word)
            case "MODE" | "WIDTH":
                self.last_value(INTEGER, 5 if word == "MODE" else 4)
                code.emit(Op[word])
            case "SOUND":
                self._integers([0] * 4, [4, 7, 9, 11])
                code.emit(Op.SOUND)
            case "ENVELOPE":
                self._integers([0] * 14, [4, *range(6, 19)])
                code.emit(Op.ENVELOPE)
            case "TIME=" | "PAGE=" | "LOMEM=" | "HIMEM=":
                cursor.expect("=", Fault.MISTAKE)
                self.last_value(INTEGER, 6)
                if word == "TIME=":
                    code.emit(Op.SET_TIME)
                else:
                    code.emit(Op.MOVE_MEMORY, MEMORY_BOUNDS.index(word.removesuffix("=")))
            case "OSCLI" | "CHAIN":
                self.last_value(STRING, 4)
                code.emit(Op[word])
            case "CLEAR" | "RUN" | "REPORT" | "END":
                cursor.expect_end()
                code.emit(Op[word])
            case "BPUT" | "PTR=" | "CLOSE":
                self._channel_statement(word)
            case "STOP":
                cursor.expect_end()
                raise MachineError(Fault.STOP)
            case "TRACE":
                self._trace()
            case "CALL":
                self._call()
            case "*":
                self._command()
        cursor.expect_end()

    def _local(self) -> None:
        self.code.emit(Op.CHECK_FRAME)
        while variable := self.variable(4):
            self.save(variable, is_local=True)
            if not self.cursor.take(","):
                break

    def _channel_statement(self, word: str) -> None:
        """Translate BPUT#, PTR#...= or CLOSE#."""
        self.channel(0)
        self.code.emit(Op.RESIZE)
        if word == "BPUT":
            self.cursor.expect(",")
            self.last_value(INTEGER, 5)
        elif word == "PTR=":
            self.cursor.expect("=", Fault.MISTAKE)
            self.last_value(INTEGER, 5)
        self.code.emit(Op.FILE, FILE_WORDS.index(word))

    def _command(self) -> None:
        """Translate a * command, which takes the rest of the line."""
        star = self.cursor.position - 1
        self.cursor.position = self.cursor.find("")
        call = as_osbyte_call(self.program[star : self.cursor.position])
        self.code.emit(Op.COMMAND, star, int.from_bytes(call, "little") if call else -1)

    def _call(self) -> None:
        """Translate CALL, which pushes its address and then each parameter's address and kind."""
        self.value(INTEGER, 2)
        count = 0
        while self.cursor.take(","):
            variable = self.target(2, Fault.NO_SUCH_VARIABLE)
            self.address(variable, FOR_CALL)
            self.code.emit(Op.RESIZE)
            self.code.number(variable.kind)
            self.code.emit(Op.RESIZE)
            count += 1
        self.cursor.expect_end()
        self.code.emit(Op.MACHINE_CODE, False, 0, count)

    def _trace(self) -> None:
        """Translate TRACE ON, TRACE OFF, or TRACE with the line number below which to trace."""
        is_off = self.cursor.take("OFF")
        has_limit = not (is_off or self.cursor.take("ON"))
        if has_limit and (number := self.cursor.line_number()) is not None:
            self.code.number(number)
        elif has_limit:
            self.value(INTEGER, 4)
        self.cursor.expect_end()
        self.code.emit(Op.SET_TRACE, not is_off, has_limit)

    def _integers(self, stacked_sizes: list[int], depths: list[int]) -> None:
        """Translate a list of integers, given each one's size on BASIC's stack and its depth."""
        for index, (size, depth) in enumerate(zip(stacked_sizes, depths, strict=True), 1):
            if index == len(depths):
                self.last_value(INTEGER, depth)
            else:
                self.value(INTEGER, depth, ",")
                if size != INTEGER:
                    self.code.emit(Op.RESIZE, size)

    def _draw(self, word: str) -> None:
        if word in ("MOVE", "DRAW"):
            self.code.number(MOVE if word == "MOVE" else DRAW)
            self.code.emit(Op.RESIZE)
            self._integers([INTEGER, 0], [3, 5])
        elif word == "PLOT":
            self._integers([0, INTEGER, 0], [4, 3, 5])
        elif word == "GCOL":
            self._integers([0, 0], [4, 5])
        elif word == "COLOUR":
            self._integers([0], [5])
        self.cursor.expect_end()
        code, byte_count, word_count = _DRAWING.get(word, _DRAWING["PLOT"])
        self.code.emit(Op.VDU, code, byte_count, word_count)
        self.code.tally["plot"] += word_count > 0

    def _vdu(self) -> None:
        while self.cursor.peek() not in STATEMENT_ENDS:
            self.value(INTEGER, 4)
            is_word = self.cursor.take(";")
            self.code.emit(Op.VDU, -1, not is_word, is_word)
            if not is_word:
                self.cursor.take(",")

    def _spacing(self, depth: int) -> bool:
        """Translate an apostrophe, SPC or TAB in PRINT or INPUT. Return whether one came next."""
        cursor, code = self.cursor, self.code
        if cursor.take("'"):
            code.emit(Op.NEWLINE)
        elif cursor.take("SPC"):
            self.convert(self.factor(depth), INTEGER)
            code.emit(Op.SPC)
        elif cursor.take("TAB("):
            self.value(INTEGER, depth)
            if cursor.take(","):
                code.emit(Op.RESIZE)
                self.value(INTEGER, depth + 1, ")")
                code.emit(Op.VDU, vdu.TAB, 2)
            else:
                cursor.expect(")", Fault.MISSING_COMMA)
                code.emit(Op.TAB)
        else:
            return False
        return True

    def _print(self) -> None:
        cursor, code = self.cursor, self.code
        style = PADDED
        while cursor.peek() not in STATEMENT_ENDS:
            if cursor.take(";"):
                style = 0
                if cursor.peek() in STATEMENT_ENDS:
                    return
            elif cursor.take(","):
                style = PADDED
                code.emit(Op.COMMA)
            elif cursor.take("~"):
                style |= HEXADECIMAL
            elif not self._spacing(6):
                self.expression(4)
                code.emit(Op.PRINT, style)
        code.emit(Op.NEWLINE)

    def _input(self) -> None:
        cursor, code = self.cursor, self.code
        takes_whole_line = cursor.take("LINE")
        needs_new_line = shows_question_mark = True
        while True:
            if cursor.peek() == '"':
                code.string(cursor.string())
                code.emit(Op.PRINT)
                needs_new_line, shows_question_mark = True, False
            elif self._spacing(8):
                needs_new_line, shows_question_mark = True, False
            elif cursor.take(",") or cursor.take(";"):
                shows_question_mark = True
            elif variable := self.variable(6):
                self.address(variable)
                code.emit(
                    Op.INPUT,
                    needs_new_line or takes_whole_line,
                    takes_whole_line,
                    shows_question_mark,
                )
                if variable.value_kind != STRING:
                    code.emit(Op.VAL)
                self.store(variable)
                needs_new_line, shows_question_mark = False, True
            else:
                return

    def _read(self) -> None:
        while True:
            if variable := self.variable(4):
                self.address(variable)
                self.code.emit(Op.READ, variable.value_kind == STRING, 4)
                self.store(variable)
            if not self.cursor.take(","):
                return

    def _transfer(self, word: str) -> None:
        """Translate PRINT# or INPUT#, whose channel stays on the stack until the statement ends."""
        self.channel(0)
        self.code.emit(Op.RESIZE)
        while self.cursor.take(","):
            if word == "PRINT":
                self.expression(3)
                self.code.emit(Op.FILE, FILE_WORDS.index(word))
            else:
                variable = self.target(5)
                self.address(variable)
                self.code.emit(Op.FILE, FILE_WORDS.index(word))
                self.store(variable)
        # A conditional jump to the next instruction only pops the channel.
        self.code.emit(Op.JUMP_UNLESS, len(self.code.cells) + CELLS)

    def _dim(self) -> None:
        """Translate DIM, whose items are arrays or blocks of bytes such as `DIM code% 99`."""
        cursor, code = self.cursor, self.code
        while True:
            start, name = cursor.position, self.name()
            if name.endswith("("):
                code.emit(Op.DIM, code.name(name), 0, kind_of(name))
                count = 0
                while not count or cursor.take(","):
                    self.value(INTEGER, 10)
                    code.emit(Op.RESIZE)
                    count += 1
                cursor.expect(")", Fault.BAD_DIM)
                code.emit(Op.DIM, code.name(name), count, kind_of(name))
            else:
                cursor.position = start
                if not name:
                    raise MachineError(Fault.BAD_DIM)
                variable = self.target(4)
                if variable.value_kind == STRING:
                    raise MachineError(Fault.BAD_DIM)
                self.address(variable)
                self.value(INTEGER, 4)
                code.emit(Op.RESERVE)
                self.store(variable)
            if not cursor.take(","):
                return
