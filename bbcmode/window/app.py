"""The window's loop: the screen on the left, a legend and progress on the right."""

import functools
import itertools
import os
import threading
from collections.abc import Iterator

import pygame

import palettes
from bbcmode import fonts
from bbcmode.console import duration
from bbcmode.frame import Frame
from bbcmode.playback import Player
from bbcmode.scenes.base import Scene
from bbcmode.simulation import Simulation

_SIZE, _PANEL, _MARGIN = (1268, 800), 260, 16
_PAPER, _INK, _FAINT = (24, 26, 31), (232, 232, 228), (140, 146, 158)


def can_open() -> bool:
    try:
        pygame.display.init()
    except pygame.error:
        return False
    unseen = pygame.display.get_driver() in ("offscreen", "dummy")
    return not unseen or "SDL_VIDEODRIVER" in os.environ


def watch(scene: Scene, simulation: Simulation, speed: float | None) -> None:
    player = Player(simulation, scene.watching_seconds, speed)
    compiling = threading.Thread(target=simulation.advance, args=[0])
    compiling.start()
    for seconds, keys in _frames(scene.title):
        player.paused ^= keys.count(pygame.K_SPACE) % 2 == 1
        if not compiling.is_alive():
            player.tick(seconds)
        state = "Paused" if player.paused else "Finished" if simulation.finished else "Running"
        lines = [
            "Compiling" if compiling.is_alive() else state,
            f"{simulation.step:,} of {simulation.total_steps:,} {simulation.step_name}s",
            f"{duration(simulation.beeb_seconds or 0)} on a Model B",
            "Space pauses, Esc quits",
        ]
        _draw(simulation.frame(), scene.title, lines)
    compiling.join()


def show_still(frame: Frame, title: str) -> None:
    for _ in _frames(title):
        _draw(frame, title, ["Esc quits"])


def _frames(title: str) -> Iterator[tuple[float, list[int]]]:
    """The seconds since the last frame and the keys pressed, until the window is closed."""
    pygame.font.init()
    pygame.display.set_mode(_SIZE, pygame.RESIZABLE)
    pygame.display.set_caption(f"{title} - bbcmode")
    clock = pygame.time.Clock()
    try:
        while True:
            events = pygame.event.get()
            keys = [event.key for event in events if event.type == pygame.KEYDOWN]
            if pygame.K_ESCAPE in keys or any(event.type == pygame.QUIT for event in events):
                return
            yield clock.tick(50) / 1000, keys
    finally:
        pygame.display.quit()


@functools.cache
def _font(size: int) -> pygame.font.Font:
    return pygame.font.Font(fonts.font_path(fonts.REGULAR), size)


def _draw(frame: Frame, title: str, status: list[str]) -> None:
    window = pygame.display.get_surface()
    window.fill(_PAPER)
    colours = frame.colours(palettes.built_in("bbc"), pygame.time.get_ticks() % 1000 >= 500)
    screen = pygame.image.frombytes(frame.pixels.tobytes(), frame.pixels.shape[::-1], "P")
    screen.set_palette(colours)
    room = pygame.Rect(0, 0, window.get_width() - _PANEL, window.get_height())
    place = pygame.Rect(0, 0, 5, 4).fit(room.inflate(-2 * _MARGIN, -2 * _MARGIN))
    if place.width > 0 and place.height > 0:
        window.blit(pygame.transform.scale(screen, place.size), place)

    x, y = room.right, _MARGIN + 44
    window.blit(_font(26).render(title, True, _INK), (x, _MARGIN))
    for line in status:
        window.blit(_font(15).render(line, True, _INK), (x, y))
        y += 24
    for heading, entries in itertools.groupby(frame.legend, lambda entry: entry.heading):
        window.blit(_font(14).render(heading, True, _FAINT), (x, y + 16))
        y += 42
        for entry in entries:
            window.fill(colours[entry.values[0]], (x, y, 24, 16))
            window.blit(_font(15).render(entry.key, True, _INK), (x + 34, y))
            y += 24
    pygame.display.flip()
