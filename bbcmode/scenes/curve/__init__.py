"""The `curve` scene."""

from bbcmode.scenes.curve.scene import Curve

__all__ = ["Curve"]
