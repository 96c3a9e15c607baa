"""Commands for the user to repeat, quoted as their own shell needs."""

import os
import re
import shlex
import sys
from collections.abc import Iterable


def quote_argument(word: str) -> str:
    is_unix_shell = sys.platform != "win32" or "MSYSTEM" in os.environ  # which Git Bash sets
    return shlex.quote(word) if is_unix_shell else quote_for_windows(word)


def quote_for_windows(word: str) -> str:
    r"""Double quotes are the only ones that both cmd and PowerShell know.

    >>> print(*map(quote_for_windows, [r"C:\maps\town.png", "my town.png", "0,5", "A|M"]))
    C:\maps\town.png "my town.png" "0,5" "A|M"
    """
    if re.fullmatch(r"[\w./\\:=+-]+", word):
        return word
    # Backslashes are special only before a quote. A doubled quote keeps cmd inside the string.
    return '"' + re.sub(r'(\\+)(?="|\Z)', r"\1\1", word).replace('"', '""') + '"'


def join_command(words: Iterable[str]) -> str:
    return " ".join(map(quote_argument, words))
