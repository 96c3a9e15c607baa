"""Everything that the OS and BASIC remember between one statement and the next."""

from typing import Annotated

from bbcmode_engine.beeb.screen import COLUMNS, ROWS, SCREEN_BYTES
from bbcmode_engine.record import Bytes, Integers, Record

FOREGROUND, BACKGROUND = 0, 1


class Machine(Record):
    """Positions are in pixels with y upwards, unless they say units."""

    memory: Annotated[Bytes, SCREEN_BYTES]
    physical: Annotated[Bytes, 16]  # the physical colour of each logical one
    colour: Annotated[Integers, 2]  # foreground, background
    action: Annotated[Integers, 2]  # their GCOL actions

    window_left: int
    window_bottom: int
    window_right: int
    window_top: int
    origin_x_units: int
    origin_y_units: int
    cursor_x_units: int  # from the origin; relative plots start here
    cursor_y_units: int
    cursor_x: int
    cursor_y: int
    previous_x: int
    previous_y: int

    random_register: int

    # The work that PLOT 85 has done, for the clock.
    rows_stepped: int
    pixels_filled: int


def reset_colours(machine: Machine) -> None:
    """VDU 20."""
    machine.physical[:] = range(16)
    machine.colour[:] = 7, 0
    machine.action[:] = 0


def reset_window(machine: Machine) -> None:
    """VDU 26, which also takes the origin and both cursors to the bottom left."""
    machine.window_left = machine.window_bottom = 0
    machine.window_right, machine.window_top = COLUMNS - 1, ROWS - 1
    machine.origin_x_units = machine.origin_y_units = 0
    machine.cursor_x_units = machine.cursor_y_units = 0
    machine.cursor_x = machine.cursor_y = machine.previous_x = machine.previous_y = 0


def mode_2() -> Machine:
    """A machine just after MODE 2."""
    machine = Machine.zeroed()
    reset_colours(machine)
    reset_window(machine)
    return machine
