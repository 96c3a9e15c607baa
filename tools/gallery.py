"""Regenerates the manual's pictures, gallery and table of keys: `python -m tools.gallery`."""

import contextlib
import subprocess
import sys

from bbcmode.viewers.window.keys import KEYS, POINTER
from tools.pages import DOCS, markdown_table, write_part

_MODERN = "--modern --size 800x640"
GALLERY = {
    "london": "run london",
    "london-modern": f"run london {_MODERN}",
    "london-random": "run london --choice random --palette colour-blind",
    "london-chances": f"run london --layer probability {_MODERN}",
    "landuse": "run landuse --level 3",
    "london-2033": "run london --years 50 --renewal oldest",
    "dla": "run dla",
    "dla-modern": f"run dla --particles 100000 {_MODERN}",
    "dbm": "run dbm --layer potential",
    "cardiff": f"run dbm --site cardiff --eta 0.75 {_MODERN}",
    "dragons": "run curve --figure twin-dragon",
    "fort": f"run curve --figure koch-island --sides 8 --level 2 {_MODERN}",
    "tree": "run tree --figure asymmetric",
    "lung": f"run tree --figure lung {_MODERN}",
    "fern": "run ifs --palette green",
    "growing-city": f"run ifs --figure sierpinski-tree --method growth {_MODERN}",
    "hansen": "run hansen --noise 60 --households 2000",
    "lowry": f"run lowry {_MODERN}",
    "automaton": f"run automaton {_MODERN}",
    "schelling": f"run schelling {_MODERN}",
    "spacious": f"run spacious {_MODERN}",
    "walkers": f"run walkers {_MODERN}",
    "pedestrians": "run pedestrians",
    "visits": f"run pedestrians --layer visits --close 7 {_MODERN}",
    "trails": f"run trails {_MODERN}",
    "cities": f"run cities {_MODERN}",
    "duem": f"run duem --steps 25 {_MODERN}",
    "duem-late": f"run duem {_MODERN}",
}
_OTHERS = (
    "run london --headless -o london.gif",
    "compare london -o compare.png",
    "sweep landuse --vary level=0..5 --sheet levels.png",
)


def keys_table() -> str:
    rows = [(f"`{key.label}`", key.help) for group in KEYS.values() for key in group]
    return markdown_table(["Key", "Does"], [*rows, *POINTER.items()])


def gallery_table() -> str:
    cells = [
        f"![{name}](pictures/{name}.png)<br>`bbcmode {line}`" for name, line in GALLERY.items()
    ]
    return markdown_table(["", ""], zip(cells[::2], cells[1::2], strict=True))


def main() -> None:
    lines = [f"{line} --headless -o {name}.png" for name, line in GALLERY.items()]
    with contextlib.chdir(DOCS / "pictures"):
        for line in *lines, *_OTHERS:
            subprocess.check_output([sys.executable, "-m", "bbcmode", *line.split()])
    write_part("gallery.md", "gallery", gallery_table())
    write_part("window.md", "keys", keys_table())


if __name__ == "__main__":
    main()
