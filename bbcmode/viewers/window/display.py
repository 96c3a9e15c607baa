"""The operating system's window, drawn in its true pixels even where they are dense."""

import os

import pygame
from pygame._sdl2.video import Renderer, Texture, Window

_USUAL_SIZE = 1280, 860


def can_open() -> bool:
    try:
        pygame.display.init()
    except pygame.error:
        return False
    unseen = pygame.display.get_driver() in ("offscreen", "dummy")
    return not unseen or "SDL_VIDEODRIVER" in os.environ


class Display:
    """`pygame.display` cannot ask for high density, so this goes through SDL's renderer."""

    def __init__(self, title: str, usual_size: tuple[int, int] = _USUAL_SIZE) -> None:
        pygame.display.init()
        pygame.font.init()
        wide, high = pygame.display.get_desktop_sizes()[0]
        scale = min(max(1, high // 1000), 0.94 * wide / usual_size[0], 0.88 * high / usual_size[1])
        size = round(usual_size[0] * scale), round(usual_size[1] * scale)
        if scale < 1 and usual_size == _USUAL_SIZE:  # The picture is 512 rows, and the panel wider.
            size = min(1220, round(0.96 * wide)), min(640, round(0.92 * high))
        dense = "allow_high_dpi" if getattr(pygame, "IS_CE", False) else "allow_highdpi"
        self.window = Window(f"{title} - bbcmode", size, resizable=True, **{dense: True})  # type: ignore[arg-type]
        # X11 has no scaling to ask for, and where it lacks a GPU its OpenGL is slower than a copy.
        is_plain = pygame.display.get_driver() == "x11"
        if is_plain:
            os.environ.setdefault("SDL_FRAMEBUFFER_ACCELERATION", "0")
        self._renderer = Renderer(self.window, accelerated=0 if is_plain else -1)
        self._surface = pygame.Surface((1, 1), depth=32)
        self._texture: Texture | None = None
        self._is_fullscreen = False

    def __enter__(self) -> "Display":
        return self

    def __exit__(self, *_: object) -> None:
        del (
            self._texture,
            self._renderer,
        )  # SDL frees these with the window, and pygame would again.
        self.window.destroy()
        pygame.display.quit()

    @property
    def density(self) -> float:
        """Pixels to each of the points in which the pointer moves."""
        width, _ = self.window.size
        return self._surface.get_width() / max(width, 1)

    def surface(self) -> pygame.Surface:
        size = self._renderer.get_viewport().size
        if size != self._surface.get_size():
            self._surface = pygame.Surface(size, depth=32)
            self._texture = Texture(self._renderer, size, streaming=True)
        return self._surface

    def present(self) -> None:
        if self._texture:
            self._texture.update(self._surface)
            self._texture.draw()
            self._renderer.present()

    def set_fullscreen(self, wanted: bool) -> None:
        if wanted != self._is_fullscreen:
            self._is_fullscreen = wanted
            if wanted:
                self.window.set_fullscreen(desktop=True)
            else:
                self.window.set_windowed()
