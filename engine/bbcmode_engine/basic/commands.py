"""Which of the OS's * commands change nothing that we show."""

import re

_FX = re.compile(r"(?i)[* ]*F(?:X|\.) *([0-9]+)")
_OTHERS = re.compile(
    r"(?i)[* ]*(\||$|\.|"
    r"(TV|KEY|K\.|OPT|MOTOR|TAPE|T\.|DIS[CK]|DIR|DRIVE|DR\.|LIB|CAT|ACCESS)(?![A-Z]))"
)
# Printers, the serial port, flashing, the keyboard and its buffer, sound, Escape and Break.
_HARMLESS_FX = {*range(1, 19), 21, 124, 125, 126, 137, 139, 140, 144, 178, *range(200, 203)} - {3}
_HARMLESS_FX |= {*range(210, 215), *range(219, 231), 247, 254}


def fx_number(command: str) -> int | None:
    found = _FX.match(command)
    return int(found[1]) if found else None


def is_harmless(command: str) -> bool:
    return fx_number(command) in _HARMLESS_FX or bool(_OTHERS.match(command))


def awaits_frame(command: str) -> bool:
    return fx_number(command) == 19
