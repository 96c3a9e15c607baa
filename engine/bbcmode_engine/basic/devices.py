"""The instructions that use the OS: printing, drawing, keys, time, sound and * commands."""

import numpy as np

from bbcmode_engine.basic import workspace
from bbcmode_engine.basic.instructions import INTEGER, PADDED, STRING, Op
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
from bbcmode_engine.basic.state import Basic
from bbcmode_engine.basic.workspace import COUNT, LAST_COLUMN, PRINT_FORMAT, peek, poke
from bbcmode_engine.beeb import clock, sound
from bbcmode_engine.beeb.errors import Fault, MachineError
from bbcmode_engine.beeb.keyboard import NO_KEY
from bbcmode_engine.beeb.machine import Note, note
from bbcmode_engine.beeb.modes import MODE_TABLE, START
from bbcmode_engine.beeb.os import graphics, key_buffer, osbyte, text, vdu
from bbcmode_engine.beeb.os.addresses import DEFAULT_BYTEV, DEFAULT_CLIV, ERROR_POINTER, Vector
from bbcmode_engine.beeb.os.oswrch import LINE_FEED, RETURN, send
from bbcmode_engine.jit import kernel, rare_kernel

OUTPUT_OPS = Op.PRINT, Op.NEWLINE, Op.COMMA, Op.SPC, Op.TAB, Op.VDU, Op.MODE
OTHER_OPS = (
    Op.RESIZE, Op.WIDTH, Op.POINT, Op.PSEUDO_VARIABLE, Op.SET_TIME, Op.KEY, Op.SOUND, Op.ENVELOPE,
    Op.ADVAL, Op.COMMAND,
)  # fmt: skip
_SPACE = 32
_SOUND_ARGUMENTS, _ENVELOPE_ARGUMENTS = 4, 14


@kernel
def new_line(basic: Basic) -> None:
    send(basic, LINE_FEED)
    send(basic, RETURN)
    poke(basic, COUNT, 1, 0)


@kernel
def print_character(basic: Basic, character: int, times: int) -> None:
    """Print a character a number of times, keeping COUNT and breaking lines at WIDTH."""
    for _ in range(times):
        if character != RETURN and peek(basic, COUNT, 1) > peek(basic, LAST_COLUMN, 1):
            new_line(basic)
        poke(basic, COUNT, 1, 0 if character == RETURN else peek(basic, COUNT, 1) + 1)
        send(basic, character)


def print_text(basic: Basic, characters: str) -> None:
    for character in characters:
        print_character(basic, ord(character), 1)


@kernel
def _print(basic: Basic, op: int, style: int) -> None:
    """Execute PRINT, NEWLINE, COMMA, SPC or TAB."""
    field_width, column = peek(basic, PRINT_FORMAT, 1), peek(basic, COUNT, 1)
    if op == Op.PRINT:
        if top_kind(basic) != STRING:
            format_number(basic, style, peek(basic, PRINT_FORMAT, 4))
            if style & PADDED:
                print_character(basic, _SPACE, field_width - int(top_value(basic)))
        length = int(pop(basic))
        basic.string_end -= length
        for index in range(basic.string_end, basic.string_end + length):
            print_character(basic, int(np.int64(basic.string_stack[index])), 1)
    elif op == Op.NEWLINE:
        new_line(basic)
    elif op == Op.COMMA:
        print_character(basic, _SPACE, -column % field_width if field_width else 0)
    else:
        spaces = int(pop(basic)) & 0xFF
        if op == Op.TAB and spaces < column:
            new_line(basic)
        elif op == Op.TAB:
            spaces -= column
        print_character(basic, _SPACE, spaces)


@kernel
def _send_vdu_command(basic: Basic, code: int, byte_count: int, word_count: int) -> None:
    """Send a VDU code, unless it is -1, and then its parameters from the stack.

    The first `byte_count` values are sent as one byte each, and the rest as two.
    """
    if code >= 0:
        send(basic, code)
    if code == text.CLEAR:
        poke(basic, COUNT, 1, 0)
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
        is_stack_empty = basic.top == 1 and basic.stack_pointers[0] == peek(
            basic, workspace.HIMEM, 2
        )
        in_use = max(peek(basic, workspace.HEAP_END, 2), peek(basic, workspace.TOP, 2))
        if not is_stack_empty or start < in_use:
            raise MachineError(Fault.BAD_MODE)
        basic.stack_pointers[0] = start
        poke(basic, workspace.HIMEM, 2, start)
        update_watermark(basic)
    poke(basic, COUNT, 1, 0)
    _send_vdu_command(basic, vdu.MODE, 1, 0)


