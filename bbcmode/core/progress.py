"""A bar on the terminal, for work that takes a while."""

import contextlib
import sys
import threading
import time
from typing import Any


class _Unseen(contextlib.AbstractContextManager[Any]):
    n = total = 0

    def update(self, count: int = 1) -> None:
        pass

    def __exit__(self, *_: object) -> None:
        pass


def progress_bar(total: int, unit: str, shown: bool | None, **more: Any) -> Any:
    """A context, with `update`. None shows it on a terminal, once the work has taken a while."""
    if not (shown or (shown is None and sys.stderr.isatty())):
        return _Unseen()
    from tqdm import tqdm

    more = {"delay": 0 if shown else 0.5, **more}
    bar = tqdm(total=total, unit=unit, leave=bool(shown), miniters=0, **more)

    def keep_its_clock_going() -> None:
        while not bar.disable:  # which closing it sets
            bar.update(0)
            time.sleep(0.5)

    threading.Thread(target=keep_its_clock_going, daemon=True).start()
    return bar


def elapsed_time_display(doing: str) -> Any:
    """A context that shows a clock on a terminal, for long work of unknown length."""
    return progress_bar(0, "", None, bar_format=f"{doing}, {{elapsed}}", delay=2)
