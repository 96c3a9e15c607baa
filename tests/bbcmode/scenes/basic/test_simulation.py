"""What a user's program reports as it runs: statistics, notes, keys and its disc."""

import re
from pathlib import Path

import pytest
from oaknut.basic import tokenise
from oaknut.dfs import DFS

import bbcmode
from bbcmode.core.errors import FileError
from bbcmode.scenes.registry import make_scene

LOOP = "10 FOR I%=1 TO 3\n20 total=I%\n30 NEXT\n"


def start(text, **options):
    return make_scene(text, options).start()


def finish(text, **options):
    simulation = start(text, **options)
    simulation.finish()
    return simulation


def test_statistics_count_statements_and_pixels():
    stats = finish("10 MODE 1\n20 PLOT 69,0,0:PLOT 69,40,40\n30 END\n", machine="tape").stats()
    keys = "ended", "line", "statements", "mode", "pixels_drawn", "machine"
    assert [stats[key] for key in keys] == ["end", 30, 4, 1, 2, "tape"]


def test_an_unfinished_run_has_no_ending_and_shows_its_next_line():
    simulation = start(LOOP)
    simulation.advance(2)
    state, stats = simulation.debug_state(), simulation.stats()
    assert (stats["ended"], stats["line"], simulation.finished) == (None, 30, False)
    assert (state.listing[state.line], state.variables["total"]) == ("30 NEXT", 1)


def test_the_chart_counts_the_statements_run_on_each_line():
    (series,) = finish(LOOP).charts()[0].series
    assert dict(zip(series.x, series.y, strict=True)) == {10: 1, 20: 3, 30: 3}


@pytest.mark.parametrize(
    ("machine", "page", "himem"),
    [("model-b", 0x1900, 0x3000), ("tape", 0xE00, 0x3000), ("second-processor", 0x800, 0x8000)],
)
def test_memory_is_reported_from_page_to_himem(machine, page, himem):
    text = "10 MODE 2:a=1"
    simulation = finish(f"{text}\n", machine=machine)
    size = len(tokenise(text))
    # A real with a name of one letter takes a link of two bytes, a terminator and five more.
    expected = {"program": size, "variables": 8, "budget": himem - page}
    assert {key: simulation.stats()["memory"][key] for key in expected} == expected
    edges = [page, page + size, page + size + 8, himem, himem, 0x8000]
    regions = simulation.debug_state().memory
    assert [region.start for region in regions] == edges[:-1]
    assert [region.end for region in regions] == edges[1:]


def test_the_stack_is_reported_at_its_peak():
    def peak(length):
        text = f'PROCa("{"x" * length}"):END\nDEF PROCa(a$):ENDPROC\n'
        return finish(text).stats()["memory"]["stack"]

    assert peak(150) - peak(100) == 50


def test_a_smaller_budget_is_the_one_reported():
    assert finish("END\n", budget=512).stats()["memory"]["budget"] == 512


def test_machine_time_is_in_seconds():
    assert finish("A=INKEY(1234)\n").stats()["beeb_seconds"] == pytest.approx(12.34, abs=0.02)


@pytest.mark.parametrize(
    ("modern", "expected"), [(False, [(0, 0), (1, 4)]), (True, [(0, 0), (1, 4), (2, 1)])]
)
def test_the_legend_has_the_colours_on_screen_but_leaves_flashing_ones_to_flash(modern, expected):
    text = "MODE 2:VDU 19,1,4;0;19,2,9;0;\nGCOL 0,1:PLOT 69,0,0:GCOL 0,2:PLOT 69,99,99\n"
    frame = finish(text, modern=modern, size="64x48").frame()
    assert [(entry.value, entry.physical) for entry in frame.legend] == expected
    assert [entry.empty for entry in frame.legend][:2] == [True, False]
    assert (frame.legend[1].label, frame.size) == ("1 blue", (64, 48))
    assert bool(make_scene(text, {"modern": modern}).notices()) == modern


def test_the_transcript_shows_teletext_codes_as_spaces():
    assert finish('PRINT "a";CHR$129;"`";CHR$159;CHR$127\n').transcript() == "a £ \n"


@pytest.mark.parametrize(
    ("text", "options", "patterns"),
    [
        ("10 END", {}, []),
        ("10 A=RND(-1)", {}, []),
        ("10 A=RND(-TIME)", {"seed": 2}, []),
        ("10 A=RND(-1)", {"seed": 0}, ["RND.*--seed"]),
        ("10 REM\n20 SOUND 1,0,0,0\n30 SOUND 1,0,0,0", {}, ["SOUND.* 20"]),
        ("10 A=ADVAL(1)", {}, ["ADVAL.* 10"]),
        ('10 MODE 4:PRINT "A"', {}, ["--font"]),
        ("10 *SAVE OUT 3000+10", {}, [r"OUT.*\.ssd"]),
        ("10 REM\n20 A=GET", {}, ["20.*--keys"]),
        ("10 GOTO 10", {"seconds": 1.5}, [r"10.* 1\.5 .*--seconds"]),
        ("10 STOP", {}, ["10.*STOP"]),
    ],
)
def test_notes_say_how_a_run_ended_and_where_it_differs(text, options, patterns):
    simulation = finish(f"{text}\n", **options)
    notes = [note for note in simulation.notes() if "STOP" not in text or "font" not in note]
    assert len(notes) == len(patterns)
    assert all(map(re.search, patterns, notes))
    assert simulation.failure() is None


