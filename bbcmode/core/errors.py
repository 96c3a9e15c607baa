"""Failures that a user can act on. Each message names the cause and the way out."""

import contextlib
import re
from collections.abc import Iterator
from typing import Any

_FLAG = re.compile(r"(?<![\w'\"/.-])--(no-)?([a-z]+(?:-[a-z]+)*)(?![\w/-])")
_SWITCHES = "modern", "update", "invert", "growth", "boundary", "subsets"
_naming_flags = False


@contextlib.contextmanager
def command_line_messages() -> Iterator[None]:
    """Meanwhile, errors speak as the command line does."""
    global _naming_flags
    before, _naming_flags = _naming_flags, True
    try:
        yield
    finally:
        _naming_flags = before


def adapt_option_names(message: str) -> str:
    """A message is written with flags. For Python, they become keywords.

    >>> adapt_option_names("--modern-level is only for that rendering. Add --modern.")
    '`modern_level` is only for that rendering. Add `modern=True`.'
    """

    def keyword(flag: re.Match[str]) -> str:
        value = "=False" if flag[1] else "=True" * (flag[2] in _SWITCHES)
        return f"`{flag[2].replace('-', '_')}{value}`"

    return message if _naming_flags else _FLAG.sub(keyword, message)


class Error(Exception):
    """Whatever a user can mend. Its message names the cause and the way out.

    >>> import bbcmode
    >>> try:
    ...     bbcmode.run("dla", particles=0)
    ... except bbcmode.Error as error:
    ...     print(error)
    `particles` must be a whole number from 1 to 10000000, not 0.
    """

    @property
    def with_flags(self) -> str:
        return super().__str__()

    def __str__(self) -> str:
        return adapt_option_names(self.with_flags)


class FileError(Error, ValueError):
    """A file that cannot be read or written."""


class OptionError(Error, ValueError):
    """An option that is unknown, or has a value that it cannot take."""


def invalid_value_error(name: str, wanted: str, given: object) -> OptionError:
    return OptionError(f"{name} must be {wanted}, not {brief_repr(given)}.")


def brief_repr(given: object) -> str:
    if shape := getattr(given, "shape", None):
        return f"a {type(given).__name__} of shape {shape}"
    text = repr(given)
    return text if len(text) <= 60 and "\n" not in text else f"a {type(given).__name__}"


class ProgramError(Error):
    """A BASIC program stopped at an error. `result` has its screen and transcript so far.

    >>> import bbcmode
    >>> try:
    ...     bbcmode.run('10 PRINT "So far"\\n20 PRINT 1/0')
    ... except bbcmode.ProgramError as error:
    ...     print(error.result.transcript, error, sep="")
    So far
    Division by zero at line 20
    20 PRINT 1/0
    """

    result: Any = None

    def __str__(self) -> str:
        return self.with_flags  # It quotes the user's own line.
