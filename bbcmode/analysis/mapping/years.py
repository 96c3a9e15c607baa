"""Which years in a register to believe, and the year of the map."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from bbcmode.analysis.mapping.options import MapOptions, MapReport
from bbcmode.analysis.mapping.periods import Period, this_year
from bbcmode.core.tally import Tally
from bbcmode_engine.record import Floats, Mask

MIN_YEAR, MAX_YEAR = 1000, 2200  # Beyond these, a year built is a code for "unknown".
_WELL_RECORDED = 1700  # From here on, no year is doubted for being early.
_FAR_OFF = 150  # years before any other


def standing(start: Floats, end: Floats, year: float) -> tuple[Floats, Floats]:
    """The part of each period's housing that stood at the start of a year, and its mean age."""
    reached = np.minimum(end, year)
    part = np.where(end > start, (reached - start) / np.maximum(end - start, 1e-9), start <= year)
    return part.clip(0), year - (start + reached) / 2


@dataclass(frozen=True)
class Calendar:
    year: int
    earliest: int
    stand_ins: tuple[float, ...]  # for "unknown"

    @classmethod
    def of(cls, built: Mapping[Period, int], options: MapOptions, account: MapReport) -> "Calendar":
        """`built` counts the rows or cells of each date."""
        earliest = options.earliest or MIN_YEAR
        built = {when: n for when, n in built.items() if earliest <= when.end <= MAX_YEAR}
        years = {when.start: n for when, n in sorted(built.items()) if when.start == when.end}
        stand_ins = () if options.earliest else _far_off(years)
        year, last = options.year or _latest(built, years), max((w.end for w in built), default=0)
        _name_heaps({w: n for w, n in years.items() if w <= year and w not in stand_ins}, account)
        if options.year:
            return cls(year, earliest, stand_ins)
        why = f"but for strays such as {last:.0f}" if last >= year + 1 else "in the file"
        account.assumed.append(f"The year is {year}, the latest {why}; see --year.")
        return cls(year, earliest, stand_ins)

    def ages(
        self, start: Floats, end: Floats, tally: Tally, open_rows: Mask
    ) -> tuple[Floats, Floats]:
        """Each one's age, and the part of it that stood. Only `open_rows` are still unaccounted."""
        kept = open_rows.copy()
        reasons = [
            (
                ~((self.earliest <= end) & (end <= MAX_YEAR)),
                f"with no year from {self.earliest} to {MAX_YEAR}",
                "",
            )
        ]
        if self.stand_ins:
            named = ", ".join(f"{year:g}" for year in self.stand_ins[:5]) + "..." * (
                len(self.stand_ins) > 5
            )
            keep = f"taken for unknown or mistyped; --earliest {self.stand_ins[0]:.0f} keeps them"
            reasons.append(
                (
                    np.isin(end, self.stand_ins) & (start == end),
                    f"dated {named}, far from the rest",
                    keep,
                )
            )
        part, ages = standing(start.clip(0, MAX_YEAR), end.clip(0, MAX_YEAR), self.year)
        for unusable, why, more in [*reasons, (~(part > 0), f"built after {self.year}", "")]:
            tally.leave_out((kept & unusable).sum(), why, more)
            kept &= ~unusable
        return np.where(kept, ages, 0), np.where(kept, part, 0)


def _far_off(years: dict[float, int]) -> tuple[float, ...]:
    """Early years that are cut off from the rest, or heaped up as no real building is."""
    when, counts = np.array([*years]), np.array([*years.values()])
    if not len(when) or when[-1] < _WELL_RECORDED:
        return ()
    gaps = np.flatnonzero((np.diff(when) > _FAR_OFF) & (when[:-1] < _WELL_RECORDED - 200))
    cut_off = when[: gaps[-1] + 1].tolist() if gaps.size else []
    # A few round years may each stand for a whole period, and then all are heaps.
    before = _WELL_RECORDED + 100 if len(when) > 20 else _WELL_RECORDED - 200
    early = np.flatnonzero((when < before) & (counts >= 10))
    heaps = [
        when[n] for n in early if 11 * counts[n] > 10 * counts[abs(when - when[n]) <= 50].sum()
    ]
    return tuple(sorted({*cut_off, *map(float, heaps)}))


def _name_heaps(years: dict[float, int], account: MapReport) -> None:
    """Many registers write 1900 for "old", which is near enough to keep."""
    total = sum(years.values())
    for year, count in years.items() if len(years) > 20 else ():
        if year >= _WELL_RECORDED - 200 and count > max(10, total / 20):
            near = sum(n for other, n in years.items() if 0 < abs(other - year) <= 5)
            if count > 2 * near:
                account.assumed.append(
                    f"{count / total:.0%} of the years are {year:g}, and are believed. "
                    f"If that stands for unknown, add --missing {year:g}."
                )


def _latest(built: Mapping[Period, int], years: dict[float, int]) -> int:
    total, today = sum(built.values()), this_year()
    # A band may end a few years from now, as the decade does.
    future = {when for when in built if when.start > today + 1 or when.end > today + 10}
    # A plan has many years to come, and a typing error has one or two.
    if len(future) < 3 or sum(built[when] for when in future) < total / 20:
        built = {when: n for when, n in built.items() if when not in future} or built
    ends, strays = sorted({when.end for when in built}, reverse=True), 0
    while len(ends) > 1 and total >= 20 and ends[0] in years:
        below = ends[1:21]
        usual_gap = (below[0] - below[-1]) / (len(below) - 1) if len(below) > 5 else 1
        strays += years[ends[0]]
        if ends[0] - ends[1] <= max(10, 8 * usual_gap) or strays > max(1, total / 500):
            break
        del ends[0]
    return int(ends[0]) if ends else today
