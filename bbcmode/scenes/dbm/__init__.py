"""The `dbm` scene."""

from bbcmode.scenes.dbm.scene import Dbm

__all__ = ["Dbm"]
