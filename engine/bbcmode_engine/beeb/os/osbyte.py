"""OSBYTE, which *FX also calls. A is the call's number. X and Y are its arguments and results."""

from enum import IntEnum

import numpy as np

from bbcmode_engine.beeb import keyboard, sound
from bbcmode_engine.beeb.clock import now, wait_for_frame
from bbcmode_engine.beeb.computer import SOUND_CHANNELS, Computer
from bbcmode_engine.beeb.cpu6502 import CARRY, OVERFLOW, set_flag
from bbcmode_engine.beeb.errors import Fault, MachineError
from bbcmode_engine.beeb.keyboard import NO_KEY
from bbcmode_engine.beeb.machine import SCREEN_END, Note, note, peek
from bbcmode_engine.beeb.memory import read_at, write_at
from bbcmode_engine.beeb.modes import MODE_TABLE, START
from bbcmode_engine.beeb.os import glyphs, key_buffer
from bbcmode_engine.beeb.os.addresses import SOFT_KEYS
from bbcmode_engine.jit import kernel, rare_kernel


class Call(IntEnum):
    """The numbers of the calls that are not in `_VARIABLES`."""

    VERSION, SELECT_INPUT = 0, 2
    RECEIVE_RATE, TRANSMIT_RATE, REPEAT_RATE = 7, 8, 12
    DISABLE_EVENT, ENABLE_EVENT, FLUSH_BUFFERS, ADC_CONVERSION = 13, 14, 15, 17
    RESET_SOFT_KEYS, WAIT_FOR_FRAME, EXPLODE_FONTS, FLUSH_BUFFER = 18, 19, 20, 21
    VDU_STATUS, UPDATE_LEDS, CLOSE_STREAMS, KEY_ROLLOVER = 117, 118, 119, 120
    SCAN_KEYBOARD, SCAN_FROM_16, PRINTER_DORMANT = 121, 122, 123
    CLEAR_ESCAPE, SET_ESCAPE, ACKNOWLEDGE_ESCAPE, END_OF_FILE = 124, 125, 126, 127
    ADVAL, INKEY, HIGH_ADDRESS, HIGH_WATER_MARK, SCREEN_START, MODE_START = range(128, 134)
    TEXT_CURSOR, CHARACTER_AT_CURSOR, CODE, MOTOR, INSERT, OPTIONS = range(134, 140)
    TAPE, ROM, ENTER_LANGUAGE, SERVICE_CALL, TV, REMOVE = range(140, 146)
    READ_FRED, WRITE_SHEILA = 146, 151  # and those between, which read and write the chips
    EXAMINE, INSERT_TYPED, VIDEO_CONTROL, VIDEO_PALETTE, SERIAL_CONTROL = range(152, 157)
    FAST_BPUT, READ_SPEECH, WRITE_SPEECH, VDU_VARIABLE = range(157, 161)
    FIRST_VARIABLE = 166


# What `osbyte` returns. A call that is FOR_PYTHON needs files, and calls.py carries it out.
DONE, UNKNOWN, FOR_PYTHON = range(3)

_VARIABLE_ORIGIN = 0x190  # Calls from 166 upwards read and write the byte at this plus A.
_REPEAT_DELAY, _REPEAT_RATE = 0x254, 0x255
_DEFAULT_REPEAT = 50, 8  # the delay and the rate, in centiseconds
# These calls only set a variable, and return its old value.
_VARIABLES = np.zeros(256, np.int64)
for _call, _address in {
    1: 0x281, 3: 0x27C, 4: 0x27D, 5: 0x285, 6: 0x286, 9: 0x253, 10: 0x252, 11: _REPEAT_DELAY,
    12: _REPEAT_RATE, 16: 0x24D,
}.items():  # fmt: skip
    _VARIABLES[_call] = _address
# These set up hardware that a run does not have, and so cannot affect it.
_NO_EFFECT = np.zeros(256, np.bool_)
_NO_EFFECT[
    [
        Call.RECEIVE_RATE, Call.TRANSMIT_RATE, Call.ADC_CONVERSION, Call.UPDATE_LEDS,
        Call.KEY_ROLLOVER, Call.PRINTER_DORMANT, Call.MOTOR, Call.SERIAL_CONTROL, Call.READ_SPEECH,
        Call.WRITE_SPEECH,
    ]
] = True  # fmt: skip
_NEEDS_PYTHON = np.zeros(256, np.bool_)
_NEEDS_PYTHON[
    [
        Call.ENABLE_EVENT, Call.CLOSE_STREAMS, Call.END_OF_FILE, Call.CODE, Call.OPTIONS, Call.TAPE,
        Call.ROM, Call.ENTER_LANGUAGE, Call.SERVICE_CALL, Call.FAST_BPUT,
    ]
] = True  # fmt: skip

