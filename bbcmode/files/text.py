"""Decodes text files, detecting their encoding."""

import codecs
import re
from pathlib import Path

from bbcmode.core.errors import FileError, OptionError
from bbcmode.core.source import Source

_END_PADDING = b"\x1a\0"  # Old programs end a file with Ctrl-Z, or pad it with zeros.
# A block that ends in one of these may end inside a line ending, the padding or a character.
_MAYBE_INCOMPLETE = b"\r" + _END_PADDING + bytes(range(128, 256))
_MAX_PENDING_BYTES = 2**24
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _is_mostly_utf_8(content: bytes) -> bool:
    """Return whether at least half of the non-ASCII characters are valid UTF-8.

    Such text is damaged UTF-8, because Windows-1252 is hardly ever valid UTF-8 by chance.
    """
    text = content.decode(errors="replace")
    non_ascii = len(text) - len(text.encode("ascii", "ignore"))
    damaged = text.count("\ufffd")
    return non_ascii >= 2 * damaged


def _detect_wide_encoding(head: bytes) -> str | None:
    """Return the UTF-16 or UTF-32 encoding that a file's first bytes show, or else None."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    # In UTF-16, every other byte of Latin text is zero.
    for high_bytes, encoding in (head[1:400:2], "utf-16-le"), (head[:400:2], "utf-16-be"):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    return None


class Decoder:
    """Converts a file, a block at a time, to UTF-8 with Unix newlines and no byte order marks.

    `head` is the first bytes of the file. If they show UTF-16 or UTF-32, that overrides `encoding`.
    With neither, the text is read as UTF-8 if it is valid, and otherwise as Windows-1252.
    """

    def __init__(self, path: Path, head: bytes, encoding: str | None = None) -> None:
        self.note: str | None = None  # tells the user if the encoding had to be guessed
        self._path = path
        self._encoding = _detect_wide_encoding(head) or encoding
        self._pending = b""  # the end of the last block, kept until the next one completes it
        self._line_count = 0
        self._has_seen_utf_8 = False
        try:
            # This rejects codecs that are not text encodings, such as "hex".
            "".encode(encoding or "ascii").decode(encoding or "ascii")
            self._codec = codecs.getincrementaldecoder(self._encoding)() if self._encoding else None
        except (LookupError, ValueError):
            raise OptionError(
                f"--encoding must be a name such as cp1250 or shift_jis, not {encoding!r:.40}."
            ) from None

    def decode(self, block: bytes, is_last: bool) -> bytes:
        """Return the next block as UTF-8. Its last few bytes may be kept for the next call."""
        if self._codec:
            block = self._transcode(self._codec, block, is_last)
        block = self._pending + block
        text = block.rstrip(_END_PADDING if is_last else _MAYBE_INCOMPLETE)
        self._pending = block[len(text) :]
        if not text.isascii():
            if not self._codec:
                text = self._guess_and_transcode(text)
            text = text.replace(codecs.BOM_UTF8, b"")
        if b"\0" in text or len(self._pending) > _MAX_PENDING_BYTES:
            raise self._not_text_error()
        if b"\r" in text:
            text = text.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        self._line_count += text.count(b"\n")
        return text

    def _transcode(self, decoder: codecs.IncrementalDecoder, block: bytes, is_last: bool) -> bytes:
        try:
            return decoder.decode(block, is_last).encode()
        except UnicodeError:
            raise self._not_text_error() from None

    def _guess_and_transcode(self, block: bytes) -> bytes:
        """Return a block unchanged if the file is UTF-8, or else convert it from Windows-1252."""
        if not self.note:
            try:
                self._has_seen_utf_8 = bool(block.decode())
                return block
            except UnicodeDecodeError as error:
                if self._has_seen_utf_8 or _is_mostly_utf_8(block):
                    line = self._line_count + block.count(b"\n", 0, error.start) + 1
                    raise FileError(
                        f"{self._path} is UTF-8, except for a stray byte in line {line}. "
                        "Correct that line, or save the file again as UTF-8."
                    ) from None
                word = re.search(rb"\w{0,12}[\x80-\xff][\w\x80-\xff]{0,12}", block)
                assert word
                self.note = (
                    "The text is not UTF-8, and is taken as Windows-1252, which gives "
                    f"{word[0].decode('cp1252', 'replace')!r}. "
                    "If that is garbled, name the right encoding with --encoding."
                )
        return self._transcode(codecs.getincrementaldecoder("cp1252")(), block, True)

    def _not_text_error(self) -> FileError:
        return FileError(
            f"{self._path} is not text in {self._encoding or 'UTF-8, UTF-16 or Windows-1252'}.\n"
            "Save it as UTF-8, or for a table name its code page with --encoding."
        )


def decode_text(source: Source, encoding: str | None = None) -> str:
    """Return the whole of a file as text, with Unix newlines."""
    return Decoder(source.path, source.content, encoding).decode(source.content, True).decode()


def decode_head(head: bytes) -> str:
    """Decode a file's first bytes well enough to recognise its format. This never fails."""
    return head.decode(_detect_wide_encoding(head) or "utf-8-sig", "ignore").lstrip("\ufeff")
