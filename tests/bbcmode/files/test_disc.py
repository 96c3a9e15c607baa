"""Disc images, checked against the layout of an Acorn DFS catalogue."""

import pytest

from bbcmode.files import disc
from bbcmode_engine.beeb.os.dfs.disc import File
from tests.bbcmode.files.inputs import make_source, refused

SIDE_BYTES, TRACK_BYTES = 204_800, 2560
SCREEN, OTHER_SCREEN = b"\1" * 20_480, b"\2" * 20_480


def make_side(files, sector=2, sectors=800):
    """One side of a disc, whose files all load at &FFFF1900."""
    side = bytearray(SIDE_BYTES)
    side[261:264] = 8 * len(files), *sectors.to_bytes(2)
    for number, (name, content) in enumerate(files.items()):
        entry = 8 * (len(files) - number)
        side[entry : entry + 8] = (name[2:].ljust(7) + name[0]).encode()
        details = b"\0\x19\0\0" + len(content).to_bytes(2, "little") + bytes([0b1100, sector])
        side[256 + entry : 264 + entry] = details
        side[256 * sector : 256 * sector + len(content)] = content
        sector += len(content) // 256 + 1
    return bytes(side)


def parse_catalogue(image):
    """Each file's content, load address and execution address, by name."""
    files = {}
    for entry in range(8, image[261] + 8, 8):
        name, details = image[entry : entry + 8].decode(), image[256 + entry : 264 + entry]
        load, execute, length = (
            int.from_bytes(details[at : at + 2], "little") | (details[6] >> shift & 3) << 16
            for at, shift in [(0, 2), (2, 6), (4, 4)]
        )
        start = 256 * ((details[6] & 3) << 8 | details[7])
        files[f"{name[7]}.{name[:7].strip()}"] = image[start : start + length], load, execute
    return files


def interleaved(first, second, tracks=80):
    starts = range(0, tracks * TRACK_BYTES, TRACK_BYTES)
    return b"".join(side[at : at + TRACK_BYTES] for at in starts for side in (first, second))


def test_a_written_disc_boots_into_its_program():
    image = disc.encode("CITY", b"\r\xff", {})
    files = parse_catalogue(image)
    assert image[:4] == b"CITY"
    assert image[262] >> 4 == 3  # *OPT 4,3 runs !BOOT with *EXEC.
    assert files["$.!BOOT"][0] == b'*BASIC\rCHAIN "CITY"\r'
    assert files["$.CITY"] == (b"\r\xff", 0x31900, 0x38023)


def test_data_files_keep_their_directory_and_address():
    given = {"AGES": File(SCREEN, disc.SCREEN_LOAD_ADDRESS), "D.NOTES": File(b"abc")}
    files = parse_catalogue(disc.encode("CITY", b"\r\xff", given))
    assert files["$.AGES"] == (SCREEN, 0x33000, 0x33000)
    assert files["D.NOTES"] == (b"abc", 0, 0)


@pytest.mark.parametrize(("name", "size"), [("LONGNAME", 1), ("BIG", SIDE_BYTES)])
def test_a_file_that_dfs_cannot_hold_is_refused_by_name(name, size):
    with refused(name):
        disc.encode("CITY", b"\r\xff", {name: File(bytes(size))})


def test_files_are_read_with_their_addresses_and_sectors():
    image = make_side({"$.A`": b"one", "B.TWO": SCREEN}, sectors=400)
    [side] = disc.read_sides(make_source(image, "a.ssd")).values()
    assert [(entry.short_name, entry.file) for entry in side.entries] == [
        ("B.TWO", File(SCREEN, 0x31900, 0, False, 3)),
        ("A`", File(b"one", 0x31900, 0, False, 2)),
    ]
    assert side.sector_count == 400


def test_a_side_keeps_its_title_boot_option_and_locks():
    image = disc.encode_side({"W.A`": File(b"a", 1, 2, is_locked=True)}, "`5", 2)
    side = disc.read_sides(make_source(image, "a.ssd"))[0]
    assert (side.title.rstrip(), side.boot_option, side.cycle) == ("`5", 2, image[0x104])
    assert side.find("W", "A`").file == File(b"a", 1, 2, True, 2)


