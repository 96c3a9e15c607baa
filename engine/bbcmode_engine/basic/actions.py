"""Translates the statements that do something and then go on to the next."""

import re

from bbcmode_engine.basic import commands
from bbcmode_engine.basic.code import Code
from bbcmode_engine.basic.errors import BasicError
from bbcmode_engine.basic.expressions import Expressions, Place, kind_of
from bbcmode_engine.basic.instructions import (
    BOUNDS,
    CELLS,
    FILE_WORDS,
    HEXADECIMAL,
    INTEGER,
    PADDED,
    PASSED_OVER,
    REAL,
    STRING,
    Op,
)
from bbcmode_engine.basic.text import ENDS, Line
from bbcmode_engine.beeb.vdu import UnsupportedError

# Each VDU command that has a keyword: its code, and its values of one byte and of two.
_DRAWING = {
    "CLS": (12, 0, 0),
    "CLG": (16, 0, 0),
    "COLOUR": (17, 1, 0),
    "GCOL": (18, 2, 0),
    "PLOT": (25, 1, 2),
}
_CONSTANT = re.compile(
    r' *(-?[0-9.]+(?:E[-+]?[0-9]+)?|-?&[0-9A-F]+|"[^"\r]*"|[\xa3\xb9]) *(?=[:\r\x8b])'
)


