"""GCOL, PLOT, POINT and CLG, in the 1280 × 1024 units that programs use."""

from bbcmode_engine.beeb import raster
from bbcmode_engine.beeb.machine import BACKGROUND, FOREGROUND, Machine
from bbcmode_engine.jit import kernel

MOVE, DRAW, TRIANGLE = 4, 5, 85

# PLOT's number, bit by bit.
_ABSOLUTE, _OMIT_LAST, _DOTTED = 4, 8, 16
_POINTS, _TRIANGLES = 64, 80
PLOT_NUMBERS = frozenset([*range(32), *range(64, 72), *range(80, 88)])


@kernel
def signed_word(value: int) -> int:
    """The OS keeps every coordinate in 16 bits, and lets it wrap."""
    return ((value + 0x8000) & 0xFFFF) - 0x8000


@kernel
def to_pixel(machine: Machine, x: int, y: int) -> raster.Point:
    column = signed_word(x + machine.origin_x_units) >> 3
    return column, signed_word(y + machine.origin_y_units) >> 2


@kernel
def gcol(machine: Machine, action: int, colour: int) -> None:
    ground = BACKGROUND if colour & 0x80 else FOREGROUND
    machine.action[ground] = action
    machine.colour[ground] = colour & 15


@kernel
def point(machine: Machine, x: int, y: int) -> int:
    # OS 1.20 leaves the point it was asked about as the base of the next relative PLOT.
    machine.cursor_x_units, machine.cursor_y_units = signed_word(x), signed_word(y)
    column, height = to_pixel(machine, x, y)
    return raster.read_pixel(machine, column, height)


@kernel
def _ink(machine: Machine, number: int) -> raster.Ink:
    effect = number & 3
    if effect & 1:
        ground = FOREGROUND if effect == 1 else BACKGROUND
        return raster.make_ink(machine.action[ground], machine.colour[ground])
    return raster.make_ink(raster.INVERT if effect == 2 else raster.LEAVE, effect)


@kernel
def plot(machine: Machine, number: int, x: int, y: int) -> None:
    """PLOT, for one of `PLOT_NUMBERS`."""
    if not number & _ABSOLUTE:
        x += machine.cursor_x_units
        y += machine.cursor_y_units
    machine.cursor_x_units, machine.cursor_y_units = signed_word(x), signed_word(y)
    new = to_pixel(machine, x, y)
    old = machine.cursor_x, machine.cursor_y

    if number & 3:
        ink = _ink(machine, number)
        if number >= _TRIANGLES:
            raster.fill_triangle(machine, ink, (machine.previous_x, machine.previous_y), old, new)
        else:
            # The OS "omits" a last point by plotting it twice, which undoes only an inversion.
            if number >= _POINTS or number & _OMIT_LAST:
                raster.fill_row(machine, ink, new[1], new[0], new[0])
            if number < _POINTS:
                raster.draw_line(machine, ink, old, new, bool(number & _DOTTED))

    machine.previous_x, machine.previous_y = old
    machine.cursor_x, machine.cursor_y = new


@kernel
def clear_graphics(machine: Machine) -> None:
    ink = raster.make_ink(machine.action[BACKGROUND], machine.colour[BACKGROUND])
    for y in range(machine.window_bottom, machine.window_top + 1):
        raster.fill_row(machine, ink, y, machine.window_left, machine.window_right)


def set_origin(machine: Machine, x: int, y: int) -> None:
    """VDU 29. The cursor stays on its pixel, and so loses its place within it."""
    machine.origin_x_units, machine.origin_y_units = x, y
    machine.cursor_x_units = (int(machine.cursor_x) << 3) - x
    machine.cursor_y_units = (int(machine.cursor_y) << 2) - y
