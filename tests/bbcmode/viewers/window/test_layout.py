"""What the panel, the footer and the dialogs say, and that it all fits."""

import itertools
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pygame
import pytest

import bbcmode
from bbcmode.drawing.frame import Frame
from bbcmode.drawing.legend import Entry, Ramp
from bbcmode.scenes.registry import SCENES, load_scene_class
from bbcmode.viewers.dump_scene import make_dump_scene
from bbcmode.viewers.window import keys, scene_browser
from bbcmode.viewers.window.canvas import ACCENT, BORDER, MUTED, PANEL, TEXT, Box
from tests.bbcmode.viewers.toy_scene import Counting, TimedToy, Toy

SIZES = [(1280, 860), (1220, 640), (1920, 1080), (1600, 1000), (900, 700), (800, 600), (1366, 768)]
DIALOG_SIZES = [(1280, 860), (1220, 640), (800, 600)]


def dialog(surface):
    """The last card that was drawn, and the texts that were drawn after it."""
    card = [rect for rect in surface.boxes_of(PANEL) if rect.height > 30][-1]
    command = max(n for n, each in enumerate(surface.texts) if each.text.startswith("bbcmode run"))
    assert surface.get_rect().contains(card)
    return card, surface.texts[command + 1 :]


def status(window):
    return window.look().find(" of ").text


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("state", ["plain", "pointing", "b", "l"])
def test_no_text_overlaps_another_or_the_picture(open_window, size, state):
    window = open_window("london", size, level=0).go_to(20)
    window.look()
    if state == "pointing":
        window.point(window.picture.center)
    elif state != "plain":
        window.press(state)
    surface = window.look()
    surface.assert_tidy()
    assert window.picture.collidelist([each.rect for each in surface.texts]) == -1
    assert surface.find("London").rect.left - window.picture.right == pytest.approx(22, abs=6)
    assert all(surface.get_rect().contains(rect) for rect, _, _ in surface.buttons)
    if state == "pointing":
        assert re.search(r"&[0-9A-F]{4}\n", surface.words)
        assert " km" in surface.words
    if state == "plain":
        assert all(entry.label in surface.words for entry in window.scene.legend)


def test_a_wide_panel_has_its_chart_and_statistics_in_a_second_column(open_window):
    for size, is_beside in ((1280, 860), False), ((1220, 640), True):
        surface = open_window(Toy(), size).go_to(7).look()
        names = "Toy", "steps", "Squares", "dimension", "Old"
        title, option, chart, statistic, entry = (surface.find(name).rect for name in names)
        assert (chart.left > surface.button("select_option", "steps").right) == is_beside
        assert statistic.left == pytest.approx(chart.left, abs=2)
        assert title.top < option.top < entry.top
        assert chart.top + 120 < statistic.top
        assert surface.row_of("Cells: built up") == ["7"]


def test_statistics_have_plain_labels_and_units(open_window):
    window = open_window("london", (1220, 640), level=0).press("end")
    surface, stats = window.look(), bbcmode.run("london", level=0).stats
    minutes, seconds = divmod(int(stats["beeb_seconds"]), 60)
    assert surface.row_of("Time on a Model B") == [f"0:{minutes:02}:{seconds:02}"]
    assert surface.row_of("Memory available (bytes)") == ["8,192"]
    assert f"{100 * stats['shares']['terraced']:.1f}%" in surface.words.split("\n")
    assert "beeb" not in surface.words.lower()


@pytest.mark.parametrize("size", [(800, 600), (1220, 640)])
def test_each_options_help_is_shown_whole_and_leaves_room_for_the_legend(open_window, size):
    window = open_window("london", size, level=0)
    for option in window.session.adjustable_options:
        window.session.select_option(option.name)
        surface = window.look()
        surface.assert_tidy()
        assert option.help.replace("--", "") in " ".join(surface.words.split())
        assert all(entry.label in surface.words for entry in window.scene.legend)


def test_options_show_their_values(open_window):
    Path("in").mkdir()
    Path("in/my.toml").write_text("")
    window = open_window("london", (1220, 1100), roughness=0.5, crt=True, palette="in/my.toml")
    surface = window.press("up").look()
    for name, value in (
        ("roughness", "0.5"),
        ("modern", "off"),
        ("crt", "on"),
        ("palette", "my.toml"),
    ):
        assert surface.texts_in(surface.button("select_option", name))[:2] == [name, value]


