"""The `london` scene."""

from bbcmode.scenes.london.scene import London

__all__ = ["London"]
