"""Animated GIFs of a run: their frames, timing, size and colours."""

import base64
import io

import numpy as np
import pytest
from PIL import Image, ImageSequence

import bbcmode
from bbcmode.drawing import crt
from bbcmode.runs import animation


@pytest.mark.parametrize("more", ["", "--modern --level 4 --size 320x256"])
def test_a_gif_starts_on_the_map_and_ends_on_the_finished_screen(command, more):
    command(f"run london --headless -o a.gif -o a.png {more}")
    with Image.open("a.gif") as gif, Image.open("a.png") as png:
        stills = [np.asarray(still.convert("RGB")) for still in ImageSequence.Iterator(gif)]
        last = np.asarray(png.convert("RGB"))
    assert 20 < len(stills) <= 61
    assert (stills[0][:256] != last[:256]).mean() > 0.05
    assert (stills[-1][: len(last)] != last).mean() <= (0.1 if more else 0)


def test_a_gif_on_a_crt_keeps_the_colours_of_rare_classes(command):
    command("run london --level 2 --crt --headless -o a.gif -o a.png")
    with Image.open("a.gif") as gif, Image.open("a.png") as png:
        gif.seek(gif.n_frames - 1)
        last, still = (np.asarray(image.convert("RGB"), int) for image in (gif, png))
    classes = bbcmode.run("london", level=2).pixels.repeat(2, 0).repeat(4, 1)
    for value in np.unique(classes):
        assert abs(last - still)[classes == value].mean() < 12, value


@pytest.mark.parametrize("colour", [(255, 255, 255), (255, 0, 0), (90, 140, 60)])
@pytest.mark.parametrize("height", [512, 768, 1024])
def test_a_crt_has_dark_gaps_and_is_no_dimmer(colour, height):
    lit = crt.apply_crt_effect(np.zeros((height, 640), np.uint8), [colour])[..., :3]
    rows = lit[100:-100, 320].mean(axis=1)
    assert rows.min() <= 0.7 * rows.max()
    # White can be no brighter between its gaps.
    assert rows.mean() >= (0.8 if min(colour) == 255 else 0.95) * np.mean(colour)


def start_restless(**options):
    """Start a run whose picture changes at every step, since a GIF merges frames that are alike."""
    return bbcmode.start("schelling", **{"lattice": 11, "alike": 1, "size": "40x32"} | options)


def frames_and_durations(content):
    with Image.open(io.BytesIO(content)) as gif:
        assert gif.info.get("loop", 0) == 0  # for ever
        pairs = [
            (np.asarray(frame.convert("RGB")), frame.info["duration"])
            for frame in ImageSequence.Iterator(gif)
        ]
    return [frame for frame, _ in pairs], [duration for _, duration in pairs]


@pytest.mark.parametrize(
    ("steps", "steps_shown", "milliseconds"),
    [(3, range(4), 500), (20, range(21), 300), (120, range(0, 121, 2), 100)],
)
def test_up_to_sixty_evenly_spaced_steps_follow_the_start(steps, steps_shown, milliseconds):
    frames, durations = frames_and_durations(start_restless(steps=steps).finish().animation().gif)
    run = start_restless(steps=steps)
    assert np.array_equal(frames, [run.advance(n - run.step).result().image for n in steps_shown])
    assert durations == [1000, *[milliseconds] * (len(steps_shown) - 2), 3000]


@pytest.mark.parametrize("step", [0, 1])
def test_the_animation_of_an_unfinished_run_ends_at_its_step(step):
    result = start_restless().advance(step).result()
    frames, _ = frames_and_durations(result.animation().gif)
    assert len(frames) == step + 1
    assert np.array_equal(frames[-1], result.image)


@pytest.mark.parametrize(
    ("size", "width", "height"),
    [("1920x100", 960, 50), ("100x1536", 50, 768), ("16384x16", 960, 1), ("16x16384", 1, 768)],
)
def test_a_gif_is_scaled_down_to_fit_960_by_768(size, width, height):
    (frame,), _ = frames_and_durations(start_restless(size=size).result().animation().gif)
    assert frame.shape == (height, width, 3)


def test_a_smaller_frame_is_filled_out_with_the_colour_of_its_bottom_left_corner():
    small, large = Image.new("RGB", (2, 2), "red"), Image.new("RGB", (3, 4), "green")
    small.putpixel((0, 1), (0, 0, 255))
    frames, durations = frames_and_durations(animation.encode_gif([small, large], [70, 70]))
    expected = np.full((4, 3, 3), (0, 0, 255))
    expected[:2, :2] = small
    assert np.array_equal(frames[0], expected)
    assert durations == [70, 3000]


def test_a_notebook_is_given_the_gif_in_an_image_tag():
    shown = start_restless().result().animation()
    assert f'"data:image/gif;base64,{base64.b64encode(shown.gif).decode()}"' in shown._repr_html_()
