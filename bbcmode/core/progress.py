"""Shows a progress bar on the terminal during long work."""

import contextlib
import sys
import threading
import time
from typing import Any

_REFRESH_SECONDS = 0.5


class _HiddenBar(contextlib.AbstractContextManager[Any]):
    """A stand-in for a tqdm bar that shows nothing, and saves importing tqdm."""

    n = total = 0

    def update(self, count: int = 1) -> None:
        pass

    def __exit__(self, *_: object) -> None:
        pass


def progress_bar(total: int, unit: str, shown: bool | None, **tqdm_options: Any) -> Any:
    """Return a context manager whose `update(count)` advances a bar towards `total`.

    `shown` forces the bar on or off. With None, it appears only on a terminal, and only once the
    work has taken half a second.
    """
    if not (shown or (shown is None and sys.stderr.isatty())):
        return _HiddenBar()
    from tqdm import tqdm

    tqdm_options = {"delay": 0 if shown else 0.5, **tqdm_options}
    bar = tqdm(total=total, unit=unit, leave=bool(shown), miniters=0, **tqdm_options)

    def refresh_until_closed() -> None:
        """Keep the elapsed time ticking, even while one step takes a long time."""
        while not bar.disable:  # tqdm sets this when the bar is closed.
            bar.update(0)
            time.sleep(_REFRESH_SECONDS)

    threading.Thread(target=refresh_until_closed, daemon=True).start()
    return bar


def elapsed_time_display(activity: str) -> Any:
    """Return a context manager that shows the time spent on work of unknown length."""
    return progress_bar(0, "", None, bar_format=f"{activity}, {{elapsed}}", delay=2)
