"""Verifying and opening pictures whose input files have changed or gone."""

import pickle
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import bbcmode
from bbcmode.runs import stored_frame
from bbcmode.runs.result import result_frame
from tests.helpers import make_recipe_old, rewrite

pytestmark = pytest.mark.usefixtures("folder")

# A red block of 3 × 2 pixels. In MODE 2 a pixel is 8 × 4 units.
BLOCK = "MODE 2:GCOL 0,129:VDU 24,80;40;103;47;:CLG\n"
HOUSES = str(Path(__file__).parents[3] / "docs" / "examples" / "houses.csv")


def save_program(text=BLOCK, old=False, **options):
    Path("p.bas").write_text(text)
    result = bbcmode.run("p.bas", **options)
    result.save("p.png")
    if old:
        make_recipe_old("p.png")
    return result


def verdict(**options):
    (picture,) = bbcmode.verify("p.png", **options).pictures
    return picture


def leftovers():
    return sorted(path.name for path in Path().glob("p.*.png"))


@pytest.mark.parametrize("old", [False, True])
@pytest.mark.parametrize("update", [False, True])
def test_a_comment_leaves_the_picture_ok_and_is_listed(old, update):
    save_program(old=old)
    before = Path("p.png").read_bytes()
    Path("p.bas").write_text("REM A block\r\n" + BLOCK)
    picture = verdict(update=update)
    assert (picture["status"], picture["changed_inputs"]) == ("ok", ["p.bas"])
    assert (Path("p.png").read_bytes(), leftovers()) == (before, [])


def test_strict_fails_a_changed_input_until_the_picture_is_updated(command):
    save_program()
    assert command("verify --strict p.png").status == 0
    Path("p.bas").write_text("REM A block\n" + BLOCK)
    command("verify --strict p.png").assert_refused(1, "changed-input", "--strict with --update")
    assert verdict(strict=True, update=True)["status"] == "updated"
    assert (verdict(strict=True)["status"], verdict()["changed_inputs"]) == ("ok", [])


def test_strict_fails_a_png_with_no_recipe_but_never_a_macos_attribute_file():
    save_program()
    Path("._p.png").write_bytes(b"\0\5\26\7")
    assert len(bbcmode.verify(".", strict=True).pictures) == 1
    Image.new("L", (4, 4)).save("plain.png")
    assert bbcmode.verify(".")
    assert not bbcmode.verify(".", strict=True)


@pytest.mark.parametrize("old", [False, True])
def test_a_changed_drawing_is_measured_in_the_machines_pixels_and_can_be_renewed(old):
    save_program(old=old)
    Path("p.bas").write_text(BLOCK.replace("103", "119"))  # two pixels wider
    picture = verdict()
    assert picture["status"] == "changed-input"
    assert picture["difference"] == {
        "grid": "screen",
        "pixels": 4,
        "total_pixels": 160 * 256,
        "box": [13, 244, 14, 245],
        "colours_only": False,
    }
    assert "x 104 to 119 and y 40 to 47" in picture["detail"]
    assert leftovers() == ["p.actual.png", "p.difference.png"]
    assert verdict(update=True)["status"] == "updated"
    assert (verdict(strict=True)["status"], leftovers()) == ("ok", [])


@pytest.mark.parametrize("old", [False, True])
@pytest.mark.parametrize(
    "program", [BLOCK + "VDU 19,1,4;0;", BLOCK + "VDU 19,1,0;0;", BLOCK.replace("129", "132")]
)
def test_red_that_has_turned_blue_or_black_is_caught_as_a_change_of_colour(program, old):
    save_program(old=old)
    Path("p.bas").write_text(program)
    picture = verdict()
    assert picture["status"] == "changed-input"
    assert (picture["difference"]["pixels"], picture["difference"]["colours_only"]) == (6, True)


@pytest.mark.parametrize(
    ("statement", "words", "colours_only"),
    [
        ("VDU 19,1,4;0;", "Logical colour 1 was red, and is now blue.", True),
        ("VDU 19,1,9;0;", "now flashing red", True),
        ("VDU 19,5,2;0;", "does not show in the picture", True),
        ("VDU 22,1", "MODE 2 is now MODE 1.", False),
    ],
)
@pytest.mark.parametrize("crt", [False, True])
def test_a_change_of_palette_or_mode_is_named(statement, words, colours_only, crt):
    save_program(crt=crt)
    Path("p.bas").write_text(BLOCK + statement)
    picture = verdict()
    assert words in picture["detail"]
    assert picture["difference"]["colours_only"] == colours_only


