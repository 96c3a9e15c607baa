"""The `dbm` scene, with the reader for its sites and a built-in sketch of Cardiff."""

from bbcmode.scenes.dbm.scene import Dbm

__all__ = ["Dbm"]
