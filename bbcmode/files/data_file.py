"""Opens a user's data file, which may be compressed, zipped, piped in, or too big for memory."""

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
_HEAD_BYTES = 2**16  # enough to recognise any format
_COPY_BLOCK_BYTES = 2**22
_MAX_SIDECAR_BYTES = 2**20
# The size of a compressed stream is estimated once this much has been read, or unpacked.
_SAMPLE_PACKED_BYTES = 2**21
_SAMPLE_UNPACKED_BYTES = 2**27
_DECOMPRESSORS: dict[bytes, Callable[..., Any]] = {  # by the signature that starts the file
    b"\x1f\x8b": gzip.open,
    b"BZh9": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_READ_ERRORS = OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, RuntimeError
_SHAPEFILE_SIDECARS = ".shx", ".dbf", ".prj", ".cpg"
# Files that often accompany the data in a zip.
_NON_DATA_SUFFIXES = {
    *_SHAPEFILE_SIDECARS,
    *(".xml", ".sbn", ".sbx", ".qix", ".qmd", ".ovr", ".tfw"),  # indexes and metadata of a GIS
    *(".pdf", ".md", ".html", ".doc", ".docx", ".rtf"),  # documentation
}
# A zip with one of these members is itself a document, such as a workbook.
_DOCUMENT_MEMBERS = {"[Content_Types].xml", "xl/workbook.xml", "mimetype", "Index/Document.iwa"}


class DataFile:
    """A file of data that reads the same whether it is plain, compressed, zipped or piped in.

    `member_name` chooses a file within a zip, or a shapefile within a folder. Afterwards,
    `is_member_selected` says whether it matched one. If not, it may still name a sheet or layer.
    """

    def __init__(self, origin: Path | Source, member_name: str | None = None) -> None:
        self.path = origin.path if isinstance(origin, Source) else origin
        self.name = PurePosixPath(self.path.name)  # the name of the data once they are unpacked
        self.notes: list[str] = []
        self.is_member_selected = False
        self._stored = origin.content if isinstance(origin, Source) else self._locate(member_name)
        self._member: str | None = None
        self._decompress: Callable[..., Any] | None = None
        with self.open() as file:
            first_bytes = file.read(8)
        if first_bytes.startswith(b"PK"):
            self._select_zip_member(member_name)
        for signature, decompress in _DECOMPRESSORS.items():
            if first_bytes.startswith(signature):
                self._decompress = decompress
                self.name = PurePosixPath(self.name.stem)

    def _locate(self, member_name: str | None) -> Path:
        """Return a regular file to read: the path itself, a folder's shapefile or a pipe's copy."""
        path = expand_user(self.path)
        is_stdin = str(self.path) == "-"
        if path.is_dir() and not is_stdin:
            shapefiles = [file.name for file in sorted(path.glob("*.[sS][hH][pP]"))]
            self.name = PurePosixPath(self._choose_member(shapefiles, member_name))
            return path / self.name
        if is_stdin or not path.is_file():
            with open_input(self.path) as pipe:  # A pipe can be read only once.
                return self._copy_to_scratch(pipe, "piped")
        return path

    def _select_zip_member(self, member_name: str | None) -> None:
        """Choose the member to read, unless the file is not a zip or is itself a document."""
        with self.open() as file:
            if not zipfile.is_zipfile(file):
                file.seek(0)
                if file.read(4) == b"PK\3\4":
                    raise FileError(f"{self.path} is a damaged or unfinished zip or workbook.")
                return
            names = zipfile.ZipFile(file).namelist()
        if not _DOCUMENT_MEMBERS.isdisjoint(names):
            return
        data = [name for name in names if _may_be_data(name)]
        # A .txt file, or one with no suffix, is more likely to be a read-me.
        likely = [name for name in data if PurePosixPath(name).suffix.lower() not in (".txt", "")]
        self._member = self._choose_member(data, member_name, likely)
        self.name = PurePosixPath(self._member)
        if len(data) > 1:
            self.notes.append(f"The file read from the zip is {self._member}.")

    def _choose_member(
        self, names: list[str], member_name: str | None, likely: list[str] | None = None
    ) -> str:
        """Return the name that `member_name` matches, or else the only (likely) candidate."""
        if member_name:
            for name in names:
                path = PurePosixPath(name.casefold())
                if member_name.casefold() in (str(path), path.name, path.stem):
                    self.is_member_selected = True
                    return name
        names = likely or names
        if len(names) == 1:
            return names[0]
        if not names:
            raise FileError(f"{self.path} is a folder or a zip with no file of data in it.")
        flag = "--layer" if all(name.lower().endswith(".shp") for name in names) else "--sheet"
        raise OptionError(f"{self.path} holds {', '.join(names):.400}.\nPick one with {flag}.")

    def _open_raw(self) -> IO[bytes]:
        """Open the bytes as they are stored, without unpacking them."""
        if isinstance(self._stored, bytes):
            return io.BytesIO(self._stored)
        return open_input(self._stored)

    @contextlib.contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        """Open the unpacked data as a stream. Any error in reading it becomes a FileError."""
        try:
            with self._open_raw() as raw:
                if self._member:
                    with zipfile.ZipFile(raw) as archive, archive.open(self._member) as member:
                        yield member
                else:
                    yield self._decompress(raw) if self._decompress else raw
        except _READ_ERRORS as error:
            raise read_error(self.path, error) from None

    @cached_property
    def head(self) -> bytes:
        """The first 64 KB of the unpacked data."""
        with self.open() as file:
            return file.read(_HEAD_BYTES)

    @property
    def suffix(self) -> str:
        """The suffix of the unpacked data, in lower case: ".csv" for homes.csv.gz."""
        return self.name.suffix.lower()

    @cached_property
    def size(self) -> int:
        """The unpacked size in bytes. For a large compressed stream it is only an estimate."""
        # self.open() is entered so that it turns any read error into a FileError.
        with self.open(), self._open_raw() as raw:
            if self._member:
                return zipfile.ZipFile(raw).getinfo(self._member).file_size
            packed_size = raw.seek(0, io.SEEK_END)
            if not self._decompress:
                return packed_size
            raw.seek(0)
            stream = self._decompress(raw)
            unpacked = 0
            while unpacked < _SAMPLE_UNPACKED_BYTES and raw.tell() < _SAMPLE_PACKED_BYTES:
                block = stream.read(2**20)
                if not block:
                    break
                unpacked += len(block)
            return unpacked * packed_size // raw.tell()

    @cached_property
    def source(self) -> Source:
        """All the unpacked data, in memory. Raises FileError if they are too large."""
        if self.size <= MAX_FILE_BYTES:
            with self.open() as file:
                content = file.read(MAX_FILE_BYTES + 1)
            if len(content) <= MAX_FILE_BYTES:
                return Source(self.path, content)
        raise FileError(f"{self.path} is larger than the limit of {MAX_FILE_BYTES >> 20} MB.")

    @contextlib.contextmanager
    def _open_sidecar(self, suffix: str) -> Iterator[IO[bytes] | None]:
        """Open the file that has the same name but this suffix, or yield None if there is none."""
        names = [str(self.name.with_suffix(spelling)) for spelling in (suffix, suffix.upper())]
        if self._member:
            with self.open(), self._open_raw() as raw, zipfile.ZipFile(raw) as archive:
                members = [name for name in names if name in archive.namelist()]
                yield archive.open(members[0]) if members else None
            return
        path = expand_user(self.path)
        folder = path if path.is_dir() else path.parent
        for name in names:
            if (folder / name).is_file():
                with open_input(folder / name) as file:
                    yield file
                return
        yield None

    def read_sidecar(self, suffix: str) -> Source | None:
        """Read the small file that has the same name but this suffix, such as ".prj", if any."""
        with self._open_sidecar(suffix) as file:
            if not file:
                return None
            return Source(Path(self.name.with_suffix(suffix)), file.read(_MAX_SIDECAR_BYTES))

    def local_path(self, suffix: str) -> Path:
        """Return a path with this suffix to the unpacked data, for a library that needs a path.

        If necessary, the data and their sidecars are copied to a temporary folder.
        """
        is_plain = not (self._member or self._decompress) and self.suffix == suffix
        if isinstance(self._stored, Path) and is_plain:
            return self._stored.resolve()
        if suffix == ".shp":
            for sidecar_suffix in _SHAPEFILE_SIDECARS:
                with self._open_sidecar(sidecar_suffix) as sidecar:
                    if sidecar:
                        self._copy_to_scratch(sidecar, f"data{sidecar_suffix}")
        with self.open() as file:
            return self._copy_to_scratch(file, f"data{suffix}")

    def check_size(self, size: float) -> None:
        """Raise FileError if `size` bytes is over the limit for unpacked data."""
        if size > MAX_UNPACKED_BYTES:
            raise FileError(
                f"{self.path} is larger than the limit of {MAX_UNPACKED_BYTES >> 30} GB."
            )

    def _copy_to_scratch(self, stream: IO[bytes], name: str) -> Path:
        with (self._scratch_folder / name).open("wb") as copy:
            while block := stream.read(_COPY_BLOCK_BYTES):
                copy.write(block)
                self.check_size(copy.tell())
        return self._scratch_folder / name

    @cached_property
    def _scratch_folder(self) -> Path:
        """A temporary folder, which is deleted when this object is."""
        folder = tempfile.mkdtemp(prefix="bbcmode-")
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        return Path(folder)


def _may_be_data(member: str) -> bool:
    """Return whether a zip's member is neither a folder, a hidden file, a sidecar nor a manual."""
    path = PurePosixPath(member)
    if member.endswith("/") or path.name.startswith("."):
        return False
    return path.suffix.lower() not in _NON_DATA_SUFFIXES