def test_a_file_that_the_image_cuts_off_comes_back_short():
    image = make_side({"$.A": SCREEN})
    assert disc.read_files(make_source(image[:600], "a.ssd")) == {"$.A": SCREEN[:88]}
    assert disc.read_files(make_source(image[:512], "a.ssd")) == {"$.A": b""}


def test_a_file_too_short_for_a_catalogue_is_not_a_disc():
    with refused("a.ssd", "DFS"):
        disc.read_files(make_source(bytes(511), "a.ssd"))


@pytest.mark.parametrize(
    ("name", "tracks"), [("a.ssd", None), ("a.img", None), ("a.DSD", 80), ("a.img", 80), ("a", 40)]
)
def test_the_second_side_is_drive_two(name, tracks):
    sides = [
        make_side({"$.A": content}, sectors=10 * (tracks or 80))
        for content in (SCREEN, OTHER_SCREEN)
    ]
    image = interleaved(*sides, tracks) if tracks else b"".join(sides)
    assert disc.read_files(make_source(image, name)) == {"$.A": SCREEN, ":2.$.A": OTHER_SCREEN}


@pytest.mark.parametrize(
    ("name", "is_double"), [("a.dsd", True), ("a.img", True), ("a.img", False)]
)
def test_a_second_side_may_be_unformatted_or_absent(name, is_double):
    side = make_side({"$.A": SCREEN})
    image = interleaved(side, bytes(SIDE_BYTES)) if is_double else side
    assert disc.read_files(make_source(image, name)) == {"$.A": SCREEN}


def test_an_ssd_is_single_sided_even_if_a_file_looks_like_a_second_catalogue():
    content = bytes(2048) + make_side({"$.B": b"b"})[:1000]
    assert disc.read_files(make_source(make_side({"$.A": content}), "a.ssd")) == {"$.A": content}


def test_watfords_second_catalogue_is_read():
    first, second = make_side({"$.A": b"one"}, sector=4), make_side({"$.B": b"two"}, sector=5)
    image = first[:512] + b"\xaa" * 8 + second[8:512] + first[1024:1280] + second[1280:]
    assert disc.read_files(make_source(image, "a.ssd")) == {"$.A": b"one", "$.B": b"two"}


def test_a_file_that_starts_like_watfords_mark_is_only_a_file():
    files = {"$.A": b"\xaa" * 600}
    assert disc.read_files(make_source(make_side(files), "a.ssd")) == files


TWO_SIDES = make_source(
    make_side({"$.PIC": SCREEN, "B.ART": b"art"}) + make_side({"$.PIC": OTHER_SCREEN, "$.Z": b"z"}),
    "a.ssd",
)


@pytest.mark.parametrize(
    ("name", "found"),
    [
        ("pic", ("$.PIC", SCREEN)),
        (":0.$.PIC", ("$.PIC", SCREEN)),
        (":2.pic", (":2.$.PIC", OTHER_SCREEN)),
        ("b.art", ("B.ART", b"art")),
        ("Z", (":2.$.Z", b"z")),
    ],
)
def test_a_screen_is_found_by_any_form_of_its_name(name, found):
    assert disc.read_screen(TWO_SIDES, name) == found


@pytest.mark.parametrize(("name", "word"), [(None, "--name"), ("ART", "ART"), (":0.Z", ":0.Z")])
def test_an_unclear_choice_of_screen_is_refused_with_the_candidates(name, word):
    with refused(word, "'$.PIC'", "':2.$.PIC'"):
        disc.read_screen(TWO_SIDES, name)


def test_the_only_screen_of_the_right_size_needs_no_name():
    source = make_source(make_side({"$.BIG": SCREEN, "$.SMALL": bytes(10_240)}), "a.ssd")
    assert disc.read_screen(source, None) == ("$.BIG", SCREEN)
    assert disc.read_screen(source, None, 10_240)[0] == "$.SMALL"
    with refused("1,024", "$.BIG", "$.SMALL"):
        disc.read_screen(source, None, 1024)