def test_a_picture_too_small_for_the_machines_pixels_is_measured_in_its_own():
    save_program(size="160x128")
    Path("p.bas").write_text("MODE 2\n")
    difference = verdict()["difference"]
    assert (difference["grid"], difference["pixels"]) == ("picture", 3)


@pytest.mark.parametrize(("ending", "status"), [("", "ok"), ("CLS:", "changed-input")])
def test_an_error_in_the_changed_program_is_mentioned(ending, status):
    save_program("MODE 7\n" + BLOCK + "VDU 26:COLOUR 129\n")
    Path("p.bas").write_text(f"MODE 7\n{BLOCK}VDU 26:COLOUR 129\n{ending}X=1/0\n")
    picture = verdict()
    assert picture["status"] == status
    assert "Division by zero at line 40" in picture["detail"]


def test_an_input_that_can_no_longer_be_read_is_a_changed_input():
    save_program()
    Path("p.bas").write_text("")
    picture = verdict(update=True)
    assert picture["status"] == "changed-input"
    assert "is empty" in picture["detail"]


@pytest.mark.parametrize("crt", [False, True])
def test_a_changed_palette_file_leaves_the_screen_ok(crt):
    Path("mine.toml").write_text('[physical]\nred = "#800000"')
    save_program(palette="mine.toml", crt=crt)
    Path("mine.toml").write_text('[physical]\nred = "#ff8080"')
    assert (verdict()["status"], verdict()["changed_inputs"]) == ("ok", ["mine.toml"])
    rewrite("p.png", edit=lambda picture: Image.new("RGB", (640, 512 - crt)))
    assert verdict()["status"] == "mismatch"


def lose(path, how):
    if how == "gone":
        Path(path).unlink()
    else:
        Path(path).write_bytes({"changed": b"MODE 1:DRAW 9,9\n", "broken": b""}[how])


SCROLLS = 'FOR I=1 TO 40:COLOUR I:PRINT "Line ";I:NEXT:VDU 19,1,6;0;\n'


@pytest.mark.parametrize("how", ["gone", "changed", "broken"])
@pytest.mark.parametrize("old", [False, True])
@pytest.mark.parametrize("mode", [0, 1, 2, 4, 5])
def test_a_programs_picture_opens_exactly_without_its_program(mode, old, how):
    result = save_program(f"MODE {mode}\n{SCROLLS}", old)
    lose("p.bas", how)
    with pytest.warns(UserWarning, match=r"exactly.*p\.bas"):
        loaded = bbcmode.load("p.png")
    assert (loaded.memory, loaded.display_hash) == (result.memory, result.display_hash)
    assert np.array_equal(loaded.pixels, result.pixels)
    assert loaded.options == result.options


@pytest.mark.parametrize("old", [False, True])
@pytest.mark.parametrize("mode", [3, 7])
def test_a_text_modes_picture_keeps_its_pixels_and_hash(mode, old):
    result = save_program(f'MODE {mode}:PRINT "Hello"\n', old)
    Path("p.bas").unlink()
    with pytest.warns(UserWarning, match="nearly" if old else "exactly"):
        loaded = bbcmode.load("p.png")
    assert loaded.hash == result.hash
    assert np.array_equal(loaded.pixels, result.pixels)


def test_a_program_that_still_draws_the_picture_gives_its_whole_result():
    result = save_program()
    Path("p.bas").write_text(BLOCK + "REM\n")
    assert bbcmode.load("p.png").stats["pixels_drawn"] == result.stats["pixels_drawn"] == 6
    assert "p.bas has changed" in bbcmode.compare("p.png", result).notes[0]


