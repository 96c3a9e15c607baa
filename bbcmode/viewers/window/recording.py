"""Records what the window shows as an animated GIF."""

import itertools
import time

from PIL import Image

from bbcmode.drawing.frame import Frame
from bbcmode.runs import animation
from bbcmode.scenes.contract.scene import Scene

_MAX_IMAGES = 600
_CAPTURE_INTERVAL_SECONDS = 0.1
_MIN_DURATION_SECONDS = 0.05  # of one image in the GIF
_MAX_DURATION_SECONDS = 2


class Recording:
    """The images of a GIF that is being recorded, with the time at which each was captured."""

    def __init__(self) -> None:
        self.images: list[Image.Image] = []
        self._times: list[float] = []
        self._last_captured: tuple[Scene, Frame] | None = None

    @property
    def is_full(self) -> bool:
        return len(self.images) >= _MAX_IMAGES

    def capture(self, scene: Scene, frame: Frame, is_last: bool = False) -> None:
        """Add a frame, unless it repeats the previous one or, if not the last, comes too soon."""
        now = time.monotonic()
        is_due = is_last or not self._times or now >= self._times[-1] + _CAPTURE_INTERVAL_SECONDS
        if is_due and self._last_captured != (scene, frame):
            self._last_captured = scene, frame
            self._times.append(now)
            self.images.append(animation.render_gif_frame(scene, frame))

    def encode(self) -> bytes:
        """Return a GIF that plays in real time, with any long pause shortened."""
        milliseconds = []
        for start, end in itertools.pairwise(self._times):
            seconds = min(max(end - start, _MIN_DURATION_SECONDS), _MAX_DURATION_SECONDS)
            milliseconds.append(round(1000 * seconds))
        # encode_gif gives the last image a pause of its own.
        return animation.encode_gif(self.images, [*milliseconds, 0])
