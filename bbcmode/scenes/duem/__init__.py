"""The `duem` scene, with its default rules and the readers for rules and maps."""

from bbcmode.scenes.duem.scene import Duem

__all__ = ["Duem"]
