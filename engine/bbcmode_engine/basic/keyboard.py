"""Keys, which are a list: each is pressed when it is wanted, but not before its time."""

import numpy as np

from bbcmode_engine.basic.clock import now, wait_until
from bbcmode_engine.basic.errors import BasicError
from bbcmode_engine.basic.state import HERTZ, Basic
from bbcmode_engine.jit import kernel

NO_KEY, ESCAPE = -1, 27
CENTISECOND = HERTZ // 100
_HELD = HERTZ // 2  # how long a key stays down while only others are asked about

# What INKEY(-n) calls each key. The last four are the arrows.
_NUMBERS = np.zeros(256, np.int64)
for _keys, _numbers in {
    b"ABCDEFGHIJKLM": (66, 101, 83, 51, 35, 68, 84, 85, 38, 70, 71, 87, 102),
    b"NOPQRSTUVWXYZ": (86, 55, 56, 17, 52, 82, 36, 54, 100, 34, 67, 69, 98),
    b"0123456789*+<>?": (40, 49, 50, 18, 19, 20, 53, 37, 22, 39, 73, 88, 103, 104, 105),
    b"-^\\@[_;:],./": (24, 25, 121, 72, 57, 41, 88, 73, 89, 103, 104, 105),
    b" \r\t\x1b\x7f\x88\x89\x8a\x8b": (99, 74, 97, 113, 90, 26, 122, 42, 58),
}.items():
    _NUMBERS[list(_keys)] = _NUMBERS[list(_keys.lower())] = _numbers


@kernel
def take_key(basic: Basic, by: int) -> int:
    """The next one, if it is pressed by that cycle."""
    if basic.keys_taken == basic.key_count or basic.keys[basic.keys_taken, 1] > by:
        return NO_KEY
    wait_until(basic, basic.keys[basic.keys_taken, 1])
    basic.keys_taken += 1
    basic.key_ignored_since = 0
    if basic.keys[basic.keys_taken - 1, 0] == ESCAPE:
        raise BasicError("Escape")
    return int(basic.keys[basic.keys_taken - 1, 0])


@kernel
def _is_down(basic: Basic, number: int) -> bool:
    cycle = now(basic)
    if basic.keys_taken == basic.key_count or basic.keys[basic.keys_taken, 1] > cycle:
        return False
    basic.key_ignored_since = basic.key_ignored_since or cycle
    is_asked_for = _NUMBERS[basic.keys[basic.keys_taken, 0]] == number
    if is_asked_for or cycle > basic.key_ignored_since + _HELD:
        take_key(basic, cycle)
    return bool(is_asked_for)


@kernel
def inkey(basic: Basic, centiseconds: int) -> int:
    if centiseconds & 0x8000:
        number = -centiseconds & 0xFF
        return -int(number == 0 or _is_down(basic, number))  # INKEY(-256) names the OS.
    deadline = now(basic) + CENTISECOND * (centiseconds & 0xFFFF)
    key = take_key(basic, deadline)
    if key == NO_KEY:
        wait_until(basic, deadline)
    return key
