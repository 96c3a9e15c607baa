"""Reads characters: from a function key, the OS's keyboard buffer, or the user's keys.

A program can put characters in the buffer itself, with *FX 138. An *EXEC file comes before all of
these, and osrdch.py reads that.
"""

from bbcmode_engine.beeb import keyboard, sound
from bbcmode_engine.beeb.clock import now, wait_until
from bbcmode_engine.beeb.computer import CENTISECOND, SOUND_CHANNELS, Computer
from bbcmode_engine.beeb.keyboard import NO_KEY
from bbcmode_engine.beeb.machine import ask_for_attention, peek
from bbcmode_engine.beeb.os.addresses import ESCAPE_FLAG, SOFT_KEYS
from bbcmode_engine.jit import kernel, rare_kernel

ESCAPED = -2  # returned in place of a character when there is an Escape condition
CAPACITY = 31  # characters
SOFT_KEY_COUNT = 16
BREAK_CODE, _BREAK_KEY = 0xCA, 10  # After Break, the OS presses this function key.

_BUFFER_PAGE = 0x300  # The buffer is a ring in the last 32 bytes of this page.
_FIRST_OFFSET = 0xE0
_IS_ESCAPING = 0x80
_FIRST_FUNCTION_KEY = 0x80
# The variables that say what each 16 codes mean, from &C0 to &FF and then from &80 to &BF.
_KEY_GROUP_MEANINGS = 0x26D
_IGNORE, _EXPAND = 0, 1  # Any other meaning is the character for the group's first key.
_FIRST_CURSOR_KEY = 11  # in its group. Copy comes first, and then the four arrows.
_COPY_CHARACTER = 0x87
_CURSOR_EDITING, _CURSOR_CHARACTERS = 0, 1  # values of `Computer.cursor_key_mode`


@kernel
def is_escaping(computer: Computer) -> bool:
    return bool(peek(computer, computer.bank + ESCAPE_FLAG) & _IS_ESCAPING)


@kernel
def set_escape(computer: Computer, is_set: bool) -> None:
    """Set or clear the Escape condition. A language turns it into an error."""
    computer.ram[computer.bank + ESCAPE_FLAG] = _IS_ESCAPING if is_set else 0
    if is_set:
        ask_for_attention(computer)


@kernel
def _next_offset(offset: int) -> int:
    return offset + 1 & 0xFF | _FIRST_OFFSET


@kernel
def buffered_count(computer: Computer) -> int:
    """Return how many characters are in the keyboard buffer."""
    return (computer.key_buffer_end & CAPACITY) - (computer.key_buffer_start & CAPACITY) & CAPACITY


@kernel
def insert(computer: Computer, character: int) -> bool:
    """Add a character to the keyboard buffer, and return False if that is full."""
    if buffered_count(computer) == CAPACITY:
        return False
    computer.ram[_BUFFER_PAGE + (computer.key_buffer_end | _FIRST_OFFSET)] = character
    computer.key_buffer_end = _next_offset(computer.key_buffer_end)
    return True


@kernel
def next_buffered(computer: Computer, removes_it: bool) -> int:
    """Return the oldest character in the keyboard buffer, or NO_KEY if that is empty."""
    if not buffered_count(computer):
        return NO_KEY
    character = peek(computer, _BUFFER_PAGE + (computer.key_buffer_start | _FIRST_OFFSET))
    if removes_it:
        computer.key_buffer_start = _next_offset(computer.key_buffer_start)
    return character


@kernel
def flush(computer: Computer) -> None:
    """Empty the keyboard buffer, and abandon any function key that is being read."""
    computer.key_buffer_start = computer.key_buffer_end
    computer.soft_key_length = computer.queue_position = 0


@rare_kernel
def flush_all(computer: Computer) -> None:
    """Empty the keyboard buffer and the sound queues."""
    flush(computer)
    for channel in range(SOUND_CHANNELS):
        sound.flush_channel(computer, channel)


@kernel
def filter_escape(computer: Computer, key: int) -> int:
    """Return a key that has been typed or, if it is Escape, act on it and return what follows."""
    if key != computer.escape_character or computer.escape_is_a_character:
        return key
    if computer.escape_options & 1:
        return NO_KEY
    set_escape(computer, True)
    return ESCAPED


@rare_kernel
def soft_key_length(computer: Computer, key: int) -> int:
    """Return the length of a function key's text.

    The page starts with an offset for each key, and one for the end of all their texts. A text runs
    up to the next higher offset.
    """
    start = peek(computer, SOFT_KEYS + key)
    length = peek(computer, SOFT_KEYS + SOFT_KEY_COUNT) - start & 0xFF
    for other in range(SOFT_KEY_COUNT):
        distance = peek(computer, SOFT_KEYS + other) - start
        if 0 < distance < length:
            length = distance
    return length


def drop_undefined_break_key(computer: Computer) -> None:
    """Remove the code that Break leaves in the buffer, if it is next and would type nothing."""
    if next_buffered(computer, False) == BREAK_CODE and not soft_key_length(computer, _BREAK_KEY):
        next_buffered(computer, True)


@rare_kernel
def _interpret(computer: Computer, code: int) -> int:
    """Return the character for a code of 128 or more, or NO_KEY if it gives none directly."""
    key = code % SOFT_KEY_COUNT
    if key >= _FIRST_CURSOR_KEY and computer.cursor_key_mode == _CURSOR_EDITING:
        return NO_KEY
    if key >= _FIRST_CURSOR_KEY and computer.cursor_key_mode == _CURSOR_CHARACTERS:
        return _COPY_CHARACTER + key - _FIRST_CURSOR_KEY
    meaning = peek(computer, _KEY_GROUP_MEANINGS + (code // SOFT_KEY_COUNT + 4) % 8)
    if meaning == _EXPAND:
        computer.soft_key_length = soft_key_length(computer, key)
        computer.soft_key_offset = peek(computer, SOFT_KEYS + key)
    return NO_KEY if meaning == _IGNORE or meaning == _EXPAND else meaning + key & 0xFF


@kernel
def read_own_character(computer: Computer) -> int:
    """Return the next character that the machine has typed to itself, or NO_KEY."""
    while computer.soft_key_length or buffered_count(computer):
        if computer.soft_key_length:
            computer.soft_key_length -= 1
            computer.soft_key_offset += 1
            return peek(computer, SOFT_KEYS + computer.soft_key_offset)
        character = next_buffered(computer, True)
        if character >= _FIRST_FUNCTION_KEY:
            character = _interpret(computer, character)
        if character != NO_KEY:
            return character
    return NO_KEY


@kernel
def read_character(computer: Computer, deadline: int) -> int:
    """Return the next character, or ESCAPED, or NO_KEY if none comes by the deadline."""
    if is_escaping(computer):
        return ESCAPED
    character = read_own_character(computer)
    while character == NO_KEY:
        key = keyboard.take_key(computer, deadline)
        if key == NO_KEY:
            break
        character = filter_escape(computer, key)
    return character


@kernel
def read_within(computer: Computer, centiseconds: int) -> int:
    """Wait a limited time for a character, as INKEY does with a positive number."""
    deadline = now(computer) + CENTISECOND * centiseconds
    character = read_character(computer, deadline)
    if character == NO_KEY:
        wait_until(computer, deadline)
    return character


@kernel
def is_key_down(computer: Computer, number: int) -> bool:
    """Return whether the key with this number is down, as INKEY(-number) does."""
    is_down = keyboard.number_down(computer) == number
    key = keyboard.release(computer, is_down)
    if key != NO_KEY:
        filter_escape(computer, key)
    return is_down
