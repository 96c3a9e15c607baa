"""The errors that BASIC, the OS and the disc filing system report, and what we cannot emulate."""

from enum import Enum
from typing import NamedTuple, Self


class ErrorBlock(NamedTuple):
    """An error as the machine holds it: a number, which ERR gives, and a message."""

    number: int
    message: str


class Fault(Enum):
    """One of the ROMs' fixed errors. ON ERROR cannot trap one whose number is 0."""

    block: ErrorBlock

    def __new__(cls, number: int, message: str) -> Self:
        # A kernel can name a member only if its value is an integer, and numbers are not unique.
        member = object.__new__(cls)
        member._value_ = len(cls.__members__)
        member.block = ErrorBlock(number, message)
        return member

    # BASIC's errors.
    NO_ROOM = 0, "No room"
    STOP = 0, "STOP"
    BAD_PROGRAM = 0, "Bad program"
    LINE_SPACE = 0, "LINE space"
    OUT_OF_RANGE = 1, "Out of range"
    BYTE = 2, "Byte"
    INDEX = 3, "Index"
    MISTAKE = 4, "Mistake"
    MISSING_COMMA = 5, "Missing ,"
    TYPE_MISMATCH = 6, "Type mismatch"
    NO_FN = 7, "No FN"
    STRING_RANGE = 8, "$ range"
    MISSING_QUOTE = 9, 'Missing "'
    BAD_DIM = 10, "Bad DIM"
    DIM_SPACE = 11, "DIM space"
    NOT_LOCAL = 12, "Not LOCAL"
    NO_PROC = 13, "No PROC"
    ARRAY = 14, "Array"
    SUBSCRIPT = 15, "Subscript"
    SYNTAX = 16, "Syntax error"
    ESCAPE = 17, "Escape"
    DIVISION_BY_ZERO = 18, "Division by zero"
    STRING_TOO_LONG = 19, "String too long"
    TOO_BIG = 20, "Too big"
    NEGATIVE_ROOT = 21, "-ve root"
    LOG_RANGE = 22, "Log range"
    ACCURACY_LOST = 23, "Accuracy lost"
    EXP_RANGE = 24, "Exp range"
    BAD_MODE = 25, "Bad MODE"
    NO_SUCH_VARIABLE = 26, "No such variable"
    MISSING_BRACKET = 27, "Missing )"
    BAD_HEX = 28, "Bad HEX"
    NO_SUCH_ROUTINE = 29, "No such FN/PROC"
    BAD_CALL = 30, "Bad call"
    ARGUMENTS = 31, "Arguments"
    NO_FOR = 32, "No FOR"
    CANT_MATCH_FOR = 33, "Can't Match FOR"
    FOR_VARIABLE = 34, "FOR variable"
    TOO_MANY_FORS = 35, "Too many FORs"
    NO_TO = 36, "No TO"
    TOO_MANY_GOSUBS = 37, "Too many GOSUBs"
    NO_GOSUB = 38, "No GOSUB"
    ON_SYNTAX = 39, "ON syntax"
    ON_RANGE = 40, "ON range"
    NO_SUCH_LINE = 41, "No such line"
    OUT_OF_DATA = 42, "Out of DATA"
    NO_REPEAT = 43, "No REPEAT"
    TOO_MANY_REPEATS = 44, "Too many REPEATs"
    MISSING_HASH = 45, "Missing #"

    # The disc filing system's errors.
    CATALOGUE_FULL = 190, "Cat full"
    CANT_EXTEND = 191, "Can't extend"
    TOO_MANY_OPEN = 192, "Too many open"
    READ_ONLY = 193, "Read only"
    OPEN = 194, "Open"
    LOCKED = 195, "Locked"
    EXISTS = 196, "Exists"
    DISC_FULL = 198, "Disk full"
    UNFORMATTED = 199, "Disk fault 18 at 00/00"
    BAD_OPTION = 203, "Bad option"
    BAD_NAME = 204, "Bad name"
    BAD_DRIVE = 205, "Bad drive"
    BAD_DIRECTORY = 206, "Bad dir"
    BAD_ATTRIBUTE = 207, "Bad attribute"
    NOT_FOUND = 214, "Not found"
    CHANNEL = 222, "Channel"
    END_OF_FILE = 223, "EOF"

    # The OS's errors.
    FILE_NOT_FOUND = 214, "File not found"
    OS_VERSION = 247, "OS 1.20"
    KEY_IN_USE = 250, "Key in use"
    BAD_KEY = 251, "Bad key"
    BAD_ADDRESS = 252, "Bad address"
    BAD_STRING = 253, "Bad string"
    BAD_COMMAND = 254, "Bad command"


class MachineError(Exception):
    """An error that the real machine would report too, and that a program may trap."""

    def __init__(self, cause: Fault | ErrorBlock) -> None:
        super().__init__(cause)
        self.block = cause.block if isinstance(cause, Fault) else cause

    def __str__(self) -> str:
        return self.block.message


class UnsupportedError(ValueError):
    """Something that a real machine does and that is not emulated. The message names it."""
