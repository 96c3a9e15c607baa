"""Rows and columns of counts that are only the sums of others."""

import contextlib
import re
from collections.abc import Collection, Iterable

import numpy as np
from numpy.typing import NDArray

from bbcmode.core.errors import FileError
from bbcmode.files.tables.layout import TOTAL
from bbcmode.files.tables.rows import Rows
from bbcmode.files.tables.table import Table
from bbcmode_engine.record import Floats, Integers, Mask

_ALL = re.compile(
    rf"{TOTAL}|(all|alle|tous|toutes|todos|todas|tutti|tutte|ogółem|total)( .*)?|.* total|_[tz]",
    re.IGNORECASE,
)
_LEAST_SUM, _LEAST_COLUMNS = 50, 3  # Smaller and sparser rows add up by chance.
_LEAST_PARTS, _MOST_LEVELS = 4, 12
_LEVEL_NAMES = re.compile("geograph|level|sumlev|ebene|niveau|nivel|livello", re.IGNORECASE)


def is_total_label(text: str) -> bool:
    """
    >>> [is_total_label(text) for text in ("All", "Insgesamt", "All types", "All Saints", "Allerton")]
    [True, True, True, False, False]
    """
    text = text.strip().rstrip(":")
    return bool(_ALL.fullmatch(text)) and not re.match("all (saints|hallows|souls)", text.lower())


def columns_with_total_labels(table: Table, but: Collection[int | None] = ()) -> list[int]:
    """Those with a label such as All in some of their first rows, and another in the rest."""
    found = []
    for column in (n for n in range(len(table.names)) if n not in but and n != table.shapes):
        with contextlib.suppress(FileError):  # Unsaved formulas matter only if they are used.
            labels = [
                is_total_label(text) for text in table.sample.texts(column)[0] if text.strip()
            ]
            found += [column] * (any(labels) and not all(labels))
    return found


def labelled_total_rows(
    rows: Rows, columns: Iterable[int], groups: Integers, sizes: Floats
) -> Mask:
    """A total stays where its group, such as its place, has none of the rows that it sums."""
    found, sizes = np.zeros(len(rows), bool), np.nan_to_num(sizes)
    for column in columns:
        texts, codes = rows.texts(column)
        is_total = np.array([*map(is_total_label, texts)])[codes] & ~found
        is_part = ~is_total & ~found
        is_total &= (np.bincount(groups, is_part) > 0)[groups]
        is_part &= (np.bincount(groups, is_total) > 0)[groups]
        wholes, parts = (
            sizes[each][groups[each].argsort(kind="stable")] for each in (is_total, is_part)
        )
        if wholes.size and _could_sum(wholes, parts):
            found |= is_total
    return found


def _could_sum(wholes: Floats, parts: Floats) -> bool:
    """An answer such as "All bills paid" has rows no larger than any other answer's."""
    whole, part = wholes.sum(), parts.sum()
    is_larger = wholes.mean() >= 1.5 * parts.mean() and whole >= part / 2
    has_one_part_each = len(wholes) == len(parts) and abs(wholes - parts).sum() <= 0.03 * whole
    return bool(whole == 0 or has_one_part_each or is_larger)


def level_columns(table: Table, but: Collection[int | None]) -> list[int]:
    """Those that may tell wards from boroughs, by a word or by the form of a code."""
    found = []
    for column in (n for n in range(len(table.names)) if n not in but and n != table.shapes):
        with contextlib.suppress(FileError):
            kinds = _kinds(table.sample.texts(column)[0]).max() + 1
            if 1 < kinds <= _MOST_LEVELS or _LEVEL_NAMES.search(table.names[column]):
                found.append(column)
    return found


def _kinds(texts: list[str]) -> Integers:
    """Few words are each a kind. Codes go by their length, and a prefix such as E01."""
    if len(texts) <= _MOST_LEVELS:
        return np.arange(len(texts))
    forms = [f"{len(text)} {text[:3] * bool(re.match(r'[A-Z][0-9]{2}', text))}" for text in texts]
    return np.asarray(np.unique(forms, return_inverse=True)[1])


