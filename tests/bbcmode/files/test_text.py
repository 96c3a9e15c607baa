"""Decoding text, whole or a piece at a time."""

from pathlib import Path

import pytest

from bbcmode.core.errors import OptionError
from bbcmode.files.text import Decoder, decode_head, decode_text
from tests.bbcmode.files.inputs import make_source, refused

TEXT = "Café – £5\nnext\n"
UNICODE = ["utf-8", "utf-16-le", "utf-16-be"]
ENCODED = {
    **{name: TEXT.encode(name) for name in [*UNICODE, "cp1252"]},
    **{
        f"{name}, marked": f"\ufeff{TEXT}".encode(name)
        for name in [*UNICODE, "utf-32-le", "utf-32-be"]
    },
    **{repr(end): TEXT.replace("\n", end).encode() for end in ["\r\n", "\r", "\r\r\n"]},
    "padded by dos": TEXT.encode() + b"\x1a\0\0",
}


@pytest.mark.parametrize("way", ENCODED)
@pytest.mark.parametrize("size", [1, 3, 100])
def test_text_is_the_same_however_it_was_saved_or_cut_up(way, size):
    content = ENCODED[way]
    decoder = Decoder(Path("a.txt"), content)
    pieces = [decoder.decode(content[at : at + size], False) for at in range(0, len(content), size)]
    assert b"".join([*pieces, decoder.decode(b"", True)]).decode() == TEXT
    assert bool(decoder.note) == (way == "cp1252")


def test_a_guessed_code_page_is_reported_with_a_sample_word():
    decoder = Decoder(Path("a.txt"), b"in K\xf6ln now")
    decoder.decode(b"in K\xf6ln now", True)
    assert "'Köln'" in decoder.note


def test_a_named_code_page_is_used_unless_the_file_has_a_byte_order_mark():
    for encoding in "shift_jis", "utf-16":
        assert decode_text(make_source("東京".encode(encoding)), "shift_jis") == "東京"


def test_a_stray_byte_after_earlier_utf_8_is_named_by_its_line():
    decoder = Decoder(Path("a.txt"), b"")
    decoder.decode("é\nb\n".encode(), False)
    with refused("a.txt", "line 4"):
        decoder.decode(b"c\nd\xe9\ne\n", True)


@pytest.mark.parametrize(
    ("content", "encoding"), [(b"abc\0def", None), (b"a\x81b", None), (b"a\xe9b", "ascii")]
)
def test_bytes_that_are_not_text_are_refused(content, encoding):
    with refused("a.txt", encoding or "UTF-8", "--encoding"):
        decode_text(make_source(content, "a.txt"), encoding)


@pytest.mark.parametrize("encoding", ["klingon", "base64"])
def test_an_unknown_encoding_is_refused(encoding):
    with refused(encoding, kind=OptionError):
        decode_text(make_source("a"), encoding)


@pytest.mark.parametrize("way", ENCODED)
def test_the_start_of_a_file_is_readable_in_any_encoding(way):
    assert decode_head(ENCODED[way][:21]).startswith("Caf")
