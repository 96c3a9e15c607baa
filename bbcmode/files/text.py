"""Text, in whichever encoding it was saved."""

import codecs

from bbcmode.basics.errors import FileError
from bbcmode.basics.source import Source

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _encodings(content: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return [encoding]
    start = content[:400]
    for zeros, encoding in (start[1::2], "utf-16-le"), (start[::2], "utf-16-be"):
        if zeros.count(0) > len(zeros) / 2:
            return [encoding]
    return ["utf-8", "cp1252"]


def _is_mostly_utf_8(content: bytes) -> bool:
    """Windows-1252 text is hardly ever valid UTF-8 by chance."""
    text = content.decode(errors="replace")
    damaged = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) >= 2 * damaged


def decode_text(source: Source) -> str:
    """With plain newlines, and no byte-order mark or DOS end-of-file mark."""
    for encoding in _encodings(source.content):
        try:
            text = source.content.decode(encoding).replace("\ufeff", "").rstrip("\x1a\0")
        except UnicodeDecodeError as error:
            if encoding == "utf-8" and _is_mostly_utf_8(source.content):
                line = source.content.count(b"\n", 0, error.start) + 1
                raise FileError(
                    f"{source.path} is UTF-8, but for a stray byte in line {line}."
                ) from None
            continue
        if "\0" not in text:
            return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    raise FileError(f"{source.path} is not text in UTF-8, UTF-16 or Windows-1252.")
