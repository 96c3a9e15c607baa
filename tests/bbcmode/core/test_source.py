"""Reading a user's file into memory."""

import contextlib
import os
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from bbcmode.core import source
from bbcmode.core.errors import FileError, OptionError
from bbcmode.core.source import Source, as_path, expand_user, resolve_built_in

# The first example in FIPS 180.
SHA256_OF_ABC = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"


def test_a_file_keeps_its_name_and_bytes(folder):
    Path("a.txt").write_bytes(b"abc")
    read = Source.read(Path("a.txt"))
    assert (read.path, read.content, read.sha256) == (Path("a.txt"), b"abc", SHA256_OF_ABC)
    assert not read.is_in_memory


def test_an_object_is_named_by_its_hash_and_equals_its_saved_file():
    made = Source.in_memory("map", ".bin", b"abc")
    assert made.is_in_memory
    assert made == Source(Path(f"map-{SHA256_OF_ABC[:10]}.bin"), b"abc")


def test_a_tilde_means_the_home_folder(folder, monkeypatch):
    for name in "HOME", "USERPROFILE":
        monkeypatch.setenv(name, str(folder))
    Path("a.txt").write_bytes(b"abc")
    assert Source.read(Path("~/a.txt")).content == b"abc"
    assert expand_user("~$draft.csv") == Path("~$draft.csv")


def test_a_missing_file_is_named_with_the_systems_reason(folder):
    with pytest.raises(FileError, match=r"absent\.csv: No such file"):
        Source.read(Path("absent.csv"))


def test_a_file_over_512_megabytes_is_refused(folder):
    with Path("big").open("wb") as file:
        file.truncate(512 * 1024 * 1024 + 1)
    with pytest.raises(FileError, match=r"big.* 512 MB"):
        Source.read(Path("big"))


@contextlib.contextmanager
def limit_of(size):
    usual, source.MAX_FILE_BYTES = source.MAX_FILE_BYTES, size
    try:
        yield
    finally:
        source.MAX_FILE_BYTES = usual


@pytest.fixture(params=["file", "pipe"])
def five_bytes(request, folder, monkeypatch):
    """The path of an input that holds five bytes."""
    if request.param == "file":
        Path("a").write_bytes(b"12345")
        yield Path("a")
        return
    reader, writer = os.pipe()
    os.write(writer, b"12345")
    os.close(writer)
    with os.fdopen(reader) as pipe:
        monkeypatch.setattr(sys, "stdin", pipe)
        yield Path("-")


def test_an_input_of_exactly_the_limit_is_read(five_bytes):
    with limit_of(5):
        assert Source.read(five_bytes).content == b"12345"


def test_an_input_one_byte_over_the_limit_is_refused(five_bytes):
    with limit_of(4), pytest.raises(FileError, match="limit"):
        Source.read(five_bytes)


def test_a_dash_is_refused_when_nothing_is_piped_in(monkeypatch):
    monkeypatch.setattr(sys, "stdin", SimpleNamespace(isatty=lambda: True))
    with pytest.raises(FileError, match="standard input"):
        Source.read(Path("-"))


def test_only_text_and_paths_name_files():
    assert as_path("a") == as_path(Path("a")) == Path("a")
    with pytest.raises(OptionError, match=r"journal.* 3"):
        as_path(3, "journal")


def test_a_built_in_name_is_a_toml_file_and_a_source_passes_through(tmp_path):
    (tmp_path / "koch.toml").write_bytes(b"abc")
    found = resolve_built_in(tmp_path, "koch")
    assert found.content == b"abc"
    assert resolve_built_in(Path("elsewhere"), found) is found
