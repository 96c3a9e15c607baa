"""GCOL, PLOT, POINT and CLG, in the 1280 × 1024 units that programs use."""

from bbcmode_engine.beeb.machine import Machine
from bbcmode_engine.beeb.modes import FILLED, PIXEL_COLOURS
from bbcmode_engine.beeb.os import raster
from bbcmode_engine.jit import kernel

MOVE, DRAW, TRIANGLE = 4, 5, 85  # PLOT numbers
BACKGROUND = 0x80  # COLOUR and GCOL set the background if this is added to the colour.

# The low two bits of a PLOT number choose its colour (see `ink_for`), and these are flags.
_ABSOLUTE, _OMIT_LAST, _DOTTED = 4, 8, 16
# The first numbers of the groups of eight that draw something other than a line.
_POINTS, _FILLS, _TRIANGLES, _BLANKS, _UNUSED = 64, 72, 80, 88, 96


@kernel
def signed_word(value: int) -> int:
    """Wrap a value to 16 signed bits, as the OS does with every coordinate."""
    return ((value + 0x8000) & 0xFFFF) - 0x8000


@kernel
def to_pixel(machine: Machine, x: int, y: int) -> raster.Point:
    """Convert a position in units from the graphics origin to a pixel."""
    column = signed_word(x + machine.origin_x_units) >> machine.unit_shift
    return column, signed_word(y + machine.origin_y_units) >> 2


@kernel
def gcol(machine: Machine, action: int, colour: int) -> None:
    """Set the graphics foreground, or the background if `colour` is 128 or more."""
    filled = FILLED[machine.bits, colour & (1 << machine.bits) - 1]
    if colour & BACKGROUND:
        machine.background_action, machine.graphics_background = action, filled
    else:
        machine.foreground_action, machine.graphics_foreground = action, filled


@kernel
def point(machine: Machine, x: int, y: int) -> int:
    """Return POINT(x, y): a logical colour, or -1 outside the graphics window."""
    # OS 1.20 leaves the point it was asked about as the base of the next relative PLOT.
    machine.cursor_x_units, machine.cursor_y_units = signed_word(x), signed_word(y)
    column, height = to_pixel(machine, x, y)
    if not machine.has_graphics:
        return 0 if raster.is_in_window(machine, column, height) else -1
    return raster.read_pixel(machine, column, height)


@kernel
def ink_for(machine: Machine, number: int) -> raster.Ink:
    """Return the ink for a PLOT number.

    Its low two bits choose none (0), the foreground (1), inversion (2) or the background (3).
    """
    effect = number & 3
    if effect == 1:
        return raster.make_ink(machine.foreground_action, machine.graphics_foreground)
    if effect == 3:
        return raster.make_ink(machine.background_action, machine.graphics_background)
    return raster.make_ink(raster.INVERT if effect == 2 else raster.LEAVE, 0)


@kernel
def _fill_sideways(machine: Machine, number: int, x: int, y: int) -> None:
    """Fill part of a row, and leave the last two graphics positions at its ends.

    PLOT 72 to 79 fill left and right over the background colour. PLOT 88 to 95 fill to the right
    until they meet it.
    """
    is_blanking = number >= _BLANKS

    def is_fillable(column: int) -> bool:
        colour = raster.read_pixel(machine, column, y)
        place = column & (1 << machine.byte_shift) - 1
        background = PIXEL_COLOURS[machine.bits, machine.graphics_background, place]
        return colour >= 0 and (colour == background) != is_blanking

    left, right = x, x - 1
    while is_fillable(right + 1):
        right += 1
    while right >= x and not is_blanking and is_fillable(left - 1):
        left -= 1
    if right >= x:
        ink = ink_for(machine, number)
        machine.pixels_searched += raster.fill_row(machine, ink, y, left, right)
    machine.previous_x, machine.previous_y = left, y
    machine.cursor_x, machine.cursor_y = right, y
    if right < x and not (is_blanking and raster.is_in_window(machine, x, y)):
        # The OS marks an empty fill by giving its ends different y. It adds 1 to the low byte only.
        machine.previous_y, machine.cursor_x = y & ~255 | y + 1 & 255, x
    sync_cursor_units(machine)


@kernel
def plot(machine: Machine, number: int, x: int, y: int) -> None:
    """Execute PLOT number, x, y. Numbers that OS 1.20 does not define draw nothing."""
    if not machine.has_graphics:
        return
    if not number & _ABSOLUTE:
        x += machine.cursor_x_units
        y += machine.cursor_y_units
    machine.cursor_x_units, machine.cursor_y_units = signed_word(x), signed_word(y)
    new = to_pixel(machine, x, y)
    old = signed_word(machine.cursor_x), signed_word(machine.cursor_y)

    if number >= 128 or number & _UNUSED == 32:
        return
    if number >= _UNUSED:  # The OS has moved the cursor before it finds that these are no fills.
        machine.cursor_x, machine.cursor_y = new
        return
    if number & ~23 == _FILLS:
        _fill_sideways(machine, number, new[0], new[1])
        return
    if number & 3:
        ink = ink_for(machine, number)
        if number & ~7 == _TRIANGLES:
            oldest = signed_word(machine.previous_x), signed_word(machine.previous_y)
            raster.fill_triangle(machine, ink, oldest, old, new)
        else:
            # The OS "omits" a last point by plotting it twice, which undoes only an inversion.
            if number >= _POINTS or number & _OMIT_LAST:
                raster.dot(machine, ink, new[0], new[1])
            if number < _POINTS:
                raster.draw_line(machine, ink, old, new, bool(number & _DOTTED))

    machine.previous_x, machine.previous_y = old
    machine.cursor_x, machine.cursor_y = new


@kernel
def clear_graphics(machine: Machine) -> None:
    """Fill the graphics window with the background, as CLG does."""
    ink, rows = ink_for(machine, 3), range(machine.window_bottom, machine.window_top + 1)
    for y in rows:
        filled = raster.fill_row(machine, ink, y, machine.window_left, machine.window_right)
        machine.bytes_filled += filled >> machine.byte_shift


@kernel
def sync_cursor_units(machine: Machine) -> None:
    """Recompute the cursor's position in units from its pixel, losing any fraction of a pixel."""
    x_units = (machine.cursor_x << machine.unit_shift) - machine.origin_x_units
    machine.cursor_x_units = signed_word(x_units)
    machine.cursor_y_units = signed_word((machine.cursor_y << 2) - machine.origin_y_units)


@kernel
def set_origin(machine: Machine, x: int, y: int) -> None:
    """Move the graphics origin, as VDU 29 does."""
    machine.origin_x_units, machine.origin_y_units = x, y
    sync_cursor_units(machine)
