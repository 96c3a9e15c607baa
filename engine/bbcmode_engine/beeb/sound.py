"""The sound queues. Nothing is heard, but a program waits when a channel's queue is full."""

from bbcmode_engine.beeb.clock import now, wait_until
from bbcmode_engine.beeb.computer import CENTISECOND, NOTES_PER_CHANNEL, SOUND_CHANNELS, Computer
from bbcmode_engine.beeb.machine import Note, note
from bbcmode_engine.jit import kernel

_FLUSH = 0xF0  # the digit of SOUND's first argument that empties the queue
_FOR_EVER = 255  # a duration, which is treated as 0
_CYCLES_PER_DURATION = 5 * CENTISECOND
_BYTES_PER_NOTE = 3


@kernel
def flush_channel(computer: Computer, channel: int) -> None:
    for slot in range(NOTES_PER_CHANNEL):
        computer.note_ends[channel, slot] = 0


@kernel
def play(computer: Computer, channel_and_flags: int, duration: int) -> None:
    """Queue a note, as SOUND and OSWORD 7 do. Its duration is in twentieths of a second."""
    channel = channel_and_flags % SOUND_CHANNELS
    if channel_and_flags & _FLUSH:
        flush_channel(computer, channel)
    ends = computer.note_ends[channel]
    wait_until(computer, ends[0])
    start = max(now(computer), ends[-1])
    for slot in range(len(ends) - 1):
        ends[slot] = ends[slot + 1]
    ends[-1] = start + _CYCLES_PER_DURATION * ((duration & 0xFF) % _FOR_EVER)
    note(computer, Note.SOUND.value, 0)


@kernel
def free_space(computer: Computer, channel: int) -> int:
    """Return the bytes that are free in a channel's queue, which the playing note has left."""
    cycle, free_notes = now(computer), 0
    for slot in range(NOTES_PER_CHANNEL - 1):
        free_notes += int(computer.note_ends[channel, slot] <= cycle)
    return _BYTES_PER_NOTE * free_notes
