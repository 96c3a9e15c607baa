"""The keyboard, as a queue of keys that each have a time.

A key is pressed when the program next wants one, but never before its time.
"""

import numpy as np

from bbcmode_engine.basic.clock import now, wait_until
from bbcmode_engine.basic.errors import BasicError
from bbcmode_engine.basic.state import HERTZ, Basic
from bbcmode_engine.jit import kernel

NO_KEY, ESCAPE = -1, 27
CENTISECOND = HERTZ // 100  # in cycles
_HOLD_CYCLES = HERTZ // 2  # the cycles for which a key stays down while INKEY tests only others

# The n by which INKEY(-n) tests the key for each character. The last four are the arrow keys.
_INKEY_NUMBERS = np.zeros(256, np.int64)
for _keys, _numbers in {
    b"ABCDEFGHIJKLM": (66, 101, 83, 51, 35, 68, 84, 85, 38, 70, 71, 87, 102),
    b"NOPQRSTUVWXYZ": (86, 55, 56, 17, 52, 82, 36, 54, 100, 34, 67, 69, 98),
    b"0123456789*+<>?": (40, 49, 50, 18, 19, 20, 53, 37, 22, 39, 73, 88, 103, 104, 105),
    b"-^\\@[_;:],./": (24, 25, 121, 72, 57, 41, 88, 73, 89, 103, 104, 105),
    b" \r\t\x1b\x7f\x88\x89\x8a\x8b": (99, 74, 97, 113, 90, 26, 122, 42, 58),
}.items():
    _INKEY_NUMBERS[list(_keys)] = _INKEY_NUMBERS[list(_keys.lower())] = _numbers


@kernel
def take_key(basic: Basic, deadline: int) -> int:
    """Wait for the next key and return it, or return NO_KEY if none comes by the deadline."""
    if basic.keys_taken == basic.key_count or basic.keys[basic.keys_taken, 1] > deadline:
        return NO_KEY
    wait_until(basic, basic.keys[basic.keys_taken, 1])
    basic.keys_taken += 1
    basic.key_ignored_since = 0
    if basic.keys[basic.keys_taken - 1, 0] == ESCAPE:
        raise BasicError("Escape")
    return int(basic.keys[basic.keys_taken - 1, 0])


@kernel
def _is_down(basic: Basic, number: int) -> bool:
    """Return whether the key with this INKEY number is down, and if so take it."""
    cycle = now(basic)
    if basic.keys_taken == basic.key_count or basic.keys[basic.keys_taken, 1] > cycle:
        return False
    if not basic.key_ignored_since:
        basic.key_ignored_since = cycle
    is_asked_for = _INKEY_NUMBERS[basic.keys[basic.keys_taken, 0]] == number
    if is_asked_for or cycle > basic.key_ignored_since + _HOLD_CYCLES:
        take_key(basic, cycle)
    return bool(is_asked_for)


@kernel
def inkey(basic: Basic, centiseconds: int) -> int:
    """Evaluate INKEY: wait this long for a key or, for a negative number, test one key."""
    if centiseconds & 0x8000:
        number = -centiseconds & 0xFF
        return -int(number == 0 or _is_down(basic, number))  # INKEY(-256) identifies the OS.
    deadline = now(basic) + CENTISECOND * (centiseconds & 0xFFFF)
    key = take_key(basic, deadline)
    if key == NO_KEY:
        wait_until(basic, deadline)
    return key
