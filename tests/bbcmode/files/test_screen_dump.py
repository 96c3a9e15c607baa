"""Screen dumps that are whole, slightly short, or of another mode."""

import pytest

from bbcmode.files.screen_dump import dump_notes, is_screen_size, read_screen_dump
from tests.bbcmode.files.inputs import has_note, make_source, refused


@pytest.mark.parametrize(
    ("size", "expected"), [(20_481, False), (20_480, True), (20_224, True), (20_223, False)]
)
def test_a_screen_may_lack_at_most_one_sector(size, expected):
    assert is_screen_size(size) == expected


def test_a_whole_dump_is_unchanged_and_needs_no_note():
    source = make_source(b"\1" * 20_480)
    assert (read_screen_dump(source), dump_notes(source)) == (source.content, ())


@pytest.mark.parametrize(
    ("mode", "size", "pixels"), [(0, 20_480, 24), (1, 20_480, 12), (2, 20_480, 6), (5, 10_240, 12)]
)
def test_a_short_dump_is_padded_and_its_lost_pixels_are_counted(mode, size, pixels):
    source = make_source(b"\1" * (size - 3))
    assert read_screen_dump(source, mode) == source.content + bytes(3)
    assert has_note(dump_notes(source, mode), "3 bytes", f" {pixels} pixels")


def test_a_dump_of_another_mode_is_refused_with_the_modes_that_fit():
    with refused("10,240", "20,480", "3000+5000", "--mode 4 or 5"):
        read_screen_dump(make_source(bytes(10_240)))


def test_no_mode_is_suggested_when_none_fits():
    with pytest.raises(ValueError, match=r"5800\+2800") as caught:
        read_screen_dump(make_source(bytes(99)), 4)
    assert "bbcmode show" not in str(caught.value)
