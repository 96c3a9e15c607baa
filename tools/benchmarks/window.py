"""Measures the window's frame rate and processor load, running and paused, with the CRT effect."""

import threading
import time

from bbcmode.scenes.registry import make_scene
from bbcmode.viewers.window.app import App
from bbcmode.viewers.window.display import Display
from bbcmode.viewers.window.session import Session

SAMPLE_SECONDS = 8


class _FrameCountingApp(App):
    """The window's application, with a count of the frames that it has drawn."""

    frames = 0

    def draw(self) -> None:
        super().draw()
        self.frames += 1


def main() -> None:
    scene = make_scene("london", {"level": 6, "crt": True})
    scene.last_frame()  # Compile the kernels before anything is timed.
    session = Session(scene, None, None)
    with Display("Benchmark") as display:
        app = _FrameCountingApp(display, session)

        def measure() -> None:
            for state in "Running", "Paused":
                session.player.pause(state == "Paused")
                time.sleep(2)
                frames_before, cpu_before = app.frames, time.process_time()
                time.sleep(SAMPLE_SECONDS)
                rate = (app.frames - frames_before) / SAMPLE_SECONDS
                load = (time.process_time() - cpu_before) / SAMPLE_SECONDS
                print(f"{state}: {rate:.1f} frames a second, on {load:.1%} of a core")
            session.closed = True

        threading.Thread(target=measure).start()
        app.run()


if __name__ == "__main__":
    main()
