"""The emulated clock: the work done so far, multiplied by what it costs on a Model B."""

import numpy as np

from bbcmode_engine.basic.cycle_costs import CYCLES
from bbcmode_engine.basic.state import CYCLE, WORK, Basic
from bbcmode_engine.jit import kernel

# The counters in `Machine`, in the order in which `now` reads them.
OS_WORK = (
    "rows_stepped", "pixels_filled", "bytes_filled", "line_steps", "dots", "glyph_dots",
    "pixels_searched", "bytes_written", "bytes_cleared", "bytes_scrolled", "window_bytes_cleared",
    "columns_stepped",
)  # fmt: skip
_BASIC_COSTS = np.array([1, *(CYCLES.get(kind, 0) for kind in WORK[1:])], np.float64)
_OS_COSTS = np.array([CYCLES.get(kind, 0) for kind in OS_WORK], np.float64)


@kernel
def now(basic: Basic) -> int:
    """Return the cycles that have passed since the run began."""
    os_counts = (
        basic.rows_stepped, basic.pixels_filled, basic.bytes_filled, basic.line_steps, basic.dots,
        basic.glyph_dots, basic.pixels_searched, basic.bytes_written, basic.bytes_cleared,
        basic.bytes_scrolled, basic.window_bytes_cleared, basic.columns_stepped,
    )  # fmt: skip
    cycles = 0.0  # Costs are multiples of a quarter, so the sum is exact.
    for kind in range(len(_BASIC_COSTS)):
        cycles += _BASIC_COSTS[kind] * basic.work[kind]
    for kind in range(len(_OS_COSTS)):
        cycles += _OS_COSTS[kind] * os_counts[kind]
    return int(cycles)


@kernel
def wait_until(basic: Basic, cycle: int) -> None:
    """Move the clock forward to this cycle, but not past the run's time limit."""
    basic.work[CYCLE] += max(0, min(cycle, basic.cycle_limit) - now(basic))
    basic.next_clock_check = basic.statements
