"""Translates expressions.

`depth` is the bytes on the 6502's own stack at that point, which a call of FN moves to BASIC's.
The amounts are as measured on the ROMs. Each method gives the kind of its value, if it is known.
"""

import itertools
import re
from collections.abc import Callable
from typing import NamedTuple

from bbcmode_engine.basic.code import RESIDENT, Code
from bbcmode_engine.basic.errors import BasicError
from bbcmode_engine.basic.instructions import (
    BYTE,
    EQUAL,
    FILE_WORDS,
    FUNCTION,
    GREATER,
    HEXADECIMAL,
    INTEGER,
    LESS,
    PROCEDURE,
    QUESTIONS,
    REAL,
    STRING,
    STRING_AT,
    Op,
)
from bbcmode_engine.basic.text import Cursor, Line
from bbcmode_engine.beeb.functions import PI
from bbcmode_engine.beeb.vdu import UnsupportedError

NUMBER, ANYTHING = -1, -2  # kinds that only the run can tell
_LEVEL = 2  # of depth, for each level of precedence
_DEEPEST = 250
_NAME = re.compile(r"@%|[A-Z_`a-z][0-9A-Z_`a-z]*[%$]?\(?")
ROUTINE_NAME = re.compile(r"[0-9@-Z_`a-z]*")
_HEX = re.compile(r"[0-9A-F]+")
_INDIRECT = {"?": BYTE, "!": INTEGER, "$": STRING_AT}
_OUTCOMES = {"=": EQUAL, "<": LESS, ">": GREATER}
_CONSTANTS = {"TRUE": -1, "FALSE": 0, "PI": PI}
_OF_REALS = "SQR", "SIN", "COS", "TAN", "ASN", "ACS", "ATN", "EXP", "LN", "LOG", "DEG", "RAD"
# Each function of one factor: its instruction, the kinds that it takes and gives, and its depth.
_FUNCTIONS: dict[str, tuple[tuple[Op, int, int], int, int, int]] = {
    **{
        word: ((Op[word], 0, 0), REAL, REAL, 4 + 2 * (word in ("ACS", "LOG"))) for word in _OF_REALS
    },
    "NOT": ((Op.NOT, 0, 0), INTEGER, INTEGER, 4),
    "ABS": ((Op.ABS, 0, 0), ANYTHING, NUMBER, 2),
    "SGN": ((Op.SGN, 0, 0), ANYTHING, INTEGER, 2),
    "INT": ((Op.INT, 0, 0), ANYTHING, INTEGER, 2),
    "LEN": ((Op.LEN, 0, 0), STRING, INTEGER, 2),
    "ASC": ((Op.ASC, 0, 0), STRING, INTEGER, 2),
    "VAL": ((Op.VAL, 0, 0), STRING, NUMBER, 2),
    "CHR$": ((Op.CHR, 0, 0), INTEGER, STRING, 4),
    "ADVAL": ((Op.ADVAL, 0, 0), INTEGER, INTEGER, 4),
    "INKEY": ((Op.KEY, 0, 1), INTEGER, INTEGER, 6),
    "INKEY$": ((Op.KEY, 1, 1), INTEGER, STRING, 6),
    **{w: ((Op.FILE, FILE_WORDS.index(w), 0), STRING, INTEGER, 3) for w in FILE_WORDS[:3]},
}


class Place(NamedTuple):
    """A plain variable has a name. The code for any other leaves its address."""

    kind: int
    name: str = ""
    is_indirect: bool = False

    @property
    def holds(self) -> int:
        return {BYTE: INTEGER, STRING_AT: STRING}.get(self.kind, self.kind)


def kind_of(name: str) -> int:
    return {"%": INTEGER, "$": STRING}.get(name.rstrip("(")[-1], REAL)


