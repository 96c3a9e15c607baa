"""`bbcmode disc` and `bbcmode show`."""

import hashlib
from pathlib import Path

import pytest
from oaknut.basic import detokenise
from oaknut.dfs import DFS, formats
from PIL import Image

import bbcmode
from bbcmode.files import disc
from bbcmode.scenes.london.scene import built_in_map
from bbcmode_engine.beeb.modes import pack
from bbcmode_engine.beeb.os.dfs.disc import File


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


def test_show_says_what_it_did_and_keeps_standard_output_for_the_hash(command):
    Path("a.bin").write_bytes(bytes(10_240))
    outcome = command("show a.bin --mode 5 -o a.png")
    assert outcome.err.startswith("Read a MODE 5 screen from a.bin and converted it.")
    assert outcome.out == hashlib.sha256(bytes(10_240)).hexdigest() + "\n"
    assert "converted" not in command("show a.bin --mode 5 --headless").err


def test_screens_are_found_on_whole_and_short_discs(command, folder):
    one, two = bbcmode.run(level=0), bbcmode.run(level=1)
    image = disc.encode("TWO", b"\r\xff", {"ONE": File(one.memory), "TWO2": File(two.memory)})
    (folder / "a.ssd").write_bytes(image.rstrip(b"\0").ljust(1024 + 2 * 20_480, b"\0"))
    command("show a.ssd").assert_refused(1, "$.ONE", "$.TWO2", "--name")
    assert command("show a.ssd --name two2 --json").json["hash"] == two.hash
    command("show a.ssd --name three").assert_refused(1, "no file three", "saved screens", "$.ONE")

    (folder / "cut.SSD").write_bytes(image[:30_000])
    assert command("show cut.SSD --json").json["hash"] == one.hash
    command("show cut.SSD --name TWO2").assert_refused(1, "20,480")


@pytest.mark.parametrize("content", [b"", b"not a disc\n" * 900, bytes(2000), b"\xff" * 2000])
def test_a_file_that_is_not_a_disc_is_refused(command, folder, content):
    (folder / "a.ssd").write_bytes(content)
    command("show a.ssd").assert_refused(1, "a.ssd")


@pytest.mark.parametrize("name", ["a.dsd", "watford.ssd"])
def test_a_second_side_and_a_second_catalogue_are_read(command, name):
    result = bbcmode.run(level=0)
    if name == "a.dsd":
        sides = [disc.encode("A", b"\r\xff", each) for each in ({}, {"PIC": File(result.memory)})]
        tracks = (side[at : at + 2560] for at in range(0, 30_000, 2560) for side in sides)
        Path(name).write_bytes(b"".join(tracks))
    else:
        with DFS.create_file(name, formats.WATFORD_DFS_80T_SINGLE_SIDED) as image:
            for number in range(40):
                image.path(f"$.F{number}").write_bytes(b"x")
            image.path("$.PIC").write_bytes(result.memory)
    for flags in "", "--name pic":
        assert command(f"show {name} {flags} --json").json["hash"] == result.hash


def test_a_dump_that_is_a_byte_short_is_shown_with_a_note(command):
    memory = bbcmode.run(level=0).memory
    Path("S").write_bytes(memory[:-1])
    assert "last 2 pixels" in command("show S -o a.bin").err
    assert Path("a.bin").read_bytes() == memory[:-1] + b"\0"
