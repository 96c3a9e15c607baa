"""The `ifs` scene."""

from bbcmode.scenes.ifs.scene import Ifs

__all__ = ["Ifs"]
