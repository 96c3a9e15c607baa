"""The window's frame rate during a level-6 run with the CRT look, and its work when paused."""

import threading
import time

from bbcmode.scenes.registry import make_scene
from bbcmode.viewers.window.app import App
from bbcmode.viewers.window.display import Display
from bbcmode.viewers.window.session import Session

SECONDS = 8


class _Counted(App):
    frames = 0

    def draw(self) -> None:
        super().draw()
        self.frames += 1


def main() -> None:
    scene = make_scene("london", {"level": 6, "crt": True})
    scene.last_frame()
    session = Session(scene, None, None)
    with Display("Benchmark") as display:
        app = _Counted(display, session)

        def watch() -> None:
            for state in "Running", "Paused":
                session.player.pause(state == "Paused")
                time.sleep(2)
                frames, work = app.frames, time.process_time()
                time.sleep(SECONDS)
                rate, load = (app.frames - frames) / SECONDS, (time.process_time() - work) / SECONDS
                print(f"{state}: {rate:.1f} frames a second, on {load:.1%} of a core")
            session.closed = True

        threading.Thread(target=watch).start()
        app.run()


if __name__ == "__main__":
    main()
