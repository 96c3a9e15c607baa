"""Moves values between the value stack and Python, and executes the keywords for files."""

from typing import Any

from bbcmode_engine.basic.filing import Filing
from bbcmode_engine.basic.instructions import INTEGER, REAL, STRING
from bbcmode_engine.basic.stack import push
from bbcmode_engine.basic.state import Basic


def pop_value(basic: Basic) -> Any:
    """Pop the top value, as an int, a float or a str."""
    top = int(basic.top)
    kind, value = basic.kinds[top], float(basic.values[top])
    basic.top = top - 1
    if kind != STRING:
        return value if kind == REAL else int(value)
    basic.string_end -= int(value)
    return basic.string_stack[basic.string_end :][: int(value)].tobytes().decode("latin-1")


def push_value(basic: Basic, value: int | float | str) -> None:
    if isinstance(value, str):
        basic.string_stack[basic.string_end :][: len(value)] = [*map(ord, value)]
        basic.string_end += len(value)
        push(basic, float(len(value)), STRING)
    else:
        push(basic, float(value), INTEGER if isinstance(value, int) else REAL)


def execute_file_op(basic: Basic, filing: Filing, word: str) -> None:
    """Execute one of `FILE_WORDS`. PRINT# and INPUT# leave their channel on the stack."""
    values, top = basic.values, basic.top
    if word == "INPUT":
        push_value(basic, filing.input(int(values[top - 1])))
    elif word == "PRINT":
        filing.print(int(values[top - 1]), pop_value(basic))
    elif word.startswith("OPEN"):
        push_value(basic, filing.open(word, pop_value(basic)))
    elif word == "CLOSE":
        filing.close(pop_value(basic))
    elif word == "BPUT":
        byte = pop_value(basic) & 0xFF
        filing.put(pop_value(basic), bytes([byte]))
    elif word == "PTR=":
        position = pop_value(basic)
        filing.seek(pop_value(basic), position)
    else:
        push_value(basic, filing.read_function(word, pop_value(basic)))
