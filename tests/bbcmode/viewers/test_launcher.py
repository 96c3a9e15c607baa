"""Choosing between a window and a file, and a screen dump as a scene."""

import sys

import pytest
from PIL import Image

import bbcmode
from bbcmode.drawing.frame import screen_frame
from bbcmode.viewers import launcher, window
from bbcmode.viewers.dump_scene import make_dump_scene


@pytest.mark.parametrize(
    ("platform", "setting", "expected"),
    [
        ("linux", None, False),
        ("linux", "DISPLAY", True),
        ("linux", "WAYLAND_DISPLAY", True),
        ("linux", "SDL_VIDEODRIVER", True),
        ("darwin", None, True),
        ("win32", None, True),
    ],
)
def test_a_window_is_tried_only_where_there_may_be_a_display(
    folder, monkeypatch, platform, setting, expected
):
    with monkeypatch.context() as patch:
        patch.setattr(window, "can_open", lambda: True)
        patch.setattr(sys, "platform", platform)
        if setting:
            patch.setenv(setting, "dummy")
        assert launcher.has_display() == expected


def test_without_a_display_a_screen_and_a_figure_go_to_files(folder, capsys):
    bbcmode.Screen().show()
    launcher.view_figure(b"picture", "chart")
    notices = capsys.readouterr().err
    assert "screen.png" in notices
    assert "chart.png" in notices
    assert (folder / "chart.png").read_bytes() == b"picture"
    with Image.open("screen.png") as picture:
        assert picture.size == (640, 512)


def test_with_a_display_they_go_to_windows(folder, monkeypatch):
    shown, screen = [], bbcmode.Screen(b"\3" * 20_480)
    monkeypatch.setattr(launcher, "has_display", lambda: True)
    monkeypatch.setattr(window, "watch", lambda scene, _: shown.append(scene.last_frame().memory))
    monkeypatch.setattr(window, "show_figure", lambda *arguments: shown.append(arguments))
    screen.show()
    launcher.view_figure(b"picture", "chart")
    assert shown == [b"\3" * 20_480, (b"picture", "chart")]
    assert not list(folder.iterdir())


def test_a_dump_is_a_finished_scene_that_cannot_be_run_again():
    frame = screen_frame(bytes(20_480))
    scene = make_dump_scene(frame, "A dump", "bbcmode show a.bin")
    simulation = scene.start()
    assert (scene.title, scene.command_line()) == ("A dump", "bbcmode show a.bin")
    assert (simulation.finished, simulation.frame(), simulation.stats()) == (True, frame, {})
    assert simulation.fields()["colour"] is frame.pixels
    assert not scene.input_files_exist
    with pytest.raises(bbcmode.Error, match="modern"):
        scene.other_rendering()
