"""Quotes commands so that the user can paste them into their own shell."""

import os
import re
import shlex
import sys
from collections.abc import Iterable


def quote_argument(word: str) -> str:
    """Quote one argument for this platform's shell, if it needs quoting."""
    is_unix_shell = sys.platform != "win32" or "MSYSTEM" in os.environ  # Git Bash sets MSYSTEM.
    return shlex.quote(word) if is_unix_shell else quote_for_windows(word)


def quote_for_windows(word: str) -> str:
    r"""Quote one argument in double quotes, the only kind that both cmd and PowerShell accept.

    >>> print(*map(quote_for_windows, [r"C:\maps\town.png", "my town.png", "0,5", "A|M"]))
    C:\maps\town.png "my town.png" "0,5" "A|M"
    """
    if re.fullmatch(r"[\w./\\:=+-]+", word):
        return word
    # Backslashes are special only before a quote. A doubled quote keeps cmd inside the string.
    return '"' + re.sub(r'(\\+)(?="|\Z)', r"\1\1", word).replace('"', '""') + '"'


def join_command(words: Iterable[str]) -> str:
    return " ".join(map(quote_argument, words))
