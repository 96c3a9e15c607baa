"""What a program asks of the OS: printing, drawing, keys, time and sound."""

import numpy as np

from bbcmode_engine.basic.clock import now, wait_until
from bbcmode_engine.basic.errors import BasicError
from bbcmode_engine.basic.instructions import INTEGER, PADDED, PASSED_OVER, STRING, Op
from bbcmode_engine.basic.keyboard import CENTISECOND, NO_KEY, inkey, take_key
from bbcmode_engine.basic.numerals import spell
from bbcmode_engine.basic.stack import (
    pop,
    push,
    put,
    resize,
    set_alarm,
    top_kind,
    top_value,
    wrapped,
)
from bbcmode_engine.basic.state import BYTE_SENT, CHARACTER, MOST_TRANSCRIBED, Basic
from bbcmode_engine.basic.storage import pass_over, peek
from bbcmode_engine.basic.strings import LAYOUT
from bbcmode_engine.beeb import graphics, vdu
from bbcmode_engine.beeb.modes import MODE_TABLE
from bbcmode_engine.jit import kernel

_SOUND = PASSED_OVER.index("SOUND")
_FRAME = 39_936  # cycles between two pictures


@kernel
def send(basic: Basic, byte: int) -> None:
    basic.work[BYTE_SENT] += 1
    is_text = vdu.write(basic, byte) and (byte >= 32 or byte == 10)
    if is_text and basic.transcribed < MOST_TRANSCRIBED:
        basic.work[CHARACTER] += 1
        basic.transcript[basic.transcribed] = byte
        basic.transcribed += 1


@kernel
def new_line(basic: Basic) -> None:
    send(basic, 10)
    send(basic, 13)
    basic.column = 0


@kernel
def print_letter(basic: Basic, letter: int, times: int) -> None:
    for _ in range(times):
        if letter != 13 and basic.column > basic.last_column:
            new_line(basic)
        basic.column = 0 if letter == 13 else basic.column + 1 & 0xFF
        send(basic, letter)


@kernel
def _print(basic: Basic, op: int, style: int) -> None:
    field = peek(basic, LAYOUT, 1)
    if op == Op.PRINT:
        if top_kind(basic) != STRING:
            spell(basic, style, peek(basic, LAYOUT, 4))
            print_letter(basic, 32, field - int(top_value(basic)) if style & PADDED else 0)
        length = int(pop(basic))
        basic.letters_used -= length
        for at in range(basic.letters_used, basic.letters_used + length):
            print_letter(basic, int(np.int64(basic.letters[at])), 1)
    elif op == Op.NEWLINE:
        new_line(basic)
    elif op == Op.COMMA:
        print_letter(basic, 32, -basic.column % field if field else 0)
    else:
        spaces = int(pop(basic)) & 0xFF
        if op == Op.TAB and spaces < basic.column:
            new_line(basic)
        print_letter(basic, 32, spaces - basic.column if op == Op.TAB else spaces)


@kernel
def _command(basic: Basic, code: int, of_one_byte: int, of_two: int) -> None:
    if code >= 0:
        send(basic, code)
    basic.column = 0 if code == 12 else basic.column
    basic.top -= of_one_byte + of_two
    for index in range(of_one_byte + of_two):
        whole = int(basic.values[basic.top + 1 + index])
        for byte in range(1 + (index >= of_one_byte)):
            send(basic, whole >> 8 * byte & 0xFF)


@kernel
def _change_mode(basic: Basic) -> None:
    if not basic.bank:
        start = MODE_TABLE[int(top_value(basic)) & 7, 0]
        if basic.top > 1 or start < max(basic.heap_end, basic.program_end):
            raise BasicError("Bad MODE")
        basic.himem = basic.below[0] = start
        set_alarm(basic)
    basic.column = 0
    _command(basic, 22, 1, 0)


@kernel
def _sound(basic: Basic) -> None:
    """Nothing is heard, but a full queue holds the program up as it would."""
    basic.top -= 4
    channel, twentieths = int(basic.values[basic.top + 1]), int(basic.values[basic.top + 4]) & 0xFF
    ends = basic.note_ends[channel & 3]
    for place in range(len(ends)):
        ends[place] = 0 if channel & 0xF0 else ends[place]
    wait_until(basic, ends[0])
    start = max(now(basic), ends[-1])
    for place in range(len(ends) - 1):
        ends[place] = ends[place + 1]
    ends[-1] = start + 5 * CENTISECOND * (twentieths % 255)
    pass_over(basic, _SOUND)


@kernel
def _answer(basic: Basic, question: int) -> int:
    return (
        basic.page, basic.lomem, basic.himem, basic.program_end,
        (now(basic) - basic.time_origin) // CENTISECOND, basic.text_x - basic.text_left,
        basic.text_y - basic.text_top, basic.column, basic.error_number, basic.error_line,
    )[question]  # fmt: skip


@kernel
def _read_key(basic: Basic, as_string: int, is_timed: int) -> bool:
    key = inkey(basic, int(pop(basic))) if is_timed else take_key(basic, basic.last_cycle)
    if key == NO_KEY and not is_timed:
        return False
    if as_string:
        basic.letters[basic.letters_used] = key & 0xFF
        basic.letters_used += key != NO_KEY
    push(basic, float(key != NO_KEY if as_string else key), STRING if as_string else INTEGER)
    return True


@kernel
def use_device(basic: Basic, op: int, first: int, second: int, third: int) -> bool:
    """False if it must wait for a key."""
    if op == Op.KEEP:
        resize(basic, first)
    elif op <= Op.MODE:
        basic.next_look = basic.statements  # The OS can take long over one command.
        if op == Op.VDU:
            _command(basic, first, second, third)
        elif op == Op.MODE:
            _change_mode(basic)
        else:
            _print(basic, op, first)
    elif op == Op.POINT:
        y = int(pop(basic))
        put(basic, float(graphics.point(basic, int(top_value(basic)), y)), INTEGER)
    elif op == Op.WIDTH:
        basic.last_column = int(pop(basic)) - 1 & 0xFF
    elif op == Op.ASK:
        push(basic, wrapped(_answer(basic, first)), INTEGER)
    elif op == Op.SET_TIME:
        basic.time_origin = now(basic) - CENTISECOND * int(pop(basic))
    elif op == Op.KEY:
        return _read_key(basic, first, second)
    elif op == Op.SOUND:
        _sound(basic)
    elif op == Op.PASS_OVER:
        basic.top -= second
        pass_over(basic, first)
    else:
        wait_until(basic, (now(basic) // _FRAME + 1) * _FRAME)
    return True