def test_a_stored_result_saves_what_it_has_and_explains_what_it_lacks():
    result = save_program(crt=True)
    Path("p.bas").unlink()
    with pytest.warns(UserWarning):
        loaded = pickle.loads(pickle.dumps(bbcmode.load("p.png")))
    for name in "a.bin", "a.png":
        loaded.save(name)
    assert Path("a.bin").read_bytes() == result.memory
    assert np.array_equal(Image.open("a.png"), result.image)
    for ask in lambda: loaded.stats, loaded.animation, lambda: loaded.transcript, loaded.plot:
        with pytest.raises(bbcmode.Error, match=r"needs the program p\.bas"):
            ask()
    with pytest.raises(bbcmode.Error, match="Will not write over"):
        loaded.save("p.png")


def save_town(**options):
    bbcmode.map(HOUSES).save("town.png")
    result = bbcmode.run("london", map="town.png", level=2, **options)
    result.save("p.png")
    return result


@pytest.mark.parametrize(
    "options", [{}, {"crt": True, "size": "100x80"}, {"modern": True, "size": "400x300"}]
)
def test_a_town_is_measured_and_compared_as_before_when_its_map_has_gone(options):
    result = save_town(**options)
    before = bbcmode.measure("p.png").as_dict()
    Path("town.png").unlink()
    after = bbcmode.measure("p.png").as_dict()
    assert after["units"] == "metres"
    assert "needs the map" in after["notes"][0]
    assert after | {"notes": []} == before | {"notes": []}
    assert bbcmode.compare("p.png", result).agreement == 1


def test_an_older_picture_of_a_town_keeps_its_cells_but_not_a_scale_that_is_unknown():
    result = save_town()
    make_recipe_old("p.png")
    Path("town.png").unlink()
    measured = bbcmode.measure("p.png")
    assert measured.cells == bbcmode.measure(result).cells
    assert measured.as_dict()["units"] != "metres"


@pytest.mark.parametrize("has_own_palette", [False, True])
def test_a_frame_too_large_to_store_is_read_from_its_pixels(monkeypatch, has_own_palette):
    monkeypatch.setattr(stored_frame, "_MAX_COMPRESSED_BYTES", 0)
    Image.fromarray(255 - 255 * np.eye(7, dtype=np.uint8)).save("start.png")
    Path("mine.toml").write_text('[physical]\nblack = "#ffffff"\nwhite = "#000000"')
    options = {"pattern": "start.png", "lattice": 21, "steps": 3, "size": "210x210"}
    result = bbcmode.run(
        "automaton", modern=True, palette="mine.toml" if has_own_palette else None, **options
    )
    result.save("p.png")
    Path("start.png").unlink()
    Path("mine.toml").unlink()
    with pytest.warns(UserWarning, match="exactly"):
        loaded = bbcmode.load("p.png")
    assert np.array_equal(loaded.pixels, result.pixels)
    assert result_frame(loaded).legend == result_frame(result).legend


@pytest.mark.parametrize(
    "damage",
    [
        {"data": "AAAA"},
        {"shape": [0, 5]},
        {"extent": [0, 0, 0, 0]},
        {"legend": [{"value": 999, "key": "a", "label": "A", "physical": 1}]},
        {"ground": {"origin": [0, 0], "units_per_km": 0, "centre": None, "crs": None}},
    ],
)
def test_a_damaged_stored_frame_is_passed_over_for_the_pixels(damage):
    result = save_program()
    rewrite("p.png", lambda recipe: recipe["frame"].update(damage))
    Path("p.bas").unlink()
    with pytest.warns(UserWarning):
        frame = result_frame(bbcmode.load("p.png"))
    assert (frame.memory, frame.ground, frame.extent.width) == (result.memory, None, 1280)


def test_an_older_picture_keeps_its_own_colours_when_the_programs_palette_changes():
    result = save_program(old=True)
    Path("p.bas").write_text(BLOCK + "VDU 19,1,4;0;")
    with pytest.warns(UserWarning, match="has changed"):
        assert bbcmode.load("p.png").display_hash == result.display_hash


def test_the_pictures_of_a_failure_go_when_the_program_is_mended():
    save_program()
    Path("p.bas").write_text("MODE 2")
    assert (verdict()["status"], len(leftovers())) == ("changed-input", 2)
    Path("p.bas").write_text(BLOCK)
    assert (verdict()["status"], leftovers()) == ("ok", [])