def test_the_selected_option_is_lit_with_its_help_and_limits(open_window):
    window = open_window(Toy())
    surface = window.look()
    assert surface.texts_in(surface.boxes_of(PANEL)[0])[0] == "steps"
    assert (surface.find("steps").colour, surface.find("seed").colour) == (TEXT, MUTED)
    assert surface.find("How many steps").rect.top < surface.find("0 to 1000000").rect.top
    surface = window.press("4", "2").look()
    assert (surface.find("42|").colour, surface.words.count("|")) == (ACCENT, 1)


def test_the_options_scroll_to_keep_the_selected_one_and_its_neighbours_in_view(open_window):
    window = open_window("london", (900, 700), level=0)
    names = [option.name for option in window.session.adjustable_options]
    for key, place in [("down", n) for n in range(1, 13)] + [("up", n) for n in range(11, 4, -1)]:
        surface = window.press(key).look()
        rows = {
            call[0]: rect for rect, action, call in surface.buttons if action == "select_option"
        }
        assert set(names[place - 1 : place + 2]) <= set(rows)
        assert 4 <= len(rows) < len(names)
        (thumb,) = surface.boxes_of(MUTED)
        track = next(rect for rect in surface.boxes_of(BORDER) if rect.left == thumb.left)
        first = names.index(next(iter(rows)))
        shown = (thumb.top - track.top) / track.height, thumb.height / track.height
        assert shown == pytest.approx((first / len(names), len(rows) / len(names)), abs=0.015)


@pytest.mark.parametrize(
    ("scene", "options", "expected"),
    [
        (Toy(), {}, set()),
        ("london", {"level": 0}, {"toggle_listing", "toggle_brush"}),
        ("london", {"level": 0, "modern": True, "size": "80x64"}, {"toggle_brush"}),
    ],
)
def test_a_scene_has_buttons_only_for_what_it_can_do(open_window, scene, options, expected):
    actions = {action for _, action, _ in open_window(scene, **options).look().buttons}
    assert actions & {"toggle_listing", "toggle_brush"} == expected


def test_each_legend_entry_has_its_colour_beside_it(open_window):
    window = open_window("london", level=0)
    surface, colours = window.look(), window.session.frame.colours(window.scene.colours)
    for entry in window.scene.legend:
        rect = surface.find(entry.label).rect
        assert surface.colour_at((rect.left - 14, rect.centery)) == colours[entry.value]


@pytest.mark.parametrize(("label", "columns"), [("Shop", 2), ("Shops and offices of", 1)])
def test_a_legend_has_its_ramp_from_low_to_high_and_short_labels_in_pairs(
    open_window, label, columns
):
    legend = (
        Ramp("age", "Age", "new", "old", range(1, 8)),
        Ramp("ink", "Road", "faint", "solid", range(10, 20), between=(0, 1)),
        *(Entry(n, "shop", f"{label} {n}", 2, "Uses") for n in (8, 9)),
    )
    frame = Frame(pixels=np.zeros((8, 10), np.uint8), legend=legend)
    window = open_window(make_dump_scene(frame, "Dump", ""))
    surface = window.look()
    low, high = surface.find("new").rect, surface.find("old").rect
    places = np.linspace(low.left + 2, high.right - 2, 7)
    assert tuple(surface.colour_at((x, low.top - 12)) for x in places) == window.scene.colours.ramp
    assert "faint" not in surface.words
    assert surface.row_of(f"{label} 8") == ([f"{label} 9"] if columns == 2 else [])
    surface.assert_tidy()


def test_the_brushs_legend_is_numbered_and_picks_what_to_paint(open_window):
    window = open_window("london", level=0).press("b")
    window.click(window.look().find("2: ").rect.center)
    surface, radius = window.look(), window.session.painter.radius
    assert (surface.find("2: ").colour, surface.find("3: ").colour) == (ACCENT, TEXT)
    for label in "Wider brush", "Wider brush", "Narrower brush":
        window.click(surface.find(label).rect.center)
    assert window.session.painter.radius == pytest.approx(1.5 * radius)


def test_the_timeline_and_status_show_how_far_the_run_has_gone(open_window):
    window = open_window(TimedToy()).go_to(50)
    surface = window.look()
    track = surface.button("scrub")
    done, knob = [rect for rect in surface.boxes_of(ACCENT) if track.contains(rect)]
    assert (track.left, track.width) == (window.picture.left, window.picture.width)
    assert (done.left, done.width, knob.center) == (track.left, 240, done.midright)
    assert re.findall(r"\d[\d:]*", status(window)) == ["50", "200", "0:01:40"]
    assert surface.texts[-1].text == "bbcmode run toy"