_EVENT_FLAGS, _EVENT_COUNT = 0x2BF, 10
_TV_SETTINGS = 0x290
_VDU_VARIABLES = 0x300
_FIRST_CHIP_PAGE = 0xFC00
_KEYBOARD_BUFFER, _FIRST_SOUND_BUFFER, _BUFFER_COUNT = 0, 4, 9
# What ADVAL gives for each of the OS's buffers while it is empty: the characters in one for input,
# and the free space in one for output.
_EMPTY_BUFFER_COUNTS = 0, 0, 191, 63, 15, 15, 15, 15, 63
_CENTRED_JOYSTICK, _NO_BUTTONS = 0x8000, 0x100
_ESCAPE = 27
_TESTS_ONE_KEY = 0x80  # in X for SCAN_KEYBOARD, and in Y for INKEY
_FIRST_ORDINARY_KEY = 16  # Lower numbers are Shift, Ctrl and the links.


@kernel
def _set_result(computer: Computer, word: int) -> None:
    """Return a 16-bit result in X and Y."""
    computer.x, computer.y = word & 0xFF, word >> 8 & 0xFF


@rare_kernel
def _change_variable(computer: Computer, address: int, kept_bits: int) -> None:
    """Set a variable to (itself AND kept_bits) EOR X. Return its old value, and the next byte."""
    old = read_at(computer, address)
    new = old & kept_bits ^ computer.x
    if new != old:
        write_at(computer, address, new)
    _set_result(computer, old | peek(computer, address + 1) << 8)


@rare_kernel
def set_event(computer: Computer, is_enabled: bool) -> None:
    """Enable or disable the event whose number is in X, and return its old state in X and Y."""
    old = 0
    if computer.x < _EVENT_COUNT:
        old = read_at(computer, _EVENT_FLAGS + computer.x)
        computer.ram[_EVENT_FLAGS + computer.x] = Call.ENABLE_EVENT.value if is_enabled else 0
    computer.x = computer.y = old


def has_enabled_event(computer: Computer) -> bool:
    return bool(computer.ram[_EVENT_FLAGS : _EVENT_FLAGS + _EVENT_COUNT].any())


@rare_kernel
def adval(computer: Computer, number: int) -> int:
    """Return ADVAL: a joystick's position or, for a negative number, the state of a buffer."""
    if not number & 0x80:
        note(computer, Note.ANALOGUE_PORT.value, 0)
        return _CENTRED_JOYSTICK if number & 0xFF else _NO_BUTTONS
    buffer = ~number & 0xFF
    if buffer == _KEYBOARD_BUFFER:
        count = key_buffer.buffered_count(computer)
        return count + keyboard.count_due(computer, key_buffer.CAPACITY - count)
    if 0 <= buffer - _FIRST_SOUND_BUFFER < SOUND_CHANNELS:
        return sound.free_space(computer, buffer - _FIRST_SOUND_BUFFER)
    return _EMPTY_BUFFER_COUNTS[buffer] if buffer < _BUFFER_COUNT else 0


@kernel
def inkey(computer: Computer, argument: int) -> int:
    """Return INKEY, or ESCAPED. A negative argument tests one key, and gives -1 if it is down."""
    if not argument & 0x8000:
        return key_buffer.read_within(computer, argument & 0x7FFF)
    number = -argument & 0xFF
    return -1 if number == 0 or key_buffer.is_key_down(computer, number) else 0  # 0 names the OS.


@kernel
def return_character(computer: Computer, character: int) -> None:
    """Set the registers as OSBYTE 129 does after waiting for a character."""
    set_flag(computer, CARRY, character < 0)
    if character >= 0:
        _set_result(computer, character)
    else:
        computer.y = _ESCAPE if character == key_buffer.ESCAPED else 0xFF


