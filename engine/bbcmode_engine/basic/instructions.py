"""What a program is translated into: four cells each, the first of them one of these."""

from enum import IntEnum, auto

CELLS = 4
# Kinds of value, and of place to keep one. A number's kind is the bytes that it takes.
STRING, BYTE, STRING_AT, INTEGER, REAL = 1, 2, 3, 4, 5
DETOUR, FUNCTION, PROCEDURE = 6, 7, 8  # kinds of way back, which are stacked among values
LESS, EQUAL, GREATER = 1, 2, 4
PADDED, HEXADECIMAL = 1, 2


class Op(IntEnum):
    """The comments name the other cells. Values come from the stack, and go back on it."""

    STATEMENT = auto()  # cycles, place in the program, visits
    CHARGE = auto()  # the same, for a piece that is no statement
    NUMBER = auto()  # a float's bits, kind
    LOAD = auto()  # name, kind
    ADDRESS = auto()  # name, whether it must exist already
    STORE = auto()  # kind, whether through ?, ! or $, whether the address is kept
    FETCH = auto()  # kind
    ARRAY = auto()  # name
    SUBSCRIPT = auto()  # name, which subscript, the element's kind if it is the last
    BASE = auto()  # of a ? or a !
    OFFSET = auto()  # kind, whether there is a base

    JUMP = auto()  # target, bytes skipped
    JUMP_UNLESS = auto()  # target, bytes skipped
    CALL = auto()  # name, bytes of the 6502's stack, bytes fewer if a string is being added to
    SAVE = auto()  # name or -1, kind, whether it is a LOCAL
    ARGUMENT = auto()
    ENTER = auto()  # target, arguments, kind
    WITHIN = auto()  # kind, or 0 for either
    LEAVE = auto()  # kind

    TO_INTEGER = auto()
    TO_REAL = auto()
    TO_FACTOR = auto()
    ADD = auto()
    SUBTRACT = auto()
    MULTIPLY = auto()
    DIVIDE = auto()
    COMPARE = auto()  # the outcomes that are true

    FIRST_VALUE = auto()  # kind
    LIMIT = auto()
    FOR = auto()
    NEXT = auto()  # kind, or 0 if no variable is named
    REPEAT = auto()
    UNTIL = auto()
    GOSUB = auto()  # where to return to
    RETURN = auto()
    LINE = auto()  # gives its index
    GOTO = auto()
    ON = auto()  # how many jumps follow, before the one for ELSE
    RESTORE = auto()
    READ = auto()  # whether a string, bytes of the 6502's stack
    RESUME = auto()  # the new place in the DATA, or -1

    NUMERIC = auto()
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

    TEXT = auto()  # length; a cell follows for each character
    TEXTUAL = auto()
    LEN = auto()
    ASC = auto()
    CHR = auto()
    LEFT = auto()
    RIGHT = auto()
    MID = auto()
    INSTR = auto()  # whether it has a start
    STRING = auto()
    STR = auto()  # style

    PRINT = auto()  # style
    NEWLINE = auto()
    COMMA = auto()
    SPC = auto()
    TAB = auto()
    KEEP = auto()  # bytes that BASIC stacks for it
    VDU = auto()  # code or -1, values of one byte, values of two
    MODE = auto()
    WIDTH = auto()
    POINT = auto()
    ASK = auto()  # which of QUESTIONS
    SET_TIME = auto()
    KEY = auto()  # whether a string, whether it has a time limit
    SOUND = auto()
    PASS_OVER = auto()  # which of PASSED_OVER, values to drop
    AWAIT_FRAME = auto()

    # Python does the rest.
    FAIL = auto()
    END = auto()
    ON_ERROR = auto()  # target, or 0 for OFF
    REPORT = auto()
    DIM = auto()  # name, bounds or 0 before they are known, kind
    RESERVE = auto()
    CLEAR = auto()
    RUN = auto()
    CHAIN = auto()
    MOVE_MEMORY = auto()  # which of BOUNDS
    EVAL = auto()  # bytes of the 6502's stack
    VAL = auto()
    ADVAL = auto()
    INPUT = auto()  # whether it needs a new line, whether it takes it whole, whether it asks
    OSCLI = auto()
    FILE = auto()  # which of FILE_WORDS


BOUNDS = "PAGE", "LOMEM", "HIMEM"
QUESTIONS = *BOUNDS, "TOP", "TIME", "POS", "VPOS", "COUNT", "ERR", "ERL"
FILE_WORDS = (
    "OPENIN", "OPENUP", "OPENOUT", "BGET", "EOF", "EXT", "PTR", "INPUT", "PRINT", "BPUT", "PTR=",
    "CLOSE",
)  # fmt: skip
PASSED_OVER = "SOUND", "ENVELOPE", "command", "poke", "peek", "ADVAL"
