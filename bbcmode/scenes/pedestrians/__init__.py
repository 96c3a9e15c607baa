"""The `pedestrians` scene, with the floor plan of its built-in gallery."""

from bbcmode.scenes.pedestrians.scene import Pedestrians

__all__ = ["Pedestrians"]
