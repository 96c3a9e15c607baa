"""The state of a running BASIC program, in one record that kernels and Python share."""

from typing import Annotated

from bbcmode_engine.beeb.machine import Machine
from bbcmode_engine.record import Bytes, Floats, Integers

HERTZ = 2_000_000  # the 6502's clock rate

# The sizes of the engine's own buffers.
MAX_CELLS = 1 << 19
MAX_NAMES = 1 << 14
MAX_KEYS = 1 << 16
MAX_TRANSCRIPT_BYTES = 1 << 17

# How deeply BASIC II lets each construct nest.
MAX_FORS, MAX_REPEATS, MAX_GOSUBS = 10, 20, 26

_RAM_BYTES = 0x8000  # No program or stack can be larger.
_SLOTS = _RAM_BYTES + 1024

# The kinds of work whose amount is known only at run time. `Basic.work` counts each, and
# cycle_costs.py gives its cost.
WORK = (
    "cycle", "name passed", "byte skipped", "line searched", "real stacked", "floated", "sum",
    "product", "product bit", "quotient", "root", "series term", "angle reduced", "string byte",
    "decade", "digit", "character", "byte sent", "real loop",
)  # fmt: skip
(
    CYCLE, NAME_PASSED, BYTE_SKIPPED, LINE_SEARCHED, REAL_STACKED, FLOATED, SUM,
    PRODUCT, PRODUCT_BIT, QUOTIENT, ROOT, SERIES_TERM, ANGLE_REDUCED, STRING_BYTE,
    DECADE, DIGIT, CHARACTER, BYTE_SENT, REAL_LOOP,
) = range(len(WORK))  # fmt: skip


class Basic(Machine):
    """A machine together with the state of the BASIC program that runs on it.

    Variables are in `ram`, laid out as BASIC lays them out. BASIC's stack is not: its values are in
    the slots of `values`, and only the room that they would take in `ram` is tracked.

    A "position" is an offset in the tokenised program, and a "pc" is an index into `code`.
    """

    pc: int  # the instruction being executed
    statements: int  # how many have begun
    next_clock_check: int  # the statement count at which to check the time limit again
    cycle_limit: int  # the run stops at this cycle
    work: Annotated[Integers, len(WORK)]

    # The memory map. Addresses are relative to `bank`.
    bank: int  # the offset in `ram` of BASIC's 64K: 0, or 0x10000 on a second processor
    page: int
    program_start: int  # PAGE as it was when the program was loaded
    program_end: int  # TOP
    lomem: int
    heap_end: int
    himem: int
    budget: int  # the bytes allowed for the program, its variables and its stack together
    stack_peak: int  # the most bytes that the stack has held
    stack_watermark: int  # a stack pointer below this is either a new peak or out of room

    top: int  # the slot of the value being worked on, which BASIC has not stacked yet
    string_end: int  # the bytes of `string_stack` that are in use
    frame: int  # the slot of the innermost PROC's or FN's return frame, or 0
    cpu_stack_bytes: int  # bytes on the 6502's own stack when a statement begins

    for_count: int
    loop_variables: Annotated[Integers, MAX_FORS]  # 8 × address + kind
    loop_starts: Annotated[Integers, MAX_FORS]
    loop_limits: Annotated[Floats, MAX_FORS]
    loop_steps: Annotated[Floats, MAX_FORS]
    repeat_count: int
    repeat_starts: Annotated[Integers, MAX_REPEATS]
    gosub_count: int
    gosub_returns: Annotated[Integers, MAX_GOSUBS]
    data_pointer: int  # the position after which READ looks for its next item
    error_number: int  # ERR
    error_line: int  # ERL
    last_angle: Annotated[Floats, 3]  # a cache: the last angle used, its sine and its cosine

    column: int  # COUNT
    last_column: int  # WIDTH minus 1
    time_origin: int  # the cycle at which TIME was 0
    note_ends: Annotated[Integers, (4, 6)]  # the cycle at which each channel's queued notes end
    first_ignored: Annotated[Integers, 6]  # for each of IGNORED, 1 + its first pc, or 0
    transcript_length: int
    keys_taken: int
    key_count: int
    key_ignored_since: int  # the cycle at which INKEY(-n) first saw the next key down, or 0
    line_count: int

    # The value stack has one slot in each of these four arrays.
    values: Annotated[Floats, _SLOTS]  # a number, a string's length or a frame's return pc
    kinds: Annotated[Bytes, _SLOTS]
    stack_pointers: Annotated[Integers, _SLOTS]  # BASIC's stack pointer, once that slot is stacked
    # For a saved variable, 8 × address + kind. For a return frame, the caller's
    # `frame << 16 | cpu_stack_bytes`.
    restore_info: Annotated[Integers, _SLOTS]
    string_stack: Annotated[Bytes, _SLOTS]  # the characters of the stacked strings, end to end

    # For each name: its value's address, which is 0 until it is created, and how many other
    # names BASIC passes in searching for it.
    addresses: Annotated[Integers, MAX_NAMES]
    names_before: Annotated[Integers, MAX_NAMES]
    lines: Annotated[Integers, (_RAM_BYTES // 4, 3)]  # each line's number, position and pc
    # For each position, the pc of code that reads the next DATA as a number, and as a string.
    data_readers: Annotated[Integers, (_RAM_BYTES, 2)]
    keys: Annotated[Integers, (MAX_KEYS, 2)]  # each key's code, and the cycle when it is pressed
    transcript: Annotated[Bytes, MAX_TRANSCRIPT_BYTES]
    code: Annotated[Integers, MAX_CELLS]
