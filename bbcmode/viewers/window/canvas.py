"""Draws text, boxes and buttons on a pygame surface.

Lengths are in points, which grow with the window. A point is one pixel at 1280 × 860.
"""

import functools
from collections.abc import Iterable
from typing import Any, NamedTuple

import pygame

from bbcmode.core.console import escape_control_codes
from bbcmode.drawing import fonts
from bbcmode_palettes import RGB

BACKGROUND = 22, 24, 29
PANEL = 34, 37, 45
BORDER = 58, 63, 75
TEXT = 232, 232, 228
MUTED = 146, 153, 166
ACCENT = 255, 196, 77
ALARM = 255, 99, 88

HEADING_HEIGHT = 27
PAIR_HEIGHT = 16
_BUTTON_HEIGHT = 22
_MAX_TEXT_CHARACTERS = 300  # This is more than a line can show. Longer text is slow to render.
_MIN_SCALE = 0.3
_MIN_READABLE_SCALE = 0.93


class Box(NamedTuple):
    """A rectangle in points. `x` and `y` are its top left corner."""

    x: float
    y: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.x + self.width

    @property
    def bottom(self) -> float:
        return self.y + self.height


class Button(NamedTuple):
    """A labelled button, which calls the method of `Controls` that `action` names."""

    label: str
    action: str
    arguments: tuple[Any, ...] = ()
    is_highlighted: bool = False


class ClickTarget(NamedTuple):
    """An area of the window, in pixels, where a click calls a method of `Controls`."""

    rect: pygame.Rect
    action: str
    arguments: tuple[Any, ...]


def line_height(size: float) -> int:
    """Return the distance between the lines of a paragraph in this size of text."""
    return round(size * 1.3)


def dim(surface: pygame.Surface) -> None:
    """Darken a surface, so that whatever is drawn on it next stands out."""
    surface.fill((110, 110, 110), special_flags=pygame.BLEND_RGB_MULT)


@functools.lru_cache(maxsize=32)
def _font(face: str, pixels: int) -> pygame.font.Font:
    return pygame.font.Font(fonts.font_path(face), pixels)


@functools.lru_cache(maxsize=1024)
def _render_text(text: str, face: str, pixels: int, colour: RGB) -> pygame.Surface:
    line = escape_control_codes(text[:_MAX_TEXT_CHARACTERS]).replace("\n", " ")
    return _font(face, pixels).render(line or " ", True, colour)


@functools.lru_cache(maxsize=8192)
def _text_width_pixels(text: str, face: str, pixels: int) -> int:
    return _font(face, pixels).size(escape_control_codes(text[:_MAX_TEXT_CHARACTERS]))[0]


