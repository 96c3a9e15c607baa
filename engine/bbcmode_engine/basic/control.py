"""The instructions for loops, jumps and calls."""

import numpy as np

from bbcmode_engine.basic.instructions import (
    BYTE,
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
    RAM_BYTES,
    REAL_LOOP,
    Basic,
)
from bbcmode_engine.basic.storage import fetch, real_at, set_real, store
from bbcmode_engine.basic.workspace import (
    BYTES_PER_FOR,
    DATA_POINTER,
    FOR_STACK_BYTES,
    GOSUB_COUNT,
    IS_TRACING,
    PAGE,
    REPEAT_COUNT,
    peek,
    poke,
)
from bbcmode_engine.beeb import real
from bbcmode_engine.beeb.errors import Fault, MachineError
from bbcmode_engine.jit import inlined_kernel, kernel

OPS = (
    Op.FIRST_VALUE, Op.LIMIT, Op.FOR, Op.NEXT, Op.REPEAT, Op.UNTIL, Op.GOSUB, Op.RETURN, Op.LINE,
    Op.GOTO, Op.TRACE, Op.ON, Op.RESTORE, Op.READ, Op.RESUME,
)  # fmt: skip
FOR_PYTHON = -1  # in place of a pc: the instruction has not been executed
_MAX_LINE_NUMBER = 0x7FFF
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
    elif is_local and kind != BYTE and kind != STRING_AT:  # BASIC II leaves those two alone.
        _clear_variable(basic, address, kind)


@kernel
def _clear_variable(basic: Basic, address: int, kind: int) -> None:
    """Set a variable to zero or the empty string."""
    is_string = kind == STRING
    push(basic, 0.0, STRING if is_string else INTEGER)
    if not is_string:
        spill_top(basic)
    store(basic, address, kind, basic.stack_pointers[0])


@inlined_kernel
def enter(basic: Basic, argument_count: int, kind: int) -> None:
    """Assign the stacked arguments to the saved parameters, and make the new frame current."""
    for _ in range(argument_count):
        variable = basic.restore_info[np.uint64(basic.top - argument_count)]
        if (top_kind(basic) == STRING) != (variable & 7 == STRING or variable & 7 == STRING_AT):
            raise MachineError(Fault.ARGUMENTS)
        store(basic, variable >> 3, variable & 7, basic.stack_pointers[np.uint64(basic.top - 1)])
    basic.frame, basic.cpu_stack_bytes = basic.top - argument_count, _WITHIN_A_ROUTINE
    basic.values[basic.frame], basic.kinds[basic.frame] = basic.pc + CELLS, kind


@inlined_kernel
def check_frame(basic: Basic, kind: int) -> None:
    """Raise an error unless inside a routine of this kind, or of either kind if it is 0."""
    if not basic.frame or (kind and basic.kinds[basic.frame] != kind):
        if kind == PROCEDURE:
            raise MachineError(Fault.NO_PROC)
        if kind == FUNCTION:
            raise MachineError(Fault.NO_FN)
        raise MachineError(Fault.NOT_LOCAL)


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
        if variable & 7 == BYTE:  # BASIC II does not restore a byte.
            basic.top -= 1
        else:
            store(basic, variable >> 3, variable & 7, basic.stack_pointers[0])
    return_pc, caller_state = int(top_value(basic)), basic.restore_info[np.uint64(basic.top)]
    basic.frame, basic.cpu_stack_bytes = caller_state >> 16, caller_state & 0xFFFF
    if kind == PROCEDURE:
        basic.top -= 1
    else:
        set_top(basic, result, result_kind)
    if length:
        move_string_bytes(basic, result_start, basic.string_end, length)
    return return_pc


@inlined_kernel
def _for_count(basic: Basic) -> int:
    return peek(basic, FOR_STACK_BYTES, 1) // BYTES_PER_FOR


@inlined_kernel
def _set_for_count(basic: Basic, count: int) -> None:
    poke(basic, FOR_STACK_BYTES, 1, BYTES_PER_FOR * count)


@kernel
def _next(basic: Basic, kind: int) -> int:
    """Step a FOR loop, and return the next pc. `kind` is 0 if NEXT names no variable."""
    named_variable = 8 * int(pop(basic)) + kind if kind else 0
    loop = _for_count(basic) - 1
    if loop < 0:
        raise MachineError(Fault.NO_FOR)
    # Naming an outer loop's variable abandons the loops inside it.
    while kind and basic.loop_variables[loop] != named_variable:
        _set_for_count(basic, loop)
        loop -= 1
        if loop < 0:
            raise MachineError(Fault.CANT_MATCH_FOR)
    address, step = basic.loop_variables[loop] >> 3, basic.loop_steps[loop]
    if basic.loop_variables[loop] & 7 == REAL:
        basic.work[REAL_LOOP] += 1
        value = real.add(real_at(basic, address), step)
        set_real(basic, address, value)
    else:  # BASIC steps four bytes, even if the variable is a single one such as ?&70.
        value = wrap_int32(peek(basic, address, 4) + int(step))
        poke(basic, address, 4, int(value))
    limit = basic.loop_limits[loop]
    continues = value >= limit if step < 0 else value <= limit
    if continues:
        return int(basic.loop_starts[loop])
    _set_for_count(basic, loop)
    return basic.pc + CELLS


