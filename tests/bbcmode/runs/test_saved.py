"""Opening what a run saved: a picture by its recipe or its pixels, an array or a screen dump."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import bbcmode
from bbcmode.core.source import Source
from bbcmode.runs import saved
from bbcmode.runs.result import result_frame
from tests.helpers import rewrite

pytestmark = pytest.mark.usefixtures("folder")

SMALL = {"lattice": 16, "steps": 1, "size": "320x256"}


def load(name):
    return saved.load(Source.read(Path(name)))


def load_array(array):
    np.save("a.npy", array)
    return load("a.npy")


def make_old(path, **options):
    """Make a picture's recipe one from before a correction, which now gives another result."""

    def change(recipe):
        recipe["revision"] = 1
        recipe["options"] |= options or {"seed": 1}

    rewrite(path, change)


def test_a_picture_is_run_again_and_gives_its_scene_result_and_cells():
    result = bbcmode.run("dla", particles=20, size="40x32")
    result.save("a.png")
    loaded = load("a.png")
    assert (loaded.frame.hash, loaded.result.stats, loaded.notes) == (result.hash, result.stats, ())
    assert loaded.scene.options == result.options
    assert np.array_equal(loaded.cells.T, [result.series["x"], result.series["y"]])


@pytest.mark.parametrize("function", [load, bbcmode.load])
@pytest.mark.parametrize("name", ["plain.png", "plain.gif"])
def test_a_picture_with_no_recipe_is_refused(function, name):
    Image.new("L", (4, 4)).save(name)
    with pytest.raises(bbcmode.Error, match=f"{name}.*recipe"):
        function(name)


def test_a_recipe_that_gives_another_picture_for_no_known_reason_is_refused():
    bbcmode.run("schelling", **SMALL).save("a.png")
    rewrite("a.png", lambda recipe: recipe["options"].update(seed=1))
    with pytest.raises(bbcmode.Error, match="verify"):
        bbcmode.load("a.png")


def test_an_old_picture_keeps_its_pixels_and_options_but_has_no_statistics():
    result = bbcmode.run("schelling", **SMALL)
    result.save("a.png")
    make_old("a.png")
    with pytest.warns(UserWarning, match=r"a\.png.*exactly.*seeds") as warnings:
        old = bbcmode.load("a.png")
    assert warnings[0].filename == __file__
    assert (old.hash, old.finished, old.options["seed"]) == (result.hash, True, 1)
    with pytest.raises(bbcmode.Error, match="seeds"):
        _ = old.stats
    assert bbcmode.compare(old, result).agreement == 1


def test_an_old_modern_picture_is_read_back_onto_its_lattice():
    result = bbcmode.run("schelling", modern=True, **SMALL)
    result.save("a.png")
    make_old("a.png")
    assert np.array_equal(load("a.png").frame.pixels, result.pixels)


def test_an_old_picture_on_another_lattice_is_kept_at_the_size_of_its_pixels():
    result = bbcmode.run("schelling", modern=True, **SMALL)
    result.save("a.png")
    make_old("a.png", lattice=13)
    loaded = load("a.png")
    assert np.array_equal(loaded.frame.pixels, result_frame(result).sample((320, 256)))
    assert loaded.frame.extent == (0, 1024, 1280, 1024)
    assert "exactly" not in loaded.notes[0]
    assert loaded.result is None


@pytest.mark.parametrize("size", [(319, 256), (321, 256), (320, 255)])
def test_an_old_picture_of_the_wrong_size_is_refused(size):
    bbcmode.run("schelling", **SMALL).save("a.png")
    make_old("a.png")
    rewrite("a.png", edit=lambda picture: picture.resize(size))
    with pytest.raises(bbcmode.Error, match="resized"):
        load("a.png")


def test_a_run_that_is_now_refused_is_read_from_its_pixels_only_if_it_is_old():
    result = bbcmode.run("lowry", lattice=11, form="diffusion", steps=20, size="320x256")
    result.save("a.png")
    rewrite("a.png", lambda recipe: recipe["options"].update(retention=2))
    with pytest.raises(bbcmode.Error, match="diverges"):
        load("a.png")
    make_old("a.png")
    assert load("a.png").frame.hash == result.hash


def test_a_screen_dump_is_loaded_with_a_note_if_it_is_short():
    Path("a.bin").write_bytes(b"\x03" * 20_478)
    loaded = load("a.bin")
    assert loaded.frame.memory == b"\x03" * 20_478 + bytes(2)
    assert "2 bytes" in loaded.notes[0]


@pytest.mark.parametrize(
    ("shape", "value", "is_a_screen"),
    [((256, 160), 15, True), ((256, 160), 16, False), ((160, 256), 15, False)],
)
def test_an_array_is_a_screen_if_it_has_mode_2s_shape_and_colours(shape, value, is_a_screen):
    array = value * np.eye(*shape, dtype=np.uint8)
    frame = load_array(array).frame
    assert np.array_equal(frame.pixels, array)
    assert hasattr(frame, "memory") == is_a_screen


def test_any_other_array_is_centred_on_the_screen_and_covers_it():
    assert load_array(np.eye(10, 20, dtype=np.uint8)).frame.extent == (-384, 1024, 2048, 1024)


def test_an_array_of_measurements_is_refused():
    with pytest.raises(bbcmode.Error, match="float64"):
        load_array(np.eye(4))


def test_an_array_alone_gets_a_class_for_each_value_in_the_seven_colours():
    (frame,) = saved.frames_with_legends([load_array(np.array([[0, 1], [7, 8]], np.uint8))])
    entries = [(entry.value, entry.key, entry.physical) for entry in frame.legend]
    assert entries == [(1, "class_1", 1), (7, "class_7", 7), (8, "class_8", 1)]


@pytest.mark.parametrize("array_is_modern", [False, True])
@pytest.mark.parametrize("picture_is_modern", [False, True])
def test_an_array_takes_the_legend_of_the_scene_beside_it(array_is_modern, picture_is_modern):
    of_array = bbcmode.run("automaton", modern=array_is_modern, **SMALL)
    of_picture = bbcmode.run("automaton", modern=picture_is_modern, **SMALL)
    of_picture.save("a.png")
    frames = saved.frames_with_legends([load_array(of_array.pixels), load("a.png")])
    assert [frame.legend[0].values for frame in frames] == [
        result_frame(result).legend[0].values for result in (of_array, of_picture)
    ]


def test_a_screen_alone_takes_the_legend_that_its_colours_suggest():
    result = bbcmode.run("landuse", level=1)
    (frame,) = saved.frames_with_legends([load_array(result.pixels)])
    assert frame.legend == result_frame(result).legend


def test_a_picture_whose_program_now_has_other_colours_is_opened_from_what_it_stores():
    program = "MODE 1:VDU 19,1,{};0;:GCOL 0,1:DRAW 500,500\n"
    Path("a.bas").write_text(program.format(1))
    stored = bbcmode.run("a.bas")
    stored.save("a.png")
    Path("a.bas").write_text(program.format(4))
    with pytest.warns(UserWarning, match="a.bas"):
        assert bbcmode.load("a.png").display_hash == stored.display_hash