def test_the_status_names_the_state(open_window):
    window = open_window(Toy(fails_after=200, steps=200))
    states = [status(window), status(window.press("+", "+"))]
    assert "Pause" in window.look().texts_in(window.look().button("toggle_pause"))
    window.session.player.speed = float("inf")
    states += [status(window), status(window.press("space")), status(window.press("end"))]
    states.append(status(window.press("i")))
    for state, word in zip(
        states, ["running", "5", "speed", "paused", "finished", "i"], strict=True
    ):
        assert re.search(rf"\b{word}\b", state.lower())
    assert "inf" not in states[2]


def test_an_error_stops_the_run_and_is_shown_over_the_picture(open_window):
    window = open_window(Toy(fails_after=5)).press("end")
    surface = window.look()
    assert window.picture.contains(surface.find("The toy broke.").rect)
    assert "Stopped" in surface.words


@pytest.mark.parametrize(("notice", "lines"), [("Saved", 1), ("a\nb", 2), ("long word " * 200, 6)])
def test_a_notice_is_centred_at_the_top_of_the_picture(open_window, notice, lines):
    window = open_window(Toy())
    window.session.show_notice(notice)
    surface = window.look()
    card, texts = dialog(surface)
    block = texts[0].rect.unionall([each.rect for each in texts])
    assert (len(texts), card.top) == (lines, window.picture.top + 14)
    assert window.picture.contains(card)
    assert card.centerx == pytest.approx(window.picture.centerx, abs=1)
    assert block.center == pytest.approx(card.center, abs=3)
    surface.assert_tidy(card, texts)


@pytest.mark.parametrize("size", DIALOG_SIZES)
def test_the_help_lists_every_key_over_a_dimmed_window(open_window, size):
    window = open_window(Toy(), size).press("end", "h")
    surface = window.look()
    card, texts = dialog(surface)
    surface.assert_tidy(card, texts)
    assert card.center == pytest.approx(surface.get_rect().center, abs=1)
    if size != (800, 600):  # There the card covers the whole picture.
        assert surface.colour_at((30, 30)) == (110, 0, 0)
    surface.texts = texts
    meanings = {key.label: key.help for group in keys.KEYS.values() for key in group}
    for label, meaning in (meanings | keys.POINTER_HELP).items():
        assert meaning in surface.row_of(label)


@pytest.mark.parametrize("size", DIALOG_SIZES)
def test_the_list_of_scenes_has_a_row_for_each_and_previews_the_selected_one(open_window, size):
    surface = open_window("landuse", size, level=0).press("tab").look()
    card, texts = dialog(surface)
    surface.assert_tidy(card, texts)
    surface.texts = texts
    rows = [surface.button("open_scene", index) for index in range(len(SCENES))]
    for row, (name, listed) in zip(rows, SCENES.items(), strict=True):
        shown_name, summary = surface.texts_in(row)
        assert (shown_name, summary[:20]) == (name, listed.summary[:20])
        thumbnail = surface.subsurface(row.left + 6, row.top + 3, row.height - 6, row.height - 6)
        assert pygame.surfarray.array3d(thumbnail).std(axis=(0, 1)).max() > 0
    assert [row in surface.boxes_of(BORDER) for row in rows].index(True) == 1
    assert all(abs(low.top - high.bottom) <= 1 for high, low in itertools.pairwise(rows))
    for name, preset in load_scene_class("landuse").presets.items():
        assert surface.texts_in(surface.button("try_preset", 1, preset)) == [name]
    preview = surface.subsurface(rows[0].right + 20, rows[0].top, 180, 144)
    assert len(np.unique(pygame.surfarray.array2d(preview))) > 10


@pytest.mark.parametrize("name", SCENES)
def test_a_scenes_about_page_is_shown_whole_in_a_small_window(make_canvas, name):
    canvas, scene = make_canvas((800, 600)), load_scene_class(name)
    box = Box(24, 26, 732, scene_browser.about_page_height(canvas, 732, scene))
    scene_browser.draw_about_page(canvas, box, scene)
    page, words = scene.page, " ".join(canvas.surface.words.split())
    rules = (f"{number} {rule}" for number, rule in enumerate(page.rules, 1))
    for text in scene.title, SCENES[name].summary, *rules, page.notice, page.source:
        assert text in words
    for preset in page.tries:
        arguments = list(SCENES).index(name), preset
        _, row = [rect for rect, _, call in canvas.click_targets if call == arguments]
        assert preset.notice in " ".join(canvas.surface.texts_in(row))
    canvas.surface.assert_tidy(canvas.to_pixels(box).inflate(48, 40))
    assert box.bottom + 26 <= canvas.height
    last_line = canvas.surface.texts[-1].rect
    assert last_line.bottom == pytest.approx(canvas.to_pixels(box).bottom, abs=8)


