"""The operating system's window, which is drawn at full resolution on a high-density display."""

import os

import pygame
from pygame._sdl2.video import Renderer, Texture, Window

_DEFAULT_SIZE = 1280, 860
# On a small desktop the picture is 512 pixels high, and the panel has two columns.
_COMPACT_SIZE = 1220, 640


def can_open() -> bool:
    """Return whether SDL can open a window. An invisible one counts only if it was asked for."""
    try:
        pygame.display.init()
    except pygame.error:
        return False
    is_invisible = pygame.display.get_driver() in ("offscreen", "dummy")
    return not is_invisible or "SDL_VIDEODRIVER" in os.environ


def _fit_to_desktop(preferred_size: tuple[int, int]) -> tuple[int, int]:
    """Return a window's size: a whole multiple on a large desktop, or reduced on a small one."""
    desktop_width, desktop_height = pygame.display.get_desktop_sizes()[0]
    width, height = preferred_size
    magnification = max(1, desktop_height // 1000)
    # The fractions leave room for the window's frame and the desktop's task bar.
    scale = min(magnification, 0.94 * desktop_width / width, 0.88 * desktop_height / height)
    if scale < 1 and preferred_size == _DEFAULT_SIZE:
        width, height = _COMPACT_SIZE
        return min(width, round(0.96 * desktop_width)), min(height, round(0.92 * desktop_height))
    return round(width * scale), round(height * scale)


class Display:
    """A resizable window, as a context manager. Draw on `surface()`, and then call `present()`.

    It uses SDL's renderer, because `pygame.display` cannot ask for high-density pixels.
    """

    def __init__(self, title: str, preferred_size: tuple[int, int] = _DEFAULT_SIZE) -> None:
        pygame.display.init()
        pygame.font.init()
        size = _fit_to_desktop(preferred_size)
        # pygame and pygame-ce spell this keyword differently.
        high_dpi = "allow_high_dpi" if getattr(pygame, "IS_CE", False) else "allow_highdpi"
        self.window = Window(f"{title} - bbcmode", size, resizable=True, **{high_dpi: True})  # type: ignore[arg-type]
        # X11 never scales a window, and without a GPU its OpenGL is slower than a plain copy.
        use_software = pygame.display.get_driver() == "x11"
        if use_software:
            os.environ.setdefault("SDL_FRAMEBUFFER_ACCELERATION", "0")
        self._renderer = Renderer(self.window, accelerated=0 if use_software else -1)
        self._surface = pygame.Surface((1, 1), depth=32)
        self._texture: Texture | None = None
        self._is_fullscreen = False

    def __enter__(self) -> "Display":
        return self

    def __exit__(self, *_: object) -> None:
        # SDL frees these along with the window, so release them first to avoid a double free.
        del self._texture, self._renderer
        self.window.destroy()
        pygame.display.quit()

    @property
    def density(self) -> float:
        """The number of pixels in each unit of a mouse event's position."""
        width, _ = self.window.size
        return self._surface.get_width() / max(width, 1)

    def surface(self) -> pygame.Surface:
        """Return the surface to draw on, which is replaced when the window is resized."""
        size = self._renderer.get_viewport().size
        if size != self._surface.get_size():
            self._surface = pygame.Surface(size, depth=32)
            self._texture = Texture(self._renderer, size, streaming=True)
        return self._surface

    def present(self) -> None:
        """Copy the surface to the screen."""
        if self._texture:
            self._texture.update(self._surface)
            self._texture.draw()
            self._renderer.present()

    def set_fullscreen(self, fullscreen: bool) -> None:
        if fullscreen != self._is_fullscreen:
            self._is_fullscreen = fullscreen
            if fullscreen:
                self.window.set_fullscreen(desktop=True)
            else:
                self.window.set_windowed()
