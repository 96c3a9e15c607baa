"""Where BASIC keeps its own variables, and how its kernels read and write them.

They are at their real addresses, in the memory of whichever processor BASIC runs on. These
functions bypass the bus, which is for the program's own peeks and pokes.
"""

import numpy as np

from bbcmode_engine.beeb.computer import Computer
from bbcmode_engine.beeb.memory import ADDRESS_MASK
from bbcmode_engine.jit import inlined_kernel

# Words.
LOMEM, HEAP_END, STACK_POINTER, HIMEM, ERROR_LINE = 0x00, 0x02, 0x04, 0x06, 0x08
TEXT_POINTER = 0x0B  # to the character before the current statement
TOP = 0x12
ERROR_HANDLER = 0x16  # to the statements after ON ERROR, or else DEFAULT_ERROR_HANDLER
DATA_POINTER = 0x1C  # READ looks for its next item after this.
TRACE_LIMIT = 0x21  # Only lower line numbers are traced.
# Bytes.
PAGE = 0x18  # its high byte
COUNT = 0x1E
LIST_OPTION = 0x1F
IS_TRACING = 0x20
LAST_COLUMN = 0x23  # WIDTH minus 1
REPEAT_COUNT, GOSUB_COUNT = 0x24, 0x25
FOR_STACK_BYTES, BYTES_PER_FOR = 0x26, 15
ASSEMBLER_OPTION = 0x28
RANDOM_REGISTER, RANDOM_REGISTER_BYTES = 0x0D, 5

DEFAULT_ERROR_HANDLER = 0xB433  # in the ROM
# The bits of ASSEMBLER_OPTION, which OPT sets. All are set outside the assembler.
LISTS_CODE, REPORTS_ERRORS, STORES_AT_O, NOT_ASSEMBLING = 1, 2, 4, 0xFF

# This page starts with the resident integers, @% and A% to Z%. Its second half has the head of a
# linked list of variables for each first letter, at twice the letter's code.
VARIABLE_PAGE = 0x400
PRINT_FORMAT = VARIABLE_PAGE  # @%
LIST_HEADS = 0x480, 0x500
STRING_BUFFER = 0x600  # where OSCLI's string goes, and CALL's parameter block
INPUT_BUFFER = 0x700  # where a line that is typed at the prompt goes

# Ranges of addresses, from the first to just past the last. BASIC uses these too, but they are not
# emulated.
NOT_EMULATED = (
    (0x0A, 0x0B), (0x14, 0x16), (0x19, 0x1C), (0x27, 0x28), (0x29, 0x50), (0x46C, 0x480),
    (0x500, 0x600),  # the stacks of FOR, REPEAT and GOSUB
)  # fmt: skip
BUFFERS = STRING_BUFFER, 0x800
# The interpreter must be told if a program changes one of these.
WATCHED = (
    (LOMEM, ERROR_LINE),
    (TOP, TOP + 2),
    (PAGE, PAGE + 1),
    (IS_TRACING, IS_TRACING + 1),
    LIST_HEADS,
)


def resident_address(letter: str) -> int:
    """Return the address of the resident integer with this letter, such as "P" for P%."""
    return VARIABLE_PAGE + 4 * (ord(letter) - ord("@"))


P_ADDRESS = resident_address("P")  # the assembler's program counter


@inlined_kernel
def peek(computer: Computer, address: int, size: int) -> int:
    """Read an unsigned little-endian integer of `size` bytes."""
    start, integer = computer.bank + (address & ADDRESS_MASK), 0
    for index in range(size):
        integer |= int(np.int64(computer.ram[np.uint64(start + index)])) << 8 * index
    return integer


@inlined_kernel
def poke(computer: Computer, address: int, size: int, integer: int) -> None:
    """Write a little-endian integer of `size` bytes."""
    start = computer.bank + (address & ADDRESS_MASK)
    for index in range(size):
        computer.ram[np.uint64(start + index)] = integer >> 8 * index & 0xFF


class Workspace:
    """Reads and writes the same variables from Python, for which kernels are slow to call."""

    def __init__(self, computer: Computer) -> None:
        self._computer = computer
        self._bank = int(computer.bank)

    @property
    def raw(self) -> memoryview:
        """The 64K of the processor that runs BASIC."""
        return self._computer.ram[self._bank : self._bank + ADDRESS_MASK + 1].data

    def word(self, address: int) -> int:
        return int.from_bytes(self.raw[address : address + 2], "little")

    def set_word(self, address: int, value: int) -> None:
        self.raw[address : address + 2] = (value & ADDRESS_MASK).to_bytes(2, "little")

    @property
    def page(self) -> int:
        return 256 * self.raw[PAGE]