@kernel
def _prepare_loop(basic: Basic, op: int, kind: int) -> None:
    """Execute FIRST_VALUE, LIMIT or FOR, each of which fills in part of a new loop."""
    loop = _for_count(basic)
    if loop >= MAX_FORS:
        raise MachineError(Fault.TOO_MANY_FORS)
    value = pop(basic)
    if op == Op.FIRST_VALUE:
        basic.loop_variables[loop] = 8 * int(value) + kind
    elif op == Op.LIMIT:
        basic.loop_limits[loop] = value
    else:
        basic.loop_steps[loop], basic.loop_starts[loop] = value, basic.pc + CELLS
        _set_for_count(basic, loop + 1)


@kernel
def _repeat_or_until(basic: Basic, op: int) -> int:
    """Execute REPEAT or UNTIL, and return the next pc."""
    count = peek(basic, REPEAT_COUNT, 1)
    if op == Op.REPEAT:
        if count >= MAX_REPEATS:
            raise MachineError(Fault.TOO_MANY_REPEATS)
        basic.repeat_starts[count] = basic.pc + CELLS
        poke(basic, REPEAT_COUNT, 1, count + 1)
    elif not count:
        raise MachineError(Fault.NO_REPEAT)
    elif not pop(basic):
        return int(basic.repeat_starts[count - 1])
    else:
        poke(basic, REPEAT_COUNT, 1, count - 1)
    return basic.pc + CELLS


@kernel
def _gosub_or_return(basic: Basic, op: int, return_pc: int) -> int:
    """Execute GOSUB or RETURN, and return the next pc."""
    count = peek(basic, GOSUB_COUNT, 1)
    if op == Op.RETURN:
        if not count:
            raise MachineError(Fault.NO_GOSUB)
        poke(basic, GOSUB_COUNT, 1, count - 1)
        return int(basic.gosub_returns[count - 1])
    if count >= MAX_GOSUBS:
        raise MachineError(Fault.TOO_MANY_GOSUBS)
    basic.gosub_returns[count] = return_pc
    poke(basic, GOSUB_COUNT, 1, count + 1)
    return basic.pc + CELLS


@kernel
def _find_line(basic: Basic) -> None:
    """Replace the line number on top of the stack by that line's index."""
    number = int(top_value(basic)) & _MAX_LINE_NUMBER
    index = 0
    while index < basic.line_count and basic.lines[index, 0] < number:
        index += 1
    if index == basic.line_count or basic.lines[index, 0] != number:
        raise MachineError(Fault.NO_SUCH_LINE)
    basic.work[LINE_SEARCHED] += index
    set_top(basic, float(index), INTEGER)


@kernel
def _goto(basic: Basic) -> int:
    """Return the pc of the line whose index is on the stack, or FOR_PYTHON if it has none yet."""
    target = int(basic.lines[int(top_value(basic)), 2])
    if not target:
        return FOR_PYTHON
    basic.top -= 1
    return target


@kernel
def _read(basic: Basic, is_string: int, cpu_stack_bytes: int) -> int:
    """Call the code that reads the next item of DATA, or return FOR_PYTHON if there is none yet."""
    reader = int(basic.data_readers[peek(basic, DATA_POINTER, 2) % RAM_BYTES, is_string])
    if not reader:
        return FOR_PYTHON
    push_return_frame(basic, EVAL_FRAME, 0)
    basic.cpu_stack_bytes += cpu_stack_bytes
    return reader


@kernel
def execute_control_flow(basic: Basic, op: int, first: int, second: int) -> int:
    """Execute one of `OPS`, and return the next pc or FOR_PYTHON."""
    next_pc = basic.pc + CELLS
    if op == Op.NEXT:
        return _next(basic, first)
    if op == Op.UNTIL or op == Op.REPEAT:
        return _repeat_or_until(basic, op)
    if op == Op.GOSUB or op == Op.RETURN:
        return _gosub_or_return(basic, op, first)
    if op == Op.GOTO:
        return _goto(basic)
    if op == Op.READ:
        return _read(basic, first, second)
    if op == Op.RESUME:
        if first >= 0:
            poke(basic, DATA_POINTER, 2, first)
        return leave(basic, EVAL_FRAME)
    if op == Op.ON:
        choice = int(pop(basic))
        return next_pc + CELLS * (choice - 1 if 1 <= choice <= first else first)
    if op == Op.TRACE:
        return FOR_PYTHON if peek(basic, IS_TRACING, 1) else next_pc
    if op == Op.LINE:
        _find_line(basic)
    elif op == Op.RESTORE:
        index = int(pop(basic))
        position = 256 * peek(basic, PAGE, 1) if index < 0 else basic.lines[index, 1]
        poke(basic, DATA_POINTER, 2, position)
    else:
        _prepare_loop(basic, op, first)
    return next_pc
