"""The values of an expression, and the room that BASIC's stack would take for them."""

import numpy as np

from bbcmode_engine.basic.errors import BasicError
from bbcmode_engine.basic.instructions import STRING
from bbcmode_engine.basic.state import LETTER, Basic
from bbcmode_engine.jit import inlined_kernel, kernel


@kernel
def heap_limit(basic: Basic, stack: int) -> int:
    """A budget withholds whatever the machine has beyond it."""
    return stack - max(0, basic.himem - basic.program_start - basic.budget)


@kernel
def set_alarm(basic: Basic) -> None:
    basic.alarm = max(basic.himem - basic.stack_peak, basic.heap_end - heap_limit(basic, 0))


@kernel
def _deepen(basic: Basic, stack: int) -> None:
    basic.stack_peak = max(basic.stack_peak, basic.himem - stack)
    if heap_limit(basic, stack) < basic.heap_end:
        raise BasicError("No room")
    set_alarm(basic)


@inlined_kernel
def reach(basic: Basic, stack: int) -> None:
    if stack < basic.alarm:
        _deepen(basic, stack)


@inlined_kernel
def resize(basic: Basic, size: int) -> None:
    top = np.uint64(basic.top)
    basic.below[top] = basic.below[np.uint64(basic.top - 1)] - size


@inlined_kernel
def hold(basic: Basic) -> None:
    """BASIC stacks the value that it has, to work on another."""
    reach(basic, basic.below[np.uint64(basic.top)])


@inlined_kernel
def put(basic: Basic, value: float, kind: int) -> None:
    top = np.uint64(basic.top)
    basic.values[top], basic.kinds[top] = value, kind
    resize(basic, int(value) + 1 if kind == STRING else kind)


@inlined_kernel
def push(basic: Basic, value: float, kind: int) -> None:
    hold(basic)
    basic.top += 1
    put(basic, value, kind)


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
def wrapped(whole: int) -> float:
    """Integers have 32 bits, and overflow in silence."""
    return float(((whole + 0x8000_0000) & 0xFFFF_FFFF) - 0x8000_0000)


@kernel
def move_letters(basic: Basic, source: int, target: int, length: int) -> None:
    """The string that they make becomes the last."""
    for index in range(length):
        basic.letters[target + index] = basic.letters[source + index]
    basic.letters_used = target + length
    basic.work[LETTER] += length
