"""BASIC's stack as Python's values, and the file words that work on nothing else."""

from typing import Any

from bbcmode_engine.basic.filing import Filing
from bbcmode_engine.basic.instructions import INTEGER, REAL, STRING
from bbcmode_engine.basic.stack import push
from bbcmode_engine.basic.state import Basic


def pop_value(basic: Basic) -> Any:
    top = int(basic.top)
    kind, value, basic.top = basic.kinds[top], float(basic.values[top]), top - 1
    if kind != STRING:
        return value if kind == REAL else int(value)
    basic.letters_used -= int(value)
    return basic.letters[basic.letters_used :][: int(value)].tobytes().decode("latin-1")


def push_value(basic: Basic, value: int | float | str) -> None:
    if isinstance(value, str):
        basic.letters[basic.letters_used :][: len(value)] = [*map(ord, value)]
        basic.letters_used += len(value)
        push(basic, float(len(value)), STRING)
    else:
        push(basic, float(value), INTEGER if isinstance(value, int) else REAL)


def use_file(basic: Basic, filing: Filing, word: str) -> None:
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
        place = pop_value(basic)
        filing.seek(pop_value(basic), place)
    else:
        push_value(basic, filing.ask(word, pop_value(basic)))