class Actions(Expressions):
    def __init__(self, code: Code, program: str, routines: dict[str, tuple[int, Line]]) -> None:
        super().__init__(code, program, routines)
        self.constants: dict[str, tuple[int, int]] = {}  # where each is first given a constant
        self.assigned: set[str] = set()

    def target(self, depth: int, error: str = "Syntax error") -> Place:
        if not (place := self.place(depth)):
            raise BasicError(error)
        return place

    def address(self, place: Place, must_exist: bool = False) -> None:
        if place.name:
            self.code.emit(Op.ADDRESS, self.code.name(place.name), must_exist)
            self.assigned.add(place.name)

    def store(self, place: Place, keeps_address: bool = False) -> None:
        self.code.emit(Op.STORE, place.kind, place.is_indirect, keeps_address)
        self.code.tally["real stored"] += place.kind == REAL

    def assignment(self, depth: int = 2) -> None:
        place = self.target(depth)
        self.cursor.expect("=", "Mistake")
        self.address(place)
        if place.name and (found := _CONSTANT.match(self.program, self.cursor.at)):
            self.constants.setdefault(place.name, found.span(1))
        self.expression(4)
        self.cursor.expect_end()
        self.store(place)

    def last_value(self, wanted: int, depth: int) -> None:
        """A statement's last value."""
        kind = self.expression(depth)
        self.cursor.expect_end()
        self.convert(kind, wanted)

    def action(self, word: str) -> None:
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
                code.emit(Op.WITHIN)
                while place := self.place(4):
                    self.save(place, True)
                    if not cursor.take(","):
                        break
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
                code.emit(Op.PASS_OVER, PASSED_OVER.index(word), 14)
            case "TIME=" | "PAGE=" | "LOMEM=" | "HIMEM=":
                cursor.expect("=", "Mistake")
                self.last_value(INTEGER, 6)
                code.emit(
                    *(Op.SET_TIME,)
                    if word == "TIME="
                    else (Op.MOVE_MEMORY, BOUNDS.index(word[:-1]))
                )
            case "OSCLI" | "CHAIN":
                self.last_value(STRING, 4)
                code.emit(Op[word])
            case "CLEAR" | "RUN" | "REPORT" | "END":
                cursor.expect_end()
                code.emit(Op[word])
            case "BPUT" | "PTR=" | "CLOSE":
                self.channel(0)
                code.emit(Op.KEEP)
                if word != "CLOSE":
                    cursor.expect(*(",",) if word == "BPUT" else ("=", "Mistake"))
                    self.last_value(INTEGER, 5)
                code.emit(Op.FILE, FILE_WORDS.index(word))
            case "STOP":
                cursor.expect_end()
                raise BasicError("STOP")
            case "TRACE" if cursor.take("OFF"):
                pass
            case "*":
                self._command()
            case _:
                raise UnsupportedError("Assembler" if word == "[" else word)
        cursor.expect_end()

    def _command(self) -> None:
        start, self.cursor.at = self.cursor.at, self.cursor.find("")
        command = self.program[start : self.cursor.at]
        self.code.tally["command"] += 1
        if commands.awaits_frame(command):
            self.code.emit(Op.AWAIT_FRAME)
        elif commands.is_harmless(command):
            self.code.emit(Op.PASS_OVER, PASSED_OVER.index("command"))
        else:
            self.code.string(command)
            self.code.emit(Op.OSCLI)

    def _integers(self, stacked: list[int], depths: list[int]) -> None:
        for index, (size, depth) in enumerate(zip(stacked, depths, strict=True), 1):
            if index == len(depths):
                self.last_value(INTEGER, depth)
            else:
                self.value(INTEGER, depth, ",")
                if size != INTEGER:
                    self.code.emit(Op.KEEP, size)

    def _draw(self, word: str) -> None:
        if word in ("MOVE", "DRAW"):
            self.code.number(4 if word == "MOVE" else 5)
            self.code.emit(Op.KEEP)
            self._integers([INTEGER, 0], [3, 5])
        elif word == "PLOT":
            self._integers([0, INTEGER, 0], [4, 3, 5])
        elif word in ("GCOL", "COLOUR"):
            self._integers(*([0, 0], [4, 5]) if word == "GCOL" else ([0], [5]))
        self.cursor.expect_end()
        code, of_one_byte, of_two = _DRAWING.get(word, _DRAWING["PLOT"])
        self.code.emit(Op.VDU, code, of_one_byte, of_two)
        self.code.tally["plot"] += of_two > 0

    def _vdu(self) -> None:
        while self.cursor.peek() not in ENDS:
            self.value(INTEGER, 4)
            is_word = self.cursor.take(";")
            self.code.emit(Op.VDU, -1, not is_word, is_word)
            if not is_word:
                self.cursor.take(",")

    def _spacing(self, depth: int) -> bool:
        """One of the three items that PRINT and INPUT share, if it comes next."""
        cursor, code = self.cursor, self.code
        if cursor.take("'"):
            code.emit(Op.NEWLINE)
        elif cursor.take("SPC"):
            self.convert(self.factor(depth), INTEGER)
            code.emit(Op.SPC)
        elif cursor.take("TAB("):
            self.value(INTEGER, depth)
            if cursor.take(","):
                code.emit(Op.KEEP)
                self.value(INTEGER, depth + 1, ")")
                code.emit(Op.VDU, 31, 2)
            else:
                cursor.expect(")", "Missing ,")
                code.emit(Op.TAB)
        else:
            return False
        return True

    def _print(self) -> None:
        cursor, code, style = self.cursor, self.code, PADDED
        while cursor.peek() not in ENDS:
            if cursor.take(";"):
                style = 0
                if cursor.peek() in ENDS:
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
        is_whole, is_fresh, asks = cursor.take("LINE"), True, True
        while True:
            if cursor.peek() == '"':
                code.string(cursor.string())
                code.emit(Op.PRINT)
                is_fresh, asks = True, False
            elif self._spacing(8):
                is_fresh, asks = True, False
            elif cursor.take(",") or cursor.take(";"):
                asks = True
            elif place := self.place(6):
                self.address(place)
                code.emit(Op.INPUT, is_fresh or is_whole, is_whole, asks)
                if place.holds != STRING:
                    code.emit(Op.VAL)
                self.store(place)
                is_fresh, asks = False, True
            else:
                return

    def _read(self) -> None:
        while True:
            if place := self.place(4):
                self.address(place)
                self.code.emit(Op.READ, place.holds == STRING, 4)
                self.store(place)
            if not self.cursor.take(","):
                return

    def _transfer(self, word: str) -> None:
        """PRINT# and INPUT#, which keep their channel until they end."""
        self.channel(0)
        self.code.emit(Op.KEEP)
        while self.cursor.take(","):
            if word == "PRINT":
                self.expression(3)
                self.code.emit(Op.FILE, FILE_WORDS.index(word))
            else:
                self.address(place := self.target(5))
                self.code.emit(Op.FILE, FILE_WORDS.index(word))
                self.store(place)
        self.code.emit(Op.JUMP_UNLESS, len(self.code.cells) + CELLS)  # which drops it

    def _dim(self) -> None:
        cursor, code = self.cursor, self.code
        while True:
            start, name = cursor.at, self.name()
            if name.endswith("("):
                code.emit(Op.DIM, code.name(name), 0, kind_of(name))
                count = 0
                while not count or cursor.take(","):
                    self.value(INTEGER, 10)
                    code.emit(Op.KEEP)
                    count += 1
                cursor.expect(")", "Bad DIM")
                code.emit(Op.DIM, code.name(name), count, kind_of(name))
            else:
                cursor.at = start
                if not name or (place := self.target(4)).holds == STRING:
                    raise BasicError("Bad DIM")
                self.address(place)
                self.value(INTEGER, 4)
                code.emit(Op.RESERVE)
                self.store(place)
            if not cursor.take(","):
                return
