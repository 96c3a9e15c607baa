"""The virtual machine's instruction set."""

from enum import IntEnum, auto

CELLS = 4  # the length of an instruction: an opcode and three operands

# The kinds of value and of variable. BYTE is `?address`, and STRING_AT is `$address`.
# INTEGER and REAL are also the sizes of those values in bytes.
STRING, BYTE, STRING_AT, INTEGER, REAL = 1, 2, 3, 4, 5
# The kinds of return frame, which are stacked among the values. READ also uses an EVAL_FRAME.
EVAL_FRAME, FUNCTION, PROCEDURE = 6, 7, 8

LESS, EQUAL, GREATER = 1, 2, 4  # flags for COMPARE
PADDED, HEXADECIMAL = 1, 2  # flags for the style of PRINT and STR


class Op(IntEnum):
    """An opcode. Its comment lists its operands, and its arguments come from the value stack.

    Each module of kernels lists the opcodes that it executes. Python executes all the others.
    """

    # Counting statements and cycles. The last operand is updated as the program runs.
    STATEMENT = auto()  # cost in cycles, position in the program, times executed
    CHARGE = auto()  # the same, for code that is not a whole statement

    # Constants, variables and indirection.
    NUMBER = auto()  # a float's bits, kind
    LOAD = auto()  # name, kind
    ADDRESS = auto()  # name, one of MAY_CREATE and so on
    STORE = auto()  # kind, whether through ?, ! or $, whether the address stays on the stack
    FETCH = auto()  # kind, whether through ?, ! or $
    ARRAY = auto()  # name
    SUBSCRIPT = auto()  # name, which subscript, the element's kind if it is the last
    BASE = auto()  # Marks the value on the left of a ? or a !.
    OFFSET = auto()  # kind, whether there is a base

    # Jumps and calls.
    JUMP = auto()  # target, bytes of the program that BASIC would skip
    JUMP_UNLESS = auto()  # the same
    CALL = auto()  # name, bytes on the 6502's stack, bytes fewer if a string is being added to
    SAVE = auto()  # name or -1 for a stacked address, kind, whether it is a LOCAL
    ARGUMENT = auto()
    ENTER = auto()  # target, number of arguments, kind of frame
    CHECK_FRAME = auto()  # the kind of frame required, or 0 for either
    LEAVE = auto()  # kind of frame

    # The commonest arithmetic.
    TO_INTEGER = auto()
    TO_REAL = auto()
    TO_FACTOR = auto()
    ADD = auto()
    SUBTRACT = auto()
    MULTIPLY = auto()
    DIVIDE = auto()
    COMPARE = auto()  # the outcomes that count as true

    # Loops, line numbers and DATA.
    FIRST_VALUE = auto()  # the kind of the loop's variable
    LIMIT = auto()
    FOR = auto()
    NEXT = auto()  # kind, or 0 if no variable is named
    REPEAT = auto()
    UNTIL = auto()
    GOSUB = auto()  # the pc to return to
    RETURN = auto()
    LINE = auto()  # Replaces a line number by the line's index.
    GOTO = auto()
    TRACE = auto()  # the line's number, or -1 if its index is on the stack
    ON = auto()  # how many jumps follow, before the one for ELSE
    RESTORE = auto()
    READ = auto()  # whether a string is wanted, bytes on the 6502's stack
    RESUME = auto()  # the new data pointer, or -1 after EVAL

    # Other operators, and numeric functions.
    CHECK_NUMBER = auto()
    NEGATE = auto()
    POWER = auto()
    DIV = auto()
    MOD = auto()
    AND = auto()
    OR = auto()
    EOR = auto()
    NOT = auto()
    ABS = auto()
    SGN = auto()
    INT = auto()
    RND = auto()  # whether it has an argument
    SQR = auto()
    SIN = auto()
    COS = auto()
    TAN = auto()
    ASN = auto()
    ACS = auto()
    ATN = auto()
    EXP = auto()
    LN = auto()
    LOG = auto()
    DEG = auto()
    RAD = auto()

    # Strings.
    TEXT = auto()  # length; a cell follows for each character
    CHECK_STRING = auto()
    LEN = auto()
    ASC = auto()
    CHR = auto()
    LEFT = auto()
    RIGHT = auto()
    MID = auto()
    INSTR = auto()  # whether it has a start
    STRING = auto()
    STR = auto()  # style

    # The screen, keyboard, clock and sound.
    PRINT = auto()  # style
    NEWLINE = auto()
    COMMA = auto()
    SPC = auto()
    TAB = auto()
    RESIZE = auto()  # the bytes that the top value takes on BASIC's stack
    VDU = auto()  # VDU code or -1, number of one-byte values, number of two-byte values
    MODE = auto()
    WIDTH = auto()
    POINT = auto()
    PSEUDO_VARIABLE = auto()  # which of PSEUDO_VARIABLES
    SET_TIME = auto()
    KEY = auto()  # whether a string, whether it has a time limit
    SOUND = auto()
    ENVELOPE = auto()
    ADVAL = auto()
    COMMAND = auto()  # its position, and for one like *FX its A, X and Y as three bytes, or else -1

    # These always trap to Python.
    FAIL = auto()
    UNTRANSLATED = auto()  # the position of a statement that must be translated first
    END = auto()
    ON_ERROR = auto()  # the handler's position
    SET_TRACE = auto()  # whether to trace, whether the stack has a limit for it
    REPORT = auto()
    DIM = auto()  # name, number of bounds or 0 before they are evaluated, kind
    RESERVE = auto()
    CLEAR = auto()
    RUN = auto()
    CHAIN = auto()
    MOVE_MEMORY = auto()  # which of MEMORY_BOUNDS
    EVAL = auto()  # bytes on the 6502's stack
    VAL = auto()
    INPUT = auto()  # whether to read a new line, to take all of it, and to print "?"
    OSCLI = auto()
    FILE = auto()  # which of FILE_WORDS
    MACHINE_CODE = auto()  # whether it is USR, bytes on the 6502's stack, number of parameters
    SET_OPTION = auto()  # the assembler's OPT
    ASSEMBLE = auto()  # `Code.assembly` has its details.
    EDIT = auto()  # which of EDITING_WORDS


# An operand chooses one of these by its index.
MEMORY_BOUNDS = "PAGE", "LOMEM", "HIMEM"
PSEUDO_VARIABLES = *MEMORY_BOUNDS, "TOP", "TIME", "POS", "VPOS", "COUNT", "ERR", "ERL"
FILE_WORDS = (
    "OPENIN", "OPENUP", "OPENOUT", "BGET", "EOF", "EXT", "PTR", "INPUT", "PRINT", "BPUT", "PTR=",
    "CLOSE",
)  # fmt: skip
EDITING_WORDS = "NEW", "OLD", "LOAD", "SAVE", "DELETE"  # These can be used only at the prompt.
# What ADDRESS does if its variable does not exist: create it, or give the error of NEXT or CALL.
MAY_CREATE, FOR_NEXT, FOR_CALL = range(3)

# Added to a position, for a statement that is within the assembler's brackets.
IN_ASSEMBLER = 0x10000
PROGRAM_END = -1  # stands for the position after the last line
