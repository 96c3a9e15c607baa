"""Recognises the * commands that can be ignored, because they change nothing on the screen."""

import re

_FX = re.compile(r"(?i)[* ]*F(?:X|\.) *([0-9]+)")
_HARMLESS_COMMAND = re.compile(
    r"(?i)[* ]*(\||$|\.|"
    r"(TV|KEY|K\.|OPT|MOTOR|TAPE|T\.|DIS[CK]|DIR|DRIVE|DR\.|LIB|CAT|ACCESS)(?![A-Z]))"
)
# These *FX calls set up printers, the serial port, flashing, the keyboard and its buffer, sound,
# Escape and Break. *FX 3 is left out, because it can turn off output to the screen.
_HARMLESS_FX = {*range(1, 19), 21, 124, 125, 126, 137, 139, 140, 144, 178, *range(200, 203)} - {3}
_HARMLESS_FX |= {*range(210, 215), *range(219, 231), 247, 254}


def fx_number(command: str) -> int | None:
    """Return the first number of a *FX command, or None for any other command."""
    match = _FX.match(command)
    return int(match[1]) if match else None


def is_harmless(command: str) -> bool:
    return fx_number(command) in _HARMLESS_FX or bool(_HARMLESS_COMMAND.match(command))


def awaits_frame(command: str) -> bool:
    """Return whether this is *FX 19, which waits for the next vertical sync."""
    return fx_number(command) == 19