def coarser_level_rows(
    rows: Rows, columns: Iterable[int], counts: Floats, skipped: Mask, usable: Mask
) -> Mask:
    """Where larger areas add up to just what the smallest do, the table has everything twice."""
    counts = np.nan_to_num(counts) * ~skipped[:, None]
    for column in columns:
        texts, codes = rows.texts(column)
        kinds = _kinds(texts)[codes]
        sizes = np.bincount(kinds, ~skipped)
        sums = np.column_stack([np.bincount(kinds, each) for each in counts.T])
        finest = np.bincount(kinds, usable & ~skipped).argmax()
        is_same = abs(sums - sums[finest]).sum(axis=1) <= _slack(counts) * sums[finest].sum()
        if sums[finest].sum() >= _LEAST_SUM and (is_same & (2 * sizes <= sizes[finest])).any():
            means = sums.sum(axis=1) / sizes.clip(1)
            return np.asarray((means > 1.5 * means[finest])[kinds] & ~skipped)
    return np.zeros(len(rows), bool)


def _slack(counts: Floats) -> float:
    """The part by which sums may differ: offices round counts, or blur them, for privacy."""
    is_rounded = not (counts % 5).any()
    return 0.03 if is_rounded and counts.shape[1] >= _LEAST_COLUMNS else 0.002 * counts.shape[1]


def grand_totals(counts: Floats, skipped: Mask, groups: Integers | None = None) -> Mask:
    """The largest row of each group, if they all are the sums of the rest, rounding apart."""
    counts = np.nan_to_num(counts) * ~skipped[:, None]
    groups = np.zeros(len(counts), int) if groups is None else groups
    sizes, found = counts.sum(axis=1), np.zeros(len(counts), bool)
    if sizes.max() < _LEAST_SUM or 3 * sizes.max() * (groups.max() + 1) < sizes.sum():
        return found
    order = np.lexsort((sizes, groups))
    largest = order[np.append(np.diff(groups[order]) > 0, True) & (sizes[order] > 0)]
    sums = np.column_stack([np.bincount(groups, each) for each in counts.T])[groups[largest]]
    found[largest] = abs(sums - 2 * counts[largest]).sum() <= _slack(counts) * sizes[
        largest
    ].sum() and np.count_nonzero(sizes) > _LEAST_PARTS * len(largest)
    return found


def group_ids(*columns: Floats) -> Integers:
    """A number for each distinct row of these values."""
    values = np.nan_to_num(np.column_stack(columns), nan=np.inf)
    return np.asarray(np.unique(values, axis=0, return_inverse=True)[1].ravel())


def subtotal_rows(counts: Floats, skipped: Mask) -> Mask:
    """Rows that equal, in every column, the sum of a run of others just above or below them."""
    found = skipped.copy()
    if counts.shape[1] < _LEAST_COLUMNS:
        return grand_totals(counts, skipped)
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
    return found & ~skipped | grand_totals(counts, found)


def _runs_summed(keys: NDArray[np.uint64]) -> Integers:
    """How many of the next rows each is the sum of, or 0. Rows that are all alike prove nothing."""
    running = keys.cumsum()
    order = np.argsort(running)
    ends = order[np.searchsorted(running[order], running + keys).clip(0, max(len(keys) - 1, 0))]
    starts = np.minimum(np.arange(len(keys)) + 1, ends)
    return np.asarray(
        (ends - starts + 1) * (running[ends] == running + keys) * (keys[starts] != keys[ends])
    )


def possible_total_warnings(rows: Rows, sizes: Floats, kept: Mask) -> list[str]:
    """On a row that is large enough to be a total, and could not be shown to be one."""
    sizes = np.where(kept, np.nan_to_num(sizes), 0)
    if np.count_nonzero(sizes) < 20 or sizes.max() < sizes.sum() / 5:
        return []
    return [
        f"Row {rows.row_number(int(sizes.argmax()))} holds {sizes.max() / sizes.sum():.0%} of the "
        "count. If it is a total of other rows, take it out."
    ]


def is_sum_of(total: Floats, parts: Floats) -> bool:
    """Whether a column is the sum of these columns, as nearly as rounding leaves it."""
    total, sums = np.nan_to_num(total), np.nansum(parts, axis=1)
    return parts.shape[1] > 1 and bool(abs(total - sums).sum() <= 0.03 * total.sum() > 0)
