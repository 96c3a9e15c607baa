"""Translates a whole program: its statements, and the ways from one to another."""

import bisect

from bbcmode_engine.basic.actions import Actions
from bbcmode_engine.basic.code import Code
from bbcmode_engine.basic.errors import BasicError
from bbcmode_engine.basic.expressions import ROUTINE_NAME
from bbcmode_engine.basic.instructions import BYTE, CELLS, FUNCTION, INTEGER, PROCEDURE, STRING, Op
from bbcmode_engine.basic.text import ELSE, ENDS, LINE_NUMBER, Cursor, Line, lines_of
from bbcmode_engine.beeb.vdu import UnsupportedError

_ACTIONS = {
    "LET", "PROC", "PRINT", "INPUT", "READ", "DIM", "LOCAL", "VDU", "CLS", "CLG", "COLOUR", "GCOL",
    "PLOT", "MOVE", "DRAW", "MODE", "WIDTH", "SOUND", "ENVELOPE", "TIME=", "PAGE=", "LOMEM=",
    "HIMEM=", "OSCLI", "CHAIN", "CLEAR", "RUN", "REPORT", "END", "BPUT", "PTR=", "CLOSE", "STOP",
    "TRACE", "CALL", "*", "[",
}  # fmt: skip
_HEADER = 4


def _routines(program: str, lines: list[Line]) -> dict[str, tuple[int, Line]]:
    found: dict[str, tuple[int, Line]] = {}
    for line in lines:
        cursor = Cursor(program, line.start + _HEADER)
        if cursor.take("DEF") and (word := cursor.next()) in ("PROC", "FN"):
            name = cursor.match(ROUTINE_NAME)
            found.setdefault(word + (name[0] if name else ""), (cursor.at, line))
    return found


