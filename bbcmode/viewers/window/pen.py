"""Lettering and boxes, measured in points that grow with the window."""

import functools
from typing import Any, NamedTuple

import pygame

from bbcmode.basics.console import printable
from bbcmode.drawing import fonts
from bbcmode_palettes import RGB

PAPER, RAISED, LINE = (22, 24, 29), (34, 37, 45), (58, 63, 75)
INK, FAINT, ACCENT, ALARM = (232, 232, 228), (146, 153, 166), (255, 196, 77), (255, 99, 88)


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float


@functools.lru_cache(maxsize=32)
def _font(face: str, pixels: int) -> pygame.font.Font:
    return pygame.font.Font(fonts.font_path(face), pixels)


@functools.lru_cache(maxsize=1024)
def _lettering(text: str, face: str, pixels: int, colour: RGB) -> pygame.Surface:
    return _font(face, pixels).render(printable(text[:300]).replace("\n", " ") or " ", True, colour)


class Pen:
    """`buttons` gathers the places that can be clicked, each with its action and arguments."""

    def __init__(self, surface: pygame.Surface) -> None:
        self.surface = surface
        self.scale = max(0.3, min(surface.get_width() / 1280, surface.get_height() / 860))
        self.width, self.height = (side / self.scale for side in surface.get_size())
        self.buttons: list[tuple[pygame.Rect, str, tuple[Any, ...]]] = []

    def rect(self, box: Box) -> pygame.Rect:
        return pygame.Rect([round(length * self.scale) for length in box])

    def fill(self, box: Box, colour: RGB, radius: float = 0, outline: float = 0) -> None:
        thickness = max(1, round(outline * self.scale)) if outline else 0
        pygame.draw.rect(
            self.surface, colour, self.rect(box), thickness, round(radius * self.scale)
        )

    def button(self, box: Box, action: str, *arguments: Any) -> None:
        self.buttons.append((self.rect(box), action, arguments))

    def measure(self, text: str, size: float = 14, face: str = fonts.REGULAR) -> float:
        return _lettering(text, face, round(size * self.scale), INK).get_width() / self.scale

    def write(
        self,
        x: float,
        y: float,
        text: str,
        colour: RGB = INK,
        size: float = 14,
        face: str = fonts.REGULAR,
        align: float = 0,
    ) -> None:
        """`align` is 0 for the text to start at x, and 1 for it to end there."""
        lettering = _lettering(text, face, round(size * self.scale), colour)
        left = round(x * self.scale - align * lettering.get_width())
        self.surface.blit(lettering, (left, round(y * self.scale)))

    def wrap(
        self, text: str, width: float, size: float = 14, face: str = fonts.REGULAR
    ) -> list[str]:
        lines: list[str] = []
        for word in text.split():
            if lines and self.measure(f"{lines[-1]} {word}", size, face) <= width:
                lines[-1] += f" {word}"
            else:
                lines.append(word)
        return lines
