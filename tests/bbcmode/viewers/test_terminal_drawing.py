"""What is drawn in a terminal, and what its keys do, without a real terminal."""

import os
import re
import select
import sys
from types import SimpleNamespace

import numpy as np
import pytest

import bbcmode_palettes as palettes
from bbcmode.drawing.frame import Frame
from bbcmode.drawing.legend import Entry, Ramp, vacant_entry
from bbcmode.scenes.registry import make_scene
from bbcmode.viewers import terminal
from bbcmode.viewers.playback import Player, Snapshot
from tests.bbcmode.viewers.toy_scene import TimedToy, Toy, wait_until

BBC = palettes.load_built_in("bbc")
LEGEND = Toy().legend


def plain(text):
    return re.sub(r"\x1b\[[\d;]*m", "", text)


def pixels(lines):
    """The colour code of each half block, as a terminal would show it."""
    rows = []
    for line in lines:
        state, upper, lower = {}, [], []
        for layer, code, block in re.findall(r"\x1b\[(38|48);([\d;]+)m|(▀)", line):
            state[layer] = code
            if block:
                upper.append(state["38"])
                lower.append(state["48"])
        if upper:
            rows += upper, lower
    return np.array(rows)


@pytest.fixture(autouse=True)
def no_true_colour(monkeypatch):
    monkeypatch.delenv("COLORTERM", raising=False)


def test_each_character_shows_two_pixels_the_right_way_up():
    cells = np.random.default_rng(1).integers(0, 3, (8, 10), np.uint8)
    lines = terminal.render_lines(Frame(pixels=cells, legend=LEGEND), BBC, 80, 8)
    assert np.array_equal(pixels(lines), np.array(["5;16", "5;196", "5;21"])[cells])
    assert all(line.endswith("\x1b[0m") for line in lines[:4])


@pytest.mark.parametrize(
    ("setting", "colour", "code"),
    [
        ("truecolor", "#010203", "2;1;2;3"),
        ("24bit", "#010203", "2;1;2;3"),
        ("", "#5f87af", "5;67"),
        ("", "#d7ff2f", "5;190"),
        ("", "#30749c", "5;67"),
        ("", "#c4ec72", "5;191"),
    ],
)
def test_a_colour_is_exact_or_the_nearest_in_xterms_cube(monkeypatch, setting, colour, code):
    monkeypatch.setenv("COLORTERM", setting)
    palette = palettes.parse_palette({"physical": {"black": colour}})
    lines = terminal.render_lines(Frame(pixels=np.zeros((8, 10), np.uint8)), palette, 80, 8)
    assert set(pixels(lines).ravel()) == {code}
    assert lines[0].count("38;") == 1


@pytest.mark.parametrize(
    ("columns", "rows", "shape"),
    [(80, 24, (40, 50)), (51, 99, (40, 50)), (50, 99, (38, 47)), (1, 1, (2, 2))],
)
def test_the_picture_is_as_large_as_fits_at_five_to_four(columns, rows, shape):
    assert pixels(terminal.render_lines(Toy().first_frame(), BBC, columns, rows)).shape == shape


@pytest.mark.parametrize(("filled", "is_kept"), [(9, True), (10, False)])
def test_a_thin_line_is_kept_only_in_a_picture_less_than_an_eighth_full(filled, is_kept):
    cells = (np.arange(80) < filled).astype(np.uint8).reshape(8, 10).repeat(7, 0).repeat(7, 1)
    cells[35] = 2
    shown = pixels(terminal.render_lines(Frame(pixels=cells, legend=LEGEND), BBC, 80, 8))
    assert (shown == "5;21").sum() == (shown[5] == "5;21").sum() == (10 if is_kept else 0)


def legend_lines(legend, columns=80, rows=24):
    frame = Frame(pixels=np.zeros((8, 10), np.uint8), legend=legend)
    lines = terminal.render_lines(frame, BBC, columns, rows)
    assert len(lines) <= rows - 2
    return [line for line in lines if "▀" not in line]


def test_the_legend_lists_what_a_run_paints_in_its_colours():
    (line,) = legend_lines(
        (
            vacant_entry(),
            Entry(1, "map", "Map", 2, is_input=True),
            Entry(2, "shop", "Shop", 1),
            Ramp("ink", "Line", "", "", range(3, 10), between=(0, 4)),
            Ramp("age", "Age", "new", "old", range(10, 24)),
        )
    )
    assert re.fullmatch(r"■ Shop +■ Line +■{7} Age.*new.*old *", plain(line))
    assert re.findall(r"38;5;(\d+)m■", line)[:3] == ["196", "21", "21"]


