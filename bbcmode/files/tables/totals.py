"""Rows and columns of counts that are only the sums of others."""

import contextlib
import re
from collections.abc import Collection, Iterable

import numpy as np
from numpy.typing import NDArray

from bbcmode.basics.errors import FileError
from bbcmode.files.tables.layout import TOTAL
from bbcmode.files.tables.rows import Rows
from bbcmode.files.tables.table import Table
from bbcmode_engine.record import Floats, Integers, Mask

_ALL = re.compile(
    rf"{TOTAL}|(all|alle|tous|toutes|todos|todas|tutti|tutte|ogółem|total)( .*)?|.* total|_[tz]",
    re.IGNORECASE,
)
_LEAST_SUM, _LEAST_COLUMNS = 50, 3  # Smaller and sparser rows add up by chance.


def means_all(text: str) -> bool:
    """
    >>> [means_all(text) for text in ("All", "Insgesamt", "All types", "All Saints", "Allerton")]
    [True, True, True, False, False]
    """
    text = text.strip().rstrip(":")
    return bool(_ALL.fullmatch(text)) and not re.match("all (saints|hallows|souls)", text.lower())


def labelled_columns(table: Table, but: Collection[int | None] = ()) -> list[int]:
    """Those with a label such as All in some of their first rows, and another in the rest."""
    found = []
    for column in (n for n in range(len(table.names)) if n not in but and n != table.shapes):
        with contextlib.suppress(FileError):  # Unsaved formulas matter only if they are used.
            labels = [means_all(text) for text in table.sample.texts(column)[0] if text.strip()]
            found += [column] * (any(labels) and not all(labels))
    return found


def labelled_rows(rows: Rows, columns: Iterable[int], groups: Integers) -> Mask:
    """A total stays where its group, such as its place, has none of the rows that it sums."""
    found = np.zeros(len(rows), bool)
    for column in columns:
        texts, codes = rows.texts(column)
        is_total = np.array([*map(means_all, texts)])[codes] & ~found
        has_parts = np.bincount(groups, ~is_total & ~found) > 0
        found |= is_total & has_parts[groups]
    return found


def groups_of(*columns: Floats) -> Integers:
    """A number for each distinct row of these values."""
    values = np.nan_to_num(np.column_stack(columns), nan=np.inf)
    return np.asarray(np.unique(values, axis=0, return_inverse=True)[1].ravel())


def summing_rows(counts: Floats, skipped: Mask) -> Mask:
    """Rows that equal, in every column, the sum of a run of others just above or below them."""
    found = skipped.copy()
    if counts.shape[1] < _LEAST_COLUMNS:
        return found & ~skipped
    whole = np.rint(np.nan_to_num(counts).clip(0, 1e15)).astype(np.uint64)
    could_be = (whole.sum(axis=1) >= _LEAST_SUM) & ((whole > 0).sum(axis=1) >= _LEAST_COLUMNS)
    # One number stands for a whole row: sums of rows are sums of these, wrapping round.
    keys = whole @ np.random.default_rng(0).integers(2**63, size=whole.shape[1], dtype=np.uint64)
    for _ in range(4):  # Wards sum to boroughs, boroughs to regions, and so on.
        places = np.flatnonzero(~found & (keys > 0))
        ways = [
            (order, _runs_summed(keys[order]) * could_be[order]) for order in (places, places[::-1])
        ]
        order, runs = max(ways, key=lambda way: way[1].sum())
        if runs.sum() <= len(places) / 2:  # True totals cover the table, and flukes do not.
            break
        found[order[runs > 0]] = True
    return found & ~skipped


def _runs_summed(keys: NDArray[np.uint64]) -> Integers:
    """How many of the next rows each is the sum of, or 0. Rows that are all alike prove nothing."""
    running = keys.cumsum()
    order = np.argsort(running)
    ends = order[np.searchsorted(running[order], running + keys).clip(0, max(len(keys) - 1, 0))]
    starts = np.minimum(np.arange(len(keys)) + 1, ends)
    return np.asarray(
        (ends - starts + 1) * (running[ends] == running + keys) * (keys[starts] != keys[ends])
    )


def is_sum_of(total: Floats, parts: Floats) -> bool:
    """Whether a column is the sum of these columns, as nearly as rounding leaves it."""
    total, sums = np.nan_to_num(total), np.nansum(parts, axis=1)
    return parts.shape[1] > 1 and bool(abs(total - sums).sum() <= 0.03 * total.sum() > 0)
