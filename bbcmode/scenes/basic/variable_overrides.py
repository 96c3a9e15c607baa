"""Gives a program's variables other values, by changing its text."""

from bbcmode.core.errors import OptionError
from bbcmode.scenes.basic.option_kinds import constant_text
from bbcmode_engine.basic.text import Line
from bbcmode_engine.basic.translation import Translation

_LONGEST_LINE = 255


def _with_line(program: bytes, line: Line, body: bytes) -> bytes:
    if len(body) + 4 > _LONGEST_LINE:
        raise OptionError(f"--set would make line {line.number} too long. Split it.")
    header = b"\r" + line.number.to_bytes(2) + bytes([len(body) + 4])
    return program[: line.start] + header + body + program[line.end :]


def with_value(program: bytes, name: str, value: float | str) -> bytes:
    """In place of the first constant that it is given, or else on a new first line."""
    translation, text = Translation(program), constant_text(value).encode()
    if name in translation.constants:
        start, end = translation.constants[name]
        line = translation.line_at(start)
        return _with_line(
            program, line, program[line.start + 4 : start] + text + program[end : line.end]
        )
    is_used = name in translation.code.names and name.encode() in program
    if not is_used or name in translation.assigned:
        why = f"works out {name} for itself" if is_used else f"has no variable {name}"
        known = ", ".join(translation.constants) or "none"
        raise OptionError(f"The program {why}. Those that --set can change are {known}.")
    first = Line(max(translation.lines[0].number - 1, 0), 0, 0)
    return _with_line(program, first, name.encode() + b"=" + text)
