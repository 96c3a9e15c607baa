"""Data files that are plain, compressed, zipped, in a folder or piped in."""

import bz2
import gc
import gzip
import lzma
import sys
from pathlib import Path

import pytest

from bbcmode.core.errors import OptionError
from bbcmode.files.data_file import DataFile
from tests.bbcmode.files.inputs import has_note, make_file, make_source, refused, zip_bytes

pytestmark = pytest.mark.usefixtures("folder")
CONTENT = b"x,y\n" + b"1,2\n" * 20_000
PACKED = {
    "a.CSV": CONTENT,
    "a.csv.gz": gzip.compress(CONTENT),
    "a.csv.bz2": bz2.compress(CONTENT),
    "a.csv.xz": lzma.compress(CONTENT, preset=0),
    "a.zip": zip_bytes({"data/": "", "data/a.csv": CONTENT, "data/._a.csv": "", "a.PDF": ""}),
}


@pytest.mark.parametrize("name", PACKED)
@pytest.mark.parametrize("is_on_disc", [True, False])
def test_a_packed_file_reads_as_its_content(name, is_on_disc):
    Path(name).write_bytes(PACKED[name])
    file = DataFile(Path(name)) if is_on_disc else make_file(PACKED[name], name)
    assert (file.size, file.suffix, file.notes, file.is_member_selected) == (
        len(CONTENT),
        ".csv",
        [],
        False,
    )
    assert file.head == CONTENT[: 2**16]
    assert file.source.content == file.local_path(".csv").read_bytes() == CONTENT


@pytest.mark.parametrize("name", ["a.csv.gz", "a.csv.bz2", "a.csv.xz", "a.zip"])
def test_an_unfinished_archive_is_refused(name):
    with refused(name):
        assert make_file(PACKED[name][:-30], name).source


def test_text_that_starts_with_pk_is_not_a_zip():
    assert make_file("PK,x\n1,2\n").source.content == b"PK,x\n1,2\n"


def test_a_workbook_is_not_unzipped():
    content = zip_bytes({"xl/workbook.xml": "", "a.csv": ""})
    assert make_file(content).source.content == content


@pytest.mark.parametrize("wanted", ["data/B.csv", "b.CSV", "b"])
def test_a_member_is_picked_by_path_name_or_stem(wanted):
    file = DataFile(make_source(zip_bytes({"a.csv": "a", "data/B.csv": "b"})), wanted)
    assert (file.source.content, file.is_member_selected) == (b"b", True)
    assert has_note(file.notes, "data/B.csv")


def test_a_text_file_in_a_zip_is_read_only_if_it_is_named_or_alone():
    source = make_source(zip_bytes({"notes.txt": "text", "LICENCE": "", "a.csv": "table"}))
    assert DataFile(source).source.content == DataFile(source, "other").source.content == b"table"
    assert DataFile(source, "notes").source.content == b"text"
    assert make_file(zip_bytes({"notes.txt": "text"})).source.content == b"text"


@pytest.mark.parametrize(("second", "flag"), [("b.csv", "--sheet"), ("b.SHP", "--layer")])
def test_several_members_need_a_choice(second, flag):
    with refused("a.shp", second, flag, kind=OptionError):
        make_file(zip_bytes({"a.shp": "", second: ""}))


def test_a_zip_or_folder_with_no_data_is_refused():
    Path("empty").mkdir()
    with refused("empty"):
        DataFile(Path("empty"))
    with refused("a.zip"):
        make_file(zip_bytes({"a.pdf": ""}), "a.zip")


@pytest.mark.parametrize("name", ["town.zip", "town", "town/a.shp"])
def test_a_shapefile_keeps_its_sidecars(name):
    parts = {"a.shp": "shapes", "a.DBF": "fields", "a.prj": "system"}
    Path("town.zip").write_bytes(zip_bytes(parts))
    Path("town").mkdir()
    for part, text in parts.items():
        Path("town", part).write_text(text)
    file = DataFile(Path(name))
    assert (file.read_sidecar(".prj").content, file.read_sidecar(".dbf").content) == (
        b"system",
        b"fields",
    )
    assert file.read_sidecar(".cpg") is None
    path = file.local_path(".shp")
    assert (path.read_text(), path.with_suffix(".prj").read_text()) == ("shapes", "system")


def test_a_file_is_copied_only_if_its_suffix_is_wrong_and_the_copy_is_removed():
    Path("a.csv").write_bytes(b"abc")
    file = DataFile(Path("a.csv"))
    assert file.local_path(".csv").samefile("a.csv")
    copy = file.local_path(".gpkg")
    assert (copy.suffix, copy.read_bytes()) == (".gpkg", b"abc")
    del file
    gc.collect()
    assert not copy.parent.exists()


def test_standard_input_can_be_read_more_than_once(monkeypatch):
    Path("piped").write_bytes(PACKED["a.csv.gz"])
    with Path("piped").open() as stream:
        monkeypatch.setattr(sys, "stdin", stream)
        file = DataFile(Path("-"))
    assert (file.head[:4], file.source.content) == (b"x,y\n", CONTENT)


def test_over_512_megabytes_are_not_read_into_memory():
    with Path("big.tif").open("wb") as sparse:
        sparse.truncate(512 * 2**20 + 1)
    with refused("big.tif", "512 MB"):
        assert DataFile(Path("big.tif")).source


def test_a_file_may_unpack_to_16_gigabytes_at_most():
    make_file("a").check_size(16 * 2**30)
    with refused("16 GB"):
        make_file("a").check_size(16 * 2**30 + 1)
