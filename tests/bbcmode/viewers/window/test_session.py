"""Notices, background work and recordings, against a clock that the tests control."""

import io
import math
import threading

import pytest
from PIL import Image, ImageSequence

from bbcmode.core.errors import Error
from bbcmode.viewers.window import recording as recording_module
from bbcmode.viewers.window import session
from bbcmode.viewers.window.canvas import TEXT
from tests.bbcmode.viewers.toy_scene import Clock, Toy


@pytest.fixture
def clock(monkeypatch):
    clock = Clock()
    for module in session, recording_module:
        monkeypatch.setattr(module, "time", clock)
    return clock


def test_a_notice_lasts_four_seconds_and_one_more_for_each_forty_letters(open_window, clock):
    state = open_window(Toy()).session
    state.show_notice("x" * 80)
    clock.now += 5.99
    assert state.notice == "x" * 80
    clock.now += 0.02
    assert state.notice == ""


@pytest.mark.parametrize("is_a_task", [True, False])
def test_slow_work_is_shown_after_four_tenths_of_a_second(open_window, clock, is_a_task):
    window, release = open_window(Toy()).go_to(0), threading.Event()
    state = window.session
    if is_a_task:
        state.run_task(lambda: str(release.wait(60)))
    else:
        assert state.background_result("slow", lambda: release.wait(60)) is None
    try:
        clock.now += 0.39
        assert (state.busy, state.seconds_waiting, state.collect_notices()) == (True, 0, [])
        clock.now += 0.02
        assert state.seconds_waiting == pytest.approx(0.41)
        clock.now += 7
        window.app.draw()
        assert "7 s" in window.display.current.words
    finally:
        release.set()
    assert window.send().session.seconds_waiting == 0


def test_background_work_is_done_once_for_each_run(open_window):
    window, calls = open_window(Toy()), []

    def work():
        calls.append(1)
        return len(calls)

    for expected in 1, 2:
        window.session.background_result("count", work)
        assert window.send().session.background_result("count", work) == expected
        window.press("r")


def test_failed_work_becomes_a_notice(open_window):
    def fail():
        raise Error("The disc is full.")

    window = open_window(Toy())
    window.session.run_task(fail)
    assert window.session.collect_notices(wait=True) == ["The disc is full."]
    window.session.show_notice("")
    window.session.shown.add("overlay")
    window.session.background_result("overlay", fail)
    assert window.send().session.background_result("overlay", fail) is None
    assert (window.session.notice, window.session.shown) == ("The disc is full.", set())


def test_the_previous_chart_is_kept_only_from_a_different_run_that_had_begun(open_window):
    window = open_window(Toy()).go_to(5)
    assert window.press("r", "right").session.previous_chart is None
    assert window.go_to(5).press("right").session.previous_chart.series[0].x[-1] == 5
    assert window.press("tab", "return").session.previous_chart is None


def test_a_recording_keeps_real_time_within_limits_and_skips_repeats(clock):
    scene, recording = Toy(size="40x32"), recording_module.Recording()
    frames = [scene.last_frame(step) for step in range(6)]
    for wait, index in (0, 0), (0.09, 1), (0.02, 2), (0.5, 2), (0.2, 3), (9, 4):
        clock.now += wait
        recording.capture(scene, frames[index])
    recording.capture(scene, frames[5], is_last=True)
    with Image.open(io.BytesIO(recording.encode())) as gif:
        durations = [each.info["duration"] for each in ImageSequence.Iterator(gif)]
    assert durations == [110, 700, 2000, 50, 3000]


def test_a_recording_stops_itself_at_600_frames(open_window, monkeypatch):
    window = open_window(Toy(size="40x32")).press("v")
    recording = window.session.recording
    monkeypatch.setattr(recording, "encode", lambda: b"GIF")
    recording.images *= 599
    assert window.send().session.recording is recording
    recording.images.append(recording.images[0])
    assert window.send().session.recording is None


def test_a_marker_swings_from_end_to_end_of_the_timeline_during_a_wait(open_window, clock):
    window, places = open_window(Toy()).go_to(0), []
    started = clock.now
    window.session.run_task(str)  # It counts as waiting until its notice is collected.
    for half_swings in 1, 1.5, 2:
        clock.now = started + half_swings * math.pi / 2.5
        window.app.draw()
        (marker,) = window.display.current.boxes_of(TEXT)
        places.append(marker)
    track = window.picture
    assert (places[0].right, places[1].centerx, places[2].left) == (
        track.right,
        track.centerx,
        track.left,
    )
