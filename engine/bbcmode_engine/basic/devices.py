"""The instructions that use the OS: printing, drawing, keys, time and sound."""

import numpy as np

from bbcmode_engine.basic.clock import now, wait_until
from bbcmode_engine.basic.errors import BasicError
from bbcmode_engine.basic.instructions import IGNORED, INTEGER, PADDED, STRING, Op
from bbcmode_engine.basic.keyboard import CENTISECOND, NO_KEY, inkey, take_key
from bbcmode_engine.basic.numerals import format_number
from bbcmode_engine.basic.stack import (
    pop,
    push,
    resize,
    set_top,
    top_kind,
    top_value,
    update_watermark,
    wrap_int32,
)
from bbcmode_engine.basic.state import BYTE_SENT, CHARACTER, MAX_TRANSCRIPT_BYTES, Basic
from bbcmode_engine.basic.storage import note_ignored, peek
from bbcmode_engine.basic.strings import PRINT_FORMAT_ADDRESS
from bbcmode_engine.beeb import graphics, vdu
from bbcmode_engine.beeb.modes import MODE_TABLE, START
from bbcmode_engine.jit import kernel

_LINE_FEED, _RETURN, _SPACE = 10, 13, 32
_SOUND = IGNORED.index("SOUND")
_CYCLES_PER_FRAME = 39_936  # 312 lines of 64 microseconds


@kernel
def send(basic: Basic, byte: int) -> None:
    """Send a byte to the VDU driver, and add it to the transcript if it is text."""
    basic.work[BYTE_SENT] += 1
    is_text = vdu.write(basic, byte) and (byte >= _SPACE or byte == _LINE_FEED)
    if is_text and basic.transcript_length < MAX_TRANSCRIPT_BYTES:
        basic.work[CHARACTER] += 1
        basic.transcript[basic.transcript_length] = byte
        basic.transcript_length += 1


@kernel
def new_line(basic: Basic) -> None:
    send(basic, _LINE_FEED)
    send(basic, _RETURN)
    basic.column = 0


@kernel
def print_character(basic: Basic, character: int, times: int) -> None:
    """Print a character a number of times, keeping COUNT and breaking lines at WIDTH."""
    for _ in range(times):
        if character != _RETURN and basic.column > basic.last_column:
            new_line(basic)
        basic.column = 0 if character == _RETURN else basic.column + 1 & 0xFF
        send(basic, character)


@kernel
def _print(basic: Basic, op: int, style: int) -> None:
    """Execute PRINT, NEWLINE, COMMA, SPC or TAB."""
    field_width = peek(basic, PRINT_FORMAT_ADDRESS, 1)
    if op == Op.PRINT:
        if top_kind(basic) != STRING:
            format_number(basic, style, peek(basic, PRINT_FORMAT_ADDRESS, 4))
            if style & PADDED:
                print_character(basic, _SPACE, field_width - int(top_value(basic)))
        length = int(pop(basic))
        basic.string_end -= length
        for index in range(basic.string_end, basic.string_end + length):
            print_character(basic, int(np.int64(basic.string_stack[index])), 1)
    elif op == Op.NEWLINE:
        new_line(basic)
    elif op == Op.COMMA:
        print_character(basic, _SPACE, -basic.column % field_width if field_width else 0)
    else:
        spaces = int(pop(basic)) & 0xFF
        if op == Op.TAB and spaces < basic.column:
            new_line(basic)
        print_character(basic, _SPACE, spaces - basic.column if op == Op.TAB else spaces)


@kernel
def _send_vdu_command(basic: Basic, code: int, byte_count: int, word_count: int) -> None:
    """Send a VDU code, unless it is -1, and then its parameters from the stack.

    The first `byte_count` values are sent as one byte each, and the rest as two.
    """
    if code >= 0:
        send(basic, code)
    if code == 12:  # CLS
        basic.column = 0
    basic.top -= byte_count + word_count
    for index in range(byte_count + word_count):
        value = int(basic.values[basic.top + 1 + index])
        for byte in range(1 if index < byte_count else 2):
            send(basic, value >> 8 * byte & 0xFF)


