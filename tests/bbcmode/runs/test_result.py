"""A run's result: its values at any step, and the files that it saves."""

import csv
import hashlib
import io
from pathlib import Path

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from PIL import Image

import bbcmode


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"level": 2.5}, "whole number"),
        ({"level": True}, "whole number"),
        ({"roughness": float("nan")}, "number from 0 to 3"),
        ({"levle": 2}, "Did you mean level"),
        ({"scene": "paris"}, "london, landuse"),
        ({"map": 3}, "path of a file"),
    ],
)
def test_bad_keywords_are_named(options, words):
    with pytest.raises(bbcmode.Error, match=words):
        bbcmode.run(**options)


def test_a_result_can_be_repeated_from_its_options_and_shown_in_a_notebook():
    result = bbcmode.run("landuse", level=np.int64(1), seed=3, river=False)
    assert bbcmode.run(result.scene, **result.options).hash == result.hash
    assert result._repr_png_().startswith(b"\x89PNG")
    assert repr(result).endswith("bbcmode run landuse --no-river --level 1 --seed 3>")


ROOM = np.full((8, 8, 3), 255, np.uint8)
ROOM[0, 0] = 0, 255, 0  # its entrance
SMALL = {
    "london": {"level": 1},
    "landuse": {"level": 1},
    "dla": {"particles": 40},
    "dbm": {"lattice": 20, "eta": 0},
    "hansen": {"lattice": 15, "households": 50, "steps": 9},
    "lowry": {"lattice": 11, "form": "diffusion", "steps": 9},
    "automaton": {"lattice": 21, "steps": 9},
    "schelling": {"lattice": 15, "alike": 0.9, "steps": 9},
    "spacious": {"lattice": 15, "cells": 40, "steps": 9},
    "walkers": {"lattice": 21, "agents": 30},
    "pedestrians": {"plan": Image.fromarray(ROOM), "steps": 9},
    "trails": {"lattice": 21, "agents": 30, "steps": 9},
    "cities": {"lattice": 21, "steps": 9},
    "duem": {"lattice": "20x20", "seeds": 10, "steps": 9},
}


def stopped_at(step, scene="automaton", **options):
    return bbcmode.start(scene, **SMALL[scene], **options).advance(step).result()


@pytest.mark.parametrize("scene", SMALL)
def test_an_earlier_result_is_that_of_a_fresh_run_stopped_at_its_step(scene):
    run = bbcmode.start(scene, **SMALL[scene])
    results = {step: run.advance(step - run.step).result() for step in (0, 2, 5, 6)}
    last = run.finish()
    for step in 5, 2, 6, 0:  # Out of order, so that the run is repeated both forwards and afresh.
        earlier, fresh = results[step], stopped_at(step, scene)
        assert (earlier.step, earlier.finished) == (step, False)
        assert (earlier.hash, earlier.stats) == (fresh.hash, fresh.stats)
        np.testing.assert_equal(earlier.fields, fresh.fields)
        np.testing.assert_equal(earlier.series, fresh.series)
    assert last.hash == bbcmode.run(scene, **SMALL[scene]).hash != results[2].hash


@pytest.mark.parametrize("suffix", [".png", ".npy", ".csv", ".gif"])
def test_an_earlier_result_saves_the_files_of_its_own_step(folder, suffix):
    options = {"modern": True, "size": "64x64"}
    run = bbcmode.start("dla", **SMALL["dla"], **options)
    earlier = run.advance(3).result()
    assert earlier.pixels.any()  # Its frame is made now, and its files after the run has gone on.
    run.finish()
    earlier.save(f"earlier{suffix}")
    stopped_at(3, "dla", **options).save(f"fresh{suffix}")
    assert Path(f"earlier{suffix}").read_bytes() == Path(f"fresh{suffix}").read_bytes()


def test_the_hash_is_of_screen_memory_or_of_a_modern_runs_pixels():
    emulated, modern = stopped_at(3), stopped_at(3, modern=True)
    assert emulated.hash == hashlib.sha256(emulated.memory).hexdigest()
    assert modern.hash == hashlib.sha256(modern.pixels.tobytes()).hexdigest()
    assert modern.memory is None


