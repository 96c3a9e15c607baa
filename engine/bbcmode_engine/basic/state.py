"""The state of a running BASIC program, in one record that kernels and Python share."""

from typing import Annotated

from bbcmode_engine.beeb.computer import Computer
from bbcmode_engine.record import Bytes, Floats, Integers

# The sizes of the engine's own buffers.
MAX_CELLS = 1 << 19
MAX_NAMES = 1 << 14

# How deeply BASIC II lets each construct nest.
MAX_FORS, MAX_REPEATS, MAX_GOSUBS = 10, 20, 26
_COUNTER_VALUES = 256  # A program can poke any byte into the counters of those.

RAM_BYTES = 0x8000  # No program or stack can be larger.
MAX_LINES = RAM_BYTES // 4
_SLOTS = RAM_BYTES + 1024

# The kinds of work whose amount is known only at run time. `Computer.work` counts each, and
# beeb/cycle_costs.py gives its cost.
WORK = (
    "cycle", "name passed", "byte skipped", "line searched", "real stacked", "floated", "sum",
    "product", "product bit", "quotient", "root", "series term", "angle reduced", "string byte",
    "decade", "digit", "real loop",
)  # fmt: skip
(
    CYCLE, NAME_PASSED, BYTE_SKIPPED, LINE_SEARCHED, REAL_STACKED, FLOATED, SUM,
    PRODUCT, PRODUCT_BIT, QUOTIENT, ROOT, SERIES_TERM, ANGLE_REDUCED, STRING_BYTE,
    DECADE, DIGIT, REAL_LOOP,
) = range(len(WORK))  # fmt: skip


class Basic(Computer):
    """A computer together with the state of the BASIC program that runs on it.

    BASIC's variables and pointers are in `ram`, as workspace.py describes. The values on its stack
    are in the slots of `values`, and stack_image.py copies them to `ram` when a program looks.

    A "position" is the address of some of the program's text, and a "pc" is an index into `code`.
    """

    pc: int  # the instruction being executed
    statement_pc: int  # the first instruction of the statement that began last
    steps: int  # how many statements, and slices of machine code, have begun

    budget: int  # the bytes allowed for the program, its variables and its stack together
    stack_peak: int  # the most bytes that the stack has held
    stack_watermark: int  # a stack pointer below this is either a new peak or out of room
    published_stack_pointer: int  # what was last written to its place in zero page
    is_stack_in_ram: bool  # whether Python has just copied it there, for one peek or poke

    top: int  # the slot of the value being worked on, which BASIC has not stacked yet
    string_end: int  # the bytes of `string_stack` that are in use
    frame: int  # the slot of the innermost PROC's or FN's return frame, or 0
    cpu_stack_bytes: int  # bytes on the 6502's own stack when a statement begins

    loop_variables: Annotated[Integers, _COUNTER_VALUES]  # 8 × address + kind
    loop_starts: Annotated[Integers, _COUNTER_VALUES]
    loop_limits: Annotated[Floats, _COUNTER_VALUES]
    loop_steps: Annotated[Floats, _COUNTER_VALUES]
    repeat_starts: Annotated[Integers, _COUNTER_VALUES]
    gosub_returns: Annotated[Integers, _COUNTER_VALUES]
    last_angle: Annotated[Floats, 3]  # a cache: the last angle used, its sine and its cosine

    # The value stack has one slot in each of these four arrays.
    values: Annotated[Floats, _SLOTS]  # a number, a string's length or a frame's return pc
    kinds: Annotated[Bytes, _SLOTS]
    stack_pointers: Annotated[Integers, _SLOTS]  # BASIC's stack pointer, once that slot is stacked
    # For a saved variable, 8 × address + kind. For a return frame, the caller's
    # `frame << 16 | cpu_stack_bytes`.
    restore_info: Annotated[Integers, _SLOTS]
    string_stack: Annotated[Bytes, _SLOTS]  # the characters of the stacked strings, end to end

    # These are caches of what is in `ram`, which Python renews if a program changes that.
    # For each name: its value's address, which is 0 until it is created, and how many other
    # names BASIC passes in searching for it.
    addresses: Annotated[Integers, MAX_NAMES]
    names_before: Annotated[Integers, MAX_NAMES]
    line_count: int
    lines: Annotated[Integers, (MAX_LINES, 3)]  # each line's number, position, and pc or 0
    # For each position, the pc of code that reads the next DATA as a number, and as a string.
    data_readers: Annotated[Integers, (RAM_BYTES, 2)]
    code: Annotated[Integers, MAX_CELLS]
