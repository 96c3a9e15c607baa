"""Text, in whichever encoding it was saved."""

import codecs
import re
from pathlib import Path

from bbcmode.core.errors import FileError, OptionError
from bbcmode.core.source import Source

_UNFINISHED = b"\r\x1a\0" + bytes(range(128, 256))
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _is_mostly_utf_8(content: bytes) -> bool:
    """Windows-1252 text is hardly ever valid UTF-8 by chance."""
    text = content.decode(errors="replace")
    damaged = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) >= 2 * damaged


def _marked_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    for zeros, encoding in (start[1:400:2], "utf-16-le"), (start[:400:2], "utf-16-be"):
        if zeros.count(0) > len(zeros) / 2:
            return encoding
    return None


class Decoder:
    """Turns a file's bytes, a piece at a time, into UTF-8 with plain newlines and no marks."""

    def __init__(self, path: Path, start: bytes, encoding: str | None = None) -> None:
        self._path, self._held, self._lines, self._has_utf_8 = path, b"", 0, False
        self.note: str | None = None  # on a guess
        marked = _marked_encoding(start)
        self._encoding = marked or encoding
        try:
            "".encode(encoding or "ascii").decode(encoding or "ascii")
            self._known = codecs.getincrementaldecoder(self._encoding)() if self._encoding else None
        except (LookupError, ValueError):
            raise OptionError(
                f"--encoding must be a name such as cp1250 or shift_jis, not {encoding!r:.40}."
            ) from None

    def decode(self, piece: bytes, is_last: bool) -> bytes:
        if self._known:
            piece = self._decoded(self._known, piece, is_last)
        # Neither a character nor a line's ending may be cut in two.
        piece = self._held + piece
        whole = piece.rstrip(b"\x1a\0" if is_last else _UNFINISHED)
        self._held = piece[len(whole) :]
        if not whole.isascii():
            whole = (whole if self._known else self._guessed(whole)).replace(codecs.BOM_UTF8, b"")
        if b"\0" in whole or len(self._held) > 2**24:
            raise self._not_text()
        if b"\r" in whole:
            whole = whole.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        self._lines += whole.count(b"\n")
        return whole

    def _decoded(self, decoder: codecs.IncrementalDecoder, piece: bytes, is_last: bool) -> bytes:
        try:
            return decoder.decode(piece, is_last).encode()
        except UnicodeError:
            raise self._not_text() from None

    def _guessed(self, piece: bytes) -> bytes:
        if not self.note:
            try:
                self._has_utf_8 = bool(piece.decode())
                return piece
            except UnicodeDecodeError as error:
                if self._has_utf_8 or _is_mostly_utf_8(piece):
                    line = self._lines + piece.count(b"\n", 0, error.start) + 1
                    raise FileError(
                        f"{self._path} is UTF-8, but for a stray byte in line {line}."
                    ) from None
                word = re.search(rb"\w{0,12}[\x80-\xff][\w\x80-\xff]{0,12}", piece)
                assert word
                self.note = (
                    "The text is not UTF-8, and is taken as Windows-1252, which gives "
                    f"{word[0].decode('cp1252', 'replace')!r}. If that is garbled, see --encoding."
                )
        return self._decoded(codecs.getincrementaldecoder("cp1252")(), piece, True)

    def _not_text(self) -> FileError:
        return FileError(
            f"{self._path} is not text in {self._encoding or 'UTF-8, UTF-16 or Windows-1252'}.\n"
            "Save it as UTF-8, or for a table name its code page with --encoding."
        )


def decode_text(source: Source, encoding: str | None = None) -> str:
    return Decoder(source.path, source.content, encoding).decode(source.content, True).decode()


def start_as_text(start: bytes) -> str:
    """Enough to know a format by, whatever the encoding."""
    return start.decode(_marked_encoding(start) or "utf-8-sig", "ignore").lstrip("\ufeff")
