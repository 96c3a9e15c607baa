"""Checking and writing output files without harming what is already there."""

import errno
import os
from pathlib import Path

import pytest

from bbcmode.core.errors import OptionError
from bbcmode.files.figures import draw_or_save_figure
from bbcmode.files.output import check_output, write_file, write_new_file
from tests.bbcmode.files.inputs import refused

pytestmark = pytest.mark.usefixtures("folder")


def file_names():
    return sorted(path.name for path in Path().iterdir())


def test_a_check_leaves_nothing_behind():
    Path("old.png").write_bytes(b"old")
    check_output(Path("new.PNG"), [".png"])
    check_output(Path("old.png"), [".png"], [Path("absent.csv")])
    assert (file_names(), Path("old.png").read_bytes()) == (["old.png"], b"old")


def test_a_wrong_suffix_is_refused_with_the_valid_ones():
    with refused("a.jpg", ".png, .gif", kind=OptionError):
        check_output(Path("a.jpg"), [".png", ".gif"])


@pytest.mark.parametrize(
    ("name", "word"),
    [
        ("album.png", "folder"),
        ("absent/a.png", "folder"),
        ("in.png", "input"),
        ("link.png", "input"),
    ],
)
def test_an_output_that_cannot_or_should_not_be_written_is_refused(name, word):
    Path("album.png").mkdir()
    Path("in.png").touch()
    Path("link.png").symlink_to("in.png")
    with refused(name, word):
        check_output(Path(name), [".png"], [Path("absent.csv"), Path("in.png")])


def test_a_read_only_file_is_refused(monkeypatch):
    Path("a.png").touch()
    monkeypatch.setattr(
        os, "access", lambda path, mode: mode != os.W_OK
    )  # Root may write anything.
    with refused("read-only"):
        check_output(Path("a.png"), [".png"])


def test_a_link_into_a_missing_folder_is_refused():
    Path("a.png").symlink_to("absent/a.png")
    with refused("a.png", os.strerror(errno.ENOENT)):
        check_output(Path("a.png"), [".png"])


def test_a_tilde_is_the_home_folder(folder, monkeypatch):
    monkeypatch.setenv("HOME", str(folder))
    write_file(Path("~/a.png"), b"new")
    assert file_names() == ["a.png"]
    with refused("input"):
        check_output(Path("~/a.png"), [".png"], [Path("~/a.png")])


def test_a_replaced_file_keeps_its_permissions():
    Path("a.csv").touch(0o600)
    write_file(Path("a.csv"), b"new")
    assert (Path("a.csv").read_bytes(), Path("a.csv").stat().st_mode & 0o777) == (b"new", 0o600)


def test_a_failed_write_leaves_the_old_file_and_no_other(monkeypatch):
    def fail(*paths):
        raise OSError(errno.ENOSPC, "No space left")

    Path("a.csv").write_bytes(b"old")
    monkeypatch.setattr(Path, "replace", fail)
    with refused("a.csv", "No space left"):
        write_file(Path("a.csv"), b"new")
    assert (file_names(), Path("a.csv").read_bytes()) == (["a.csv"], b"old")


@pytest.mark.parametrize(("options", "target"), [({}, b"new"), ({"follow_link": False}, b"old")])
def test_a_link_is_followed_unless_told_otherwise(options, target):
    Path("target").write_bytes(b"old")
    Path("link").symlink_to("target")
    write_file(Path("link"), b"new", **options)
    assert (Path("link").read_bytes(), Path("target").read_bytes()) == (b"new", target)


@pytest.mark.parametrize(
    ("name", "kept"), [("a.TIF", 0), ("a.tiff", 0), ("a.png", 0), ("a.csv", 3)]
)
def test_stale_overviews_and_statistics_of_a_raster_are_removed(name, kept):
    for ending in ".ovr", ".aux.xml", ".msk":
        Path(name + ending).touch()
    write_file(Path(name), b"new")
    assert len(file_names()) == 1 + kept


def test_new_files_are_numbered_past_names_in_use():
    Path("city-2.png").symlink_to("absent")
    written = [write_new_file("city", ".png", content) for content in (b"a", b"b")]
    assert {str(path): path.read_bytes() for path in written} == {
        "city.png": b"a",
        "city-3.png": b"b",
    }


def test_a_figure_is_returned_or_else_saved():
    def draw(figure):
        figure.set_gid("drawn")

    assert draw_or_save_figure(draw, None, []).get_gid() == "drawn"
    assert draw_or_save_figure(draw, "a.svg", []) is None
    assert 'id="drawn"' in Path("a.svg").read_text()
    with refused("input"):
        draw_or_save_figure(draw, "a.svg", [Path("a.svg")])
    with refused(".png, .svg, .pdf"):
        draw_or_save_figure(draw, "a.jpg", [])
