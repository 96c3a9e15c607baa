"""Convert dates of building to ages: choose the map's year, and decide which years to distrust."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from bbcmode.analysis.mapping.options import MapOptions, MapReport
from bbcmode.analysis.mapping.periods import Period, this_year
from bbcmode.core.tally import Tally
from bbcmode_engine.record import Floats, Mask

MIN_YEAR, MAX_YEAR = 1000, 2200  # Beyond these, a year built is a code for "unknown".
# A register whose latest year is before this is of an old town, so none of its years is too early.
_MODERN_ERA = 1700
_EARLY_YEAR = 1500  # A year before this is suspect if it is isolated, or if it is heaped.
_EARLY_HEAP_YEAR = 1800  # In a register of many years, a heap is suspect until this.
_ISOLATING_GAP = 150  # years
_MANY_YEARS = 20  # With no more distinct years than this, each may stand for a whole period.
_MIN_HEAP_COUNT = 10  # A heap is one year with far more buildings than the years around it.
_MAX_YEARS_LISTED = 5


def share_standing_and_age(start: Floats, end: Floats, year: float) -> tuple[Floats, Floats]:
    """Return the share of each period's housing that stood as a year began, and its mean age.

    Housing is taken to be built evenly over its period.
    """
    built_until = np.minimum(end, year)
    share_of_period = (built_until - start) / np.maximum(end - start, 1e-9)
    share = np.where(end > start, share_of_period, start <= year)
    return share.clip(0), year - (start + built_until) / 2


@dataclass(frozen=True)
class Calendar:
    """The rules by which one file's dates become ages."""

    year: int  # The map shows the housing as it stood in this year.
    earliest: int  # An earlier date is left out.
    placeholders: tuple[float, ...]  # Years that seem to stand for "unknown", and are left out.

    @classmethod
    def from_counts(
        cls, counts: Mapping[Period, int], options: MapOptions, report: MapReport
    ) -> "Calendar":
        """Choose the rules, given how many rows or cells have each date."""
        earliest = options.earliest or MIN_YEAR
        counts = {date: n for date, n in counts.items() if earliest <= date.end <= MAX_YEAR}
        year_counts = {date.start: n for date, n in sorted(counts.items()) if date.is_single_year}
        placeholders = () if options.earliest else _find_placeholders(year_counts)
        map_year = options.year or _latest_plausible_year(counts, year_counts)
        accepted = {
            year: count
            for year, count in year_counts.items()
            if year <= map_year and year not in placeholders
        }
        _note_heaps(accepted, report)
        if not options.year:
            _note_map_year(map_year, counts, report)
        return cls(map_year, earliest, placeholders)

    def ages(self, start: Floats, end: Floats, tally: Tally, kept: Mask) -> tuple[Floats, Floats]:
        """Return each row's age in the map's year, and the share of its housing that stood then.

        `start` and `end` give each row's period, and `kept` marks the rows that are still in use.
        Any of those whose date is unusable are tallied as left out. Unused rows have 0 for both.
        """
        kept = kept.copy()

        def leave_out(is_unusable: Mask, reason: str, advice: str = "") -> None:
            tally.leave_out((kept & is_unusable).sum(), reason, advice)
            kept[is_unusable] = False

        is_in_range = (self.earliest <= end) & (end <= MAX_YEAR)
        leave_out(~is_in_range, f"with no year from {self.earliest} to {MAX_YEAR}")
        if self.placeholders:
            listed = ", ".join(f"{year:g}" for year in self.placeholders[:_MAX_YEARS_LISTED])
            if len(self.placeholders) > _MAX_YEARS_LISTED:
                listed += "..."
            leave_out(
                np.isin(end, self.placeholders) & (start == end),
                f"dated {listed}, far from the rest",
                "and so probably unknown or mistyped. To keep them, add --earliest "
                f"{self.placeholders[0]:.0f}",
            )
        start, end = start.clip(0, MAX_YEAR), end.clip(0, MAX_YEAR)
        standing, ages = share_standing_and_age(start, end, self.year)
        leave_out(~(standing > 0), f"built after {self.year}")
        return np.where(kept, ages, 0), np.where(kept, standing, 0)


