"""Translates a program, including the statements that change the flow of control.

A "position" is an address in the tokenised program, and a "pc" is an index into the code.
"""

import bisect
import re
from collections.abc import Mapping

from bbcmode_engine.basic.assembler import Assembler
from bbcmode_engine.basic.code import Code
from bbcmode_engine.basic.expressions import ROUTINE_NAME, Routine, routine_name
from bbcmode_engine.basic.instructions import (
    CELLS,
    EDITING_WORDS,
    FOR_NEXT,
    FUNCTION,
    IN_ASSEMBLER,
    INTEGER,
    PROCEDURE,
    PROGRAM_END,
    STRING,
    Op,
)
from bbcmode_engine.basic.text import (
    ELSE,
    END_MARKER,
    LINE_HEADER,
    LINE_NUMBER,
    STATEMENT_ENDS,
    Cursor,
    Line,
    scan_lines,
)
from bbcmode_engine.basic.workspace import DEFAULT_ERROR_HANDLER, INPUT_BUFFER
from bbcmode_engine.beeb.errors import Fault, MachineError, UnsupportedError

_ACTIONS = {
    "LET", "PROC", "PRINT", "INPUT", "READ", "DIM", "LOCAL", "VDU", "CLS", "CLG", "COLOUR", "GCOL",
    "PLOT", "MOVE", "DRAW", "MODE", "WIDTH", "SOUND", "ENVELOPE", "TIME=", "PAGE=", "LOMEM=",
    "HIMEM=", "OSCLI", "CHAIN", "CLEAR", "RUN", "REPORT", "END", "BPUT", "PTR=", "CLOSE", "STOP",
    "TRACE", "CALL", "*",
}  # fmt: skip
_PROMPT_COMMANDS = *EDITING_WORDS, "AUTO", "LIST", "RENUMBER"
_TURNS_TRACE_ON = re.compile("\xfc *+[^\x87]")  # The tokens are TRACE (FC) and OFF (87).
_BYTES_PER_LINE_SEARCHED = 2  # A line searched costs about as much as this many bytes skipped.


def _find_routines(program: str, lines: list[Line]) -> dict[str, Routine]:
    """Return the first DEF of each name, by its `routine_name`."""
    routines: dict[str, Routine] = {}
    for index, line in enumerate(lines):
        cursor = Cursor(program, line.start + LINE_HEADER)
        if cursor.take("DEF") and (word := cursor.next()) in ("PROC", "FN"):
            name = cursor.match(ROUTINE_NAME)
            routine = Routine(cursor.position, line.number, index)
            routines.setdefault(routine_name(word, name[0] if name else ""), routine)
    return routines


def as_text(memory: bytes) -> str:
    """Return memory as text for a `Cursor`, with an end that stops any reading."""
    return memory.decode("latin-1") + "\r\xff"


