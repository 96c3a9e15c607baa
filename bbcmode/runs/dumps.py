"""Loads a screen dump (a copy of screen memory) from a file or a disc image, as a frame."""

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

_SECTOR_BYTES = 256


def load_dump(path: Path, name: str | None, colours: str, mode: int = 2) -> ScreenFrame:
    """Load a dump of the screen in this mode, and print notices about any guesses that are made.

    `name` picks a file from a disc image. A dump holds no palette, so `colours` chooses one: a
    scene's name, "default" for the machine's own, or "auto" to guess the scene.
    """
    source = _read_dump_file(path, name, mode)
    frame = screen_frame(read_screen_dump(source, mode), mode=mode)
    for note in dump_notes(source, mode):
        print_notice(note)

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


def _read_dump_file(path: Path, name: str | None, mode: int) -> Source:
    """Return the dump's bytes, taking them out of an archive or a disc image if need be."""
    if path.suffix.lower() in (".zip", ".gz"):
        member = DataFile(path)
        source = Source(path.with_name(member.name.name), member.source.content)
    else:
        source = Source.read(path)

    size = len(source.content)
    has_disc_suffix = source.path.suffix.lower() in (".ssd", ".dsd")
    has_disc_size = size > SCREEN_BYTES and size % _SECTOR_BYTES == 0
    if has_disc_suffix or has_disc_size:
        name, memory = disc.read_screen(source, name, MODES[mode].size)
        return Source(Path(f"{name} on {path}"), memory)
    if name:
        raise OptionError(f"--name picks a file from an .ssd or .dsd disc, and {path} is not one.")
    return source


def guess_scene(pixels: Bytes) -> str | None:
    """Return the name of the 1986 scene that probably drew a MODE 2 screen, or None.

    The screen must have only colours from the scene's legend, and over half of those it paints.
    """
    used_values = set(np.unique(pixels).tolist())
    for scene_class in map(load_scene_class, SCENES_OF_1986):
        entries = [item for item in scene_class().legend if isinstance(item, Entry)]
        legend_values = {entry.value for entry in entries}
        painted_values = {entry.value for entry in entries if not entry.is_input}
        has_most_painted = 2 * len(used_values & painted_values) > len(painted_values)
        if used_values <= legend_values and has_most_painted:
            return scene_class.name
    return None
