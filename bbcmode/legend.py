"""What the colours of a picture mean."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Entry:
    value: int  # the logical colour
    key: str  # its name in stats and palettes
    label: str
    physical: int  # the BBC Micro's colour for it
    heading: str = ""


Legend = tuple[Entry, ...]
