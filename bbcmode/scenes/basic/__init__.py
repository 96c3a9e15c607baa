"""The scene that runs a user's own BBC BASIC."""

from bbcmode.scenes.basic.scene import BasicScene

__all__ = ["BasicScene"]
