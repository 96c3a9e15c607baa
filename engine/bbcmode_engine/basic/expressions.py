"""Translates expressions, by recursive descent.

`depth` is the number of bytes that the real BASIC has on the 6502's stack at that point. It matters
because a call of FN copies them to BASIC's stack, which uses memory. The amounts were measured on
the ROMs.

A method that translates a value returns its kind, which is NUMBER or ANYTHING if it is known only
at run time.
"""

import itertools
import re
from collections.abc import Callable
from typing import NamedTuple

from bbcmode_engine.basic.code import RESIDENT, Code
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
    PSEUDO_VARIABLES,
    REAL,
    STRING,
    STRING_AT,
    Op,
)
from bbcmode_engine.basic.text import Cursor
from bbcmode_engine.beeb.errors import Fault, MachineError, UnsupportedError
from bbcmode_engine.beeb.functions import PI

NUMBER, ANYTHING = -1, -2  # an integer or a real; a number or a string
_LEVEL = 2  # the depth added by each level of precedence: a return address
_MAX_DEPTH = 250
_NAME = re.compile(r"@%|[A-Z_`a-z][0-9A-Z_`a-z]*[%$]?\(?")
ROUTINE_NAME = re.compile(r"[0-9@-Z_`a-z]*")
_HEX = re.compile(r"[0-9A-F]+")
_INDIRECT = {"?": BYTE, "!": INTEGER, "$": STRING_AT}
_OUTCOMES = {"=": EQUAL, "<": LESS, ">": GREATER}
_CONSTANTS = {"TRUE": -1, "FALSE": 0, "PI": PI}
_REAL_FUNCTIONS = "SQR", "SIN", "COS", "TAN", "ASN", "ATN", "EXP", "LN", "DEG", "RAD"
# Each function of one argument: its instruction, its argument's and result's kinds, and the depth
# that it adds.
_FUNCTIONS: dict[str, tuple[tuple[Op, int, int], int, int, int]] = {
    **{word: ((Op[word], 0, 0), REAL, REAL, 4) for word in _REAL_FUNCTIONS},
    "ACS": ((Op.ACS, 0, 0), REAL, REAL, 6),
    "LOG": ((Op.LOG, 0, 0), REAL, REAL, 6),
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


class Variable(NamedTuple):
    """A variable, an array element or an indirect address: anything that can be assigned to.

    Only a plain variable has a `name`. For the others, code that pushes the address has already
    been emitted.
    """

    kind: int
    name: str = ""
    is_indirect: bool = False

    @property
    def value_kind(self) -> int:
        """The kind of value that it holds."""
        return {BYTE: INTEGER, STRING_AT: STRING}.get(self.kind, self.kind)


class Routine(NamedTuple):
    """Where a PROC or FN is defined."""

    position: int  # just after its name
    line_number: int
    lines_before: int  # which BASIC passes in searching for it


def routine_name(keyword: str, name: str) -> str:
    """Return the name by which a PROC or FN is known. No variable's has a space, as this does."""
    return f"{keyword} {name}"


def kind_of(name: str) -> int:
    """Return the kind of a variable or array, from the suffix of its name."""
    return {"%": INTEGER, "$": STRING}.get(name.rstrip("(")[-1], REAL)


class Expressions:
    """The part of the translator that handles expressions, variables and calls."""

    def __init__(self, code: Code, program: str, routines: dict[str, Routine]) -> None:
        """`program` is the whole of BASIC's memory, and `routines` has each DEF by its name."""
        self.code, self.program, self.routines = code, program, routines
        self.cursor = Cursor(program)
        # The pc of the right side of the last `+` whose left side may be a string.
        self._addend_pc: int | None = None
        self._open_definitions: set[str] = set()  # routines whose parameters are being translated

    def convert(self, kind: int, wanted: int) -> None:
        """Emit the conversion or type check, if any, that gives the top value the wanted kind."""
        if wanted == NUMBER:
            if kind in (STRING, ANYTHING):
                self.code.emit(Op.CHECK_NUMBER)
        elif wanted not in (kind, ANYTHING):
            self.code.emit(
                {INTEGER: Op.TO_INTEGER, REAL: Op.TO_REAL, STRING: Op.CHECK_STRING}[wanted]
            )

    def value(self, wanted: int, depth: int, followed_by: str = "") -> None:
        """Translate an expression of the wanted kind, and consume the word that must follow it."""
        self.convert(self.expression(depth), wanted)
        if followed_by:
            self.cursor.expect(followed_by)

    def expression(self, depth: int) -> int:
        self.code.tally["expression"] += 1
        return self._bitwise(("OR", "EOR"), self._conjunction, depth + _LEVEL)

    def _conjunction(self, depth: int) -> int:
        return self._bitwise(("AND",), self._comparison, depth + _LEVEL)

    def _bitwise(self, words: tuple[str, ...], operand: Callable[[int], int], depth: int) -> int:
        """Translate operands joined by these operators, which work on integers."""
        kind = operand(depth)
        while self.cursor.peek() in words:
            op = Op[self.cursor.next()]
            self.convert(kind, INTEGER)
            self.convert(operand(depth), INTEGER)
            self.code.emit(op)
            kind = INTEGER
        return kind

    def _comparison(self, depth: int) -> int:
        kind = self._sum(depth + _LEVEL)
        if self.cursor.peek() not in _OUTCOMES:
            return kind
        outcomes = _OUTCOMES[self.cursor.next()]
        if outcomes != EQUAL and self.cursor.take_adjacent("="):
            outcomes |= EQUAL
        elif outcomes == LESS and self.cursor.take_adjacent(">"):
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
                    self._addend_pc = len(self.code.cells)
                right = self._product(depth + _LEVEL)
                if kind != right:
                    kind = REAL if REAL in (kind, right) else ANYTHING
            self.code.emit(Op.ADD if word == "+" else Op.SUBTRACT)
        return kind

    def _product(self, depth: int) -> int:
        kind = self._power(depth + _LEVEL)
        while (word := self.cursor.peek()) in ("*", "/", "DIV", "MOD"):
            self.cursor.next()
            if word == "*":
                if kind != REAL:
                    self.code.emit(Op.TO_FACTOR)
                right = self._power(depth + _LEVEL)
                kind = REAL if REAL in (kind, right) else NUMBER
                self.code.emit(Op.MULTIPLY)
            elif word == "/":
                self.convert(kind, REAL)
                kind = REAL
                self._power(depth + _LEVEL)
                self.code.emit(Op.DIVIDE)
            else:
                self.convert(kind, INTEGER)
                kind = INTEGER
                self.convert(self._power(depth + _LEVEL + 3), INTEGER)
                self.code.emit(Op[word])
        return kind

    def _power(self, depth: int) -> int:
        kind = self.factor(depth + _LEVEL)
        while self.cursor.take("^"):
            self.convert(kind, REAL)
            kind = REAL
            self.convert(self.factor(depth + 2 * _LEVEL), REAL)
            self.code.emit(Op.POWER)
        return kind

    def factor(self, depth: int) -> int:
        """Translate a variable, constant, bracket or function, with any sign before it."""
        if depth > _MAX_DEPTH:
            raise UnsupportedError("An expression too deep for the 6502's stack")
        cursor, code = self.cursor, self.code
        if variable := self.variable(depth + 2):
            return self._load(variable)
        start = cursor.position
        if (number := cursor.number()) is not None:
            code.tally["digit read"] += cursor.position - start
            code.tally["decimal place"] += len(
                cursor.text[start : cursor.position].partition(".")[2]
            )
            code.tally["real constant"] += isinstance(number, float)
            return code.number(number)
        if cursor.peek() == '"':
            return code.string(cursor.string())
        match word := cursor.next():
            case "(":
                kind = self.expression(depth + 2)
                cursor.expect(")")
                return kind
            case "+" | "-" if cursor.peek() in ("+", "-", '"'):
                # BASIC II accepts neither a second sign nor a string after a sign.
                raise MachineError(Fault.NO_SUCH_VARIABLE)
            case "+":
                return self.factor(depth)
            case "-":
                kind = self.factor(depth + 2)
                code.emit(Op.NEGATE)
                return kind if kind in (INTEGER, REAL) else NUMBER
            case "&":
                if not (digits := cursor.match(_HEX)):
                    raise MachineError(Fault.BAD_HEX)
                code.tally["digit read"] += len(digits[0])
                return code.number((int(digits[0], 16) + 2**31) % 2**32 - 2**31)
            case "FN":
                self.call("FN", depth)
                return ANYTHING
        return self._function(word, depth)

    def _function(self, word: str, depth: int) -> int:
        cursor, code = self.cursor, self.code
        if word in _FUNCTIONS:
            instruction, argument_kind, result_kind, extra_depth = _FUNCTIONS[word]
            self.convert(self.factor(depth + extra_depth), argument_kind)
            code.emit(*instruction)
            return result_kind
        if word in _CONSTANTS:
            return code.number(_CONSTANTS[word])
        # TOP has no token of its own: it is TO followed by P.
        if word in PSEUDO_VARIABLES or (word == "TO" and cursor.take_adjacent("P")):
            code.emit(Op.PSEUDO_VARIABLE, PSEUDO_VARIABLES.index("TOP" if word == "TO" else word))
            return INTEGER
        match word:
            case "RND":
                if has_argument := cursor.take_adjacent("("):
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
                self.channel(depth + 1 if word in ("EXT", "PTR") else depth)
                code.emit(Op.FILE, FILE_WORDS.index(word))
            case "USR":
                self.convert(self.factor(depth + 4), INTEGER)
                code.emit(Op.MACHINE_CODE, True, depth)
            case _:
                return self._string_function(word, depth)
        return INTEGER

    def _string_function(self, word: str, depth: int) -> int:
        cursor, code = self.cursor, self.code
        match word:
            case "STR$":
                style = HEXADECIMAL if cursor.take("~") else 0
                self.factor(depth + 3)
                code.emit(Op.STR, style)
            case "LEFT$(" | "RIGHT$(":
                self.value(STRING, depth + 2, ",")
                self.value(INTEGER, depth + 4, ")")
                code.emit(Op[word[:-2]])
            case "MID$(":
                self.value(STRING, depth + 2, ",")
                self.value(INTEGER, depth + 4)
                code.emit(Op.RESIZE)
                if cursor.take(","):
                    self.value(INTEGER, depth + 5, ")")
                else:
                    cursor.expect(")", Fault.MISSING_COMMA)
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
                    cursor.expect(")", Fault.MISSING_COMMA)
                code.emit(Op.INSTR, has_start)
                return INTEGER
            case _:
                raise MachineError(Fault.NO_SUCH_VARIABLE)
        return STRING

    def channel(self, depth: int) -> None:
        """Translate the `#channel` that follows a keyword for files."""
        self.cursor.expect("#")
        self.convert(self.factor(depth + 6), INTEGER)

    def name(self) -> str:
        """Consume a variable's name, including an array's "(". Return "" if there is none."""
        self.cursor.peek()
        match = self.cursor.match(_NAME)
        if match and match[0] not in RESIDENT:
            self.code.tally["name"] += 1
            self.code.tally["name letter"] += len(match[0])
        return match[0] if match else ""

    def variable(self, depth: int) -> Variable | None:
        """Translate something that can be assigned to, or return None if none comes next."""
        cursor, code = self.cursor, self.code
        if cursor.peek() in _INDIRECT:
            kind = _INDIRECT[cursor.next()]
            self.convert(self.factor(depth + (4 if kind == STRING_AT else 5)), INTEGER)
            code.emit(Op.OFFSET, kind)
            return Variable(kind, is_indirect=True)
        if not (name := self.name()):
            return None
        variable = (
            self._element(name, depth) if name.endswith("(") else Variable(kind_of(name), name)
        )
        if variable.kind == STRING or cursor.text[cursor.position] not in "?!":
            return variable
        self.convert(self._load(variable), INTEGER)
        code.emit(Op.BASE)
        kind = _INDIRECT[cursor.next()]
        self.convert(self.factor(depth + 7), INTEGER)
        code.emit(Op.OFFSET, kind, True)
        return Variable(kind, is_indirect=True)

    def _element(self, name: str, depth: int) -> Variable:
        """Translate an array's subscripts into code that pushes the element's address."""
        array = self.code.name(name)
        self.code.emit(Op.ARRAY, array)
        for dimension in itertools.count():
            self.value(INTEGER, depth + 9)
            if self.cursor.take(")"):
                break
            self.cursor.expect(",", Fault.MISSING_BRACKET)
            self.code.emit(Op.SUBSCRIPT, array, dimension)
        self.code.emit(Op.SUBSCRIPT, array, dimension, kind_of(name))
        return Variable(kind_of(name))

    def _load(self, variable: Variable) -> int:
        if variable.name:
            self.code.emit(Op.LOAD, self.code.name(variable.name), variable.kind)
        else:
            self.code.emit(Op.FETCH, variable.kind, variable.is_indirect)
        self.code.tally["real loaded"] += variable.kind == REAL
        return variable.value_kind

    def save(self, variable: Variable, is_local: bool) -> None:
        """Emit code that saves a parameter or a LOCAL variable until its routine ends."""
        name = self.code.name(variable.name) if variable.name else -1
        self.code.emit(Op.SAVE, name, variable.kind, is_local)
        self.code.tally["local"] += is_local
        self.code.tally["real saved"] += variable.kind == REAL

    def call(self, word: str, depth: int) -> None:
        """Translate a call, from just after `word`, which is PROC or FN."""
        code = self.code
        match = self.cursor.match(ROUTINE_NAME)
        if not (match and match[0]):
            raise MachineError(Fault.BAD_CALL)
        name = routine_name(word, match[0])
        code.tally["name letter"] += len(word + match[0])
        if name not in self.routines:
            raise MachineError(Fault.NO_SUCH_ROUTINE)
        fewer_after_a_string = _LEVEL if self._addend_pc == len(code.cells) else 0
        code.emit(Op.CALL, code.name(name), depth, fewer_after_a_string)

        routine = self.routines[name]
        definition = Cursor(self.program, routine.position)
        count = 0
        if definition.take("("):
            # BASIC has moved to the DEF by now, so an error in an argument is reported there.
            callers_line = code.line
            code.line = routine.line_number
            count = self._parameters(name, definition)
            arguments_match = count > 0 and self._arguments(count)
            code.line = callers_line
            if not arguments_match:
                raise MachineError(Fault.ARGUMENTS)
        code.spans.append((routine.position - len(name), definition.position))
        code.emit_jump_to(
            Op.ENTER, definition.position, count, FUNCTION if word == "FN" else PROCEDURE
        )

    def _parameters(self, routine: str, definition: Cursor) -> int:
        """Emit code to save a DEF's parameters. Return their number, or 0 if they are malformed."""
        if routine in self._open_definitions or len(self._open_definitions) > 1:
            raise UnsupportedError("A call among the parameters of a DEF")
        caller = self.cursor
        self.cursor = definition
        count = 0
        self._open_definitions.add(routine)
        try:
            while not count or definition.take(","):
                if not (variable := self.variable(12 + 3 * count)):
                    return 0
                self.save(variable, is_local=False)
                count += 1
        finally:
            self.cursor = caller
            self._open_definitions.remove(routine)
        return count if definition.take(")") else 0

    def _arguments(self, wanted: int) -> bool:
        """Translate a call's arguments, and return whether there are as many as wanted."""
        count = 0
        while self.cursor.take("," if count else "("):
            self.expression(8 + 3 * wanted)
            self.code.emit(Op.ARGUMENT)
            count += 1
        return count == wanted and self.cursor.take(")")