@rare_kernel
def _inkey_call(computer: Computer) -> None:
    is_test = computer.y & _TESTS_ONE_KEY
    result = inkey(computer, computer.x | computer.y << 8)
    if is_test:
        _set_result(computer, result)
        set_flag(computer, CARRY, result != 0)
    else:
        return_character(computer, result)


@rare_kernel
def _scan_keyboard(computer: Computer, first: int) -> None:
    """Test one key, or find the key that is down. The OS's key numbers are INKEY's minus 1."""
    if first & _TESTS_ONE_KEY:
        is_down = key_buffer.is_key_down(computer, (first ^ _TESTS_ONE_KEY) + 1)
        computer.x = first if is_down else first ^ _TESTS_ONE_KEY
        return
    number = keyboard.number_down(computer)
    is_found = number > first and key_buffer.is_key_down(computer, number)
    computer.x = number - 1 if is_found else 0xFF


@rare_kernel
def acknowledge_escape(computer: Computer) -> bool:
    """Clear any Escape condition and empty the buffers. Return whether there was one."""
    if not key_buffer.is_escaping(computer):
        return False
    key_buffer.set_escape(computer, False)
    if not computer.escape_has_no_effects:
        key_buffer.flush_all(computer)
    return True


@rare_kernel
def _flush_buffer(computer: Computer, buffer: int) -> None:
    if buffer == _KEYBOARD_BUFFER:
        key_buffer.flush(computer)
    elif 0 <= buffer - _FIRST_SOUND_BUFFER < SOUND_CHANNELS:
        sound.flush_channel(computer, buffer - _FIRST_SOUND_BUFFER)


@rare_kernel
def _use_buffer(computer: Computer, call: int) -> None:
    """Insert, remove or examine a character. The carry is set if the buffer is full or empty."""
    if computer.x != _KEYBOARD_BUFFER:
        note(computer, Note.OTHER_STREAM.value, 0)
        set_flag(computer, CARRY, call == Call.REMOVE or call == Call.EXAMINE)
    elif call == Call.INSERT:
        set_flag(computer, CARRY, not key_buffer.insert(computer, computer.y))
    elif call == Call.INSERT_TYPED:
        character = key_buffer.filter_escape(computer, computer.y)
        set_flag(computer, CARRY, character >= 0 and not key_buffer.insert(computer, character))
    else:
        if not key_buffer.buffered_count(computer):
            key = key_buffer.filter_escape(computer, keyboard.take_key(computer, now(computer)))
            if key >= 0:
                key_buffer.insert(computer, key)
        # OSBYTE 152 gives the character's place in the buffer, and not the character.
        place = computer.key_buffer_start & 0xFF
        character = key_buffer.next_buffered(computer, call == Call.REMOVE)
        set_flag(computer, CARRY, character == NO_KEY)
        if character != NO_KEY:
            computer.y = character if call == Call.REMOVE else place


@rare_kernel
def _keyboard_call(computer: Computer, call: int) -> bool:
    """Carry out a call that concerns the keyboard or a buffer. Return False for any other."""
    if call == Call.INKEY:
        _inkey_call(computer)
    elif call == Call.FLUSH_BUFFERS and computer.x:
        key_buffer.flush(computer)
    elif call == Call.FLUSH_BUFFERS:
        key_buffer.flush_all(computer)
    elif call == Call.FLUSH_BUFFER:
        _flush_buffer(computer, computer.x)
    elif call == Call.SCAN_KEYBOARD or call == Call.SCAN_FROM_16:
        _scan_keyboard(computer, computer.x if call == Call.SCAN_KEYBOARD else _FIRST_ORDINARY_KEY)
    elif call == Call.CLEAR_ESCAPE or call == Call.SET_ESCAPE:
        key_buffer.set_escape(computer, call == Call.SET_ESCAPE)
    elif call == Call.ACKNOWLEDGE_ESCAPE:
        computer.x = 0xFF if acknowledge_escape(computer) else 0
    elif call == Call.RESET_SOFT_KEYS:
        for offset in range(256):
            computer.ram[SOFT_KEYS + offset] = key_buffer.SOFT_KEY_COUNT
        computer.x = 0
    elif (
        call == Call.INSERT
        or call == Call.INSERT_TYPED
        or call == Call.REMOVE
        or call == Call.EXAMINE
    ):
        _use_buffer(computer, call)
    else:
        return False
    return True


