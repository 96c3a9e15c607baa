import numpy as np
import pytest
from PIL import Image, ImageSequence


@pytest.mark.parametrize("more", ["", "--modern --level 4 --size 320x256"])
def test_a_gif_starts_on_the_map_and_ends_on_the_finished_screen(command, more):
    command(f"run london --headless -o a.gif -o a.png {more}")
    with Image.open("a.gif") as gif, Image.open("a.png") as png:
        stills = [np.asarray(still.convert("RGB")) for still in ImageSequence.Iterator(gif)]
        last = np.asarray(png.convert("RGB"))
    assert 20 < len(stills) <= 61
    assert (stills[0][:256] != last[:256]).mean() > 0.05
    assert (stills[-1][: len(last)] != last).mean() <= (0.1 if more else 0)
