"""Animated GIFs of a run."""

import base64
import io
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from PIL import Image

from bbcmode.drawing import crt, rendering
from bbcmode.drawing.frame import Frame
from bbcmode.scenes.contract.scene import Scene
from bbcmode_engine.view import Size

FRAMES = 60
_LARGEST = 960, 768
_FIRST_MS, _EACH_MS, _LAST_MS = 1000, 100, 3000


def animation_size(size: Size) -> Size:
    scale = min(1, _LARGEST[0] / size[0], _LARGEST[1] / size[1])
    return max(1, round(size[0] * scale)), max(1, round(size[1] * scale))


def render_gif_frame(scene: Scene, frame: Frame) -> Image.Image:
    size = animation_size(scene.size)
    picture = rendering.render(frame, scene.colours, scene.crt, size)
    if picture.mode == "P":
        return picture
    # A palette that is chosen by area alone would lose the rare classes.
    colours = frame.colours(scene.colours)
    classes = [colours[item.values[-1]] for item in frame.legend] + colours[:16] * (
        not frame.legend
    )
    levels = np.array([1, *crt.scanline_levels(size[1])])
    kept = (
        np.unique(crt.colours_at_levels(classes, levels).reshape(-1, 4)[:, :3], axis=0)[:128]
        .ravel()
        .tolist()
    )
    chosen = picture.quantize(128, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    chosen.putpalette(kept + (chosen.getpalette() or [])[: 3 * 128])
    return picture.quantize(palette=chosen, dither=Image.Dither.NONE)


def encode_gif(stills: Sequence[Image.Image], milliseconds: Sequence[int]) -> bytes:
    """A still whose legend is shorter than another's is filled out with its own paper."""
    size = max(each.width for each in stills), max(each.height for each in stills)
    alike = []
    for each in stills:
        alike.append(each.crop((0, each.height - 1, 1, each.height)).resize(size))
        alike[-1].paste(each)
    buffer = io.BytesIO()
    durations = [*milliseconds[:-1], _LAST_MS]
    alike[0].save(buffer, "GIF", save_all=True, append_images=alike[1:], duration=durations, loop=0)
    return buffer.getvalue()


def record(scene: Scene, steps: int) -> bytes:
    """The whole run, from its first screen to its last."""
    simulation = scene.start()
    stills = [render_gif_frame(scene, simulation.frame())]
    count = min(FRAMES, steps)
    for index in range(1, count + 1):
        simulation.advance(steps * index // count - simulation.step)
        stills.append(render_gif_frame(scene, simulation.frame()))
    return encode_gif(
        stills, [_FIRST_MS, *[_EACH_MS * min(5, FRAMES // max(count, 1))] * (len(stills) - 1)]
    )


@dataclass(frozen=True)
class Animation:
    gif: bytes = field(repr=False)

    def _repr_html_(self) -> str:
        return (
            f'<img alt="The run" src="data:image/gif;base64,{base64.b64encode(self.gif).decode()}">'
        )
