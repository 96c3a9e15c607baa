"""Draws rows, lines and triangles with exactly the pixels that OS 1.20 gives them.

Positions are in pixels, with y upwards.
"""

import numpy as np

from bbcmode_engine.beeb.machine import RAM_MASK, SCREEN_END, Machine
from bbcmode_engine.beeb.modes import FILLED, PIXEL_COLOURS, PIXEL_MASKS, ROWS
from bbcmode_engine.beeb.os.gcol_actions import RESULTS
from bbcmode_engine.jit import inlined_kernel, kernel

SET, INVERT, LEAVE = 0, 4, 5  # three of GCOL's actions
# Masks for a pixel and the rest of its byte to the right, and to the left. Like those in
# modes.py, these tables are indexed first by the number of bits per pixel.
_MASK_FROM = PIXEL_MASKS[:, ::-1].cumsum(axis=1)[:, ::-1].copy()
_MASK_UP_TO = PIXEL_MASKS.cumsum(axis=1)

_NARROW_BYTES = 4  # A triangle at most this many bytes wide is filled by a faster method.
# Masks for the first n pixels of that many bytes, packed into an integer with the first lowest.
_MASK_BEFORE = np.zeros((len(PIXEL_MASKS), 8 * _NARROW_BYTES + 1), np.int64)
for _bits in 1, 2, 4:
    _masks = (
        PIXEL_MASKS[_bits, : 8 // _bits].astype(np.int64) << 8 * np.arange(_NARROW_BYTES)[:, None]
    )
    _MASK_BEFORE[_bits, 1 : _masks.size + 1] = _masks.cumsum()

Point = tuple[int, int]
Ink = tuple[int, int]  # A byte of the screen becomes (byte OR first) EOR second.


@kernel
def make_ink(action: int, colour: int) -> Ink:
    """Return the pair of masks that apply a GCOL action, given a byte filled with a colour."""
    results = RESULTS[action]
    from_zeros = results[1, 0] & colour | results[0, 0] & ~colour
    from_ones = results[1, 1] & colour | results[0, 1] & ~colour
    return from_zeros ^ from_ones ^ 0xFF, from_ones ^ 0xFF


@kernel
def solid_ink(machine: Machine, logical_colour: int) -> Ink:
    """Return the masks that GCOL 0 gives for a logical colour."""
    return 0xFF, int(FILLED[machine.bits, logical_colour]) ^ 0xFF


@kernel
def screen_address(machine: Machine, offset: int) -> np.uint64:
    """Return the address of a byte of the picture, allowing for hardware scrolling."""
    address = machine.top_left_address + offset
    if address >= SCREEN_END:
        address -= 256 * machine.screen_pages
    return np.uint64(address & RAM_MASK)


@kernel
def _row_start(machine: Machine, y: int) -> int:
    """Return the offset of a row's first byte. Its later bytes are each 8 further on."""
    return machine.row_bytes * (ROWS - 1 - y >> 3) + (ROWS - 1 - y & 7)


@kernel
def is_in_window(machine: Machine, x: int, y: int) -> bool:
    is_x_inside = machine.window_left <= x <= machine.window_right
    return bool(is_x_inside and machine.window_bottom <= y <= machine.window_top)


@kernel
def read_pixel(machine: Machine, x: int, y: int) -> int:
    """Return a pixel's logical colour, or -1 outside the graphics window."""
    if not is_in_window(machine, x, y):
        return -1
    shift = machine.byte_shift
    byte = machine.ram[screen_address(machine, _row_start(machine, y) + 8 * (x >> shift))]
    return int(PIXEL_COLOURS[machine.bits, byte, x & (1 << shift) - 1])


@kernel
def fill_row(machine: Machine, ink: Ink, y: int, one_end: int, other_end: int) -> int:
    """Fill a row between two pixels inclusive, and return how many lay in the window."""
    left = max(min(one_end, other_end), machine.window_left)
    right = min(max(one_end, other_end), machine.window_right)
    if left > right or not machine.window_bottom <= y <= machine.window_top:
        return 0
    memory, shift, row = machine.ram, machine.byte_shift, _row_start(machine, y)
    bits, last_pixel = np.uint64(machine.bits), (1 << shift) - 1
    mask, last_column = _MASK_FROM[bits, np.uint64(left & last_pixel)], right >> shift
    for column in range(left >> shift, last_column + 1):
        mask &= _MASK_UP_TO[bits, np.uint64(right & last_pixel)] if column == last_column else 0xFF
        address = screen_address(machine, row + 8 * column)
        memory[address] = (memory[address] | (ink[0] & mask)) ^ (ink[1] & mask)
        mask = 0xFF
    return right - left + 1


@kernel
def dot(machine: Machine, ink: Ink, x: int, y: int) -> None:
    machine.dots += fill_row(machine, ink, y, x, x)


@kernel
def _minor_offset(distance: int, step: int, steps: int) -> int:
    """Return how much of `distance` a line has covered after `step` of its `steps`.

    This is Bresenham's algorithm in closed form. Halves round towards the start.
    """
    offset = int((abs(distance) * step + (max(steps - 1, 0) >> 1)) / max(steps, 1))
    return offset if distance > 0 else -offset


@kernel
def draw_line(machine: Machine, ink: Ink, old: Point, new: Point, dotted: bool) -> None:
    dx, dy = new[0] - old[0], new[1] - old[1]
    # A diagonal counts as steep when it goes down. That decides where its dots fall.
    steep = abs(dy) > abs(dx) or (abs(dy) == abs(dx) and dy <= 0)
    major, minor = (1, 0) if steep else (0, 1)
    # The OS always draws rightwards or upwards, whichever end it was given first.
    start, end = (old, new) if old[major] < new[major] else (new, old)
    steps = end[major] - start[major]
    machine.line_steps += steps
    for step in range(0, steps + 1, 2 if dotted else 1):
        major_position = start[major] + step
        minor_position = start[minor] + _minor_offset(end[minor] - start[minor], step, steps)
        x, y = (minor_position, major_position) if steep else (major_position, minor_position)
        dot(machine, ink, x, y)


@kernel
def _edge_x(lower: Point, upper: Point, y: int) -> int:
    """Return the x at which a triangle's edge crosses a row."""
    return lower[0] + _minor_offset(upper[0] - lower[0], y - lower[1], upper[1] - lower[1])


@kernel
def sort_corners_by_height(oldest: Point, old: Point, new: Point) -> tuple[Point, Point, Point]:
    """Sort a triangle's corners from bottom to top, breaking ties as the OS does."""
    # Level corners swap too. A wholly flat triangle shows it: the one sorted highest is ignored.
    low, middle, high = new, oldest, old
    if low[1] >= middle[1]:
        low, middle = middle, low
    if middle[1] >= high[1]:
        middle, high = high, middle
    if low[1] >= middle[1]:
        low, middle = middle, low
    return low, middle, high


@kernel
def row_ends(low: Point, middle: Point, high: Point, y: int) -> tuple[int, int]:
    """Return the x of each end of a sorted triangle's row, in either order."""
    lower, upper = (low, middle) if y < middle[1] else (middle, high)
    return _edge_x(lower, upper, y), _edge_x(low, high, y)


@inlined_kernel
def _fill_narrow(
    machine: Machine, ink: Ink, low: Point, middle: Point, high: Point, first: int
) -> None:
    """Fill a narrow triangle without branching. `first` is the first x of its leftmost byte.

    The triangle must be inside the window, and the screen must not be scrolled.
    """
    memory, bits = machine.ram, np.uint64(machine.bits)
    column = machine.start + 8 * (first >> machine.byte_shift)
    pixels = whole_bytes = 0
    for y in range(low[1], high[1] + 1):
        one, other = row_ends(low, middle, high, y)
        left, stop = min(one, other) - first, max(one, other) + 1 - first
        masks = _MASK_BEFORE[bits, np.uint64(stop)] ^ _MASK_BEFORE[bits, np.uint64(left)]
        row = column + _row_start(machine, y)
        for byte in range(_NARROW_BYTES):
            address, mask = np.uint64(row + 8 * byte & RAM_MASK), masks >> 8 * byte
            memory[address] = (memory[address] | (ink[0] & mask)) ^ (ink[1] & mask)
        pixels += stop - left
        whole_bytes += stop - left >> machine.byte_shift
    machine.pixels_filled += pixels
    machine.bytes_filled += whole_bytes


@kernel
def fill_triangle(machine: Machine, ink: Ink, oldest: Point, old: Point, new: Point) -> None:
    """Fill the triangle between the last three points visited, and count the work."""
    low, middle, high = sort_corners_by_height(oldest, old, new)
    machine.triangles += 1
    machine.rows_stepped += high[1] - low[1] + 1
    for one, other in (low, middle), (middle, high), (low, high):
        if one[1] != other[1]:
            machine.columns_stepped += abs(one[0] - other[0])
    left, right = min(low[0], middle[0], high[0]), max(low[0], middle[0], high[0])
    first = left >> machine.byte_shift << machine.byte_shift
    is_inside = is_in_window(machine, left, low[1]) and is_in_window(machine, right, high[1])
    is_narrow = right - first >> machine.byte_shift < _NARROW_BYTES
    if is_inside and is_narrow and machine.top_left_address == machine.start:
        _fill_narrow(machine, ink, low, middle, high, first)
        return
    for y in range(max(low[1], machine.window_bottom), min(high[1], machine.window_top) + 1):
        one_end, other_end = row_ends(low, middle, high, y)
        filled = fill_row(machine, ink, y, one_end, other_end)
        machine.pixels_filled += filled
        machine.bytes_filled += filled >> machine.byte_shift
