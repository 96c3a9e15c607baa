"""All that a running program has, beside the machine that it runs on."""

from typing import Annotated

from bbcmode_engine.beeb.machine import Machine
from bbcmode_engine.record import Bytes, Floats, Integers

HERTZ = 2_000_000
MOST_CELLS, MOST_NAMES, MOST_KEYS, MOST_TRANSCRIBED = 1 << 19, 1 << 14, 1 << 16, 1 << 17
MOST_FORS, MOST_REPEATS, MOST_GOSUBS = 10, 20, 26
_BYTES = 0x8000  # of a program or a stack
_SLOTS = _BYTES + 1024

# Work whose amount only the run can tell. prices.py has the cycles that each takes.
WORK = (
    "cycle", "name passed", "byte skipped", "line searched", "real stacked", "floated", "sum",
    "product", "product bit", "quotient", "root", "series term", "angle reduced", "letter",
    "decade", "digit", "character", "byte sent", "real loop",
)  # fmt: skip
(
    CYCLE, NAME_PASSED, BYTE_SKIPPED, LINE_SEARCHED, REAL_STACKED, FLOATED, SUM,
    PRODUCT, PRODUCT_BIT, QUOTIENT, ROOT, SERIES_TERM, ANGLE_REDUCED, LETTER,
    DECADE, DIGIT, CHARACTER, BYTE_SENT, REAL_LOOP,
) = range(len(WORK))  # fmt: skip


class Basic(Machine):
    """Variables are in `ram`, as BASIC lays them out. Of the stack, only the size is."""

    at: int  # in `code`
    statements: int
    next_look: int  # the statement at which to look at the clock
    last_cycle: int
    work: Annotated[Integers, len(WORK)]

    bank: int  # where in `ram` the processor that runs BASIC has its own
    page: int
    program_start: int
    program_end: int
    lomem: int
    heap_end: int
    himem: int
    budget: int
    stack_peak: int
    alarm: int  # a stack below this is either a new peak or out of room

    top: int  # the slot of the value being worked on, which BASIC has not stacked yet
    letters_used: int
    frame: int  # the slot of the innermost call
    hardware: int  # bytes on the 6502's own stack, when a statement begins

    fors: int
    loop_places: Annotated[Integers, MOST_FORS]
    loop_starts: Annotated[Integers, MOST_FORS]
    loop_limits: Annotated[Floats, MOST_FORS]
    loop_steps: Annotated[Floats, MOST_FORS]
    repeats: int
    repeat_starts: Annotated[Integers, MOST_REPEATS]
    gosubs: int
    returns: Annotated[Integers, MOST_GOSUBS]
    data_at: int
    error_number: int
    error_line: int
    last_angle: Annotated[Floats, 3]  # with its sine and cosine

    column: int  # COUNT
    last_column: int  # WIDTH, less 1
    time_origin: int  # the cycle at which TIME was 0
    note_ends: Annotated[Integers, (4, 6)]  # cycles, for each channel's queue
    passed_over: Annotated[Integers, 6]  # for each kind, 1 + where it first happened
    transcribed: int
    keys_taken: int
    key_count: int
    key_ignored_since: int
    line_count: int

    values: Annotated[Floats, _SLOTS]  # A string's is its length, and a way back's is its target.
    kinds: Annotated[Bytes, _SLOTS]
    below: Annotated[Integers, _SLOTS]  # BASIC's stack pointer, once that slot is stacked
    places: Annotated[Integers, _SLOTS]  # 8 × address + kind; for a way back, what it restores
    letters: Annotated[Bytes, _SLOTS]  # of the stacked strings, end to end
    addresses: Annotated[Integers, MOST_NAMES]  # 0 until the name is made
    names_before: Annotated[Integers, MOST_NAMES]  # in the list that BASIC searches
    lines: Annotated[Integers, (_BYTES // 4, 3)]  # number, place in the program, and in `code`
    readers: Annotated[Integers, (_BYTES, 2)]  # the code for the DATA after each place
    keys: Annotated[Integers, (MOST_KEYS, 2)]  # each with the cycle at which it is pressed
    transcript: Annotated[Bytes, MOST_TRANSCRIBED]
    code: Annotated[Integers, MOST_CELLS]
