"""Reads BBC BASIC programs, whether typed in an editor, captured by *SPOOL, or tokenised."""

import functools
import re
from typing import NamedTuple

from oaknut.basic import DetokeniseError, detokenise

from bbcmode.core.errors import FileError
from bbcmode.core.source import Source
from bbcmode.files.listing_characters import ListingText
from bbcmode_engine.basic.text import (
    EMPTY_PROGRAM,
    LINE_HEADER,
    Cursor,
    Line,
    expand_keywords,
    scan_lines,
)
from bbcmode_engine.basic.tokeniser import MAX_LINE_BYTES, MAX_LINE_NUMBER, encode_line, tokenise

_NUMBERED_LINE = re.compile(r" *([0-9]+)(.*)")
# A listing made with *SPOOL also records the prompts and the commands that were typed.
_PROMPT_OR_COMMAND = re.compile(
    r" *(>.*|(NEW|OLD|RUN|AUTO|LIST|LISTO|L\.|REN\.|RENUMBER)[ 0-9,]*|\*SPOOL.*)"
)
_NEW = re.compile(r"[> ]*NEW *")
_COMMENT = re.compile(r" *REM")
_LINE_REFERENCE = re.compile("\x8d...")
_MAX_TEXT_BYTES = 2**20
_MAX_NUMBER_DIGITS = 9  # More are not needed to see that a line's number is too high.


class Program(NamedTuple):
    """A tokenised program, with anything else that its file held."""

    tokens: bytes  # A tokenised file may have data after the program's end.
    # The lines without numbers that come before the first numbered line, and after it.
    commands_before: tuple[str, ...] = ()
    commands_after: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


class _TextLine(NamedTuple):
    """A line of a text file, with its BASIC line number if it has one."""

    file_line: int
    number: int | None
    text: str


def is_tokenised(content: bytes) -> bool:
    """Return whether these bytes are a program in the form that SAVE writes."""
    lines, top = scan_lines(content)
    return top is not None and (bool(lines) or content == EMPTY_PROGRAM)


def load_program(source: Source) -> Program:
    """Return the program in a file, tokenising it if the file is text."""
    if is_tokenised(source.content):
        return Program(source.content)
    if len(source.content) > _MAX_TEXT_BYTES:
        raise FileError(
            f"{source.path} is too long to be a BASIC program. The limit is "
            f"{_MAX_TEXT_BYTES:,} bytes."
        )
    text = ListingText(source)
    lines = _split_lines(text)
    if not lines:
        raise FileError(f"{source.path} is empty.")
    if any(line.number is not None for line in lines):
        lines = _without_prompts(_after_last_new(lines))
    elif starts_auto := [index for index, line in enumerate(lines[:-1]) if line.text == "AUTO"]:
        lines = lines[starts_auto[0] + 1 :]
    if _has_optional_numbers(lines):
        lines = _fill_in_numbers(lines, source)
    # As on the machine, a line replaces an earlier one that has the same number.
    by_number = {line.number: line for line in lines if line.number is not None}
    tokens = b"".join(_encode(number, by_number[number], source) for number in sorted(by_number))
    first = next(line.file_line for line in lines if line.number is not None)
    commands = [line for line in lines if _is_command(line)]
    return Program(
        tokens + EMPTY_PROGRAM,
        tuple(line.text for line in commands if line.file_line < first),
        tuple(line.text for line in commands if line.file_line > first),
        tuple(text.notes),
    )


@functools.lru_cache(maxsize=1024)
def tokenise_line(line: str) -> bytes:
    """Tokenise one valid numbered line. The result includes its four-byte header."""
    match = _NUMBERED_LINE.match(line)
    assert match
    return encode_line(int(match[1]), tokenise(match[2], expects_line_number=True))


def detokenise_program(program: bytes) -> list[str]:
    """Return the text of each line of a tokenised program, with its line number."""
    return [_detokenise_line(program, line) for line in scan_lines(program)[0]]


