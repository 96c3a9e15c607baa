"""The pytest plugin, which provides the fixture `bbcmode_snapshot` and the flag --bbcmode-update.

pytest loads it in every project where bbcmode is installed. So nothing that this module imports may
import numpy, numba or Pillow. Those are left until the fixture is used.
"""

from typing import TYPE_CHECKING

import pytest

from bbcmode.pytest_plugin.usage import UsageTracker

if TYPE_CHECKING:
    from bbcmode.pytest_plugin.snapshot import Snapshot

_TRACKER = pytest.StashKey[UsageTracker]()


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("bbcmode").addoption(
        "--bbcmode-update",
        action="store_true",
        help="Write the pictures that bbcmode_snapshot finds missing or different.",
    )


def pytest_configure(config: pytest.Config) -> None:
    config.stash[_TRACKER] = UsageTracker(config)
    config.pluginmanager.register(config.stash[_TRACKER], "bbcmode-usage")


@pytest.fixture
def bbcmode_snapshot(request: pytest.FixtureRequest) -> "Snapshot":
    """A function that checks a bbcmode Result or Screen against a picture beside the test's file.

    Pass `name=` to check several in one test. `pytest --bbcmode-update` writes the pictures.
    """
    from bbcmode.pytest_plugin.snapshot import Snapshot

    config = request.config
    return Snapshot(request.node, config.stash[_TRACKER], config.getoption("--bbcmode-update"))
