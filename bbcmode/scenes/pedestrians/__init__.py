"""The `pedestrians` scene."""

from bbcmode.scenes.pedestrians.scene import Pedestrians

__all__ = ["Pedestrians"]