@kernel
def execute_output_op(basic: Basic, op: int, first: int, second: int, third: int) -> None:
    """Execute one of `OUTPUT_OPS`."""
    basic.steps_to_check = 0  # The OS can take long over one command.
    if op == Op.VDU:
        _send_vdu_command(basic, first, second, third)
    elif op == Op.MODE:
        _change_mode(basic)
    else:
        _print(basic, op, first)


@kernel
def _pseudo_variable(basic: Basic, which: int) -> int:
    """Return the value of a pseudo-variable, given its index in `PSEUDO_VARIABLES`."""
    return (
        256 * peek(basic, workspace.PAGE, 1),
        peek(basic, workspace.LOMEM, 2),
        peek(basic, workspace.HIMEM, 2),
        peek(basic, workspace.TOP, 2),
        clock.read_time(basic),
        basic.text_x - basic.text_left & 0xFF,
        basic.text_y - basic.text_top & 0xFF,
        peek(basic, COUNT, 1),
        peek(basic, peek(basic, ERROR_POINTER, 2), 1),
        peek(basic, workspace.ERROR_LINE, 2),
    )[which]


@kernel
def push_key(basic: Basic, key: int, as_string: int) -> None:
    """Push what GET or INKEY has read, or raise "Escape" if that is what it met."""
    if key_buffer.is_escaping(basic):
        raise MachineError(Fault.ESCAPE)
    if as_string:
        basic.string_stack[basic.string_end] = key & 0xFF
        length = 0 if key == NO_KEY else 1
        basic.string_end += length
        push(basic, float(length), STRING)
    else:
        push(basic, float(key), INTEGER)


@kernel
def _read_key(basic: Basic, as_string: int, is_timed: int) -> bool:
    """Evaluate GET, GET$, INKEY or INKEY$. Return False if there is an *EXEC file, or no key."""
    if basic.exec_channel:
        return False
    if is_timed:
        key = osbyte.inkey(basic, int(pop(basic)))
    else:
        key = key_buffer.read_character(basic, basic.cycle_limit)
        if key == NO_KEY:
            return False
    push_key(basic, key, as_string)
    return True


@rare_kernel
def _osbyte_command(basic: Basic, registers: int) -> bool:
    """Execute a command such as *FX without leaving the kernel, or return False if it cannot be."""
    has_own_routines = (
        peek(basic, Vector.CLIV.value, 2) == DEFAULT_CLIV
        and peek(basic, Vector.BYTEV.value, 2) == DEFAULT_BYTEV
    )
    if registers < 0 or not has_own_routines:
        return False
    basic.a, basic.x, basic.y = registers & 0xFF, registers >> 8 & 0xFF, registers >> 16
    outcome = osbyte.osbyte(basic)
    if outcome == osbyte.UNKNOWN:
        raise MachineError(Fault.BAD_COMMAND)
    return outcome == osbyte.DONE


@kernel
def execute_device_op(basic: Basic, op: int, first: int, second: int) -> bool:
    """Execute one of `OTHER_OPS`, or return False if Python must."""
    if op == Op.RESIZE:
        resize(basic, first)
    elif op == Op.POINT:
        y = int(pop(basic))
        set_top(basic, float(graphics.point(basic, int(top_value(basic)), y)), INTEGER)
    elif op == Op.WIDTH:
        poke(basic, LAST_COLUMN, 1, int(pop(basic)) - 1)
    elif op == Op.PSEUDO_VARIABLE:
        push(basic, wrap_int32(_pseudo_variable(basic, first)), INTEGER)
    elif op == Op.SET_TIME:
        clock.set_time(basic, int(pop(basic)))
    elif op == Op.KEY:
        return _read_key(basic, first, second)
    elif op == Op.SOUND:
        basic.top -= _SOUND_ARGUMENTS
        sound.play(basic, int(basic.values[basic.top + 1]), int(basic.values[basic.top + 4]))
    elif op == Op.ENVELOPE:
        basic.top -= _ENVELOPE_ARGUMENTS
        note(basic, Note.ENVELOPE.value, 0)
    elif op == Op.ADVAL:
        set_top(basic, float(osbyte.adval(basic, int(top_value(basic)))), INTEGER)
    else:
        return _osbyte_command(basic, second)
    return True
