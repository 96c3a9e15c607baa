"""The table of the window's keys, from which the help card and docs/window.md are also made."""

import string
from typing import Any, NamedTuple

BRUSH_STEP = 1.5  # the factor by which one press changes the brush's width
_KEY_LABELS = {"escape": "Esc", "return": "Enter", ".": "Dot", ",": "Comma"}


class Key(NamedTuple):
    """A key, or a few related keys, with the action that it performs and its line of help."""

    names: tuple[str, ...]  # as returned by `normalise_key_name`
    help: str
    action: str  # the name of a method of Controls
    arguments: tuple[Any, ...] = ()  # the action's argument for each name, if it takes one
    aliases: tuple[str, ...] = ()  # other keys that do the same as the first name
    repeats: bool = False  # whether holding the key down repeats it

    @property
    def label(self) -> str:
        """The keys as the help shows them, such as "End / Home" or "0 to 9"."""
        labels = [_KEY_LABELS.get(name, name.title()) for name in self.names]
        return " / ".join(labels) if len(labels) < 4 else f"{labels[0]} to {labels[-1]}"


KEYS = {
    "Playback": [
        Key(("space",), "Pause or resume the run", "toggle_pause"),
        Key((".", ","), "Go forward / back by one step", "step", (1, -1), repeats=True),
        Key(("]", "["), "Go forward / back by 5% of the run", "skip", (0.05, -0.05), repeats=True),
        Key(("end", "home"), "Go to the end / start of the run", "skip", (1, -1)),
        Key(("+", "-"), "Play faster / slower", "change_speed", (True, False), aliases=("=",)),
        Key(("r",), "Restart the run", "restart"),
        Key(("n",), "Restart with a new random seed", "new_seed"),
        Key(("f2",), "Start or stop sending keys to a program", "toggle_keyboard_focus"),
    ],
    "Scene and options": [
        Key(("tab",), "Choose another scene (model)", "list_scenes"),
        Key(
            ("down", "up"),
            "Select the next / previous option",
            "move_selection",
            (1, -1),
            repeats=True,
        ),
        Key(("right", "left"), "Change the selected option's value", "adjust_option", (1, -1)),
        Key(
            ("return",),
            "Type an option's value, or run a painted map",
            "confirm",
            aliases=("enter",),
        ),
        Key(("m",), "Switch between BBC Micro and modern view", "switch_rendering"),
        Key(("p",), "Use the next colour palette", "next_palette"),
        Key(("c",), "Turn the CRT monitor effect on or off", "toggle_crt"),
    ],
    "View": [
        Key(("a",), "Read about this model, with things to try", "toggle", ("about",)),
        Key(("l",), "Show the BASIC listing as it runs", "toggle_listing"),
        Key(("z", "shift+z"), "Zoom in / out", "zoom", (2, 0.5)),
        Key(("w",), "Split the picture: BBC Micro and modern", "toggle", ("wipe",)),
        Key(("i",), "Show the input map that the run starts from", "toggle", ("input",)),
        Key(("t",), "Outline the latest triangle and its parents", "toggle", ("lineage",)),
        Key(("g",), "Show the mesh of triangles", "toggle", ("mesh",)),
        Key(("x",), "Show fissures (pixels that no triangle fills)", "toggle", ("fissures",)),
        Key(("k",), "Show how the BBC Micro's memory is used", "toggle", ("memory",)),
        Key(("f",), "Turn full screen on or off", "toggle", ("fullscreen",), aliases=("f11",)),
    ],
    "Painting the input map": [
        Key(("b",), "Start or stop painting the input map", "toggle_brush"),
        Key(
            tuple(string.digits),
            "Choose the legend entry to paint with",
            "press_digit",
            tuple(range(10)),
        ),
        Key(
            (">", "<"),
            "Make the brush wider / narrower",
            "resize_brush",
            (BRUSH_STEP, 1 / BRUSH_STEP),
        ),
        Key(("u",), "Undo the last brush stroke", "undo", aliases=("ctrl+z",), repeats=True),
        Key(("ctrl+s",), "Save the painted map", "save_map"),
    ],
    "Saving and quitting": [
        Key(("s",), "Save the picture as a PNG", "save_picture", aliases=("f12",)),
        Key(("shift+s",), "Save the whole window as a PNG", "save_window"),
        Key(("v",), "Start or stop recording a GIF", "toggle_recording"),
        Key(("h",), "Show or hide the list of keys", "toggle", ("help",), aliases=("?", "f1")),
        Key(("escape",), "Close a dialog, or quit if none is open", "escape"),
        Key(("q",), "Quit", "quit", aliases=("ctrl+q",)),
    ],
}
POINTER_HELP = {
    "Wheel": "Zoom in or out at the pointer",
    "Drag": "Pan, paint, or move the split or timeline",
    "Right drag": "Pan the picture, even while painting",
    "Drop a file": "Open a map, figure, program or picture",
}

# The BBC Micro's codes for keys that do not type a printable character.
_BBC_KEY_CODES = {
    "return": 13,
    "enter": 13,
    "backspace": 127,
    "delete": 127,
    "left": 136,
    "right": 137,
    "down": 138,
    "up": 139,
}
# An SDL scancode names a position on the keyboard. These are the keys there on a British or
# American one.
_QWERTY_KEYS = {
    **dict(enumerate(string.ascii_lowercase + "1234567890", 4)),
    47: "[",
    48: "]",
    54: ",",
    55: ".",
}
_DIGIT_SCANCODES = range(30, 40)


def find_binding(name: str) -> tuple[Key, tuple[Any, ...]] | None:
    """Return the table's entry for a key and the arguments for its action, or None if unbound."""
    for group in KEYS.values():
        for key in group:
            if name in key.names + key.aliases:
                index = key.names.index(name) if name in key.names else 0
                return key, key.arguments[index : index + 1]
    return None


def bbc_key_code(name: str, typed: str) -> int | None:
    """Return the code that a BBC Micro program reads for a key, or None if there is none.

    The case of a letter is swapped, because the machine starts with Caps Lock on.
    """
    if typed and typed.isascii() and typed.isprintable() and not name.startswith("ctrl+"):
        return ord(typed.swapcase())
    return _BBC_KEY_CODES.get(name)


def normalise_key_name(
    key: str, typed: str, scancode: int, with_control: bool, with_shift: bool
) -> str:
    """Return the name under which `KEYS` lists a key, whatever the keyboard's layout.

    A key is known by the character that it types. If that has no use here, as with a Cyrillic
    letter or the symbols on a French keyboard's digit row, it is known by its position instead.

    >>> normalise_key_name("ы", "ы", 22, False, False)
    's'
    >>> normalise_key_name("&", "&", 30, False, False)
    '1'
    """
    is_symbol = len(typed) == 1 and typed in string.punctuation + string.digits
    if is_symbol and (find_binding(typed) or scancode not in _DIGIT_SCANCODES):
        return typed
    if is_symbol or not (key and key.isascii()):
        key = _QWERTY_KEYS.get(scancode, key)
    if with_control and len(key) == 1 and key.isalpha():
        return f"ctrl+{key}"
    return f"shift+{key}" if with_shift and key in ("s", "z") else key
