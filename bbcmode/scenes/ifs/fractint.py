"""Fractint's .ifs files: named systems in braces, with seven numbers to a map."""

import re
from collections import Counter

from bbcmode.core.console import format_count
from bbcmode.core.errors import FileError
from bbcmode.core.source import Source
from bbcmode.files import settings
from bbcmode.files.text import decode_text
from bbcmode.scenes.ifs.file import IfsFigure, ifs_figure


def entries(source: Source) -> dict[str, str]:
    """Each system's numbers, by its name."""
    if len(source.content) > settings.MAX_BYTES:
        raise FileError(f"{source.path} is larger than the limit of 1 MB.")
    *closed, rest = re.sub(";.*", "", _text(source)).split("}")
    if not closed or "{" in rest or any(each.count("{") != 1 for each in closed):
        raise FileError(f"{source.path} is not a Fractint file: each system is NAME {{ numbers }}.")
    found: dict[str, str] = {}
    times = Counter[str]()
    for before, body in (each.split("{") for each in closed):
        name = before.strip().rpartition("\n")[2].strip() or source.path.stem
        times[key := name.casefold()] += 1
        if key != "comment":  # Collections that were joined together repeat their names.
            found[name if times[key] == 1 else f"{name}~{times[key]}"] = body
    return found


def _text(source: Source) -> str:
    """Fractint ran under DOS, whose code page has bytes that Windows-1252 lacks."""
    try:
        return decode_text(source)
    except FileError:
        return decode_text(source, "cp437")


def read_system(source: Source, wanted: str | None) -> IfsFigure:
    """The named one, or else the first."""
    found = entries(source)
    name = next((n for n in found if not wanted or n.casefold() == wanted.casefold()), None)
    if name is None:
        raise FileError(
            f"{source.path} has no entry {wanted or 'at all'}. It has {', '.join(found):.300}."
        )
    try:
        return _system(name, found[name])
    except ValueError as error:
        raise FileError(f"{name} in {source.path} cannot be used: {error!s:.120}.") from None


def catalogue(source: Source) -> dict[str, str]:
    def described(name: str, body: str) -> str:
        try:
            return format_count(len(_system(name, body).maps), "map")
        except ValueError as error:
            return f"cannot be used: {error!s:.120}"

    return {name: described(name, body) for name, body in entries(source).items()}


def _system(name: str, body: str) -> IfsFigure:
    if "(3d)" in name.lower():
        raise ValueError("it is three-dimensional")
    numbers = [float(word) for word in body.replace(",", " ").split()]
    if len(numbers) % 7:
        raise ValueError(f"it has {len(numbers)} numbers, and a map needs seven")
    maps = [numbers[start : start + 7] for start in range(0, len(numbers), 7)]
    return ifs_figure({"title": name, "maps": maps, "colours": ["green"]})
