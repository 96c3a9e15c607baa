"""The value stack, and the room that its values would take on BASIC's own stack.

The stack grows down from `stack_pointers[0]`, which is HIMEM. Indices are cast to `np.uint64`
so that numba does not test whether they are negative.
"""

import numpy as np

from bbcmode_engine.basic.instructions import STRING
from bbcmode_engine.basic.state import STRING_BYTE, Basic
from bbcmode_engine.basic.workspace import HEAP_END, PAGE, peek
from bbcmode_engine.beeb.errors import Fault, MachineError
from bbcmode_engine.jit import inlined_kernel, kernel


@kernel
def heap_limit(basic: Basic, stack_pointer: int) -> int:
    """Return how far the heap may grow. Memory beyond the budget is held back."""
    available = basic.stack_pointers[0] - 256 * peek(basic, PAGE, 1)
    return int(stack_pointer - max(0, available - basic.budget))


@kernel
def update_watermark(basic: Basic) -> None:
    """Recompute `stack_watermark`, after the heap, HIMEM or the stack's peak has changed."""
    out_of_room = peek(basic, HEAP_END, 2) - heap_limit(basic, 0)
    basic.stack_watermark = max(basic.stack_pointers[0] - basic.stack_peak, out_of_room)


@kernel
def _deepen(basic: Basic, stack_pointer: int) -> None:
    """Record a new peak of the stack, and raise "No room" if it has met the heap."""
    basic.stack_peak = max(basic.stack_peak, basic.stack_pointers[0] - stack_pointer)
    if heap_limit(basic, stack_pointer) < peek(basic, HEAP_END, 2):
        raise MachineError(Fault.NO_ROOM)
    update_watermark(basic)


@inlined_kernel
def touch_stack(basic: Basic, stack_pointer: int) -> None:
    """Note that BASIC's stack reaches down to this address. It may raise "No room"."""
    if stack_pointer < basic.stack_watermark:
        _deepen(basic, stack_pointer)


@inlined_kernel
def resize(basic: Basic, size: int) -> None:
    """Set the bytes that the top value takes on BASIC's stack."""
    top = np.uint64(basic.top)
    basic.stack_pointers[top] = basic.stack_pointers[np.uint64(basic.top - 1)] - size


@inlined_kernel
def spill_top(basic: Basic) -> None:
    """Account for BASIC stacking the top value, as it does before it works on another."""
    touch_stack(basic, basic.stack_pointers[np.uint64(basic.top)])


@inlined_kernel
def set_top(basic: Basic, value: float, kind: int) -> None:
    """Replace the top value. A string is given by its length."""
    top = np.uint64(basic.top)
    basic.values[top], basic.kinds[top] = value, kind
    resize(basic, int(value) + 1 if kind == STRING else kind)


@inlined_kernel
def push(basic: Basic, value: float, kind: int) -> None:
    spill_top(basic)
    basic.top += 1
    set_top(basic, value, kind)


@inlined_kernel
def top_value(basic: Basic) -> float:
    return float(basic.values[np.uint64(basic.top)])


@inlined_kernel
def top_kind(basic: Basic) -> int:
    return int(np.int64(basic.kinds[np.uint64(basic.top)]))


@inlined_kernel
def pop(basic: Basic) -> float:
    basic.top -= 1
    return float(basic.values[np.uint64(basic.top + 1)])


@inlined_kernel
def wrap_int32(integer: int) -> float:
    """Wrap an integer to 32 signed bits, since BASIC's integers overflow silently."""
    return float(((integer + 0x8000_0000) & 0xFFFF_FFFF) - 0x8000_0000)


@kernel
def move_string_bytes(basic: Basic, source: int, target: int, length: int) -> None:
    """Copy bytes within the string stack, which then ends where the copy ends."""
    for index in range(length):
        basic.string_stack[target + index] = basic.string_stack[source + index]
    basic.string_end = target + length
    basic.work[STRING_BYTE] += length
