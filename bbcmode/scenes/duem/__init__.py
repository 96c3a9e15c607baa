"""The `duem` scene."""

from bbcmode.scenes.duem.scene import Duem

__all__ = ["Duem"]
