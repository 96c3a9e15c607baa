"""A user's file of data, which may be compressed, zipped, piped in, or too large to hold."""

import bz2
import contextlib
import gzip
import io
import lzma
import shutil
import tempfile
import weakref
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import IO, Any

from bbcmode.core.errors import FileError, OptionError
from bbcmode.core.source import MAX_FILE_BYTES, Source, expand_user, open_input, read_error

MAX_UNPACKED_BYTES = 16 * 2**30
_START = 2**16  # bytes, which are enough to tell any format
_PACKINGS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh9": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_DAMAGE = OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, RuntimeError
_SIDECARS = ".shx", ".dbf", ".prj", ".cpg"
_NOT_DATA = {
    *_SIDECARS,
    *[
        ".xml",
        ".sbn",
        ".sbx",
        ".qix",
        ".qmd",
        ".ovr",
        ".tfw",
        ".pdf",
        ".md",
        ".html",
        ".doc",
        ".docx",
        ".rtf",
    ],
}
_DOCUMENT_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "mimetype", "Index/Document.iwa"}


class DataFile:
    """`wanted` names a file within a zip or a folder. `is_picked` says whether it did."""

    def __init__(self, given: Path | Source, wanted: str | None = None) -> None:
        self.path = given.path if isinstance(given, Source) else given
        self.name = PurePosixPath(self.path.name)  # of what is inside
        self.notes: list[str] = []
        self.is_member_selected = False
        self._stored = given.content if isinstance(given, Source) else expand_user(given)
        self._member: str | None = None
        self._unpack: Callable[..., Any] | None = None
        if isinstance(self._stored, Path) and self._stored.is_dir() and str(given) != "-":
            shapefiles = [each.name for each in sorted(self._stored.glob("*.[sS][hH][pP]"))]
            self.name = PurePosixPath(self._pick(shapefiles, wanted))
            self._stored /= self.name
        elif isinstance(self._stored, Path) and (str(given) == "-" or not self._stored.is_file()):
            with open_input(self.path) as pipe:  # It can be read only once.
                self._stored = self._kept(pipe, "piped")
        with self.open() as file:
            signature = file.read(8)
        if signature.startswith(b"PK"):
            self._look_in_the_zip(wanted)
        elif found := [how for start, how in _PACKINGS.items() if signature.startswith(start)]:
            self._unpack, self.name = found[0], PurePosixPath(self.name.stem)

    def _look_in_the_zip(self, wanted: str | None) -> None:
        with self.open() as file:
            if not zipfile.is_zipfile(file):
                if file.seek(0) == 0 and file.read(4) == b"PK\3\4":
                    raise FileError(f"{self.path} is a damaged or unfinished zip or workbook.")
                return
            names = zipfile.ZipFile(file).namelist()
        if not _DOCUMENT_PARTS.isdisjoint(names):
            return
        data = [
            name
            for name in names
            if not (name.endswith("/") or PurePosixPath(name).name.startswith("."))
            and PurePosixPath(name).suffix.lower() not in _NOT_DATA
        ]
        likely = [name for name in data if PurePosixPath(name).suffix.lower() not in (".txt", "")]
        self._member = self._pick(data if wanted else likely or data, wanted, likely)
        self.name = PurePosixPath(self._member)
        if len(data) > 1:
            self.notes.append(f"The file read from the zip is {self._member}.")

    def _pick(self, names: list[str], wanted: str | None, likely: list[str] | None = None) -> str:
        for name in names if wanted else ():
            path = PurePosixPath(name.casefold())
            if str(wanted).casefold() in (str(path), path.name, path.stem):
                self.is_member_selected = True
                return name
        names = likely or names
        if len(names) == 1:
            return names[0]
        if not names:
            raise FileError(f"{self.path} is a folder or a zip with no file of data in it.")
        flag = "--layer" if all(name.lower().endswith(".shp") for name in names) else "--sheet"
        raise OptionError(f"{self.path} holds {', '.join(names):.400}.\nPick one with {flag}.")

    def _raw(self) -> IO[bytes]:
        return (
            io.BytesIO(self._stored)
            if isinstance(self._stored, bytes)
            else open_input(self._stored)
        )

    @contextlib.contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        """Unpacked."""
        try:
            with self._raw() as raw:
                if self._member:
                    with zipfile.ZipFile(raw) as archive, archive.open(self._member) as member:
                        yield member
                else:
                    yield self._unpack(raw) if self._unpack else raw
        except _DAMAGE as error:
            raise read_error(self.path, error) from None

    @cached_property
    def head(self) -> bytes:
        with self.open() as file:
            return file.read(_START)

    @property
    def suffix(self) -> str:
        return self.name.suffix.lower()

    @cached_property
    def size(self) -> int:
        """Unpacked. For a large compressed stream, it is estimated from the start."""
        with self.open(), self._raw() as raw:
            if self._member:
                return zipfile.ZipFile(raw).getinfo(self._member).file_size
            stored = raw.seek(0, io.SEEK_END)
            if not self._unpack:
                return stored
            raw.seek(0)
            stream, unpacked = self._unpack(raw), 0
            while unpacked < 2**27 and raw.tell() < 2**21 and (read := len(stream.read(2**20))):
                unpacked += read
            return unpacked * stored // raw.tell()

    @cached_property
    def source(self) -> Source:
        if self.size <= MAX_FILE_BYTES:
            with self.open() as file:
                content = file.read(MAX_FILE_BYTES + 1)
            if len(content) <= MAX_FILE_BYTES:
                return Source(self.path, content)
        raise FileError(f"{self.path} is larger than the limit of {MAX_FILE_BYTES >> 20} MB.")

    @contextlib.contextmanager
    def _sidecar(self, ending: str) -> Iterator[IO[bytes] | None]:
        names = [str(self.name.with_suffix(each)) for each in (ending, ending.upper())]
        if self._member:
            with self.open(), self._raw() as raw, zipfile.ZipFile(raw) as archive:
                found = [name for name in names if name in archive.namelist()]
                yield archive.open(found[0]) if found else None
            return
        home = expand_user(self.path)
        paths = [(home if home.is_dir() else home.parent) / name for name in names]
        with next((open_input(p) for p in paths if p.is_file()), contextlib.nullcontext()) as file:
            yield file

    def read_sidecar(self, ending: str) -> Source | None:
        """A small file of the same name, such as its .prj."""
        with self._sidecar(ending) as file:
            return Source(Path(self.name.with_suffix(ending)), file.read(2**20)) if file else None

    def local_path(self, ending: str) -> Path:
        """Unpacked, with its sidecars, for a library that wants a path with this ending."""
        is_plain = not (self._member or self._unpack) and self.suffix == ending
        if isinstance(self._stored, Path) and is_plain:
            return self._stored.resolve()
        for each in _SIDECARS if ending == ".shp" else ():
            with self._sidecar(each) as sidecar:
                if sidecar:
                    self._kept(sidecar, f"data{each}")
        with self.open() as file:
            return self._kept(file, f"data{ending}")

    def check_size(self, size: float) -> None:
        if size > MAX_UNPACKED_BYTES:
            raise FileError(
                f"{self.path} is larger than the limit of {MAX_UNPACKED_BYTES >> 30} GB."
            )

    def _kept(self, stream: IO[bytes], name: str) -> Path:
        with (self._scratch / name).open("wb") as copy:
            while block := stream.read(2**22):
                self.check_size(copy.write(block) and copy.tell())
        return self._scratch / name

    @cached_property
    def _scratch(self) -> Path:
        folder = tempfile.mkdtemp(prefix="bbcmode-")
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        return Path(folder)
