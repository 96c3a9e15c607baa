"""BBC BASIC programs as people keep them: typed, spooled or tokenised."""

import functools
import re
import unicodedata

from oaknut.basic import TokeniseError, detokenise, tokenise

from bbcmode.core.errors import FileError
from bbcmode.core.source import Source
from bbcmode.files.text import decode_text
from bbcmode_engine.basic.errors import BasicError
from bbcmode_engine.basic.text import lines_of

_NUMBERED = re.compile(r" *([0-9]+)(.*)")
_TYPED_AT_THE_PROMPT = re.compile(
    r" *(>.*|(NEW|OLD|RUN|AUTO|LIST|REN\.|RENUMBER)[ 0-9,]*|\*SPOOL.*)"
)
_AS_ON_THE_MACHINE = str.maketrans({"£": "`", "\t": " ", "\xa0": " ", "\u2212": "-"})
_UNCURLED = str.maketrans("“”‘’", "\"\"''")  # noqa: RUF001
_HIGHEST_LINE, _LARGEST_TEXT = 32_767, 1 << 20


def is_tokenised(content: bytes) -> bool:
    try:
        return bool(lines_of(content)) or content == b"\r\xff"
    except BasicError:
        return False


def load_tokenised_program(source: Source) -> bytes:
    """Its tokens."""
    content = source.content
    if is_tokenised(content):
        return content
    if len(content) > _LARGEST_TEXT:
        raise FileError(f"{source.path} is too long to be a BASIC program.")
    if not (lines := _lines(source)):
        raise FileError(f"{source.path} is empty.")
    tokens = b""
    for number, (place, text) in sorted(_numbered(lines, source).items()):
        try:
            tokens += tokenise_line(f"{number}{' ' * text[:1].isdigit()}{text}")
        except TokeniseError as error:
            raise FileError(f"Line {place} of {source.path} cannot be BASIC II: {error}.") from None
    return tokens + b"\r\xff"


@functools.lru_cache(maxsize=1024)
def tokenise_line(line: str) -> bytes:
    """With its header of four bytes."""
    return bytes(tokenise(line)[:-2])


def detokenise_program(program: bytes) -> list[str]:
    lines = (program[line.start : line.end] + b"\r\xff" for line in lines_of(program))
    return [str(detokenise(line)).strip(" ").removesuffix("\n") for line in lines]


def _lines(source: Source) -> list[tuple[int, str]]:
    """Those that are not blank, each with its place in the file."""
    try:
        text = decode_text(source)
    except FileError:
        if b"\0" in source.content:
            why = "it is cut short, or damaged" if source.content[:1] == b"\r" else "it is not text"
            raise FileError(f"{source.path} is not a BASIC program: {why}.") from None
        text = source.content.decode("latin-1")  # Teletext's codes are in no code page.
    lines = enumerate(re.split(r"\r\n|\n\r|[\r\n]", text), 1)
    return [(place, _in_bytes(line)) for place, line in lines if line.strip()]


def _in_bytes(line: str) -> str:
    line = line.translate(_AS_ON_THE_MACHINE)
    line = line if '"' in line else line.translate(_UNCURLED)
    line = unicodedata.normalize("NFC", line).rstrip(" ")
    return "".join(
        c if c < "\u0100" else c.encode("cp1252", "replace").decode("latin-1") for c in line
    )


def _numbered(lines: list[tuple[int, str]], source: Source) -> dict[int, tuple[int, str]]:
    """As if typed in: a number that is used again replaces its line."""
    if any(_NUMBERED.match(text) for _, text in lines):
        lines = [line for line in lines if not _TYPED_AT_THE_PROMPT.fullmatch(line[1])]
    step = (
        1 if len(lines) > _HIGHEST_LINE // 10 or any(_NUMBERED.match(t) for _, t in lines) else 10
    )
    numbered: dict[int, tuple[int, str]] = {}
    number, counted = 0, set()
    for place, text in lines:
        if found := _NUMBERED.match(text):
            number, text = int(found[1][:9]), found[2]
        else:
            number += step
        if number in counted or (number in numbered and not found):
            raise FileError(
                f"{source.path} has no room before {number} for the lines that have no number, "
                f"near its line {place}. Number every line, or none."
            )
        counted |= set() if found else {number}
        numbered[number] = place, text
    return numbered
