"""Which scene opens a file that is dropped on the window."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import bbcmode
from bbcmode.runs.dropped_file import find_scene_for_file
from bbcmode.scenes.registry import make_scene

pytestmark = pytest.mark.usefixtures("folder")

SITE = "lattice = 12\nseed = { at = [5, 5] }\n"


def drop(name, current, **options):
    return find_scene_for_file(Path(name), make_scene(current, options))


@pytest.mark.parametrize("step", [0, 2, 4])
def test_a_saved_picture_opens_its_own_run_at_its_own_step(step):
    result = bbcmode.start("schelling", lattice=11, alike=1, steps=4).advance(step).result()
    result.save("a.png")
    scene, stop = drop("a.png", "automaton")
    assert (scene.name, scene.options) == ("schelling", result.options)
    assert stop is not None
    assert scene.last_frame(stop).hash == result.hash


def test_the_current_scene_takes_a_file_that_it_can_use_and_keeps_its_options():
    Image.fromarray(255 - 255 * np.eye(5, dtype=np.uint8)).save("start.PNG")
    scene, stop = drop("start.PNG", "automaton", most=3)
    assert (scene.name, scene.pattern.path, scene.most) == ("automaton", Path("start.PNG"), 3)
    assert stop is None


def test_options_that_cannot_go_with_the_file_are_dropped_but_the_appearance_is_kept():
    Path("site.toml").write_text(SITE)
    scene, _ = drop("site.toml", "dbm", arc=90, eta=2, modern=True)
    assert (scene.name, scene.arc, scene.eta, scene.modern) == ("dbm", 360, 1, True)


def test_another_scene_takes_the_file_with_only_the_appearance_of_the_current_one():
    Path("site.toml").write_text(SITE)
    appearance = {"modern": True, "palette": "bbc", "crt": True}
    scene, _ = drop("site.toml", "schelling", seed=5, **appearance)
    assert scene.options == make_scene("dbm", {"site": "site.toml", **appearance}).options


def test_when_no_scene_can_use_a_file_the_current_scenes_reason_is_given():
    Path("site.toml").write_text("lattice = 5\n")
    with pytest.raises(bbcmode.Error, match="10 to 2000"):
        drop("site.toml", "dbm")


def test_a_file_of_an_unknown_kind_is_refused_by_name():
    Path("song.mp3").write_bytes(b"ID3")
    with pytest.raises(bbcmode.Error, match=r"song\.mp3"):
        drop("song.mp3", "dbm")