@pytest.mark.parametrize("size", [(1280, 860), (800, 600)])
def test_the_memory_maps_labels_do_not_overlap(open_window, size):
    surface = open_window("london", size, level=0).go_to(20).press("k").look()
    card, texts = dialog(surface)
    surface.assert_tidy(card, texts)


def test_a_narrow_status_leaves_out_whole_parts(open_window):
    window = open_window(TimedToy(), (800, 600)).go_to(50).press("i")
    assert status(window).endswith("Press I to return to the run  ·  50 of 200 steps")


def test_the_memory_map_is_to_scale(open_window):
    window = open_window("london", level=0).go_to(20).press("k")
    surface, regions = window.look(), window.session.player.snapshot.debug_state.memory
    card, texts = dialog(surface)
    surface.assert_tidy(card, texts)
    assert window.picture.contains(card)
    assert re.findall(r"&\w+", " ".join(t.text for t in texts)) == [
        "&1900",
        "&7FFF",
        "&1900",
        "&3000",
    ]
    bars = [(rect, colour) for rect, colour in surface.boxes if rect.height == 18]
    width = card.width - 48
    ends = [0x8000] * 5 + [0x3000] * 4
    for (rect, colour), region, end in zip(bars, regions + regions[:4], ends, strict=True):
        edges = [card.left + 24 + width * (at - 0x1900) / (end - 0x1900) for at in region[1:]]
        assert [rect.left, rect.right - 1] == pytest.approx(edges, abs=1)
        label = surface.find(f"{region.name} {region.end - region.start:,}").rect
        assert surface.colour_at((label.left - 13, label.centery)) == colour
        assert rect.collidelist([each.rect for each in texts]) == -1
    assert len({colour for _, colour in bars}) == 5


def test_the_quit_prompt_has_a_button_for_each_answer(open_window):
    window = open_window("london", level=0).press("b")
    window.look()
    surface = window.click(window.pixel_at(100, 900)).press("3", "q").look()
    card, texts = dialog(surface)
    surface.assert_tidy(card, texts)
    for key, word in ("s", "Save"), ("d", "Discard"), ("escape", "Esc"):
        rect = [rect for rect, _, call in surface.buttons if call == (key,)][-1]
        assert word in surface.texts_in(rect)[-1]
    assert window.click((5, 5)).session.shown == {"brush"}


class ManyStatistics(Counting):
    def stats(self):
        return {f"figure_{n}": n for n in range(60)}


@dataclass(frozen=True, kw_only=True)
class Crowded(Toy):
    """It has more statistics than any window can show."""

    @property
    def legend(self):
        shops = (Entry(n, "shop", f"Shop {n}", 2, "Uses") for n in range(8, 13))
        return Ramp("age", "Age", "new", "old", range(1, 8)), *shops

    def start(self):
        return ManyStatistics(self)


@pytest.mark.parametrize("size", [(1280, 860), (900, 700), (1220, 640)])
@pytest.mark.parametrize("is_pointing", [False, True])
def test_statistics_fill_the_room_that_the_rest_of_the_panel_leaves(open_window, size, is_pointing):
    window = open_window(Crowded(), size).go_to(7)
    window.look()
    surface = window.point(window.picture.center if is_pointing else (0, 0)).look()
    column = [each.rect for each in surface.texts if each.rect.left > window.picture.right]
    surface.assert_tidy()
    assert "Figure 0" in surface.words
    assert (", row" in surface.words) == is_pointing
    assert size[1] - 70 < max(rect.bottom for rect in column) < size[1]
    if size == (1280, 860):
        assert "Shop 12" in surface.words


@pytest.mark.parametrize(("size", "is_one_row"), [((1280, 860), True), ((1220, 640), False)])
def test_the_status_is_beside_the_buttons_or_else_below_them(open_window, size, is_one_row):
    window = open_window(Toy(), size)
    surface = window.look()
    button, text = surface.button("save_picture"), surface.find(" of ").rect
    assert window.picture.bottom < surface.button("scrub").top < button.top
    if is_one_row:
        assert text.centery == pytest.approx(button.centery, abs=2)
        assert 0 < text.left - button.right < 20
    else:
        assert text.left == pytest.approx(window.picture.left, abs=2)
        assert 0 < text.top - button.bottom < 12


def test_a_long_command_wraps_to_three_lines_under_the_picture(open_window):
    window = open_window(make_dump_scene(Toy().first_frame(), "Dump", "--flag " * 200), (1220, 700))
    surface = window.look()
    lines = [each.rect for each in surface.texts if each.text.startswith("--flag")]
    assert len(lines) == 3
    assert all(0 <= window.picture.right - line.right < 60 for line in lines)
    surface.assert_tidy()
