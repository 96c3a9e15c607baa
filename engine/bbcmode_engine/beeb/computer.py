"""The state of the whole machine: the screen, and also the bus, 6502, clock, keyboard and sound."""

from typing import Annotated

from bbcmode_engine.beeb.machine import Machine
from bbcmode_engine.record import At, Bytes, Floats, Integers

HERTZ = 2_000_000  # the 6502's clock rate
CENTISECOND = HERTZ // 100  # in cycles

# The sizes of the engine's own buffers.
MAX_KEYS = 1 << 16
OUTPUT_BUFFER_BYTES = 1 << 17
MAX_LANGUAGE_WORK = 20

SOUND_CHANNELS = 4
NOTES_PER_CHANNEL = 6  # five in its queue, and the one that is playing


class Computer(Machine):
    """A Model B that is ready for a language, such as BASIC, to run on it."""

    # The bus, which memory.py explains.
    bank: int  # the offset in `ram` of the language's 64K: 0, or that of a second processor
    watches: Annotated[Bytes, 0x20008]  # flags for each byte of `ram`
    changes: int  # the flags of the watched bytes that have changed since this was last cleared

    # The 6502's registers. They matter only while machine code or an OS call is running.
    a: int
    x: int
    y: int
    flags: int
    stack_register: int
    program_counter: int
    slice_cycles: int  # Machine code pauses when these are used up.

    # The clock, which clock.py explains.
    cycles: int  # spent in waiting, and in calling the OS
    machine_code_cycles: int
    cycle_limit: int  # The run stops at this cycle.
    bytes_sent: int
    characters_sent: int
    work: Annotated[Integers, MAX_LANGUAGE_WORK]  # a count of each kind that the language defines
    work_costs: Annotated[Floats, MAX_LANGUAGE_WORK]  # in cycles
    clock_origin: int  # the cycle at which TIME was 0
    timer_origin: int  # the same for the OS's interval timer

    # The OS's variables that are emulated. OSBYTE 166 to 255 read and write them.
    input_stream: Annotated[int, At(0x241)]
    first_free_page: Annotated[int, At(0x243)]  # before any characters are given more room
    high_water_page: Annotated[int, At(0x244)]  # where a language may put its program
    font_page_count: Annotated[int, At(0x246)]
    exec_channel: Annotated[int, At(0x256)]
    spool_channel: Annotated[int, At(0x257)]
    escape_options: Annotated[int, At(0x258)]  # Bit 0 disables the Escape key.
    soft_key_length: Annotated[int, At(0x268)]  # characters of a function key still to be read
    escape_character: Annotated[int, At(0x26C)]
    escape_is_a_character: Annotated[int, At(0x275)]
    escape_has_no_effects: Annotated[int, At(0x276)]
    output_streams: Annotated[int, At(0x27C)]
    cursor_key_mode: Annotated[int, At(0x27D)]
    soft_key_offset: Annotated[int, At(0x2C9)]
    key_buffer_start: Annotated[int, At(0x2D8)]
    key_buffer_end: Annotated[int, At(0x2E1)]

    # The keys that the user presses, which keyboard.py explains.
    keys_taken: int
    key_count: int
    key_ignored_since: int  # the cycle at which INKEY(-n) first saw the next key down, or 0
    keys: Annotated[Integers, (MAX_KEYS, 2)]  # each key's code, and the cycle when it is pressed

    # The cycle at which each channel's notes end.
    note_ends: Annotated[Integers, (SOUND_CHANNELS, NOTES_PER_CHANNEL)]

    # Output that waits for Python: for the transcript, for the *SPOOL file, and for a program's
    # own routine on the OSWRCH vector.
    is_transcript_paused: bool
    output_lengths: Annotated[Integers, 3]
    outputs: Annotated[Bytes, (3, OUTPUT_BUFFER_BYTES)]
