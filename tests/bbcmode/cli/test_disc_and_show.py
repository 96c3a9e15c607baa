import pytest
from oaknut.basic import detokenise
from oaknut.dfs import DFS
from PIL import Image

import bbcmode
from bbcmode.files import disc
from bbcmode.scenes.london.scene import built_in_map
from bbcmode_engine.beeb.screen import pack


def test_a_disc_holds_the_listing_and_the_map_but_no_finished_picture(command):
    outcome = command("disc london --level 2 --choice random -o a.ssd")
    assert bbcmode.run(level=2, choice="random").hash in outcome.out
    with DFS.from_file("a.ssd") as image:
        files = {entry.path: image.path(entry.path).read_bytes() for entry in image.files}
    assert set(files) == {"$.!BOOT", "$.LONDON", "$.AGES"}
    assert files["$.AGES"] == pack(built_in_map().screen).tobytes()
    listing = command("listing london --level 2 --choice random").out
    assert detokenise(files["$.LONDON"]).split() == listing.split()


@pytest.mark.parametrize("scene", ["london", "landuse"])
def test_the_deepest_run_fits_a_model_b_with_a_disc_drive(scene):
    memory = bbcmode.run(scene, level=6).stats["memory"]
    assert memory["program"] + memory["variables"] + memory["stack"] < 0x3000 - 0x1900


def test_a_dump_is_shown_in_its_scenes_colours(command):
    result = bbcmode.run(level=2)
    result.save("run.bin")
    result.save("run.png")
    assert command("show run.bin -o shown.png").out.strip() == result.hash
    command("show run.bin --colours default -o plain.png")
    run, shown, plain = (
        Image.open(f"{name}.png").convert("RGB").tobytes() for name in ("run", "shown", "plain")
    )
    assert shown == run != plain


def test_screens_are_found_on_whole_and_short_discs(command, folder):
    one, two = bbcmode.run(level=0), bbcmode.run(level=1)
    image = disc.encode("TWO", "10 END", {"ONE": one.memory, "TWO2": two.memory})
    (folder / "a.ssd").write_bytes(image.rstrip(b"\0").ljust(1024 + 2 * 20_480, b"\0"))
    command("show a.ssd").assert_refused(1, "$.ONE", "$.TWO2", "--name")
    assert command("show a.ssd --name two2 --json").json["hash"] == two.hash
    command("show a.ssd --name three").assert_refused(1, "no file three")

    (folder / "cut.SSD").write_bytes(image[:30_000])
    assert command("show cut.SSD --json").json["hash"] == one.hash
    command("show cut.SSD --name TWO2").assert_refused(1, "20,480")


@pytest.mark.parametrize("content", [b"", b"not a disc\n" * 900, bytes(2000), b"\xff" * 2000])
def test_what_is_no_disc_is_refused(command, folder, content):
    (folder / "a.ssd").write_bytes(content)
    command("show a.ssd").assert_refused(1, "a.ssd")
