"""Dwellings with a place and an age class, however many of them there are."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbcmode.analysis.mapping.options import MapOptions, MapReport
from bbcmode.analysis.mapping.years import MIN_YEAR
from bbcmode.core.tally import Tally
from bbcmode.files.projection import CoordinateSystem
from bbcmode_engine.city.map_layout import age_classes
from bbcmode_engine.record import Bytes, Floats, Mask

_MAX_PLACES = 3_000_000  # Beyond this, neighbours of one class are merged.


@dataclass(frozen=True, eq=False)
class Survey:
    """Each place has one group of dwellings, or one for each build period."""

    x: Floats
    y: Floats
    system: CoordinateSystem
    classes: Bytes  # by place and group
    dwellings: Floats  # likewise, and 0 for whatever is left out
    has_no_start: Mask  # likewise: its period is only "before" some year
    cell: tuple[float, float] | None = None  # a raster's, in its own units


def classes_of(ages: Floats) -> Bytes:
    return age_classes(ages).astype(np.uint8)


def joined(parts: Iterable[Survey], account: MapReport) -> Survey:
    """In bounded memory. Parts that are joined have one group to a place."""
    whole, side = None, 0.0
    for part in parts:
        whole = _one_after_another(whole, part) if whole else part
        if whole is not part and len(whole.x) > _MAX_PLACES:
            side = side or _first_side(whole)
            while len((whole := _merged(whole, side)).x) > _MAX_PLACES / 2:
                side *= 2
    assert whole
    if not side:
        return whole
    account.assumed.append(f"To save memory, places are rounded to {side:g} {whole.system.units}.")
    return _merged(whole, side)


def _one_after_another(one: Survey, other: Survey) -> Survey:
    names = "x", "y", "classes", "dwellings", "has_no_start"
    both: dict[str, Any] = {n: np.concatenate([getattr(one, n), getattr(other, n)]) for n in names}
    return replace(one, **both)


def _first_side(survey: Survey) -> float:
    span = max(np.ptp(np.quantile(axis, [0.01, 0.99])) for axis in (survey.x, survey.y))
    return float(2.0 ** np.floor(np.log2((span or 1) / 2048)))


def _merged(survey: Survey, side: float) -> Survey:
    reach = 2**28
    keys: NDArray[Any] = np.zeros(len(survey.x), np.int64)
    middles = [round(float(np.median(axis[::100])) / side) for axis in (survey.x, survey.y)]
    for axis, middle in zip((survey.x, survey.y), middles, strict=True):
        keys = keys * 2 * reach + (axis // side - middle + reach).clip(0, 2 * reach - 1).astype(int)
    keys = 16 * keys + 8 * survey.has_no_start[:, 0] + survey.classes[:, 0]
    keys, places = np.unique(keys, return_inverse=True)
    x, y = (
        (cells - reach + middle + 0.5) * side
        for cells, middle in zip(np.divmod(keys >> 4, 2 * reach), middles, strict=True)
    )
    dwellings, kinds = np.bincount(places, survey.dwellings[:, 0])[:, None], keys[:, None]
    return Survey(x, y, survey.system, (kinds & 7).astype(np.uint8), dwellings * 1.0, kinds & 8 > 0)


def validate_ages(ages: Floats, tally: Tally, open_rows: Mask) -> tuple[Floats, Floats]:
    """As `Calendar.ages`, for ages that are given."""
    usable = (ages >= 0) & (ages <= MIN_YEAR - 2)
    tally.leave_out((open_rows & ~usable).sum(), f"with no age from 0 to {MIN_YEAR - 2}")
    return np.where(usable, ages, 0), (usable & open_rows) * 1.0


def already_aged(options: MapOptions, account: MapReport) -> None:
    options.reject_if_given(["earliest"], "the file has ages, and not years")
    if options.year:
        account.assumed.append(f"The ages are those of {options.year} already.")
