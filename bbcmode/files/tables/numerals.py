"""Numbers as people write them: with either decimal mark, and with thousands set apart."""

import functools
import re
import string

MISSING = frozenset(
    [
        "",
        "na",
        "n/a",
        "#n/a",
        "<na>",
        "nan",
        "nat",
        "null",
        "#null!",
        "\\n",
        "none",
        ".",
        "..",
        ":",
        "?",
    ]
    + [f".{letter}" for letter in string.ascii_lowercase]  # Stata's
)
DASHES = frozenset(["-", "--", "–", "—", "−"])
POINT, COMMA = ".", ","

_SPACERS = " \u00a0\u202f\u2009'\u2019"


def _pattern(mark: str) -> re.Pattern[str]:
    group, mark = f"[{_SPACERS}{COMMA if mark == POINT else POINT}]", re.escape(mark)
    grouped = rf"[1-9]\d{{0,2}}(?:{group}\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}}"
    return re.compile(
        rf"([-+]?)(?=[.,]?\d)(\d*|{grouped})(?:{mark}(\d*))?([eE][-+]?\d+)?", re.ASCII
    )


_PLAIN = re.compile(r"-?\d+(\.\d+)?", re.ASCII)
_PATTERNS = {mark: _pattern(mark) for mark in (POINT, COMMA)}


@functools.lru_cache(maxsize=1 << 16)
def read_number(text: str, mark: str) -> float | None:
    """
    >>> read_number("1.234,5", ","), read_number("1,234", "."), read_number("1,5", ".")
    (1234.5, 1234.0, None)
    """
    text = re.sub(r"""^'|^="(.*)"$""", r"\1", text.strip())  # how spreadsheets protect text
    text = re.sub(r"^\((.*)\)$", r"-\1", text).replace("−", "-").replace("–", "-")
    match = _PATTERNS[POINT if re.search(r"\.\d*[eE]", text) else mark].fullmatch(text)
    if not match:
        return None
    sign, whole, fraction, exponent = match.groups("")
    return float(sign + "0" + re.sub(r"\D", "", whole) + "." + fraction + exponent)


def is_number(text: str) -> bool:
    if _PLAIN.fullmatch(text):
        return True
    return any(read_number(text, mark) is not None for mark in (POINT, COMMA))


def only_mark(text: str) -> str | None:
    """The decimal mark that this text must have been written with, if it shows one.

    >>> only_mark("0,125"), only_mark("1,234,567"), only_mark("1,234")
    (',', '.', None)
    """
    possible = [mark for mark in (POINT, COMMA) if read_number(text, mark) is not None]
    return possible[0] if len(possible) == 1 else None


def is_ambiguous(text: str) -> bool:
    readings = {read_number(text, mark) for mark in (POINT, COMMA)}
    return len(readings) == 2 and None not in readings
