"""Finds the rows and columns of counts that are totals of others, so that none counts twice.

Throughout, `counts` has a row for each row of the table and a column for each column of counts,
and `skipped` marks the rows that have already been left out.
"""

import re
from collections.abc import Collection, Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from bbcmode.core.errors import FileError
from bbcmode.files.tables.layout import TOTAL
from bbcmode.files.tables.rows import Rows
from bbcmode.files.tables.table import Table
from bbcmode_engine.record import Floats, Integers, Mask

_TOTAL_LABEL = re.compile(
    rf"{TOTAL}|(all|alle|tous|toutes|todos|todas|tutti|tutte|ogółem|total)( .*)?|.* total|_[tz]",
    re.IGNORECASE,
)
# A row with a smaller sum, or fewer columns above zero, could equal a sum of others by chance.
_MIN_SUM = 50
_MIN_COLUMNS = 3
_MIN_PARTS = 4  # the fewest rows that a grand total may be the sum of
_MAX_LEVELS = 12  # the most levels of geography that a column may distinguish
_MAX_NESTING = 4  # Wards sum to boroughs, boroughs to regions, and so on.
_ROUNDING_TOLERANCE = 0.03  # the fraction by which rounded counts may differ from their total
_NOISE_TOLERANCE = 0.002  # the same for counts with added noise, for each column
_LEVEL_NAMES = re.compile("geograph|level|sumlev|ebene|niveau|nivel|livello", re.IGNORECASE)


def is_total_label(text: str) -> bool:
    """Return whether a label means "total" or "all", in any of several languages.

    >>> [is_total_label(text) for text in ("All", "Insgesamt", "All types")]
    [True, True, True]
    >>> [is_total_label(text) for text in ("All Saints", "Allerton")]
    [False, False]
    """
    text = text.strip().rstrip(":")
    return bool(_TOTAL_LABEL.fullmatch(text)) and not re.match(
        "all (saints|hallows|souls)", text.lower()
    )


def columns_with_total_labels(table: Table, excluded: Collection[int | None] = ()) -> list[int]:
    """Return the columns whose first rows have both a label such as "All" and other labels."""
    columns = []
    for column, texts in _sample_texts(table, excluded):
        is_total = [is_total_label(text) for text in texts if text.strip()]
        if any(is_total) and not all(is_total):
            columns.append(column)
    return columns


def _sample_texts(
    table: Table, excluded: Collection[int | None]
) -> Iterator[tuple[int, list[str]]]:
    """Yield each column that is not excluded or of shapes, with its first rows' distinct texts."""
    for column in range(len(table.names)):
        if column in excluded or column == table.shape_column:
            continue
        try:
            texts, _ = table.sample.texts(column)
        except FileError:  # Formulas with no saved value matter only in a column that is used.
            continue
        yield column, texts


def labelled_total_rows(
    rows: Rows, columns: Iterable[int], groups: Integers, sizes: Floats
) -> Mask:
    """Return a mask of the rows that are labelled as totals, and are large enough to be so.

    `groups` numbers each row's group, such as its place, and `sizes` is each row's count. A total
    is not marked if its group has none of the rows that it sums, since nothing is counted twice.
    """
    totals = np.zeros(len(rows), bool)
    sizes = np.nan_to_num(sizes)
    for column in columns:
        texts, codes = rows.texts(column)
        is_total = np.array([is_total_label(text) for text in texts])[codes] & ~totals
        is_part = ~is_total & ~totals
        # Compare only the groups that have both totals and parts.
        is_total &= (np.bincount(groups, is_part) > 0)[groups]
        is_part &= (np.bincount(groups, is_total) > 0)[groups]
        total_sizes = sizes[is_total][groups[is_total].argsort(kind="stable")]
        part_sizes = sizes[is_part][groups[is_part].argsort(kind="stable")]
        if total_sizes.size and _could_be_totals(total_sizes, part_sizes):
            totals |= is_total
    return totals


def _could_be_totals(totals: Floats, parts: Floats) -> bool:
    """Return whether rows of these sizes, both sorted by group, could be totals and their parts.

    This rejects an ordinary answer such as "All bills paid", whose rows are no larger than others.
    """
    total = totals.sum()
    are_larger = totals.mean() >= 1.5 * parts.mean() and total >= parts.sum() / 2
    have_one_part_each = (
        len(totals) == len(parts) and abs(totals - parts).sum() <= _ROUNDING_TOLERANCE * total
    )
    return bool(total == 0 or have_one_part_each or are_larger)