def _find_placeholders(year_counts: dict[float, int]) -> tuple[float, ...]:
    """Return the early years that are isolated from the rest, or that are implausibly common.

    `year_counts` must be in order of year.
    """
    years, counts = np.array(list(year_counts)), np.array(list(year_counts.values()))
    if not len(years) or years[-1] < _MODERN_ERA:
        return ()
    gaps = np.flatnonzero((np.diff(years) > _ISOLATING_GAP) & (years[:-1] < _EARLY_YEAR))
    placeholders = set(years[: gaps[-1] + 1].tolist()) if gaps.size else set()
    heap_limit = _EARLY_HEAP_YEAR if len(years) > _MANY_YEARS else _EARLY_YEAR
    for index in np.flatnonzero((years < heap_limit) & (counts >= _MIN_HEAP_COUNT)):
        others_within_50_years = counts[abs(years - years[index]) <= 50].sum() - counts[index]
        if counts[index] > 10 * others_within_50_years:
            placeholders.add(float(years[index]))
    return tuple(sorted(placeholders))


def _note_heaps(year_counts: dict[float, int], report: MapReport) -> None:
    """Warn of any accepted year that is suspiciously common.

    Many registers write 1900 for "old", which is near enough to keep.
    """
    if len(year_counts) <= _MANY_YEARS:
        return
    total = sum(year_counts.values())
    for year, count in year_counts.items():
        if year < _EARLY_YEAR or count <= max(_MIN_HEAP_COUNT, total / 20):
            continue
        within_5_years = sum(n for other, n in year_counts.items() if 0 < abs(other - year) <= 5)
        if count > 2 * within_5_years:
            report.assumed.append(
                f"{count / total:.0%} of the years are {year:g}, and are accepted as real. "
                f"If that year stands for unknown, add --missing {year:g}."
            )


def _note_map_year(map_year: int, counts: Mapping[Period, int], report: MapReport) -> None:
    last = max((date.end for date in counts), default=0)
    exception = f" apart from outliers such as {last:.0f}" if last >= map_year + 1 else ""
    report.assumed.append(
        f"The year is {map_year}, the latest in the file{exception}. To change it, use --year."
    )


def _latest_plausible_year(counts: Mapping[Period, int], year_counts: dict[float, int]) -> int:
    """Return the latest year in the file, ignoring a few that lie far beyond the others."""
    total = sum(counts.values())
    ends = sorted({date.end for date in _without_mistyped_future(counts)}, reverse=True)
    if not ends:
        return this_year()
    outlier_count = 0
    # A small file has no pattern from which a year could stand out.
    while len(ends) > 1 and total >= 20 and ends[0] in year_counts:
        earlier = ends[1:21]
        usual_gap = (earlier[0] - earlier[-1]) / (len(earlier) - 1) if len(earlier) > 5 else 1
        outlier_count += year_counts[ends[0]]
        is_isolated = ends[0] - ends[1] > max(10, 8 * usual_gap)
        is_rare = outlier_count <= max(1, total / 500)
        if not (is_isolated and is_rare):
            break
        del ends[0]
    return int(ends[0])


def _without_mistyped_future(counts: Mapping[Period, int]) -> list[Period]:
    """Return the dates without those in the future, unless the file seems to be a plan.

    A plan has many future dates, whereas typing errors give only one or two.
    """
    today = this_year()
    # A period such as the present decade may end a few years from now.
    future = {date for date in counts if date.start > today + 1 or date.end > today + 10}
    future_count = sum(counts[date] for date in future)
    is_plan = len(future) >= 3 and future_count >= sum(counts.values()) / 20
    if is_plan or len(future) == len(counts):
        return list(counts)
    return [date for date in counts if date not in future]
