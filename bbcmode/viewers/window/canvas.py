"""Lettering and boxes, measured in points that grow with the window."""

import functools
from collections.abc import Iterable
from typing import Any, NamedTuple

import pygame

from bbcmode.core.console import escape_control_codes
from bbcmode.drawing import fonts
from bbcmode_palettes import RGB

BACKGROUND, PANEL, BORDER = (22, 24, 29), (34, 37, 45), (58, 63, 75)
TEXT, MUTED, ACCENT, ALARM = (232, 232, 228), (146, 153, 166), (255, 196, 77), (255, 99, 88)
Button = tuple[Any, ...]  # its label, whether it is lit, its action and any arguments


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
    return _font(face, pixels).render(
        escape_control_codes(text[:300]).replace("\n", " ") or " ", True, colour
    )


@functools.lru_cache(maxsize=8192)
def _width(text: str, face: str, pixels: int) -> int:
    return _font(face, pixels).size(escape_control_codes(text[:300]))[0]


class Canvas:
    """`buttons` gathers the places that can be clicked, each with its action and arguments."""

    def __init__(self, surface: pygame.Surface) -> None:
        self.surface = surface
        # Lettering stops shrinking while it can still be read, and the picture gives way instead.
        wide, high = surface.get_size()
        self.scale = max(0.3, min(wide / 1280, high / 860), min(0.93, wide / 860, high / 645))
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
        return _width(text, face, round(size * self.scale)) / self.scale

    def write(
        self,
        x: float,
        y: float,
        text: str,
        colour: RGB = TEXT,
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

    def clipped(self, text: str, width: float, size: float = 14, face: str = fonts.REGULAR) -> str:
        while len(text) > 1 and (wide := self.measure(text, size, face)) > width:
            text = text[: min(len(text) - 2, int(len(text) * max(width, 0) / wide))] + "…"
        return text

    def paragraph(self, box: Box, text: str, colour: RGB = TEXT, size: float = 14) -> float:
        """As much as fits. Gives the y below it."""
        lines, pitch = self.wrap(text, box.width, size), round(size * 1.3)
        most = max(1, int(box.height // pitch))
        if len(lines) > most:
            lines[most - 1 :] = [self.clipped(" ".join(lines[most - 1 :]), box.width, size)]
        for index, line in enumerate(lines):
            self.write(box.x, box.y + pitch * index, line, colour, size)
        return box.y + pitch * len(lines)

    def button_row(self, box: Box, buttons: Iterable[Button]) -> tuple[float, float]:
        """In rows. Gives where the last one ends, across and down."""
        x, y = box.x, box.y
        for label, is_on, action, *arguments in buttons:
            width = self.measure(label, 13) + 12
            if x + width > box.x + box.width and x > box.x:
                x, y = box.x, y + 25
            self.fill(Box(x, y, width, 22), ACCENT if is_on else BORDER, radius=4)
            self.write(x + 6, y + 3, label, BACKGROUND if is_on else TEXT, 13)
            self.button(Box(x, y, width, 22), action, *arguments)
            x += width + 4
        return x, y + 22

    def heading(self, box: Box, y: float, text: str) -> float:
        self.fill(Box(box.x, y + 5, box.width, 1), BORDER)
        self.write(
            box.x, y + 9, self.clipped(text, box.width, 12, fonts.BOLD), MUTED, 12, fonts.BOLD
        )
        return y + 27

    def pairs(self, box: Box, y: float, pairs: Iterable[tuple[str, str]]) -> float:
        """Names and values, down to the foot of the box."""
        for name, value in pairs:
            if y + 16 > box.y + box.height:
                break
            value = self.clipped(value, box.width * 0.62, 13)
            self.write(
                box.x, y, self.clipped(name, box.width - self.measure(value, 13) - 8, 13), MUTED, 13
            )
            self.write(box.x + box.width, y, value, size=13, align=1)
            y += 16
        return y