def level_columns(table: Table, excluded: Collection[int | None]) -> list[int]:
    """Return the columns that may give each row's level of geography, such as ward or borough."""
    columns = []
    for column, texts in _sample_texts(table, excluded):
        level_count = _level_ids(texts).max() + 1
        if 1 < level_count <= _MAX_LEVELS or _LEVEL_NAMES.search(table.names[column]):
            columns.append(column)
    return columns


def _level_ids(texts: list[str]) -> Integers:
    """Number the level of geography that each of a column's distinct texts suggests.

    If there are only a few texts, each names a level. Otherwise they are taken for area codes,
    whose level shows in their length and in any prefix such as E01.
    """
    if len(texts) <= _MAX_LEVELS:
        return np.arange(len(texts))
    forms = []
    for text in texts:
        prefix = text[:3] if re.match("[A-Z][0-9]{2}", text) else ""
        forms.append(f"{len(text)} {prefix}")
    return np.asarray(np.unique(forms, return_inverse=True)[1])


def coarser_level_rows(
    rows: Rows, columns: Iterable[int], counts: Floats, skipped: Mask, usable: Mask
) -> Mask:
    """Return a mask of the rows for larger areas, in a table that also lists their smaller areas.

    `columns` come from `level_columns`. The finest level is the one with the most `usable` rows.
    If a level with at most half as many rows has the same sums, the table counts everything twice.
    """
    counts = _without_skipped(counts, skipped)
    for column in columns:
        texts, codes = rows.texts(column)
        levels = _level_ids(texts)[codes]
        row_counts = np.bincount(levels, ~skipped)
        sums = _sum_by_group(counts, levels)
        finest = np.bincount(levels, usable & ~skipped).argmax()
        finest_sum = sums[finest].sum()
        has_same_sums = abs(sums - sums[finest]).sum(axis=1) <= _tolerance(counts) * finest_sum
        has_fewer_rows = 2 * row_counts <= row_counts[finest]
        if finest_sum >= _MIN_SUM and (has_same_sums & has_fewer_rows).any():
            means = sums.sum(axis=1) / row_counts.clip(1)
            is_coarser = means > 1.5 * means[finest]
            return np.asarray(is_coarser[levels] & ~skipped)
    return np.zeros(len(rows), bool)


def _without_skipped(counts: Floats, skipped: Mask) -> Floats:
    """Return the counts with 0 for missing values and throughout the skipped rows."""
    return np.asarray(np.nan_to_num(counts) * ~skipped[:, None])


def _sum_by_group(counts: Floats, groups: Integers) -> Floats:
    """Return the sums of the counts, in an array of shape (groups, columns)."""
    return np.column_stack([np.bincount(groups, column) for column in counts.T])


def _tolerance(counts: Floats) -> float:
    """Return the fraction by which a total may differ from the sum of its parts.

    To protect privacy, statistical offices round counts to multiples of 5, or add noise to them.
    """
    is_rounded = not (counts % 5).any()
    if is_rounded and counts.shape[1] >= _MIN_COLUMNS:
        return _ROUNDING_TOLERANCE
    return _NOISE_TOLERANCE * int(counts.shape[1])


def grand_totals(counts: Floats, skipped: Mask, groups: Integers | None = None) -> Mask:
    """Return a mask of the largest row in each group, if those rows are the sums of the others.

    The groups are tested together, allowing for rounding, so either all are marked or none is.
    Without `groups`, the whole table is one group.
    """
    counts = _without_skipped(counts, skipped)
    if groups is None:
        groups = np.zeros(len(counts), int)
    sizes = counts.sum(axis=1)
    totals = np.zeros(len(counts), bool)
    # Totals would make up half of the table's sum, so most tables can be ruled out at once.
    if sizes.max() < _MIN_SUM or 3 * sizes.max() * (groups.max() + 1) < sizes.sum():
        return totals
    order = np.lexsort((sizes, groups))
    is_last_in_group = np.append(np.diff(groups[order]) > 0, True)
    largest = order[is_last_in_group & (sizes[order] > 0)]
    # A group's sum includes its total, and so should be twice that total.
    group_sums = _sum_by_group(counts, groups)[groups[largest]]
    discrepancy = abs(group_sums - 2 * counts[largest]).sum()
    has_enough_parts = np.count_nonzero(sizes) > _MIN_PARTS * len(largest)
    if has_enough_parts and discrepancy <= _tolerance(counts) * sizes[largest].sum():
        totals[largest] = True
    return totals