@kernel
def _change_mode(basic: Basic) -> None:
    """Execute MODE, which moves HIMEM unless BASIC is on a second processor."""
    if not basic.bank:
        start = MODE_TABLE[int(top_value(basic)) & 7, START]
        if basic.top > 1 or start < max(basic.heap_end, basic.program_end):
            raise BasicError("Bad MODE")
        basic.himem = basic.stack_pointers[0] = start
        update_watermark(basic)
    basic.column = 0
    _send_vdu_command(basic, 22, 1, 0)


@kernel
def _sound(basic: Basic) -> None:
    """Execute SOUND. Nothing is heard, but the program waits if the channel's queue is full."""
    basic.top -= 4
    channel, twentieths = int(basic.values[basic.top + 1]), int(basic.values[basic.top + 4]) & 0xFF
    ends = basic.note_ends[channel & 3]
    if channel & 0xF0:  # The flush flag empties the queue.
        for slot in range(len(ends)):
            ends[slot] = 0
    wait_until(basic, ends[0])
    start = max(now(basic), ends[-1])
    for slot in range(len(ends) - 1):
        ends[slot] = ends[slot + 1]
    # A duration of 255 means "until further notice", and is treated as 0.
    ends[-1] = start + 5 * CENTISECOND * (twentieths % 255)
    note_ignored(basic, _SOUND)


@kernel
def _system_value(basic: Basic, which: int) -> int:
    """Return the value of a pseudo-variable, given its index in `PSEUDO_VARIABLES`."""
    return (
        basic.page, basic.lomem, basic.himem, basic.program_end,
        (now(basic) - basic.time_origin) // CENTISECOND, basic.text_x - basic.text_left,
        basic.text_y - basic.text_top, basic.column, basic.error_number, basic.error_line,
    )[which]  # fmt: skip


@kernel
def _read_key(basic: Basic, as_string: int, is_timed: int) -> bool:
    """Evaluate GET, GET$, INKEY or INKEY$. Return False if GET has no key to take yet."""
    key = inkey(basic, int(pop(basic))) if is_timed else take_key(basic, basic.cycle_limit)
    if key == NO_KEY and not is_timed:
        return False
    if as_string:
        basic.string_stack[basic.string_end] = key & 0xFF
        length = 0 if key == NO_KEY else 1
        basic.string_end += length
        push(basic, float(length), STRING)
    else:
        push(basic, float(key), INTEGER)
    return True


@kernel
def execute_device_op(basic: Basic, op: int, first: int, second: int, third: int) -> bool:
    """Execute an instruction from PRINT to AWAIT_FRAME. Return False to wait for a key."""
    if op == Op.RESIZE:
        resize(basic, first)
    elif op <= Op.MODE:
        basic.next_clock_check = basic.statements  # The OS can take long over one command.
        if op == Op.VDU:
            _send_vdu_command(basic, first, second, third)
        elif op == Op.MODE:
            _change_mode(basic)
        else:
            _print(basic, op, first)
    elif op == Op.POINT:
        y = int(pop(basic))
        set_top(basic, float(graphics.point(basic, int(top_value(basic)), y)), INTEGER)
    elif op == Op.WIDTH:
        basic.last_column = int(pop(basic)) - 1 & 0xFF
    elif op == Op.PSEUDO_VARIABLE:
        push(basic, wrap_int32(_system_value(basic, first)), INTEGER)
    elif op == Op.SET_TIME:
        basic.time_origin = now(basic) - CENTISECOND * int(pop(basic))
    elif op == Op.KEY:
        return _read_key(basic, first, second)
    elif op == Op.SOUND:
        _sound(basic)
    elif op == Op.IGNORE:
        basic.top -= second
        note_ignored(basic, first)
    else:  # Op.AWAIT_FRAME
        wait_until(basic, (now(basic) // _CYCLES_PER_FRAME + 1) * _CYCLES_PER_FRAME)
    return True
