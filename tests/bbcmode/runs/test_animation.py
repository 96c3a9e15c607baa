import numpy as np
import pytest
from PIL import Image, ImageSequence

import bbcmode
from bbcmode.drawing import crt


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
        last, whole = (np.asarray(each.convert("RGB"), int) for each in (gif, png))
    classes = bbcmode.run("london", level=2).pixels.repeat(2, 0).repeat(4, 1)
    for value in np.unique(classes):
        assert abs(last - whole)[classes == value].mean() < 12, value


@pytest.mark.parametrize("colour", [(255, 255, 255), (255, 0, 0), (90, 140, 60)])
@pytest.mark.parametrize("height", [512, 768, 1024])
def test_a_crt_has_dark_gaps_and_is_no_dimmer(colour, height):
    lit = crt.as_on_a_monitor(np.zeros((height, 640), np.uint8), [colour])[..., :3]
    rows = lit[100:-100, 320].mean(axis=1)
    assert rows.min() <= 0.7 * rows.max()
    # White can be no brighter between its gaps.
    assert rows.mean() >= (0.8 if min(colour) == 255 else 0.95) * np.mean(colour)
