"""The time that a Model B would have taken."""

import numpy as np

from bbcmode_engine.basic.prices import CYCLES
from bbcmode_engine.basic.state import CYCLE, WORK, Basic
from bbcmode_engine.jit import kernel

OS_WORK = (
    "rows_stepped", "pixels_filled", "bytes_filled", "line_steps", "dots", "glyph_dots",
    "pixels_searched", "bytes_written", "bytes_cleared", "bytes_scrolled", "window_bytes_cleared",
    "columns_stepped",
)  # fmt: skip
_OWN = np.array([1, *(CYCLES.get(kind, 0) for kind in WORK[1:])], np.float64)
_OS = np.array([CYCLES.get(kind, 0) for kind in OS_WORK], np.float64)


@kernel
def now(basic: Basic) -> int:
    """In cycles."""
    done = (
        basic.rows_stepped, basic.pixels_filled, basic.bytes_filled, basic.line_steps, basic.dots,
        basic.glyph_dots, basic.pixels_searched, basic.bytes_written, basic.bytes_cleared,
        basic.bytes_scrolled, basic.window_bytes_cleared, basic.columns_stepped,
    )  # fmt: skip
    cycles = 0.0  # Prices are in quarters, so the sum is exact.
    for kind in range(len(_OWN)):
        cycles += _OWN[kind] * basic.work[kind]
    for kind in range(len(_OS)):
        cycles += _OS[kind] * done[kind]
    return int(cycles)


@kernel
def wait_until(basic: Basic, cycle: int) -> None:
    basic.work[CYCLE] += max(0, min(cycle, basic.last_cycle) - now(basic))
    basic.next_look = basic.statements