def test_the_image_is_the_screen_in_colour():
    result = stopped_at(0, "schelling")
    black_blue_yellow = np.array([(0, 0, 0), (0, 0, 255), (255, 255, 0)])
    expected = black_blue_yellow[result.pixels].repeat(2, axis=0).repeat(4, axis=1)
    assert np.array_equal(result.image, expected)


@pytest.mark.parametrize("appearance", [{"palette": "print"}, {"crt": True}])
def test_the_image_and_the_png_follow_the_palette_and_the_crt(appearance):
    plain, result = (
        stopped_at(0, "schelling", size="80x512", **options) for options in ({}, appearance)
    )
    assert result.hash == plain.hash
    assert not np.array_equal(result.image, plain.image)
    assert np.array_equal(Image.open(io.BytesIO(result._repr_png_())).convert("RGB"), result.image)


def test_each_ending_saves_its_own_format_in_either_case(folder):
    result = stopped_at(2)
    for name in "a.BIN", "a.npy", "a.NPZ", "a.csv":
        result.save(name)
    assert Path("a.BIN").read_bytes() == result.memory
    assert np.array_equal(np.load("a.npy"), result.pixels)
    with np.load("a.NPZ") as fields:
        np.testing.assert_equal(dict(fields), result.fields)
    assert list(csv.reader(Path("a.csv").read_text().splitlines())) == [
        ["step", "developed", "births"],
        ["0", "1", "0"],
        ["1", "5", "4"],
        ["2", "9", "4"],
    ]


@pytest.mark.parametrize(("name", "options"), [("a.svg", {}), ("a.bin", {"modern": True})])
def test_a_format_that_the_run_cannot_give_is_refused(folder, name, options):
    with pytest.raises(bbcmode.Error, match=name):
        stopped_at(0, **options).save(name)
    assert not Path(name).exists()


@pytest.mark.parametrize("method", ["save", "plot"])
def test_an_input_is_never_overwritten(folder, method):
    Image.new("L", (3, 3)).save("pattern.png")
    before = Path("pattern.png").read_bytes()
    with pytest.raises(bbcmode.Error, match=r"pattern\.png"):
        getattr(stopped_at(0, pattern="pattern.png"), method)("pattern.png")
    assert Path("pattern.png").read_bytes() == before


def test_a_scene_with_no_table_gives_its_statistics_as_one_row():
    result = bbcmode.run("landuse", level=1)
    assert result.series["triangles"].tolist() == [40 * 4]
    assert result.series["shares.residential"].tolist() == [result.stats["shares"]["residential"]]


def test_a_program_gives_and_saves_its_transcript_and_its_disc(folder):
    program = '10 PRINT "Hello"\n20 END'
    result = bbcmode.run(program)
    assert (result.transcript.split(), result.error) == (["Hello"], None)
    result.save("a.txt")
    result.save("a.ssd")
    assert Path("a.txt").read_text() == result.transcript
    assert Path("a.ssd").read_bytes() == bbcmode.disc(program)


def test_the_notes_say_when_a_program_ran_out_of_time():
    notes = bbcmode.run("10 GOTO 10\n", seconds=1).notes
    assert any("`seconds`" in note for note in notes)


def test_other_scenes_have_no_transcript_or_error():
    result = stopped_at(0)
    assert (result.transcript, result.error, result.notes) == (None, None, [])


def test_the_plot_draws_the_results_own_step_in_the_colours_of_its_classes():
    run = bbcmode.start("duem", **SMALL["duem"])
    earlier = run.advance(3).result()
    run.finish()
    housing = earlier.plot().axes[0].lines[0]
    assert np.array_equal(housing.get_ydata(), run.result().series["housing"][:4])
    printed = stopped_at(0, "duem", palette="print")
    colour = np.asarray(printed.image)[::2, ::4][printed.pixels == 1][0]
    assert to_rgb(housing.get_color()) == pytest.approx(colour / 255)


def test_the_repr_gives_the_hash_and_the_step_of_an_unfinished_run():
    unfinished, finished = stopped_at(7, "dla"), stopped_at(40, "dla")
    assert f" {unfinished.hash[:12]} " in repr(unfinished)
    assert "particle 7" in repr(unfinished)
    assert "particle 40" not in repr(finished)
