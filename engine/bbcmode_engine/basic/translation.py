"""Translates a whole program, including the statements that change the flow of control.

A "position" is an offset in the tokenised program, and a "pc" is an index into the code.
"""

import bisect

from bbcmode_engine.basic.actions import Actions
from bbcmode_engine.basic.code import Code
from bbcmode_engine.basic.errors import BasicError
from bbcmode_engine.basic.expressions import ROUTINE_NAME
from bbcmode_engine.basic.instructions import BYTE, CELLS, FUNCTION, INTEGER, PROCEDURE, STRING, Op
from bbcmode_engine.basic.text import (
    ELSE,
    LINE_HEADER,
    LINE_NUMBER,
    STATEMENT_ENDS,
    Cursor,
    Line,
    lines_of,
)
from bbcmode_engine.beeb.vdu import UnsupportedError

_ACTIONS = {
    "LET", "PROC", "PRINT", "INPUT", "READ", "DIM", "LOCAL", "VDU", "CLS", "CLG", "COLOUR", "GCOL",
    "PLOT", "MOVE", "DRAW", "MODE", "WIDTH", "SOUND", "ENVELOPE", "TIME=", "PAGE=", "LOMEM=",
    "HIMEM=", "OSCLI", "CHAIN", "CLEAR", "RUN", "REPORT", "END", "BPUT", "PTR=", "CLOSE", "STOP",
    "TRACE", "CALL", "*", "[",
}  # fmt: skip


def _find_routines(program: str, lines: list[Line]) -> dict[str, tuple[int, Line]]:
    """Return the position after the name in each DEF, and its line, by "PROCx" or "FNx"."""
    routines: dict[str, tuple[int, Line]] = {}
    for line in lines:
        cursor = Cursor(program, line.start + LINE_HEADER)
        if cursor.take("DEF") and (word := cursor.next()) in ("PROC", "FN"):
            name = cursor.match(ROUTINE_NAME)
            routines.setdefault(word + (name[0] if name else ""), (cursor.position, line))
    return routines


