"""The scene that runs a user's own BBC BASIC."""

from bbcmode.scenes.basic.scene import Basic

__all__ = ["Basic"]