def test_a_failure_quotes_the_line_where_it_happened():
    message, line = finish("10 REM\n20 A=1/0\n30 REM\n").failure().splitlines()
    assert (message, line) == ("Division by zero at line 20", "20 A=1/0")


def test_the_default_seed_is_a_machine_just_switched_on_and_others_move_rnd_and_time():
    def printed(**options):
        return [*map(int, finish("PRINT TIME:PRINT RND(1E6)\n", **options).transcript().split())]

    default, one, two = printed(), printed(seed=1), printed(seed=2)
    assert default[0] <= 1
    assert 1 < one[0] != two[0] <= 2**20
    assert len({default[1], one[1], two[1]}) == 3


def test_a_pressed_key_resumes_the_run_and_is_recorded():
    simulation = finish("A=GET:B=GET:PRINT A+B\n", keys="A")
    assert (simulation.wants_keys, simulation.unread_key_count) == (True, 0)
    recorded = simulation.press(13)
    assert (recorded.keys, simulation.unread_key_count, simulation.finished) == ("A|M", 1, False)
    simulation.finish()
    assert (simulation.transcript().strip(), simulation.wants_keys) == ("78", False)


def test_a_key_for_inkey_is_recorded_at_the_next_centisecond_in_place_of_later_keys():
    simulation = start("REPEAT K=INKEY(0):UNTIL K=66:PRINT TIME\n", keys="A{99}Z")
    simulation.advance(500)
    assert simulation.wants_keys
    now = simulation.beeb_seconds
    recorded = simulation.press(66)
    assert now < float(re.fullmatch(r"A\{(.*)\}B", recorded.keys)[1]) <= now + 0.01
    simulation.finish()
    assert simulation.frame().hash == recorded.last_frame().hash
    assert not simulation.wants_keys


@pytest.mark.parametrize(
    ("text", "speed"),
    [("A=1", 1), ("A=INKEY(10000)", 100 / 20), ("10 A=INKEY(99):GOTO 10", 1), ("10 GOTO 10", 20)],
)
def test_the_window_fits_a_finite_run_into_20_seconds(text, speed):
    simulation = start(f"{text}\n", seconds=1 if "GOTO" in text else 200)
    simulation.estimate_length()
    assert simulation.default_speed == pytest.approx(speed, abs=0.01)


def test_looking_ahead_finds_the_length_without_moving_the_run():
    simulation = start(LOOP)
    simulation.estimate_length()
    assert (simulation.step, simulation.total_steps) == (0, finish(LOOP).step)


def files_on(image):
    Path("out.ssd").write_bytes(image)
    with DFS.from_file(Path("out.ssd")) as disc:
        return {file.path: disc.path(file.path).read_bytes() for file in disc.files}


def test_a_disc_has_the_files_a_program_names_and_those_it_has_written(folder):
    text = '10 *SAVE OUT 3000+2\n20 END\n30 F=OPENIN("DATA"):F=OPENIN("ABSENT")'
    Path("my-town-2.bas").write_text(text)
    Path("DATA").write_text("abc")
    before, after = (files_on(run("my-town-2.bas").disc()) for run in (start, finish))
    assert before.keys() == {"$.!BOOT", "$.MYTOWN2", "$.DATA"}
    assert (before["$.MYTOWN2"], before["$.DATA"]) == (bytes(tokenise(text)), b"abc")
    assert after == before | {"$.OUT": bytes(2)}


def test_a_program_gives_way_to_a_data_file_of_the_same_name(folder):
    Path("longname.bas").write_text('F=OPENIN("LONGNAM")\n')
    Path("LONGNAM").write_text("abc")
    files = files_on(start("longname.bas").disc())
    assert (files.keys(), files["$.LONGNAM"]) == ({"$.!BOOT", "$.LONGNA0", "$.LONGNAM"}, b"abc")


BLANK_FONT = bytes(760) + b"\xff" * 8  # 96 characters, from a space to a solid block


@pytest.mark.parametrize(
    "content",
    [BLANK_FONT + b"\0", b"\1" + BLANK_FONT[1:], bytes(16_384)],
    ids=["size", "space", "block"],
)
def test_a_font_is_refused_unless_it_looks_like_the_operating_systems(folder, content):
    Path("font").write_bytes(BLANK_FONT)
    assert not bbcmode.run('MODE 4:PRINT "A"\n', font="font").pixels.any()
    Path("font").write_bytes(content)
    with pytest.raises(FileError, match="16,384"):
        make_scene("basic", {"font": "font"})


def test_a_program_is_given_twelve_hours_by_default():
    assert make_scene("basic", {}).seconds == 12 * 60 * 60


@pytest.mark.parametrize(
    ("name", "last_allowed", "first_refused"),
    [("budget", 256, 255), ("budget", 32_768, 32_769), ("seconds", 0, -0.1)],
)
def test_each_limit_from_both_sides(name, last_allowed, first_refused):
    assert make_scene("basic", {name: last_allowed}).options[name] == last_allowed
    with pytest.raises(bbcmode.Error, match=name):
        make_scene("basic", {name: first_refused})


def test_a_program_is_captioned_with_its_name(folder):
    Path("town.bas").write_text("END\n")
    assert [make_scene(name, {}).caption for name in ("basic", "town.bas")] == ["koch", "town.bas"]
