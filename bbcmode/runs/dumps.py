"""Turns a screen dump, alone or on a disc, into a frame to look at."""

from pathlib import Path

import numpy as np

from bbcmode.core.console import print_notice
from bbcmode.core.errors import OptionError
from bbcmode.core.source import Source
from bbcmode.drawing.frame import ScreenFrame, screen_frame
from bbcmode.drawing.legend import Entry
from bbcmode.files import disc
from bbcmode.files.data_file import DataFile
from bbcmode.files.screen_dump import dump_notes, read_screen_dump
from bbcmode.scenes.registry import SCENES_OF_1986, load_scene_class
from bbcmode_engine.beeb.modes import MODES, SCREEN_BYTES
from bbcmode_engine.record import Bytes


def load_dump(path: Path, name: str | None, colours: str, mode: int = 2) -> ScreenFrame:
    """A dump holds no palette, so `colours` is a scene's name, "default" or "auto"."""
    file = DataFile(path) if path.suffix.lower() in (".zip", ".gz") else None
    source = (
        Source(path.with_name(file.name.name), file.source.content) if file else Source.read(path)
    )
    is_named_a_disc = source.path.suffix.lower() in (".ssd", ".dsd")
    if is_named_a_disc or (len(source.content) > SCREEN_BYTES and len(source.content) % 256 == 0):
        name, memory = disc.read_screen(source, name, MODES[mode].size)
        source = Source(Path(f"{name} on {path}"), memory)
    elif name:
        raise OptionError(f"--name picks a file from an .ssd or .dsd disc, and {path} is not one.")
    frame = screen_frame(read_screen_dump(source, mode), mode=mode)
    for text in dump_notes(source, mode):
        print_notice(text)

    if mode != 2:
        if colours not in ("auto", "default"):
            raise OptionError(f"--colours {colours} is for MODE 2, and not --mode {mode}.")
        return frame
    if colours == "auto":
        colours = guess_scene(frame.pixels) or "default"
        if colours != "default":
            print_notice(
                f"Using the colours of {colours}; --colours default gives the machine's own."
            )
    if colours == "default":
        return frame
    return screen_frame(frame.memory, load_scene_class(colours)().legend)


def guess_scene(pixels: Bytes) -> str | None:
    """A scene whose own colours, and no others, are on the screen."""
    used = set(np.unique(pixels).tolist())
    for scene in map(load_scene_class, SCENES_OF_1986):
        legend = [entry for entry in scene().legend if isinstance(entry, Entry)]
        painted = {entry.value for entry in legend if not entry.is_input}
        if used <= {entry.value for entry in legend} and 2 * len(used & painted) > len(painted):
            return scene.name
    return None