@pytest.mark.parametrize(
    ("columns", "rows", "counts"),
    [(28, 24, [3, 3, 1]), (27, 24, [2, 2, 2, 1]), (27, 9, [2, 2, 2]), (27, 5, [2, 2])],
)
def test_the_legend_wraps_and_takes_at_most_a_third_of_the_rows(columns, rows, counts):
    legend = tuple(Entry(n, "k", "Shops", 1) for n in range(1, 8))
    assert [line.count("■") for line in legend_lines(legend, columns, rows)] == counts


def test_a_long_label_is_cut_to_the_width():
    (line,) = legend_lines((Entry(1, "k", "x" * 99, 1),), 30)
    assert len(plain(line)) == 29


def snapshot(scene, step):
    simulation = scene.start()
    simulation.advance(step)
    return Snapshot.of(simulation)


def test_the_status_line_says_as_much_as_fits():
    state = snapshot(TimedToy(), 50)
    full = terminal.status_line(state, False, 200)
    assert re.findall(r"\d[\d:]*", full) == ["50", "200", "0:01:40"]
    assert "pause" in full.lower()
    assert full != terminal.status_line(state, True, 200)
    assert terminal.status_line(state, False, len(full) + 1) == full
    for columns in range(1, len(full) + 1):
        line = terminal.status_line(state, False, columns)
        assert len(line) < columns
        assert line.startswith("25%"[: columns - 1])


@pytest.fixture
def watch(monkeypatch):
    """Plays a scene on a pseudo-terminal, giving it a key each time that it asks for one."""
    if sys.platform == "win32":
        pytest.skip("needs a pseudo-terminal")
    import termios

    def play(scene, speed, keys):
        controller, device = os.openpty()
        players, seen, written, keys = [], [], [], iter(keys)

        def make_player(*arguments):
            players.append(Player(*arguments))
            return players[0]

        def type_a_key(*arguments):
            player = players[0]
            wait_until(lambda: player.snapshot and (speed < 1 or not player.busy))
            seen.append((player.paused, player.speed, termios.tcgetattr(device) != settings))
            assert len(seen) < 20
            os.write(controller, next(keys, "x").encode())
            return select.select(*arguments[:3], 5)

        settings = termios.tcgetattr(device)
        buffer = SimpleNamespace(write=written.append, flush=lambda: None)
        tty = SimpleNamespace(
            isatty=lambda: True, fileno=lambda: device, buffer=buffer, flush=buffer.flush
        )
        with monkeypatch.context() as patch:
            patch.setattr(terminal, "Player", make_player)
            patch.setattr(terminal, "select", SimpleNamespace(select=type_a_key))
            for name in "stdin", "stdout":
                patch.setattr(sys, name, tty)
            for name, value in ("COLUMNS", "80"), ("LINES", "12"), ("TERM", "xterm"):
                patch.setenv(name, value)
            scene, simulation = terminal.watch(scene, speed)
        assert termios.tcgetattr(device) == settings
        assert all(was_changed for _, _, was_changed in seen)
        os.close(controller)
        os.close(device)
        states = [state[:2] for state in seen]
        return SimpleNamespace(
            scene=scene, step=simulation.step, states=states, out=b"".join(written).decode()
        )

    return play


@pytest.mark.parametrize("last", ["q", "Q", "\x1b"])
def test_keys_pause_change_the_speed_and_quit(watch, last):
    states = watch(Toy(steps=1), 0.1, [" ", "+", "=", "-", " ", last]).states
    assert states == [
        (False, 0.1),
        (True, 0.1),
        (True, 0.2),
        (True, 0.5),
        (True, 0.2),
        (False, 0.2),
    ]


def test_only_the_lines_that_change_are_drawn_again(watch):
    out = watch(Toy(steps=1), 0.01, "x q").out
    assert out.count("\x1b[2J") == 1
    assert [int(row) for row in re.findall(r"\x1b\[(\d+)H", out)] == [*range(1, 11), 10]
    assert out.endswith("\n".join(terminal.render_lines(Toy().first_frame(), BBC, 80, 12)) + "\n")


def test_a_finished_run_ends_without_a_key(watch):
    assert watch(Toy(), float("inf"), "").step == 200


def test_a_program_gets_keys_with_caps_lock_on(watch, tmp_path):
    (tmp_path / "a.bas").write_text("REPEAT PRINT GET:UNTIL FALSE")
    keys = ["\x1b[A", "q", "\x1b[A", "B\n", "\x1b"]
    result = watch(make_scene(tmp_path / "a.bas", {}), float("inf"), keys)
    assert re.sub(r"\{.*?\}", "", result.scene.keys) == "Qb|M"
    assert "Esc" in result.out