class Translation(Actions):
    """A tokenised program translated into `code`, which begins at the pc `start`.

    `size` is the program's length in bytes. DATA and EVAL are translated later, when a run needs
    them.
    """

    def __init__(self, program: bytes) -> None:
        self.lines = lines_of(program)
        self._line_starts = [line.start for line in self.lines]
        self._line_indices: dict[int, int] = {}
        for index, line in enumerate(self.lines):
            self._line_indices.setdefault(line.number, index)
        self.size = self.lines[-1].end + 2 if self.lines else 2
        text = program[: self.size].decode("latin-1") + "\r"
        super().__init__(Code(), text, _find_routines(text, self.lines))
        self._end = self.size - 2 + LINE_HEADER
        self.start = len(self.code.cells)
        for position in [*(line.start + LINE_HEADER for line in self.lines), self._end]:
            self._translate_from(position)
        self._resolve()

    def line_at(self, position: int) -> Line:
        """Return the line that contains a position."""
        return self.lines[max(bisect.bisect_left(self._line_starts, position) - 1, 0)]

    def line_table(self) -> list[tuple[int, int, int]]:
        """Return each line's number, position and pc."""
        return [
            (number, start, self.code.starts[start + LINE_HEADER])
            for number, start, _ in self.lines
        ]

    def _resolve(self) -> None:
        """Fill in the target of every jump, translating any that has not been reached yet."""
        while self.code.unresolved:
            cell, position = self.code.unresolved.pop()
            self._translate_from(position)
            self.code.cells[cell] = self.code.starts[position]

    def _translate_from(self, start: int) -> None:
        """Translate statements until none can follow, or until one is already translated."""
        code = self.code
        position: int | None = start
        while position is not None and position not in code.starts:
            code.starts[position] = len(code.cells)
            if position == self._end:
                code.emit(Op.END)
                return
            here, line = position, self.line_at(position)
            self.cursor = Cursor(self.program, here)
            code.line = line.number
            position = None  # Nothing follows a statement that has an error.
            with code.costed(Op.STATEMENT, here):
                if here == line.start + LINE_HEADER:
                    code.tally["line"] += 1
                position = self._statement(line)
                code.tally["space"] += self.program.count(" ", here, self.cursor.position)
        if position not in (None, start):
            code.emit(Op.JUMP, code.starts[position])

    def _next_line(self, line: Line) -> int:
        """Charge for skipping the rest of a line, and return the position of the next."""
        self.code.tally["byte skipped"] += line.end - self.cursor.position
        return line.end + LINE_HEADER

    def _end_statement(self, line: Line) -> int:
        """Check that the statement ends here, and return the position of the next."""
        self.cursor.expect_end()
        return self.cursor.position if self.cursor.take(":") else self._next_line(line)

    def _statement(self, line: Line) -> int | None:  # noqa: C901 (dispatch on the keyword)
        """Translate one statement. Return the position of the next, or None if it always jumps."""
        cursor, code = self.cursor, self.code
        start, word = cursor.position, cursor.next()
        match word:
            case _ if word in _ACTIONS:
                self.action(word)
            case "REM" | "DATA" | "DEF" | "ELSE" | "\r":
                return self._next_line(line)
            case ":":
                return cursor.position
            case "IF":
                return self._if(line)
            case "ON":
                return self._on(line)
            case "FOR":
                self._for()
            case "NEXT":
                self._next()
            case "REPEAT":
                code.emit(Op.REPEAT)
                return cursor.position
            case "UNTIL":
                self.last_value(INTEGER, 2)
                code.emit(Op.UNTIL)
            case "GOTO" | "GOSUB":
                self._line_index()
                after = self._end_statement(line)
                self._emit_goto(after if word == "GOSUB" else None)
                return None
            case "RESTORE":
                if cursor.peek() in STATEMENT_ENDS:
                    code.number(0)
                else:
                    self._line_index()
                code.emit(Op.RESTORE)
            case "RETURN":
                cursor.expect_end()
                code.emit(Op.RETURN)
                return None
            case "ENDPROC" | "=":
                kind = FUNCTION if word == "=" else PROCEDURE
                code.emit(Op.CHECK_FRAME, kind)
                if kind == FUNCTION:
                    self.expression(2)
                cursor.expect_end()
                code.emit(Op.LEAVE, kind)
                return None
            case _:
                cursor.position = start
                self.assignment()
        return self._end_statement(line)

    def _line_index(self, depth: int = 4) -> None:
        """Translate a line number, constant or computed, into code that pushes its index."""
        if (number := self.cursor.line_number()) is None:
            self.value(INTEGER, depth)
            self.code.emit(Op.LINE)
        elif number in self._line_indices:
            self.code.number(self._line_indices[number])
            self.code.tally["line searched"] += self._line_indices[number]
        else:
            raise BasicError("No such line")

    def _emit_goto(self, return_position: int | None = None) -> None:
        """Jump to the line whose index is on the stack. With a return position, it is a GOSUB."""
        if return_position is not None:
            self.code.emit_jump_to(Op.GOSUB, return_position)
        self.code.emit(Op.GOTO)

    def _branch(self, position: int, skipped: int = 0) -> None:
        """Jump to what follows THEN or ELSE, which is a line number or statements."""
        self.cursor.position = position
        if (number := self.cursor.line_number()) is None:
            self.code.emit_jump_to(Op.JUMP, position, skipped)
        elif number in self._line_indices:
            index = self._line_indices[number]
            # A line searched costs about as much as two bytes skipped.
            self.code.emit_jump_to(
                Op.JUMP, self.lines[index].start + LINE_HEADER, skipped + 2 * index
            )
        else:
            self.code.fail(BasicError("No such line"))

    def _if(self, line: Line) -> int | None:
        """Translate IF, and return the position to go on from when its condition is true."""
        cursor, code = self.cursor, self.code
        self.value(INTEGER, 2)
        else_position = cursor.find(ELSE)
        skipped = else_position - cursor.position
        has_then = cursor.take("THEN")
        then_position = cursor.position
        has_else = self.program[else_position] == ELSE
        if has_else and Cursor(self.program, else_position + 1).peek() == LINE_NUMBER:
            code.emit(Op.JUMP_UNLESS, len(code.cells) + 2 * CELLS, skipped)
            jump_over_else = code.emit(Op.JUMP)
            self._branch(else_position + 1)
            code.patch_jump(jump_over_else)
        else:
            if_false = else_position + 1 if has_else else line.end + LINE_HEADER
            code.emit_jump_to(Op.JUMP_UNLESS, if_false, skipped)
        cursor.position = then_position
        if has_then and cursor.peek() == LINE_NUMBER:
            self._branch(then_position)
            return None
        return then_position

    def _on(self, line: Line) -> int | None:
        """Translate ON ERROR, ON ... GOTO or ON ... GOSUB. Return the next position, if any."""
        cursor, code = self.cursor, self.code
        if cursor.take("ERROR"):
            if cursor.take("OFF"):
                code.emit(Op.ON_ERROR)
                return self._end_statement(line)
            code.emit_jump_to(Op.ON_ERROR, cursor.position)
            return self._next_line(line)
        self._on_goto(line)
        return None

    def _on_goto(self, line: Line) -> None:
        """Translate ON ... GOTO or ON ... GOSUB into a table of jumps."""
        cursor, code = self.cursor, self.code
        self.value(INTEGER, 2)
        word = cursor.next()
        if word not in ("GOTO", "GOSUB"):
            raise BasicError("ON syntax")
        else_position, end = cursor.find(ELSE), cursor.find(":")
        next_statement = end + 1 if self.program[end] == ":" else line.end + LINE_HEADER
        choices = [cursor.position]
        while self.program[comma := cursor.find(",:" + ELSE)] == ",":
            cursor.position = comma + 1
            choices.append(cursor.position)

        code.emit(Op.ON, len(choices))
        jumps = [code.emit(Op.JUMP) for _ in choices]
        if self.program[else_position] == ELSE:
            self._branch(else_position + 1)
        else:
            code.fail(BasicError("ON range"))

        # Each choice is charged separately, because only one of them runs.
        statement_tally = code.tally
        for jump, choice in zip(jumps, choices, strict=True):
            cursor.position = choice
            code.patch_jump(jump)
            with code.costed(Op.CHARGE):
                self._line_index(5 if word == "GOTO" else 4)
                self._emit_goto(next_statement if word == "GOSUB" else None)
        code.tally = statement_tally
        del statement_tally["JUMP"]

    def _for(self) -> None:
        variable = self.target(4, "FOR variable")
        if variable.value_kind == STRING:
            raise BasicError("FOR variable")
        if variable.kind == BYTE:
            raise UnsupportedError("A FOR loop on a single byte")
        self.address(variable)
        self.cursor.expect("=", "Mistake")
        self.expression(4)
        self.store(variable, keeps_address=True)
        self.code.emit(Op.FIRST_VALUE, variable.kind)
        self.cursor.expect("TO", "No TO")
        depth = 4 if variable.kind == INTEGER else 2
        self.value(variable.kind, depth)
        self.code.emit(Op.LIMIT)
        if self.cursor.take("STEP"):
            self.value(variable.kind, depth)
        else:
            self.code.number(1)
        self.cursor.expect_end()
        self.code.emit(Op.FOR)

    def _next(self) -> None:
        while True:
            if variable := self.variable(2):
                if variable.value_kind == STRING:
                    raise BasicError("Syntax error")
                self.address(variable, must_exist=True)
            self.code.emit(Op.NEXT, variable.kind if variable else 0)
            if not self.cursor.take(","):
                return

    def translate_data_item(self, data_pointer: int, is_string: bool) -> int:
        """Translate the item of DATA that follows a position, and return its pc."""
        self.cursor, self.code.line = Cursor(self.program, data_pointer), None
        with self.code.costed(Op.CHARGE) as pc:
            comma = self.cursor.find(",")
            if self.program[comma] == ",":
                self.cursor.position = comma + 1
            else:
                for line in self.lines[bisect.bisect_left(self._line_starts, comma) :]:
                    self.cursor.position = line.start + LINE_HEADER
                    self.code.tally["line searched"] += 1
                    if self.cursor.take("DATA"):
                        break
                else:
                    raise BasicError("Out of DATA")
            if is_string:
                self.code.string(self.cursor.string())
            else:
                self.expression(0)
            self.code.emit(Op.RESUME, self.cursor.position)
        self._resolve()
        return pc

    def translate_eval(self, tokens: str) -> int:
        """Translate the tokenised argument of EVAL, and return its pc."""
        self.cursor, self.code.line = Cursor(tokens + "\r"), None
        with self.code.costed(Op.CHARGE) as pc:
            self.code.tally["tokenised"] += len(tokens)
            self.expression(0)
            self.code.emit(Op.RESUME, -1)
        self._resolve()
        return pc