def _detokenise_line(program: bytes, line: Line) -> str:
    content = program[line.start : line.end]
    try:
        return str(detokenise(content + EMPTY_PROGRAM)).strip(" ").removesuffix("\n")
    except DetokeniseError:  # Such a line may hold data, or may have been poked.
        return f"{line.number}{expand_keywords(content[LINE_HEADER:].decode('latin-1'))}"


def _split_lines(text: ListingText) -> list[_TextLine]:
    """Return each line that is not blank, in the BBC Micro's characters."""
    lines = []
    for file_line, line in enumerate(re.split(r"\r\n|\n\r|[\r\n]", text.text), 1):
        if not line.strip():
            continue
        line = text.convert(line, file_line)
        if match := _NUMBERED_LINE.fullmatch(line):
            number = int(match[1].lstrip("0")[:_MAX_NUMBER_DIGITS] or 0)
            lines.append(_TextLine(file_line, number, match[2]))
        else:
            lines.append(_TextLine(file_line, None, line))
    return lines


def _after_last_new(lines: list[_TextLine]) -> list[_TextLine]:
    """Leave out the numbered lines that a NEW would delete, if there are others after it."""
    last_numbered = max(line.file_line for line in lines if line.number is not None)
    news = [line.file_line for line in lines if line.number is None and _NEW.fullmatch(line.text)]
    start = max((file_line for file_line in news if file_line < last_numbered), default=0)
    return [line for line in lines if line.number is None or line.file_line > start]


def _without_prompts(lines: list[_TextLine]) -> list[_TextLine]:
    """Leave out the commands, such as LIST and RUN, that have nothing to do with the result."""
    return [
        line
        for line in lines
        if line.number is not None or not _PROMPT_OR_COMMAND.fullmatch(line.text)
    ]


def _is_command(line: _TextLine) -> bool:
    return line.number is None and not _COMMENT.match(line.text)


def _has_optional_numbers(lines: list[_TextLine]) -> bool:
    """Return whether the lines without numbers belong to the program, and are not commands.

    That is so if they are most of it, or if only the lines that are jumped to have numbers.
    """
    numbers = [line.number for line in lines if line.number is not None]
    command_count = sum(map(_is_command, lines))
    if not numbers or command_count > len(numbers):
        return True
    if not command_count:
        return False
    references = _LINE_REFERENCE.findall("".join(tokenise(line.text) for line in lines))
    return set(numbers) <= {Cursor(f"{reference}\r").line_number() for reference in references}


def _fill_in_numbers(lines: list[_TextLine], source: Source) -> list[_TextLine]:
    """Number the lines in tens if none has a number, or else each after the line before it."""
    has_numbers = any(line.number is not None for line in lines)
    step = 1 if has_numbers or len(lines) > MAX_LINE_NUMBER // 10 else 10
    numbered = []
    given_numbers, automatic_numbers = set(), set()
    number = 0
    for line in lines:
        number = number + step if line.number is None else line.number
        if number in automatic_numbers or (line.number is None and number in given_numbers):
            raise FileError(
                f"{source.path} has no room before {number} for the lines that have no number, "
                f"near its line {line.file_line}. Number every line, or none."
            )
        if line.number is None:
            automatic_numbers.add(number)
        else:
            given_numbers.add(number)
        numbered.append(line._replace(number=number))
    return numbered


def _encode(number: int, line: _TextLine, source: Source) -> bytes:
    """Return a line as tokens with its header, or raise FileError if BASIC would not take it."""
    tokens = tokenise(line.text, expects_line_number=True)
    if LINE_HEADER + len(tokens) > MAX_LINE_BYTES:
        tokens = tokens.rstrip(" ")  # The file may pad its lines to a fixed width.
    if number > MAX_LINE_NUMBER:
        problem = f"its number is above {MAX_LINE_NUMBER}"
    elif LINE_HEADER + len(tokens) > MAX_LINE_BYTES:
        problem = f"it takes {LINE_HEADER + len(tokens)} bytes, and the limit is {MAX_LINE_BYTES}"
    else:
        return encode_line(number, tokens)
    raise FileError(
        f"Line {line.file_line} of {source.path} is not valid in BBC BASIC II: {problem}."
    )
