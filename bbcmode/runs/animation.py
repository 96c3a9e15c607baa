"""Records a run as an animated GIF."""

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

_MAX_FRAMES = 60  # not counting the one that shows the start
_MAX_WIDTH, _MAX_HEIGHT = 960, 768  # pixels
_FIRST_FRAME_MS = 1000
_FRAME_MS = 100
_LAST_FRAME_MS = 3000
_MAX_SLOWDOWN = 5  # A run of few steps shows each frame for up to this many times as long.
_HALF_PALETTE = 128  # A GIF has 256 colours.


def animation_size(size: Size) -> Size:
    """Return the size of a run's GIF, which is its picture's size, shrunk if that is large."""
    width, height = size
    scale = min(1, _MAX_WIDTH / width, _MAX_HEIGHT / height)
    return max(1, round(width * scale)), max(1, round(height * scale))


def render_gif_frame(scene: Scene, frame: Frame) -> Image.Image:
    """Render a frame at the size of the scene's GIF, in no more than 256 colours."""
    size = animation_size(scene.size)
    picture = rendering.render(frame, scene.colours, scene.crt, size)
    if picture.mode == "P":
        return picture
    # A palette that is chosen by area alone would lose the rare classes, so up to half of it is
    # reserved for the legend's colours.
    reserved = _legend_palette(scene, frame, size[1])
    palette = picture.quantize(_HALF_PALETTE, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    palette.putpalette(reserved + (palette.getpalette() or [])[: 3 * _HALF_PALETTE])
    return picture.quantize(palette=palette, dither=Image.Dither.NONE)


def _legend_palette(scene: Scene, frame: Frame, height: int) -> list[int]:
    """Return the legend's colours at each brightness of scanline, as a flat list of RGB values."""
    colours = frame.colours(scene.colours)
    if frame.legend:
        class_colours = [colours[item.values[-1]] for item in frame.legend]
    else:
        class_colours = colours[:16]  # the machine's logical colours
    levels = np.array([1, *crt.scanline_levels(height)])
    rgb = crt.colours_at_levels(class_colours, levels).reshape(-1, 4)[:, :3]
    return list(np.unique(rgb, axis=0)[:_HALF_PALETTE].ravel().tolist())


def encode_gif(stills: Sequence[Image.Image], milliseconds: Sequence[int]) -> bytes:
    """Return a looping GIF that shows each still for its time, but pauses on the last.

    Stills differ in size when their legends do. The smaller are padded with their background.
    """
    size = max(still.width for still in stills), max(still.height for still in stills)
    first, *rest = (_pad(still, size) for still in stills)
    buffer = io.BytesIO()
    durations = [*milliseconds[:-1], _LAST_FRAME_MS]
    first.save(buffer, "GIF", save_all=True, append_images=rest, duration=durations, loop=0)
    return buffer.getvalue()


def _pad(still: Image.Image, size: Size) -> Image.Image:
    """Extend a picture to the right and downwards, in the colour of its bottom left pixel."""
    padded = still.crop((0, still.height - 1, 1, still.height)).resize(size)
    padded.paste(still)
    return padded


def record_gif(scene: Scene, steps: int) -> bytes:
    """Run the scene afresh for so many steps, and return a GIF of evenly spaced frames."""
    simulation = scene.start()
    stills = [render_gif_frame(scene, simulation.frame())]
    frame_count = min(_MAX_FRAMES, steps)
    for index in range(1, frame_count + 1):
        simulation.advance(steps * index // frame_count - simulation.step)
        stills.append(render_gif_frame(scene, simulation.frame()))
    slowdown = min(_MAX_SLOWDOWN, _MAX_FRAMES // max(frame_count, 1))
    return encode_gif(stills, [_FIRST_FRAME_MS] + [_FRAME_MS * slowdown] * frame_count)


@dataclass(frozen=True)
class Animation:
    """An animation of a run, which a notebook plays.

    Attributes:
        gif: The contents of a GIF file.
    """

    gif: bytes = field(repr=False)

    def _repr_html_(self) -> str:
        encoded = base64.b64encode(self.gif).decode()
        return f'<img alt="The run" src="data:image/gif;base64,{encoded}">'