def group_ids(*columns: Floats) -> Integers:
    """Return a group number for each row. Rows share one if they are equal in every column."""
    values = np.nan_to_num(np.column_stack(columns), nan=np.inf)  # NaN would not equal itself.
    return np.asarray(np.unique(values, axis=0, return_inverse=True)[1].ravel())


def subtotal_rows(counts: Floats, skipped: Mask) -> Mask:
    """Return a mask of the subtotals, and of any grand total.

    A subtotal equals, in every column, the sum of a run of rows directly above or below it.
    """
    if counts.shape[1] < _MIN_COLUMNS:
        return grand_totals(counts, skipped)
    rounded = np.rint(np.nan_to_num(counts).clip(0, 1e15)).astype(np.uint64)
    is_candidate = (rounded.sum(axis=1) >= _MIN_SUM) & ((rounded > 0).sum(axis=1) >= _MIN_COLUMNS)
    # Each row is reduced to one number by a linear hash, modulo 2**64. The hash of a sum of rows
    # is then the sum of their hashes.
    weights = np.random.default_rng(0).integers(2**63, size=rounded.shape[1], dtype=np.uint64)
    hashes = rounded @ weights
    excluded = skipped.copy()
    for _ in range(_MAX_NESTING):
        remaining = np.flatnonzero(~excluded & (hashes > 0))
        # Totals may come before their parts or after them, so try the rows in both orders.
        attempts = [
            (order, np.where(is_candidate[order], _summed_run_lengths(hashes[order]), 0))
            for order in (remaining, remaining[::-1])
        ]
        order, run_lengths = max(attempts, key=lambda attempt: attempt[1].sum())
        # Real subtotals cover most of the table, and coincidences do not.
        if run_lengths.sum() <= len(remaining) / 2:
            break
        excluded[order[run_lengths > 0]] = True
    return (excluded & ~skipped) | grand_totals(counts, excluded)


def _summed_run_lengths(hashes: NDArray[np.uint64]) -> Integers:
    """Return, for each row, how many of the rows that follow it add up to it, or 0 if none do.

    A run whose first and last rows are equal does not count: identical rows prove nothing.
    """
    cumulative = hashes.cumsum()
    targets = cumulative + hashes  # the cumulative sum at the end of a run that adds up
    order = np.argsort(cumulative)
    ends = order[np.searchsorted(cumulative[order], targets).clip(0, max(len(hashes) - 1, 0))]
    starts = np.minimum(np.arange(len(hashes)) + 1, ends)
    is_sum = (cumulative[ends] == targets) & (hashes[starts] != hashes[ends])
    return np.where(is_sum, ends - starts + 1, 0)


def possible_total_warnings(rows: Rows, sizes: Floats, kept: Mask) -> list[str]:
    """Return a warning if one of 20 or more kept rows holds a fifth of the count, or more.

    Such a row may be a total that the other tests could not identify.
    """
    sizes = np.where(kept, np.nan_to_num(sizes), 0)
    if np.count_nonzero(sizes) < 20 or sizes.max() < sizes.sum() / 5:
        return []
    return [
        f"Row {rows.row_number(int(sizes.argmax()))} holds {sizes.max() / sizes.sum():.0%} of the "
        "count. If it is a total of other rows, take it out."
    ]


def is_sum_of(total: Floats, parts: Floats) -> bool:
    """Return whether a column is the sum of two or more other columns, allowing for rounding."""
    total = np.nan_to_num(total)
    discrepancy = abs(total - np.nansum(parts, axis=1)).sum()
    tolerance = _ROUNDING_TOLERANCE * total.sum()
    return bool(parts.shape[1] > 1 and tolerance > 0 and discrepancy <= tolerance)
