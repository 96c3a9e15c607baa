"""Regenerates the manual's pictures, and its tables of pictures, keys and DUEM's rules.

`python -m tools.gallery` makes every picture, and `python -m tools.gallery NAME...` only those.
"""

import contextlib
import subprocess
import sys
import tomllib
from itertools import zip_longest
from typing import Any

from PIL import Image

from bbcmode.scenes.registry import SCENES
from bbcmode.viewers.window.keys import KEYS, POINTER_HELP
from bbcmode.viewers.window.scene_browser import THUMBNAIL_FOLDER
from tools.pages import DOCS, markdown_table, write_part

_MODERN = "--modern --size 800x640"
# Each picture's name, and the arguments of the command that makes it.
GALLERY = {
    "london": "run london",
    "london-modern": f"run london --mesh round {_MODERN}",
    "london-random": "run london --preset speckle --palette colour-blind",
    "london-neighbourhoods": f"run london --preset neighbourhoods --mesh round {_MODERN}",
    "landuse-modern": f"run landuse --choice hierarchical --mesh round {_MODERN}",
    "london-chances": f"run london --layer probability {_MODERN}",
    "landuse": "run landuse --preset figure-3d",
    "london-2033": "run london --preset renewal",
    "dla": "run dla",
    "dla-modern": f"run dla --particles 100000 {_MODERN}",
    "dbm": "run dbm --layer potential",
    "cardiff": f"run dbm --preset cardiff {_MODERN}",
    "dragons": "run curve --preset dragons",
    "fort": f"run curve --preset fort {_MODERN}",
    "tree": "run tree --preset windswept",
    "lung": f"run tree --preset lung {_MODERN}",
    "fern": "run ifs --palette green",
    "growing-city": f"run ifs --preset growing-city {_MODERN}",
    "koch": "run basic --program koch",
    "basic-dla": "run basic --program dla",
    "hansen": "run hansen --preset figure-2e",
    "lowry": f"run lowry {_MODERN}",
    "automaton": f"run automaton --preset figure-1a {_MODERN}",
    "schelling": f"run schelling {_MODERN}",
    "spacious": f"run spacious --preset figure-3 {_MODERN}",
    "walkers": f"run walkers --preset figure-4 {_MODERN}",
    "pedestrians": "run pedestrians",
    "visits": f"run pedestrians --preset figure-5d --close 7 {_MODERN}",
    "trails": f"run trails --preset figure-6 {_MODERN}",
    "cities": f"run cities --preset figure-7 {_MODERN}",
    "duem": f"run duem --preset seeds {_MODERN}",
    "duem-late": f"run duem --preset figure-8 {_MODERN}",
}
# The picture that stands for each scene in the window's list of scenes.
_THUMBNAIL_SOURCES = {name: name for name in SCENES} | {
    "curve": "dragons",
    "ifs": "fern",
    "basic": "koch",
}
# These make the pictures that are not in the gallery.
_OTHER_COMMANDS = (
    "run london --headless -o london.gif",
    "compare london -o compare.png",
    "sweep landuse --vary level=0..5 --sheet levels.png",
)


def keys_table() -> str:
    """Return a Markdown table of the window's keys and mouse actions."""
    rows = [(f"`{key.label}`", key.help) for group in KEYS.values() for key in group]
    return markdown_table(["Key", "Does"], [*rows, *POINTER_HELP.items()])


def rules_table() -> str:
    """Return a Markdown table of the default rules of the `duem` scene."""
    rules = tomllib.loads((DOCS.parent / "bbcmode/scenes/duem/rules.toml").read_text("utf-8"))
    keys = "initiating", "mature", "declining", "field", "decay", "spawns", "most"

    def cell(value: Any) -> str:
        if isinstance(value, dict):
            return ", ".join(f"{name} {number}" for name, number in value.items())
        return str(value)

    uses = {name: table for name, table in rules.items() if isinstance(table, dict)}
    rows = [[use, *(cell(table.get(key, "")) for key in keys)] for use, table in uses.items()]
    return markdown_table(["", *(f"`{key}`" for key in keys)], rows)


def gallery_table() -> str:
    """Return a Markdown table of the pictures in two columns, each with its command."""
    cells = [
        f"![{name}](pictures/{name}.png)<br>`bbcmode {command}`"
        for name, command in GALLERY.items()
    ]
    return markdown_table(["", ""], zip_longest(cells[::2], cells[1::2], fillvalue=""))


def _write_thumbnail(scene: str, picture_name: str) -> None:
    """Shrink a picture for the window's list of scenes, without any legend below it."""
    with Image.open(DOCS / "pictures" / f"{picture_name}.png") as picture:
        screen = picture.convert("RGB").crop((0, 0, picture.width, picture.width * 4 // 5))
    thumbnail = screen.resize((320, 256), Image.Resampling.BOX).quantize(32)
    thumbnail.save(THUMBNAIL_FOLDER / f"{scene}.png", optimize=True)


def main() -> None:
    names = sys.argv[1:] or list(GALLERY)
    if unknown := [name for name in names if name not in GALLERY]:
        sys.exit(f"GALLERY in tools/gallery.py has no picture named {unknown[0]}.")
    commands = [f"{GALLERY[name]} --headless -o {name}.png" for name in names]
    if not sys.argv[1:]:
        commands += _OTHER_COMMANDS
    with contextlib.chdir(DOCS / "pictures"):
        for command in commands:
            subprocess.check_output([sys.executable, "-m", "bbcmode", *command.split()])
    for scene, picture_name in _THUMBNAIL_SOURCES.items():
        if picture_name in names:
            _write_thumbnail(scene, picture_name)
    write_part("gallery.md", "gallery", gallery_table())
    write_part("agents.md", "rules", rules_table())
    write_part("window.md", "keys", keys_table())


if __name__ == "__main__":
    main()
