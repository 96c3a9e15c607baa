"""Parses numbers as people write them, with either decimal mark and thousands separators."""

import functools
import re
import string

# The ways in which programs write a missing value, in lower case.
MISSING = frozenset(
    ["", "na", "n/a", "#n/a", "<na>", "nan", "nat", "null", "#null!", "\\n", "none"]
    + [".", "..", ":", "?"]
    + [f".{letter}" for letter in string.ascii_lowercase]  # Stata's codes, .a to .z
)
DASHES = frozenset(["-", "--", "–", "—", "−"])
POINT = "."
COMMA = ","

# Spaces and apostrophes of various kinds, which may separate thousands with either decimal mark.
_GROUP_SEPARATORS = " \u00a0\u202f\u2009'\u2019"


def _number_pattern(mark: str) -> re.Pattern[str]:
    """Return a pattern whose groups are the sign, whole part, fraction and exponent."""
    separator = f"[{_GROUP_SEPARATORS}{COMMA if mark == POINT else POINT}]"
    in_thousands = rf"[1-9]\d{{0,2}}(?:{separator}\d{{3}})+"
    in_lakhs = r"[1-9]\d?(?:,\d\d)+,\d{3}"  # the Indian style, as in 12,34,567
    whole = rf"\d*|{in_thousands}|{in_lakhs}"
    return re.compile(
        rf"([-+]?)(?=[.,]?\d)({whole})(?:{re.escape(mark)}(\d*))?([eE][-+]?\d+)?", re.ASCII
    )


_PLAIN_NUMBER = re.compile(r"-?\d+(\.\d+)?", re.ASCII)
_PATTERNS = {mark: _number_pattern(mark) for mark in (POINT, COMMA)}


@functools.lru_cache(maxsize=1 << 16)
def read_number(text: str, mark: str) -> float | None:
    """Parse a number whose decimal mark is `mark`, or return None if the text is not one.

    >>> read_number("1.234,5", ","), read_number("1,234", "."), read_number("1,5", ".")
    (1234.5, 1234.0, None)
    """
    # Spreadsheets protect text by writing '123 or ="123".
    text = re.sub(r"""^'|^="(.*)"$""", r"\1", text.strip())
    # Accountants write a negative number in brackets.
    text = re.sub(r"^\((.*)\)$", r"-\1", text).replace("−", "-").replace("–", "-")
    if re.search(r"\.\d*[eE]", text):  # A point before an exponent is always a decimal mark.
        mark = POINT
    match = _PATTERNS[mark].fullmatch(text)
    if not match:
        return None
    sign, whole, fraction, exponent = match.groups("")
    return float(sign + "0" + re.sub(r"\D", "", whole) + "." + fraction + exponent)


def is_number(text: str) -> bool:
    """Return whether the text is a number, with either decimal mark."""
    if _PLAIN_NUMBER.fullmatch(text):
        return True
    return any(read_number(text, mark) is not None for mark in (POINT, COMMA))


def implied_mark(text: str) -> str | None:
    """Return the decimal mark with which this text is a number, or None if both or neither fit.

    >>> implied_mark("0,125"), implied_mark("1,234,567"), implied_mark("1,234")
    (',', '.', None)
    """
    possible = [mark for mark in (POINT, COMMA) if read_number(text, mark) is not None]
    return possible[0] if len(possible) == 1 else None


def is_ambiguous(text: str) -> bool:
    """Return whether the text is a different number with each decimal mark, as "1,234" is."""
    readings = {read_number(text, mark) for mark in (POINT, COMMA)}
    return len(readings) == 2 and None not in readings
