"""The keys that the user presses, as a queue in which each key has a time.

A key is pressed when the program next wants one, but never before its time. So it is not lost when
the program empties the OS's keyboard buffer.
"""

import numpy as np

from bbcmode_engine.beeb.clock import now, wait_until
from bbcmode_engine.beeb.computer import HERTZ, MAX_KEYS, Computer
from bbcmode_engine.jit import kernel

NO_KEY = -1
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


def press(computer: Computer, key: int, cycle: int) -> None:
    """Queue a key, by its character code, for this cycle or later."""
    if computer.key_count < MAX_KEYS:
        computer.keys[computer.key_count] = key, cycle
        computer.key_count += 1


@kernel
def count_due(computer: Computer, most: int) -> int:
    """Return how many keys have reached their time and not been taken, up to a limit."""
    cycle, count = now(computer), 0
    left = min(most, computer.key_count - computer.keys_taken)
    while count < left and computer.keys[computer.keys_taken + count, 1] <= cycle:
        count += 1
    return count


@kernel
def take_key(computer: Computer, deadline: int) -> int:
    """Wait for the next key and return it, or return NO_KEY if none comes by the deadline."""
    index = computer.keys_taken
    if index == computer.key_count or computer.keys[index, 1] > deadline:
        return NO_KEY
    wait_until(computer, computer.keys[index, 1])
    computer.keys_taken += 1
    computer.key_ignored_since = 0
    return int(computer.keys[index, 0])


@kernel
def number_down(computer: Computer) -> int:
    """Return the INKEY number of the key that is down, or 0 if none is."""
    if not count_due(computer, 1):
        return 0
    return int(_INKEY_NUMBERS[computer.keys[computer.keys_taken, 0]])


@kernel
def release(computer: Computer, was_seen: bool) -> int:
    """Take the key that is down, if a test has seen it or it has been ignored for long enough.

    Returns that key, or NO_KEY.
    """
    if not count_due(computer, 1):
        return NO_KEY
    cycle = now(computer)
    if not computer.key_ignored_since:
        computer.key_ignored_since = cycle
    if was_seen or cycle > computer.key_ignored_since + _HOLD_CYCLES:
        return take_key(computer, cycle)
    return NO_KEY