class Translation(Actions):
    def __init__(self, program: bytes) -> None:
        self.lines = lines_of(program)
        self._line_starts = [line.start for line in self.lines]
        self._indices = {line.number: n for n, line in reversed([*enumerate(self.lines)])}
        self.size = self.lines[-1].end + 2 if self.lines else 2
        text = program[: self.size].decode("latin-1") + "\r"
        super().__init__(Code(), text, _routines(text, self.lines))
        self._end = self.size - 2 + _HEADER
        self.start = len(self.code.cells)
        for place in [*(line.start + _HEADER for line in self.lines), self._end]:
            self._translate_from(place)
        self._resolve()

    def line_at(self, place: int) -> Line:
        return self.lines[max(bisect.bisect_left(self._line_starts, place) - 1, 0)]

    def line_table(self) -> list[tuple[int, int, int]]:
        return [(n, start, self.code.starts[start + _HEADER]) for n, start, _ in self.lines]

    def _resolve(self) -> None:
        while self.code.unresolved:
            cell, place = self.code.unresolved.pop()
            self._translate_from(place)
            self.code.cells[cell] = self.code.starts[place]

    def _translate_from(self, start: int) -> None:
        """Up to where the run can go no further, or to code that is there already."""
        code = self.code
        place: int | None = start
        while place is not None and place not in code.starts:
            code.starts[place] = len(code.cells)
            if place == self._end:
                code.emit(Op.END)
                return
            line, here, place = self.line_at(place), place, None
            self.cursor, code.line = Cursor(self.program, here), line.number
            with code.priced(Op.STATEMENT, here):
                code.tally["line"] += here == line.start + _HEADER
                place = self._statement(line)
                code.tally["space"] += self.program.count(" ", here, self.cursor.at)
        if place not in (None, start):
            code.emit(Op.JUMP, code.starts[place])

    def _next_line(self, line: Line) -> int:
        self.code.tally["byte skipped"] += line.end - self.cursor.at
        return line.end + _HEADER

    def _following(self, line: Line) -> int:
        self.cursor.expect_end()
        return self.cursor.at if self.cursor.take(":") else self._next_line(line)

    def _statement(self, line: Line) -> int | None:
        """Gives the place of the one that follows, if any can."""
        cursor, code = self.cursor, self.code
        start, word = cursor.at, cursor.next()
        match word:
            case _ if word in _ACTIONS:
                self.action(word)
            case "REM" | "DATA" | "DEF" | "ELSE" | "\r":
                return self._next_line(line)
            case ":":
                return cursor.at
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
                return cursor.at
            case "UNTIL":
                self.last_value(INTEGER, 2)
                code.emit(Op.UNTIL)
            case "GOTO" | "GOSUB":
                self._find_line()
                after = self._following(line)
                self._go(after if word == "GOSUB" else None)
                return None
            case "RESTORE":
                if cursor.peek() in ENDS:
                    code.number(0)
                else:
                    self._find_line()
                code.emit(Op.RESTORE)
            case "RETURN":
                cursor.expect_end()
                code.emit(Op.RETURN)
                return None
            case "ENDPROC" | "=":
                code.emit(Op.WITHIN, kind := FUNCTION if word == "=" else PROCEDURE)
                if kind == FUNCTION:
                    self.expression(2)
                cursor.expect_end()
                code.emit(Op.LEAVE, kind)
                return None
            case _:
                cursor.at = start
                self.assignment()
        return self._following(line)

    def _find_line(self, depth: int = 4) -> None:
        if (number := self.cursor.line_number()) is None:
            self.value(INTEGER, depth)
            self.code.emit(Op.LINE)
        elif number in self._indices:
            self.code.number(self._indices[number])
            self.code.tally["line searched"] += self._indices[number]
        else:
            raise BasicError("No such line")

    def _go(self, back_to: int | None = None) -> None:
        if back_to is not None:
            self.code.emit_towards(Op.GOSUB, back_to)
        self.code.emit(Op.GOTO)

    def _branch(self, place: int, skipped: int = 0) -> None:
        """What follows THEN or ELSE: a line number, or statements."""
        self.cursor.at = place
        if (number := self.cursor.line_number()) is None:
            self.code.emit_towards(Op.JUMP, place, skipped)
        elif number in self._indices:
            index = self._indices[number]
            # A line searched costs about as much as two bytes skipped.
            self.code.emit_towards(Op.JUMP, self.lines[index].start + _HEADER, skipped + 2 * index)
        else:
            self.code.fail(BasicError("No such line"))

    def _if(self, line: Line) -> int | None:
        cursor, code = self.cursor, self.code
        self.value(INTEGER, 2)
        otherwise = cursor.find(ELSE)
        skipped, has_then = otherwise - cursor.at, cursor.take("THEN")
        then = cursor.at
        has_else = self.program[otherwise] == ELSE
        if has_else and Cursor(self.program, otherwise + 1).peek() == LINE_NUMBER:
            code.emit(Op.JUMP_UNLESS, len(code.cells) + 2 * CELLS, skipped)
            over = code.emit(Op.JUMP)
            self._branch(otherwise + 1)
            code.land(over)
        else:
            code.emit_towards(
                Op.JUMP_UNLESS, otherwise + 1 if has_else else line.end + _HEADER, skipped
            )
        cursor.at = then
        if has_then and cursor.peek() == LINE_NUMBER:
            self._branch(then)
            return None
        return then

    def _on(self, line: Line) -> int | None:
        cursor, code = self.cursor, self.code
        if cursor.take("ERROR"):
            if cursor.take("OFF"):
                code.emit(Op.ON_ERROR)
                return self._following(line)
            code.emit_towards(Op.ON_ERROR, cursor.at)
            return self._next_line(line)
        self.value(INTEGER, 2)
        if (word := cursor.next()) not in ("GOTO", "GOSUB"):
            raise BasicError("ON syntax")
        choices, otherwise, end = [cursor.at], cursor.find(ELSE), cursor.find(":")
        while self.program[comma := cursor.find(",:" + ELSE)] == ",":
            cursor.at = comma + 1
            choices.append(cursor.at)
        code.emit(Op.ON, len(choices))
        jumps = [code.emit(Op.JUMP) for _ in choices]
        if self.program[otherwise] == ELSE:
            self._branch(otherwise + 1)
        else:
            code.fail(BasicError("ON range"))
        after, tally = end + 1 if self.program[end] == ":" else line.end + _HEADER, code.tally
        for jump, cursor.at in zip(jumps, choices, strict=True):
            code.land(jump)
            with code.priced(Op.CHARGE):
                self._find_line(4 + (word == "GOTO"))
                self._go(after if word == "GOSUB" else None)
        code.tally = tally
        del tally["JUMP"]
        return None

    def _for(self) -> None:
        place = self.target(4, "FOR variable")
        if place.holds == STRING:
            raise BasicError("FOR variable")
        if place.kind == BYTE:
            raise UnsupportedError("A FOR loop on a single byte")
        self.address(place)
        self.cursor.expect("=", "Mistake")
        self.expression(4)
        self.store(place, keeps_address=True)
        self.code.emit(Op.FIRST_VALUE, place.kind)
        self.cursor.expect("TO", "No TO")
        depth = 4 if place.kind == INTEGER else 2
        self.value(place.kind, depth)
        self.code.emit(Op.LIMIT)
        if self.cursor.take("STEP"):
            self.value(place.kind, depth)
        else:
            self.code.number(1)
        self.cursor.expect_end()
        self.code.emit(Op.FOR)

    def _next(self) -> None:
        while True:
            if place := self.place(2):
                if place.holds == STRING:
                    raise BasicError("Syntax error")
                self.address(place, must_exist=True)
            self.code.emit(Op.NEXT, place.kind if place else 0)
            if not self.cursor.take(","):
                return

    def datum(self, after: int, is_string: bool) -> int:
        """Code that reads the next item of DATA, for a run that has got there."""
        self.cursor, self.code.line = Cursor(self.program, after), None
        with self.code.priced(Op.CHARGE) as at:
            comma = self.cursor.find(",")
            if self.program[comma] == ",":
                self.cursor.at = comma + 1
            else:
                for line in self.lines[bisect.bisect_left(self._line_starts, comma) :]:
                    self.cursor.at = line.start + _HEADER
                    self.code.tally["line searched"] += 1
                    if self.cursor.take("DATA"):
                        break
                else:
                    raise BasicError("Out of DATA")
            if is_string:
                self.code.string(self.cursor.string())
            else:
                self.expression(0)
            self.code.emit(Op.RESUME, self.cursor.at)
        self._resolve()
        return at

    def evaluation(self, tokens: str) -> int:
        """Code for EVAL."""
        self.cursor, self.code.line = Cursor(tokens + "\r"), None
        with self.code.priced(Op.CHARGE) as at:
            self.code.tally["tokenised"] += len(tokens)
            self.expression(0)
            self.code.emit(Op.RESUME, -1)
        self._resolve()
        return at
