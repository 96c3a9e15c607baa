"""The run's picture in the window, and the overlays on it."""

from dataclasses import dataclass

import numpy as np
import pygame
import pytest

from bbcmode.drawing.frame import Frame, screen_frame
from bbcmode.viewers.dump_scene import make_dump_scene
from bbcmode.viewers.window.canvas import ACCENT, TEXT
from tests.bbcmode.viewers.toy_scene import Toy

BLACK, RED, BLUE, WHITE = (0, 0, 0), (255, 0, 0), (0, 0, 255), (255, 255, 255)


@dataclass(frozen=True, kw_only=True)
class Meshed(Toy):
    """It has as many copies of one triangle as it has steps, and one fissure."""

    def mesh_triangles(self):
        return np.tile([[[400.0, 400], [800, 400], [400, 700]]], (self.steps, 1, 1))

    def fissures(self):
        return (np.arange(80) == 12).astype(np.uint8).reshape(8, 10)


def picture(window):
    """The picture's pixels, by row and column."""
    return pygame.surfarray.array3d(window.look().subsurface(window.picture)).swapaxes(0, 1)


def dump(frame):
    return make_dump_scene(frame, "Dump", "")


def test_each_mode_2_pixel_is_a_block_of_six_by_three(open_window):
    frame = screen_frame(np.random.default_rng(1).integers(0, 64, 20_480, np.uint8).tobytes())
    window = open_window(dump(frame))
    expected = np.array(frame.colours(window.scene.colours), np.uint8)[frame.pixels]
    assert np.array_equal(picture(window), expected.repeat(3, 0).repeat(6, 1))
    assert window.picture.topleft == (16, 12)