class Canvas:
    """One drawing of the window, which also collects the areas that can be clicked."""

    def __init__(self, surface: pygame.Surface) -> None:
        self.surface = surface
        width, height = surface.get_size()
        # In a small window the text stays readable and the picture shrinks instead. Only below
        # 800 × 600 pixels does the text shrink further.
        proportional_scale = min(width / 1280, height / 860)
        readable_scale = min(_MIN_READABLE_SCALE, width / 860, height / 645)
        self.scale = max(_MIN_SCALE, proportional_scale, readable_scale)  # pixels per point
        self.width = width / self.scale
        self.height = height / self.scale
        self.click_targets: list[ClickTarget] = []

    def to_pixels(self, box: Box) -> pygame.Rect:
        return pygame.Rect([round(length * self.scale) for length in box])

    def add_click_target(self, box: Box, action: str, *arguments: Any) -> None:
        """Make a click in this box call the method of `Controls` that `action` names."""
        self.click_targets.append(ClickTarget(self.to_pixels(box), action, arguments))

    def text_width(self, text: str, size: float = 14, face: str = fonts.REGULAR) -> float:
        return _text_width_pixels(text, face, round(size * self.scale)) / self.scale

    def wrap(
        self, text: str, width: float, size: float = 14, face: str = fonts.REGULAR
    ) -> list[str]:
        """Break text at its spaces into lines that fit the width."""
        lines: list[str] = []
        for word in text.split():
            if lines and self.text_width(f"{lines[-1]} {word}", size, face) <= width:
                lines[-1] += f" {word}"
            else:
                lines.append(word)
        return lines

    def truncate(self, text: str, width: float, size: float = 14, face: str = fonts.REGULAR) -> str:
        """Return the text, cut short with an ellipsis if it is too wide."""
        while len(text) > 1:
            text_width = self.text_width(text, size, face)
            if text_width <= width or not text_width:
                break
            estimated_length = int(len(text) * max(width, 0) / text_width)
            text = text[: min(len(text) - 2, estimated_length)] + "…"
        return text

    def draw_box(self, box: Box, colour: RGB, radius: float = 0, outline: float = 0) -> None:
        """Fill a box with corners of this radius, or draw only an outline of this thickness."""
        thickness = max(1, round(outline * self.scale)) if outline else 0
        pygame.draw.rect(
            self.surface, colour, self.to_pixels(box), thickness, round(radius * self.scale)
        )

    def draw_text(
        self,
        x: float,
        y: float,
        text: str,
        colour: RGB = TEXT,
        size: float = 14,
        face: str = fonts.REGULAR,
        align: float = 0,
    ) -> None:
        """Draw a line with its top at y. It starts at x if `align` is 0, and ends there if 1."""
        rendered = _render_text(text, face, round(size * self.scale), colour)
        left = round(x * self.scale - align * rendered.get_width())
        self.surface.blit(rendered, (left, round(y * self.scale)))

    def draw_paragraph(self, box: Box, text: str, colour: RGB = TEXT, size: float = 14) -> float:
        """Draw as many lines of wrapped text as fit the box, and return the y below them."""
        lines = self.wrap(text, box.width, size)
        pitch = line_height(size)
        max_lines = max(1, int(box.height // pitch))
        if len(lines) > max_lines:
            remainder = " ".join(lines[max_lines - 1 :])
            lines[max_lines - 1 :] = [self.truncate(remainder, box.width, size)]
        for index, line in enumerate(lines):
            self.draw_text(box.x, box.y + pitch * index, line, colour, size)
        return box.y + pitch * len(lines)

    def draw_buttons(self, box: Box, buttons: Iterable[Button]) -> tuple[float, float]:
        """Draw buttons in rows across a box, and return the x after the last and the y below it."""
        x, y = box.x, box.y
        for button in buttons:
            width = self.text_width(button.label, 13) + 12
            if x + width > box.right and x > box.x:
                x = box.x
                y += _BUTTON_HEIGHT + 3
            area = Box(x, y, width, _BUTTON_HEIGHT)
            fill, ink = (ACCENT, BACKGROUND) if button.is_highlighted else (BORDER, TEXT)
            self.draw_box(area, fill, radius=4)
            self.draw_text(x + 6, y + 3, button.label, ink, 13)
            self.add_click_target(area, button.action, *button.arguments)
            x += width + 4
        return x, y + _BUTTON_HEIGHT

    def draw_heading(self, box: Box, y: float, text: str) -> float:
        """Draw a rule across the box at y with a heading under it, and return the y below."""
        self.draw_box(Box(box.x, y + 5, box.width, 1), BORDER)
        text = self.truncate(text, box.width, 12, fonts.BOLD)
        self.draw_text(box.x, y + 9, text, MUTED, 12, fonts.BOLD)
        return y + HEADING_HEIGHT

    def draw_pairs(self, box: Box, y: float, pairs: Iterable[tuple[str, str]]) -> float:
        """Draw a row for each name and value, from y to the box's bottom. Return the y below."""
        for name, value in pairs:
            if y + PAIR_HEIGHT > box.bottom:
                break
            value = self.truncate(value, box.width * 0.62, 13)
            name = self.truncate(name, box.width - self.text_width(value, 13) - 8, 13)
            self.draw_text(box.x, y, name, MUTED, 13)
            self.draw_text(box.right, y, value, size=13, align=1)
            y += PAIR_HEIGHT
        return y
