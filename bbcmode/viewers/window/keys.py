"""The one table of keys. The on-screen help and docs/window.md are made from it."""

from typing import Any, NamedTuple


class Key(NamedTuple):
    names: tuple[str, ...]  # as pygame has them
    help: str
    action: str  # a method of Controls
    arguments: tuple[Any, ...] = ()  # one for each name, if the names do different things
    aliases: tuple[str, ...] = ()  # of the first name
    repeats: bool = False  # while held

    @property
    def label(self) -> str:
        shown = {"escape": "Esc", "return": "Enter"}
        labels = [shown.get(name, name.title()) for name in self.names]
        return " ".join(labels) if len(labels) < 4 else f"{labels[0]} to {labels[-1]}"


KEYS = {
    "Play": [
        Key(("space",), "Pause, or go on", "pause"),
        Key((".", ","), "One step on, or back", "step", (1, -1), repeats=True),
        Key(("]", "["), "A twentieth on, or back", "skip", (0.05, -0.05), repeats=True),
        Key(("end", "home"), "To the end, or the start", "skip", (1, -1)),
        Key(("+", "-"), "Faster, or slower", "change_speed", (True, False), ("=",)),
        Key(("r",), "Restart", "restart"),
        Key(("n",), "New seed", "new_seed"),
    ],
    "Change": [
        Key(("tab",), "List the scenes", "list_scenes"),
        Key(("down", "up"), "Choose an option", "select", (1, -1), repeats=True),
        Key(("right", "left"), "Change it", "adjust", (1, -1)),
        Key(("m",), "Modern, or emulated", "switch_rendering"),
        Key(("p",), "Next palette", "next_palette"),
        Key(("c",), "Scanlines and glow", "toggle_crt"),
    ],
    "Look": [
        Key(("z", "shift+z"), "Zoom in, or out", "zoom", (2, 0.5)),
        Key(("w",), "Wipe between then and now", "toggle", ("wipe",)),
        Key(("i",), "The input map", "toggle", ("input",)),
        Key(("t",), "The triangle and its ancestors", "toggle", ("lineage",)),
        Key(("g",), "The mesh", "toggle", ("mesh",)),
        Key(("x",), "The fissures", "toggle", ("fissures",)),
        Key(("k",), "The memory map", "toggle", ("memory",)),
        Key(("f",), "Fullscreen", "toggle", ("fullscreen",), ("f11",)),
    ],
    "Repaint": [
        Key(("b",), "Take up the brush, or put it down", "toggle_brush"),
        Key(tuple("01234567"), "Vacant, or an age to paint", "pick_ink", tuple(range(8))),
        Key((">", "<"), "A wider brush, or a narrower", "resize_brush", (1.5, 1 / 1.5)),
        Key(("u",), "Undo a stroke", "undo", aliases=("ctrl+z",), repeats=True),
        Key(("return",), "Run on the painted map", "confirm", aliases=("enter",)),
        Key(("ctrl+s",), "Save the map", "save_map"),
    ],
    "Keep": [
        Key(("s",), "Save the picture", "save_picture", aliases=("f12",)),
        Key(("shift+s",), "Save the whole window", "save_window"),
        Key(("v",), "Record a GIF, or stop", "toggle_recording"),
        Key(("h",), "This help", "toggle", ("help",), ("?", "f1")),
        Key(("escape",), "Close a list, or quit", "escape"),
        Key(("q",), "Quit", "quit", aliases=("ctrl+q",)),
    ],
}
POINTER = {
    "Wheel": "Zoom",
    "Drag": "Pan, paint, wipe or scrub",
    "Right drag": "Pan",
    "Click": "Change an option",
}


def binding(name: str) -> tuple[Key, tuple[Any, ...]] | None:
    """The key that this name presses, and the arguments of its action."""
    for key in (key for group in KEYS.values() for key in group):
        if name in key.names + key.aliases:
            place = key.names.index(name) if name in key.names else 0
            return key, key.arguments[place : place + 1]
    return None
