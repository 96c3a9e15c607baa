"""The emulated clock.

The cycles of machine code and of waiting are exact. The ROMs are not run, so their time is
estimated: each kind of work that the OS or the language does is counted, and has a fitted cost.
"""

import numpy as np

from bbcmode_engine.beeb.computer import CENTISECOND, Computer
from bbcmode_engine.beeb.cycle_costs import CYCLES
from bbcmode_engine.jit import kernel

# The counters in `Computer`, in the order in which `now` reads them.
OS_WORK = (
    "rows_stepped", "pixels_filled", "bytes_filled", "line_steps", "dots", "glyph_dots",
    "pixels_searched", "bytes_written", "bytes_cleared", "bytes_scrolled", "window_bytes_cleared",
    "columns_stepped", "bytes_sent", "characters_sent",
)  # fmt: skip
_OS_COSTS = np.array([CYCLES.get(kind, 0) for kind in OS_WORK], np.float64)
CYCLES_PER_FRAME = 39_936  # 312 lines of 64 microseconds


@kernel
def now(computer: Computer) -> int:
    """Return the cycles that have passed since the run began."""
    os_counts = (
        computer.rows_stepped, computer.pixels_filled, computer.bytes_filled, computer.line_steps,
        computer.dots, computer.glyph_dots, computer.pixels_searched, computer.bytes_written,
        computer.bytes_cleared, computer.bytes_scrolled, computer.window_bytes_cleared,
        computer.columns_stepped, computer.bytes_sent, computer.characters_sent,
    )  # fmt: skip
    estimate = 0.0  # Costs are multiples of a quarter, so the sum is exact.
    for kind in range(len(computer.work)):
        estimate += computer.work_costs[kind] * computer.work[kind]
    for kind in range(len(_OS_COSTS)):
        estimate += _OS_COSTS[kind] * os_counts[kind]
    return int(computer.cycles + computer.machine_code_cycles + int(estimate))


@kernel
def wait_until(computer: Computer, cycle: int) -> None:
    """Move the clock forward to this cycle, but not past the run's time limit."""
    waited = max(0, min(cycle, computer.cycle_limit) - now(computer))
    computer.cycles += waited
    computer.slice_cycles = max(computer.slice_cycles - waited, 0)
    computer.steps_to_check = 0


@kernel
def wait_for_frame(computer: Computer) -> None:
    """Wait for the next vertical sync, as *FX 19 does."""
    wait_until(computer, (now(computer) // CYCLES_PER_FRAME + 1) * CYCLES_PER_FRAME)


@kernel
def read_time(computer: Computer) -> int:
    """Return the system clock, which is BASIC's TIME, in centiseconds."""
    return int((now(computer) - computer.clock_origin) // CENTISECOND)


@kernel
def set_time(computer: Computer, centiseconds: int) -> None:
    computer.clock_origin = now(computer) - CENTISECOND * centiseconds
