"""The VDU driver: a stream of bytes in, graphics out."""

import struct

from bbcmode_engine.beeb import graphics, raster
from bbcmode_engine.beeb.machine import Machine, reset_colours, reset_window
from bbcmode_engine.beeb.screen import COLUMNS, ROWS

_PARAMETER_BYTES = {0: 0, 16: 0, 18: 2, 19: 5, 20: 0, 24: 8, 25: 5, 26: 0, 29: 4}
_OTHER_CODES = {
    1: "send to printer",
    2: "printer on",
    3: "printer off",
    4: "text at the text cursor",
    5: "text at the graphics cursor",
    6: "enable output",
    7: "bell",
    8: "cursor left",
    9: "cursor right",
    10: "cursor down",
    11: "cursor up",
    12: "CLS",
    13: "carriage return",
    14: "paging on",
    15: "paging off",
    17: "COLOUR",
    21: "disable output",
    22: "MODE",
    23: "define a character",
    27: "escape",
    28: "text window",
    30: "cursor home",
    31: "TAB",
    127: "delete",
}


class UnsupportedError(ValueError):
    """The real OS has this command, and this driver does not."""


class VduDriver:
    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self._queue = bytearray()

    def write(self, stream: bytes) -> None:
        """Obey each command as its last byte arrives. A refused one ends the stream there."""
        for byte in stream:
            if not self._queue and byte not in _PARAMETER_BYTES:
                raise UnsupportedError(
                    f"VDU {byte} ({_OTHER_CODES.get(byte, 'text')}) is not implemented; "
                    "the graphics codes 16, 18, 19, 20, 24, 25, 26 and 29 are"
                )
            self._queue.append(byte)
            if len(self._queue) > _PARAMETER_BYTES[self._queue[0]]:
                command, self._queue = self._queue, bytearray()
                self._obey(command[0], bytes(command[1:]))

    def _obey(self, code: int, parameters: bytes) -> None:
        machine = self._machine
        match code:
            case 16:
                graphics.clear_graphics(machine)
            case 18:
                action, colour = parameters
                if action > raster.INVERT:
                    raise UnsupportedError(f"GCOL action {action} is not implemented; 0 to 4 are")
                graphics.gcol(machine, action, colour)
            case 19:
                machine.physical[parameters[0] & 15] = parameters[1] & 15
            case 20:
                reset_colours(machine)
            case 24:
                self._set_window(*struct.unpack("<4h", parameters))
            case 25:
                number, x, y = struct.unpack("<B2h", parameters)
                if number not in graphics.PLOT_NUMBERS:
                    raise UnsupportedError(
                        f"PLOT {number} is not implemented; 0-31, 64-71 and 80-87 are"
                    )
                graphics.plot(machine, number, x, y)
            case 26:
                reset_window(machine)
            case 29:
                graphics.set_origin(machine, *struct.unpack("<2h", parameters))

    def _set_window(self, left: int, bottom: int, right: int, top: int) -> None:
        """A window that is inside out or not wholly on the screen is ignored."""
        machine = self._machine
        if (right - left) & 0x8000 or (top - bottom) & 0x8000:
            return
        left, bottom = graphics.to_pixel(machine, left, bottom)
        right, top = graphics.to_pixel(machine, right, top)
        if 0 <= left <= right < COLUMNS and 0 <= bottom <= top < ROWS:
            machine.window_left, machine.window_bottom = left, bottom
            machine.window_right, machine.window_top = right, top
