"""Discs and Fractint files as archives keep them."""

from pathlib import Path

import pytest

from bbcmode.core.source import Source
from bbcmode.files import disc
from bbcmode.scenes.ifs import fractint
from bbcmode_engine.beeb.os.dfs.disc import File

SCREEN = bytes(range(251)) * 81 + bytes(149)


@pytest.mark.parametrize(("tracks", "is_interleaved"), [(40, True), (80, True), (80, False)])
def test_the_layout_of_a_disc_image_with_an_unknown_suffix_is_detected(tracks, is_interleaved):
    side = disc.encode("A", b"\r\xff", {"PIC": File(SCREEN)}).ljust(204_800, b"\0")
    twice = (2 * side[2560 * track :][:2560] for track in range(tracks))
    files = disc.read_files(Source(Path("a.img"), b"".join(twice) if is_interleaved else 2 * side))
    assert files["$.PIC"] == files[":2.$.PIC"] == SCREEN


def test_a_collection_may_have_dos_comments_and_repeat_a_name():
    maps = ".5 0 0 .5 0 0 .5\r\n.5 0 0 .5 1 0 .5\r\n"
    text = f"; Jürgen\r\nTri {{{maps}}}\r\ntri {{{2 * maps}}}\r\n\x1a"
    source = Source(Path("a.ifs"), text.encode("cp437"))
    assert fractint.catalogue(source) == {"Tri": "2 maps", "tri~2": "4 maps"}
    assert len(fractint.read_system(source, "TRI~2").maps) == 4
