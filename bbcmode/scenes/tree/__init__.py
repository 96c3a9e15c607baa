"""The `tree` scene."""

from bbcmode.scenes.tree.scene import Tree

__all__ = ["Tree"]
