"""A result cannot be changed, and can be shared and sent, whatever its scene."""

import copy
import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import bbcmode
from bbcmode.scenes.registry import SCENES, load_scene_class
from tests.bbcmode.scenes.test_every_scene import small

every_scene = pytest.mark.parametrize("name", SCENES)
both_renderings = pytest.mark.parametrize("modern", [False, True])
ATTRIBUTES = "hash display_hash step finished options stats pixels fields series notes transcript"


def start(name, **options):
    return bbcmode.start(name, **small(name, **options).options)


def contents(result):
    return {name: getattr(result, name) for name in ATTRIBUTES.split()}


def scribble_on(value):
    """Alter an array, list or dictionary in place, and everything inside it."""
    if isinstance(value, dict):
        for item in value.values():
            scribble_on(item)
    if isinstance(value, np.ndarray):
        value[...] = np.flip(value) == 0
    elif isinstance(value, dict | list):
        value.clear()


@every_scene
@both_renderings
def test_nothing_that_a_result_gives_out_can_change_it_or_its_run(folder, name, modern):
    run, untouched = start(name, modern=modern), start(name, modern=modern)
    for steps in 2, 2**62:
        result = run.advance(steps).result()
        scribble_on(contents(result))
        np.testing.assert_equal(contents(result), contents(untouched.advance(steps).result()))
    for attribute in ATTRIBUTES.split():
        with pytest.raises(AttributeError):
            setattr(result, attribute, None)
    result.save("a.png")
    assert bbcmode.verify("a.png")


@every_scene
@both_renderings
@pytest.mark.parametrize(
    "duplicate", [copy.copy, copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))]
)
def test_a_copy_has_the_same_values_and_saves_the_same_files(folder, name, modern, duplicate):
    run = start(name, modern=modern)
    earlier, last = run.advance(1).result(), run.finish()
    contents(last)  # Some of what it has now computed could not itself be pickled.
    for result in earlier, last:
        twin = duplicate(result)
        assert twin == result and hash(twin) == hash(result)
        np.testing.assert_equal(contents(twin), contents(result))
    for suffix in set(small(name, modern=modern).output_suffixes) - {".gif", ".npz"}:
        last.save(f"a{suffix}")
        twin.save(f"b{suffix}")
        assert Path(f"a{suffix}").read_bytes() == Path(f"b{suffix}").read_bytes()
    assert (earlier == last) == (earlier.step == last.step)


@pytest.mark.parametrize("name", ["curve", "tree", "ifs", "automaton", "lowry"])
def test_the_result_of_every_preset_can_be_pickled(name):
    for preset in load_scene_class(name).presets:
        result = bbcmode.start(name, preset=preset, size="64x64").advance(2).result()
        assert pickle.loads(pickle.dumps(result)).hash == result.hash


@every_scene
@pytest.mark.parametrize("duplicate", [copy.copy, lambda run: pickle.loads(pickle.dumps(run))])
def test_a_copy_of_a_run_goes_on_by_itself(name, duplicate):
    run = start(name).advance(2)
    twin = duplicate(run)
    finished = twin.finish()
    assert run.step == 2
    assert finished.stats == run.finish().stats


@every_scene
def test_results_are_right_when_threads_read_them_while_the_run_goes_on(name):
    stride = max(1, start(name).finish().step // 9)
    alone = start(name)
    expected = [contents(alone.advance(stride).result()) for _ in range(8)]
    run = start(name)
    kept = [run.advance(stride).result() for _ in range(8)]
    with ThreadPoolExecutor(4) as pool:
        found = pool.map(contents, kept[::-1] + kept)
        run.finish()
    np.testing.assert_equal(list(found), expected[::-1] + expected)


def test_a_result_is_unchanged_when_its_program_runs_out_of_time_at_the_same_step():
    last_step = bbcmode.run("10 GOTO 10\n", seconds=0.1).step
    run = bbcmode.start("10 GOTO 10\n", seconds=0.1)
    earlier = run.advance(last_step).result()
    assert run.finish().step == earlier.step
    assert earlier.stats["ended"] is None


def test_a_program_error_is_pickled_with_its_result_and_the_files_that_were_read(folder):
    Path("p.bas").write_text('PRINT BGET#OPENIN("D")\nPRINT 1/0\n')
    Path("D").write_text("A")
    with pytest.raises(bbcmode.ProgramError) as caught:
        bbcmode.run("p.bas")
    pickled = pickle.dumps(caught.value)
    Path("D").unlink()
    for error in pickle.loads(pickled), copy.deepcopy(caught.value):
        assert (str(error), error.result.transcript.split()) == (str(caught.value), ["65"])
        assert error.result.animation().gif == caught.value.result.animation().gif
