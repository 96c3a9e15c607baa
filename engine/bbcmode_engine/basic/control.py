"""Loops, jumps and calls. Each gives the place in the code to go on from."""

import numpy as np

from bbcmode_engine.basic.errors import BasicError
from bbcmode_engine.basic.instructions import (
    CELLS,
    DETOUR,
    FUNCTION,
    INTEGER,
    PROCEDURE,
    REAL,
    STRING,
    STRING_AT,
    Op,
)
from bbcmode_engine.basic.stack import (
    hold,
    move_letters,
    pop,
    push,
    put,
    reach,
    resize,
    top_kind,
    top_value,
    wrapped,
)
from bbcmode_engine.basic.state import (
    LINE_SEARCHED,
    MOST_FORS,
    MOST_GOSUBS,
    MOST_REPEATS,
    REAL_LOOP,
    Basic,
)
from bbcmode_engine.basic.storage import fetch, peek, poke, real_at, set_real, store
from bbcmode_engine.beeb import real
from bbcmode_engine.jit import inlined_kernel, kernel

_WITHIN_A_ROUTINE = 10  # bytes of the 6502's stack


@inlined_kernel
def push_way_back(basic: Basic, kind: int, size: int) -> None:
    push(basic, float(basic.at + CELLS), kind)
    resize(basic, size)
    basic.places[basic.top] = basic.frame << 16 | basic.hardware


@inlined_kernel
def call(basic: Basic, hardware: int, fewer_after_a_string: int) -> None:
    """BASIC moves the 6502's own stack to its stack."""
    size = 1 + basic.hardware + hardware - fewer_after_a_string * (top_kind(basic) == STRING)
    push_way_back(basic, PROCEDURE, size)
    hold(basic)
    basic.hardware = 0


@inlined_kernel
def save(basic: Basic, address: int, kind: int, is_local: int) -> None:
    """Stack a variable's value with its address, until the routine ends."""
    basic.top += 1
    fetch(basic, address, kind)
    top = np.uint64(basic.top)
    basic.places[top] = 8 * address + kind
    basic.below[top] -= INTEGER
    hold(basic)
    if is_local and kind == REAL:
        reach(basic, basic.below[top] - INTEGER)
        set_real(basic, address, 0.0)
    elif is_local:
        _blank(basic, address, kind)


@kernel
def _blank(basic: Basic, address: int, kind: int) -> None:
    is_string = kind == STRING or kind == STRING_AT
    push(basic, 0.0, STRING if is_string else INTEGER)
    if not is_string:
        hold(basic)
    store(basic, address, kind, basic.himem)


@inlined_kernel
def enter(basic: Basic, count: int, kind: int) -> None:
    for _ in range(count):
        place = basic.places[np.uint64(basic.top - count)]
        if (top_kind(basic) == STRING) != (place & 7 == STRING or place & 7 == STRING_AT):
            raise BasicError("Arguments")
        store(basic, place >> 3, place & 7, basic.below[np.uint64(basic.top - 1)])
    basic.frame, basic.hardware = basic.top - count, _WITHIN_A_ROUTINE
    basic.values[basic.frame], basic.kinds[basic.frame] = basic.at + CELLS, kind


@inlined_kernel
def check_within(basic: Basic, kind: int) -> None:
    if not basic.frame or (kind and basic.kinds[basic.frame] != kind):
        if kind == PROCEDURE:
            raise BasicError("No PROC")
        if kind == FUNCTION:
            raise BasicError("No FN")
        raise BasicError("Not LOCAL")


@inlined_kernel
def leave(basic: Basic, kind: int) -> int:
    """From a routine, or from a detour through DATA or EVAL."""
    result_kind, result, length = 0, 0.0, 0
    if kind != PROCEDURE:
        result_kind, result = top_kind(basic), pop(basic)
        length = int(result) if result_kind == STRING else 0
    basic.letters_used -= length
    letters = basic.letters_used
    while top_kind(basic) < DETOUR:
        place = basic.places[np.uint64(basic.top)]
        store(basic, place >> 3, place & 7, basic.himem)
    target, restored = int(top_value(basic)), basic.places[np.uint64(basic.top)]
    basic.frame, basic.hardware = restored >> 16, restored & 0xFFFF
    if kind == PROCEDURE:
        basic.top -= 1
    else:
        put(basic, result, result_kind)
    if length:
        move_letters(basic, letters, basic.letters_used, length)
    return target


