"""The errors that a user can act on. Each message names the cause and what to do about it.

Messages are written with command-line flags, such as `--modern-level`. Outside the command line,
the flags are rewritten as Python keywords.
"""

import contextlib
import re
from collections.abc import Iterator
from typing import Any

_MAX_REPR_LENGTH = 60  # characters
# Matches --name or --no-name, unless it is part of a path or of quoted text.
_FLAG = re.compile(r"(?<![\w'\"/.-])--(no-)?([a-z]+(?:-[a-z]+)*)(?![\w/-])")
_BOOLEAN_FLAGS = "modern", "update", "strict", "invert", "growth", "boundary", "subsets"
_on_command_line = False


@contextlib.contextmanager
def command_line_messages() -> Iterator[None]:
    """Within this context, messages keep their flags instead of naming Python keywords."""
    global _on_command_line
    previous = _on_command_line
    _on_command_line = True
    try:
        yield
    finally:
        _on_command_line = previous


def adapt_option_names(message: str) -> str:
    """Rewrite the flags in a message as Python keywords, unless the command line is running.

    >>> adapt_option_names("--modern-level is only for that rendering. Add --modern.")
    '`modern_level` is only for that rendering. Add `modern=True`.'
    """
    return message if _on_command_line else _FLAG.sub(_flag_to_keyword, message)


def _flag_to_keyword(flag: re.Match[str]) -> str:
    negation, name = flag.groups()
    keyword = name.replace("-", "_")
    if negation:
        return f"`{keyword}=False`"
    if name in _BOOLEAN_FLAGS:
        return f"`{keyword}=True`"
    return f"`{keyword}`"


class Error(Exception):
    """The base class of every error that a user can correct, such as a bad option or file.

    >>> import bbcmode
    >>> try:
    ...     bbcmode.run("dla", particles=0)
    ... except bbcmode.Error as error:
    ...     print(error)
    `particles` must be a whole number from 1 to 10000000, not 0.
    """

    @property
    def with_flags(self) -> str:
        """The message as it was written, with options named as command-line flags."""
        return super().__str__()

    def __str__(self) -> str:
        return adapt_option_names(self.with_flags)


class FileError(Error, ValueError):
    """A file that cannot be read or written."""


class OptionError(Error, ValueError):
    """An option that is unknown, or has a value that it cannot take."""


def invalid_value_error(name: str, expected: str, value: object) -> OptionError:
    """Return an error of the form "NAME must be EXPECTED, not VALUE", for the caller to raise."""
    return OptionError(f"{name} must be {expected}, not {brief_repr(value)}.")


def brief_repr(value: object) -> str:
    """Describe a value for a message: by its repr if that is short, and otherwise by its type."""
    if shape := getattr(value, "shape", None):
        return f"a {type(value).__name__} of shape {shape}"
    text = repr(value)
    if len(text) > _MAX_REPR_LENGTH or "\n" in text:
        return f"a {type(value).__name__}"
    return text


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
        # The message quotes a line of the user's program, where "--x" is not a flag.
        return self.with_flags
