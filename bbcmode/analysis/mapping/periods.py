"""Build periods, as the names of columns give them."""

import re
from typing import NamedTuple

_YEAR = r"(?<!\d)(1\d{3}|2[01]\d\d)(?!\d)"
_OPEN_YEARS = 50  # how far back "before 1900" is taken to reach


class Period(NamedTuple):
    """From the start of one year to the start of another."""

    start: int
    end: int
    open_ended: bool = False

    def standing(self, year: int) -> tuple[float, float]:
        """The part that had been built by the start of a year, and its mean age then."""
        end = min(self.end, year)
        return max(0, end - self.start) / (self.end - self.start), year - (self.start + end) / 2


def read_period(name: str) -> Period | None:
    """
    >>> read_period("BP 1919-29")[:2], read_period("pre_1900")[:2], read_period("terraced")
    ((1919, 1930), (1850, 1900), None)
    """
    name = name.lower().replace("_", " ")
    if span := re.search(_YEAR + r"\s*(?:[-–—/ ]|to|and|bis)\s*(\d{4}|\d\d)(?!\d)", name):
        start, last = int(span[1]), int(span[2])
        last = last if last > 99 else start + (last - start) % 100
        return Period(start, last + 1) if start <= last <= 2200 else None
    years = re.findall(_YEAR, name)
    if len(years) != 1:
        return None
    year = int(years[0])
    if re.search(r"earlier|or before|up to|until|<=|≤", name):
        return Period(year + 1 - _OPEN_YEARS, year + 1, True)
    if re.search(r"before|\bpre|<|\bvor\b", name):
        return Period(year - _OPEN_YEARS, year, True)
    if re.search(rf"{year}s\b", name):
        return Period(year, year + 10)
    if re.search(r"later|or after|onward|since|from|\+|>=|≥", name):
        return Period(year, year + 10)
    return Period(year + 1, year + 11) if re.search(r"after|\bpost|>", name) else None
