"""The instructions for loops, jumps and calls."""

import numpy as np

from bbcmode_engine.basic.errors import BasicError
from bbcmode_engine.basic.instructions import (
    CELLS,
    EVAL_FRAME,
    FUNCTION,
    INTEGER,
    PROCEDURE,
    REAL,
    STRING,
    STRING_AT,
    Op,
)
from bbcmode_engine.basic.stack import (
    move_string_bytes,
    pop,
    push,
    resize,
    set_top,
    spill_top,
    top_kind,
    top_value,
    touch_stack,
    wrap_int32,
)
from bbcmode_engine.basic.state import (
    LINE_SEARCHED,
    MAX_FORS,
    MAX_GOSUBS,
    MAX_REPEATS,
    REAL_LOOP,
    Basic,
)
from bbcmode_engine.basic.storage import fetch, peek, poke, real_at, set_real, store
from bbcmode_engine.beeb import real
from bbcmode_engine.jit import inlined_kernel, kernel

_WITHIN_A_ROUTINE = 10  # bytes on the 6502's stack inside a PROC or FN


@inlined_kernel
def push_return_frame(basic: Basic, kind: int, size: int) -> None:
    """Push a frame that returns to the next instruction, and takes `size` bytes of stack."""
    push(basic, float(basic.pc + CELLS), kind)
    resize(basic, size)
    basic.restore_info[basic.top] = basic.frame << 16 | basic.cpu_stack_bytes


@inlined_kernel
def call(basic: Basic, cpu_stack_bytes: int, fewer_after_a_string: int) -> None:
    """Begin a call of a PROC or FN, for which BASIC copies the 6502's stack to its own."""
    size = 1 + basic.cpu_stack_bytes + cpu_stack_bytes
    if top_kind(basic) == STRING:
        size -= fewer_after_a_string
    push_return_frame(basic, PROCEDURE, size)
    spill_top(basic)
    basic.cpu_stack_bytes = 0


@inlined_kernel
def save(basic: Basic, address: int, kind: int, is_local: int) -> None:
    """Stack a variable's value and address, to be restored when the routine ends.

    A LOCAL variable is then set to zero or the empty string.
    """
    basic.top += 1
    fetch(basic, address, kind)
    top = np.uint64(basic.top)
    basic.restore_info[top] = 8 * address + kind
    # The address and kind are stacked with the value, as an integer.
    basic.stack_pointers[top] -= INTEGER
    spill_top(basic)
    if is_local and kind == REAL:
        touch_stack(basic, basic.stack_pointers[top] - INTEGER)
        set_real(basic, address, 0.0)
    elif is_local:
        _clear_variable(basic, address, kind)


@kernel
def _clear_variable(basic: Basic, address: int, kind: int) -> None:
    """Set a variable to zero or the empty string."""
    is_string = kind == STRING or kind == STRING_AT
    push(basic, 0.0, STRING if is_string else INTEGER)
    if not is_string:
        spill_top(basic)
    store(basic, address, kind, basic.himem)


@inlined_kernel
def enter(basic: Basic, argument_count: int, kind: int) -> None:
    """Assign the stacked arguments to the saved parameters, and make the new frame current."""
    for _ in range(argument_count):
        variable = basic.restore_info[np.uint64(basic.top - argument_count)]
        if (top_kind(basic) == STRING) != (variable & 7 == STRING or variable & 7 == STRING_AT):
            raise BasicError("Arguments")
        store(basic, variable >> 3, variable & 7, basic.stack_pointers[np.uint64(basic.top - 1)])
    basic.frame, basic.cpu_stack_bytes = basic.top - argument_count, _WITHIN_A_ROUTINE
    basic.values[basic.frame], basic.kinds[basic.frame] = basic.pc + CELLS, kind


@inlined_kernel
def check_frame(basic: Basic, kind: int) -> None:
    """Raise an error unless inside a routine of this kind, or of either kind if it is 0."""
    if not basic.frame or (kind and basic.kinds[basic.frame] != kind):
        if kind == PROCEDURE:
            raise BasicError("No PROC")
        if kind == FUNCTION:
            raise BasicError("No FN")
        raise BasicError("Not LOCAL")


@inlined_kernel
def leave(basic: Basic, kind: int) -> int:
    """Return from a PROC, FN, READ or EVAL, and give the pc to continue from.

    Saved variables are restored. Except for a PROC, the result is left on top of the stack.
    """
    result_kind, result, length = 0, 0.0, 0
    if kind != PROCEDURE:
        result_kind, result = top_kind(basic), pop(basic)
        length = int(result) if result_kind == STRING else 0
    basic.string_end -= length
    result_start = basic.string_end
    while top_kind(basic) < EVAL_FRAME:
        variable = basic.restore_info[np.uint64(basic.top)]
        store(basic, variable >> 3, variable & 7, basic.himem)
    return_pc, caller_state = int(top_value(basic)), basic.restore_info[np.uint64(basic.top)]
    basic.frame, basic.cpu_stack_bytes = caller_state >> 16, caller_state & 0xFFFF
    if kind == PROCEDURE:
        basic.top -= 1
    else:
        set_top(basic, result, result_kind)
    if length:
        move_string_bytes(basic, result_start, basic.string_end, length)
    return return_pc


