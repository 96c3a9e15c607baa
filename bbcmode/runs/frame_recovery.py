"""Recovers the frame of a saved picture whose recipe no longer gives it.

That happens when an input has changed or gone, or a scene has been corrected. A picture with input
files stores its frame. For any other, and for one from an earlier release, the pixels are read.
"""

import contextlib
import dataclasses

import numpy as np
from PIL import Image

from bbcmode.core.errors import Error
from bbcmode.drawing.frame import Frame, ScreenFrame, screen_frame
from bbcmode.drawing.legend import colour_legend
from bbcmode.runs import stored_frame
from bbcmode.runs.recipe import Recipe
from bbcmode.runs.rerun import Rerun, migrated_options
from bbcmode.runs.result import result_frame
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.registry import BASIC_SCENE
from bbcmode_engine.beeb.modes import MODES, ROWS, pack
from bbcmode_engine.record import Bytes
from bbcmode_engine.view import SCREEN, sample_grid
from bbcmode_palettes import Palette

_COLOURS_PER_BATCH = 10_000  # limits the memory that is needed to find nearest colours
_APPEARANCE_OPTIONS = "modern", "size", "palette"
_GRAPHICS_MODES = 5, 4, 2, 1, 0  # from the least screen memory to the most detail


def recover_saved_frame(image: Image.Image, recipe: Recipe, rerun: Rerun) -> Frame | None:
    """Return the frame that a picture was saved from, or None if it is no longer the right size."""
    stored = stored_frame.decode(recipe.frame, recipe.display)
    if stored and stored.hash == recipe.hash:
        return stored

    scene = rerun.scene or _stand_in_scene(recipe, rerun)
    width, height = scene.size
    if image.width != width or image.height < height:  # A legend may add to the height.
        return None
    image = image.crop((0, 0, width, height))
    if recipe.scene == BASIC_SCENE:
        return _recover_program_screen(image, recipe, scene)

    # A stored frame that was too large to keep its values still has the right legend and scale.
    template = stored or _template(recipe, rerun, scene)
    inputs = rerun.inputs
    lost_inputs = (recipe.inputs.keys() - inputs.sources.keys()) | inputs.changed_options
    if not stored and lost_inputs - {"palette"}:
        template = dataclasses.replace(template, ground=None)  # The scale came from that file.
    return recover_frame(image, template, scene.colours, trusts_indices="palette" in lost_inputs)


def _stand_in_scene(recipe: Recipe, rerun: Rerun) -> Scene:
    """Return a scene like the recipe's, with defaults in place of its unusable inputs."""
    inputs = rerun.inputs
    usable = {name: inputs.sources[name] for name in inputs.sources.keys() - inputs.changed_options}
    scene_class, options = migrated_options(recipe, usable)
    with contextlib.suppress(Error):  # Some options apply only to a file.
        scene = scene_class.from_options(options)
        scene.start()
        return scene
    return scene_class.from_options({name: options.get(name) for name in _APPEARANCE_OPTIONS})


def _template(recipe: Recipe, rerun: Rerun, scene: Scene) -> Frame:
    """Return the nearest thing to the saved frame that a run gives today."""
    if rerun.result:
        return result_frame(rerun.result)
    with contextlib.suppress(Error):
        return scene.last_frame(recipe.step)
    return _stand_in_scene(recipe, rerun).first_frame()


