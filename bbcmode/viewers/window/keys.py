"""The one table of keys. The on-screen help and docs/window.md are made from it."""

import string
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
        Key(("f2",), "Keys to a BASIC program, or back", "pass_keys"),
    ],
    "Change": [
        Key(("tab",), "List the scenes", "list_scenes"),
        Key(("down", "up"), "Choose an option", "select", (1, -1), repeats=True),
        Key(("right", "left"), "Change it", "adjust", (1, -1)),
        Key(("return",), "Type its value, or run the painting", "confirm", aliases=("enter",)),
        Key(("m",), "Modern, or emulated", "switch_rendering"),
        Key(("p",), "Next palette", "next_palette"),
        Key(("c",), "Scanlines and glow", "toggle_crt"),
    ],
    "Look": [
        Key(("a",), "About this model, and things to try", "toggle", ("page",)),
        Key(("l",), "The listing, a statement at a time", "toggle_listing"),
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
        Key(tuple("0123456789"), "What to paint", "pick_ink", tuple(range(10))),
        Key((">", "<"), "A wider brush, or a narrower", "resize_brush", (1.5, 1 / 1.5)),
        Key(("u",), "Undo a stroke", "undo", aliases=("ctrl+z",), repeats=True),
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
POINTER_HELP = {
    "Wheel": "Zoom",
    "Drag": "Pan, paint, wipe or scrub",
    "Right drag": "Pan",
    "Drop a file": "Open a map, figure, program or picture",
}


def find_binding(name: str) -> tuple[Key, tuple[Any, ...]] | None:
    """The key that this name presses, and the arguments of its action."""
    for key in (key for group in KEYS.values() for key in group):
        if name in key.names + key.aliases:
            place = key.names.index(name) if name in key.names else 0
            return key, key.arguments[place : place + 1]
    return None


_CODES = {
    "return": 13,
    "enter": 13,
    "backspace": 127,
    "delete": 127,
    "left": 136,
    "right": 137,
    "down": 138,
    "up": 139,
}
# What a British or American keyboard has at each of SDL's scancodes.
_BY_PLACE = dict(enumerate("abcdefghijklmnopqrstuvwxyz1234567890", 4)) | {
    47: "[",
    48: "]",
    54: ",",
    55: ".",
}


def bbc_key_code(name: str, typed: str) -> int | None:
    """As the machine has it, whose Caps Lock starts on."""
    if typed and typed.isascii() and typed.isprintable() and not name.startswith("ctrl+"):
        return ord(typed.swapcase())
    return _CODES.get(name)


def normalise_key_name(
    key: str, typed: str, scancode: int, with_control: bool, with_shift: bool
) -> str:
    """By what the key types, and where that means nothing here, by its place.

    >>> normalise_key_name("ы", "ы", 22, False, False), normalise_key_name("&", "&", 30, False, False)
    ('s', '1')
    """
    is_a_sign = len(typed) == 1 and typed in string.punctuation + string.digits
    if is_a_sign and (find_binding(typed) or not 30 <= scancode <= 39):
        return typed
    if is_a_sign or not (key and key.isascii()):
        key = _BY_PLACE.get(scancode, key)
    if with_control and len(key) == 1 and key.isalpha():
        return f"ctrl+{key}"
    return f"shift+{key}" if with_shift and key in ("s", "z") else key