@pytest.mark.parametrize(
    ("size", "height"), [((1220, 640), 512), ((1920, 1080), 768), ((1920, 1200), 1024)]
)
def test_the_picture_is_a_whole_multiple_of_256_rows_at_five_to_four(open_window, size, height):
    assert picture(open_window(Toy(), size)).shape == (height, height * 5 // 4, 3)


def test_a_window_with_no_room_for_a_picture_is_still_drawn(open_window):
    assert open_window(Toy(), (3, 3)).look().get_size() == (3, 3)


@pytest.mark.parametrize("is_screen", [True, False])
def test_detail_finer_than_the_window_is_averaged(open_window, is_screen):
    stripes = np.tile(np.array([0, 1], np.uint8), (8, 960))
    frame = Frame(pixels=stripes, legend=Toy().legend)
    if is_screen:
        frame = screen_frame(b"\x55" * 20_480, mode=0)
    size = (640, 480) if is_screen else (1280, 860)
    red = picture(open_window(dump(frame), size))[50, 5:-5, 0]
    assert 40 < red.min() <= red.max() < 215


def test_the_picture_follows_the_run_the_zoom_and_the_input_key(open_window):
    window = open_window(Toy()).go_to(33)
    assert (picture(window)[48::96, 48::96, 0] > 0).ravel().tolist() == [True] * 33 + [False] * 47
    zoomed = picture(window.press("z"))[96::192, 48::192, 0] > 0
    assert zoomed.sum(axis=1).tolist() == [5, 1, 0, 0]
    assert not picture(window.press("i")).any()


@pytest.mark.parametrize(
    ("ticks", "colour"), [(499, RED), (500, (0, 255, 255)), (999, (0, 255, 255)), (1000, RED)]
)
def test_flashing_colours_change_every_half_second(open_window, monkeypatch, ticks, colour):
    monkeypatch.setattr(pygame.time, "get_ticks", lambda: ticks)
    window = open_window(dump(screen_frame(b"\xc3" * 20_480)))
    assert window.look().colour_at((100, 100)) == colour


def test_scanlines_widen_with_the_zoom(open_window):
    window = open_window(Toy(crt=True)).press("end")
    for pitch in 3, 6:
        column = picture(window)[:, 100, 0]
        assert np.flatnonzero(column < 170).tolist() == list(range(pitch - 1, 768, pitch))
        window.press("z")


@pytest.mark.parametrize("modern", [False, True])
def test_the_wipe_has_the_emulated_run_on_the_left(open_window, modern):
    window = open_window(Toy(modern=modern, palette="green")).go_to(40).press("w")
    window.session.wipe_position = 0.25
    window.look()
    window.look()
    shown, colours = picture(window), window.scene.colours.physical
    row = [tuple(shown[200, x]) for x in (0, 238, 239, 240, 241, 959)]
    assert row == [colours[1]] * 2 + [ACCENT] * 2 + [colours[4]] * 2
    assert tuple(shown[400, 0]) == tuple(shown[400, 959]) == colours[0]
    surface = window.look()
    (handle,) = [rect for rect in surface.boxes_of(ACCENT) if rect.height == 24]
    assert handle.centerx == window.picture.left + 240
    assert len(surface.texts_in(handle)) == 1


def test_the_wipe_keeps_runs_of_different_lengths_at_the_same_fraction(open_window):
    window = open_window("london", level=0, size="80x64").go_to(10).press("w")
    for _ in range(3):
        window.look()
    (ours, _), (theirs, _) = window.session.player_states
    assert theirs.step / theirs.total_steps == ours.step / ours.total_steps == 0.25


def test_fissures_are_white_on_a_dimmed_picture(open_window):
    shown = picture(open_window(Meshed()).press("end", "x"))[48::96, 48::96]
    assert np.argwhere(shown[..., 2]).tolist() == [[1, 2]]
    assert (tuple(shown[1, 2]), tuple(shown[0, 0])) == (WHITE, (110, 0, 0))


@pytest.mark.parametrize(
    ("keys", "corners"), [("g", (243, 300, 468, 600)), ("gz", (102, 120, 552, 720))]
)
def test_the_mesh_is_drawn_where_its_triangles_are(open_window, keys, corners):
    rows, columns = np.nonzero(picture(open_window(Meshed(steps=1)).press(*keys))[..., 0])
    assert (rows.min(), columns.min(), rows.max(), columns.max()) == corners
    assert columns[rows == rows.min()].max() < corners[1] + 3


def test_a_mesh_of_over_12000_triangles_in_view_is_not_drawn(open_window):
    window = open_window(Meshed(steps=12_001)).press("z", "z", "g")
    window.session.pan(-5000, 5000)
    window.look()
    assert not window.session.notice
    assert not picture(window.press("shift+z", "shift+z"))[200:].any()
    assert "mesh" in window.session.notice


def test_the_last_triangle_is_marked_among_its_ancestors(open_window):
    window = open_window("london", level=1).go_to(70).press("t")
    surface, lineage = window.look(), window.session.player.snapshot.debug_state.lineage
    for triangle, colour in (lineage[-1], ACCENT), (lineage[-2], TEXT):
        x, y = window.pixel_at(*(0.9 * triangle[2] + 0.1 * triangle[0]))
        assert surface.mask(colour)[x - 2 : x + 3, y - 2 : y + 3].any()


def test_a_caption_is_inside_its_corner_while_that_is_in_view(open_window):
    frame = Frame(pixels=np.zeros((8, 10), np.uint8), captions=((200, 900, "Flats"),))
    window = open_window(dump(frame))
    rect = window.look().find("Flats").rect
    assert np.subtract(rect.topleft, window.pixel_at(200, 900)) == pytest.approx((13, 13), abs=2)
    assert "Flats" not in window.press("z").look().words


def test_the_brush_is_a_ring_of_its_own_size_round_the_pointer(open_window):
    window = open_window("london", level=0).press("b", "z")
    window.look()
    rows, columns = np.nonzero((picture(window.point((316, 212))) == ACCENT).all(axis=2))
    radii = np.hypot(columns - 299.5, rows - 199.5)
    assert radii.mean() == pytest.approx(1.5 * window.session.painter.radius, abs=1)
    assert radii.std() < 1


@pytest.mark.parametrize(("left", "top"), [(400, 780), (600, 560), (200, 500)])
def test_a_triangle_that_is_partly_in_view_is_drawn(open_window, left, top):
    window = open_window(Meshed(steps=1)).press("z", "z", "g")
    window.session.view = window.session.view._replace(left=left, top=top)
    assert picture(window).any()
