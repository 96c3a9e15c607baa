"""Verifying saved pictures against their recipes."""

import io
import shutil
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import bbcmode
from bbcmode.runs.mismatch_files import difference_picture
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
        {"path": "a.png", "status": "ok", "detail": "", "changed_inputs": []}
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
    command("verify moved").assert_refused(1, "changed-input", "map.bin has changed")
    (folder / "moved" / "map.bin").unlink()
    command("verify moved").assert_refused(1, "needs the map")


SMALL = {"lattice": 11, "steps": 3, "alike": 1, "size": "100x300"}


def save_small(path, **options):
    result = bbcmode.run("schelling", **SMALL | options)
    result.save(path)
    return result


def statuses(path, **options):
    pictures = bbcmode.verify(path, **options).pictures
    return [(Path(picture["path"]).as_posix(), picture["status"]) for picture in pictures]


def with_pixel_changed(x, y):
    def edit(picture):
        picture = picture.convert("RGB")
        picture.putpixel((x, y % picture.height), (1, 2, 3))
        return picture

    return edit


def test_a_folder_is_searched_in_order_and_pictures_with_no_recipe_are_skipped(folder):
    Path("inner").mkdir()
    for name in "z.png", "inner/b.PNG", "z.actual.png", "z.difference.png", "z.npy":
        save_small(name)
    Image.new("L", (4, 4)).save("plain.png")
    assert statuses(".") == [("inner/b.PNG", "ok"), ("plain.png", "skipped"), ("z.png", "ok")]
    assert bbcmode.verify(".")
    assert statuses("plain.png") == [("plain.png", "error")]


def test_a_folder_with_only_skipped_pictures_fails(folder):
    Image.new("L", (4, 4)).save("plain.png")
    assert statuses(".") == [("plain.png", "skipped"), (".", "error")]
    assert not bbcmode.verify(".")


def test_one_mismatch_fails_the_whole_and_gives_both_hashes(folder):
    save_small("a.png")
    actual = save_small("b.png").hash
    rewrite("b.png", lambda recipe: recipe.update(hash="0123456789abcdef"))
    verification = bbcmode.verify(".")
    assert (verification.ok, bool(verification)) == (False, False)
    assert [picture["status"] for picture in verification.pictures] == ["ok", "mismatch"]
    detail = verification.pictures[1]["detail"]
    assert 0 <= detail.index(actual[:12]) < detail.index("0123456789ab")


def test_an_update_restores_an_unfinished_picture_and_leaves_no_other_file(folder):
    bbcmode.start("schelling", **SMALL).advance().result().save("a.png")
    original = Path("a.png").read_bytes()
    assert statuses("a.png") == [("a.png", "ok")]
    rewrite("a.png", lambda recipe: recipe.update(hash="0"))
    assert bbcmode.verify("a.png", update=True)
    assert Path("a.png").read_bytes() == original
    assert [path.name for path in folder.iterdir()] == ["a.png"]


@pytest.mark.parametrize("modern", [False, True])
@pytest.mark.parametrize(("x", "y"), [(0, 0), (50, 150), (50, 255), (50, 256), (99, 299)])
def test_one_edited_pixel_is_a_mismatch(folder, x, y, modern):
    save_small("a.png", modern=modern)
    rewrite("a.png", edit=with_pixel_changed(x, y))
    assert statuses("a.png") == [("a.png", "mismatch")]


def test_the_legend_below_a_modern_picture_may_differ(folder):
    save_small("a.png", modern=True)
    rewrite("a.png", edit=with_pixel_changed(0, -1))
    assert bbcmode.verify("a.png")


@pytest.mark.parametrize("box", [(0, 0, 99, 300), (0, 0, 101, 300), (0, 0, 100, 299)])
def test_a_cropped_or_widened_picture_is_a_mismatch(folder, box):
    save_small("a.png")
    rewrite("a.png", edit=lambda picture: picture.crop(box))
    assert statuses("a.png") == [("a.png", "mismatch")]


@pytest.mark.parametrize("appearance", [{"palette": "print"}, {"crt": True}])
def test_a_picture_with_another_appearance_verifies(folder, appearance):
    save_small("a.png", **appearance)
    assert bbcmode.verify("a.png")


def test_a_mismatch_is_still_reported_when_its_pictures_cannot_be_written(folder):
    save_small("a.png")
    rewrite("a.png", lambda recipe: recipe.update(hash="0"))
    Path("a.actual.png").mkdir()
    assert statuses("a.png") == [("a.png", "mismatch")]
    assert not Path("a.difference.png").exists()


