"""Reads Fractint's .ifs files, which hold named systems in braces, with seven numbers to a map."""

import re
from collections import Counter

from bbcmode.core.console import format_count
from bbcmode.core.errors import FileError
from bbcmode.core.source import Source
from bbcmode.files import settings
from bbcmode.files.text import decode_text
from bbcmode.scenes.ifs.file import IfsFigure, parse_ifs

_NUMBERS_PER_MAP = 7  # six coefficients and a probability


def entries(source: Source) -> dict[str, str]:
    """Return the text between each system's braces, by the system's name.

    Collections that were joined together often repeat a name, so repeats become NAME~2 and so on.
    """
    if len(source.content) > settings.MAX_BYTES:
        raise FileError(f"{source.path} is larger than the limit of 1 MB.")
    without_comments = re.sub(";.*", "", _decode(source))
    *blocks, remainder = without_comments.split("}")
    if not blocks or "{" in remainder or any(block.count("{") != 1 for block in blocks):
        raise FileError(f"{source.path} is not a Fractint file: each system is NAME {{ numbers }}.")
    bodies = {}
    occurrences = Counter[str]()
    for block in blocks:
        heading, body = block.split("{")
        name = heading.strip().rpartition("\n")[2].strip() or source.path.stem
        key = name.casefold()
        if key == "comment":
            continue
        occurrences[key] += 1
        if occurrences[key] > 1:
            name = f"{name}~{occurrences[key]}"
        bodies[name] = body
    return bodies


def _decode(source: Source) -> str:
    """Decode the file, falling back on the DOS code page, since Fractint ran under DOS."""
    try:
        return decode_text(source)
    except FileError:
        return decode_text(source, "cp437")


def read_system(source: Source, entry: str | None) -> IfsFigure:
    """Read the system named `entry`, ignoring case, or the first system if `entry` is None."""
    bodies = entries(source)
    if not bodies:
        raise FileError(f"{source.path} has no entry that defines a system.")
    names = [name for name in bodies if not entry or name.casefold() == entry.casefold()]
    if not names:
        raise FileError(f"{source.path} has no entry {entry}. It has {', '.join(bodies):.300}.")
    name = names[0]
    try:
        return _parse_system(name, bodies[name])
    except ValueError as error:
        raise FileError(f"{name} in {source.path} cannot be used: {error!s:.120}.") from None


def catalogue(source: Source) -> dict[str, str]:
    """Describe each system in the file for --list: its size, or why it is unusable."""

    def describe(name: str, body: str) -> str:
        try:
            return format_count(len(_parse_system(name, body).maps), "map")
        except ValueError as error:
            return f"cannot be used: {error!s:.120}"

    return {name: describe(name, body) for name, body in entries(source).items()}


def _parse_system(name: str, body: str) -> IfsFigure:
    if "(3d)" in name.lower():
        raise ValueError("it is three-dimensional")
    numbers = [float(word) for word in body.replace(",", " ").split()]
    if len(numbers) % _NUMBERS_PER_MAP:
        raise ValueError(f"it has {len(numbers)} numbers, and a map needs seven")
    starts = range(0, len(numbers), _NUMBERS_PER_MAP)
    maps = [numbers[start : start + _NUMBERS_PER_MAP] for start in starts]
    return parse_ifs({"title": name, "maps": maps, "colours": ["green"]})
