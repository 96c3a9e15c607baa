import shutil

import numpy as np
import pytest
from PIL import Image

import bbcmode
from tests.helpers import rewrite


@pytest.fixture
def saved(folder):
    bbcmode.run(level=1, seed=1).save("a.png")
    return folder / "a.png"


def test_a_mismatch_leaves_the_actual_picture_and_the_difference(command, saved):
    rewrite(saved, lambda recipe: recipe["options"].update(seed=2))
    command("verify a.png").assert_refused(1, "mismatch", "a.actual.png", "a.difference.png")
    one, two = (bbcmode.run(level=1, seed=seed).pixels for seed in (1, 2))
    assert (np.asarray(Image.open("a.actual.png"))[::2, ::4] == two).all()
    marked = (np.asarray(Image.open("a.difference.png")) == (255, 0, 255)).all(axis=2)
    assert (marked[::2, ::4] == (one != two)).all()

    assert command("verify --update .").out.split()[:2] == ["updated", "a.png"]
    assert command("verify . --json").json["pictures"] == [
        {"path": "a.png", "status": "ok", "detail": ""}
    ]


def test_an_edited_picture_fails_but_a_recoded_one_passes(command, saved):
    rewrite(saved, edit=lambda picture: picture.convert("RGB"))
    assert command("verify a.png").status == 0
    rewrite(saved, edit=lambda picture: picture.rotate(180))
    command("verify a.png").assert_refused(1, "edited")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"version": 99}, ["version 99", "Upgrade"]),
        ({"scene": "paris"}, ["paris"]),
        ({"options": {"level": 70}}, ["--level"]),
        ({"options": []}, ["options"]),
    ],
)
def test_a_bad_recipe_is_named(command, saved, change, words):
    rewrite(saved, lambda recipe: recipe.update(change))
    command("verify a.png").assert_refused(1, "a.png", *words)


def test_files_without_a_recipe_fail(command, folder):
    Image.new("P", (4, 4)).save("plain.png")
    (folder / "text.png").write_text("hello")
    (folder / "empty").mkdir()
    command("verify plain.png").assert_refused(1, "no recipe")
    command("verify text.png").assert_refused(1, "not a picture")
    command("verify empty").assert_refused(1, "no PNG")


def test_a_changed_map_is_told_from_a_changed_program(command, folder):
    (folder / "study" / "out").mkdir(parents=True)
    (folder / "study" / "map.bin").write_bytes(b"\x03" * 20_480)
    bbcmode.run(level=1, map="study/map.bin").save("study/out/a.png")
    shutil.move("study", "moved")
    assert command("verify moved").status == 0
    (folder / "moved" / "map.bin").write_bytes(b"\x0c" * 20_480)
    command("verify --update moved").assert_refused(1, "map.bin has changed")
    (folder / "moved" / "map.bin").unlink()
    command("verify moved").assert_refused(1, "needs the map")