@kernel
def _next(basic: Basic, kind: int) -> int:
    named = 8 * int(pop(basic)) + kind if kind else 0
    if not basic.fors:
        raise BasicError("No FOR")
    while kind and basic.loop_places[basic.fors - 1] != named:
        basic.fors -= 1
        if not basic.fors:
            raise BasicError("Can't Match FOR")
    loop = basic.fors - 1
    address, step = basic.loop_places[loop] >> 3, basic.loop_steps[loop]
    if basic.loop_places[loop] & 7 == REAL:
        basic.work[REAL_LOOP] += 1
        value = real.add(real_at(basic, address), step)
        set_real(basic, address, value)
    else:
        value = wrapped(peek(basic, address, 4) + int(step))
        poke(basic, address, 4, int(value))
    if value >= basic.loop_limits[loop] if step < 0 else value <= basic.loop_limits[loop]:
        return int(basic.loop_starts[loop])
    basic.fors -= 1
    return basic.at + CELLS


@kernel
def _find_line(basic: Basic) -> None:
    number = int(top_value(basic)) & 0x7FFF
    index = 0
    while index < basic.line_count and basic.lines[index, 0] < number:
        index += 1
    if index == basic.line_count or basic.lines[index, 0] != number:
        raise BasicError("No such line")
    basic.work[LINE_SEARCHED] += index
    put(basic, float(index), INTEGER)


@kernel
def steer(basic: Basic, op: int, first: int, second: int) -> int:
    """Gives -1 if Python must first translate some DATA."""
    after = basic.at + CELLS
    if op == Op.NEXT:
        return _next(basic, first)
    if op == Op.UNTIL:
        if not basic.repeats:
            raise BasicError("No REPEAT")
        if not pop(basic):
            return int(basic.repeat_starts[basic.repeats - 1])
        basic.repeats -= 1
    elif op <= Op.FOR:
        if basic.fors == MOST_FORS:
            raise BasicError("Too many FORs")
        value = pop(basic)
        if op == Op.FIRST_VALUE:
            basic.loop_places[basic.fors] = 8 * int(value) + first
        elif op == Op.LIMIT:
            basic.loop_limits[basic.fors] = value
        else:
            basic.loop_steps[basic.fors], basic.loop_starts[basic.fors] = value, after
            basic.fors += 1
    elif op == Op.REPEAT:
        if basic.repeats == MOST_REPEATS:
            raise BasicError("Too many REPEATs")
        basic.repeat_starts[basic.repeats] = after
        basic.repeats += 1
    elif op == Op.GOSUB:
        if basic.gosubs == MOST_GOSUBS:
            raise BasicError("Too many GOSUBs")
        basic.returns[basic.gosubs] = first
        basic.gosubs += 1
    elif op == Op.RETURN:
        if not basic.gosubs:
            raise BasicError("No GOSUB")
        basic.gosubs -= 1
        return int(basic.returns[basic.gosubs])
    elif op == Op.LINE:
        _find_line(basic)
    elif op == Op.GOTO:
        return int(basic.lines[int(pop(basic)), 2])
    elif op == Op.RESTORE:
        index = int(pop(basic))
        basic.data_at = basic.lines[index, 1]
    elif op == Op.ON:
        choice = int(pop(basic))
        return after + CELLS * (choice - 1 if 1 <= choice <= first else first)
    elif op == Op.READ:
        reader = int(basic.readers[basic.data_at, first])
        if reader == 0:
            return -1
        push_way_back(basic, DETOUR, 0)
        basic.hardware += second
        return reader
    else:
        basic.data_at = first if first >= 0 else basic.data_at
        return leave(basic, DETOUR)
    return after
