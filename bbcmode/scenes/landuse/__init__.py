"""The `landuse` scene."""

from bbcmode.scenes.landuse.scene import LandUse

__all__ = ["LandUse"]
