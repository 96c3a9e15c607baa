"""What the base class gives every scene: renderings, presets, revisions and its command."""

from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

import pytest

from bbcmode.core.errors import FileError, OptionError
from bbcmode.core.option_kinds import Integer, Number, Switch
from bbcmode.core.options import declared_options, option
from bbcmode.scenes.contract.preset import Preset
from bbcmode.scenes.contract.revisions import Correction, Migration
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.registry import make_scene


@dataclass(frozen=True, kw_only=True)
class Toy(Scene):
    name = "toy"
    presets: ClassVar = {"deep": Preset("A deep one.", depth=9, walls=False)}
    revision_history = (
        Migration(lambda options: {"depth": options["depth"] + 1}),
        Correction("walls leaked", lambda scene: scene.walls),
        Migration(lambda options: {"depth": options["depth"] * 2}),
        Correction("all was wrong"),
    )
    legend = ()

    depth: int = option(2, Integer(0, 9), "Depth.", modern_default=0)
    walls: bool = option(True, Switch(), "Walls.")
    memory: int = option(1, Integer(0, 9), "Memory.", only="emulated")
    gloss: float = option(0.0, Number(0, 9), "Gloss.", only="modern")

    def start(self):
        raise NotImplementedError


@pytest.mark.parametrize(
    ("modern", "expected"),
    [
        (None, ("emulated", 2, (640, 512), "bbc")),
        ("false", ("emulated", 2, (640, 512), "bbc")),
        ("true", ("modern", 0, (2560, 2048), "print")),
    ],
)
def test_each_rendering_has_its_own_defaults(modern, expected):
    scene = Toy(modern=modern)
    assert (scene.rendering, scene.depth, scene.size, scene.palette) == expected
    assert (scene.seed, scene.crt) == (1986, False)
    assert ("Modern" in scene.caption) == scene.modern


def test_only_the_palette_and_the_crt_leave_the_result_unchanged():
    cosmetic = [each.name for each in declared_options(Toy) if not each.changes_result]
    assert cosmetic == ["palette", "crt"]


@pytest.mark.parametrize(
    ("name", "last_allowed", "first_refused"),
    [
        ("seed", 0, -1),
        ("seed", 2_147_483_647, 2_147_483_648),
        ("size", (16, 16), (15, 16)),
        ("size", (16_384, 16), (16_385, 16)),
    ],
)
def test_the_limits_of_the_common_options(name, last_allowed, first_refused):
    assert Toy(**{name: last_allowed}).given_options == {name: last_allowed}
    with pytest.raises(OptionError, match=name):
        Toy(**{name: first_refused})


def test_an_option_of_the_other_rendering_is_refused_unless_it_is_at_its_default():
    assert Toy(gloss=0).given_options == {}
    with pytest.raises(OptionError, match=r"gloss.*modern.*Add"):
        Toy(gloss=1)
    with pytest.raises(OptionError, match=r"memory.*emulated.*Leave"):
        Toy(memory=2, modern=True)


def test_both_renderings_keep_the_options_that_each_can_use():
    given = {"preset": "deep", "memory": 2, "gloss": 3, "size": "20x30", "modern": True}
    emulated, modern = Toy.both_renderings(given)
    shared = {"depth": 9, "walls": False}
    assert emulated.given_options == shared | {"memory": 2}
    assert modern.given_options == shared | {"gloss": 3, "size": (20, 30), "modern": True}


def test_switching_rendering_keeps_given_options_and_takes_the_new_defaults():
    assert Toy(seed=5).other_rendering() == Toy(seed=5, modern=True)
    assert Toy(seed=5, modern=True).other_rendering() == Toy(seed=5)


def test_a_change_overrides_one_option_and_keeps_the_rest():
    assert Toy(seed=5, depth=3).with_changes(depth=4) == Toy(seed=5, depth=4)


@pytest.mark.parametrize(("depth", "expected"), [(None, 9), (0, 0)])
def test_a_preset_fills_only_the_options_that_are_not_given(depth, expected):
    assert Toy.from_options({"preset": "deep", "depth": depth}) == Toy(depth=expected, walls=False)


@pytest.mark.parametrize(("revision", "depth"), [(1, 8), (2, 6), (3, 6), (4, 3), (5, 3)])
def test_old_options_pass_through_each_later_migration_in_order(revision, depth):
    assert Toy.revision() == 5
    assert Toy.migrate_options({"depth": 3}, revision) == {"depth": depth}


def test_only_later_corrections_that_touch_the_run_are_reported():
    assert Toy().corrections_since(2) == ["walls leaked", "all was wrong"]
    assert Toy().corrections_since(3) == Toy(walls=False).corrections_since(1) == ["all was wrong"]
    assert Toy().corrections_since(5) == []


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({"depth": 2}, ""),
        ({"walls": False, "crt": True, "size": (20, 30)}, " --no-walls --size 20x30 --crt"),
        ({"modern": True, "gloss": 2.0, "depth": 2}, " --depth 2 --gloss 2 --modern"),
        ({"modern": True, "gloss": 0.123456789012345}, " --gloss 0.123456789012345 --modern"),
    ],
)
def test_the_command_line_names_only_what_differs_from_the_defaults(options, flags):
    assert Toy(**options).command_line() == "bbcmode run toy" + flags


def test_only_an_emulated_run_has_screen_memory_to_save():
    assert set(Toy(modern=True).output_suffixes) == {".png", ".gif", ".npy", ".npz"}
    assert set(Toy().output_suffixes) == {".png", ".gif", ".npy", ".npz", ".bin"}


def test_a_scene_knows_its_input_files_and_whether_they_still_exist(folder):
    path = Path("mine.toml")
    path.write_bytes((Path(__file__).parents[3] / "samples/palette-1.toml").read_bytes())
    scene = Toy(palette=path, depth=3)
    assert (list(scene.sources), scene.input_paths) == (["palette"], [folder / path])
    assert scene.input_files_exist
    path.unlink()
    assert not scene.input_files_exist


def test_a_bad_palette_is_refused_before_the_run():
    with pytest.raises(FileError, match="palette"):
        Toy(palette={"no_such_key": 1})


def test_the_first_last_and_an_intermediate_frame():
    scene = make_scene("curve", {"level": 1})
    frames = scene.first_frame(), scene.last_frame(2), scene.last_frame()
    blank, half, whole = (frame.pixels.sum() for frame in frames)
    assert (blank, half / whole) == (0, pytest.approx(0.5, abs=0.02))