@kernel
def _next(basic: Basic, kind: int) -> int:
    """Step a FOR loop, and return the next pc. `kind` is 0 if NEXT names no variable."""
    named_variable = 8 * int(pop(basic)) + kind if kind else 0
    if not basic.for_count:
        raise BasicError("No FOR")
    # Naming an outer loop's variable abandons the loops inside it.
    while kind and basic.loop_variables[basic.for_count - 1] != named_variable:
        basic.for_count -= 1
        if not basic.for_count:
            raise BasicError("Can't Match FOR")
    loop = basic.for_count - 1
    address, step = basic.loop_variables[loop] >> 3, basic.loop_steps[loop]
    if basic.loop_variables[loop] & 7 == REAL:
        basic.work[REAL_LOOP] += 1
        value = real.add(real_at(basic, address), step)
        set_real(basic, address, value)
    else:
        value = wrap_int32(peek(basic, address, 4) + int(step))
        poke(basic, address, 4, int(value))
    limit = basic.loop_limits[loop]
    continues = value >= limit if step < 0 else value <= limit
    if continues:
        return int(basic.loop_starts[loop])
    basic.for_count -= 1
    return basic.pc + CELLS


@kernel
def _find_line(basic: Basic) -> None:
    """Replace the line number on top of the stack by that line's index."""
    number = int(top_value(basic)) & 0x7FFF
    index = 0
    while index < basic.line_count and basic.lines[index, 0] < number:
        index += 1
    if index == basic.line_count or basic.lines[index, 0] != number:
        raise BasicError("No such line")
    basic.work[LINE_SEARCHED] += index
    set_top(basic, float(index), INTEGER)


@kernel
def execute_control_flow(  # noqa: C901 (instruction dispatch)
    basic: Basic, op: int, first: int, second: int
) -> int:
    """Execute an instruction from FIRST_VALUE to RESUME, and return the next pc.

    Returns -1 if Python must first translate an item of DATA.
    """
    next_pc = basic.pc + CELLS
    if op == Op.NEXT:
        return _next(basic, first)
    if op == Op.UNTIL:
        if not basic.repeat_count:
            raise BasicError("No REPEAT")
        if not pop(basic):
            return int(basic.repeat_starts[basic.repeat_count - 1])
        basic.repeat_count -= 1
    elif op <= Op.FOR:  # FIRST_VALUE, LIMIT and FOR each fill in part of a new loop.
        if basic.for_count == MAX_FORS:
            raise BasicError("Too many FORs")
        value = pop(basic)
        if op == Op.FIRST_VALUE:
            basic.loop_variables[basic.for_count] = 8 * int(value) + first
        elif op == Op.LIMIT:
            basic.loop_limits[basic.for_count] = value
        else:
            basic.loop_steps[basic.for_count], basic.loop_starts[basic.for_count] = value, next_pc
            basic.for_count += 1
    elif op == Op.REPEAT:
        if basic.repeat_count == MAX_REPEATS:
            raise BasicError("Too many REPEATs")
        basic.repeat_starts[basic.repeat_count] = next_pc
        basic.repeat_count += 1
    elif op == Op.GOSUB:
        if basic.gosub_count == MAX_GOSUBS:
            raise BasicError("Too many GOSUBs")
        basic.gosub_returns[basic.gosub_count] = first
        basic.gosub_count += 1
    elif op == Op.RETURN:
        if not basic.gosub_count:
            raise BasicError("No GOSUB")
        basic.gosub_count -= 1
        return int(basic.gosub_returns[basic.gosub_count])
    elif op == Op.LINE:
        _find_line(basic)
    elif op == Op.GOTO:
        return int(basic.lines[int(pop(basic)), 2])
    elif op == Op.RESTORE:
        index = int(pop(basic))
        basic.data_pointer = basic.lines[index, 1]
    elif op == Op.ON:
        choice = int(pop(basic))
        return next_pc + CELLS * (choice - 1 if 1 <= choice <= first else first)
    elif op == Op.READ:
        reader = int(basic.data_readers[basic.data_pointer, first])
        if reader == 0:
            return -1
        push_return_frame(basic, EVAL_FRAME, 0)
        basic.cpu_stack_bytes += second
        return reader
    else:  # Op.RESUME
        if first >= 0:
            basic.data_pointer = first
        return leave(basic, EVAL_FRAME)
    return next_pc
