"""A bar on the terminal, for work that takes a while."""

from typing import Any


def progress(total: int, unit: str, shown: bool = True, **more: Any) -> Any:
    """A context, with `update`. Nothing is drawn unless standard error is a terminal."""
    from tqdm import tqdm

    return tqdm(total=total, unit=unit, disable=None if shown else True, leave=False, **more)