def _recover_program_screen(image: Image.Image, recipe: Recipe, scene: Scene) -> Frame:
    """Return the screen in a picture of a BASIC program, whose mode and palette are not recorded.

    The mode is the one that gives the recorded hash. Failing that, as for a text-only mode, it is
    the one that comes nearest to the picture.
    """
    physical_colours = np.array(scene.colours.physical)
    if image.mode == "P":
        values = np.asarray(image)
        shown = np.resize(np.array(image.getpalette("RGB")), (16, 3))
        steady = ((shown[:, None] - physical_colours) ** 2).sum(axis=2).argmin(axis=1).tolist()
        # A still picture cannot show flashing. It is assumed wherever MODE 2 starts with it.
        physical = tuple(
            logical if logical % 8 == colour else colour for logical, colour in enumerate(steady)
        )
    else:
        physical = tuple(range(8)) * 2
        legend = colour_legend(physical, range(8))
        values = _legend_values(
            image, Frame(pixels=np.zeros((1, 1), np.uint8), legend=legend), scene.colours
        )

    view = SCREEN.expanded_to_aspect(scene.size)
    candidates = []
    for mode in _GRAPHICS_MODES:
        layout = MODES[mode]
        pixels = sample_grid(values, view, *SCREEN.pixel_centres((layout.columns, ROWS)))
        memory = pack(pixels % (1 << layout.bits), mode)
        # Hardware scrolling rotates screen memory, by a row of text at a time.
        for offset in range(0, layout.size, layout.size // layout.text_rows):
            frame = screen_frame(
                np.roll(memory, offset).tobytes(), (), physical, mode, offset, size=scene.size
            )
            if frame.hash == recipe.hash:
                return frame.with_colour_legend()
            if not offset:
                candidates.append(frame)
    nearest = min(candidates, key=lambda frame: (frame.sample(scene.size) != values).sum())
    return nearest.with_colour_legend()


def recover_frame(
    image: Image.Image, template: Frame, palette: Palette, trusts_indices: bool = False
) -> Frame:
    """Return the frame that a picture shows, which was drawn in this palette.

    `template` is the frame that the same options give today, and supplies the legend and size. The
    result is on its lattice if the picture fits that, and otherwise has a cell for each pixel.

    With `trusts_indices`, the palette may be wrong, so an indexed picture is read by its indices.
    """
    values = _legend_values(image.crop((0, 0, *template.size)), template, palette, trusts_indices)
    view = template.extent.expanded_to_aspect(template.size)
    rows, columns = template.pixels.shape
    cells = sample_grid(values, view, *template.extent.pixel_centres((columns, rows)))
    if isinstance(template, ScreenFrame):
        return dataclasses.replace(template, pixels=cells, memory=pack(cells).tobytes())
    frame = dataclasses.replace(template, pixels=cells, supersampled=None, raw_values=None)
    if np.array_equal(frame.sample(template.size), values):
        return frame
    return dataclasses.replace(frame, pixels=values, extent=view)


def _legend_values(
    image: Image.Image, template: Frame, palette: Palette, trusts_indices: bool = False
) -> Bytes:
    """Return, for each pixel, the value in the template's legend that has the nearest colour.

    If two values have the same colour, the earlier wins. A legend lists outputs before inputs.
    """
    values = np.array([value for item in template.legend for value in item.values], np.uint8)
    colours = np.array(template.colours(palette))[values]

    def nearest_values(rgb: Bytes) -> Bytes:
        squared_distances = ((rgb[:, None] - colours) ** 2).sum(axis=2)
        return np.asarray(values[squared_distances.argmin(axis=1)])

    if image.mode == "P":
        image_palette = np.resize(np.array(image.getpalette("RGB"), np.uint8), (256, 3))
        if trusts_indices:
            colours = image_palette[values].astype(int)
        value_by_index = nearest_values(image_palette)
        # An index that still has its legend colour is its own value, even if another looks alike.
        unchanged = values[(image_palette[values] == colours).all(axis=1)]
        value_by_index[unchanged] = unchanged
        return np.asarray(value_by_index[np.asarray(image)])

    # Each distinct colour is looked up only once.
    packed_pixels = np.asarray(image.convert("RGBA")).view(np.uint32)[..., 0]
    distinct, indices = np.unique(packed_pixels, return_inverse=True)
    distinct_rgb = distinct.view(np.uint8).reshape(-1, 4)[:, :3]
    batches = np.array_split(distinct_rgb, 1 + len(distinct) // _COLOURS_PER_BATCH)
    return np.asarray(np.concatenate([nearest_values(batch) for batch in batches])[indices])