@pytest.mark.parametrize(("revision", "status"), [(1, "corrected"), (2, "error")])
def test_a_run_that_is_now_refused_cannot_be_updated(folder, revision, status):
    bbcmode.run("lowry", lattice=11, form="diffusion", steps=20, size="40x32").save("a.png")
    rewrite("a.png", lambda recipe: recipe["options"].update(retention=2))
    rewrite("a.png", lambda recipe: recipe.update(revision=revision))
    verification = bbcmode.verify("a.png", update=True)
    assert (verification.ok, verification.pictures[0]["status"]) == (False, status)
    assert "diverges" in verification.pictures[0]["detail"]


def test_an_old_picture_that_a_correction_left_unchanged_is_ok(folder):
    save_small("a.png")
    rewrite("a.png", lambda recipe: recipe.update(revision=1))
    assert statuses("a.png") == [("a.png", "ok")]


def difference(expected, actual):
    return np.asarray(Image.open(io.BytesIO(difference_picture(expected, actual)))).tolist()


def test_a_difference_is_magenta_on_the_expected_picture_at_a_third_of_its_brightness():
    expected = Image.new("RGB", (2, 1), (90, 90, 90))
    actual = expected.copy()
    actual.putpixel((1, 0), (90, 90, 91))
    assert difference(expected, actual) == [[[30, 30, 30], [255, 0, 255]]]


@pytest.mark.parametrize(("third_colour", "marked"), [(0, [255, 0, 255]), (9, [0, 0, 0])])
def test_logical_colours_that_look_alike_differ_only_under_the_same_palette(third_colour, marked):
    expected, actual = Image.new("P", (1, 1), 0), Image.new("P", (1, 1), 1)
    expected.putpalette([0] * 9)
    actual.putpalette([0] * 6 + [third_colour] * 3)
    assert difference(expected, actual) == [[marked]]


@pytest.mark.parametrize(
    ("link", "update"), [("a.actual.png", False), ("a.difference.png", False), ("a.png", True)]
)
def test_verifying_never_writes_through_a_link(folder, link, update):
    save_small("other.png")
    rewrite("other.png", lambda recipe: recipe.update(hash="0"))
    before = Path("other.png").read_bytes()
    Path(link).symlink_to("other.png")
    if link != "a.png":
        shutil.copy("other.png", "a.png")
    bbcmode.verify("a.png", update=update)
    assert Path("other.png").read_bytes() == before


@pytest.mark.parametrize("modern", [False, True])
@pytest.mark.parametrize("crt", [False, True])
@pytest.mark.parametrize(
    "edit",
    [
        lambda picture: Image.new("RGB", picture.size),
        lambda picture: Image.merge("RGB", picture.convert("RGB").split()[::-1]),
        lambda picture: Image.merge(
            "RGBA", [*picture.convert("RGB").split(), Image.new("L", picture.size)]
        ),
        lambda picture: picture.resize((9, 9)),
        with_pixel_changed(50, 150),
    ],
    ids=["black", "red-for-blue", "transparent", "shrunk", "one-pixel"],
)
def test_the_pictures_own_pixels_are_checked(folder, edit, crt, modern):
    save_small("a.png", crt=crt, modern=modern)
    rewrite("a.png", edit=edit)
    assert statuses("a.png") == [("a.png", "mismatch")]


def test_an_edit_is_located_in_the_pictures_pixels(folder):
    save_small("a.png")
    rewrite("a.png", edit=with_pixel_changed(7, 9))
    (verdict,) = bbcmode.verify("a.png").pictures
    assert (verdict["difference"]["pixels"], verdict["difference"]["box"]) == (1, [7, 9, 7, 9])
    assert "columns 7 to 7 and rows 9 to 9" in verdict["detail"]


@pytest.mark.parametrize("crt", [False, True])
def test_captions_may_differ_but_the_rest_of_their_background_may_not(folder, crt):
    result = bbcmode.run(modern=True, layer="probability", size="400x320", crt=crt)
    for x, y, status in (20, 14, "ok"), (220, 174, "ok"), (2, 150, "mismatch"):
        result.save("a.png")
        rewrite("a.png", edit=with_pixel_changed(x, y))
        assert statuses("a.png") == [("a.png", status)]


@pytest.mark.parametrize("name", ["crt-recipe-1.png", "tall-crt-recipe-1.png"])
def test_the_first_releases_crt_effect_is_accepted_only_in_its_own_pictures(folder, name):
    shutil.copy(Path(__file__).parents[2] / "samples" / name, "a.png")
    assert bbcmode.verify("a.png")
    rewrite("a.png", lambda recipe: recipe.update(revision=1))
    assert not bbcmode.verify("a.png")
