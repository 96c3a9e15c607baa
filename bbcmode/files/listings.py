"""Reads BBC BASIC programs, whether typed in an editor, captured by *SPOOL, or tokenised."""

import functools
import re
import unicodedata

from oaknut.basic import TokeniseError, detokenise, tokenise

from bbcmode.core.errors import FileError
from bbcmode.core.source import Source
from bbcmode.files.text import decode_text
from bbcmode_engine.basic.errors import BasicError
from bbcmode_engine.basic.text import lines_of

_NUMBERED_LINE = re.compile(r" *([0-9]+)(.*)")
# A listing made with *SPOOL also records the prompts and the commands that were typed.
_PROMPT_OR_COMMAND = re.compile(r" *(>.*|(NEW|OLD|RUN|AUTO|LIST|REN\.|RENUMBER)[ 0-9,]*|\*SPOOL.*)")
# The BBC Micro has its pound sign where ASCII has the backtick.
_TO_BBC_CHARACTERS = str.maketrans({"£": "`", "\t": " ", "\xa0": " ", "\u2212": "-"})
_TO_STRAIGHT_QUOTES = str.maketrans("“”‘’", "\"\"''")  # noqa: RUF001
_MAX_LINE_NUMBER = 32_767
_MAX_TEXT_BYTES = 2**20
_END_OF_PROGRAM = b"\r\xff"


def is_tokenised(content: bytes) -> bool:
    """Return whether these bytes are a program in the form that SAVE writes."""
    try:
        return bool(lines_of(content)) or content == _END_OF_PROGRAM
    except BasicError:
        return False


def load_tokenised_program(source: Source) -> bytes:
    """Return the program in a file as tokens, tokenising it if the file is text."""
    content = source.content
    if is_tokenised(content):
        return content
    if len(content) > _MAX_TEXT_BYTES:
        raise FileError(f"{source.path} is too long to be a BASIC program.")
    lines = _read_lines(source)
    if not lines:
        raise FileError(f"{source.path} is empty.")
    tokens = b""
    for number, (file_line, text) in sorted(_number_lines(lines, source).items()):
        # Without a space, a leading digit would be read as part of the line number.
        separator = " " if text[:1].isdigit() else ""
        try:
            tokens += tokenise_line(f"{number}{separator}{text}")
        except TokeniseError as error:
            raise FileError(
                f"Line {file_line} of {source.path} is not valid in BBC BASIC II: {error}."
            ) from None
    return tokens + _END_OF_PROGRAM


@functools.lru_cache(maxsize=1024)
def tokenise_line(line: str) -> bytes:
    """Tokenise one numbered line. The result includes its four-byte header."""
    return bytes(tokenise(line)[: -len(_END_OF_PROGRAM)])


def detokenise_program(program: bytes) -> list[str]:
    """Return the text of each line of a tokenised program, with its line number."""
    lines = (program[line.start : line.end] + _END_OF_PROGRAM for line in lines_of(program))
    return [str(detokenise(line)).strip(" ").removesuffix("\n") for line in lines]


def _read_lines(source: Source) -> list[tuple[int, str]]:
    """Return (line in the file, text) for each line that is not blank."""
    try:
        text = decode_text(source)
    except FileError:
        if b"\0" in source.content:
            reason = (
                "it is cut short, or damaged" if source.content[:1] == b"\r" else "it is not text"
            )
            raise FileError(f"{source.path} is not a BASIC program: {reason}.") from None
        # Teletext control codes are in no code page, but Latin-1 keeps every byte as it is.
        text = source.content.decode("latin-1")
    lines = enumerate(re.split(r"\r\n|\n\r|[\r\n]", text), 1)
    return [(file_line, _to_single_bytes(line)) for file_line, line in lines if line.strip()]


def _to_single_bytes(line: str) -> str:
    """Replace characters that the BBC Micro lacks, so that each one fits in a byte."""
    line = line.translate(_TO_BBC_CHARACTERS)
    if '"' not in line:  # Otherwise, curly quotes may be the contents of a string.
        line = line.translate(_TO_STRAIGHT_QUOTES)
    line = unicodedata.normalize("NFC", line).rstrip(" ")
    return "".join(
        char if char < "\u0100" else char.encode("cp1252", "replace").decode("latin-1")
        for char in line
    )


def _number_lines(lines: list[tuple[int, str]], source: Source) -> dict[int, tuple[int, str]]:
    """Return {BASIC line number: (line in the file, text)}, numbering lines that have no number.

    As on the machine, a line replaces an earlier one that was given the same number.
    """
    has_numbers = any(_NUMBERED_LINE.match(text) for _, text in lines)
    if has_numbers:
        lines = [line for line in lines if not _PROMPT_OR_COMMAND.fullmatch(line[1])]
    step = 1 if has_numbers or len(lines) > _MAX_LINE_NUMBER // 10 else 10
    numbered: dict[int, tuple[int, str]] = {}
    automatic_numbers = set()
    number = 0
    for file_line, text in lines:
        if match := _NUMBERED_LINE.match(text):
            number, text = int(match[1][:9]), match[2]
        else:
            number += step
        if number in automatic_numbers or (number in numbered and not match):
            raise FileError(
                f"{source.path} has no room before {number} for the lines that have no number, "
                f"near its line {file_line}. Number every line, or none."
            )
        if not match:
            automatic_numbers.add(number)
        numbered[number] = file_line, text
    return numbered
