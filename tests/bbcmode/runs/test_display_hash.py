"""The display hash, which covers the mode and the palette as well as screen memory."""

import hashlib

import pytest

import bbcmode


def test_it_is_the_hash_of_memory_then_the_mode_the_palette_and_the_scrolling():
    screen = bbcmode.Screen(mode=5)
    screen.vdu([19, 2, 4, 0, 0, 0, 11])  # Moving up from the top row scrolls back by a row.
    state = bytes([5, 0, 1, 4, 7]) + (10_240 - 320).to_bytes(2, "little")
    assert screen.hash == hashlib.sha256(bytes(10_240)).hexdigest()
    assert screen.display_hash == hashlib.sha256(bytes(10_240) + state).hexdigest()


@pytest.mark.parametrize("modern", [False, True])
def test_a_wrong_vdu_19_changes_only_the_display_hash(modern):
    right, wrong = (bbcmode.run(f"MODE 1:VDU 19,1,{n};0;\n", modern=modern) for n in (1, 4))
    assert right.hash == wrong.hash
    assert right.display_hash != wrong.display_hash


def test_teletext_has_no_palette():
    plain, other = (bbcmode.run(f"MODE 7:VDU 19,1,{n};0;\n") for n in (7, 4))
    assert plain.display_hash == other.display_hash


def test_it_ignores_how_the_picture_is_shown_and_is_the_same_for_a_screen():
    shown = bbcmode.run("MODE 1\n", palette="green", crt=True, size="64x64")
    assert shown.display_hash == bbcmode.Screen(mode=1).display_hash
    assert shown.display_hash != bbcmode.Screen(mode=2).display_hash


@pytest.mark.parametrize("scene", ["london", "landuse"])
def test_a_scene_and_its_listing_agree(command, scene):
    command(f"listing {scene} --level 1 -o a.bas")
    assert bbcmode.run("a.bas").display_hash == bbcmode.run(scene, level=1).display_hash


def test_a_modern_rendering_has_one_hash():
    result = bbcmode.run("landuse", level=1, modern=True, size="64x64")
    assert result.display_hash == result.hash
