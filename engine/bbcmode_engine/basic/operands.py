"""Moves values between the value stack and Python."""

from typing import Any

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