class Translation(Assembler):
    """Translates the program at `page` into `code`: all at once, or a line at a time as it runs.

    `called` has the position of each routine that BASIC has already found, wherever that is. With
    `is_tracing`, or if the program may turn TRACE on, the code reports each line that it enters.
    """

    def __init__(
        self,
        code: Code,
        memory: bytes,
        page: int = 0,
        called: Mapping[str, int] | None = None,
        is_tracing: bool = False,
    ) -> None:
        self.page = page
        self.lines, _ = scan_lines(memory, page)
        self._line_starts = [line.start for line in self.lines]
        self._line_indices: dict[int, int] = {}
        for index, line in enumerate(self.lines):
            self._line_indices.setdefault(line.number, index)
        text = as_text(memory)
        routines = _find_routines(text, self.lines)
        for name, position in (called or {}).items():
            if name not in routines or routines[name].position != position:
                routines[name] = Routine(position, self.line_number_at(position), 0)
        super().__init__(code, text, routines)
        end = self.lines[-1].end if self.lines else page
        self.traces = is_tracing or bool(_TURNS_TRACE_ON.search(text, page, end))

    @property
    def start(self) -> int:
        """The position at which RUN begins."""
        return self._after_line(self.page)

    def line_at(self, position: int) -> Line | None:
        """Return the line that contains a position, or None if it is outside the program."""
        index = bisect.bisect_left(self._line_starts, position) - 1
        return self.lines[index] if index >= 0 and position <= self.lines[index].end else None

    def line_number_at(self, position: int) -> int:
        line = self.line_at(position)
        return line.number if line else 0

    def translate_all(self) -> None:
        """Translate every line, and everything to which they can jump."""
        for line in self.lines:
            self._translate_from(line.start + LINE_HEADER, is_lazy=False)
        while self.code.unresolved:
            cell, position = self.code.unresolved.pop()
            self._translate_from(position, is_lazy=False)
            self.code.cells[cell] = self.code.starts[position]

    def translate(self, position: int) -> int:
        """Return the pc of the statement at a position, translating its line if needed."""
        self._translate_from(position, is_lazy=True)
        self._resolve_lazily()
        return self.code.starts[position]

    def _resolve_lazily(self) -> None:
        """Fill in the target of every jump, with a trap for any that is not translated yet."""
        code = self.code
        while code.unresolved:
            cell, position = code.unresolved.pop()
            code.cells[cell] = code.starts.get(position) or code.emit(Op.UNTRANSLATED, position)

    def _translate_from(self, start: int, is_lazy: bool) -> None:
        """Translate statements until none can follow, or until one is already translated."""
        code = self.code
        position: int | None = start
        while position is not None and position not in code.starts:
            code.starts[position] = len(code.cells)
            if position == PROGRAM_END or self._has_become_the_end(position % IN_ASSEMBLER):
                code.line = self.lines[-1].number if self.lines else 0
                code.emit(Op.END)
                return
            here, is_in_assembler = position % IN_ASSEMBLER, position >= IN_ASSEMBLER
            self.cursor = Cursor(self.program, here)
            end = self.program.index("\r", here)
            code.line = self.line_number_at(here)
            position = None  # Nothing follows a statement that has an error.
            with code.costed(Op.STATEMENT, here):
                position = self._in_assembler(end) if is_in_assembler else self._statement(end)
            # A change to the text after REM or DATA has no effect on this code.
            read_to = end if position is None else self.cursor.position
            code.spans += (here, read_to + 1), (end, end + LINE_HEADER)
            if is_lazy and position is not None and position % IN_ASSEMBLER > end:
                break
        if position is not None and position != start:
            code.emit_jump_to(Op.JUMP, position)

    def _has_become_the_end(self, position: int) -> bool:
        """Return whether a line's first statement follows a header that now ends the program."""
        start = position - LINE_HEADER
        is_line_start = start == self.page or (self.lines and start == self.lines[-1].end)
        return bool(is_line_start) and self._first_statement(start) == PROGRAM_END

    def _first_statement(self, line_start: int) -> int:
        """Return the position of a line's first statement, given that of its carriage return."""
        is_end = ord(self.program[line_start + 1]) >= END_MARKER
        if is_end or line_start + LINE_HEADER >= IN_ASSEMBLER:
            return PROGRAM_END
        return line_start + LINE_HEADER

    def _after_line(self, end: int) -> int:
        """Return the position to jump to in order to go on from the end of a line."""
        return end if self.traces else self._first_statement(end)

    def _trace_next_line(self, end: int) -> None:
        if self.traces and self._first_statement(end) != PROGRAM_END:
            number = int.from_bytes(self.program[end + 1 : end + 3].encode("latin-1"))
            self.code.emit(Op.TRACE, number)

    def _next_line(self, end: int, is_traced: bool = True) -> int:
        """Charge for skipping the rest of a line, and return the position of the next."""
        self.code.tally["byte skipped"] += end - self.cursor.position
        if is_traced:
            self._trace_next_line(end)
        return self._first_statement(end)

    def _end_statement(self, end: int, is_traced: bool = True) -> int:
        """Check that the statement ends here, and return the position of the next."""
        self.cursor.expect_end()
        return self.cursor.position if self.cursor.take(":") else self._next_line(end, is_traced)

    def _in_assembler(self, end: int) -> int:
        """Translate one statement between [ and ], and return the position of the next."""
        if not self.assemble_statement():
            return self.cursor.position
        position = self.cursor.position if self.cursor.take(":") else self._next_line(end)
        return position if position == PROGRAM_END else position + IN_ASSEMBLER

    def _statement(self, end: int) -> int | None:  # noqa: C901 (dispatch on the keyword)
        """Translate one statement. Return the position of the next, or None if it always jumps.

        `end` is the position of the end of its line.
        """
        cursor, code = self.cursor, self.code
        start, word = cursor.position, cursor.next()
        match word:
            case _ if word in _ACTIONS:
                self.action(word)
            case "REM" | "DATA" | "DEF" | "ELSE" | "\r":
                return self._next_line(end)
            case ":":
                return cursor.position
            case "IF":
                return self._if(end)
            case "ON":
                return self._on(end)
            case "[":
                self.enter_assembler()
                return cursor.position + IN_ASSEMBLER
            case _ if word in _PROMPT_COMMANDS and start == INPUT_BUFFER:
                self._prompt_command(word)
                return PROGRAM_END
            case "FOR":
                return self._for(end)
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
                is_last = cursor.peek() != ":"
                after = self._end_statement(end, is_traced=False)
                return_position = self._after_line(end) if is_last else after
                self._emit_goto(return_position if word == "GOSUB" else None)
                return None
            case "RESTORE":
                if cursor.peek() in STATEMENT_ENDS:
                    code.number(-1)  # This stands for the start of the program.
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
        return self._end_statement(end)

    def _line_index(self, depth: int = 4) -> None:
        """Translate a line number, constant or computed, into code that pushes its index."""
        if (number := self.cursor.line_number()) is None:
            self.value(INTEGER, depth)
            self.code.emit(Op.LINE)
        elif number in self._line_indices:
            self.code.number(self._line_indices[number])
            self.code.tally["line searched"] += self._line_indices[number]
        else:
            raise MachineError(Fault.NO_SUCH_LINE)

    def _emit_goto(self, return_position: int | None = None) -> None:
        """Jump to the line whose index is on the stack. With a return position, it is a GOSUB."""
        if return_position is not None:
            self.code.emit_jump_to(Op.GOSUB, return_position)
        if self.traces:
            self.code.emit(Op.TRACE, -1)
        self.code.emit(Op.GOTO)

    def _branch(self, position: int, skipped: int = 0) -> None:
        """Jump to what follows THEN or ELSE, which is a line number or statements."""
        self.cursor.position = position
        if (number := self.cursor.line_number()) is None:
            self.code.emit_jump_to(Op.JUMP, position, skipped)
        elif number in self._line_indices:
            index = self._line_indices[number]
            skipped += _BYTES_PER_LINE_SEARCHED * index
            self.code.emit_jump_to(Op.JUMP, self._after_line(self.lines[index].start), skipped)
        else:
            self.code.fail(MachineError(Fault.NO_SUCH_LINE))

    def _if(self, end: int) -> int | None:
        """Translate IF, and return the position to go on from when its condition is true."""
        cursor, code = self.cursor, self.code
        self.value(INTEGER, 2)
        else_position = cursor.find(ELSE)
        skipped = else_position - cursor.position
        code.spans.append((cursor.position, end))
        has_then = cursor.take("THEN")
        then_position = cursor.position
        has_else = self.program[else_position] == ELSE
        if has_else and Cursor(self.program, else_position + 1).peek() == LINE_NUMBER:
            code.emit(Op.JUMP_UNLESS, len(code.cells) + 2 * CELLS, skipped)
            jump_over_else = code.emit(Op.JUMP)
            self._branch(else_position + 1)
            code.patch_jump(jump_over_else)
        else:
            if_false = else_position + 1 if has_else else self._after_line(end)
            code.emit_jump_to(Op.JUMP_UNLESS, if_false, skipped)
        cursor.position = then_position
        if has_then and cursor.peek() == LINE_NUMBER:
            self._branch(then_position)
            return None
        return then_position

    def _on(self, end: int) -> int | None:
        """Translate ON ERROR, ON ... GOTO or ON ... GOSUB. Return the next position, if any."""
        cursor, code = self.cursor, self.code
        if cursor.take("ERROR"):
            if cursor.take("OFF"):
                code.emit(Op.ON_ERROR, DEFAULT_ERROR_HANDLER)
                return self._end_statement(end)
            code.emit(Op.ON_ERROR, cursor.position)
            return self._next_line(end)
        self._on_goto(end)
        return None

    def _on_goto(self, end: int) -> None:
        """Translate ON ... GOTO or ON ... GOSUB into a table of jumps."""
        cursor, code = self.cursor, self.code
        self.value(INTEGER, 2)
        word = cursor.next()
        if word not in ("GOTO", "GOSUB"):
            raise MachineError(Fault.ON_SYNTAX)
        else_position, colon = cursor.find(ELSE), cursor.find(":")
        next_statement = colon + 1 if colon < end else self._after_line(end)
        choices = [cursor.position]
        while self.program[comma := cursor.find(",:" + ELSE)] == ",":
            cursor.position = comma + 1
            choices.append(cursor.position)

        code.emit(Op.ON, len(choices))
        jumps = [code.emit(Op.JUMP) for _ in choices]
        if self.program[else_position] == ELSE:
            self._branch(else_position + 1)
        else:
            code.fail(MachineError(Fault.ON_RANGE))

        # Each choice is charged separately, because only one of them runs.
        statement_tally = code.tally
        for jump, choice in zip(jumps, choices, strict=True):
            cursor.position = choice
            code.patch_jump(jump)
            with code.costed(Op.CHARGE):
                self._line_index(5)
                self._emit_goto(next_statement if word == "GOSUB" else None)
        code.tally = statement_tally
        del statement_tally["JUMP"]

    def _prompt_command(self, word: str) -> None:
        """Translate a command that BASIC accepts only at the start of a typed line."""
        if word not in EDITING_WORDS:
            raise UnsupportedError(word)
        if word in ("LOAD", "SAVE"):
            self.last_value(STRING, 4)
        for index in range(2 if word == "DELETE" else 0):
            number = self.cursor.line_number() if not index or self.cursor.take(",") else None
            if number is None:
                raise MachineError(Fault.SYNTAX)
            self.code.number(number)
        self.cursor.expect_end()
        self.code.emit(Op.EDIT, EDITING_WORDS.index(word))

    def _for(self, end: int) -> int:
        """Translate FOR, and return the position of the loop's first statement."""
        variable = self.target(4, Fault.FOR_VARIABLE)
        if variable.value_kind == STRING:
            raise MachineError(Fault.FOR_VARIABLE)
        self.address(variable)
        self.cursor.expect("=", Fault.MISTAKE)
        self.expression(4)
        self.store(variable, keeps_address=True)
        self.code.emit(Op.FIRST_VALUE, variable.kind)
        self.cursor.expect("TO", Fault.NO_TO)
        depth = 4 if variable.value_kind == INTEGER else 2
        self.value(variable.value_kind, depth)
        self.code.emit(Op.LIMIT)
        if self.cursor.take("STEP"):
            self.value(variable.value_kind, depth)
        else:
            self.code.number(1)
        body = self._end_statement(end)  # TRACE shows the body's line only the first time.
        self.code.emit(Op.FOR)
        return body

    def _next(self) -> None:
        while True:
            if variable := self.variable(2):
                if variable.value_kind == STRING:
                    raise MachineError(Fault.SYNTAX)
                self.address(variable, FOR_NEXT)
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
                    raise MachineError(Fault.OUT_OF_DATA)
            if is_string:
                self.code.string(self.cursor.string())
            else:
                self.expression(0)
            self.code.emit(Op.RESUME, self.cursor.position)
        item_line = self.line_at(self.cursor.position)
        start = max(data_pointer, item_line.start if item_line else 0)
        self.code.spans.append((start, self.cursor.find("")))
        self._resolve_lazily()
        return pc

    def translate_eval(self, tokens: str) -> int:
        """Translate the tokenised argument of EVAL, and return its pc."""
        self.cursor, self.code.line = Cursor(tokens + "\r"), None
        with self.code.costed(Op.CHARGE) as pc:
            self.code.tally["tokenised"] += len(tokens)
            self.expression(0)
            self.code.emit(Op.RESUME, -1)
        self._resolve_lazily()
        return pc