class Expressions:
    def __init__(self, code: Code, program: str, routines: dict[str, tuple[int, Line]]) -> None:
        """`routines` has the place after each one's name, and its line."""
        self.code, self.program, self.routines = code, program, routines
        self.cursor = Cursor(program)
        self._added_to: int | None = None  # where code begins that may be added to a string
        self._heads_open: set[str] = set()

    def convert(self, kind: int, wanted: int) -> None:
        if wanted == NUMBER:
            if kind in (STRING, ANYTHING):
                self.code.emit(Op.NUMERIC)
        elif wanted not in (kind, ANYTHING):
            self.code.emit({INTEGER: Op.TO_INTEGER, REAL: Op.TO_REAL, STRING: Op.TEXTUAL}[wanted])

    def value(self, wanted: int, depth: int, then: str = "") -> None:
        self.convert(self.expression(depth), wanted)
        if then:
            self.cursor.expect(then)

    def expression(self, depth: int) -> int:
        self.code.tally["expression"] += 1
        return self._bitwise(("OR", "EOR"), self._conjunction, depth + _LEVEL)

    def _conjunction(self, depth: int) -> int:
        return self._bitwise(("AND",), self._comparison, depth + _LEVEL)

    def _bitwise(self, words: tuple[str, ...], operand: Callable[[int], int], depth: int) -> int:
        kind = operand(depth)
        while self.cursor.peek() in words:
            op = Op[self.cursor.next()]
            self.convert(kind, INTEGER)
            self.convert(operand(depth), kind := INTEGER)
            self.code.emit(op)
        return kind

    def _comparison(self, depth: int) -> int:
        kind = self._sum(depth + _LEVEL)
        if self.cursor.peek() not in _OUTCOMES:
            return kind
        outcomes = _OUTCOMES[self.cursor.next()]
        if outcomes != EQUAL and self.cursor.touches("="):
            outcomes |= EQUAL
        elif outcomes == LESS and self.cursor.touches(">"):
            outcomes |= GREATER
        self._sum(depth + 2 * _LEVEL)
        self.code.emit(Op.COMPARE, outcomes)
        return INTEGER

    def _sum(self, depth: int) -> int:
        kind = self._product(depth + _LEVEL)
        while (word := self.cursor.peek()) in ("+", "-"):
            self.cursor.next()
            if word == "+" and kind == STRING:
                self.convert(self._power(depth + _LEVEL), STRING)
            else:
                if word == "-":
                    self.convert(kind, NUMBER)
                elif kind == ANYTHING:
                    self._added_to = len(self.code.cells)
                right = self._product(depth + _LEVEL)
                kind = kind if kind == right else REAL if REAL in (kind, right) else ANYTHING
            self.code.emit(Op.ADD if word == "+" else Op.SUBTRACT)
        return kind

    def _product(self, depth: int) -> int:
        kind = self._power(depth + _LEVEL)
        while (word := self.cursor.peek()) in ("*", "/", "DIV", "MOD"):
            self.cursor.next()
            if word == "*":
                if kind != REAL:
                    self.code.emit(Op.TO_FACTOR)
                kind = REAL if REAL in (self._power(depth + _LEVEL), kind) else NUMBER
                self.code.emit(Op.MULTIPLY)
            elif word == "/":
                self.convert(kind, kind := REAL)
                self._power(depth + _LEVEL)
                self.code.emit(Op.DIVIDE)
            else:
                self.convert(kind, kind := INTEGER)
                self.convert(self._power(depth + _LEVEL + 3), INTEGER)
                self.code.emit(Op[word])
        return kind

    def _power(self, depth: int) -> int:
        kind = self.factor(depth + _LEVEL)
        while self.cursor.take("^"):
            self.convert(kind, kind := REAL)
            self.convert(self.factor(depth + 2 * _LEVEL), REAL)
            self.code.emit(Op.POWER)
        return kind

    def factor(self, depth: int) -> int:
        if depth > _DEEPEST:
            raise UnsupportedError("An expression too deep for the 6502's stack")
        cursor, code = self.cursor, self.code
        if place := self.place(depth + 2):
            return self._load(place)
        start = cursor.at
        if (number := cursor.number()) is not None:
            code.tally["figure"] += cursor.at - start
            code.tally["decimal place"] += len(cursor.text[start : cursor.at].partition(".")[2])
            code.tally["real constant"] += isinstance(number, float)
            return code.number(number)
        if cursor.peek() == '"':
            return code.string(cursor.string())
        match word := cursor.next():
            case "(":
                kind = self.expression(depth + 2)
                cursor.expect(")")
                return kind
            case "+" | "-" if cursor.peek() in ("+", "-", '"'):  # After a sign, BASIC tries none.
                raise BasicError("No such variable")
            case "+":
                return self.factor(depth)
            case "-":
                kind = self.factor(depth + 2)
                code.emit(Op.NEGATE)
                return kind if kind in (INTEGER, REAL) else NUMBER
            case "&":
                if not (digits := cursor.match(_HEX)):
                    raise BasicError("Bad HEX")
                code.tally["figure"] += len(digits[0])
                return code.number((int(digits[0], 16) + 2**31) % 2**32 - 2**31)
            case "FN":
                self.call("FN", depth)
                return ANYTHING
        return self._function(word, depth)

    def _function(self, word: str, depth: int) -> int:
        cursor, code = self.cursor, self.code
        if word in _FUNCTIONS:
            instruction, takes, gives, deeper = _FUNCTIONS[word]
            self.convert(self.factor(depth + deeper), takes)
            code.emit(*instruction)
            return gives
        if word in _CONSTANTS:
            return code.number(_CONSTANTS[word])
        if word in QUESTIONS or (word == "TO" and cursor.touches("P")):
            code.emit(Op.ASK, QUESTIONS.index("TOP" if word == "TO" else word))
            return INTEGER
        match word:
            case "RND":
                if has_argument := cursor.touches("("):
                    self.value(INTEGER, depth + 4, ")")
                code.emit(Op.RND, has_argument)
                return NUMBER
            case "GET" | "GET$":
                code.emit(Op.KEY, word == "GET$")
                return STRING if word == "GET$" else INTEGER
            case "POINT(":
                self.value(INTEGER, depth + 4, ",")
                self.value(INTEGER, depth + 4, ")")
                code.emit(Op.POINT)
            case "EVAL":
                self.convert(self.factor(depth + 2), STRING)
                code.emit(Op.EVAL, depth + 5)
                return ANYTHING
            case "BGET" | "EOF" | "EXT" | "PTR":
                self.channel(depth)
                code.emit(Op.FILE, FILE_WORDS.index(word))
            case "USR":
                raise UnsupportedError("USR")
            case _:
                return self._string_function(word, depth)
        return INTEGER

    def _string_function(self, word: str, depth: int) -> int:
        cursor, code = self.cursor, self.code
        match word:
            case "STR$":
                style = HEXADECIMAL * cursor.take("~")
                self.factor(depth + 3)
                code.emit(Op.STR, style)
            case "LEFT$(" | "RIGHT$(":
                self.value(STRING, depth + 2, ",")
                self.value(INTEGER, depth + 4, ")")
                code.emit(Op[word[:-2]])
            case "MID$(":
                self.value(STRING, depth + 2, ",")
                self.value(INTEGER, depth + 4)
                code.emit(Op.KEEP)
                if cursor.take(","):
                    self.value(INTEGER, depth + 5, ")")
                else:
                    cursor.expect(")", "Missing ,")
                    code.number(255)
                code.emit(Op.MID)
            case "STRING$(":
                self.value(INTEGER, depth + 4, ",")
                self.value(STRING, depth + 4, ")")
                code.emit(Op.STRING)
            case "INSTR(":
                self.value(STRING, depth + 2, ",")
                self.value(STRING, depth + 2)
                if has_start := cursor.take(","):
                    self.value(INTEGER, depth + 4, ")")
                else:
                    cursor.expect(")", "Missing ,")
                code.emit(Op.INSTR, has_start)
                return INTEGER
            case _:
                raise BasicError("No such variable")
        return STRING

    def channel(self, depth: int) -> None:
        self.cursor.expect("#")
        self.convert(self.factor(depth + 6), INTEGER)

    def name(self) -> str:
        self.cursor.peek()
        found = self.cursor.match(_NAME)
        if found and found[0] not in RESIDENT:
            self.code.tally["name"] += 1
            self.code.tally["name letter"] += len(found[0])
        return found[0] if found else ""

    def place(self, depth: int) -> Place | None:
        cursor, code = self.cursor, self.code
        if cursor.peek() in _INDIRECT:
            kind = _INDIRECT[cursor.next()]
            self.convert(self.factor(depth + (4 if kind == STRING_AT else 5)), INTEGER)
            code.emit(Op.OFFSET, kind)
            return Place(kind, is_indirect=True)
        if not (name := self.name()):
            return None
        place = self._element(name, depth) if name.endswith("(") else Place(kind_of(name), name)
        if place.kind == STRING or cursor.text[cursor.at] not in "?!":
            return place
        self.convert(self._load(place), INTEGER)
        code.emit(Op.BASE)
        kind = _INDIRECT[cursor.next()]
        self.convert(self.factor(depth + 7), INTEGER)
        code.emit(Op.OFFSET, kind, True)
        return Place(kind, is_indirect=True)

    def _element(self, name: str, depth: int) -> Place:
        self.code.emit(Op.ARRAY, array := self.code.name(name))
        for which in itertools.count():
            self.value(INTEGER, depth + 9)
            if self.cursor.take(")"):
                break
            self.cursor.expect(",", "Missing )")
            self.code.emit(Op.SUBSCRIPT, array, which)
        self.code.emit(Op.SUBSCRIPT, array, which, kind_of(name))
        return Place(kind_of(name))

    def _load(self, place: Place) -> int:
        if place.name:
            self.code.emit(Op.LOAD, self.code.name(place.name), place.kind)
        else:
            self.code.emit(Op.FETCH, place.kind)
        self.code.tally["real loaded"] += place.kind == REAL
        return place.holds

    def save(self, place: Place, is_local: bool) -> None:
        name = self.code.name(place.name) if place.name else -1
        self.code.emit(Op.SAVE, name, place.kind, is_local)
        self.code.tally["local"] += is_local
        self.code.tally["real saved"] += place.kind == REAL

    def call(self, word: str, depth: int) -> None:
        code, caller = self.code, self.cursor
        found = caller.match(ROUTINE_NAME)
        if not (found and found[0]):
            raise BasicError("Bad call")
        code.tally["name letter"] += len(name := word + found[0])
        if name not in self.routines:
            raise BasicError("No such FN/PROC")
        code.emit(Op.CALL, code.name(name), depth, _LEVEL * (self._added_to == len(code.cells)))
        start, line = self.routines[name]
        head, count, callers_line = Cursor(self.program, start), 0, code.line
        is_matched = True
        if head.take("("):
            code.line = line.number  # BASIC has gone there before it works out the arguments.
            count = self._parameters(name, head)
            is_matched = count > 0 and self._arguments(count)
        code.line = callers_line
        if not is_matched:
            raise BasicError("Arguments")
        code.emit_towards(Op.ENTER, head.at, count, FUNCTION if word == "FN" else PROCEDURE)

    def _parameters(self, routine: str, head: Cursor) -> int:
        if routine in self._heads_open or len(self._heads_open) > 1:
            raise UnsupportedError("A call among the parameters of a DEF")
        caller, self.cursor, count = self.cursor, head, 0
        self._heads_open.add(routine)
        try:
            while not count or head.take(","):
                if not (place := self.place(12 + 3 * count)):
                    return 0
                self.save(place, False)
                count += 1
        finally:
            self.cursor = caller
            self._heads_open.remove(routine)
        return count if head.take(")") else 0

    def _arguments(self, wanted: int) -> bool:
        count = 0
        while self.cursor.take("," if count else "("):
            self.expression(8 + 3 * wanted)
            self.code.emit(Op.ARGUMENT)
            count += 1
        return count == wanted and self.cursor.take(")")
