"""Implements --set, by rewriting the assignments in a tokenised program."""

from bbcmode.core.errors import OptionError
from bbcmode.scenes.basic.option_kinds import format_constant
from bbcmode_engine.basic.code import Code
from bbcmode_engine.basic.text import LINE_HEADER, Line
from bbcmode_engine.basic.tokeniser import MAX_LINE_BYTES, encode_line
from bbcmode_engine.basic.translation import Translation


def _replace_line(program: bytes, line: Line, body: bytes) -> bytes:
    """Return the program with a new body for this line."""
    if LINE_HEADER + len(body) > MAX_LINE_BYTES:
        raise OptionError(f"--set would make line {line.number} too long. Split it in two.")
    new_line = encode_line(line.number, body.decode("latin-1"))
    return program[: line.start] + new_line + program[line.end :]


def override_variable(program: bytes, name: str, value: float | str) -> bytes:
    """Return the program with a different starting value for a variable.

    The value replaces the first constant that is assigned to the variable. If the program reads
    the variable but never assigns it, a new first line does so. Otherwise OptionError is raised.
    """
    translation = Translation(Code(), program)
    translation.translate_all()
    literal = format_constant(value).encode()
    if name in translation.constants:
        start, end = translation.constants[name]
        line = translation.line_at(start)
        assert line
        body = program[line.start + LINE_HEADER : start] + literal + program[end : line.end]
        return _replace_line(program, line, body)
    is_used = name in translation.code.names and name.encode() in program
    if not is_used or name in translation.assigned:
        problem = f"works out {name} for itself" if is_used else f"has no variable {name}"
        settable = ", ".join(translation.constants) or "none"
        raise OptionError(f"The program {problem}. Variables that --set can change: {settable}.")
    empty_first_line = Line(max(translation.lines[0].number - 1, 0), 0, 0)
    return _replace_line(program, empty_first_line, name.encode() + b"=" + literal)
