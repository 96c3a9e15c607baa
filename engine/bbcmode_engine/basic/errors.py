"""BASIC's error messages, and the number that ERR gives for each."""

# ON ERROR cannot trap an error whose number is 0.
NUMBERS = {
    "No room": 0, "STOP": 0, "Bad program": 0, "Mistake": 4, "Missing ,": 5, "Type mismatch": 6,
    "No FN": 7, "$ range": 8, 'Missing "': 9, "Bad DIM": 10, "DIM space": 11, "Not LOCAL": 12,
    "No PROC": 13, "Array": 14, "Subscript": 15, "Syntax error": 16, "Escape": 17,
    "Division by zero": 18, "String too long": 19, "Too big": 20, "-ve root": 21, "Log range": 22,
    "Accuracy lost": 23, "Exp range": 24, "Bad MODE": 25, "No such variable": 26, "Missing )": 27,
    "Bad HEX": 28, "No such FN/PROC": 29, "Bad call": 30, "Arguments": 31, "No FOR": 32,
    "Can't Match FOR": 33, "FOR variable": 34, "Too many FORs": 35, "No TO": 36,
    "Too many GOSUBs": 37, "No GOSUB": 38, "ON syntax": 39, "ON range": 40, "No such line": 41,
    "Out of DATA": 42, "No REPEAT": 43, "Too many REPEATs": 44, "Missing #": 45,
    # These come from the disc filing system and the OS.
    "Too many open": 192, "Read only": 193, "Disk full": 198, "Bad name": 204, "Not found": 214,
    "Channel": 222, "EOF": 223, "Bad address": 252, "Bad command": 254,
}  # fmt: skip


class BasicError(Exception):
    """An error in a BASIC program. Its message is a key of `NUMBERS`."""