@rare_kernel
def _screen_call(computer: Computer, call: int) -> bool:
    """Carry out a call that concerns the screen or the memory map. Return False for any other."""
    if call == Call.WAIT_FOR_FRAME:
        wait_for_frame(computer)
    elif call == Call.TEXT_CURSOR:
        computer.x = computer.text_x - computer.text_left & 0xFF
        computer.y = computer.text_y - computer.text_top & 0xFF
    elif call == Call.CHARACTER_AT_CURSOR:
        _set_result(computer, glyphs.character_at_cursor(computer) | computer.reported_mode << 8)
    elif call == Call.VDU_STATUS:
        computer.x = computer.vdu_status
    elif call == Call.VDU_VARIABLE:
        address = _VDU_VARIABLES + computer.x
        _set_result(computer, read_at(computer, address) | peek(computer, address + 1) << 8)
    elif call == Call.EXPLODE_FONTS:
        computer.font_page_count = min(computer.x, 6)
        page = glyphs.explode_fonts(computer, computer.x, computer.first_free_page)
        computer.high_water_page = computer.x = page
    elif call == Call.HIGH_ADDRESS:
        _set_result(computer, 0 if computer.bank else 0xFFFF)
    elif call == Call.HIGH_WATER_MARK:
        _set_result(computer, 256 * computer.high_water_page)
    elif call == Call.SCREEN_START or call == Call.MODE_START:
        mode = computer.mode if call == Call.SCREEN_START else computer.x & 7
        _set_result(computer, SCREEN_END if computer.bank else MODE_TABLE[mode, START])
    elif call == Call.VIDEO_CONTROL or call == Call.VIDEO_PALETTE:
        note(computer, Note.DISPLAY.value, 0)
    elif call == Call.TV:
        old = read_at(computer, _TV_SETTINGS) | read_at(computer, _TV_SETTINGS + 1) << 8
        computer.ram[_TV_SETTINGS], computer.ram[_TV_SETTINGS + 1] = computer.x, computer.y & 1
        _set_result(computer, old)
    else:
        return False
    return True


@rare_kernel
def _access_chip(computer: Computer, call: int) -> None:
    """Read a byte of one of the three pages of hardware into Y, or write Y to it."""
    page, is_write = divmod(call - Call.READ_FRED.value, 2)
    address = _FIRST_CHIP_PAGE + 256 * page + computer.x
    if is_write:
        write_at(computer, address, computer.y)
    else:
        computer.y = read_at(computer, address)


@rare_kernel
def osbyte(computer: Computer) -> int:
    """Carry out the call in the registers, and return DONE, UNKNOWN or FOR_PYTHON."""
    call = computer.a
    reads_keys = call == Call.INKEY and not computer.y & _TESTS_ONE_KEY
    may_use_exec_file = reads_keys or call == Call.ACKNOWLEDGE_ESCAPE
    if _NEEDS_PYTHON[call] or (may_use_exec_file and computer.exec_channel):
        return FOR_PYTHON
    set_flag(computer, OVERFLOW, False)
    if call >= Call.FIRST_VARIABLE:
        _change_variable(computer, _VARIABLE_ORIGIN + call, computer.y)
    elif call == Call.REPEAT_RATE and computer.x == 0:
        computer.ram[_REPEAT_DELAY], computer.x = _DEFAULT_REPEAT
        _change_variable(computer, _REPEAT_RATE, 0)
    elif _VARIABLES[call]:
        _change_variable(computer, _VARIABLES[call], 0)
    elif call == Call.VERSION:
        if computer.x == 0:
            raise MachineError(Fault.OS_VERSION)
        computer.x = 1
    elif call == Call.SELECT_INPUT:
        if computer.x & 1:
            note(computer, Note.OTHER_STREAM.value, 0)
        computer.input_stream, computer.x = computer.x & 1, computer.input_stream & 1
    elif call == Call.DISABLE_EVENT:
        set_event(computer, False)
    elif call == Call.ADVAL:
        _set_result(computer, adval(computer, computer.x))
    elif Call.READ_FRED <= call <= Call.WRITE_SHEILA:
        _access_chip(computer, call)
    elif not (_NO_EFFECT[call] or _keyboard_call(computer, call) or _screen_call(computer, call)):
        set_flag(computer, OVERFLOW, True)
        return UNKNOWN
    return DONE
